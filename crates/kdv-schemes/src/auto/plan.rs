//! How fine a run is asked to be.

use super::tuning::LARGEST_LOCAL;

/// A quantity that is constant from each of some times since the datum to the next.
#[derive(Clone, Debug)]
struct Stepwise<T>(Vec<(f64, T)>);

impl<T> Default for Stepwise<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy + PartialEq> Stepwise<T> {
    fn push(&mut self, elapsed: f64, value: T) {
        self.0.pop_if(|(from, _)| *from == elapsed);
        if self.0.last().is_none_or(|(_, last)| *last != value) {
            self.0.push((elapsed, value));
        }
    }

    fn at(&self, elapsed: f64) -> Option<T> {
        let begun = self.0.partition_point(|&(from, _)| from <= elapsed);
        self.0[..begun].last().map(|&(_, value)| value)
    }

    fn map(&self, change: impl Fn(T) -> T) -> Self {
        Self(self.0.iter().map(|&(from, value)| (from, change(value))).collect())
    }
}

/// A grid, and the largest error that it has made, relative to the norm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct GridError {
    pub(super) points: usize,
    pub(super) error: f64,
}

/// The steps of a run, and the errors of its grids.
#[derive(Clone, Debug, Default)]
pub(super) struct Schedule {
    steps: Stepwise<f64>,
    grids: Stepwise<GridError>,
}

impl Schedule {
    /// Steps of one size.
    pub(super) fn uniform(step: f64) -> Self {
        Self { steps: Stepwise(vec![(0.0, step)]), ..Self::default() }
    }

    /// Notes that the steps have this size from the time `elapsed` on.
    pub(super) fn push(&mut self, elapsed: f64, step: f64) {
        self.steps.push(elapsed, step);
    }

    /// The step at the time `elapsed`.
    pub(super) fn step_at(&self, elapsed: f64) -> f64 {
        self.steps.at(elapsed).unwrap_or(f64::INFINITY)
    }

    /// Notes the `grid` from the time `elapsed` on.
    pub(super) fn push_grid(&mut self, elapsed: f64, grid: GridError) {
        self.grids.push(elapsed, grid);
    }

    /// The grid at the time `elapsed`, if that was noted.
    pub(super) fn grid_at(&self, elapsed: f64) -> Option<GridError> {
        self.grids.at(elapsed)
    }

    /// Counts each error of a grid as no less than the `least`.
    pub(super) fn raise_grid_errors(&mut self, least: f64) {
        self.grids = self.grids.map(|grid| GridError { error: grid.error.max(least), ..grid });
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
    /// at all times, whatever else limits their steps. The errors of its grids are lessened as much
    /// as those of its steps, and bound this run's likewise.
    pub(super) longest_steps: Option<Schedule>,
}

impl Plan {
    /// The first of a sequence.
    pub(super) fn new(target: f64, common_tolerance: f64) -> Self {
        Self { target, reduction: 1.0, refinement: 1.0, common_tolerance, longest_steps: None }
    }

    /// The plan with `refinement` times as many steps as these, for a method of this `order`.
    pub(super) fn refined(&self, steps: Option<&Schedule>, refinement: f64, order: f64) -> Self {
        let fall = refinement.powf(order - 1.0);
        let shortened = |Schedule { steps, grids }: &Schedule| Schedule {
            steps: steps.map(|step| step / refinement),
            grids: grids.map(|grid| GridError { error: grid.error / fall, ..grid }),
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
