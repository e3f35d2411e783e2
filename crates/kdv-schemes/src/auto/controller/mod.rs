//! The sequence of runs by which `Auto` meets a tolerance, or finds that it cannot.

mod ladder;
#[cfg(test)]
mod tests;

use kdv_core::internal::Recorder;

use super::estimator::{Comparison, ERRATIC_SHARE, Estimate, refinement_for};
use super::trial::{Ending, Integrator, Plan, Trial};
use crate::{Obstacle, Result};
pub(super) use ladder::Ladder;

/// The first run aims at this many tolerances, which the second can just be trusted to meet.
const FIRST_AIM: f64 = 2.6;

/// The second run has this many times its steps. The cost of the pair is flat from 1.4 to 2, and
/// the golden ratio is far from all simple fractions, so that no wave resonates with both steps.
const FIRST_REFINEMENT: f64 = 1.618034;

/// Below this refinement two runs are too alike to be told apart; beyond the next, predictions miss.
/// Both are powers of the golden ratio.
const LEAST_REFINEMENT: f64 = 1.27202;
const MOST_REFINEMENT: f64 = 4.236068;

/// The share of the tolerance for each of the two errors that runs share: from the grid, and from
/// waves too fast for the step.
const SHARED_SHARE: f64 = 0.3;

/// The first run is allowed this many times more of them, so that its grid is another.
const FIRST_LATITUDE: f64 = 1.5;

/// A further run aims at this share of the tolerance with the error of its steps.
const STEPPING_SHARE: f64 = 0.5;

/// After an unstable run the local error is cut by this factor, which about halves the step.
const RETREAT: f64 = 64.0;

/// No problem was seen to need half this many runs, and it bounds the loops.
const MOST_RUNS: usize = 40;

/// The share of the budget for one run. The coarser ones before it take about the rest.
const RUN_SHARE: f64 = 0.5;

/// A best effort gets a longer last run, so that no looser tolerance can do better.
const BEST_EFFORT_SHARE: f64 = 0.7;

/// The work of a run that only shows its pace, about a tenth of a second.
const PACE_WORK: f64 = 2e7;

/// A best effort starts from this error, whatever the tolerance.
const LOOSEST_AIM: f64 = 0.05;

/// If even that is beyond the budget, it starts again from this many times the error.
const LOOSENING: f64 = 4.0;

/// Each of its runs aims to be at most this many times better than the last.
const MOST_GAIN: f64 = 100.0;

/// It ends when less than this much gain, or this much more work, can be afforded.
const LEAST_GAIN: f64 = 1.15;

/// The budget that is advised is this many times the predicted one.
const ADVICE_MARGIN: f64 = 2.5;

/// A run whose error is known.
#[derive(Clone)]
pub(super) struct Judged {
    pub(super) plan: Plan,
    pub(super) estimate: Estimate,
    pub(super) steps: u64,
    work: f64,
    /// Whether the recorder holds its frames.
    pub(super) is_recorded: bool,
}

/// Why a tolerance is not met, and what can be had.
pub(super) struct Refusal {
    pub(super) obstacle: Obstacle,
    pub(super) best: Option<Judged>,
    pub(super) budget_needed: Option<f64>,
    /// The time since the datum at which the solution ends.
    pub(super) breakdown: Option<f64>,
}

/// Chooses each run from those before it.
pub(super) struct Controller<'a, 'r, I: Integrator> {
    pub(super) integrator: &'a mut I,
    pub(super) recorder: &'a mut Recorder<'r>,
    pub(super) checkpoints: &'a [f64],
    pub(super) tolerance: f64,
    pub(super) budget: f64,
    /// Whether a run that may be the last should store its frames.
    pub(super) records: bool,
}

/// The last run of a sequence, and its estimate if there was one before it.
struct Rung<S> {
    plan: Plan,
    trial: Trial<S>,
    estimate: Option<Estimate>,
}

