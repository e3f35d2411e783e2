//! Functions of the wavenumber.

use kdv_grid::Grid;
use kdv_model::Equation;
use kdv_spectral::engine::{Modes, real_symbol};
use num_complex::Complex64;

/// A `symbol` at the modes of a `grid`.
pub(super) fn tabulate(grid: Grid, symbol: impl Fn(f64) -> Complex64) -> Modes {
    Modes::from_fn(grid.points(), |mode| real_symbol(grid, mode, &symbol))
}

/// The part of the symbol that the user's functions of k make.
pub(super) fn own_symbols(equation: &Equation, k: f64) -> Complex64 {
    equation.custom_symbol(k) - Complex64::new(0.0, equation.dispersion_relation(k))
}
