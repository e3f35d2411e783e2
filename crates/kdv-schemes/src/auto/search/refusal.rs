//! The one path to a refusal: its obstacle, its advice and its frames.

use kdv_core::internal::Shortfall;

use super::{BRIEF_WORK, Search, Verified};
use crate::auto::integrator::Integrator;
use crate::auto::report::Termination;
use crate::{Error, Obstacle, Result, Solution};

/// The budget that is advised is this many times the work of the run that was out of reach. That run
/// may be the first of three, each with up to twice the work of the last.
const ADVICE_MARGIN: f64 = 8.0;

/// Why a sequence of runs has not met the tolerance.
#[derive(Clone, Copy, Debug)]
pub(in crate::auto) struct Failure {
    pub(in crate::auto) cause: Termination,
    /// What in the problem lies behind that cause.
    pub(in crate::auto) roughness: Option<Obstacle>,
}

impl Failure {
    /// The error for a call with this `tolerance` and `budget`, whose best effort has these `frames`.
    pub(in crate::auto) fn into_error(
        self,
        tolerance: f64,
        budget: f64,
        frames: Option<Solution>,
    ) -> Error {
        let (mut budget_needed, mut breakdown_time) = (None, None);
        let obstacle = match self.cause {
            Termination::Breakdown(time) => {
                breakdown_time = Some(time);
                Obstacle::Breakdown
            }
            Termination::OutOfPoints => self.roughness.unwrap_or(Obstacle::GridLimit),
            Termination::OutOfWork(work) => {
                // A forecast from less work than that says little.
                let advised = budget + ADVICE_MARGIN * work.max(BRIEF_WORK);
                budget_needed = Some(advised).filter(|advised| advised.is_finite());
                self.roughness.unwrap_or(Obstacle::WorkBudget)
            }
            // What no run can see of a rough term stops the search as rounding does.
            _ if self.roughness == Some(Obstacle::RoughTerms) => Obstacle::RoughTerms,
            _ => Obstacle::Rounding,
        };
        Shortfall { tolerance, obstacle, frames, budget_needed, breakdown_time }.into()
    }
}

impl Search<'_> {
    /// The error for a `failure`, with the frames of the `best` run. The observer does not see them.
    pub(super) fn refuse<I: Integrator>(
        mut self,
        integrator: &mut I,
        mut failure: Failure,
        best: Option<Verified<I>>,
    ) -> Result<Solution> {
        let (tolerance, budget) = (self.tolerance, self.driver.ledger.budget());
        if let (Termination::OutOfWork(work), Some(best)) = (failure.cause, &best) {
            // Work grows with the steps that a smaller error needs, and a little with the grid.
            let by_convergence =
                best.work * (best.estimate.total() / tolerance).powf(1.3 / I::ORDER);
            failure.cause = match best.estimate.is_at_floor || best.estimate.floor > tolerance {
                true => Termination::AtRounding,
                false => Termination::OutOfWork(work.max(by_convergence)),
            };
        }
        self.driver.recorder.mute();
        let frames = best.map(|best| self.deliver(integrator, &best)).transpose()?;
        Err(failure.into_error(tolerance, budget, frames))
    }
}