/// Why a sequence of runs ended without success.
#[derive(Clone, Copy)]
enum Halt {
    Run(Ending),
    Rounding,
}

impl<I: Integrator> Controller<'_, '_, I> {
    /// A run that meets the tolerance, or else the reason and the best that can be had.
    pub(super) fn solve(&mut self) -> Result<Result<Judged, Refusal>> {
        let halt = match self.aim_at_tolerance()? {
            Ok(judged) => return Ok(Ok(judged)),
            Err(halt) => halt,
        };
        if let Halt::Run(Ending::Breakdown(time)) = halt {
            let obstacle = Obstacle::Breakdown;
            return Ok(Err(Refusal {
                obstacle,
                best: None,
                budget_needed: None,
                breakdown: Some(time),
            }));
        }
        match self.best_effort(BEST_EFFORT_SHARE * self.budget)? {
            Some(best) if best.estimate.total() <= self.tolerance => Ok(Ok(best)),
            best => Ok(Err(self.refusal(halt, best)?)),
        }
    }

    /// The direct way: a run a little too coarse, then finer ones until an estimate is small enough.
    fn aim_at_tolerance(&mut self) -> Result<Result<Judged, Halt>> {
        let aim = self.tolerance.min(LOOSEST_AIM);
        let mut plan = self.first_plan(FIRST_AIM * aim, FIRST_LATITUDE * SHARED_SHARE * aim);
        let (mut last, mut refinement, mut may_be_last) = (None, 1.0, false);
        let mut spent = 0.0;
        for _ in 0..MOST_RUNS {
            let limit = (RUN_SHARE * self.budget).min(self.budget - spent);
            let records = self.records && may_be_last;
            let rung = self.climb(plan, refinement, last.as_ref(), limit, records)?;
            spent += rung.trial.work;
            match (rung.trial.ending, rung.estimate) {
                (Ending::Finished, Some(estimate)) if estimate.total() <= self.tolerance => {
                    return Ok(Ok(rung.judged(estimate, records)));
                }
                (Ending::Finished, _) if rung.trial.errors.rounding > self.tolerance => break,
                (Ending::Finished, Some(estimate)) if is_at_rounding(&estimate) => break,
                (Ending::Finished, estimate) => {
                    let allowance;
                    (refinement, allowance, may_be_last) = match estimate {
                        None => (
                            self.first_refinement(&rung),
                            rung.plan.allowance / FIRST_LATITUDE,
                            true,
                        ),
                        Some(estimate) => self.next_aim(&rung, &estimate),
                    };
                    plan = self.finer_plan(&rung, refinement, allowance);
                    last = Some(rung);
                }
                (Ending::Unstable, _) => (plan, last, may_be_last) = (retreat(rung), None, false),
                (ending, _) => return Ok(Err(Halt::Run(ending))),
            }
        }
        Ok(Err(Halt::Rounding))
    }

    /// The refinement of the second run. It can be less when something other than its local error
    /// set the steps of the `first`, which is then better than it was meant to be.
    fn first_refinement(&self, first: &Rung<I::Sample>) -> f64 {
        let Trial { errors, steps, .. } = first.trial;
        let used = errors.local_sum / steps as f64 / first.plan.local;
        let error = FIRST_AIM * used * self.tolerance + errors.shared;
        self.refinement_after(first, error).0.min(FIRST_REFINEMENT)
    }

    /// The refinement and the allowance of a run that follows the `last`, which has this `estimate`,
    /// and whether they should meet the tolerance.
    fn next_aim(&self, last: &Rung<I::Sample>, estimate: &Estimate) -> (f64, f64, bool) {
        let excess = estimate.shared / (2.0 * SHARED_SHARE * self.tolerance);
        let cut = if excess > 1.0 { (1.5 * excess).min(MOST_GAIN) } else { 1.0 };
        let (refinement, is_enough) = self.refinement_after(last, estimate.likely);
        (refinement, last.plan.allowance / cut, is_enough)
    }

