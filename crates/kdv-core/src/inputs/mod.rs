//! The only code that decides where a user's functions are sampled before a run.
//!
//! A run sees a function only at its own nodes and times. Two runs can both step over a short
//! pulse, or both have no node in a narrow sill, and agree. So the functions are scanned first.
//! Even samples cannot tell a fast wave from a slow one, so every scan also takes probes at seeded
//! random places, which must agree with what the even samples say.

mod breaks;
mod cell;
mod in_space;
mod in_time;
mod jumps;
mod missed;
mod projector;
mod repeatable;
mod span;
mod tails;

pub use breaks::Projection;
pub use cell::{Behaviour, Cell};
pub use in_space::Spectrum;
pub use in_time::TimeScan;
pub use projector::Projector;
pub use repeatable::has_random_function;
pub use span::{Instant, Span};
pub use tails::Tails;

/// A number in [0, 1) that depends on its `seed` without any pattern.
fn scattered(seed: usize) -> f64 {
    kdv_model::random::split_mix(0, seed as u64)
}

/// The place of a probe among this many `intervals`. It keeps away from the samples, where any
/// function agrees with them.
fn probe(seed: usize, intervals: usize) -> f64 {
    let place = scattered(seed) * intervals as f64;
    place.floor() + 0.2 + 0.6 * place.fract()
}

/// The weights that interpolate values at 0, 1, 2, … at this `place`.
fn lagrange<const N: usize>(place: f64) -> [f64; N] {
    lagrange_at(std::array::from_fn(|i| i as f64), place)
}

/// The weights that interpolate values at these `nodes` at this `place`.
pub fn lagrange_at<const N: usize>(nodes: [f64; N], place: f64) -> [f64; N] {
    std::array::from_fn(|i| {
        let others = (0..N).filter(|&j| j != i);
        others.map(|j| (place - nodes[j]) / (nodes[i] - nodes[j])).product()
    })
}
