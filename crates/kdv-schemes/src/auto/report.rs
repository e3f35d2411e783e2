//! What a run gives back: what it knows of its own errors, or why it ended early.

use std::ops::{Index, IndexMut};

use kdv_grid::InvalidInput;

use super::plan::Schedule;
use crate::{Error, ErrorSource};

/// What a run that reached its end leaves behind.
pub(super) struct Report<State, Setup> {
    /// The solution at each checkpoint.
    pub(super) states: Vec<State>,
    /// The largest norm among the frames, in the unit of the distance between two states.
    pub(super) norm: f64,
    pub(super) schedule: Schedule,
    pub(super) errors: Errors,
    /// What the integrator needs beside the plan to make this very run again.
    pub(super) setup: Setup,
}

/// What a run can tell of its errors by itself, relative to the largest norm among the frames.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Errors {
    /// The error that a step was allowed, the sum of those that were made, and the largest.
    pub(super) local_tolerance: f64,
    pub(super) local_sum: f64,
    pub(super) local_peak: f64,
    /// Bounds on what any run like it misses in the same way, so that no comparison shows it.
    pub(super) common: Parts,
    /// The same for errors that no finer run would lessen.
    pub(super) floor: Parts,
    /// A bound on errors from waves that turn a whole number of times in a step. They depend on the
    /// step without falling with it, so a comparison shows them, but they may be the finer run's.
    pub(super) step_resonance: f64,
    /// The most that the rounding of the steps, which differs between runs, can have grown to.
    pub(super) noise: f64,
    /// How many times sampling on the user's grid can enlarge an error.
    pub(super) magnification: f64,
}

impl Errors {
    /// Adds the `error` that each of some `steps` has made.
    pub(super) fn add_local(&mut self, error: f64, steps: f64) {
        self.local_sum += steps * error;
        self.local_peak = self.local_peak.max(error);
    }
}

/// An error, as a sum over its sources.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Parts([f64; 6]);

impl Parts {
    /// The parts of √(a² + b²), for two errors that add in squares.
    pub(super) fn in_quadrature(errors: [(ErrorSource, f64); 2]) -> Self {
        let (mut parts, whole) = (Self::default(), errors[0].1.hypot(errors[1].1));
        for (source, error) in errors.into_iter().filter(|&(_, error)| error != 0.0) {
            parts[source] += error * (error / whole).min(1.0);
        }
        parts
    }

    pub(super) fn total(&self) -> f64 {
        self.0.iter().sum()
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self(self.0.map(|part| factor * part))
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }

    /// Why a finer run would be no better, once these parts have stopped falling.
    pub(super) fn cause_of_floor(&self) -> Termination {
        match self[ErrorSource::Inputs] > self[ErrorSource::Rounding] {
            true => Termination::InDoubt,
            false => Termination::AtRounding,
        }
    }

    /// The parts that are not 0, largest first.
    pub(super) fn sorted(&self) -> Vec<(ErrorSource, f64)> {
        use ErrorSource::{Domain, FastWaves, Grid, Inputs, Rounding, Steps};
        let mut parts =
            [Steps, Grid, FastWaves, Inputs, Domain, Rounding].map(|s| (s, self[s])).to_vec();
        parts.retain(|&(_, part)| part != 0.0);
        parts.sort_by(|a, b| b.1.total_cmp(&a.1));
        parts
    }
}

impl Index<ErrorSource> for Parts {
    type Output = f64;

    fn index(&self, source: ErrorSource) -> &f64 {
        &self.0[source as usize]
    }
}

impl IndexMut<ErrorSource> for Parts {
    fn index_mut(&mut self, source: ErrorSource) -> &mut f64 {
        &mut self.0[source as usize]
    }
}

/// Why a run, or a sequence of runs, ends before it should.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Termination {
    /// The observer stopped it, or a monitor of the integrator's own.
    Stopped,
    Unstable,
    /// It would need about this much work.
    OutOfWork(f64),
    OutOfPoints,
    /// The solution itself ends, at about this time.
    Breakdown(f64),
    /// A finer run would be no better, because of rounding or of what no run sees of the inputs.
    AtRounding,
    InDoubt,
}

/// An early end that the search can act on, or an error for the user.
#[derive(Debug)]
pub(super) enum Stop {
    Ended(Termination),
    Failed(Error),
}

/// The result of a part of a run.
pub(super) type Outcome<T = ()> = Result<T, Stop>;

impl From<Termination> for Stop {
    fn from(termination: Termination) -> Self {
        Self::Ended(termination)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<InvalidInput> for Stop {
    fn from(error: InvalidInput) -> Self {
        Self::Failed(error.into())
    }
}
