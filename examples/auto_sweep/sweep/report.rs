//! The second stage of a sweep: making the runs, and the verdict.

use rayon::prelude::*;

use super::draw::{Draw, Prepared};
use super::dropped::Dropped;
use super::score::Score;

pub struct Report<'a> {
    pub problems: Vec<Checked<'a>>,
}

/// A problem, with a score for each of its runs.
pub struct Checked<'a> {
    pub draw: &'a Draw,
    pub scores: Vec<Score>,
}

impl<'a> Report<'a> {
    /// Makes every run of these `draws`, which may be from several sweeps.
    pub fn of(draws: &'a [Draw]) -> Self {
        Self { problems: draws.par_iter().with_max_len(1).map(Checked::of).collect() }
    }

    /// Whether there were runs, and every one kept `Auto`'s promise.
    ///
    /// A refused run fails, but a refused reference does not: it asks for a hundredth of the runs'
    /// least tolerance on a smaller budget, where `Auto` is entitled to refuse. The problem's runs
    /// are made all the same, and are checked for everything but their error.
    pub fn passes(&self) -> bool {
        self.problems.iter().any(|problem| !problem.scores.is_empty())
            && self.problems.iter().all(Checked::passes)
    }
}

impl<'a> Checked<'a> {
    fn of(draw: &'a Draw) -> Self {
        let reference_error = draw.sweep.suite.reference_error;
        let scores = draw.prepared.iter().flat_map(|Prepared { case, runs }| {
            runs.iter().map(move |run| run.score(case, reference_error))
        });
        Self { draw, scores: scores.collect() }
    }

    fn passes(&self) -> bool {
        !matches!(self.draw.prepared, Err(Dropped::Rejected(_)))
            && self.scores.iter().all(|score| score.failure.is_none())
    }
}
