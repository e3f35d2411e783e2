//! Uniform grids, their discrete norms, and finite differences.
//!
//! This is the lowest layer of the `kdv` library, which re-exports it.
//!
//! ```
//! use kdv_grid::{Difference, Grid};
//!
//! let grid = Grid::periodic(0.0, std::f64::consts::TAU, 256)?;
//! let slope = grid.difference(Difference::Central, &grid.sample(f64::sin))?;
//! assert!(grid.norm_max(&(slope - grid.sample(f64::cos)))? < 2e-4);
//! # Ok::<(), kdv_grid::InvalidInput>(())
//! ```

mod averages;
#[doc(hidden)]
pub mod check;
mod difference;
mod grid;
mod message;
mod norms;

pub use check::InvalidInput;
pub use difference::Difference;
pub use grid::Grid;
