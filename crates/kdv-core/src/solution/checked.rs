//! The methods of a solution that can fail. They stand apart because an error can hold a solution.

use kdv_grid::Grid;
use kdv_model::{Drift, Equation, ExactSolution, Invariants};
use ndarray::{Array2, ArrayView1};

use super::view::check_frames;
use crate::{Result, Solution};

impl Solution {
    /// A solution that was computed elsewhere, to plot or to save.
    ///
    /// `frames` has a row for each of the increasing `times`, and a column for each node.
    pub fn from_frames(
        equation: Equation,
        grid: Grid,
        scheme: impl Into<String>,
        times: Vec<f64>,
        frames: Array2<f64>,
    ) -> Result<Self> {
        equation.check()?;
        check_frames(grid, &times, frames.view(), || Ok(()))?;
        Ok(Self::new(equation, grid, scheme.into(), times, into_rows(frames)))
    }

    /// The discrete L² norm of the last frame's difference from an `exact` solution.
    pub fn error_against(&self, exact: &(impl ExactSolution + ?Sized)) -> Result<f64> {
        let exact = exact.sample(self.nodes(), self.final_time());
        self.grid.check("the exact solution", &exact)?;
        Ok(self.grid.norm_l2(&(exact - self.last()))?)
    }

    /// The invariants of each frame. On the line they are sums over the window, and change as waves
    /// leave it.
    pub fn invariants(&self) -> Result<Vec<Invariants>> {
        self.view().invariants()
    }

    /// How far the invariants have moved from the first frame to the last.
    pub fn drift(&self) -> Result<Drift> {
        let invariants =
            |u: ArrayView1<'_, f64>| Invariants::for_drift(&self.equation, self.nodes(), &u);
        Ok(invariants(self.last())?.drift_from(&invariants(self.first())?))
    }
}

/// The rows one after another, in the array's own memory if they already lie so.
fn into_rows(frames: Array2<f64>) -> Vec<f64> {
    if !frames.is_standard_layout() {
        return frames.into_iter().collect();
    }
    let len = frames.len();
    let (mut values, first) = frames.into_raw_vec_and_offset();
    values.drain(..first.unwrap_or(0));
    values.truncate(len);
    values
}