    /// The refinement after a `last` run with this `error`, which will be about its distance to the
    /// next, and whether that should meet the tolerance. If none can, the next run aims at an error
    /// after which one will.
    fn refinement_after(&self, last: &Rung<I::Sample>, error: f64) -> (f64, bool) {
        let (order, target) = (self.integrator.order(), STEPPING_SHARE * self.tolerance);
        let (sufficient, aim) = if last.trial.errors.erratic > target {
            let aim = target / ERRATIC_SHARE;
            ((error <= aim).then_some(LEAST_REFINEMENT), aim)
        } else {
            (refinement_for(target / error, order), FIRST_AIM * self.tolerance)
        };
        let refinement = sufficient.unwrap_or_else(|| (error / aim).powf(order.recip()));
        (refinement.clamp(LEAST_REFINEMENT, MOST_REFINEMENT), sufficient.is_some())
    }

    /// The best run that takes no more work than `limit`, or the first that meets the tolerance.
    ///
    /// The sequence does not depend on the tolerance, so a tighter one cannot end on a worse run.
    fn best_effort(&mut self, limit: f64) -> Result<Option<Judged>> {
        let order = self.integrator.order();
        let mut aim = LOOSEST_AIM;
        let mut plan = self.first_plan(aim, SHARED_SHARE * aim);
        let (mut last, mut best) = (None::<Rung<_>>, None::<Judged>);
        let (mut gain, mut refinement, mut stalls) = (1.0_f64, 1.0, 0);
        // The work grows as this power of the gain: from the steps, and a little from the grid.
        let mut exponent = 1.3 / order;
        for _ in 0..MOST_RUNS {
            let rung = self.climb(plan, refinement, last.as_ref(), limit, false)?;
            let needed = match rung.trial.ending {
                Ending::Unstable if last.is_none() => {
                    plan = retreat(rung);
                    continue;
                }
                Ending::OutOfWork(_) if best.is_none() && aim < 1.0 => {
                    aim *= LOOSENING;
                    (plan, last) = (self.first_plan(aim, SHARED_SHARE * aim), None);
                    continue;
                }
                Ending::OutOfWork(needed) => needed,
                _ => rung.trial.work,
            };
            if let Some(last) = &last {
                exponent = ((needed / last.trial.work).ln() / gain.ln()).max(1.1 / order);
            }
            let mut most_gain = MOST_GAIN;
            if rung.trial.ending == Ending::Finished {
                if let Some(estimate) = rung.estimate {
                    let before = best.as_ref().map_or(f64::INFINITY, |best| best.estimate.total());
                    stalls = if estimate.total() < before { 0 } else { stalls + 1 };
                    best = if stalls == 0 { Some(rung.judged(estimate, false)) } else { best };
                    let is_done = estimate.total() <= self.tolerance || is_at_rounding(&estimate);
                    if is_done || stalls >= 2 && before < LOOSEST_AIM {
                        break;
                    }
                }
                last = Some(rung);
            } else {
                most_gain = gain.sqrt();
            }
            let Some(last) = &last else { break };
            let room = limit / last.trial.work / LEAST_GAIN;
            gain = room.powf(exponent.recip()).min(most_gain);
            refinement = gain.powf(order.recip()).max(LEAST_REFINEMENT);
            if gain < LEAST_GAIN || refinement > room {
                break;
            }
            let error = last.estimate.map_or(f64::INFINITY, |estimate| estimate.total());
            let allowance = last.plan.allowance.min(SHARED_SHARE * error) / gain;
            plan = self.finer_plan(last, refinement, allowance);
        }
        Ok(best)
    }

