//! The linear operators of the standard form, and the quadratic term F that every scheme has.

use kdv_model::Equation;
use kdv_spectral::engine::{Aligned, Lanes, Modes, RealTransform, Simd, in_chunks_of_values};
use kdv_spectral::{modewise, vectorized};
use num_complex::Complex64;

use crate::kernels::semilinear::Semilinear;

/// The operators on one grid, with lengths in units of L/2π.
///
/// They act on (u − ū)/A, which is v/r and stays meaningful when r is 0. So each product in a
/// formula gains a factor of r.
pub(crate) struct Operators {
    pub(crate) transform: RealTransform,
    pub(crate) r: f64,
    /// The step in the time of the standard form.
    pub(crate) sigma: f64,
    /// 1 for the modes that are kept, and 0 for the mean and the rest.
    pub(crate) kept: Modes,
    /// The symbols of the flow S, and of D = ∂ₓ⁻¹ and SD on the modes that are kept.
    pub(crate) s: Modes,
    pub(crate) d: Modes,
    pub(crate) sd: Modes,
    points: usize,
    highest: usize,
    rate: Modes,
    /// τ, and σ/τ.
    step: f64,
    rescaling: f64,
}

/// −ε/β, the ratio of v to u − ū.
pub(crate) fn ratio(equation: &Equation) -> f64 {
    match equation.nonlinearity() {
        0.0 => 0.0,
        epsilon => -epsilon / equation.dispersion(),
    }
}

impl Operators {
    /// The operators of `system` on a grid of `points`, which keep the modes from 1 to `highest`.
    pub(crate) fn new(system: &Semilinear, points: usize, highest: usize) -> Self {
        let (equation, lowest) = (system.equation(), system.grid().wavenumber(1));
        let on_kept = |symbol: &dyn Fn(f64) -> Complex64| {
            let mut modes = Modes::zeros(points);
            (1..=highest).for_each(|mode| modes.set(mode, symbol(mode as f64)));
            modes
        };
        Self {
            transform: RealTransform::new(points),
            r: ratio(equation) * system.scale() / lowest / lowest,
            sigma: 0.0,
            kept: on_kept(&|_| Complex64::ONE),
            s: Modes::zeros(points),
            d: on_kept(&|mode| Complex64::new(0.0, -mode.recip())),
            sd: Modes::zeros(points),
            points,
            highest,
            rate: on_kept(&|mode| equation.symbol(mode * lowest)),
            step: 0.0,
            rescaling: equation.dispersion() * lowest * lowest * lowest,
        }
    }

    pub(crate) fn points(&self) -> usize {
        self.points
    }

    pub(crate) fn highest(&self) -> usize {
        self.highest
    }

    pub(crate) fn step(&self) -> f64 {
        self.step
    }

    /// Modes of this grid.
    pub(crate) fn zeros(&self) -> Modes {
        Modes::zeros(self.points)
    }

    pub(crate) fn set_step(&mut self, step: f64) {
        let Self { s, d, sd, rate, .. } = self;
        modewise!(s = |rate| (rate * step).exp());
        modewise!(sd = |s, d| s * d);
        (self.step, self.sigma) = (step, self.rescaling * step);
    }

    /// Sets `out` to the symbol of S⁻¹ times `symbol`.
    pub(crate) fn backwards(&self, symbol: &Modes, out: &mut Modes) {
        let s = &self.s;
        modewise!(out = |s, symbol| s.inverse_or_zero() * symbol);
    }

    /// The two squares in [`f`], in four transforms: w² and b², where w = Dv and b = Sw.
    pub(crate) fn squares(&mut self, v: &Modes, before: &mut Modes, after: &mut Modes) {
        self.transform.square_of_product(&self.d, v, before);
        self.transform.square_of_product(&self.sd, v, after);
    }
}

/// F = (b² − S(w²))/6, from the modes of those squares.
#[inline(always)]
pub(crate) fn f<S: Simd>(r: f64, s: Lanes<S>, before: Lanes<S>, after: Lanes<S>) -> Lanes<S> {
    (after - s * before) * (r / 6.0)
}

/// [`combine`] by multiplying.
pub(crate) fn multiply(
    transform: &mut RealTransform,
    values: &Aligned,
    second: (&Modes, &Modes),
    out: &mut Modes,
) {
    combine(transform, values, second, |first, second| first * second, out);
}

/// Sets `out` to the modes of `f` of two functions: one given by its `values`, and the other as a
/// `symbol` and the `modes` that it acts on.
pub(crate) fn combine(
    transform: &mut RealTransform,
    values: &Aligned,
    (symbol, modes): (&Modes, &Modes),
    f: impl Fn(f64, f64) -> f64 + Copy + Sync,
    out: &mut Modes,
) {
    let second = transform.inverse_of_product(symbol, modes);
    in_chunks_of_values((&values[..second.len()], second), |(first, second)| {
        let pairs = second.iter_mut().zip(first);
        vectorized!(|_| pairs.for_each(move |(second, &first)| *second = f(first, *second)))
    });
    transform.forward(out);
}
