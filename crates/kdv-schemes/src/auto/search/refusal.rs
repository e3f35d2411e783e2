//! The one path to a refusal: its obstacle, its advice and its frames.

use kdv_core::internal::Shortfall;

use super::{Answer, BRIEF_WORK, Search, Verified};
use crate::auto::DEFAULT_BUDGET;
use crate::auto::integrator::Integrator;
use crate::auto::ledger::Ledger;
use crate::auto::report::Termination;
use crate::{Error, Obstacle, Result, Solution};

/// The budget that is advised is this many times the work of the run that was out of reach. That
/// run may be the first of three, each with up to twice the work of the last.
const ADVICE_MARGIN: f64 = 8.0;

/// Why a sequence of runs has not met the tolerance.
#[derive(Clone, Copy, Debug)]
pub(in crate::auto) struct Failure {
    pub(in crate::auto) cause: Termination,
    /// What in the problem lies behind that cause.
    pub(in crate::auto) roughness: Option<Obstacle>,
}

/// All that is known of a call that has not met its tolerance.
#[derive(Debug)]
pub(in crate::auto) struct Refusal {
    pub(in crate::auto) failure: Failure,
    /// Those of the best effort.
    pub(in crate::auto) frames: Option<Solution>,
    pub(in crate::auto) spent: f64,
    /// The work that a scan had to go without.
    denied: Option<f64>,
}

impl Refusal {
    /// A refusal that has no frames yet, after all the work in a `ledger`.
    pub(in crate::auto) fn new(failure: Failure, ledger: &Ledger) -> Self {
        Self { failure, frames: None, spent: ledger.spent(), denied: ledger.denied() }
    }

    /// A refusal that has come before any run, for this `cause`.
    pub(in crate::auto) fn of_scan(
        cause: Termination,
        roughness: Option<Obstacle>,
        ledger: &Ledger,
    ) -> Self {
        // A scan that is cut short says nothing of what the runs would need.
        let denied =
            matches!(cause, Termination::OutOfWork(_)).then_some(DEFAULT_BUDGET / ADVICE_MARGIN);
        Self { denied, ..Self::new(Failure { cause, roughness }, ledger) }
    }

    /// The error for a call with this `tolerance` and `budget`.
    pub(in crate::auto) fn into_error(self, tolerance: f64, budget: f64) -> Error {
        let Self { failure: Failure { cause, roughness }, frames, spent, denied } = self;
        let (mut needed, mut breakdown_time) = (denied, None);
        let obstacle = match cause {
            Termination::Breakdown(time) => {
                (breakdown_time, needed) = (Some(time), None);
                Obstacle::Breakdown
            }
            Termination::OutOfPoints => roughness.unwrap_or(Obstacle::GridLimit),
            Termination::OutOfWork(work) => {
                // A forecast from less work than that says little.
                needed = Some(work.max(BRIEF_WORK).max(denied.unwrap_or(0.0)));
                roughness.unwrap_or(Obstacle::WorkBudget)
            }
            Termination::InDoubt => roughness.unwrap_or(Obstacle::Rounding),
            // Noise in a term is taken for rounding by the runs.
            _ if roughness == Some(Obstacle::RoughTerms) => Obstacle::RoughTerms,
            _ => Obstacle::Rounding,
        };
        let budget_needed =
            needed.map(|work| budget + ADVICE_MARGIN * work).filter(|work| work.is_finite());
        Shortfall { tolerance, obstacle, frames, budget_needed, breakdown_time, work: spent }.into()
    }
}

impl Search<'_> {
    /// The refusal for a `failure`, with the frames of the `best` run. The observer does not see
    /// them.
    pub(super) fn refuse<I: Integrator>(
        mut self,
        integrator: &mut I,
        mut failure: Failure,
        best: Option<Verified<I>>,
    ) -> Result<Answer> {
        let tolerance = self.tolerance;
        if let (Termination::OutOfWork(work), Some(best)) = (failure.cause, &best) {
            // Work grows with the steps that a smaller error needs, and a little with the grid.
            let by_convergence =
                best.work * (best.estimate.total() / tolerance).powf(1.3 / I::ORDER);
            failure.cause = match best.estimate.is_at_floor || best.estimate.floor > tolerance {
                true => best.estimate.parts.cause_of_floor(),
                false => Termination::OutOfWork(work.max(by_convergence)),
            };
        }
        self.driver.recorder.mute();
        let mut refusal = Refusal::new(failure, &self.driver.ledger);
        refusal.frames = best.map(|best| self.deliver(integrator, &best)).transpose()?;
        refusal.spent = refusal.frames.as_ref().and_then(Solution::work).unwrap_or(refusal.spent);
        Ok(Err(Box::new(refusal)))
    }
}