    fn refusal(&mut self, halt: Halt, best: Option<Judged>) -> Result<Refusal> {
        let is_rounding = best.as_ref().is_some_and(|best| {
            is_at_rounding(&best.estimate) || best.estimate.rounding > self.tolerance
        });
        let (cause, budget_needed) = match halt {
            Halt::Run(Ending::OutOfPoints) => (Obstacle::GridLimit, None),
            Halt::Run(Ending::OutOfWork(work)) if !is_rounding => {
                (Obstacle::WorkBudget, self.budget_needed(work, best.as_ref())?)
            }
            _ => (Obstacle::Rounding, None),
        };
        let roughness = self.integrator.roughness(self.tolerance);
        let obstacle = roughness
            .filter(|&kind| kind == Obstacle::RoughTerms || cause != Obstacle::Rounding)
            .unwrap_or(cause);
        Ok(Refusal { obstacle, best, budget_needed, breakdown: None })
    }

    /// The budget for the tolerance, from the `work` of the run that ran out, from the pace of a run
    /// that is fine enough, and from the convergence of the `best` one.
    fn budget_needed(&mut self, work: f64, best: Option<&Judged>) -> Result<Option<f64>> {
        let aim = SHARED_SHARE * self.tolerance;
        let plan = self.first_plan(aim, aim);
        let trial = self.climb(plan, 1.0, None, PACE_WORK, false)?.trial;
        let by_pace = match trial.ending {
            Ending::OutOfWork(work) => work,
            _ => trial.work,
        };
        let by_convergence = best.map_or(0.0, |best| {
            let gain = best.estimate.total() / self.tolerance;
            best.work * gain.powf(1.3 / self.integrator.order())
        });
        let run = work.max(FIRST_REFINEMENT * by_pace).max(by_convergence);
        Ok(Some((ADVICE_MARGIN * run / RUN_SHARE).max(ADVICE_MARGIN * self.budget))
            .filter(|budget| budget.is_finite()))
    }

    fn first_plan(&self, error: f64, allowance: f64) -> Plan {
        Plan { local: self.integrator.local_error_for(error), allowance, guide: None }
    }

    fn finer_plan(&self, last: &Rung<I::Sample>, refinement: f64, allowance: f64) -> Plan {
        let local = last.plan.local / refinement.powf(self.integrator.order());
        Plan { local, allowance, guide: Some(last.trial.schedule.refined(refinement)) }
    }

    /// Runs a `plan`, and compares it with the `last` run, of which it is a `refinement`.
    fn climb(
        &mut self,
        plan: Plan,
        refinement: f64,
        last: Option<&Rung<I::Sample>>,
        limit: f64,
        records: bool,
    ) -> Result<Rung<I::Sample>> {
        self.recorder.rehearse();
        let trial = self.integrator.run(&plan, limit, self.recorder, records)?;
        self.recorder.add_work(trial.work);
        let estimate = last.filter(|_| trial.ending == Ending::Finished).map(|last| {
            let pairs = last.trial.samples.iter().zip(&trial.samples);
            let distances: Vec<f64> = pairs.map(|(a, b)| self.integrator.distance(a, b)).collect();
            let (coarse, fine, times) = (&last.trial.errors, &trial.errors, self.checkpoints);
            Comparison { coarse, fine, refinement, times, distances: &distances }
                .estimate(self.integrator.order(), last.estimate.as_ref())
        });
        Ok(Rung { plan, trial, estimate })
    }
}

impl<S> Rung<S> {
    fn judged(&self, estimate: Estimate, is_recorded: bool) -> Judged {
        let Trial { steps, work, .. } = self.trial;
        Judged { plan: self.plan.clone(), estimate, steps, work, is_recorded }
    }
}

/// The plan after an unstable run, which starts a new sequence.
fn retreat<S>(Rung { plan, .. }: Rung<S>) -> Plan {
    Plan { local: plan.local / RETREAT, guide: plan.guide.map(|guide| guide.refined(2.0)), ..plan }
}

/// Whether rounding makes up so much of an `estimate` that a finer run would be no better.
fn is_at_rounding(estimate: &Estimate) -> bool {
    estimate.rounding > 0.4 * estimate.total()
}
