use std::f64::consts::TAU;

use kdv_grid::{InvalidInput, check, require};
use num_complex::Complex64;

use super::{ExactSolution, offset_in_period};
use crate::Equation;
use crate::equation::Taker;

/// A sine wave under a linear equation.
///
/// ```text
/// u = sin(kx − (ak − βk³)t)
/// ```
///
/// Any extra linear terms change its frequency or damp it, as [`Equation::symbol`] says. Traced
/// far enough back in time, a damped wave overflows to ±∞.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinearWave {
    wavenumber: f64,
    symbol: Complex64,
}

impl LinearWave {
    /// The wave with this `wavenumber` k.
    pub fn new(equation: &Equation, wavenumber: f64) -> Result<Self, InvalidInput> {
        Taker::SineWave.check(equation, "a sine wave")?;
        equation.require_functions()?;
        require!(
            equation.nonlinearity() == 0.0 && equation.cubic() == 0.0,
            "a sine wave does not solve {equation}; make the equation linear, \
             with a nonlinearity of 0"
        );
        let symbol = equation.symbol(check::finite("the wavenumber", wavenumber)?);
        check::representable("the wave's frequency", &[symbol.re, symbol.im])?;
        Ok(Self { wavenumber, symbol })
    }
}

impl ExactSolution for LinearWave {
    fn value(&self, x: f64, t: f64) -> f64 {
        let mut phase = self.wavenumber * x + self.symbol.im * t;
        if !phase.is_finite() {
            let angle = |rate: f64, span| offset_in_period(0.0, 0.0, -rate, span, TAU);
            phase = angle(self.wavenumber, x) + angle(self.symbol.im, t);
        }
        if phase == 0.0 { 0.0 } else { (self.symbol.re * t).exp() * phase.sin() }
    }
}
