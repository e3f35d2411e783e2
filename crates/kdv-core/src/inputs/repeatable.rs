//! The check that a user's functions give the same values whenever they are asked the same.

use kdv_model::Coefficient;

use super::{Span, scattered};
use crate::domain::Domain;
use crate::ends::Side;
use crate::values::{max_abs, root_mean_square, some_nodes};
use crate::{Problem, Result};

/// The functions are read at no more than this many nodes.
const MOST_NODES: usize = 64;

/// Whether a function of a `problem` draws new numbers at each call, by enough to change the
/// solution by more than this `share` within the `span`. Such a problem has no solution to
/// approach.
pub fn has_random_function(problem: &Problem, span: Span, share: f64) -> bool {
    let (equation, grid) = (problem.equation(), problem.grid());
    if !equation.depends_on_time() && !equation.depends_on_space() && grid.is_periodic() {
        return false;
    }
    let x: Vec<f64> = some_nodes(grid, MOST_NODES).collect();
    let (t, height) = (span.time(scattered(0) * span.length()), max_abs(problem.initial()));

    // A function that fails here fails in the scan too, which names the first place.
    let differs = |unit: f64, sample: &dyn Fn(&mut [f64]) -> Result<()>| {
        let [mut first, mut second] = [vec![0.0; x.len()], vec![0.0; x.len()]];
        let are_read = sample(&mut first).is_ok() && sample(&mut second).is_ok();
        let change: Vec<f64> = first.iter().zip(second).map(|(a, b)| a - b).collect();
        are_read && root_mean_square(&change) > share * root_mean_square(&first).max(unit)
    };
    let of_time = |unit: f64, function: &dyn Fn() -> Result<f64>| {
        differs(unit, &|out| function().map(|value| out.fill(value)))
    };
    let of_factors = |which| {
        of_time(0.0, &|| Ok(equation.factor_in_time(which, t)?))
            || differs(0.0, &|out| Ok(equation.sample_factor_in_space(which, &x, out)?))
    };
    let of_end = |side| match problem.domain() {
        Domain::Interval(ends) => of_time(height, &|| ends.value(side, t)),
        _ => false,
    };
    differs(height / span.length(), &|out| Ok(equation.sample_forcing(&x, t, out)?))
        || Coefficient::ALL.into_iter().any(of_factors)
        || Side::BOTH.into_iter().any(of_end)
}
