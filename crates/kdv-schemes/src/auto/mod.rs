//! Solving to a tolerance.
//!
//! [`search`] chooses a sequence of runs, and [`estimate`] compares each with the last. A run is
//! made by an [`integrator`] for its kind of problem, inside the one loop of the [`driver`], and all
//! work is charged to the [`ledger`].

mod driver;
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

use kdv_core::internal::{Domain, Recorder, Solve, check_terms};
use kdv_grid::{check, require};

use crate::{Method, Observer, Problem, Result, Solution, Time};
use driver::Driver;
use elements::Elements;
use fourier::Fourier;
use ledger::Ledger;
use line::OnLine;
use outputs::OutputTimes;
use report::{Outcome, Stop};
use search::{Failure, Search};

/// The work budget, in grid points times steps: a wait that can still be taken for progress.
const DEFAULT_BUDGET: f64 = 2e9;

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
/// [`error_estimate`](Solution::error_estimate) of the finer run comes from their distance, and from
/// bounds on what both would miss alike. It is typically ten times the true error, and is not a
/// proof. [`Solution::error_parts`] says where it comes from.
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
}

impl Auto {
    /// Solves to this relative `tolerance`.
    pub fn tolerance(tolerance: f64) -> Self {
        Self { tolerance, budget: DEFAULT_BUDGET }
    }

    /// Limits the work, counted as grid points times steps over all runs. The default of 2e9 is
    /// about ten seconds. A tolerance that is seen to need more is refused, with a best effort that
    /// takes a small part of the budget. [`Solution::work`] says what was spent.
    #[must_use]
    pub fn work_budget(self, budget: f64) -> Self {
        Self { budget, ..self }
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
        match self.search(&problem.starting_at(time.start())?, time, observer) {
            Ok(solution) => Ok(solution),
            Err(Stop::Failed(error)) => Err(error),
            // The budget did not even cover the scan of the problem's functions.
            Err(Stop::Ended(cause)) => Err(Failure { cause, roughness: None }.into_error(
                self.tolerance,
                self.budget,
                None,
            )),
        }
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
    fn search(
        self,
        problem: &Problem,
        time: &Time,
        observer: &mut dyn Observer,
    ) -> Outcome<Solution> {
        let Self { tolerance, budget } = self;
        let (outputs, mut ledger) = (&OutputTimes::new(problem, time), Ledger::new(budget));
        let recorder =
            Recorder::start(problem, &format!("Auto(tolerance {tolerance:e})"), time, observer)?;
        let search = |ledger| Search::new(Driver::new(outputs, recorder, ledger), tolerance);
        Ok(match problem.domain() {
            Domain::Periodic => {
                let fourier = Fourier::new(problem, None, outputs, tolerance, &mut ledger)?;
                search(ledger).solve_periodic(fourier, problem)?
            }
            Domain::Line(line) => {
                let on_line = OnLine::new(problem, line, outputs, tolerance, &mut ledger)?;
                search(ledger).solve(on_line)?
            }
            Domain::Interval(_) => {
                let elements = Elements::new(problem, outputs, &mut ledger)?;
                search(ledger).solve(elements)?
            }
        })
    }
}
