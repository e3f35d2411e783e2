//! The frames of a refusal whose runs have come to nothing at the final time: those of a shorter
//! span.

use super::report::Termination;
use super::search::{BRIEF_WORK, Refusal};
use super::{Auto, USELESS_ERROR};
use crate::{Observer, Obstacle, Problem, Result, Time};

/// They may take this share of the budget, or a quarter of [`BRIEF_WORK`] if that is more.
const SHARE: f64 = 0.025;

/// A span that is solved takes about this many times the work of the one run that was forecast.
const RUNS: f64 = 4.0;

/// A solution that breaks down is followed for this share of its life, within which it is still
/// cheap.
const BEFORE_BREAKDOWN: f64 = 0.9;

/// A span that is refused too is cut to this share, up to the next number of times.
const RETREAT: f64 = 0.25;
const MOST_RETREATS: usize = 2;

/// No span is shorter than this share of the whole, since it would only repeat the datum.
const SHORTEST: f64 = 1e-6;

/// Shows an observer nothing, but lets it cancel the call.
struct Unseen<'a>(&'a mut dyn Observer);

impl Observer for Unseen<'_> {
    fn watches_steps(&self) -> bool {
        false
    }

    fn check_in(&mut self) -> Result<()> {
        self.0.check_in()
    }
}

impl Auto {
    /// Gives a `refusal` the frames of as much of the `time` as can be solved quickly.
    pub(super) fn add_early_frames(
        self,
        refusal: &mut Refusal,
        problem: &Problem,
        time: &Time,
        observer: &mut dyn Observer,
    ) -> Result<()> {
        let limit = self.budget.min(refusal.spent + (SHARE * self.budget).max(0.25 * BRIEF_WORK));
        let first = match refusal.failure.cause {
            _ if refusal.failure.roughness == Some(Obstacle::RandomInput) => return Ok(()),
            Termination::Breakdown(end) => BEFORE_BREAKDOWN * (end - time.start()) / time.span(),
            Termination::OutOfWork(work) => RETREAT.min((limit - refusal.spent) / (RUNS * work)),
            _ => RETREAT,
        };
        let shares = std::iter::successors(Some(first), |share| Some(RETREAT * share));
        for share in shares.take(1 + MOST_RETREATS).take_while(|&share| share > SHORTEST) {
            let (budget, time) =
                (limit - refusal.spent, time.cut_short(time.start() + share * time.span()));
            if budget <= 0.0 || time.check(problem.grid()).is_err() {
                break;
            }
            let (spent, frames) =
                match self.work_budget(budget).search(problem, &time, &mut Unseen(observer))? {
                    Ok(solution) => (solution.work().unwrap_or(0.0), Some(solution)),
                    Err(shorter) => (shorter.spent, shorter.frames),
                };
            refusal.spent += spent;
            if let Some(frames) =
                frames.filter(|frames| frames.error_estimate() <= Some(USELESS_ERROR))
            {
                let (steps, estimate) = (frames.steps(), frames.error_estimate());
                let integrator = frames.integrator().map(String::from);
                refusal.frames = Some(frames.with_record(steps, estimate, integrator, true));
                break;
            }
        }
        Ok(())
    }
}
