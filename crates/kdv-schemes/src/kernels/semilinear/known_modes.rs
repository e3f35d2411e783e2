//! A function of x that is known by more modes than a grid holds.

use std::sync::Arc;

use kdv_grid::Grid;
use kdv_spectral::engine::Modes;
use num_complex::Complex64;

/// Its modes from the mean up. Cloning it is cheap.
#[derive(Clone)]
pub(crate) struct KnownModes(Arc<[Complex64]>);

impl KnownModes {
    pub(crate) fn new(modes: &Modes) -> Self {
        Self((0..modes.highest()).map(|mode| modes.mode(mode)).collect())
    }

    /// The modes that the nodes of a `grid`, moved right by `offset`, show of the function's part
    /// below the mode `end`. Those beyond the grid alias, so `end` must be no more than its points.
    pub(super) fn seen_from(&self, (grid, offset): (Grid, f64), end: usize) -> Modes {
        let (points, mut seen) = (grid.points(), Modes::zeros(grid.points()));
        for (mode, value) in self.0.iter().enumerate().take(end) {
            let value = match offset {
                0.0 => *value,
                _ => value * Complex64::cis(grid.wavenumber(mode) * offset),
            };
            if 2 * mode <= points {
                seen.set(mode, value);
            }
            if 2 * mode >= points {
                seen.set(points - mode, seen.mode(points - mode) + value.conj());
            }
        }
        seen
    }
}
