//! Solutions in closed form.

mod cnoidal;
mod elliptic;
mod linear;
mod multi_soliton;
mod soliton;

pub use cnoidal::CnoidalWave;
pub use linear::LinearWave;
pub use multi_soliton::MultiSoliton;
pub use soliton::Soliton;

use kdv_grid::{Grid, InvalidInput, require};
use ndarray::Array1;

use crate::Equation;
use crate::equation::Taker;

/// A solution that is known at every x and t.
pub trait ExactSolution {
    /// u(x, t), for finite `x` and `t`.
    ///
    /// The library's solutions are never NaN. Where a wave has travelled 1e16 times its width,
    /// rounding decides its position, but its shape is still right.
    fn value(&self, x: f64, t: f64) -> f64;

    /// The solution at the nodes of `grid`, at time `t`.
    fn sample(&self, grid: Grid, t: f64) -> Array1<f64> {
        grid.sample(|x| self.value(x, t))
    }
}

/// 12β/ε, the height of a KdV `wave` of unit wavenumber.
fn unit_height(equation: &Equation, wave: &str) -> Result<f64, InvalidInput> {
    Taker::PlainKdv.check(equation, wave)?;
    let height = 12.0 * equation.dispersion() / equation.nonlinearity();
    require!(
        height.is_normal(),
        "{wave} does not solve {equation}; give a non-zero nonlinearity and dispersion"
    );
    Ok(height)
}

/// x − `position` − `speed`·t, less whole periods, so that it lies within half a `period` of 0.
fn offset_in_period(x: f64, position: f64, speed: f64, t: f64, period: f64) -> f64 {
    let travel = speed * t;
    let lap = (period / speed).abs().max(f64::MIN_POSITIVE);
    let travel = if travel.is_finite() { travel } else { speed * (t % lap) };
    let offset = (x % period - position % period - travel % period) % period;
    offset - period * (offset / period).round()
}
