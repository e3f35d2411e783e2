use kdv_grid::check;

use crate::Result;

/// The absorbing layer in which a fixed-step scheme ends the whole line.
///
/// ```text
/// | layer ‥ left pad ‥ [ window ] ‥ right pad ‥ layer |
/// ```
///
/// The scheme steps a periodic box with the window's spacing. The two ends of the box are one
/// layer, which damps u towards the far levels at a rate that rises smoothly to its strength.
/// A wave passes it with the factor exp(−∫σ dx/|group velocity|). Solitons and fronts must stay in
/// the pads, since they shed waves when they are damped.
///
/// What you leave unset is sized from the problem, the span and the step, to disturb the window by
/// about 1e-8.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::Equation, kdv_schemes::*};
/// let window = Grid::periodic(-20.0, 20.0, 320)?;
/// let well = window.sample(|x| -(-0.5 * x * x).exp());
/// let problem = Problem::on_line(Equation::kdv().with_nonlinearity(6.0), window, well)?
///     .with_layer(Layer::new().pads(10.0, 20.0).width(40.0).strength(100.0))?;
/// let solution = problem.solve(Etdrk4::new(), Time::until(4.0).step(0.002))?;
/// assert!((solution.last()[160] + 0.096851478).abs() < 1e-6);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Layer {
    pub(super) pads: Option<[f64; 2]>,
    pub(super) width: Option<f64>,
    pub(super) strength: Option<f64>,
    pub(super) span: Option<f64>,
}

impl Layer {
    /// The default layer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the undamped lengths beside the window. They grow a little, to fill a fast grid.
    pub fn pads(self, left: f64, right: f64) -> Self {
        Self { pads: Some([left, right]), ..self }
    }

    /// Sets the length of the layer, both ends together.
    pub fn width(self, width: f64) -> Self {
        Self { width: Some(width), ..self }
    }

    /// Sets the largest rate of damping. It is explicit, so keep it below about 1/τ for a
    /// Runge–Kutta method, and 0.3/τ for an Adams method.
    pub fn strength(self, strength: f64) -> Self {
        Self { strength: Some(strength), ..self }
    }

    /// Sizes the pads of a [`Stepper`](crate::Stepper), which has no final time, for this `span`.
    /// Without it they last 4096 steps. A step beyond that is refused, unless you set the pads.
    pub fn lasting(self, span: f64) -> Self {
        Self { span: Some(span), ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        for pad in self.pads.into_iter().flatten() {
            check::non_negative("a pad of the layer", pad)?;
        }
        for (name, value) in [
            ("the width of the layer", self.width),
            ("the strength of the layer", self.strength),
            ("the span of the layer", self.span),
        ] {
            value.map(|value| check::positive(name, value)).transpose()?;
        }
        Ok(())
    }
}
