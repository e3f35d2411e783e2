//! What every method shares: problems, solutions, errors, and the one driver.
//!
//! A value takes one path: a [`Problem`] is given to a [`Scheme`], which plans a [`Step`]; the
//! driver steps it through a [`Time`] and returns a [`Solution`]. The integrators are in
//! `kdv-schemes`. Most users want the `kdv` crate, which re-exports both.

mod ceiling;
mod continuation;
mod denoise;
mod diagnostics;
#[cfg(feature = "disk")]
#[doc(hidden)]
pub mod disk;
mod domain;
mod driver;
mod ends;
mod error;
mod estimate;
mod growth;
mod inputs;
mod line;
#[doc(hidden)]
pub mod memory;
mod observer;
mod obstacle;
mod posedness;
mod probes;
mod problem;
mod recorder;

mod scheme;
mod setting;
mod solution;
mod stepper;
mod steps;
mod time;
mod values;

pub use denoise::Denoised;
pub use diagnostics::Diagnostic;
pub use driver::Method;
pub use ends::End;
pub use error::{Error, Result};
pub use estimate::ErrorSource;
pub use line::Layer;
pub use observer::{Flow, Observer, Snapshot, each_frame, each_step};
pub use obstacle::Obstacle;
pub use problem::Problem;
pub use scheme::{Scheme, Step, StepLimit};
pub use setting::Setting;
pub use solution::Solution;
pub use stepper::Stepper;
pub use steps::Steps;
pub use time::Time;

/// What a method needs in order to take the driver's place. It is not public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::diagnostics::{seam_mismatch, tapered};
    pub use crate::domain::{Domain, is_regularised};
    pub use crate::driver::{PROGRESS_WORK, Solve};
    pub use crate::ends::{BetweenNodes, Ends, Side};
    pub use crate::error::Shortfall;
    pub use crate::growth::{is_refracting, lasting, may_be_unstable};
    pub use crate::inputs::{
        Behaviour, Cell, Instant, Projection, Projector, Span, Spectrum, Tails, TimeScan,
        has_random_function, lagrange_at,
    };
    pub use crate::line::{Line, LineDatum, ScanPoints, hold_levels};
    pub use crate::observer::Forecast;
    pub use crate::posedness::NEGLIGIBLE_MEAN;
    pub use crate::recorder::Recorder;
    pub use crate::scheme::PlanOnLine;
    pub use crate::solution::SolutionView;
    pub use crate::steps::{check_count, check_terms, step_count};
    pub use crate::values::{
        EMPTY_RANGE, Range, euclidean_norm, hull, magnitude, max_abs, product, range,
        root_mean_square,
    };
}
