//! The slope of a boundary function at an end, from inside the interval.

use std::f64::consts::PI;
use std::sync::LazyLock;

use kdv_grid::Grid;

use super::Side;
use crate::Result;

/// The degree of the polynomial that is differentiated.
const DEGREE: usize = 8;

/// It first spans one cell, as much as a difference scheme reads, but within these shares of the
/// interval. Less would magnify rounding, and more seldom be smooth.
const FIRST_REACH: [f64; 2] = [1.0 / 1024.0, 1.0 / 32.0];

/// While it is uncertain it spans a quarter as much, up to this many times.
const MOST_TRIES: usize = 8;

/// With an uncertainty of this share of its size over the first reach, a function has no slope.
const HOPELESS_UNCERTAINTY: f64 = 1e-4;

/// Values below this may have lost digits to underflow.
const UNDERFLOW: f64 = 1e-290;

/// The Chebyshev points of [0, 1].
static POINTS: LazyLock<[f64; DEGREE + 1]> =
    LazyLock::new(|| std::array::from_fn(|j| (0.5 * PI * j as f64 / DEGREE as f64).sin().powi(2)));

/// u_x at an end.
#[derive(Clone, Copy, Debug)]
pub struct Slope {
    /// The slope.
    pub value: f64,
    /// How far it may be from the true one.
    pub uncertainty: f64,
    pub(super) exists: bool,
}

impl Slope {
    /// The slope of the Chebyshev interpolant of `u` beside an end. The uncertainty is what a polynomial
    /// of one degree less would change, which for a function with no slope stays large.
    pub(crate) fn at(side: Side, grid: Grid, u: impl Fn(f64) -> Result<f64>) -> Result<Self> {
        let (end, [least, most]) = (side.of(grid), FIRST_REACH.map(|share| share * grid.length()));
        let (level, mut reach) = (u(end)?, side.inwards() * grid.spacing().clamp(least, most));
        let mut best = Self { value: 0.0, uncertainty: f64::INFINITY, exists: false };
        let mut steepest = None;
        for _ in 0..MOST_TRIES {
            let (mut slope, mut top, mut peak) = (0.0, 0.0, level.abs());
            for (j, point) in POINTS.iter().enumerate().skip(1) {
                let weight = [2.0, -2.0][j % 2] * if j == DEGREE { 0.5 } else { 1.0 };
                let value = u(end + reach * point)?;
                let rise = weight * (value - level);
                (slope, top, peak) = (slope - rise / point, top + rise, peak.max(value.abs()));
            }
            // The top coefficient is top/2n, and its polynomial has the slope 2n² at an end.
            let (value, uncertainty) = (slope / reach, (DEGREE as f64 * top / reach).abs());
            // Rounding in the values can by chance leave that coefficient smaller than its own.
            let rounding = f64::EPSILON * (peak + (value * end).abs()) / reach.abs();
            let uncertainty = uncertainty.max((DEGREE * DEGREE / 2) as f64 * rounding);
            let steepest = *steepest.get_or_insert(peak.max(UNDERFLOW) / reach.abs());
            if uncertainty < best.uncertainty {
                best = Self {
                    value,
                    uncertainty,
                    exists: uncertainty <= HOPELESS_UNCERTAINTY * steepest,
                };
            }
            if uncertainty <= (4 * DEGREE * DEGREE) as f64 * rounding + 1e-13 * value.abs() {
                break;
            }
            reach /= 4.0;
        }
        Ok(best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_uncertainty_covers_the_error() -> Result<()> {
        let grid = Grid::bounded(-1.0, 2.0, 11)?;
        let wavenumbers = |side| (1..=300).map(move |k| (side, f64::from(k)));
        for (side, k) in Side::BOTH.into_iter().flat_map(wavenumbers) {
            let slope = Slope::at(side, grid, |x| Ok((k * x).sin()))?;
            let error = (slope.value - k * (k * side.of(grid)).cos()).abs();
            assert!(
                error <= slope.uncertainty + 1e-12 * k && slope.uncertainty < 1e-9 * k,
                "{slope:?}"
            );
        }
        let kink_nearby = Slope::at(Side::Right, grid, |x| Ok((x - 1.99).abs()))?;
        assert!((kink_nearby.value - 1.0).abs() < 1e-10);
        let jump = Slope::at(Side::Right, grid, |x| Ok(f64::from(x == 2.0)))?;
        let flat = Slope::at(Side::Right, grid, |x| Ok((x - 2.0).powi(10)))?;
        assert!(!jump.exists && flat.exists && kink_nearby.exists);
        Ok(())
    }
}
