//! The only code that decides where a user's functions are sampled before a run.
//!
//! A run sees a function only at its own nodes and times. Two runs can both step over a short
//! pulse, or both have no node in a narrow sill, and agree. So the functions are scanned first.

mod in_space;
mod in_time;

pub use in_space::{Spectrum, Tails};
pub use in_time::{Cell, Span, TimeScan};
