//! The points at which functions of x are searched for where they level off.

use std::ops::Range;

use kdv_grid::check::Short;
use kdv_grid::{Grid, require};

use crate::Result;
use crate::values::range;

/// The scan reaches this many windows to each side, or this many of its cells if that is further.
/// The second is as far as any box can reach, and is what counts for a small window.
const FURTHEST: [f64; 2] = [1000.0, (1 << 22) as f64];

/// Its spacing is that of the window, or this share of the distance from it if that is more.
const SPREAD: f64 = 1.0 / 256.0;

/// A function that changes by this share of its range in the outer half of a side has no level.
const NOT_LEVEL: f64 = 1e-3;

/// Points from left to right, with the nodes of a window among them.
#[derive(Debug)]
pub struct ScanPoints {
    /// Their positions.
    pub points: Vec<f64>,
    /// The indices of the nodes.
    pub window: Range<usize>,
}

impl ScanPoints {
    /// The nodes of the `window` alone.
    pub fn narrow(window: Grid) -> Self {
        Self { points: window.nodes().to_vec(), window: 0..window.points() }
    }

    /// The nodes, and points ever further apart on both sides.
    pub fn wide(window: Grid) -> Self {
        let (spacing, last) = (window.spacing(), window.node(window.points() - 1));
        let furthest = (FURTHEST[0] * window.length()).max(FURTHEST[1] * spacing);
        let distances: Vec<f64> =
            std::iter::successors(Some(spacing), |d| Some(d + spacing.max(SPREAD * d)))
                .take_while(|&distance| distance < furthest)
                .collect();
        let left = distances.iter().rev().map(|distance| window.left() - distance);
        let right = distances.iter().map(|distance| last + distance);
        Self {
            points: left.chain(window.nodes()).chain(right).collect(),
            window: distances.len()..distances.len() + window.points(),
        }
    }

    /// The integral of a function of the `values` at the points.
    pub fn integral(&self, values: &[f64], function: impl Fn(f64) -> f64) -> f64 {
        let cells = self.points.windows(2).map(|pair| pair[1] - pair[0]);
        cells.zip(values).map(|(width, &value)| width * function(value)).sum()
    }

    /// Checks that the `values` of the function with this `name` tend to a level on each side.
    ///
    /// A formula such as sinh x / cosh x overflows long after it has levelled off, so each side is
    /// taken to end where its values stop being finite. Returns those two ends.
    pub fn level_off(&self, name: &str, values: &mut [f64]) -> Result<[f64; 2]> {
        let sides: [Vec<usize>; 2] = [
            (0..=self.window.start).rev().collect(),
            (self.window.end - 1..values.len()).collect(),
        ];
        let sides = sides.map(|mut outwards| {
            let finite = outwards.iter().take_while(|&&j| values[j].is_finite()).count().max(1);
            let level = values[outwards[finite - 1]];
            outwards.drain(finite..).for_each(|j| values[j] = level);
            outwards
        });
        let [low, high] = range(&*values);
        let allowed = NOT_LEVEL * (high - low) + 8.0 * f64::EPSILON * high.max(-low);
        for outwards in &sides {
            let (first, last) = (outwards[0], outwards[outwards.len() - 1]);
            let distance = |j: usize| (self.points[j] - self.points[first]).abs();
            for &j in outwards.iter().filter(|&&j| 2.0 * distance(j) >= distance(last)) {
                require!(
                    (values[j] - values[last]).abs() <= allowed,
                    "{name} does not level off: it is {:.4} at x = {:.4} and {:.4} at x = {:.4}; \
                     on the whole line, give a function that tends to a constant on each side",
                    Short(values[j]),
                    Short(self.points[j]),
                    Short(values[last]),
                    Short(self.points[last])
                );
            }
        }
        Ok(sides.map(|outwards| self.points[outwards[outwards.len() - 1]]))
    }
}

/// Gives a function its `far` value on each side wherever it has overflowed beyond the two `ends`
/// at which it was found to [level off](ScanPoints::level_off).
pub fn hold_levels(points: &[f64], values: &mut [f64], ends: [f64; 2], far: [f64; 2]) {
    for (&x, value) in points.iter().zip(values).filter(|(_, value)| !value.is_finite()) {
        if x < ends[0] || x > ends[1] {
            *value = far[usize::from(x > ends[1])];
        }
    }
}
