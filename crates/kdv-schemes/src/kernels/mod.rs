//! The numerical parts that several schemes share, or that a scheme shares with `Auto`.

pub(crate) mod adams;
pub(crate) mod driven;
pub(crate) mod elements;
pub(crate) mod exact_ends;
pub(crate) mod implicit_dispersion;
pub(crate) mod leapfrog;
pub(crate) mod resonance;
pub(crate) mod rusanov;
pub(crate) mod semilinear;
pub(crate) mod signed_factor;
pub(crate) mod source;
pub(crate) mod sponge;
