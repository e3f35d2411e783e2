//! Fourier methods on periodic grids: interpolation, multipliers and φ-functions.
//!
//! ```
//! use kdv_grid::Grid;
//! use kdv_spectral::{Interpolant, Multiplier};
//!
//! // Under u_t + u_xxx = 0 the wave sin x moves left at unit speed.
//! let grid = Grid::periodic(0.0, std::f64::consts::TAU, 15)?;
//! let u = Multiplier::propagator(grid, 0.5)?.apply(&grid.sample(f64::sin))?;
//! assert!((Interpolant::new(grid, &u)?.value_at(1.0)? - 1.5_f64.sin()).abs() < 1e-14);
//! # Ok::<(), kdv_grid::InvalidInput>(())
//! ```
//!
//! # The Nyquist mode
//!
//! A grid of n points carries the modes |m| ≤ n/2, with wavenumbers k = 2πm/L. When n is even,
//! the modes ±n/2 are the same at the nodes, (−1)ʲ. This crate treats that mode as follows.
//!
//! - The interpolant takes it as a cosine, and so stays real.
//! - It has k = 0 in every odd symbol. Odd derivatives and ∂ₓ⁻¹ remove it, even derivatives keep
//!   it, and the propagator leaves it unchanged, and so is an isometry on every grid.
//! - Norms count it once, so that the H⁰ norm is the grid's discrete L² norm.

#[doc(hidden)]
pub mod engine;
mod interpolant;
mod multiplier;
mod phi;

pub use interpolant::Interpolant;
pub use multiplier::Multiplier;
pub use phi::phi_functions;
