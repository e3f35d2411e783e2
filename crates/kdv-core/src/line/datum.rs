//! The datum on the whole line.

use std::sync::Arc;

use kdv_grid::Grid;
use ndarray::{Array1, s};

use super::scan_points::{ScanPoints, hold_levels};
use crate::Result;
use crate::values::{DatumFunction, range};

/// A datum is judged on one node in this many at each end of the window.
const END_FRACTION: usize = 64;

/// The datum of a problem on the line.
#[derive(Clone)]
pub enum LineDatum {
    /// The values at the nodes of a window, beyond which they are level.
    Samples(Grid, Arc<Array1<f64>>),
    /// A function, and its values at the wide [`ScanPoints`].
    Function(Arc<DatumFunction>, Arc<[f64]>),
}

impl LineDatum {
    pub(super) fn from_samples(window: Grid, values: Array1<f64>) -> Self {
        Self::Samples(window, Arc::new(values))
    }

    pub(super) fn from_fn(window: Grid, function: Arc<DatumFunction>) -> Result<Self> {
        let scan = ScanPoints::wide(window);
        let mut values = vec![0.0; scan.points.len()];
        function(&scan.points, &mut values);
        let ends = scan.level_off("the initial datum", &mut values)?;
        let far = [values[0], values[values.len() - 1]];
        let level = move |x: &[f64], u: &mut [f64]| {
            function(x, u);
            hold_levels(x, u, ends, far);
        };
        Ok(Self::Function(Arc::new(level), values.into()))
    }

    /// Whether it is known between the nodes and beyond them.
    pub fn is_function(&self) -> bool {
        matches!(self, Self::Function(..))
    }

    /// Writes the values at `points` to `out`. Samples are asked only at whole spacings from the
    /// window's nodes.
    pub fn sample(&self, points: &[f64], out: &mut [f64]) {
        match self {
            Self::Function(function, _) => function(points, out),
            Self::Samples(window, values) => {
                for (x, out) in points.iter().zip(out) {
                    let node = ((x - window.left()) / window.spacing()).round().max(0.0);
                    *out = values[(node as usize).min(values.len() - 1)];
                }
            }
        }
    }

    /// The values at the points of a `scan`, which for a function must be the wide one.
    pub fn over(&self, scan: &ScanPoints) -> Vec<f64> {
        match self {
            Self::Function(_, values) => values.to_vec(),
            Self::Samples(..) => {
                let mut values = vec![0.0; scan.points.len()];
                self.sample(&scan.points, &mut values);
                values
            }
        }
    }

    /// How much samples still change near an end of the window, relative to their range.
    pub(super) fn unevenness(&self) -> f64 {
        let Self::Samples(_, u) = self else { return 0.0 };
        let (count, [low, high]) = ((u.len() / END_FRACTION).max(3), range(&**u));
        let changes = [u.slice(s![..count]), u.slice(s![u.len() - count..])].map(|end| {
            let [least, greatest] = range(end);
            greatest - least - 4.0 * f64::EPSILON * greatest.abs()
        });
        (changes[0].max(changes[1]) / (high - low)).max(0.0)
    }
}

impl std::fmt::Debug for LineDatum {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if self.is_function() { "LineDatum(function)" } else { "LineDatum(samples)" })
    }
}
