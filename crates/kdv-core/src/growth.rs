//! How much an equation can make its solution grow.

use kdv_grid::Grid;
use kdv_model::{Coefficient, Equation, Term};

use crate::inputs::{Span, TimeScan};
use crate::values::{magnitude, product, range};
use crate::{Error, Problem, Result};

/// Whether waves can grow by taking from each other or from the medium, at a rate that the solution
/// itself decides. That is so when a term that carries or spreads them depends on x.
pub fn is_refracting(equation: &Equation) -> bool {
    let refracts =
        |term| matches!(term, Term::FactorInSpace(which) if which != Coefficient::Damping);
    equation.extra_terms().any(refracts)
}

/// Whether two nearby solutions may part exponentially, as under modulational instability.
///
/// They cannot under KdV and the defocusing Gardner equation, whose waves are all stable, and a
/// viscosity or a damping does not change that. Nothing is assumed of any other equation.
pub fn may_be_unstable(equation: &Equation) -> bool {
    equation.extra_terms().any(|term| match term {
        Term::Cubic => equation.cubic().signum() == equation.dispersion().signum(),
        Term::Viscosity => false,
        Term::Damping => equation.damping() < 0.0,
        _ => true,
    })
}

/// A coefficient if it is the same at all x and t, and otherwise 0: what varies may be absent just
/// when it is counted on.
pub fn lasting(equation: &Equation, which: Coefficient) -> f64 {
    let factors = [Term::FactorInTime(which), Term::FactorInSpace(which)];
    if factors.iter().any(|&term| equation.has_term(term)) {
        0.0
    } else {
        equation.coefficient(which)
    }
}

/// The greatest real part of the user's symbol among the modes of `grid`.
fn fastest_own_growth(equation: &Equation, grid: Grid) -> f64 {
    let rates =
        (0..=grid.points() / 2).map(|mode| equation.custom_symbol(grid.wavenumber(mode)).re);
    rates.fold(f64::NEG_INFINITY, f64::max)
}

/// About the most that a forcing and gain can make of a `height` between the problem's start and
/// the time `end`. It is the `height` itself if there are none.
pub(crate) fn reach(problem: &Problem, height: f64, end: f64) -> Result<f64> {
    let (equation, grid) = (problem.equation(), problem.grid());
    if ![Term::Forcing, Term::Damping, Term::Symbol].iter().any(|&term| equation.has_term(term)) {
        return Ok(height);
    }
    let (nodes, mut in_space) = (grid.nodes().to_vec(), vec![0.0; grid.points()]);
    equation.sample_factor_in_space(Coefficient::Damping, &nodes, &mut in_space)?;
    let (in_space, own) = (range(&in_space), fastest_own_growth(equation, grid));

    let span = Span { start: problem.start(), end, largest_step: f64::INFINITY };
    let mut scan = TimeScan::new(span, vec![1, nodes.len()]);
    scan.find_ranges::<Error>(|elapsed, row| {
        let t = span.time(elapsed);
        row[0] = equation.damping() * equation.factor_in_time(Coefficient::Damping, t)?;
        Ok(equation.sample_forcing(&nodes, t, &mut row[1..])?)
    })?;
    Ok(scan.cells().iter().fold(height, |height, cell| {
        let (length, [damping, forcing]) =
            (cell.ends[1] - cell.ends[0], [0, 1].map(|f| cell.functions[f].range));
        let rate = own - product(damping, in_space)[0];
        (height + length * magnitude(forcing)) * (length * rate.max(0.0)).exp()
    }))
}
