//! A sequence of runs of which each takes a fixed multiple of the steps of the last.
//!
//! It serves an integrator whose order cannot be counted on, and the best effort of any other. The
//! tolerance decides only where the sequence stops. So whatever estimate it has reached can be
//! reached again, when that is asked for as the tolerance.

use super::{
    BRIEF_WORK, COMMON_SHARE, GOLDEN_RATIO, LOOSEST_TARGET, Level, MOST_RUNS, Search, Verified,
    work_to_repeat,
};
use crate::Result;
use crate::auto::integrator::Integrator;
use crate::auto::plan::{Plan, Schedule};
use crate::auto::report::Termination;

/// A sequence that cannot meet its tolerance ends within this share of the budget. Rough data get
/// two such sequences, and their refusal still comes within a tenth. Of a small budget one may take
/// [`BRIEF_WORK`].
const BEST_EFFORT_SHARE: f64 = 0.045;

/// What a sequence reaches within this work, about half a second, is a quick tolerance.
const QUICK_WORK: f64 = 1e8;

/// The runs so far. The sequence can be left and taken up again.
pub(super) struct Geometric<I: Integrator> {
    refinement: f64,
    /// The share of the last estimate that each common error of the next run may come to.
    common_share: f64,
    next: Plan,
    last: Option<Level<I>>,
    pub(super) best: Option<Verified<I>>,
    spent: f64,
    /// The work that the next run should take, and why there is none, once that is so.
    next_work: f64,
    pub(super) end: Option<Termination>,
}

impl<I: Integrator> Geometric<I> {
    fn new(next: Plan, refinement: f64, common_share: f64) -> Self {
        let (last, best, end, spent, next_work) = (None, None, None, 0.0, 0.0);
        Self { refinement, common_share, next, last, best, spent, next_work, end }
    }

    /// The best effort of an integrator that has failed to meet the tolerance.
    pub(super) fn best_effort() -> Self {
        let first = Plan::new(LOOSEST_TARGET, COMMON_SHARE * LOOSEST_TARGET);
        Self::new(first, GOLDEN_RATIO, COMMON_SHARE / GOLDEN_RATIO.powf(I::ORDER))
    }

    /// The sequence of equal steps from this `step` down, for waves of this `size` relative to the
    /// datum. At orders near 0.3, runs that are less than four times apart can differ by less than
    /// the error of the finer.
    pub(super) fn of_low_order(step: f64, size: f64, common_share: f64) -> Self {
        let longest_steps = Some(Schedule::uniform(step));
        let first = Plan { longest_steps, ..Plan::new(size, common_share * size) };
        Self::new(first, GOLDEN_RATIO.powi(3), common_share)
    }

    /// The best estimate so far.
    pub(super) fn reached(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.estimate.total())
    }

    /// The runs that are still needed for the `tolerance`, if the error falls at this `order`.
    fn runs_left(&self, tolerance: f64, order: f64) -> f64 {
        let gain = if self.best.is_some() { self.reached() / tolerance } else { 1.0 };
        (gain.ln() / (order * self.refinement.ln())).ceil().max(1.0)
    }

    /// The work of those runs.
    pub(super) fn work_left(&self, tolerance: f64, order: f64) -> f64 {
        let growth = self.refinement.powf(self.runs_left(tolerance, order));
        self.next_work * (growth - 1.0) / (self.refinement - 1.0)
    }

    /// Goes on to a run that meets the tolerance. It stops short when its work is spent, or when
    /// even the full order would take more than a `rival` integrator.
    pub(super) fn advance(
        &mut self,
        search: &mut Search<'_>,
        integrator: &mut I,
        rival: f64,
    ) -> Result<Option<Verified<I>>> {
        for _ in 0..MOST_RUNS {
            let (ledger, work_left) =
                (&search.driver.ledger, self.work_left(search.tolerance, I::ORDER));
            if self.end.is_some() || self.spent + work_left > rival {
                break;
            }
            let is_hopeless = work_left > ledger.remaining();
            let fund = (BEST_EFFORT_SHARE * ledger.budget()).max(BRIEF_WORK);
            let open =
                ledger.remaining().min(if is_hopeless { fund - self.spent } else { f64::INFINITY });
            // If the next run fails, the best so far must be repeated for its frames.
            let available = open - work_to_repeat(&self.best);
            if self.next_work > available {
                self.end = Some(Termination::OutOfWork(self.next_work));
                break;
            }
            let is_last_to_fit = (1.0 + self.refinement) * self.next_work > 0.5 * available;
            let may_be_last = self.last.is_some()
                && (is_last_to_fit || self.runs_left(search.tolerance, I::ORDER) <= 1.0);
            let outcome =
                search.run(integrator, &self.next, self.last.as_ref(), available, may_be_last)?;
            self.spent += search.driver.ledger.of_run();
            match outcome {
                Ok(Level { verified: Some(run), .. }) if search.is_met(&run) => {
                    return Ok(Some(run));
                }
                Ok(level) => {
                    self.take(level, search.tolerance);
                    if self.spent < QUICK_WORK && integrator.roughness(search.tolerance).is_some() {
                        search
                            .driver
                            .suggest(Some(self.reached()).filter(|reached| *reached < 1.0));
                    }
                }
                Err(Termination::Unstable) => {
                    self.next = self.next.refined(
                        self.next.longest_steps.as_ref(),
                        self.refinement,
                        I::ORDER,
                    );
                    self.last = None;
                }
                Err(termination) => {
                    if let Termination::OutOfWork(work) = termination {
                        self.next_work = work;
                    }
                    self.end = Some(termination);
                }
            }
        }
        Ok(None)
    }

    /// Takes a `level` that has not met the `tolerance`, and plans the next.
    fn take(&mut self, level: Level<I>, tolerance: f64) {
        self.next = level.plan.refined(Some(&level.report.schedule), self.refinement, I::ORDER);
        self.next_work = self.refinement * level.work;
        let mut error = level.plan.target;
        if let Some(run @ Verified { estimate, .. }) = &level.verified {
            error = estimate.total();
            if error < self.reached() {
                self.best = Some(run.clone());
            }
            self.end = estimate.rules_out(tolerance).then_some(Termination::AtRounding);
        }
        self.next.common_tolerance = self.next.common_tolerance.min(self.common_share * error);
        self.last = Some(level);
    }
}
