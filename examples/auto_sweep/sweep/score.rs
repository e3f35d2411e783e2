//! Whether what `Auto` returned keeps its promise. Every run of every suite is judged here.

use std::fmt;

use kdv::ndarray::Array1;

use super::frames::{Frames, relative_error};

/// What a run returned.
pub struct Answer {
    pub frames: Frames,
    pub estimate: Option<f64>,
    pub is_by_wu_zhao: bool,
}

/// What it should have returned.
pub struct Target<'a> {
    pub times: &'a [f64],
    /// Without one, everything but the error is checked.
    pub reference: Option<&'a [Array1<f64>]>,
    pub reference_error: f64,
    pub tolerance: f64,
}

#[derive(Default)]
pub struct Score {
    pub failure: Option<Failure>,
    pub accuracy: Option<Accuracy>,
    pub is_by_wu_zhao: bool,
}

/// The error of a run, and its estimate.
#[derive(Clone, Copy)]
pub struct Accuracy {
    pub error: f64,
    pub estimate: f64,
    /// The error over the tolerance.
    pub share_of_tolerance: f64,
    /// The error over the sum of the estimate and the reference's own error.
    pub share_of_estimate: f64,
}

#[derive(Debug, PartialEq)]
pub enum Failure {
    Refused(String),
    Panicked,
    FrameCount {
        found: usize,
        asked: usize,
    },
    WrongTime {
        frame: usize,
    },
    WrongLength {
        frame: usize,
    },
    NotFinite {
        frame: usize,
    },
    /// It is missing, NaN, negative, or above the tolerance.
    BadEstimate(Option<f64>),
    AboveTolerance,
    AboveEstimate,
}

impl Score {
    pub fn failed(failure: Failure) -> Self {
        Self { failure: Some(failure), ..Self::default() }
    }
}

impl Target<'_> {
    pub fn score(&self, answer: &Answer) -> Score {
        let score = match self.accuracy(answer) {
            Ok(accuracy) => Score {
                failure: accuracy.and_then(Accuracy::failure),
                accuracy,
                ..Score::default()
            },
            Err(failure) => Score::failed(failure),
        };
        Score { is_by_wu_zhao: answer.is_by_wu_zhao, ..score }
    }

    /// The accuracy of a well-formed `answer`, if there is a reference to measure it by.
    fn accuracy(&self, answer: &Answer) -> Result<Option<Accuracy>, Failure> {
        self.check_frames(&answer.frames)?;
        let estimate = answer
            .estimate
            .filter(|estimate| (0.0..=self.tolerance).contains(estimate))
            .ok_or(Failure::BadEstimate(answer.estimate))?;
        Ok(self.reference.map(|reference| {
            let error = relative_error(&answer.frames.values, reference);
            Accuracy {
                error,
                estimate,
                share_of_tolerance: error / self.tolerance,
                share_of_estimate: error / (estimate + self.reference_error),
            }
        }))
    }

    fn check_frames(&self, frames: &Frames) -> Result<(), Failure> {
        let (found, asked) = (frames.values.len(), self.times.len());
        if found != asked {
            return Err(Failure::FrameCount { found, asked });
        }
        for (frame, u) in frames.values.iter().enumerate() {
            // kdv returns the very times that it is given, so not even rounding is allowed.
            if frames.times[frame] != self.times[frame] {
                return Err(Failure::WrongTime { frame });
            }
            if self.reference.is_some_and(|reference| reference[frame].len() != u.len()) {
                return Err(Failure::WrongLength { frame });
            }
            if !u.iter().all(|value| value.is_finite()) {
                return Err(Failure::NotFinite { frame });
            }
        }
        Ok(())
    }
}

impl Accuracy {
    fn failure(self) -> Option<Failure> {
        // A NaN in the reference makes the error NaN, which must fail too.
        if self.error.is_nan() || self.share_of_tolerance > 1.0 {
            Some(Failure::AboveTolerance)
        } else {
            (self.share_of_estimate > 1.0).then_some(Failure::AboveEstimate)
        }
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "error {:.2e}, estimate {:.2e}", self.error, self.estimate)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(words) => write!(f, "refused: {words}"),
            Self::Panicked => write!(f, "it panicked"),
            Self::FrameCount { found, asked } => write!(f, "{found} frames in place of {asked}"),
            Self::WrongTime { frame } => write!(f, "frame {frame} is at the wrong time"),
            Self::WrongLength { frame } => write!(f, "frame {frame} has the wrong length"),
            Self::NotFinite { frame } => write!(f, "frame {frame} is not finite"),
            Self::BadEstimate(Some(estimate)) => write!(f, "the estimate is {estimate:.2e}"),
            Self::BadEstimate(None) => write!(f, "there is no estimate"),
            Self::AboveTolerance => write!(f, "the error is above the tolerance"),
            Self::AboveEstimate => write!(f, "the error is above its estimate"),
        }
    }
}
