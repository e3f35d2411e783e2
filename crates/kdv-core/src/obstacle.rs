//! Why a tolerance is not met.

use std::fmt;

use kdv_grid::check::{Message, Name};

/// Why `Auto` could not meet a tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The datum has a jump or a kink where its ends meet, which sends out waves too fast to
    /// follow.
    NotPeriodic,
    /// The datum's spectrum decays so slowly that its fastest waves cannot be followed.
    RoughData,
    /// Rounding errors are larger than the tolerance.
    Rounding,
    /// The work would exceed `Auto::work_budget`.
    WorkBudget,
    /// The solution steepens into a shock or a cusp before the final time, and ends there.
    Breakdown,
    /// The solution needs more than 2²⁰ points, and more than 32 times those of the problem. On an
    /// interval, it needs more than 2¹⁷ modes.
    GridLimit,
    /// The forcing or a factor has a jump or a kink in x, or is noisy.
    RoughTerms,
    /// The datum disagrees with the ends of its interval, which sends out waves too fast to follow.
    EndsDisagree,
    /// On an interval, an end, the forcing or a factor changes in time too roughly to follow.
    RoughInput,
    /// On the whole line, the datum has not levelled off at an end of the window, and so has a
    /// kink.
    NotLevel,
    /// The forcing, a factor or an end gives other values when it is called again.
    RandomInput,
}

impl From<Obstacle> for Message {
    fn from(obstacle: Obstacle) -> Self {
        match obstacle {
            Obstacle::NotPeriodic => Self::new(
                "the datum is not periodic, and the jump or kink at the join sends out waves too \
                 fast to follow; widen the domain, taper the ends, or solve on the whole line with ",
            )
            .then(Name::OnLine),
            Obstacle::NotLevel => Self::new(
                "the datum has not levelled off at an end of the window, or is noisy there, which \
                 sends out waves too fast to follow; widen the window, or give the datum as a \
                 function",
            ),
            Obstacle::RoughData => Self::new(
                "the datum is rough, noisy or rounded, and its shortest waves are too fast to \
                 follow; if they are noise, remove them with ",
            )
            .then(Name::Denoise)
            .then(", and otherwise smooth it, or give it more digits"),
            Obstacle::Rounding => Self::new("rounding errors prevent it; loosen the tolerance or shorten the run")
                .then(for_statistics()),
            Obstacle::RandomInput => Self::new(
                "the forcing, a factor or an end gives other values when it is called again, so \
                 there is no one solution to approach; draw its random numbers before the run, and \
                 hold each for a while",
            ),
            Obstacle::WorkBudget => Self::new("it needs more than the work budget; raise ")
                .then(Name::WorkBudget)
                .then(", loosen the tolerance or shorten the run").then(for_statistics()),
            Obstacle::Breakdown => Self::new(
                "the solution itself breaks down, as its slope grows without limit; end the run \
                 before that, or add viscosity or dispersion",
            ),
            Obstacle::RoughTerms => Self::new(
                "the forcing or a factor is noisy, or has a jump or a kink in x, perhaps where the \
                 ends of the domain meet; smooth it, or loosen the tolerance",
            ),
            Obstacle::GridLimit => Self::new(
                "the solution needs over 2^20 points, and over 32 times those of the problem, or on \
                 an interval over 2^17 modes; give a periodic problem a finer grid, shorten an \
                 interval, or loosen the tolerance",
            ),
            Obstacle::EndsDisagree => Self::new(
                "the datum disagrees with an end in its value, its slope or their rates, and that \
                 sends out waves too fast to follow; ramp the end up from the datum, or take the \
                 first frame later",
            ),
            Obstacle::RoughInput => Self::new(
                "what is given at an end, the forcing or a factor has jumps or noise in time that \
                 are too fine to follow; smooth it, or loosen the tolerance",
            ),
        }
    }
}

/// The end of the advice for a run that may be too long for any tolerance, as a chaotic one is.
fn for_statistics() -> Message {
    Message::new("; if its statistics will do, take fixed steps with ").then(Name::FixedSteps)
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Message::from(*self).fmt(f)
    }
}
