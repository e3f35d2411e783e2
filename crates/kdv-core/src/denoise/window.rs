//! What denoising does besides for a window on the line, whose ends do not meet.

use libm::erfc;
use ndarray::{Array1, ArrayView1, s};

use crate::values::root_mean_square;

/// A level is the mean of one node in this many.
const LEVEL_FRACTION: usize = 32;

/// The ramp between the levels is this many times narrower than the window, and so is level to
/// rounding at both ends.
const RAMP_FRACTION: f64 = 12.0;

/// An end is made level over at most one node in this many, and at least the next number of nodes.
/// A shorter taper would itself put back short waves.
const TAPER_FRACTION: usize = 4;
const FEWEST_TAPER_NODES: usize = 16;

/// The taper covers this many of its own widths.
const TAPER_WIDTHS: f64 = 10.0;

/// It removes no more than this many times the noise, or the end was not level to begin with.
const MOST_REMOVED: f64 = 2.0;

/// The values at the two ends of a window.
#[derive(Clone, Copy)]
pub(super) struct Levels([f64; 2]);

impl Levels {
    pub(super) fn of(u: ArrayView1<'_, f64>) -> Self {
        let count = u.len().div_ceil(LEVEL_FRACTION);
        let ends = [u.slice(s![..count]), u.slice(s![u.len() - count..])];
        Self(ends.map(|end| end.sum() / count as f64))
    }

    /// A smooth step from one to the other over this many `points`.
    pub(super) fn ramp(self, points: usize) -> Array1<f64> {
        let Self([left, right]) = self;
        let rise = |j: usize| 0.5 * erfc(RAMP_FRACTION * (0.5 - j as f64 / (points - 1) as f64));
        Array1::from_shape_fn(points, |j| left + (right - left) * rise(j))
    }
}

/// Takes `u` smoothly to 0 at each end at which it is no more than what is left of this `noise`.
pub(super) fn level_the_ends(u: &mut Array1<f64>, noise: f64) {
    for direction in [1, -1] {
        let mut inwards = u.slice_mut(s![..;direction]);
        let counts =
            std::iter::successors(Some(inwards.len() / TAPER_FRACTION), |n| Some(3 * n / 4));
        let removed = |count: usize| {
            let share = |j: usize| 0.5 * erfc(TAPER_WIDTHS * (j as f64 / count as f64 - 0.5));
            Array1::from_shape_fn(count, |j| inwards[j] * share(j))
        };
        let mut tapers = counts.take_while(|&count| count >= FEWEST_TAPER_NODES).map(removed);
        if let Some(removed) =
            tapers.find(|removed| root_mean_square(removed) <= MOST_REMOVED * noise)
        {
            inwards.slice_mut(s![..removed.len()]).scaled_add(-1.0, &removed);
        }
    }
}
