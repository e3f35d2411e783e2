//! What the polynomial says about the solution apart from the steps.

use kdv_spectral::engine::{Block, Lanes, Modes, Simd, in_chunks};
use kdv_spectral::vectorized;

use super::basis::{AHEAD, BEHIND, HIGHEST_ORDER, Matrix};
use super::{Adams, System, blocks};

/// Within this |z| the response to N is summed as its Taylor series. Beyond it that is a free wave
/// and a polynomial, which cancel too little to matter.
const SERIES_RADIUS: f64 = 0.4;

/// The terms of that series, which leave less than 1e-16 of the response.
const SERIES_TERMS: usize = 14;

impl<const Q: usize> Adams<Q> {
    /// Sets each of `out` to the modes at one of these `fractions` θ of the last step, to the order
    /// of the method:
    ///
    /// ```text
    /// e^{θz} ŵ + τg Σ_j θ^{j+1} φ_{j+1}(θz) N⁽ʲ⁾  =  e^{θz} (ŵ − c₀) + Σ_n c_n θⁿ/n!
    /// ```
    ///
    /// where c_{n+1} = z c_n + τg N⁽ⁿ⁾. For small z the c_n go up from c₀ = 0, and for the others
    /// down from c_q = 0. They serve all the fractions.
    pub(crate) fn interpolate(&self, system: &dyn System, fractions: &[f64], out: &mut [Modes]) {
        let powers: Vec<_> = fractions.iter().map(|&x| taylor_powers(x)).collect();
        self.integrate(system, (&self.previous, &BEHIND), &powers, out);
    }

    /// The same at one `fraction` of the next step.
    pub(crate) fn extrapolate(&self, system: &dyn System, fraction: f64, out: &mut Modes) {
        let out = std::slice::from_mut(out);
        self.integrate(system, (&self.w, &AHEAD), &[taylor_powers(fraction)], out);
    }

    /// Goes on along the polynomial from the state `w`, where it has this `basis`.
    #[inline(always)]
    fn integrate(
        &self,
        system: &dyn System,
        (w, basis): (&Modes, &Matrix),
        powers: &[[f64; SERIES_TERMS]],
        out: &mut [Modes],
    ) {
        let (step, differences) = (self.step, blocks(&self.differences));
        let [w, symbol, multiplier] =
            [w, system.symbol(), system.multiplier()].map(|modes| &modes[..]);
        vectorized!(|simd| for i in 0..w.len() {
            let (z, zero) = ((symbol[i].load(simd) * step).bounded(), Block::default().load(simd));
            let (mut source, mut c) = ([zero; SERIES_TERMS], [zero; SERIES_TERMS]);
            for (n, source) in source.iter_mut().enumerate().take(Q) {
                *source =
                    multiplier[i].load(simd) * step * derivative(simd, &differences, basis, n, i);
            }
            let (mut down, inverse) = ([zero; SERIES_TERMS], z.inverse_or_zero());
            for n in (0..Q).rev() {
                down[n] = inverse * (down[n + 1] - source[n]);
            }
            let mut up = zero;
            for n in 0..SERIES_TERMS {
                c[n] = z.choose_by_size(SERIES_RADIUS, up, down[n]);
                up = source[n].plus_product(z, up);
            }
            for (out, powers) in out.iter_mut().zip(powers) {
                let mut sum = zero;
                for n in (0..SERIES_TERMS).rev() {
                    sum = c[n].times_plus(powers[n], sum);
                }
                out[i].store(sum.plus_product((z * powers[1]).exp(), w[i].load(simd) - c[0]));
            }
        });
    }

    /// The part of each mode that is a free wave rather than tied to its forcing:
    ///
    /// ```text
    /// ŵ + τg Σ_j N⁽ʲ⁾/z^{j+1}
    /// ```
    ///
    /// The series is asymptotic: it has a meaning only where the mode turns faster than N does.
    pub(crate) fn free_part(&self, system: &dyn System) -> Modes {
        let (step, mut free) = (self.step, self.w.clone());
        let inputs = [&system.symbol()[..], &system.multiplier()[..]];
        let arrays = (&mut free[..], inputs, blocks(&self.differences));
        in_chunks(arrays, |(free, [symbol, multiplier], differences)| {
            vectorized!(|simd| for i in 0..free.len() {
                let inverse = (symbol[i].load(simd) * step).bounded().inverse_or_zero();
                let mut tied = Block::default().load(simd);
                for j in (0..Q).rev() {
                    tied = inverse * (tied + derivative(simd, &differences, &AHEAD, j, i));
                }
                let part = free[i].load(simd).plus_product(multiplier[i].load(simd) * step, tied);
                free[i].store(part);
            })
        });
        free
    }
}

/// Block `i` of N⁽ʲ⁾, the derivative with respect to t/τ, where the `basis` is taken.
#[inline(always)]
fn derivative<S: Simd>(
    simd: S,
    differences: &[&[Block]],
    basis: &[[f64; HIGHEST_ORDER]],
    j: usize,
    i: usize,
) -> Lanes<S> {
    let mut sum = Block::default().load(simd);
    for m in j..differences.len() {
        sum = differences[m][i].load(simd).times_plus(basis[m][j], sum);
    }
    sum
}

/// xⁿ/n!.
fn taylor_powers(x: f64) -> [f64; SERIES_TERMS] {
    let mut powers = [1.0; SERIES_TERMS];
    (1..SERIES_TERMS).for_each(|n| powers[n] = powers[n - 1] * x / n as f64);
    powers
}
