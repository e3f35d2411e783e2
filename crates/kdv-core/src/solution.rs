use std::fmt;

use kdv_grid::check::{self, Short};
use kdv_grid::{Grid, InvalidInput, require};
use kdv_model::{Drift, Equation, ExactSolution, Invariants};
use ndarray::{Array2, ArrayView1, ArrayView2};

use crate::ends::Ends;
use crate::line::Line;
use crate::probes::Probes;
use crate::{Problem, Result, Snapshot};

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
    pub(crate) integrator: Option<String>,
    pub(crate) work: Option<f64>,
    pub(crate) stopped_early: bool,
    /// A mode above which all frames but the datum are empty, if the method knows one.
    pub(crate) band: Option<usize>,
    pub(crate) probes: Probes,
    /// Those of a problem on an interval. A file cannot store them.
    pub(crate) ends: Option<Ends>,
    pub(crate) line: Option<Line>,
}

impl Solution {
    /// A solution that was computed elsewhere, to plot or to save.
    ///
    /// `frames` has a row for each of the increasing `times`, and a column for each node.
    pub fn from_frames(
        equation: Equation,
        grid: Grid,
        scheme: impl Into<String>,
        times: Vec<f64>,
        frames: Array2<f64>,
    ) -> Result<Self> {
        equation.check()?;
        require!(
            !times.is_empty() && times.len() == frames.nrows(),
            "there are {} times for {} frames; give one time for each frame, and at least one",
            times.len(),
            frames.nrows()
        );
        for (index, (&time, frame)) in times.iter().zip(frames.rows()).enumerate() {
            check::finite("the time of a frame", time)?;
            require!(
                index == 0 || time > times[index - 1],
                "frame {index} is at t = {}; give increasing times",
                Short(time)
            );
            grid.check("a frame", &frame)?;
        }
        Ok(Self::new(equation, grid, scheme.into(), times, into_rows(frames)))
    }

    fn new(
        equation: Equation,
        grid: Grid,
        scheme: String,
        times: Vec<f64>,
        values: Vec<f64>,
    ) -> Self {
        let (steps, error_estimate, stopped_early) = (0, None, false);
        let (integrator, probes, ends, line) = (None, Probes::default(), None, None);
        Self {
            equation,
            grid,
            scheme,
            times,
            values,
            steps,
            error_estimate,
            integrator,
            work: None,
            stopped_early,
            band: None,
            probes,
            ends,
            line,
        }
    }

    /// Restores what a saved run recorded about itself.
    #[doc(hidden)]
    pub fn with_record(self, steps: u64, error_estimate: Option<f64>, stopped_early: bool) -> Self {
        Self { steps, error_estimate, stopped_early, ..self }
    }

    /// Restores the integrator that a saved run names.
    #[doc(hidden)]
    pub fn with_integrator(self, integrator: Option<String>) -> Self {
        Self { integrator, ..self }
    }

    /// The datum as a first frame, with room for `capacity` frames in all.
    pub(crate) fn begin(
        problem: &Problem,
        scheme: &str,
        start: f64,
        capacity: usize,
    ) -> Result<Self> {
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
        solution.ends = problem.ends().cloned();
        solution.line = problem.line.clone();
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

    /// The scheme that `Auto` chose, such as `WuZhao(order 2)`. Other methods choose none.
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

    /// The discrete L² norm of the last frame's difference from an `exact` solution.
    pub fn error_against(&self, exact: &(impl ExactSolution + ?Sized)) -> Result<f64> {
        let exact = exact.sample(self.nodes(), self.final_time());
        self.grid.check("the exact solution", &exact)?;
        Ok(self.grid.norm_l2(&(exact - self.last()))?)
    }

    /// The invariants of each frame. On the line they are sums over the window, and change as waves
    /// leave it.
    pub fn invariants(&self) -> Result<Vec<Invariants>> {
        self.iter().map(|(_, u)| Ok(Invariants::of(&self.equation, self.nodes(), &u)?)).collect()
    }

    /// How far the invariants have moved from the first frame to the last.
    pub fn drift(&self) -> Result<Drift> {
        let invariants =
            |u: ArrayView1<'_, f64>| Invariants::for_drift(&self.equation, self.nodes(), &u);
        Ok(invariants(self.last())?.drift_from(&invariants(self.first())?))
    }

    /// The problem that starts from the last frame. Solve it from [`final_time`](Self::final_time):
    /// any other start is refused if the equation or the ends may depend on t.
    ///
    /// A saved run cannot be continued until its functions, and on an interval its ends, are given
    /// again. Waves that have left through an open end are forgotten.
    ///
    /// On the line nothing outside the window is lost, because the new run begins again from the
    /// first datum, unseen. A saved run has only its window, and is refused.
    pub fn continuation(&self) -> Result<Problem> {
        let problem = match &self.line {
            Some(line) => line.continuation(self)?,
            None if self.grid.is_periodic() => {
                Problem::new(self.equation.clone(), self.grid, self.last().to_owned())?
            }
            None => Ends::continuation(self)?,
        };
        problem.starting_at(self.final_time())
    }
}

/// The rows one after another, in the array's own memory if they already lie so.
fn into_rows(frames: Array2<f64>) -> Vec<f64> {
    if !frames.is_standard_layout() {
        return frames.into_iter().collect();
    }
    let len = frames.len();
    let (mut values, first) = frames.into_raw_vec_and_offset();
    values.drain(..first.unwrap_or(0));
    values.truncate(len);
    values
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let domain = if self.is_on_line() { " on the whole line, seen at" } else { "," };
        writeln!(f, "{}{domain} {}", self.equation, self.grid)?;
        let (start, end) = (Short(self.times[0]), Short(self.final_time()));
        write!(f, "{}: {} frames from t = {start} to {end}", self.scheme, self.times.len())?;
        if self.steps > 0 {
            write!(f, " in {} steps", self.steps)?;
        }
        if let Some(integrator) = &self.integrator {
            write!(f, " of {integrator}")?;
        }
        if self.stopped_early {
            write!(f, ", stopped early")?;
        }
        if let Some(estimate) = self.error_estimate {
            write!(f, "\nestimated relative error: {estimate:.1e}")?;
        }
        self.diagnostics().iter().try_for_each(|diagnostic| write!(f, "\nwarning: {diagnostic}"))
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
