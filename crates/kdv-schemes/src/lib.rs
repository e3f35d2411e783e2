//! Integrators for the Korteweg–de Vries equation, and [`Auto`], which solves to a tolerance.
//!
//! The problems that they take and the driver that runs them are those of `kdv-core`, and are
//! re-exported here. Most users want the `kdv` crate, which re-exports this one.

mod auto;
mod kernels;
mod preset;
mod schemes;

pub use auto::Auto;
pub use kdv_core::{
    Denoised, Diagnostic, End, Error, ErrorSource, Flow, Layer, Method, Observer, Obstacle,
    Problem, Result, Scheme, Setting, Snapshot, Solution, Step, StepLimit, Stepper, Steps, Time,
    each_frame, each_step,
};
pub use preset::Preset;
pub use schemes::{
    Etdrk4, EulerBox, ExponentialAdams, HofmanovaSchratz, LawsonRusanov, LiWu, MaierhoferSchratz,
    SpectralElements, ThetaRusanov, WangWangHu, WuZhao, ZabuskyKruskal,
};
