//! Bounds on the errors that Fourier runs have in common, so that no comparison shows them.

mod fast_waves;
mod modes;
mod rounding;
mod speed_field;
#[cfg(test)]
mod tests;
mod truncation;

pub(super) use fast_waves::FastWaves;
pub(super) use modes::{ModeBounds, ORDER};
pub(crate) use rounding::phase_rounding;
pub(super) use truncation::{tail, truncation};
