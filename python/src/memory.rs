//! How much memory each call asks for before it starts, since Rust aborts if it runs out.
//!
//! The sizes are in arrays as long as the grid, and are measured peaks with a margin.

use kdv_core::memory;
use pyo3::prelude::*;

use crate::errors::OrRaise;

/// A few copies of a frame, and its transforms. Checks, diagnostics, difference schemes, and `Auto`
/// on the user's own grid take up to 13.
pub const BASIC: usize = 16;

/// The samples and the surveys of a user's functions take up to 20 more.
pub const FUNCTIONS: usize = 24;

/// The scattering transform takes up to 30 in all.
pub const SCATTERING: usize = 48;

/// The numbers that go with each item of a list: a frame, a member, an angle or a wavenumber.
pub const PER_ITEM: usize = 32;

/// Checks that there is room for work with this many `arrays` on a grid of this many `points`.
pub fn for_grid(py: Python<'_>, points: usize, arrays: usize) -> PyResult<()> {
    memory::check_grid(points, arrays).or_raise(py)
}

/// Checks that there is room for `count` of these `items`, of `each` numbers.
pub fn for_list(py: Python<'_>, count: usize, items: &str, each: usize) -> PyResult<()> {
    memory::check(count.saturating_mul(each), || format!("{count} {items}")).or_raise(py)
}
