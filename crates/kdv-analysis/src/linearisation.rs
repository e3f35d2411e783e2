use kdv_grid::{InvalidInput, check};
use kdv_model::Equation;
use kdv_model::tables::Taker;
use num_complex::Complex64;

/// Small waves on a constant background, on a grid: the setting of von Neumann's analysis.
///
/// A mode is e^{iwj}, where the angle w = kh runs from −π to π.
#[derive(Clone, Debug)]
pub struct Linearisation {
    pub(crate) equation: Equation,
    pub(crate) background: f64,
    pub(crate) spacing: f64,
}

impl Linearisation {
    /// `equation` frozen at u = `background`, on a grid of this `spacing` h. A forcing has no
    /// bearing on small waves, and is left out.
    pub fn new(equation: &Equation, background: f64, spacing: f64) -> Result<Self, InvalidInput> {
        Taker::VonNeumann.check(equation, "von Neumann's analysis")?;
        let equation = equation.unforced();
        equation.require_functions()?;
        check::finite("the background", background)?;
        check::positive("the spacing", spacing)?;
        let linear = Self { equation, background, spacing };
        check::representable(
            "the linearised equation",
            &[linear.advection_rate(), linear.dispersion_rate()],
        )?;
        Ok(linear)
    }

    /// The logarithm of the factor by which the equation itself multiplies mode `w` in unit time.
    pub(crate) fn exact_rate(&self, w: f64) -> Complex64 {
        let k = w / self.spacing;
        self.equation.symbol(k) - Complex64::new(0.0, k * self.frozen_speed())
    }

    /// U = εu.
    pub(crate) fn frozen_speed(&self) -> f64 {
        self.equation.nonlinear_speed(self.background)
    }

    /// (a + U)/h.
    pub(crate) fn advection_rate(&self) -> f64 {
        (self.equation.advection() + self.frozen_speed()) / self.spacing
    }

    /// β/h³.
    pub(crate) fn dispersion_rate(&self) -> f64 {
        self.equation.dispersion() / self.spacing.powi(3)
    }

    /// −1 if one-sided stencils are mirrored, else 1.
    pub(crate) fn orientation(&self) -> f64 {
        if crate::theory::is_mirrored(&self.equation, self.background) { -1.0 } else { 1.0 }
    }
}
