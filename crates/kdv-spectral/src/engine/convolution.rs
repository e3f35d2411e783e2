use std::f64::consts::TAU;

use num_complex::Complex64;

use super::plan::{Fft, fast_length, is_smooth};
use super::transform::SHORTEST_PACKED;
use super::{Aligned, Lanes, Modes, RealTransform, chirp};
use crate::vectorized;

/// A real circular convolution of n values, at the cost of two complex transforms and one pass.
///
/// The values are read as complex numbers, with transform Z. Untangling the real transform,
/// multiplying by the symbol H and tangling again fold into
///
/// ```text
/// Z′_m = A_m Z_m + B_m Z̄_{M−m},      M = len/2,   θ = πm/M,
/// 2A_m = (1 − sin θ) H_m + (1 + sin θ) H̄_{M−m},      2B_m = i cos θ (H_m − H̄_{M−m}).
/// ```
///
/// When n is odd or has a large prime factor, the same sum is taken with the values padded by
/// zeros to a fast length of at least 2n − 1, which is several times quicker than a transform of n.
#[derive(Debug)]
pub struct Convolution {
    points: usize,
    len: usize,
    fft: Fft,
    values: Aligned,
    work: Aligned,
    direct: Modes,
    crossed: Modes,
    count: u64,
}

impl Convolution {
    /// Plans for `points` values. They and the symbol are zero at first.
    pub fn new(points: usize) -> Self {
        let convenient = points.is_multiple_of(2) && points >= SHORTEST_PACKED && is_smooth(points);
        let len = if convenient { points } else { fast_length(2 * (points | 1)) };
        Self {
            points,
            len,
            fft: Fft::new(len / 2),
            values: Aligned::zeros(len + 2),
            work: Aligned::zeros(len + 2),
            direct: Modes::zeros(len),
            crossed: Modes::zeros(len),
            count: 0,
        }
    }

    /// Sets the factor of each mode 0, …, n/2. Those of the mean and of Nyquist must be real.
    pub fn set_symbol(&mut self, symbol: impl FnMut(usize) -> Complex64) {
        let mut symbol = Modes::from_fn(self.points, symbol);
        if self.len != self.points {
            symbol = self.padded(&symbol);
        }
        let half = self.len / 2;
        let scale = 1.0 / self.len as f64;
        for m in 0..=half / 2 {
            let (sin, cos) = (TAU * m as f64 / self.len as f64).sin_cos();
            for (m, cos) in [(m, cos), (half - m, -cos)] {
                let (low, high) = (symbol.mode(m) * scale, symbol.mode(half - m).conj() * scale);
                self.direct.set(m, (1.0 - sin) * low + (1.0 + sin) * high);
                self.crossed.set(m, Complex64::new(0.0, cos) * (low - high));
            }
        }
    }

    /// The symbol, at the padded length, of the kernel's lags −n < d < n.
    fn padded(&mut self, symbol: &Modes) -> Modes {
        let (n, len) = (self.points, self.len);
        let kernel = chirp::sum_of_modes(symbol, n, &mut self.fft, self.work.complex());
        RealTransform::with_fft(len, self.fft.share()).into_modes(|lags| {
            lags.iter_mut()
                .zip(&kernel)
                .for_each(|(lag, kernel)| *lag = kernel * (len as f64 / n as f64));
            lags.copy_within(1..n, len - (n - 1));
        })
    }

    /// The values that [`Self::apply`] updates.
    #[inline]
    pub fn values(&mut self) -> &mut [f64] {
        &mut self.values[..self.points]
    }

    /// How many transforms [`Self::apply`] has run.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Lets `prepare` compute an input from the values, then replaces them with its convolution.
    pub fn apply(&mut self, prepare: impl FnOnce(&[f64], &mut [f64])) {
        prepare(&self.values[..self.points], &mut self.work[..self.points]);
        self.convolve();
    }

    fn convolve(&mut self) {
        let len = self.len;
        self.work[self.points..].fill(0.0);
        self.fft.run(self.work.complex(), self.values.complex());
        self.values.copy_within(..2, len);
        let (z, out) = (&*self.values, &mut *self.work);
        let factors = self.direct.chunks_exact(2).zip(self.crossed.chunks_exact(2));
        vectorized!(|simd| {
            let (out, end) = (&mut out[..], len - 6);
            let mirrored = z.chunks_exact(8).zip(z.rchunks_exact(8));
            for (i, ((low, high), (a, b))) in mirrored.zip(factors).enumerate() {
                let (low, high) = (Lanes::unpack(simd, low), Lanes::unpack(simd, high).reversed());
                let new_low = (a[0].load(simd) * low).plus_product(b[0].load(simd), high.conj());
                let new_high = (a[1].load(simd) * high).plus_product(b[1].load(simd), low.conj());
                new_low.reversed().pack(&mut out[end - 8 * i..]);
                new_high.pack(&mut out[8 * i..]);
            }
        });
        self.fft.run(self.work.complex(), self.values.complex());
        self.count += 2;
    }
}
