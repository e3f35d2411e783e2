//! The parts of [`SpectralElements`](crate::SpectralElements), which `Auto` uses too.
//!
//! They work in a position y that is 0 at the end which takes u alone, and grows towards the end
//! which takes the slope as well. So the dispersion is never negative.

#![expect(
    clippy::needless_range_loop,
    reason = "an iterator that is not inlined would be compiled without the vector instructions"
)]

mod banded;
mod collocation;
pub(crate) mod conditions;
pub(crate) mod legendre;
pub(crate) mod mapped;
pub(crate) mod mesh;
pub(crate) mod piecewise;
pub(crate) mod radau;
pub(crate) mod stages;
mod weak_form;

pub(crate) use collocation::Collocation;
