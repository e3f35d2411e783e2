use std::fmt;
use std::sync::Arc;

use kdv_grid::check::{self, Short};
use kdv_grid::{InvalidInput, require};
use kdv_model::tables::Taker;
use num_complex::Complex64;

use crate::leapfrog::Leapfrog;
use crate::{Linearisation, Stencil, search, theory};

/// The von Neumann analysis of one scheme: the factors ξ(w, τ) by which a step multiplies e^{iwj}.
///
/// The exponential integrators have no entry, because they treat a constant background exactly.
#[derive(Clone)]
pub struct Amplification {
    pub(crate) linear: Linearisation,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Lawson { rusanov: f64 },
    Theta { theta: f64, rusanov: f64 },
    Leapfrog(Leapfrog),
    Stencil(Arc<dyn Fn(f64) -> Stencil + Send + Sync>),
}

/// The amplification factors of one mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Roots {
    physical: Complex64,
    computational: Option<Complex64>,
}

impl Roots {
    /// The root that is 1 at w = 0, followed continuously in w. It approximates the equation.
    pub fn physical(&self) -> Complex64 {
        self.physical
    }

    /// The second root of a two-step scheme.
    pub fn computational(&self) -> Option<Complex64> {
        self.computational
    }

    /// The larger modulus. The mode is unstable if this exceeds 1.
    pub fn growth(&self) -> f64 {
        self.computational.map_or(0.0, Complex64::norm).max(self.physical.norm())
    }
}

impl Amplification {
    /// The Lawson–Rusanov scheme with the Rusanov coefficient c. With S the exact linear factor,
    ///
    /// ```text
    /// ξ = S (1 − (cτ/h)(1 − cos w) − i(Uτ/h) sin w).
    /// ```
    pub fn lawson_rusanov(linear: &Linearisation, rusanov: f64) -> Result<Self, InvalidInput> {
        theory::check_rusanov(rusanov)?;
        Ok(Self { linear: linear.clone(), kind: Kind::Lawson { rusanov } })
    }

    /// The θ-scheme with the Rusanov coefficient c. With d = −8i(βτ/h³) e^{iw/2} sin³(w/2),
    ///
    /// ```text
    /// ξ = (1 − (1 − θ)d − (cτ/h)(1 − cos w) − i((a + U)τ/h) sin w)/(1 + θd).
    /// ```
    pub fn theta_rusanov(
        linear: &Linearisation,
        theta: f64,
        rusanov: f64,
    ) -> Result<Self, InvalidInput> {
        let (theta, rusanov) = (theory::check_theta(theta)?, theory::check_rusanov(rusanov)?);
        Self::finite_difference(linear, Kind::Theta { theta, rusanov })
    }

    /// The Zabusky–Kruskal scheme, Scheme 1 of Aderogba and Appadu.
    pub fn zabusky_kruskal(linear: &Linearisation) -> Result<Self, InvalidInput> {
        Self::finite_difference(linear, Kind::Leapfrog(Leapfrog::ZabuskyKruskal))
    }

    /// The Euler box scheme, Scheme 2 of Aderogba and Appadu.
    pub fn euler_box(linear: &Linearisation) -> Result<Self, InvalidInput> {
        Self::finite_difference(linear, Kind::Leapfrog(Leapfrog::EulerBox))
    }

    /// The Wang–Wang–Hu scheme, Scheme 3 of Aderogba and Appadu.
    pub fn wang_wang_hu(linear: &Linearisation) -> Result<Self, InvalidInput> {
        Self::finite_difference(linear, Kind::Leapfrog(Leapfrog::WangWangHu))
    }

    /// A scheme of your own, as a function from the step τ to its coefficients.
    ///
    /// ```
    /// # use {kdv_analysis::*, kdv_model::Equation};
    /// // Upwinding for u_t + 2u_x = 0 is stable up to τ = h/2.
    /// let h = 0.1;
    /// let linear =
    ///     Linearisation::new(&Equation::kdv().with_advection(2.0).with_dispersion(0.0), 0.0, h)?;
    /// let upwind = Amplification::stencil(&linear, move |step| {
    ///     Stencil::new([(-1, 2.0 * step / h), (0, 1.0 - 2.0 * step / h)])
    /// });
    /// assert!((upwind.largest_stable_step() - 0.05).abs() < 1e-9);
    /// # Ok::<(), kdv_grid::InvalidInput>(())
    /// ```
    pub fn stencil(
        linear: &Linearisation,
        stencil: impl Fn(f64) -> Stencil + Send + Sync + 'static,
    ) -> Self {
        Self { linear: linear.clone(), kind: Kind::Stencil(Arc::new(stencil)) }
    }

