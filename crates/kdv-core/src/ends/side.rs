//! The two ends of an interval.

use kdv_grid::Grid;
use kdv_model::{Coefficient, Equation};

use crate::Result;

/// One of the two ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Side {
    Left,
    Right,
}

impl Side {
    /// Both, from the left.
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// The end at which the `equation` needs a slope at the time `t`, if it has dispersion.
    pub fn of_slope(equation: &Equation, grid: Grid, t: f64) -> Result<Option<Self>> {
        let mut factors = [0.0; 2];
        let ends = [grid.left(), grid.right()];
        equation.sample_factor_in_space(Coefficient::Dispersion, &ends, &mut factors)?;
        let factor = factors[0].signum() * equation.factor_in_time(Coefficient::Dispersion, t)?;
        let is_positive = (equation.dispersion() > 0.0) == (factor > 0.0);
        let side = if is_positive { Self::Right } else { Self::Left };
        Ok((equation.dispersion() != 0.0).then_some(side))
    }

    /// The other end.
    pub fn opposite(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    /// The position of this end.
    pub fn of(self, grid: Grid) -> f64 {
        [grid.left(), grid.right()][self as usize]
    }

    /// The sign of the direction from this end into the interval.
    pub fn inwards(self) -> f64 {
        [1.0, -1.0][self as usize]
    }

    pub(super) fn name(self) -> &'static str {
        ["left", "right"][self as usize]
    }
}
