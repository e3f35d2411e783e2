//! One call of `Auto`, ready to be made.

use std::panic::{AssertUnwindSafe, catch_unwind};

use kdv::prelude::*;

use super::case::{Case, Setup};
use super::frames::{Frames, time_with_frames_at};
use super::random::Random;
use super::score::{Answer, Failure, Score, Target};
use super::units::Units;

pub struct Run {
    pub problem: Problem,
    pub units: Units,
    /// The times of the frames, in those units.
    pub times: Vec<f64>,
    pub tolerance: f64,
}

impl Run {
    /// A run of the `case` at a tolerance between these two.
    pub fn random(random: &mut Random, case: &Case, [least, most]: [f64; 2]) -> kdv::Result<Self> {
        let (problem, units) = match &case.setup {
            Setup::Scalable(model) => {
                let units = Units::random(random, case.end());
                (model.problem(units)?, units)
            }
            Setup::Posed(problem) => (Problem::clone(problem), Units::PLAIN),
        };
        let times = case.times.iter().map(|&t| units.time(t)).collect();
        Ok(Self { problem, units, times, tolerance: random.size(least, most) })
    }

    /// Makes the run, and holds it against the reference of its `case`.
    pub fn score(&self, case: &Case, reference_error: f64) -> Score {
        let target = Target {
            times: &self.times,
            reference: case.reference.as_deref().ok(),
            reference_error,
            tolerance: self.tolerance,
        };
        self.answer().map_or_else(Score::failed, |answer| target.score(&answer))
    }

    fn answer(&self) -> Result<Answer, Failure> {
        let (auto, time) = (Auto::tolerance(self.tolerance), time_with_frames_at(&self.times));
        // A panic must not end the sweep before it has said which problem caused it.
        let solution = catch_unwind(AssertUnwindSafe(|| self.problem.solve(auto, time)))
            .map_err(|_| Failure::Panicked)?
            .map_err(|refusal| Failure::Refused(refusal.to_string()))?;
        Ok(Answer {
            frames: Frames::of(&solution, self.units.height),
            estimate: solution.error_estimate(),
            is_by_wu_zhao: solution.integrator().is_some_and(|name| name.starts_with("WuZhao")),
        })
    }
}
