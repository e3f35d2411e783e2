//! The frames of a run, and what it says of itself.

mod checked;
mod report;
mod view;

use std::fmt;

use kdv_grid::{Grid, InvalidInput};
use kdv_model::Equation;
use ndarray::{Array2, ArrayView1, ArrayView2};

use crate::domain::Domain;
use crate::ends::Ends;
use crate::line::Line;
use crate::probes::Probes;
use crate::{Diagnostic, ErrorSource, Problem, Snapshot};

pub use view::SolutionView;

/// The frames of a run, of which there is at least one. It prints as a short report.
#[derive(Clone)]
pub struct Solution {
    equation: Equation,
    grid: Grid,
    scheme: String,
    times: Vec<f64>,
    /// One frame after another.
    values: Vec<f64>,
    pub(crate) steps: u64,
    pub(crate) error_estimate: Option<f64>,
    pub(crate) error_parts: Vec<(ErrorSource, f64)>,
    pub(crate) integrator: Option<String>,
    pub(crate) work: Option<f64>,
    pub(crate) stopped_early: bool,
    /// A mode above which all frames but the datum are empty, if the method knows one.
    pub(crate) band: Option<usize>,
    pub(crate) probes: Probes,
    /// The signs that only the run itself could see.
    pub(crate) signs: Vec<Diagnostic>,
    pub(crate) domain: Domain,
}

impl Solution {
    /// Frames of which nothing else is known.
    fn new(
        equation: Equation,
        grid: Grid,
        scheme: String,
        times: Vec<f64>,
        values: Vec<f64>,
    ) -> Self {
        let domain =
            if grid.is_periodic() { Domain::Periodic } else { Domain::Interval(Ends::lost(grid)) };
        Self {
            equation,
            grid,
            scheme,
            times,
            values,
            steps: 0,
            error_estimate: None,
            error_parts: Vec::new(),
            integrator: None,
            work: None,
            stopped_early: false,
            band: None,
            probes: Probes::default(),
            signs: Vec::new(),
            domain,
        }
    }

    /// Restores what a saved run recorded about itself.
    #[doc(hidden)]
    pub fn with_record(
        self,
        steps: u64,
        error_estimate: Option<f64>,
        integrator: Option<String>,
        stopped_early: bool,
    ) -> Self {
        Self { steps, error_estimate, integrator, stopped_early, ..self }
    }

    /// The datum as a first frame, with room for `capacity` frames in all.
    pub(crate) fn begin(
        problem: &Problem,
        scheme: &str,
        start: f64,
        capacity: usize,
    ) -> Result<Self, InvalidInput> {
        let (equation, grid, scheme) =
            (problem.equation().clone(), problem.grid(), scheme.to_owned());
        let (mut times, mut values) = (Vec::new(), Vec::new());
        values
            .try_reserve_exact(capacity.saturating_mul(grid.points()))
            .and(times.try_reserve_exact(capacity))
            .map_err(|_| {
                InvalidInput::new(format!(
                    "there is no memory for {capacity} frames of {grid}; ask for fewer frames"
                ))
            })?;
        let mut solution = Self::new(equation, grid, scheme, times, values);
        solution.domain = problem.domain.clone();
        solution.push(Snapshot { time: start, state: problem.initial() });
        Ok(solution)
    }

    pub(crate) fn push(&mut self, frame: Snapshot<'_>) {
        // A step too small to move the clock must not give two frames one time.
        if self.times.last().is_some_and(|&last| last >= frame.time) {
            self.truncate(self.times.len() - 1);
        }
        self.times.push(frame.time);
        match frame.state.as_slice() {
            Some(values) => self.values.extend_from_slice(values),
            None => self.values.extend(frame.state),
        }
    }

    pub(crate) fn truncate(&mut self, frames: usize) {
        self.times.truncate(frames);
        self.values.truncate(frames * self.grid.points());
    }

    /// max |u| over all frames.
    pub(crate) fn peak(&self) -> f64 {
        kdv_spectral::engine::peak(&self.values)
    }

    /// The equation that was solved.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// The grid of the frames.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The name and parameters of the scheme.
    pub fn scheme(&self) -> &str {
        &self.scheme
    }

    /// The scheme that `Auto` chose, by its name. Other methods choose none.
    pub fn integrator(&self) -> Option<&str> {
        self.integrator.as_deref()
    }

    /// The time of each frame.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// All the values, as u[frame, node].
    pub fn frames(&self) -> ArrayView2<'_, f64> {
        ArrayView2::from_shape((self.times.len(), self.grid.points()), &self.values)
            .expect("frames are stored whole")
    }

    /// The [`frames`](Self::frames) as an array of their own, without a copy.
    pub fn into_frames(self) -> Array2<f64> {
        Array2::from_shape_vec((self.times.len(), self.grid.points()), self.values)
            .expect("frames are stored whole")
    }

    /// Each frame with its time.
    pub fn iter(
        &self,
    ) -> impl DoubleEndedIterator<Item = (f64, ArrayView1<'_, f64>)> + ExactSizeIterator {
        self.times
            .iter()
            .copied()
            .zip(self.values.chunks_exact(self.grid.points()).map(ArrayView1::from))
    }

    /// The first frame, which is the datum.
    pub fn first(&self) -> ArrayView1<'_, f64> {
        self.values[..self.grid.points()].into()
    }

    /// The last frame.
    pub fn last(&self) -> ArrayView1<'_, f64> {
        self.values[self.values.len() - self.grid.points()..].into()
    }

    /// The time of the last frame.
    pub fn final_time(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// How many steps the run took.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The work that `Auto` spent on this solution over all its runs, in the unit of
    /// `Auto::work_budget`. Other methods count none, and a file does not keep it.
    pub fn work(&self) -> Option<f64> {
        self.work
    }

    /// Whether the run ended before its final time.
    pub fn stopped_early(&self) -> bool {
        self.stopped_early
    }

    /// The estimated L² error of the worst frame, relative to the largest norm among the frames.
    /// Only `Auto` makes one.
    pub fn error_estimate(&self) -> Option<f64> {
        self.error_estimate
    }

    /// The parts that add up to the [`error_estimate`](Self::error_estimate), largest first. Those
    /// of 0 are left out, and a file keeps none.
    ///
    /// ```
    /// # use kdv_schemes::*;
    /// let solution = Preset::TwoSoliton.problem().solve(Auto::tolerance(1e-6), Time::until(0.002))?;
    /// for (source, part) in solution.error_parts() {
    ///     println!("{source}: {part:.1e}");
    /// }
    /// assert_eq!(solution.error_estimate(), Some(solution.error_parts().iter().map(|p| p.1).sum()));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn error_parts(&self) -> &[(ErrorSource, f64)] {
        &self.error_parts
    }

    /// Whether the grid is a window on the whole line.
    pub fn is_on_line(&self) -> bool {
        matches!(self.domain, Domain::Line(_))
    }

    /// Notes that frames which were computed elsewhere are a window on the whole line.
    #[must_use]
    pub fn on_line(self) -> Self {
        if self.is_on_line() {
            self
        } else {
            Self { domain: Domain::Line(Line::default()), ..self }
        }
    }

    /// The grid, or for a window the same nodes with no join between the ends.
    pub(crate) fn nodes(&self) -> Grid {
        let grid = self.grid;
        if !self.is_on_line() || !grid.is_periodic() {
            return grid;
        }
        Grid::bounded(grid.left(), grid.node(grid.points() - 1), grid.points()).unwrap_or(grid)
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Solution({}, {}, {}, {} frames)",
            self.equation,
            self.grid,
            self.scheme,
            self.times.len()
        )
    }
}
