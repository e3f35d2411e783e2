//! The sequence of runs by which `Auto` meets a tolerance, or finds that it cannot.
//!
//! The [`direct`] sequence aims at the tolerance. If it fails, a [`geometric`] one makes a best
//! effort, which goes into the [`refusal`]. On a periodic domain the [`choice`] of integrator comes
//! first. This file makes and compares the runs of all of them.

mod choice;
mod direct;
mod geometric;
mod refusal;
#[cfg(test)]
mod tests;

use super::driver::Driver;
use super::estimate::{Comparison, Estimate};
use super::integrator::Integrator;
use super::plan::Plan;
use super::report::{Report, Stop, Termination};
use crate::{Diagnostic, Flow, Result, Solution};
pub(super) use refusal::Refusal;

/// Steps are refined by powers of the golden ratio. It is far from all simple fractions, so no wave
/// resonates with the steps of both runs.
const GOLDEN_RATIO: f64 = 1.618034;

/// No run aims at a larger error than this, whatever the tolerance.
const LOOSEST_TARGET: f64 = 0.05;

/// The share of the tolerance for each of the two errors that runs have in common: from the grid,
/// and from waves that are too fast for the step.
const COMMON_SHARE: f64 = 0.3;

/// This bounds every sequence. No problem has been seen to need half as many runs.
const MOST_RUNS: usize = 40;

/// About a tenth of a second of work, for which nobody waits.
pub(super) const BRIEF_WORK: f64 = 2e7;

/// A run takes about this many times the work of the one that it refines.
const NEXT_RUN: f64 = 1.6;

/// The solution, or why there is none.
pub(super) type Answer = Result<Solution, Box<Refusal>>;

/// The runs of one call.
pub(super) struct Search<'a> {
    driver: Driver<'a>,
    tolerance: f64,
    /// How many runs have begun.
    runs: usize,
}

/// A run that reached its end.
struct Level<I: Integrator> {
    plan: Plan,
    report: Report<I::State, I::Setup>,
    steps: u64,
    work: f64,
    /// Its estimate, if there was a coarser run to compare it with.
    verified: Option<Verified<I>>,
}

/// A run whose error is known, and what it takes to deliver it.
struct Verified<I: Integrator> {
    plan: Plan,
    setup: I::Setup,
    estimate: Estimate,
    steps: u64,
    work: f64,
    /// Its number among the runs, if it left its frames in the recorder.
    buffered_as: Option<usize>,
}

impl<I: Integrator> Clone for Verified<I> {
    fn clone(&self) -> Self {
        Self { plan: self.plan.clone(), ..*self }
    }
}

impl<'a> Search<'a> {
    pub(super) fn new(driver: Driver<'a>, tolerance: f64) -> Self {
        Self { driver, tolerance, runs: 0 }
    }

    /// Runs a `plan` within the work that is `available`, and compares it with a `coarser` run. If
    /// it `may_be_last` it keeps its frames where it can, and otherwise leaves enough to repeat it.
    fn run<I: Integrator>(
        &mut self,
        integrator: &mut I,
        plan: &Plan,
        coarser: Option<&Level<I>>,
        available: f64,
        may_be_last: bool,
    ) -> Result<Result<Level<I>, Termination>> {
        let driver = &mut self.driver;
        driver.records = may_be_last && driver.recorder.can_buffer();
        // A run that cannot be delivered must leave enough for the next, or for its own repetition.
        driver.runs_ahead = match coarser {
            None => NEXT_RUN,
            Some(_) => f64::from(!driver.records),
        };
        driver.ledger.begin_run(available / (1.0 + driver.runs_ahead));
        driver.recorder.restart(true);
        self.runs += 1;
        let report = match integrator.run(plan, None, driver) {
            Ok(report) => report,
            Err(Stop::Ended(termination)) => return Ok(Err(termination)),
            Err(Stop::Failed(error)) => return Err(error),
        };
        let (steps, work) = (driver.steps, driver.ledger.of_run());
        let verified = coarser.map(|coarser| {
            let pairs = coarser.report.states.iter().zip(&report.states);
            let distances: Vec<_> =
                pairs.map(|(a, b)| integrator.distance(a, b) / report.norm).collect();
            let comparison = Comparison {
                coarse: &coarser.report.errors,
                fine: &report.errors,
                refinement: plan.refinement,
                times: &driver.outputs.checkpoints,
                distances: &distances,
            };
            let earlier = coarser.verified.as_ref().map(|run| &run.estimate);
            let estimate = comparison.estimate(I::ORDER, I::LEAST_SHARE, earlier);
            let buffered_as = driver.records.then_some(self.runs);
            Verified { plan: plan.clone(), setup: report.setup, estimate, steps, work, buffered_as }
        });
        Ok(Ok(Level { plan: plan.clone(), report, steps, work, verified }))
    }

    fn is_met<I: Integrator>(&self, run: &Verified<I>) -> bool {
        run.estimate.total() <= self.tolerance
    }

    /// Shows a `run` to the observer and returns it, repeating it unless its frames are at hand.
    fn deliver<I: Integrator>(self, integrator: &mut I, run: &Verified<I>) -> Result<Solution> {
        let mut driver = self.driver;
        let outcome = if run.buffered_as == Some(self.runs) {
            driver.steps = run.steps;
            driver.recorder.show_buffered()
        } else {
            repeat(integrator, run, &mut driver)
        };
        let Driver { mut recorder, ledger, steps, sign, .. } = driver;
        let is_idle = recorder.has_forcing() && !ledger.calls().has_forced();
        recorder.add_signs(is_idle.then_some(Diagnostic::IdleForcing).or(sign));
        recorder.describe(integrator.name(), run.estimate.parts.sorted(), ledger.spent());
        let now = recorder.last_frame_time();
        recorder.finish(outcome, now, steps)
    }
}

/// What it would cost to get the frames of the `best` run so far.
fn work_to_repeat<I: Integrator>(best: &Option<Verified<I>>) -> f64 {
    best.as_ref().map_or(0.0, |best| best.work)
}

/// Makes a `run` again in the observer's sight. The work for that has been set aside.
fn repeat<I: Integrator>(
    integrator: &mut I,
    run: &Verified<I>,
    driver: &mut Driver<'_>,
) -> Result<()> {
    (driver.records, driver.steps, driver.runs_ahead) = (true, 0, 0.0);
    driver.ledger.begin_run(f64::INFINITY);
    driver.recorder.restart(false);
    if driver.recorder.first_frame()? == Flow::Stop {
        return Ok(());
    }
    match integrator.run(&run.plan, Some(run.setup), driver) {
        Err(Stop::Failed(error)) => Err(error),
        _ => Ok(()),
    }
}
