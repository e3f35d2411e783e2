//! Solves (I + λh³D₊D₊D₋)x = f on a circle in O(n) operations, to rounding for any λ.
//!
//! The operator factors into one real recurrence that runs forwards and a conjugate pair that runs
//! backwards. With λα³ + α = 1, w = α/2 + i√(3α²/4 + 1/λ) and γ = w/(1 + w):
//!
//! ```text
//! y_j = y_{j−1} + α(f_j − y_{j−1})      g_j = g_{j+1} + γ(y_j − g_{j+1})
//! x_j = Re g_j − (Re w / Im w) Im g_j
//! ```
//!
//! Both are weighted means, so neither amplifies rounding, whereas a cyclic LU loses 7 digits at
//! λ = 1e9.

use kdv_spectral::engine::fearless_simd::{f64x4, prelude::*};
use kdv_spectral::vectorized;
use num_complex::Complex64;

/// The two recurrences, or `None` when λ is so small that the operator is the identity.
pub(crate) struct ImplicitDispersion(Option<[Recurrence; 2]>);

impl ImplicitDispersion {
    /// The solver for `points` values, or for the mirror image of the operator.
    pub(crate) fn new(points: usize, lambda: f64, mirrored: bool) -> Self {
        Self((lambda > 1e-18).then(|| {
            let p = (3.0 * lambda).sqrt();
            let guess = 2.0 / p * ((1.5 * p).asinh() / 3.0).sinh();
            let alpha = guess
                - (lambda * guess.powi(3) + guess - 1.0) / (3.0 * lambda * guess * guess + 1.0);
            let w = Complex64::new(0.5 * alpha, (0.75 * alpha * alpha + lambda.recip()).sqrt());
            [
                Recurrence::new(alpha.into(), Complex64::ONE, mirrored, points),
                Recurrence::new(w / (1.0 + w), Complex64::new(1.0, w.re / w.im), !mirrored, points),
            ]
        }))
    }

    /// Replaces f with x.
    pub(crate) fn solve(&self, f: &mut [f64]) {
        self.0.iter().flatten().for_each(|recurrence| recurrence.apply(f));
    }
}

/// Replaces f_j with Re(`readout`·y_j), for the periodic solution of y ← y + `rate`·(f_j − y).
///
/// Each y waits for the last, so the recurrence is unrolled four times and waits once in four.
#[derive(Clone, Copy)]
struct Recurrence {
    rate: Complex64,
    readout: Complex64,
    backwards: bool,
    /// The weights of four inputs in the y after them, and their sum.
    carry: [Complex64; 4],
    carry_gain: Complex64,
    /// The weights, in the four results, of each input and of the two parts of the y before.
    columns: [[f64; 4]; 6],
    /// How many inputs back y still remembers, and 1 − (1 − rate) to that power.
    memory: usize,
    memory_gain: Complex64,
}

impl Recurrence {
    fn new(rate: Complex64, readout: Complex64, backwards: bool, points: usize) -> Self {
        // 1 − (1 − rate)ᵐ by squaring, in a form that does not cancel when the rate is small.
        let gain = |m: usize| {
            (0..usize::BITS - m.leading_zeros()).rev().fold(Complex64::ZERO, |gain, bit| {
                let doubled = gain * (2.0 - gain);
                if m >> bit & 1 == 1 { doubled + rate - doubled * rate } else { doubled }
            })
        };
        let turn = |i: usize| if backwards { 3 - i } else { i };
        let weight = |input: usize, at: usize| {
            at.checked_sub(turn(input)).map_or(Complex64::ZERO, |lag| rate * (1.0 - gain(lag)))
        };
        let entry = |column: usize, at: usize| match column {
            0..4 => weight(column, at),
            4 => 1.0 - gain(at + 1),
            _ => Complex64::I * (1.0 - gain(at + 1)),
        };
        let columns = std::array::from_fn(|column| {
            std::array::from_fn(|i| (readout * entry(column, turn(i))).re)
        });
        // Inputs older than this have faded by e^{−45}.
        let memory =
            ((45.0 / -(1.0 - rate).norm().ln()).abs() as usize).saturating_add(4).min(points);
        let carry = std::array::from_fn(|input| weight(input, 3));
        Self {
            rate,
            readout,
            backwards,
            carry,
            carry_gain: gain(4),
            columns,
            memory,
            memory_gain: gain(memory),
        }
    }

    fn apply(&self, f: &mut [f64]) {
        let n = f.len();
        vectorized!(|simd| {
            // A pass from zero over the whole circle ends at the true start times its gain.
            let end =
                if self.backwards { &mut f[..self.memory] } else { &mut f[n - self.memory..] };
            let start = self.pass::<_, false>(simd, end, Complex64::ZERO) / self.memory_gain;
            self.pass::<_, true>(simd, f, start);
        });
    }

    /// Runs over `f` from the state `y`, and returns the last state.
    #[inline(always)]
    fn pass<S: Simd, const WRITE: bool>(
        self,
        simd: S,
        f: &mut [f64],
        mut y: Complex64,
    ) -> Complex64 {
        let (rest, blocks) = if self.backwards {
            f.as_rchunks_mut::<4>()
        } else {
            let (blocks, rest) = f.as_chunks_mut::<4>();
            (rest, blocks)
        };
        let nth = |i: usize, len: usize| if self.backwards { len - 1 - i } else { i };
        for i in 0..blocks.len() {
            let block = &mut blocks[nth(i, blocks.len())];
            let [a, b, c, d] = *block;
            if WRITE {
                let mut sum = f64x4::splat(simd, 0.0);
                for (column, input) in self.columns.iter().zip([a, b, c, d, y.re, y.im]) {
                    sum = f64x4::load_array_ref(simd, column).mul_add(input, sum);
                }
                sum.store_array(block);
            }
            let arriving =
                (self.carry[0] * a + self.carry[1] * b) + (self.carry[2] * c + self.carry[3] * d);
            y = (y + arriving) - self.carry_gain * y;
        }
        for i in 0..rest.len() {
            let value = &mut rest[nth(i, rest.len())];
            y += self.rate * (*value - y);
            if WRITE {
                *value = (self.readout * y).re;
            }
        }
        y
    }
}
