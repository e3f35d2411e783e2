use std::fmt;
use std::sync::Arc;

use kdv_grid::InvalidInput;
use kdv_grid::check::{self, Short};
use num_complex::Complex64;

/// An equation of the Korteweg–de Vries family.
///
/// ```text
/// u_t + a u_x + ε u u_x + β u_xxx = 0
/// ```
///
/// The advection a, nonlinearity ε and dispersion β may have either sign. Four further [`Term`]s
/// are absent until you add them:
///
/// ```text
/// u_t + a u_x + ε u u_x + γ u² u_x + β u_xxx + δ u_xxxxx + iω(−i∂ₓ)u = ν u_xx
/// ```
///
/// The builders do not fail; whatever uses the equation checks it.
///
/// ```
/// # use kdv_model::Equation;
/// let classic = Equation::kdv().with_nonlinearity(6.0);
/// assert_eq!(classic.to_string(), "u_t + 6 u u_x + u_xxx = 0");
/// let kdv_burgers = Equation::kdv().with_viscosity(0.1);
/// let kawahara = Equation::kdv().with_fifth_order(-1.0);
/// let gardner = Equation::kdv().with_cubic(1.0);
/// ```
#[derive(Clone)]
#[must_use]
pub struct Equation {
    advection: f64,
    nonlinearity: f64,
    dispersion: f64,
    cubic: f64,
    fifth_order: f64,
    viscosity: f64,
    relation: Option<Arc<dyn Fn(f64) -> f64 + Send + Sync>>,
}

/// A term beyond those of the KdV equation, which not every scheme can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Term {
    /// γ u² u_x.
    Cubic,
    /// δ u_xxxxx.
    FifthOrder,
    /// ν u_xx.
    Viscosity,
    /// A dispersion relation ω(k) of the user's own.
    DispersionRelation,
}

impl Equation {
    /// u_t + u u_x + u_xxx = 0.
    pub fn kdv() -> Self {
        Self {
            advection: 0.0,
            nonlinearity: 1.0,
            dispersion: 1.0,
            cubic: 0.0,
            fifth_order: 0.0,
            viscosity: 0.0,
            relation: None,
        }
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
        Self { advection, ..self }
    }

    /// Sets ε, the coefficient of u u_x.
    pub fn with_nonlinearity(self, nonlinearity: f64) -> Self {
        Self { nonlinearity, ..self }
    }

    /// Sets β, the coefficient of u_xxx.
    pub fn with_dispersion(self, dispersion: f64) -> Self {
        Self { dispersion, ..self }
    }

    /// Sets γ, the coefficient of u² u_x (modified KdV, Gardner).
    pub fn with_cubic(self, cubic: f64) -> Self {
        Self { cubic, ..self }
    }

    /// Sets δ, the coefficient of u_xxxxx (Kawahara).
    pub fn with_fifth_order(self, fifth_order: f64) -> Self {
        Self { fifth_order, ..self }
    }

    /// Sets ν ≥ 0, the coefficient of u_xx on the right-hand side (KdV–Burgers).
    pub fn with_viscosity(self, viscosity: f64) -> Self {
        Self { viscosity, ..self }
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
        self.advection
    }

    /// ε, the coefficient of u u_x.
    pub fn nonlinearity(&self) -> f64 {
        self.nonlinearity
    }

    /// β, the coefficient of u_xxx.
    pub fn dispersion(&self) -> f64 {
        self.dispersion
    }

    /// γ, the coefficient of u² u_x.
    pub fn cubic(&self) -> f64 {
        self.cubic
    }

    /// δ, the coefficient of u_xxxxx.
    pub fn fifth_order(&self) -> f64 {
        self.fifth_order
    }

    /// ν, the coefficient of u_xx.
    pub fn viscosity(&self) -> f64 {
        self.viscosity
    }

    /// The user's own ω(k), or 0 if there is none.
    pub fn dispersion_relation(&self, k: f64) -> f64 {
        match &self.relation {
            Some(frequency) if k != 0.0 => k.signum() * frequency(k.abs()),
            _ => 0.0,
        }
    }

    /// The terms that this equation has beyond those of KdV.
    pub fn extra_terms(&self) -> impl Iterator<Item = Term> + use<> {
        let terms = [
            (self.cubic != 0.0, Term::Cubic),
            (self.fifth_order != 0.0, Term::FifthOrder),
            (self.viscosity != 0.0, Term::Viscosity),
            (self.relation.is_some(), Term::DispersionRelation),
        ];
        terms.into_iter().filter_map(|(present, term)| present.then_some(term))
    }

    /// The symbol λ(k) of all the linear terms: they alone take e^{ikx} to e^{ikx + λt}.
    pub fn symbol(&self, k: f64) -> Complex64 {
        let square = k * k;
        let speed = self.advection - square * (self.dispersion - square * self.fifth_order);
        Complex64::new(-self.viscosity * square, -(k * speed + self.dispersion_relation(k)))
    }

    /// εu + γu², the speed at which the nonlinear terms carry the value `u`.
    pub fn nonlinear_speed(&self, u: f64) -> f64 {
        u * (self.nonlinearity + self.cubic * u)
    }

    /// Checks that the coefficients are finite and the viscosity is not negative.
    pub fn check(&self) -> Result<(), InvalidInput> {
        check::finite("the advection", self.advection)?;
        check::finite("the nonlinearity", self.nonlinearity)?;
        check::finite("the dispersion", self.dispersion)?;
        check::finite("the cubic coefficient", self.cubic)?;
        check::finite("the fifth-order coefficient", self.fifth_order)?;
        check::non_negative("the viscosity", self.viscosity)?;
        Ok(())
    }

    /// Checks the equation, and refuses any extra term on behalf of `user`.
    #[doc(hidden)]
    pub fn require_plain(&self, user: &str) -> Result<(), InvalidInput> {
        self.check()?;
        self.extra_terms().next().map_or(Ok(()), |term| {
            Err(InvalidInput::new(format!(
                "{user} is not defined with {term}, as in {self}; remove the term"
            )))
        })
    }
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("u_t")?;
        for (coefficient, term) in [
            (self.advection, "u_x"),
            (self.nonlinearity, "u u_x"),
            (self.cubic, "u² u_x"),
            (self.dispersion, "u_xxx"),
            (self.fifth_order, "u_xxxxx"),
            (f64::from(self.relation.is_some()), "iω(D)u"),
            (-self.viscosity, "u_xx"),
        ] {
            let sign = if coefficient < 0.0 { '-' } else { '+' };
            match coefficient.abs() {
                0.0 => {}
                1.0 => write!(f, " {sign} {term}")?,
                size => write!(f, " {sign} {} {term}", Short(size))?,
            }
        }
        f.write_str(" = 0")
    }
}

impl fmt::Debug for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Equation({self})")
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cubic => "a cubic term",
            Self::FifthOrder => "fifth-order dispersion",
            Self::Viscosity => "viscosity",
            Self::DispersionRelation => "a custom dispersion relation",
        })
    }
}
