//! Solving to a tolerance.

mod checkpoints;
mod choice;
mod controller;
mod estimator;
mod interval;
mod line;
mod pace;
mod periodic;
mod rough;
mod schedule;
mod trial;

use kdv_core::internal::{Recorder, Run, Shortfall};
use kdv_grid::{check, require};

use crate::{Flow, Method, Observer, Problem, Result, Solution, Time};
use controller::{Controller, Judged, Refusal};
use interval::Interval;
use line::Line;
use periodic::Periodic;
use trial::Integrator;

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
/// proof.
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
/// and the best solution that the budget allows.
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
    /// about ten seconds. A tolerance that is seen to need more is refused, and the budget goes
    /// to a best effort instead.
    #[must_use]
    pub fn work_budget(self, budget: f64) -> Self {
        Self { budget, ..self }
    }
}

impl Method for Auto {}
impl Method for &Auto {}

impl Run for Auto {
    fn run(&self, problem: &Problem, time: &Time, observer: &mut dyn Observer) -> Result<Solution> {
        check::positive("the tolerance", self.tolerance)?;
        check::positive("the work budget", self.budget)?;
        for term in problem.equation().extra_terms() {
            require!(
                kdv_core::internal::is_taken_on_a_circle(term) || problem.ends().is_some(),
                "Auto cannot take {term} on a periodic grid, as in {}; {}",
                problem.equation(),
                kdv_core::internal::methods_for(problem)
            );
        }
        time.check(problem.grid())?;
        require!(
            time.frame_count() as f64 <= MOST_FRAMES,
            "{} frames are over the limit of {MOST_FRAMES:e}; ask for fewer",
            time.frame_count()
        );
        time.largest_step().map(|step| check::positive("the step", step)).transpose()?;
        let problem = &problem.starting_at(time.start())?;
        if problem.is_on_line() {
            let integrator = Line::new(problem, time, self.tolerance)?;
            let checkpoints = integrator.checkpoints();
            return self.solve(integrator, &checkpoints, problem, time, observer);
        }
        // On an interval an error can come and go between two distant checkpoints.
        let checkpoints = match problem.equation().depends_on_time() || problem.ends().is_some() {
            true => checkpoints::with_most_frames(time),
            false => checkpoints::checkpoints(time),
        };
        if problem.ends().is_some() {
            let interval = Interval::new(problem, time, &checkpoints)?;
            return self.solve(interval, &checkpoints, problem, time, observer);
        }
        let periodic = Periodic::new(problem, time, &checkpoints, self.tolerance)?;
        match self.is_rough(&periodic, problem) {
            true => self.solve_rough(periodic, &checkpoints, problem, time, observer),
            false => self.solve(periodic, &checkpoints, problem, time, observer),
        }
    }
}

impl Run for &Auto {
    fn run(&self, problem: &Problem, time: &Time, observer: &mut dyn Observer) -> Result<Solution> {
        (**self).run(problem, time, observer)
    }
}

impl Auto {
    fn solve(
        self,
        mut integrator: impl Integrator,
        checkpoints: &[f64],
        problem: &Problem,
        time: &Time,
        observer: &mut dyn Observer,
    ) -> Result<Solution> {
        let mut recorder = Recorder::start(problem, &self.name(), time, observer)?;
        let records = records(time, &recorder);
        match self.controller(&mut integrator, &mut recorder, checkpoints, records).solve()? {
            Ok(accepted) => deliver(&mut integrator, &accepted, recorder),
            Err(refusal) => self.refuse(&mut integrator, refusal, recorder),
        }
    }

    fn name(self) -> String {
        format!("Auto(tolerance {:e})", self.tolerance)
    }

    fn controller<'a, 'r, I: Integrator>(
        self,
        integrator: &'a mut I,
        recorder: &'a mut Recorder<'r>,
        checkpoints: &'a [f64],
        records: bool,
    ) -> Controller<'a, 'r, I> {
        let Self { tolerance, budget } = self;
        Controller { integrator, recorder, checkpoints, tolerance, budget, records }
    }

    /// The error for a `refusal`, with the frames of its best effort.
    fn refuse(
        self,
        integrator: &mut impl Integrator,
        refusal: Refusal,
        mut recorder: Recorder<'_>,
    ) -> Result<Solution> {
        recorder.mute();
        let start = recorder.start_time();
        let frames = refusal.best.map(|best| deliver(integrator, &best, recorder));
        let shortfall = Shortfall {
            tolerance: self.tolerance,
            obstacle: refusal.obstacle,
            frames: frames.transpose()?,
            budget_needed: refusal.budget_needed,
            breakdown_time: refusal.breakdown.map(|elapsed| start + elapsed),
        };
        Err(shortfall.into())
    }
}

/// Whether a run that may be the last stores its frames unseen. Only if the observer needs more than
/// those is the accepted run repeated.
fn records(time: &Time, recorder: &Recorder<'_>) -> bool {
    time.keeps_frames() && !recorder.watches_steps()
}

/// Shows a run to the observer and returns it, repeating it unless its frames are stored.
fn deliver(
    integrator: &mut impl Integrator,
    run: &Judged,
    mut recorder: Recorder<'_>,
) -> Result<Solution> {
    let mut steps = run.steps;
    let outcome = if run.is_recorded {
        recorder.show_rehearsal()
    } else {
        recorder.perform();
        recorder.first_frame().and_then(|flow| {
            steps = match flow {
                Flow::Continue => {
                    let trial = integrator.run(&run.plan, f64::INFINITY, &mut recorder, true)?;
                    recorder.add_work(trial.work);
                    trial.steps
                }
                _ => 0,
            };
            Ok(())
        })
    };
    let now = recorder.last_frame_time();
    recorder.set_error_estimate(run.estimate.total());
    recorder.set_integrator(integrator.name());
    recorder.finish(outcome, now, steps)
}
