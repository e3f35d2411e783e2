//! The choice between the two integrators on a periodic domain.
//!
//! Adams steps are of order six, but must follow every wave that matters, at a cost that grows as
//! k³. Those of Wu and Zhao need not, but are of order two at best. The first cost can be worked
//! out from the datum's spectrum, and the second only by trying. So on rough data Wu and Zhao go
//! first, for as long as they can still be the cheaper.

use super::geometric::Geometric;
use super::refusal::Failure;
use super::{Answer, Search, work_to_repeat};
use crate::auto::fourier::Fourier;
use crate::auto::integrator::Integrator;
use crate::auto::report::Termination;
use crate::auto::rough::Rough;
use crate::{Problem, Result};

/// The steps of the first run of Wu and Zhao.
const FIRST_STEPS: f64 = 8.0;

/// Their first three runs take about this many steps. A soliton takes more besides: 13 for each
/// turn of the nonlinear term, over the root of the tolerance. One for each turn is a low guess.
const THREE_RUNS: f64 = 200.0;

/// One of their runs is judged by its distance to the next, so what its grid leaves out must be
/// this share of the last estimate. Its own error can be two levels below that, at a gain of 18
/// each.
const COMMON_SHARE: f64 = 2e-3;

/// The order at which the budget that is advised expects their error to fall.
const LOW_ORDER: f64 = 0.5;

/// Fast waves that take less than this share of the budget are never why a tolerance is refused.
const SLIGHT_SHARE: f64 = 0.02;

impl Search<'_> {
    /// Solves with whichever integrator is the cheaper, or refuses with the better best effort.
    pub(in crate::auto) fn solve_periodic(
        mut self,
        mut adams: Fourier<'_>,
        problem: &Problem,
    ) -> Result<Answer> {
        let (tolerance, budget, datum) =
            (self.tolerance, self.driver.ledger.budget(), adams.datum());
        let size = datum.size() / datum.norm;
        let least_steps = THREE_RUNS + adams.turns() * (size / tolerance).sqrt();
        let least_work = Rough::work_of(least_steps, datum.band(tolerance));
        let is_rough = datum.has_long_tail(tolerance)
            && adams.most_work_to_follow(tolerance) > least_work.min(SLIGHT_SHARE * budget)
            && Rough::takes(problem);
        self.driver.suggest(adams.quick_tolerance(tolerance));
        if !is_rough {
            return self.solve(adams);
        }

        let span = self.driver.outputs.span;
        let mut rough = Rough::new(adams.datum().clone(), span);
        let first_step = span.largest_step.min(span.length() / FIRST_STEPS);
        let mut sequence = Geometric::of_low_order(first_step, size, COMMON_SHARE);
        let forecast = adams.work_to_follow(tolerance);
        let rival = if forecast < budget { forecast } else { f64::INFINITY };
        if least_work < rival
            && let Some(run) = sequence.advance(&mut self, &mut rough, rival)?
        {
            return self.deliver(&mut rough, &run).map(Ok);
        }

        // Adams gets its turn if it may do better than that, even short of the tolerance.
        let mut by_adams = None;
        if adams.work_to_follow(sequence.reached().min(1.0)) < budget {
            self.driver.ledger.reserve(work_to_repeat(&sequence.best));
            match self.try_with(&mut adams)? {
                Ok(run) => return self.deliver(&mut adams, &run).map(Ok),
                Err((failure @ Failure { cause: Termination::AtRounding, .. }, best)) => {
                    return self.refuse(&mut adams, failure, best);
                }
                Err((failure, best)) => {
                    self.driver.ledger.reserve(work_to_repeat(&best));
                    by_adams = Some((failure, best));
                }
            }
        }
        if let Some(run) = sequence.advance(&mut self, &mut rough, f64::INFINITY)? {
            return self.deliver(&mut rough, &run).map(Ok);
        }

        let failure = match by_adams {
            Some((failure, Some(best))) if best.estimate.total() < sequence.reached() => {
                return self.refuse(&mut adams, failure, Some(best));
            }
            // Adams has been tried, and knows its own cost better than the forecast does.
            Some((failure, _)) => failure,
            None => {
                let work = sequence.work_left(tolerance, LOW_ORDER).min(forecast);
                let cause = sequence.end.filter(|end| !matches!(end, Termination::OutOfWork(_)));
                Failure {
                    cause: cause.unwrap_or(Termination::OutOfWork(work)),
                    roughness: rough.roughness(tolerance),
                }
            }
        };
        self.refuse(&mut rough, failure, sequence.best)
    }
}
