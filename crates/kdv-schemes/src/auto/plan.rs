//! How fine a run is asked to be.

use super::tuning::LARGEST_LOCAL;

/// The steps of a run: each size, with the time since the datum from which it was taken.
#[derive(Clone, Debug, Default)]
pub(super) struct Schedule(Vec<(f64, f64)>);

impl Schedule {
    /// Steps of one size.
    pub(super) fn uniform(step: f64) -> Self {
        Self(vec![(0.0, step)])
    }

    /// Notes that the steps have this size from the time `elapsed` on.
    pub(super) fn push(&mut self, elapsed: f64, step: f64) {
        self.0.pop_if(|(from, _)| *from == elapsed);
        self.0.push((elapsed, step));
    }

    /// The step at the time `elapsed`.
    pub(super) fn step_at(&self, elapsed: f64) -> f64 {
        let begun = self.0.partition_point(|&(from, _)| from <= elapsed);
        self.0[..begun].last().map_or(f64::INFINITY, |&(_, step)| step)
    }
}

/// What the search asks of one run. Errors are relative to the largest norm among the frames.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// The global error that the first run of a sequence aims at.
    pub(super) target: f64,
    /// How many times smaller the errors of this run's steps should be than those of the first.
    pub(super) reduction: f64,
    /// How many times as many steps it takes as the run that it is compared with.
    pub(super) refinement: f64,
    /// What each kind of error that runs have in common may come to.
    pub(super) common_tolerance: f64,
    /// The steps of the coarser run, shortened. No step may be longer, so that the two runs differ
    /// at all times, whatever else limits their steps.
    pub(super) longest_steps: Option<Schedule>,
}

impl Plan {
    /// The first of a sequence.
    pub(super) fn new(target: f64, common_tolerance: f64) -> Self {
        Self { target, reduction: 1.0, refinement: 1.0, common_tolerance, longest_steps: None }
    }

    /// The plan with `refinement` times as many steps as these, for a method of this `order`.
    pub(super) fn refined(&self, steps: Option<&Schedule>, refinement: f64, order: f64) -> Self {
        let shortened = |steps: &Schedule| {
            Schedule(steps.0.iter().map(|&(from, step)| (from, step / refinement)).collect())
        };
        let reduction = self.reduction * refinement.powf(order);
        Self { reduction, refinement, longest_steps: steps.map(shortened), ..*self }
    }

    /// The error that a step may make, if that of the whole run is `accumulation` times as large,
    /// and the waves make up this `share` of the norm.
    pub(super) fn local_tolerance(&self, accumulation: f64, share: f64) -> f64 {
        (self.target / accumulation).min(LARGEST_LOCAL * share) / self.reduction
    }
}
