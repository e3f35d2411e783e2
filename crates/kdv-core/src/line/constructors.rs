//! The ways to state a problem on the whole line.

use kdv_grid::Grid;
use kdv_grid::check::{Message, Name};
use kdv_model::Equation;
use ndarray::Array1;

use super::{Layer, Line, LineDatum};
use crate::domain::Domain;
use crate::values::pointwise;
use crate::{Problem, Result};

impl Problem {
    /// A problem on the whole line, of which `window` is the part that you see.
    ///
    /// Beyond each end of the window the datum keeps the value of its last node, so it should have
    /// levelled off there. The two levels may differ. Waves that leave do not come back. The window
    /// may be a grid of either kind: only its nodes count.
    ///
    /// A forcing must vanish far away, and a factor in x must level off. Fifth-order dispersion and
    /// the nonlocal terms are refused.
    ///
    /// ```
    /// # use {kdv_grid::Grid, kdv_model::Equation, kdv_schemes::*};
    /// let window = Grid::bounded(-20.0, 20.0, 321)?;
    /// let step_down = window.sample(|x| 0.25 * (1.0 - (x / 1.5).tanh()));
    /// let bore = Problem::on_line(Equation::kdv().with_nonlinearity(6.0), window, step_down)?;
    /// let solution = bore.solve(Auto::tolerance(1e-8), Time::until(8.0))?;
    /// assert!((solution.last()[160] - 0.55635252).abs() < 1e-7);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn on_line(
        equation: Equation,
        window: Grid,
        initial: impl Into<Array1<f64>>,
    ) -> Result<Self> {
        let initial = initial.into();
        let datum = Some(LineDatum::from_samples(window, initial.clone()));
        Self::on(Domain::Line(Line { datum, ..Line::default() }), equation, window, initial)
    }

    /// [`on_line`](Self::on_line) for a datum that is known outside the window too, and between
    /// its nodes. It must tend to a level on each side.
    ///
    /// The function is looked at at least a thousand windows away: at the window's spacing nearby,
    /// and at 1/256 of the distance further out. What lies between or beyond those points is
    /// missed.
    pub fn on_line_from_fn(
        equation: Equation,
        window: Grid,
        initial: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::on_line(equation, window, window.sample(&initial))?
            .with_datum_function(pointwise(initial))
    }

    /// Sets the absorbing layer that fixed-step schemes use on the line. `Auto` chooses its own.
    pub fn with_layer(mut self, layer: Layer) -> Result<Self> {
        layer.check()?;
        let grid = self.grid();
        let Domain::Line(line) = &mut self.domain else {
            let text = format!("a layer is for the whole line, not for {grid}; use ");
            return Err(Message::new(text).then(Name::OnLine).into_error().into());
        };
        line.layer = layer;
        Ok(self)
    }

    /// Whether the grid is a window on the whole line.
    pub fn is_on_line(&self) -> bool {
        matches!(self.domain, Domain::Line(_))
    }
}
