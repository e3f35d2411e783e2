//! The equation: its numbers here, and its functions beside them.

mod calls;
mod coefficient;
mod display;
mod functions;
mod refusals;
mod sampling;
mod slots;
mod term;

use std::sync::Arc;

use kdv_grid::check::{self, Name, Short};
use kdv_grid::{InvalidInput, require};
use num_complex::Complex64;

pub use calls::Calls;
pub use coefficient::{Coefficient, key};
pub use refusals::{check_symbol, refuse_term};
use slots::Functions;
pub use term::{Taker, Term, all_terms, is_nonlocal};

/// An equation of the Korteweg–de Vries family.
///
/// ```text
/// u_t + a u_x + ε u u_x + β u_xxx = 0
/// ```
///
/// The advection a, nonlinearity ε and dispersion β may have either sign. Further [`Term`]s are
/// absent until you add them:
///
/// ```text
/// u_t + a u_x + ε u u_x + γ u² u_x + β u_xxx + δ u_xxxxx + iω(−i∂ₓ)u + σu
///     = ν u_xx + r ∂ₓ⁻¹u + Λ(−i∂ₓ)u + f(x, t)
/// ```
///
/// Any [`Coefficient`] can [vary in time](Self::vary_in_time) or [in space](Self::vary_in_space).
/// The builders do not fail; whatever uses the equation checks it.
///
/// ```
/// # use kdv_model::Equation;
/// let classic = Equation::kdv().with_nonlinearity(6.0);
/// assert_eq!(classic.to_string(), "u_t + 6 u u_x + u_xxx = 0");
/// let kdv_burgers = Equation::kdv().with_viscosity(0.1);
/// let kawahara = Equation::kdv().with_fifth_order(-1.0);
/// let gardner = Equation::kdv().with_cubic(1.0);
/// let ostrovsky = Equation::kdv().with_rotation(0.05);
/// ```
#[derive(Clone)]
#[must_use]
pub struct Equation {
    coefficients: [f64; Coefficient::ALL.len()],
    relation: Option<Arc<dyn Fn(f64) -> f64 + Send + Sync>>,
    functions: Option<Arc<Functions>>,
}

impl Equation {
    /// u_t + u u_x + u_xxx = 0.
    pub fn kdv() -> Self {
        let empty = Self { coefficients: [0.0; _], relation: None, functions: None };
        empty.with_nonlinearity(1.0).with_dispersion(1.0)
    }

    /// u_t + u² u_x + u_xxx = 0.
    pub fn modified_kdv() -> Self {
        Self::kdv().with_nonlinearity(0.0).with_cubic(1.0)
    }

    /// u_t + u u_x − |∂ₓ|ᵅ u_x = 0, with ω(k) = −k|k|ᵅ. An `exponent` of 2 is KdV.
    pub fn fractional_kdv(exponent: f64) -> Self {
        Self::kdv().with_dispersion(0.0).with_dispersion_relation(move |k| -k * k.powf(exponent))
    }

    /// u_t + u u_x − H u_xx = 0, where the Hilbert transform H has symbol −i sign k: ω(k) = −k|k|.
    pub fn benjamin_ono() -> Self {
        Self::fractional_kdv(1.0)
    }

    /// u_t + u u_x with the dispersion of water waves, ω(k) = (k tanh k)^½.
    pub fn whitham() -> Self {
        Self::kdv().with_dispersion(0.0).with_dispersion_relation(|k| (k * k.tanh()).sqrt())
    }

    /// Sets a, the coefficient of u_x.
    pub fn with_advection(self, advection: f64) -> Self {
        self.with_coefficient(Coefficient::Advection, advection)
    }

    /// Sets ε, the coefficient of u u_x.
    pub fn with_nonlinearity(self, nonlinearity: f64) -> Self {
        self.with_coefficient(Coefficient::Nonlinearity, nonlinearity)
    }

    /// Sets β, the coefficient of u_xxx.
    pub fn with_dispersion(self, dispersion: f64) -> Self {
        self.with_coefficient(Coefficient::Dispersion, dispersion)
    }

    /// Sets γ, the coefficient of u² u_x (modified KdV, Gardner).
    pub fn with_cubic(self, cubic: f64) -> Self {
        self.with_coefficient(Coefficient::Cubic, cubic)
    }

    /// Sets δ, the coefficient of u_xxxxx (Kawahara).
    pub fn with_fifth_order(self, fifth_order: f64) -> Self {
        self.with_coefficient(Coefficient::FifthOrder, fifth_order)
    }

    /// Sets ν ≥ 0, the coefficient of u_xx on the right-hand side (KdV–Burgers).
    pub fn with_viscosity(self, viscosity: f64) -> Self {
        self.with_coefficient(Coefficient::Viscosity, viscosity)
    }

    /// Sets σ, the coefficient of u on the left-hand side. A negative one is gain.
    pub fn with_damping(self, damping: f64) -> Self {
        self.with_coefficient(Coefficient::Damping, damping)
    }

    /// Sets r, the coefficient of ∂ₓ⁻¹u on the right-hand side (Ostrovsky). The datum and any
    /// forcing must have a mean of zero.
    pub fn with_rotation(self, rotation: f64) -> Self {
        self.with_coefficient(Coefficient::Rotation, rotation)
    }

    /// Sets any `coefficient` to this `value`.
    pub fn with_coefficient(mut self, coefficient: Coefficient, value: f64) -> Self {
        self.coefficients[coefficient as usize] = value;
        self
    }

