//! Whether a boundary function may be trusted at more nodes than the equation takes.

use kdv_core::internal::{max_abs, range};

use crate::Problem;

/// The time derivative is taken over this share of a step, so that its error is far below O(h²).
const INSTANT: f64 = 1.0 / 16.0;

/// The nodes that the stencil of F spans at twice the spacing.
const SPAN: usize = 9;

/// Whether the boundary function equals the datum at `start`, and solves the equation there.
///
/// Both are asked to O(h²), so any other function is found out as the grid is refined. A constant
/// does not count, since it says nothing about what will come in through the ends.
pub(crate) fn boundary_is_the_solution(problem: &Problem, start: f64, step: f64) -> bool {
    let (grid, datum, [low, high]) = (problem.grid(), problem.initial(), range(problem.initial()));
    let n = grid.points();
    let value = |j: usize, t: f64| problem.boundary_value(grid.node(j), t).unwrap_or(f64::NAN);
    let matches = |j: usize| (value(j, start) - datum[j]).abs() <= (high - low) / (n * n) as f64;
    // The ends come first: a function that is meant only for them fails there, or soon after.
    if low == high || !(0..n.div_ceil(2)).all(|j| matches(j) && matches(n - 1 - j)) {
        return false;
    }

    let mut forcing = vec![0.0; n];
    if problem.equation().sample_forcing(&grid.nodes().to_vec(), start, &mut forcing).is_err() {
        return false;
    }
    let later = (start + INSTANT * step).max(start.next_up());
    let (mut residual, mut truncation) = (0.0_f64, 0.0_f64);
    for first in 0..(n + 1).saturating_sub(SPAN) {
        let v: [f64; SPAN] = std::array::from_fn(|i| value(first + i, start));
        let [fine, coarse] = [1, 2].map(|stride| centred_terms(problem, &v, stride));
        let rate = (value(first + SPAN / 2, later) - v[SPAN / 2]) / (later - start);
        residual = residual.hypot(rate + fine - forcing[first + SPAN / 2]);
        // The coarse F errs four times as much as the fine, so this is three times the latter.
        truncation = truncation.hypot(coarse - fine);
    }
    let rounding =
        64.0 * f64::EPSILON * max_abs(problem.initial()) * (n as f64).sqrt() / (later - start);
    residual <= truncation + rounding
}

/// (a + εv)v_x + βv_xxx in the middle of `v`, from nodes `stride` apart.
fn centred_terms(problem: &Problem, v: &[f64; SPAN], stride: usize) -> f64 {
    let (equation, h) = (problem.equation(), stride as f64 * problem.grid().spacing());
    let v: [f64; 5] = std::array::from_fn(|i| v[SPAN / 2 + i * stride - 2 * stride]);
    let speed = equation.advection() + equation.nonlinear_speed((v[1] + v[2] + v[3]) / 3.0);
    let third = (v[4] - v[0]) - 2.0 * (v[3] - v[1]);
    (speed * (v[3] - v[1]) + equation.dispersion() * third / (h * h)) / (2.0 * h)
}
