//! Solving to a tolerance.
//!
//! [`search`] chooses a sequence of runs, and [`estimate`] compares each with the last. A run is
//! made by an [`integrator`] for its kind of problem, inside the one loop of the [`driver`], and
//! all work is charged to the [`ledger`].

mod driver;
mod early_frames;
mod elements;
mod estimate;
mod fourier;
mod integrator;
mod ledger;
mod line;
mod outputs;
mod plan;
mod report;
mod rough;
mod search;
#[cfg(test)]
mod testing;
mod tuning;

use kdv_core::internal::{Domain, Recorder, Solve, check_terms, has_random_function};
use kdv_grid::{check, require};

use crate::{Method, Observer, Obstacle, Problem, Result, Solution, Time};
use driver::Driver;
use elements::Elements;
use fourier::Fourier;
use ledger::Ledger;
use line::OnLine;
use outputs::OutputTimes;
use report::{Stop, Termination};
use search::{Answer, Refusal, Search};

/// The work budget, in grid points times steps: a wait that can still be taken for progress.
const DEFAULT_BUDGET: f64 = 2e9;

/// The work of a call of a user's function in Rust, beside its values.
const CALL_WORK: f64 = 4.0;

/// A function may be random by this share of the tolerance, as a sum in parallel is.
const HARMLESS_RANDOMNESS: f64 = 0.01;

/// Frames that may err by more than this are worth less than right ones of a shorter span.
const USELESS_ERROR: f64 = 0.5;

/// More frames than this cannot be meant, even if they are not stored.
const MOST_FRAMES: f64 = 1e12;

/// Solves to a tolerance, choosing the grid and the step, and says what the error is.
///
/// At every frame the L² error, relative to the largest norm among the frames, is at most the
/// tolerance. Without a forcing or gain, that norm is ‖u₀‖. It is the error at
/// the end of the whole run, in space and time together, against the exact solution that starts
/// from the trigonometric interpolant of the datum. The work is done on whatever grid it needs, and
/// the frames are sampled on the problem's.
///
/// `Auto` runs the method of [`ExponentialAdams`](crate::ExponentialAdams) with a step and a grid
/// that follow the solution, and then again with shorter steps. The
/// [`error_estimate`](Solution::error_estimate) of the finer run comes from their distance, and
/// from bounds on what both would miss alike. It is typically ten times the true error, and is not
/// a proof. [`Solution::error_parts`] says where it comes from.
///
/// For noise, jumps, kinks and rounded values it takes steps of [`WuZhao`](crate::WuZhao) instead,
/// where those are cheaper. [`Solution::integrator`] says which it used.
///
/// On an [interval](Problem::between) it runs the method of
/// [`SpectralElements`](crate::SpectralElements) in the same way, from the datum as
/// [`Problem::bounded`] describes it.
///
/// Tolerances from 1e-3 to 1e-10 are the intended range. One that cannot be met gives
/// [`Error::ToleranceNotMet`](crate::Error::ToleranceNotMet), with its cause, what would succeed,
/// and the solution of a best effort.
/// A [`step`](Time::step) is not needed, but is kept as an upper bound if you give one.
/// An [`Observer`] sees the progress of every run, but the steps and frames of the accepted one
/// only.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let collision = MultiSoliton::new(&Equation::kdv(), &[(1.0, -12.0), (0.5, -3.0)])?;
/// let grid = Grid::periodic(-40.0, 40.0, 1024)?;
/// let problem = Problem::new(Equation::kdv(), grid, collision.sample(grid, 0.0))?;
/// let solution = problem.solve(Auto::tolerance(1e-9), Time::until(6.0).frames(60))?;
/// let error = solution.error_against(&collision)? / grid.norm_l2(&solution.first())?;
/// assert!(solution.error_estimate().is_some_and(|estimate| error < estimate && estimate <= 1e-9));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Auto {
    tolerance: f64,
    budget: f64,
    call_work: f64,
}

impl Auto {
    /// Solves to this relative `tolerance`.
    pub fn tolerance(tolerance: f64) -> Self {
        Self { tolerance, budget: DEFAULT_BUDGET, call_work: CALL_WORK }
    }

