//! The parts of an error estimate.

use std::fmt;

/// Where a part of [`Solution::error_estimate`](crate::Solution::error_estimate) comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorSource {
    /// The steps in time, and whatever else shows in the distance between two runs.
    Steps,
    /// The waves that are too short for the grid. On an interval, all that the elements damp.
    Grid,
    /// The waves that turn too fast for the step to follow.
    FastWaves,
    /// What no run sees of a forcing or a factor, such as the exact time of a jump.
    Inputs,
    /// The finite box that stands for the whole line, or for what lies beyond an open end.
    Domain,
    /// Rounding.
    Rounding,
}

impl fmt::Display for ErrorSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Steps => "steps",
            Self::Grid => "grid",
            Self::FastWaves => "fast waves",
            Self::Inputs => "inputs",
            Self::Domain => "domain",
            Self::Rounding => "rounding",
        })
    }
}
