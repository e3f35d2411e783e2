//! Why a problem has no runs.

use std::fmt;

#[derive(Debug)]
pub enum Dropped {
    /// The independent solver ran out of work at the start, or while u was still all but zero.
    OutOfWork,
    /// By the first frame, a wave had come round the circle that stands for the line.
    CameRound,
    FixedStepsFailed,
    FixedStepsDisagree,
    /// kdv does not accept the set-up. Every family draws valid ones, so this fails the sweep.
    Rejected(String),
}

impl From<kdv::Error> for Dropped {
    fn from(error: kdv::Error) -> Self {
        Self::Rejected(error.to_string())
    }
}

impl From<kdv::InvalidInput> for Dropped {
    fn from(error: kdv::InvalidInput) -> Self {
        Self::Rejected(error.to_string())
    }
}

impl fmt::Display for Dropped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfWork => "the reference ran out of work before anything happened",
            Self::CameRound => "a wave came round the reference's circle before the first frame",
            Self::FixedStepsFailed => "the reference's fixed steps failed",
            Self::FixedStepsDisagree => "two references by fixed steps disagree",
            Self::Rejected(_) => "kdv rejects the set-up",
        })
    }
}
