//! Sizes of a set of values, and functions that give such values.

use kdv_grid::Grid;
use ndarray::ArrayView1;

/// A datum that is known at every x. It writes its values at some points to a slice.
pub(crate) type DatumFunction = dyn Fn(&[f64], &mut [f64]) + Send + Sync;

/// A function of one point as a [`DatumFunction`].
pub(crate) fn pointwise(
    datum: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static {
    move |x, u| u.iter_mut().zip(x).for_each(|(u, &x)| *u = datum(x))
}

/// The least and the greatest of some values.
pub type Range = [f64; 2];

/// The range of no values.
pub const EMPTY_RANGE: Range = [f64::INFINITY, f64::NEG_INFINITY];

/// The range of some `values`.
pub fn range<'a>(values: impl Into<ArrayView1<'a, f64>>) -> Range {
    values.into().fold(EMPTY_RANGE, |[low, high], &u| [low.min(u), high.max(u)])
}

/// The least range that holds two others.
pub fn hull([a, b]: Range, [c, d]: Range) -> Range {
    [a.min(c), b.max(d)]
}

/// The range of the products of values from two ranges.
pub fn product([a, b]: Range, [c, d]: Range) -> Range {
    range(&[a * c, a * d, b * c, b * d])
}

/// The largest absolute value in a range.
pub fn magnitude([low, high]: Range) -> f64 {
    high.max(-low)
}

/// Up to the `most` nodes of a `grid`, evenly spread, at which to read a function. Rounding puts
/// none beyond the end.
pub(crate) fn some_nodes(grid: Grid, most: usize) -> impl Iterator<Item = f64> {
    let indices = (0..grid.points()).step_by(grid.points().div_ceil(most));
    indices.map(move |j| grid.node(j).min(grid.right()))
}

/// The largest absolute value among some `values`.
pub fn max_abs<'a>(values: impl Into<ArrayView1<'a, f64>>) -> f64 {
    magnitude(range(values))
}

/// The Euclidean norm of some `values`, even if their squares are out of range.
pub fn euclidean_norm<'a>(values: impl Into<ArrayView1<'a, f64>>) -> f64 {
    let values = values.into();
    match values.dot(&values) {
        squares @ 1e-280..1e280 => squares.sqrt(),
        _ => {
            let unit = max_abs(values).max(f64::MIN_POSITIVE);
            unit * values.fold(0.0, |sum, value| sum + (value / unit).powi(2)).sqrt()
        }
    }
}

/// The root mean square of some `values`, or 0 if there are none.
pub fn root_mean_square<'a>(values: impl Into<ArrayView1<'a, f64>>) -> f64 {
    let values = values.into();
    euclidean_norm(values) / (values.len().max(1) as f64).sqrt()
}
