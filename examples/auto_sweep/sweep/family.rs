//! A kind of random problem, and where its solution comes from.

use std::fmt;

use super::case::Case;
use super::dropped::Dropped;
use super::random::Random;

/// Draws a problem and solves it. The `effort` multiplies the limit on that work.
pub type Recipe = fn(&mut Random, effort: f64) -> Result<Case, Dropped>;

pub struct Family {
    pub name: &'static str,
    pub reference: Reference,
    pub recipe: Recipe,
}

impl Family {
    pub const fn new(name: &'static str, reference: Reference, recipe: Recipe) -> Self {
        Self { name, reference, recipe }
    }
}

/// What the runs are compared with. The last two could share a mistake with them.
#[derive(Clone, Copy)]
pub enum Reference {
    Exact,
    /// The solver in independent.rs.
    Independent,
    /// The elements that `Auto` uses, on an even mesh and with fixed steps.
    FixedSteps,
    /// `Auto` itself, at [`AUTO_REFERENCE_TOLERANCE`].
    Auto,
}

/// Rough problems on an interval cost too much at a finer tolerance.
pub const AUTO_REFERENCE_TOLERANCE: f64 = 1e-7;

impl Reference {
    /// The least tolerance that it can check, where that is not the suite's to say.
    pub fn least_tolerance(self) -> Option<f64> {
        matches!(self, Self::Auto).then_some(100.0 * AUTO_REFERENCE_TOLERANCE)
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exact => "exact",
            Self::Independent => "independent solver",
            Self::FixedSteps => "kdv's fixed steps",
            Self::Auto => "kdv's Auto",
        })
    }
}