    /// Sets the term under which e^{ikx} evolves as e^{i(kx − ω(k)t)}.
    ///
    /// `frequency` is called for k > 0 only, and extended as an odd function. It adds to the other
    /// terms: to replace β u_xxx, whose own relation is −βk³, also set the dispersion to 0.
    pub fn with_dispersion_relation(
        self,
        frequency: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { relation: Some(Arc::new(frequency)), ..self }
    }

    /// a, the coefficient of u_x.
    pub fn advection(&self) -> f64 {
        self.coefficient(Coefficient::Advection)
    }

    /// ε, the coefficient of u u_x.
    pub fn nonlinearity(&self) -> f64 {
        self.coefficient(Coefficient::Nonlinearity)
    }

    /// β, the coefficient of u_xxx.
    pub fn dispersion(&self) -> f64 {
        self.coefficient(Coefficient::Dispersion)
    }

    /// γ, the coefficient of u² u_x.
    pub fn cubic(&self) -> f64 {
        self.coefficient(Coefficient::Cubic)
    }

    /// δ, the coefficient of u_xxxxx.
    pub fn fifth_order(&self) -> f64 {
        self.coefficient(Coefficient::FifthOrder)
    }

    /// ν, the coefficient of u_xx.
    pub fn viscosity(&self) -> f64 {
        self.coefficient(Coefficient::Viscosity)
    }

    /// σ, the coefficient of u.
    pub fn damping(&self) -> f64 {
        self.coefficient(Coefficient::Damping)
    }

    /// r, the coefficient of ∂ₓ⁻¹u.
    pub fn rotation(&self) -> f64 {
        self.coefficient(Coefficient::Rotation)
    }

    /// The number that this `coefficient` was set to. Any factors on it multiply that.
    pub fn coefficient(&self, coefficient: Coefficient) -> f64 {
        self.coefficients[coefficient as usize]
    }

    /// The user's own ω(k), or 0 if there is none.
    pub fn dispersion_relation(&self, k: f64) -> f64 {
        match &self.relation {
            Some(frequency) if k != 0.0 => k.signum() * frequency(k.abs()),
            _ => 0.0,
        }
    }

    /// Whether the equation has this `term`. A factor on a coefficient of 0 is none.
    pub fn has_term(&self, term: Term) -> bool {
        let functions = self.functions();
        match term {
            Term::Cubic => self.cubic() != 0.0,
            Term::FifthOrder => self.fifth_order() != 0.0,
            Term::Viscosity => self.viscosity() != 0.0,
            Term::DispersionRelation => self.relation.is_some(),
            Term::Damping => self.damping() != 0.0,
            Term::Rotation => self.rotation() != 0.0,
            Term::Symbol => functions.symbol.is_taken(),
            Term::Forcing => functions.forcing.is_taken(),
            Term::FactorInTime(which) => {
                functions.in_time[which as usize].is_taken() && self.coefficient(which) != 0.0
            }
            Term::FactorInSpace(which) => {
                functions.in_space[which as usize].is_taken() && self.coefficient(which) != 0.0
            }
        }
    }

    /// The terms that this equation has beyond those of KdV.
    pub fn extra_terms(&self) -> impl Iterator<Item = Term> + use<> {
        let bits = |(index, term)| u64::from(self.has_term(term)) << index;
        let present: u64 = all_terms().enumerate().map(bits).sum();
        all_terms()
            .zip(0..)
            .filter_map(move |(term, index)| (present >> index & 1 == 1).then_some(term))
    }

    /// Whether a factor or the forcing depends on t.
    pub fn depends_on_time(&self) -> bool {
        !self.forcing_is_steady()
            || self.extra_terms().any(|term| matches!(term, Term::FactorInTime(_)))
    }

    /// Whether there is a forcing or a factor in x.
    pub fn depends_on_space(&self) -> bool {
        self.extra_terms().any(|term| matches!(term, Term::Forcing | Term::FactorInSpace(_)))
    }

    /// The symbol λ(k) of all the linear terms: they alone take e^{ikx} to e^{ikx + λt}.
    ///
    /// Factors in t or x are left out. Rotation adds nothing at k = 0.
    pub fn symbol(&self, k: f64) -> Complex64 {
        let square = k * k;
        let speed = self.advection() - square * (self.dispersion() - square * self.fifth_order());
        let symbol =
            Complex64::new(-self.viscosity() * square, -(k * speed + self.dispersion_relation(k)));
        if self.damping() == 0.0 && self.rotation() == 0.0 && self.functions.is_none() {
            return symbol;
        }
        let rotation = self.rotation() * Coefficient::Rotation.symbol(k);
        symbol - self.damping() + rotation + self.custom_symbol(k)
    }

    /// εu + γu², the speed at which the nonlinear terms carry the value `u`, without any factors.
    pub fn nonlinear_speed(&self, u: f64) -> f64 {
        u * (self.nonlinearity() + self.cubic() * u)
    }

    /// Checks that the coefficients are finite and the viscosity is not negative.
    pub fn check(&self) -> Result<(), InvalidInput> {
        for which in Coefficient::ALL {
            let value = self.coefficient(which);
            // The name is made only for an error, since this is called for every frame.
            if !value.is_finite() {
                check::finite(&format!("the {which}"), value)?;
            }
        }
        require!(
            self.viscosity() >= 0.0,
            "the viscosity is {}, under which the shortest waves grow without bound; give 0 or \
             more, or give a growth rate that has a bound, such as k² − k⁴, to ",
            Short(self.viscosity());
            Name::Symbol
        );
        Ok(())
    }
}