    /// Limits the work, counted as grid points times steps over all runs, and values of your
    /// functions. The default of 2e9 is about ten seconds. A tolerance that is seen to need more is
    /// refused within a tenth of it, with the frames of a best effort. [`Solution::work`] says what
    /// was spent.
    #[must_use]
    pub fn work_budget(self, budget: f64) -> Self {
        Self { budget, ..self }
    }

    /// Sets the work of a call of a user's function beside its values, for a slower language.
    #[doc(hidden)]
    #[must_use]
    pub fn call_work(self, call_work: f64) -> Self {
        Self { call_work, ..self }
    }
}

impl Method for Auto {}
impl Method for &Auto {}

impl Solve for Auto {
    fn solve(
        &self,
        problem: &Problem,
        time: &Time,
        observer: &mut dyn Observer,
    ) -> Result<Solution> {
        check::positive("the tolerance", self.tolerance)?;
        check::positive("the work budget", self.budget)?;
        check_terms(problem, || "Auto".into(), |term| problem.domain().taker().takes(term))?;
        time.check(problem.grid())?;
        require!(
            time.frame_count() as f64 <= MOST_FRAMES,
            "{} frames are over the limit of {MOST_FRAMES:e}; ask for fewer",
            time.frame_count()
        );
        time.largest_step().map(|step| check::positive("the step", step)).transpose()?;
        let problem = &problem.starting_at(time.start())?;
        let mut refusal = match self.search(problem, time, observer)? {
            Ok(solution) => return Ok(solution),
            Err(refusal) => refusal,
        };
        if refusal
            .frames
            .as_ref()
            .and_then(Solution::error_estimate)
            .is_none_or(|error| error > USELESS_ERROR)
        {
            self.add_early_frames(&mut refusal, problem, time, observer)?;
        }
        Err(refusal.into_error(self.tolerance, self.budget))
    }
}

impl Solve for &Auto {
    fn solve(
        &self,
        problem: &Problem,
        time: &Time,
        observer: &mut dyn Observer,
    ) -> Result<Solution> {
        (**self).solve(problem, time, observer)
    }
}

impl Auto {
    /// Prepares the integrator for the domain of a `problem`, and searches with it.
    fn search(self, problem: &Problem, time: &Time, observer: &mut dyn Observer) -> Result<Answer> {
        let Self { tolerance, budget, call_work } = self;
        let outputs = &OutputTimes::new(problem, time);
        let recorder =
            Recorder::start(problem, &format!("Auto(tolerance {tolerance:e})"), time, observer)?;
        let mut driver = Driver::new(outputs, recorder, Ledger::new(budget, call_work));
        let (problem, ledger) =
            (&problem.clone().counted(driver.ledger.calls()), &mut driver.ledger);
        let refused = |stop, roughness, ledger: &Ledger| match stop {
            Stop::Ended(cause) => Ok(Err(Box::new(Refusal::of_scan(cause, roughness, ledger)))),
            Stop::Failed(error) => Err(error),
        };
        if has_random_function(problem, outputs.span, HARMLESS_RANDOMNESS * tolerance) {
            return refused(Termination::InDoubt.into(), Some(Obstacle::RandomInput), ledger);
        }
        let stop = match problem.domain() {
            Domain::Periodic => match Fourier::new(problem, None, outputs, tolerance, ledger) {
                Ok(fourier) => {
                    return Search::new(driver, tolerance).solve_periodic(fourier, problem);
                }
                Err(stop) => stop,
            },
            Domain::Line(line) => match OnLine::new(problem, line, outputs, tolerance, ledger) {
                Ok(on_line) => return Search::new(driver, tolerance).solve(on_line),
                Err(stop) => stop,
            },
            Domain::Interval(_) => match Elements::new(problem, outputs, ledger) {
                Ok(elements) => return Search::new(driver, tolerance).solve(elements),
                Err(stop) => stop,
            },
        };
        refused(stop, None, ledger)
    }
}
