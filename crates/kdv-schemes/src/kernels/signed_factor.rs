//! A factor in t on a dispersive term, which must keep its sign.

use kdv_grid::check::Short;
use kdv_grid::{InvalidInput, require};
use kdv_model::{Coefficient, Equation};

/// The factor on a `coefficient` at the time `t`, which must have the sign of its `first` value.
pub(crate) fn factor_of_one_sign(
    equation: &Equation,
    coefficient: Coefficient,
    t: f64,
    first: f64,
) -> Result<f64, InvalidInput> {
    let factor = equation.factor_in_time(coefficient, t)?;
    require!(
        factor * first.signum() > 0.0,
        "the {coefficient} changes sign or vanishes: its factor starts as {} and is {} at t = {}; \
         give a factor that keeps its sign, or end the run sooner",
        Short(first),
        Short(factor),
        Short(t)
    );
    Ok(factor)
}
