//! The equation as a formula.

use std::fmt;

use kdv_grid::check::Short;

use super::coefficient::Row;
use super::{Coefficient, Equation, Term};

impl Equation {
    /// The factors on a `coefficient`, called by its `letter`: "β(t) ", or nothing.
    fn factors(&self, coefficient: Coefficient, letter: char) -> String {
        let terms = [Term::FactorInSpace(coefficient), Term::FactorInTime(coefficient)];
        match terms.map(|term| self.has_term(term)) {
            [false, false] => String::new(),
            [true, false] => format!("{letter}(x) "),
            [false, true] => format!("{letter}(t) "),
            [true, true] => format!("{letter}(x, t) "),
        }
    }
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let with_number = |which: Coefficient| {
            let Row { sign, letter, formula, .. } = which.row();
            (sign * self.coefficient(which), self.factors(which, letter), formula)
        };
        let with_function =
            |sign: f64, term, text| (sign * f64::from(self.has_term(term)), String::new(), text);
        // A dispersion relation stands behind the other dispersive terms.
        let (dispersive, others) = Coefficient::ALL.split_at(Coefficient::Viscosity as usize);
        let terms = (dispersive.iter().copied().map(with_number))
            .chain([with_function(1.0, Term::DispersionRelation, "iω(D)u")])
            .chain(others.iter().copied().map(with_number))
            .chain([with_function(-1.0, Term::Symbol, "Λ(D)u")]);
        f.write_str("u_t")?;
        for (coefficient, factors, term) in terms {
            let sign = if coefficient < 0.0 { '-' } else { '+' };
            match coefficient.abs() {
                0.0 => {}
                1.0 => write!(f, " {sign} {factors}{term}")?,
                size => write!(f, " {sign} {} {factors}{term}", Short(size))?,
            }
        }
        f.write_str(match (self.has_term(Term::Forcing), self.forcing_is_steady()) {
            (false, _) => " = 0",
            (true, true) => " = f(x)",
            (true, false) => " = f(x, t)",
        })
    }
}

impl fmt::Debug for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Equation({self})")
    }
}
