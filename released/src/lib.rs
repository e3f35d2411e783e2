//! One program for each release, which names all of its public items. They must compile for ever.
//!
//! A new release adds a file here and its checksum to `.ci/run`. The older files are never edited,
//! so no lint or formatter of a later day may ask for that.

#[rustfmt::skip]
#[allow(warnings, clippy::all)]
mod v0_1_0;

#[rustfmt::skip]
#[allow(warnings, clippy::all)]
mod at_7450d04;
