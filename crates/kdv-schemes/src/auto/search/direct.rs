//! The direct way to a tolerance: a run a little too coarse, and then finer ones, each planned from
//! the estimate of the last.

use super::geometric::Geometric;
use super::refusal::Failure;
use super::{
    Answer, COMMON_SHARE, GOLDEN_RATIO, LOOSEST_TARGET, Level, MOST_RUNS, Search, Verified,
};
use crate::Result;
use crate::auto::estimate::refinement_for;
use crate::auto::integrator::Integrator;
use crate::auto::plan::Plan;
use crate::auto::report::Termination;
use crate::auto::tuning::STEP_RESONANCE_SHARE;

/// The first run aims at this many tolerances, which the second can just be trusted to meet.
const FIRST_TARGET: f64 = 2.6;

/// The first run is allowed this many times the common errors of the second, so that their grids
/// differ. A later run that must cut those errors cuts them by this many times what is needed.
const COMMON_LATITUDE: f64 = 1.5;

/// A later run aims at this share of the tolerance with the error of its steps.
const STEPPING_SHARE: f64 = 0.5;

/// The common errors are cut by at most this factor in one run, beyond which predictions miss.
const MOST_CUT: f64 = 100.0;

impl Search<'_> {
    /// The solution by one `integrator`, or the refusal with its best effort.
    pub(in crate::auto) fn solve<I: Integrator>(mut self, mut integrator: I) -> Result<Answer> {
        match self.try_with(&mut integrator)? {
            Ok(run) => self.deliver(&mut integrator, &run).map(Ok),
            Err((failure, best)) => self.refuse(&mut integrator, failure, best),
        }
    }

    /// A run that meets the tolerance, or else the reason and the best effort.
    #[expect(clippy::type_complexity, reason = "it has one caller beside this file")]
    pub(super) fn try_with<I: Integrator>(
        &mut self,
        integrator: &mut I,
    ) -> Result<Result<Verified<I>, (Failure, Option<Verified<I>>)>> {
        let failure = match self.aim_at_tolerance(integrator)? {
            Ok(run) => return Ok(Ok(run)),
            Err(cause) => Failure { cause, roughness: integrator.roughness(self.tolerance) },
        };
        if matches!(failure.cause, Termination::Breakdown(_)) {
            return Ok(Err((failure, None)));
        }
        let mut sequence = Geometric::best_effort();
        let met = sequence.advance(self, integrator, f64::INFINITY)?;
        Ok(met.ok_or((failure, sequence.best)))
    }

    fn aim_at_tolerance<I: Integrator>(
        &mut self,
        integrator: &mut I,
    ) -> Result<Result<Verified<I>, Termination>> {
        let target = self.tolerance.min(LOOSEST_TARGET);
        let mut plan = Plan::new(FIRST_TARGET * target, COMMON_LATITUDE * COMMON_SHARE * target);
        let (mut coarser, mut may_be_last) = (None, false);
        for _ in 0..MOST_RUNS {
            let available = self.driver.ledger.remaining();
            let level =
                match self.run(integrator, &plan, coarser.as_ref(), available, may_be_last)? {
                    Ok(level) => level,
                    Err(Termination::Unstable) => {
                        plan = plan.refined(plan.longest_steps.as_ref(), 2.0, I::ORDER);
                        (coarser, may_be_last) = (None, false);
                        continue;
                    }
                    Err(termination) => return Ok(Err(termination)),
                };
            let floor = level.report.errors.floor;
            match &level.verified {
                Some(run) if self.is_met(run) => return Ok(Ok(run.clone())),
                Some(run) if run.estimate.rules_out(self.tolerance) => {
                    return Ok(Err(floor.cause_of_floor()));
                }
                _ if floor.total() > self.tolerance => {
                    return Ok(Err(floor.cause_of_floor()));
                }
                _ => (plan, may_be_last) = self.plan_after(&level),
            }
            coarser = Some(level);
        }
        Ok(Err(Termination::AtRounding))
    }

    /// The plan that follows a `level`, and whether it should meet the tolerance.
    fn plan_after<I: Integrator>(&self, level: &Level<I>) -> (Plan, bool) {
        let errors = &level.report.errors;
        let (refinement, cut, is_enough) = match &level.verified {
            Some(Verified { estimate, .. }) => {
                let excess = estimate.common / (2.0 * COMMON_SHARE * self.tolerance);
                let cut = if excess > 1.0 { (COMMON_LATITUDE * excess).min(MOST_CUT) } else { 1.0 };
                let (refinement, is_enough) = self.refinement_after(level, estimate.likely);
                (refinement, cut, is_enough)
            }
            // The cost of a pair is flat for refinements from 1.4 to 2. Less will do if something
            // other than its local error set the steps of the first run.
            None => {
                let used = errors.local_sum / level.steps as f64 / errors.local_tolerance;
                let error = FIRST_TARGET * used * self.tolerance + errors.common.total();
                (self.refinement_after(level, error).0.min(GOLDEN_RATIO), COMMON_LATITUDE, true)
            }
        };
        let plan = level.plan.refined(Some(&level.report.schedule), refinement, I::ORDER);
        (Plan { common_tolerance: plan.common_tolerance / cut, ..plan }, is_enough)
    }

    /// The refinement after a `level` with this `error`, which will be about its distance to the
    /// next, and whether that should meet the tolerance. If none can, the next run aims at an error
    /// after which one will.
    fn refinement_after<I: Integrator>(&self, level: &Level<I>, error: f64) -> (f64, bool) {
        // Closer runs are too alike to be told apart, and for more distant ones predictions miss.
        let (least, most) = (GOLDEN_RATIO.sqrt(), GOLDEN_RATIO.powi(3));
        let stepping = STEPPING_SHARE * self.tolerance;
        let (sufficient, target) = if level.report.errors.step_resonance > stepping {
            let target = stepping / STEP_RESONANCE_SHARE;
            ((error <= target).then_some(least), target)
        } else {
            (refinement_for(stepping / error, I::ORDER), FIRST_TARGET * self.tolerance)
        };
        let refinement = sufficient.unwrap_or_else(|| (error / target).powf(I::ORDER.recip()));
        (refinement.max(least).min(most), sufficient.is_some())
    }
}
