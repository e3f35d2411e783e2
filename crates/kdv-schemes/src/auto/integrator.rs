//! What the search asks of a method.

use super::driver::Driver;
use super::plan::Plan;
use super::report::{Outcome, Report};
use super::tuning::LEAST_SHARE;
use crate::Obstacle;

/// A method for one kind of problem, which chooses its own steps and grid as it goes.
pub(super) trait Integrator {
    /// The solution at one time.
    type State;

    /// What it has learnt from earlier runs, and began a run with.
    type Setup: Copy;

    /// The power of the step at which errors fall.
    const ORDER: f64;

    /// The least share of the distance between two runs that is put down to the finer.
    const LEAST_SHARE: f64 = LEAST_SHARE;

    /// The scheme, as the solution names it.
    fn name(&self) -> String;

    /// Has the `driver` make a run. With the `setup` of an earlier one and the same `plan`, it is
    /// that run again.
    fn run(
        &mut self,
        plan: &Plan,
        setup: Option<Self::Setup>,
        driver: &mut Driver<'_>,
    ) -> Outcome<Report<Self::State, Self::Setup>>;

    /// The L² distance between two runs at one checkpoint.
    fn distance(&self, a: &Self::State, b: &Self::State) -> f64;

    /// What in the problem has made this `tolerance` too costly for the last run, if anything has.
    fn roughness(&self, tolerance: f64) -> Option<Obstacle>;
}