    fn finite_difference(linear: &Linearisation, kind: Kind) -> Result<Self, InvalidInput> {
        Taker::KdvFormula.check(&linear.equation, "a finite-difference scheme")?;
        Ok(Self { linear: linear.clone(), kind })
    }

    /// The factors of mode `w` in one `step`.
    pub fn roots(&self, w: f64, step: f64) -> Result<Roots, InvalidInput> {
        let mut roots = self.stencil_roots(w, step)?;
        roots.physical *= finite_factor((step * self.exact_part(w)).exp(), w, step)?;
        Ok(roots)
    }

    /// The factor by which the equation itself multiplies mode `w` over one `step`.
    pub fn exact(&self, w: f64, step: f64) -> Result<Complex64, InvalidInput> {
        check_mode(w, step)?;
        finite_factor((step * self.linear.exact_rate(w)).exp(), w, step)
    }

    /// The step up to which no mode of a periodic grid grows: 0 if there is none, or infinity.
    ///
    /// - Lawson–Rusanov: min(h/c, ch/U²). Any viscosity in the equation only adds to this.
    /// - The two-step schemes: exact to rounding. The roots merge at the limit, so stay below it.
    /// - Other schemes: by search, to about six digits. Growth under 1e-12 a step counts as none.
    pub fn largest_stable_step(&self) -> f64 {
        let linear = &self.linear;
        let rate = linear.advection_rate().abs() + 4.0 * linear.dispersion_rate().abs();
        let search = |rate: f64| {
            let scale = if rate > 0.0 { rate.recip() } else { linear.spacing };
            search::largest_stable_step(scale, |w, step| {
                match self.unchecked_roots(w, step, Stencil::roots) {
                    roots if roots.physical.is_finite() => roots.growth(),
                    _ => f64::INFINITY,
                }
            })
        };
        match self.kind {
            Kind::Lawson { rusanov } => {
                theory::rusanov_limit(rusanov, linear.frozen_speed(), linear.spacing)
            }
            Kind::Leapfrog(scheme) => scheme.largest_stable_step(linear),
            Kind::Theta { rusanov, .. } => search(rate + rusanov / linear.spacing),
            Kind::Stencil(_) => search(rate),
        }
    }

    /// The rate of the part of the equation that the scheme solves exactly.
    pub(crate) fn exact_part(&self, w: f64) -> Complex64 {
        match self.kind {
            Kind::Lawson { .. } => self.linear.equation.symbol(w / self.linear.spacing),
            _ => Complex64::ZERO,
        }
    }

    /// The roots without that part.
    pub(crate) fn stencil_roots(&self, w: f64, step: f64) -> Result<Roots, InvalidInput> {
        check_mode(w, step)?;
        let roots = self.unchecked_roots(w, step, Stencil::followed_roots);
        finite_factor(roots.physical + roots.computational.unwrap_or_default(), w, step)?;
        Ok(roots)
    }

    fn unchecked_roots(
        &self,
        w: f64,
        step: f64,
        solve: fn(&Stencil, f64) -> (Complex64, Option<Complex64>),
    ) -> Roots {
        let linear = &self.linear;
        let half = (0.5 * w).sin();
        let hyperbolic = |rusanov: f64, advection_rate: f64| {
            Complex64::new(
                1.0 - 2.0 * rusanov * step / linear.spacing * half * half,
                -advection_rate * step * w.sin(),
            )
        };
        let (physical, computational) = match &self.kind {
            Kind::Lawson { rusanov } => {
                (hyperbolic(*rusanov, linear.frozen_speed() / linear.spacing), None)
            }
            Kind::Theta { theta, rusanov } => {
                let lean = Complex64::cis(0.5 * w * linear.orientation());
                let third = lean
                    * Complex64::new(0.0, -8.0 * step * linear.dispersion_rate() * half.powi(3));
                let explicit =
                    hyperbolic(*rusanov, linear.advection_rate()) - (1.0 - theta) * third;
                (explicit / (1.0 + theta * third), None)
            }
            Kind::Leapfrog(scheme) => {
                let [physical, computational] = scheme.roots(linear, w, step);
                (physical, Some(computational))
            }
            Kind::Stencil(stencil) => solve(&stencil(step), w),
        };
        Roots { physical, computational }
    }
}

fn check_mode(w: f64, step: f64) -> Result<(), InvalidInput> {
    check::finite("the angle w", w)?;
    check::non_negative("the step", step).map(drop)
}

fn finite_factor(factor: Complex64, w: f64, step: f64) -> Result<Complex64, InvalidInput> {
    require!(
        factor.is_finite(),
        "the amplification factor is not finite at w = {} and step {}; check the coefficients, or \
         use a smaller step",
        Short(w),
        Short(step)
    );
    Ok(factor)
}

impl fmt::Debug for Amplification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Amplification").field("linear", &self.linear).finish_non_exhaustive()
    }
}
