use std::path::PathBuf;
use std::{fmt, io};

use kdv_grid::InvalidInput;
use kdv_grid::check::{Message, Name, Short};

use crate::{Obstacle, Setting, Solution};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Everything that can go wrong. Each message names the value, the limit and a remedy.
#[non_exhaustive]
pub enum Error {
    /// A value cannot be used.
    Invalid(InvalidInput),

    /// The step is beyond the scheme's stability limit.
    #[non_exhaustive]
    UnstableStep {
        /// The step that was asked for.
        step: f64,
        /// The largest step that is accepted.
        limit: f64,
        /// What the limit is called.
        limit_name: String,
    },

    /// The values stopped being finite, or grew a million times. This is checked every 16 steps.
    ///
    /// A datum of zero or nearly so sets no such limit, since a scheme may add a forcing. What the
    /// equation's own forcing and gain can add does not count.
    #[non_exhaustive]
    BlowUp {
        /// When the blow-up was noticed.
        time: f64,
        /// The frames before it.
        frames: Box<Solution>,
    },

    /// `Auto` cannot meet its tolerance.
    #[non_exhaustive]
    ToleranceNotMet {
        /// The tolerance that was asked for.
        tolerance: f64,
        /// The error estimate of the best run, if two runs finished. Any tolerance from there up
        /// is met.
        reached: Option<f64>,
        /// What stands in the way.
        obstacle: Obstacle,
        /// The frames of that run. Without one that is of any use, they are those of as much of the
        /// span as could be solved quickly, and have [stopped early](Solution::stopped_early).
        frames: Option<Box<Solution>>,
        /// A work budget that should meet the tolerance, if the budget is what prevents it.
        budget_needed: Option<f64>,
        /// When the solution breaks down, if that is the obstacle.
        breakdown_time: Option<f64>,
    },

    /// An observer or a scheme failed in the middle of a run.
    #[non_exhaustive]
    Interrupted {
        /// How far the run had come.
        time: f64,
        /// The frames up to then.
        frames: Box<Solution>,
        /// The failure.
        cause: Box<Error>,
    },

    /// A file could not be read or written, or its contents make no sense.
    #[non_exhaustive]
    File {
        /// The file, if it is known.
        path: Option<PathBuf>,
        /// The failure. Bad contents have the kind [`InvalidData`](io::ErrorKind::InvalidData).
        cause: io::Error,
    },
}

impl Error {
    /// The frames that were computed before the error, if any.
    pub fn frames(&self) -> Option<&Solution> {
        match self {
            Self::BlowUp { frames, .. } | Self::Interrupted { frames, .. } => Some(frames),
            Self::ToleranceNotMet { frames, .. } => frames.as_deref(),
            _ => None,
        }
    }

    /// The settings that the message advises to change.
    pub fn settings(&self) -> Vec<Setting> {
        Setting::named_in(&self.into())
    }

    /// The message, with your own `name` for each setting in it. `None` keeps the Rust name.
    ///
    /// ```
    /// # use kdv_schemes::*;
    /// let problem = Preset::ZabuskyKruskal.problem();
    /// let error = problem.solve(Etdrk4::new(), Time::until(1.0)).unwrap_err();
    /// assert_eq!(error.settings(), [Setting::Step]);
    /// let message = error.message_with(|setting| (setting == Setting::Step).then_some("--step"));
    /// assert!(message.contains("give one with --step"));
    /// ```
    pub fn message_with<'a>(&self, name: impl Fn(Setting) -> Option<&'a str>) -> String {
        Setting::worded(&self.into(), name)
    }
}

