use kdv_grid::check::{self, Short};
use kdv_grid::{Grid, InvalidInput, require};
use ndarray::{Array1, ArrayRef1, ArrayView1, ArrayViewMut1};
use num_complex::Complex64;

use crate::engine::Convolution;

/// An operator that multiplies each mode e^{ikx} by a symbol σ(k). Plan it once, apply it often.
///
/// It maps real values to real values, so σ(−k) is the conjugate of σ(k) and only k ≥ 0 is asked
/// for. The mean and the [Nyquist mode](crate#the-nyquist-mode) take the real part of σ.
#[derive(Debug)]
pub struct Multiplier {
    grid: Grid,
    convolution: Convolution,
}

impl Multiplier {
    /// The multiplier with this symbol.
    pub fn new(grid: Grid, symbol: impl Fn(f64) -> Complex64) -> Result<Self, InvalidInput> {
        Self::from_modes(grid, |mode| real_symbol(grid, mode, &symbol))
    }

    /// exp(τA), the flow of u_t = Au over the time `step`, for an operator A with this symbol.
    pub fn flow(
        grid: Grid,
        step: f64,
        symbol: impl Fn(f64) -> Complex64,
    ) -> Result<Self, InvalidInput> {
        check::finite("the step", step)?;
        Self::from_modes(grid, |mode| (step * real_symbol(grid, mode, &symbol)).exp())
    }

    /// The propagator exp(−τ∂ₓ³) of u_t + u_xxx = 0, for a `step` τ of either sign.
    pub fn propagator(grid: Grid, step: f64) -> Result<Self, InvalidInput> {
        Self::flow(grid, step, |k| Complex64::new(0.0, k * k * k))
    }

    /// The derivative ∂ₓᵐ of this `order`.
    pub fn derivative(grid: Grid, order: u32) -> Result<Self, InvalidInput> {
        Self::new(grid, |k| Complex64::new(0.0, k).powu(order))
    }

    /// ∂ₓ⁻¹: the antiderivative with mean zero, of the input less its mean.
    pub fn antiderivative(grid: Grid) -> Result<Self, InvalidInput> {
        Self::new(grid, |k| Complex64::new(0.0, if k == 0.0 { 0.0 } else { -1.0 / k }))
    }

    /// The projection P_N onto the modes |m| ≤ `highest_mode`.
    pub fn projection(grid: Grid, highest_mode: usize) -> Result<Self, InvalidInput> {
        Self::from_modes(grid, |mode| f64::from(mode <= highest_mode).into())
    }

    /// The mollifier of Courtès, Lagoutière and Rousset, with symbol χ(δk) for a `width` δ.
    ///
    /// They ask for any smooth even χ that is 1 up to ½ and 0 from 1. Between the two, this one is
    /// g(1 − s)/(g(s) + g(1 − s)), with g(s) = e^{−1/s} and s = 2δk − 1.
    pub fn mollifier(grid: Grid, width: f64) -> Result<Self, InvalidInput> {
        check::positive("the mollifier's width", width)?;
        let bump = |s: f64| if s > 0.0 { (-1.0 / s).exp() } else { 0.0 };
        Self::new(grid, |k| {
            let s = 2.0 * width * k - 1.0;
            (bump(1.0 - s) / (bump(s) + bump(1.0 - s))).into()
        })
    }

    fn from_modes(grid: Grid, factor: impl Fn(usize) -> Complex64) -> Result<Self, InvalidInput> {
        grid.require_periodic("a Fourier multiplier")?;
        let factors: Vec<_> = (0..=grid.points() / 2).map(factor).collect();
        for (mode, factor) in factors.iter().enumerate() {
            require!(
                factor.is_finite(),
                "the multiplier is {factor} at k = {}; give a symbol that is finite for every k \
                 from 0 to π/h",
                Short(grid.wavenumber(mode))
            );
        }
        let mut convolution = Convolution::new(grid.points());
        convolution.set_symbol(|mode| factors[mode]);
        Ok(Self { grid, convolution })
    }

    /// The operator applied to `u`, as a new array.
    pub fn apply(&mut self, u: &ArrayRef1<f64>) -> Result<Array1<f64>, InvalidInput> {
        Ok(self.result(u)?.to_owned())
    }

    /// Applies the operator to `u`, without allocating. On an error `u` is unchanged.
    pub fn apply_in_place(&mut self, u: &mut ArrayRef1<f64>) -> Result<(), InvalidInput> {
        let result = self.result(u)?;
        u.assign(&result);
        Ok(())
    }

    fn result(&mut self, u: &ArrayRef1<f64>) -> Result<ArrayView1<'_, f64>, InvalidInput> {
        self.grid.check("u", u)?;
        self.convolution.apply(|values| ArrayViewMut1::from(values).assign(u));
        let result = &*self.convolution.values();
        check::representable("the multiplier's result", result)?;
        Ok(result.into())
    }
}

/// The symbol at `mode`, made real at the two modes that are their own mirror images.
pub fn real_symbol(grid: Grid, mode: usize, symbol: impl Fn(f64) -> Complex64) -> Complex64 {
    let value = symbol(grid.wavenumber(mode));
    if mode == 0 || 2 * mode == grid.points() { value.re.into() } else { value }
}
