//! Whether the solution itself ends before the final time.
//!
//! With viscosity, or a third or fifth derivative, it never does.

use kdv_grid::Grid;
use kdv_model::{Equation, Term};

use super::datum::Datum;
use crate::Result;

/// The steepest slope is sought among this many points for each of the datum's.
const OVERSAMPLING: usize = 8;

/// A run that gives up has met a breakdown if its grid has grown this many times.
const TELLING_GROWTH: usize = 8;

/// A dispersion relation is tried at this many times the wavenumbers that the run has reached.
const FAR_BEYOND: f64 = 1e6;

fn never_breaks(equation: &Equation) -> bool {
    [equation.viscosity(), equation.dispersion(), equation.fifth_order()] != [0.0; 3]
}

/// The time at which characteristics first cross, if nothing but advection acts beside the flux:
/// 1/max(−∂ₓf′(u₀)).
pub(super) fn crossing_time(datum: &Datum) -> Result<Option<f64>> {
    let equation = datum.system.equation();
    if never_breaks(equation)
        || datum.system.is_driven()
        || equation.extra_terms().any(|term| term != Term::Cubic)
    {
        return Ok(None);
    }
    let points = (OVERSAMPLING * datum.system.points()).min(Grid::MAX_POINTS);
    let mut system = datum.system.on_grid_of(points)?;
    let ([_, square, cube], spacing) = (system.flux_coefficients(), system.grid().spacing());
    let speed = |w: f64| w * (2.0 * square + 3.0 * cube * w);
    let w = system.transform().inverse(&datum.modes_on(points));
    let drop = (0..points).map(|j| speed(w[j]) - speed(w[(j + 1) % points])).fold(0.0, f64::max);
    Ok(Some(spacing / drop))
}

/// Whether a run that went from `first_points` to this `grid` and gave up was following a solution
/// that steepens without end. That takes a dispersion relation, like Whitham's, under which the
/// shortest waves part more slowly than the speeds of the solution, with this `range`, differ.
pub(super) fn is_steepening(
    equation: &Equation,
    range: f64,
    first_points: usize,
    grid: Grid,
) -> bool {
    let k = FAR_BEYOND * grid.wavenumber(grid.points() / 2);
    let speed = |k: f64| equation.dispersion_relation(k) / k;
    !never_breaks(equation)
        && !equation.has_term(Term::Symbol)
        && equation.extra_terms().any(|term| term == Term::DispersionRelation)
        && grid.points() >= TELLING_GROWTH * first_points
        && (speed(2.0 * k) - speed(k)).abs() < 0.1 * range
}
