//! What a problem on the whole line is given beside the values in its window.

mod constructors;
mod datum;
mod layer;
mod scan_points;

use std::fmt;
use std::sync::Arc;

use kdv_grid::check::Name;
use kdv_grid::{Grid, require};
use kdv_model::Equation;
use ndarray::Array1;

use crate::Result;
use crate::values::DatumFunction;
pub use datum::LineDatum;
pub use layer::Layer;
pub use scan_points::{ScanPoints, hold_levels};

/// What a problem on the line, or its solution, has beside the values in its window.
#[derive(Clone, Default)]
pub struct Line {
    /// The datum that every run starts from. A file cannot store it.
    datum: Option<LineDatum>,
    /// In a continuation, the times of that datum and of the frame that is continued.
    past: Option<[f64; 2]>,
    layer: Layer,
}

impl Line {
    /// The datum that every run starts from, which a problem always has.
    pub fn datum(&self) -> Option<&LineDatum> {
        self.datum.as_ref()
    }

    pub(crate) fn set_datum(&mut self, window: Grid, datum: Arc<DatumFunction>) -> Result<()> {
        self.datum = Some(LineDatum::from_fn(window, datum)?);
        Ok(())
    }

    /// Replaces the values in the `window`, which must be all that there is of the datum.
    pub(crate) fn set_samples(&mut self, window: Grid, values: Array1<f64>) -> Result<()> {
        require!(
            self.past.is_none() && !self.datum.as_ref().is_some_and(LineDatum::is_function),
            "this datum reaches beyond the window, so its values there cannot be changed alone; \
             give those values to ";
            Name::OnLine,
            " as an array"
        );
        self.datum = Some(LineDatum::from_samples(window, values));
        Ok(())
    }

    /// What the user has set of the layer: its pads, width, strength and span.
    pub fn layer(&self) -> (Option<[f64; 2]>, [Option<f64>; 3]) {
        let Layer { pads, width, strength, span } = self.layer;
        (pads, [width, strength, span])
    }

    /// Makes the layer last at least this `span`.
    pub(crate) fn make_last(&mut self, span: f64) {
        self.layer.span = Some(self.layer.span.map_or(span, |given| given.max(span)));
    }

    /// The time of the datum, for a run from `start`. In a continuation it is earlier.
    pub fn origin(&self, equation: &Equation, start: f64) -> f64 {
        match self.past {
            None => start,
            Some([origin, _]) if equation.depends_on_time() => origin,
            Some([origin, reached]) => start - (reached - origin),
        }
    }

    /// The line of a problem that goes on from a run between these two times.
    ///
    /// No box that served the first run is wide enough for a longer one, and its layer has already
    /// taken waves that would still be felt. So the first datum is kept, and solved from again.
    pub(crate) fn continued(&self, equation: &Equation, [start, end]: [f64; 2]) -> Self {
        Self { past: Some([self.origin(equation, start), end]), ..self.clone() }
    }

    /// How much a datum of samples still changes near an end of the window, relative to its range.
    pub fn unevenness(&self) -> f64 {
        self.datum.as_ref().map_or(0.0, LineDatum::unevenness)
    }
}

impl fmt::Debug for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Line({:?})", self.layer)
    }
}
