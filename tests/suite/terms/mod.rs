//! Forcing, damping, rotation, a custom symbol, and coefficients that vary.

mod auto;
mod diagnostics;
mod fixed_steps;
mod guards;
mod manufactured;
mod papers;
mod refusals;
mod saved_runs;

use kdv::prelude::*;

use crate::support::sech2;

const SIGNS: [[f64; 2]; 4] = [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]];

/// A problem whose values at x = −12, 0 and 6 are from tests/check_values/terms.py.
struct Checked {
    problem: Problem,
    end: f64,
    values: [f64; 3],
    /// Half a unit of their last digit.
    rounding: f64,
}

impl Checked {
    fn both() -> kdv::Result<[Self; 2]> {
        let grid = Grid::periodic(-48.0, 48.0, 768)?;
        let soliton = grid.sample(|x| 3.0 * sech2(0.5 * x));
        let shoaling = Equation::kdv()
            .with_cubic(0.2)
            .vary_in_time(Coefficient::Dispersion, |t| 1.0 - 0.04 * t)
            .vary_in_time(Coefficient::Nonlinearity, |t| 1.0 - 0.1 * t);
        Ok([
            Self {
                problem: Problem::new(Equation::kdv().with_rotation(0.05), grid, &soliton - 0.125)?,
                end: 10.0,
                values: [1.183835619, -0.601205437, 0.457982936],
                rounding: 5e-10,
            },
            Self {
                problem: Problem::new(shoaling, grid, soliton)?,
                end: 15.0,
                values: [-0.12222762, 0.10957098, 0.71964528],
                rounding: 5e-9,
            },
        ])
    }

    /// Checks a solution that may itself err by `error`.
    #[track_caller]
    fn assert_met_by(&self, solution: &Solution, error: f64) {
        for (node, value) in [288, 384, 432].into_iter().zip(self.values) {
            let miss = (solution.last()[node] - value).abs();
            assert!(miss <= self.rounding + error, "{solution:?} misses {value} by {miss:e}");
        }
    }
}
