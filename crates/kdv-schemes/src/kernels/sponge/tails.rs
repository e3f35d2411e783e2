//! Slow tails, which are cut off where they can no longer reach the window.
//!
//! A tail such as 1/x² is above any tolerance for a long way. But it holds only long waves, and
//! those go no further than the speeds of the solution carry them. So it is tapered to its level
//! beyond that distance, and so gently that the waves of the taper do not reach the window either.

use std::sync::Arc;

use kdv_core::internal::{LineDatum, lagrange_at};
use kdv_model::Equation;
use libm::erfc;

use super::altered::altered;
use super::far_field::{Factor, FarField};
use super::reach::Reach;

/// The speeds of the datum are multiplied by this, since the edge of a bore goes twice as fast.
const SPEED_MARGIN: f64 = 2.0;

/// A tail may steepen by this share in the whole span. It would break at 1, and make short waves.
const MOST_STEEPENING: f64 = 0.1;

/// A taper is at least this many of the window's cells wide, so that a box resolves it.
const LEAST_CELLS: f64 = 4.0;

/// Three points on each side miss the wave k by (kh)⁶ over this number, up to about the next kh.
const MISFIT_DIVISOR: f64 = 20.0;
const LARGEST_ANGLE: f64 = 1.5;

/// The middle of the taper on each side, and its width. A side without one has it at infinity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tapers {
    middles: [f64; 2],
    width: f64,
}

impl Tapers {
    /// The tapers that change a `window` with this `spacing` by a `negligible` share, if there is a
    /// tail to cut.
    pub(super) fn find(
        far_field: &FarField,
        reach: &Reach,
        (window, spacing): ([f64; 2], f64),
        negligible: f64,
    ) -> Option<Self> {
        let (span, root) = (far_field.span, (-negligible.ln()).sqrt());
        let [dispersion, viscosity, speed, spread] = [
            reach.largest(|stream| stream.dispersion),
            reach.largest(|stream| stream.viscosity),
            reach.largest(|stream| stream.fastest),
            reach.largest(|stream| stream.spread),
        ]
        .map(|rate| rate * span);
        // The taper is 2√Λ widths long, and its shortest wave is k = 2√Λ/width. This width makes
        // its length and the way of that wave least.
        let width =
            (12.0 * root * dispersion).cbrt().max(viscosity.sqrt()).max(LEAST_CELLS * spacing);
        let drift = SPEED_MARGIN * speed + 2.0 * root * viscosity.sqrt();
        let way = drift + 3.0 * dispersion * (2.0 * root / width).powi(2);

        let middles = [0, 1].map(|side| {
            let (outwards, x) = (if side == 0 { -1.0 } else { 1.0 }, &far_field.scan.points);
            let (distance, deviation) =
                (|x: f64| outwards * (x - window[side]), &far_field.deviation[side]);
            let is_slow = |j: usize| {
                let near = [j - 3, j - 2, j - 1, j + 1, j + 2, j + 3];
                let (weights, step) = (lagrange_at(near.map(|i| x[i]), x[j]), x[j + 1] - x[j]);
                let expected: f64 =
                    near.iter().zip(weights).map(|(&i, weight)| deviation[i] * weight).sum();
                // The longest wave that could come from here in time.
                let k = ((distance(x[j]) - drift) / (3.0 * dispersion)).sqrt();
                let short = MISFIT_DIVISOR * (deviation[j] - expected).abs()
                    / (k * step).min(LARGEST_ANGLE).powi(6);
                let slope =
                    ((deviation[j + 1] - deviation[j]).abs() / step).max(deviation[j] / width);
                short <= negligible && slope * spread <= MOST_STEEPENING
            };
            let far = (3..x.len().saturating_sub(3)).filter(|&j| distance(x[j]) > way);
            let start = far.filter(|&j| !is_slow(j)).map(|j| distance(x[j])).fold(way, f64::max);
            let reaches_beyond = |extent| distance(extent) > start + 2.0 * root * width;
            let is_cut = far_field.extent(side, negligible).is_some_and(reaches_beyond);
            window[side] + outwards * if is_cut { start + root * width } else { f64::INFINITY }
        });
        middles.iter().any(|middle| middle.is_finite()).then_some(Self { middles, width })
    }

    /// Tapers the `values` at these `points` to the `far` value of each side.
    fn apply(self, points: &[f64], values: &mut [f64], far: [f64; 2]) {
        let [left, right] = self.middles;
        for (x, value) in points.iter().zip(values) {
            let (level, depth) =
                if left - x > x - right { (far[0], left - x) } else { (far[1], x - right) };
            // Where nothing is left of a function, it does not matter if it has overflowed.
            *value = match 0.5 * erfc(depth / self.width) {
                1.0 => *value,
                ..f64::EPSILON => level,
                kept => level + kept * (*value - level),
            };
        }
    }

    /// A `datum` without its tails.
    pub(super) fn of_datum(self, datum: &LineDatum, far_field: &FarField) -> LineDatum {
        let LineDatum::Function(function, _) = datum.clone() else { return datum.clone() };
        let (mut scanned, far) =
            (far_field.datum.clone(), far_field.levels.map(|level| level.value));
        self.apply(&far_field.scan.points, &mut scanned, far);
        let tapered = move |x: &[f64], u: &mut [f64]| {
            function(x, u);
            self.apply(x, u, far);
        };
        LineDatum::Function(Arc::new(tapered), scanned.into())
    }

    /// An `equation` without the tails of its forcing and its factors.
    pub(super) fn of_equation(self, equation: &Equation, far_field: &FarField) -> Equation {
        let factor = move |Factor { far, .. }: Factor, x: &[f64], values: &mut [f64]| {
            self.apply(x, values, far)
        };
        let forcing = move |x: &[f64], _, f: &mut [f64]| self.apply(x, f, [0.0; 2]);
        altered(equation, far_field, factor, forcing, equation.forcing_is_steady())
    }
}
