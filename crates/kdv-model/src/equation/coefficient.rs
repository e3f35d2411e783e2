//! The numbers in an equation, and the one table of what each of them is.

use std::fmt;

use num_complex::Complex64;

/// One of the numbers in an [`Equation`](crate::Equation), which a factor can make vary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coefficient {
    /// a, of u_x.
    Advection,
    /// ε, of u u_x.
    Nonlinearity,
    /// γ, of u² u_x.
    Cubic,
    /// β, of u_xxx.
    Dispersion,
    /// δ, of u_xxxxx.
    FifthOrder,
    /// ν, of u_xx.
    Viscosity,
    /// σ, of u.
    Damping,
    /// r, of ∂ₓ⁻¹u.
    Rotation,
}

/// The term `sign` · c · u^`power` · ∂ₓ^`order` u on the left-hand side, and its names.
pub(super) struct Row {
    /// In files and in Python.
    pub(super) key: &'static str,
    noun: &'static str,
    pub(super) letter: char,
    pub(super) formula: &'static str,
    pub(super) sign: f64,
    power: u32,
    order: i32,
}

impl Coefficient {
    /// All of them, each at the index `coefficient as usize`.
    #[doc(hidden)]
    pub const ALL: [Self; 8] = [
        Self::Advection,
        Self::Nonlinearity,
        Self::Cubic,
        Self::Dispersion,
        Self::FifthOrder,
        Self::Viscosity,
        Self::Damping,
        Self::Rotation,
    ];

    #[rustfmt::skip]
    pub(super) fn row(self) -> Row {
        let (key, noun, letter, formula, sign, power, order) = match self {
            Self::Advection    => ("advection",    "advection",               'a', "u_x",      1.0, 0,  1),
            Self::Nonlinearity => ("nonlinearity", "nonlinearity",            'ε', "u u_x",    1.0, 1,  1),
            Self::Cubic        => ("cubic",        "cubic coefficient",       'γ', "u² u_x",   1.0, 2,  1),
            Self::Dispersion   => ("dispersion",   "dispersion",              'β', "u_xxx",    1.0, 0,  3),
            Self::FifthOrder   => ("fifth_order",  "fifth-order coefficient", 'δ', "u_xxxxx",  1.0, 0,  5),
            Self::Viscosity    => ("viscosity",    "viscosity",               'ν', "u_xx",    -1.0, 0,  2),
            Self::Damping      => ("damping",      "damping",                 'σ', "u",        1.0, 0,  0),
            Self::Rotation     => ("rotation",     "rotation",                'r', "∂ₓ⁻¹u",   -1.0, 0, -1),
        };
        Row { key, noun, letter, formula, sign, power, order }
    }

    /// What a unit of this coefficient adds to the equation's symbol. The nonlinear ones add 0, and
    /// so does an antiderivative at k = 0.
    #[doc(hidden)]
    pub fn symbol(self, k: f64) -> Complex64 {
        let Row { sign, power, order, .. } = self.row();
        if power > 0 || order < 0 && k == 0.0 {
            return Complex64::ZERO;
        }
        let size = -sign * k.powi(order);
        match order.rem_euclid(4) {
            0 => Complex64::new(size, 0.0),
            1 => Complex64::new(0.0, size),
            2 => Complex64::new(-size, 0.0),
            _ => Complex64::new(0.0, -size),
        }
    }
}

/// The name of a `coefficient` in files and in Python.
pub fn key(coefficient: Coefficient) -> &'static str {
    coefficient.row().key
}

impl fmt::Display for Coefficient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.row().noun)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_symbols_of_the_rows_add_up_to_that_of_the_equation() {
        for (which, k) in Coefficient::ALL.into_iter().flat_map(|c| [(c, 0.0), (c, 1.5)]) {
            let none = crate::Equation::kdv().with_dispersion(0.0);
            assert_eq!(none.with_coefficient(which, 2.0).symbol(k), 2.0 * which.symbol(k));
        }
    }

    /// A term that is not listed would pass every check.
    #[test]
    fn each_coefficient_beyond_those_of_kdv_is_listed_as_a_term() {
        use Coefficient::{Advection, Dispersion, Nonlinearity};
        for which in Coefficient::ALL {
            let terms = crate::Equation::kdv().with_coefficient(which, 2.0).extra_terms().count();
            assert_eq!(terms, usize::from(![Advection, Nonlinearity, Dispersion].contains(&which)));
        }
    }
}