impl From<&Error> for Message {
    fn from(error: &Error) -> Self {
        match error {
            Error::Invalid(invalid) => invalid.clone().into(),
            Error::UnstableStep { step, limit, limit_name } => {
                let (step, limit) = (Short(*step), Short(*limit));
                Self::new(format!(
                    "step {step} exceeds {limit_name} = {limit}; use a smaller step, or "
                ))
                .then(Name::AllowUnstable)
                .then(" to study the blow-up")
            }
            Error::BlowUp { time, frames } => Self::new(format!(
                "{} blew up by t = {:.6}; use a smaller step, a finer grid or more artificial \
                 viscosity",
                frames.scheme(),
                Short(*time)
            )),
            &Error::ToleranceNotMet {
                tolerance,
                reached,
                obstacle,
                budget_needed,
                breakdown_time,
                ref frames,
            } => Self::new(format!("the tolerance {tolerance:e} was not met: "))
                .then(obstacle)
                .then(what_would_succeed(reached, budget_needed, breakdown_time))
                .then(early_frames(frames.as_deref())),
            Error::Interrupted { time, cause, .. } => {
                Self::new(format!("the run was interrupted at t = {:.6}: ", Short(*time)))
                    .then(&**cause)
            }
            Error::File { path: Some(path), cause } => {
                format!("{}: {cause}", path.display()).into()
            }
            Error::File { path: None, cause } => cause.to_string().into(),
        }
    }
}

/// The end of the message for a tolerance that is not met.
fn what_would_succeed(
    reached: Option<f64>,
    budget: Option<f64>,
    breakdown: Option<f64>,
) -> Message {
    let advice = Message::new(match (breakdown, reached) {
        (Some(time), _) => format!(". It breaks near t = {:.4}", Short(time)),
        (None, Some(error)) => format!(
            ". The best error estimate is {error:.1e}, so a tolerance of {:e} would be met",
            rounded_up(error)
        ),
        (None, None) => ". No error estimate was reached".into(),
    });
    let Some(budget) = budget else { return advice };
    advice.then("; this one should be with ").then(Name::WorkBudget).then(format!(" at {budget:e}"))
}

/// What a refusal says of its `frames`, if they cover a part of the span.
fn early_frames(frames: Option<&Solution>) -> String {
    let frames = frames.filter(|frames| frames.stopped_early());
    frames.and_then(|frames| Some((frames.final_time(), frames.error_estimate()?))).map_or_else(
        String::new,
        |(time, error)| {
            format!(
                ". The frames up to t = {:.4} have an error estimate of {error:.1e}",
                Short(time)
            )
        },
    )
}

/// The least number of one digit that is not below `value`.
fn rounded_up(value: f64) -> f64 {
    let exponent = value.log10().floor();
    let numbers = (1..=10).filter_map(|digit| format!("{digit}e{exponent}").parse().ok());
    numbers.into_iter().find(|&number: &f64| number >= value).unwrap_or(value)
}

/// The parts of [`Error::ToleranceNotMet`], which other crates cannot build themselves.
#[derive(Debug)]
#[expect(missing_docs, reason = "the other fields are those of the error")]
pub struct Shortfall {
    pub tolerance: f64,
    pub obstacle: Obstacle,
    pub frames: Option<Solution>,
    pub budget_needed: Option<f64>,
    pub breakdown_time: Option<f64>,
    /// All that the call has spent.
    pub work: f64,
}

impl From<Shortfall> for Error {
    fn from(shortfall: Shortfall) -> Self {
        let Shortfall { tolerance, obstacle, mut frames, budget_needed, breakdown_time, work } =
            shortfall;
        frames.iter_mut().for_each(|frames| frames.work = Some(work));
        let whole = frames.as_ref().filter(|frames| !frames.stopped_early());
        let reached = whole.and_then(Solution::error_estimate);
        let (frames, budget_needed) = (frames.map(Box::new), budget_needed.map(rounded_up));
        Self::ToleranceNotMet {
            tolerance,
            reached,
            obstacle,
            frames,
            budget_needed,
            breakdown_time,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Message::from(self), f)
    }
}

/// Each message holds those of its causes, so it names no source.
impl std::error::Error for Error {}

impl From<InvalidInput> for Error {
    fn from(invalid: InvalidInput) -> Self {
        Self::Invalid(invalid)
    }
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        Self::File { path: None, cause }
    }
}

/// Shows the message, because that is what `fn main() -> Result` prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
