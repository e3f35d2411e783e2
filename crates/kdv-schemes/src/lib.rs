//! Integrators for the Korteweg–de Vries equation, and the one driver that runs them.
//!
//! A value takes one path: a [`Problem`] is given to a [`Scheme`], which plans a [`Step`]; the
//! driver steps it through a [`Time`] and returns a [`Solution`]. Most users want the `kdv` crate,
//! which re-exports this one.

mod auto;
mod diagnostics;
mod driver;
mod error;
mod observer;
mod preset;
mod problem;
mod recorder;
mod scheme;
mod schemes;
mod solution;
mod stepper;
mod steps;
mod time;

pub use auto::{Auto, Obstacle};
pub use diagnostics::Diagnostic;
pub use driver::Method;
pub use error::{Error, Result};
pub use observer::{Flow, Observer, Snapshot, each_frame, each_step};
pub use preset::Preset;
pub use problem::Problem;
pub use scheme::{Scheme, Step, StepLimit};
pub use schemes::{
    Etdrk4, EulerBox, ExponentialAdams, HofmanovaSchratz, LawsonRusanov, ThetaRusanov, WangWangHu,
    ZabuskyKruskal,
};
pub use solution::Solution;
pub use stepper::Stepper;
pub use steps::Steps;
pub use time::Time;
