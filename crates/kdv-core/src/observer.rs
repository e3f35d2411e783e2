//! Watching a run, and stopping it.

use ndarray::ArrayView1;

use crate::{Problem, Result, Time};

/// Whether a run goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flow {
    /// Go on.
    Continue,
    /// Stop, and return the frames so far, with the present state as the last.
    Stop,
}

impl Flow {
    /// [`Stop`](Self::Stop) if the `condition` holds, else [`Continue`](Self::Continue).
    pub fn stop_if(condition: bool) -> Self {
        if condition { Self::Stop } else { Self::Continue }
    }
}

/// The state of a run at one time.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot<'a> {
    pub(crate) time: f64,
    pub(crate) state: ArrayView1<'a, f64>,
}

impl<'a> Snapshot<'a> {
    /// The time.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The values at the nodes, which are all finite.
    pub fn state(&self) -> ArrayView1<'a, f64> {
        self.state
    }
}

/// What a method that makes several passes expects of the whole call.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    /// The share of its work that is done.
    pub share_done: f64,
    /// A tolerance that would be quick, if rough data are what makes this one slow.
    pub quick_tolerance: Option<f64>,
}

/// Something that watches a run, through [`Problem::solve_with`]. It never changes the numbers.
///
/// [`each_step`] and [`each_frame`] make one from a closure, and a pair of observers is an
/// observer.
pub trait Observer {
    /// Called once before the first frame, with the name of the `scheme`.
    fn start(&mut self, _problem: &Problem, _scheme: &str, _time: &Time) -> Result<()> {
        Ok(())
    }

    /// Whether [`step`](Self::step) is wanted. Saying no spares some schemes a transform a step.
    fn watches_steps(&self) -> bool {
        true
    }

    /// Called after each step.
    fn step(&mut self, _snapshot: Snapshot<'_>) -> Result<Flow> {
        Ok(Flow::Continue)
    }

    /// Called at each frame, the start included.
    fn frame(&mut self, _snapshot: Snapshot<'_>) -> Result<Flow> {
        Ok(Flow::Continue)
    }

    /// Called now and then with the `fraction` of the span that is done. A method that makes
    /// several passes goes from 0 to 1 in each.
    fn progress(&mut self, _fraction: f64) {}

    /// Called before a report of progress by a method that makes several passes.
    #[doc(hidden)]
    fn forecast(&mut self, _forecast: Forecast) {}

    /// Called after each frame and each report of progress, also while `Auto` searches and shows
    /// no steps.
    ///
    /// An error cancels the run. It comes back in [`Error::Interrupted`](crate::Error::Interrupted)
    /// with the frames so far, or by itself if `Auto` cannot yet vouch for any.
    fn check_in(&mut self) -> Result<()> {
        Ok(())
    }

    /// Called last, however the run ended.
    fn finish(&mut self) {}
}

/// An observer that calls `watch` after each step.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::Equation, kdv_schemes::*};
/// # let grid = Grid::periodic(0.0, 2.0, 200)?;
/// # let u0 = grid.sample(|x| (std::f64::consts::PI * x).cos());
/// # let problem = Problem::new(Equation::kdv().with_dispersion(0.022 * 0.022), grid, u0)?;
/// let until_a_crest_forms = each_step(|now| Flow::stop_if(now.state().iter().any(|&u| u > 1.1)));
/// let solution =
///     problem.solve_with(LawsonRusanov::new(1.0), Time::until(1.0), until_a_crest_forms)?;
/// assert!(solution.stopped_early());
/// # Ok::<(), Error>(())
/// ```
pub fn each_step(watch: impl FnMut(Snapshot<'_>) -> Flow) -> impl Observer {
    Closure { watch, steps: true }
}

/// An observer that calls `watch` at each frame, the start included.
pub fn each_frame(watch: impl FnMut(Snapshot<'_>) -> Flow) -> impl Observer {
    Closure { watch, steps: false }
}

struct Closure<F> {
    watch: F,
    steps: bool,
}

impl<F: FnMut(Snapshot<'_>) -> Flow> Observer for Closure<F> {
    fn watches_steps(&self) -> bool {
        self.steps
    }

    fn step(&mut self, snapshot: Snapshot<'_>) -> Result<Flow> {
        Ok(if self.steps { (self.watch)(snapshot) } else { Flow::Continue })
    }

    fn frame(&mut self, snapshot: Snapshot<'_>) -> Result<Flow> {
        Ok(if self.steps { Flow::Continue } else { (self.watch)(snapshot) })
    }
}

/// Watches nothing.
impl Observer for () {
    fn watches_steps(&self) -> bool {
        false
    }
}

impl<O: Observer + ?Sized> Observer for &mut O {
    fn start(&mut self, problem: &Problem, scheme: &str, time: &Time) -> Result<()> {
        (**self).start(problem, scheme, time)
    }

    fn watches_steps(&self) -> bool {
        (**self).watches_steps()
    }

    fn step(&mut self, snapshot: Snapshot<'_>) -> Result<Flow> {
        (**self).step(snapshot)
    }

    fn frame(&mut self, snapshot: Snapshot<'_>) -> Result<Flow> {
        (**self).frame(snapshot)
    }

    fn progress(&mut self, fraction: f64) {
        (**self).progress(fraction);
    }

    fn forecast(&mut self, forecast: Forecast) {
        (**self).forecast(forecast);
    }

    fn check_in(&mut self) -> Result<()> {
        (**self).check_in()
    }

    fn finish(&mut self) {
        (**self).finish();
    }
}

/// Both see everything, and either can stop the run.
impl<A: Observer, B: Observer> Observer for (A, B) {
    fn start(&mut self, problem: &Problem, scheme: &str, time: &Time) -> Result<()> {
        self.0.start(problem, scheme, time)?;
        self.1.start(problem, scheme, time)
    }

    fn watches_steps(&self) -> bool {
        self.0.watches_steps() || self.1.watches_steps()
    }

    fn step(&mut self, snapshot: Snapshot<'_>) -> Result<Flow> {
        Ok(Flow::stop_if([self.0.step(snapshot)?, self.1.step(snapshot)?].contains(&Flow::Stop)))
    }

    fn frame(&mut self, snapshot: Snapshot<'_>) -> Result<Flow> {
        Ok(Flow::stop_if([self.0.frame(snapshot)?, self.1.frame(snapshot)?].contains(&Flow::Stop)))
    }

    fn progress(&mut self, fraction: f64) {
        self.0.progress(fraction);
        self.1.progress(fraction);
    }

    fn forecast(&mut self, forecast: Forecast) {
        self.0.forecast(forecast);
        self.1.forecast(forecast);
    }

    fn check_in(&mut self) -> Result<()> {
        self.0.check_in()?;
        self.1.check_in()
    }

    fn finish(&mut self) {
        self.0.finish();
        self.1.finish();
    }
}
