//! The checks of a datum on an interval: against its ends, and between its nodes.

use super::NOTICEABLE;
use super::sign::Diagnostic;
use crate::ends::{BetweenNodes, Ends, Side, Slope};
use crate::{Result, Solution};

/// A slope at an end, times a cell, is uncertain by this many times the values between the nodes.
const SLOPE_UNCERTAINTY: f64 = 100.0;

pub(super) fn signs(solution: &Solution, ends: &Ends) -> Vec<Diagnostic> {
    let uncertainty =
        if ends.datum().is_some() { 0.0 } else { BetweenNodes(solution.first()).uncertainty() };
    // A function that fails here has already stopped the run, with a better message.
    let at_the_ends =
        Side::BOTH.map(|side| disagreement(solution, ends, side, uncertainty).ok()?);
    let is_coarse = uncertainty > NOTICEABLE && solution.error_estimate().is_some();
    let between = is_coarse.then_some(Diagnostic::CoarseDatum { doubt: uncertainty });
    at_the_ends.into_iter().chain([between]).flatten().collect()
}

fn disagreement(
    solution: &Solution,
    ends: &Ends,
    side: Side,
    uncertainty: f64,
) -> Result<Option<Diagnostic>> {
    let (grid, start, nodes) = (solution.grid(), solution.times()[0], solution.first());
    let peak = solution.peak();
    let u = |x: f64| match ends.datum() {
        Some(datum) => {
            let mut value = [0.0];
            datum(&[x], &mut value);
            value[0]
        }
        None => BetweenNodes(nodes).value((x - grid.left()) / grid.spacing()),
    };
    let (x, is_open) = (side.of(grid), ends.is_open(side));
    if !is_open {
        let (datum, given) = (u(x), ends.value(side, start)?);
        if (datum - given).abs() > NOTICEABLE * peak {
            return Ok(Some(Diagnostic::DisagreesWithEnd { x, datum, given, is_slope: false }));
        }
        if Side::of_slope(solution.equation(), grid, start)? != Some(side) {
            return Ok(None);
        }
    }
    let (datum, given) = (Slope::at(side, grid, |x| Ok(u(x)))?, ends.slope(side, start)?);
    let noticeable = NOTICEABLE.max(SLOPE_UNCERTAINTY * uncertainty) * peak / grid.spacing();
    let differs =
        (datum.value - given.value).abs() > noticeable + datum.uncertainty + given.uncertainty;
    let (datum, given) = (datum.value, given.value);
    Ok(differs.then_some(match is_open {
        true => Diagnostic::SlopesAtOpenEnd { x, slope: datum },
        false => Diagnostic::DisagreesWithEnd { x, datum, given, is_slope: true },
    }))
}
