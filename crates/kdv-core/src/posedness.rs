//! Problems whose parts are each in order, but which have no solution.

use kdv_grid::check::Short;
use kdv_grid::{Grid, require};
use kdv_model::{Equation, Term};
use ndarray::Array1;

use crate::Result;
use crate::values::max_abs;

/// Under rotation a mean below this share of the waves is rounding, as of a datum with six digits.
pub const NEGLIGIBLE_MEAN: f64 = 1e-6;

/// A symbol is tried at this many octaves beyond the grid.
const OCTAVES: i32 = 24;

/// A real part below this share of a symbol may be the rounding of its imaginary part.
const ROUNDING: f64 = 1e-13;

/// A rate of growth that still rises by this factor in the last octave has no bound. That of a
/// logarithm rises by about 1.03.
const UNBOUNDED_RISE: f64 = 1.02;

pub(crate) fn check(equation: &Equation, grid: Grid, datum: &Array1<f64>) -> Result<()> {
    let mean = || datum.sum() / grid.points() as f64;
    if equation.has_term(Term::Symbol) {
        check_growth(equation, grid)?;
    }
    require!(
        equation.rotation() == 0.0
            || !grid.is_periodic()
            || mean().abs() <= NEGLIGIBLE_MEAN * max_abs(datum),
        "the datum has the mean {}, but rotation needs a mean of 0; subtract it from the datum",
        Short(mean())
    );
    Ok(())
}

/// Refuses a symbol under which shorter and shorter waves grow faster and faster.
fn check_growth(equation: &Equation, grid: Grid) -> Result<()> {
    let top = grid.wavenumber((grid.points() / 2).max(1));
    let rates = (-1..=OCTAVES).map(|octave| top * 2f64.powi(octave)).filter_map(|k| {
        let (rate, own) = (equation.symbol(k).re, equation.custom_symbol(k));
        // A symbol that is known only on the grid is NaN beyond it.
        (rate == 0.0 || rate.abs() > ROUNDING * own.im.abs()).then_some((k, rate))
    });
    let rates: Vec<_> = rates.collect();
    if let [.., (_, before), (k, last)] = rates[..] {
        require!(
            last <= 0.0 || last.is_finite() && last <= UNBOUNDED_RISE * before,
            "the problem is ill-posed: the real part of its symbol grows without bound, to {:.3} at \
             k = {:.3}; check the sign, since Λ stands on the right-hand side, or add a term that \
             damps short waves",
            Short(last),
            Short(k)
        );
    }
    Ok(())
}
