//! The solution between two steps, from the polynomial of the last.

use kdv_spectral::engine::{Block, Lanes, Modes, Simd, fill_phi_lanes};
use kdv_spectral::vectorized;
use num_complex::Complex64;

use super::{Adams, Derivatives, HIGHEST_ORDER, newton_basis};

/// The Newton basis at the start of the last step.
const BEHIND: Derivatives = newton_basis(-1.0);

impl<const Q: usize> Adams<Q> {
    /// The modes at this `fraction` θ of the last step, to the order of the method:
    ///
    /// ```text
    /// e^{θz} ŵ − ikτ Σ_j θ^{j+1} φ_{j+1}(θz) F⁽ʲ⁾
    /// ```
    pub(crate) fn interpolate(&self, fraction: f64) -> Modes {
        let mut modes = self.previous.clone();
        vectorized!(|simd| {
            let zero = Block::default().load(simd);
            let phi = &mut [zero; HIGHEST_ORDER + 1][..=Q];
            for (i, w) in modes.iter_mut().enumerate() {
                fill_phi_lanes(simd, self.exponent[i].load(simd) * fraction, phi);
                let mut forcing = zero;
                for j in (0..Q).rev() {
                    forcing = forcing.plus_product(phi[j + 1], self.flux_derivative(simd, j, i))
                        * fraction;
                }
                w.store((phi[0] * w.load(simd)).plus_product(self.gradient[i].load(simd), forcing));
            }
        });
        modes
    }

    /// Block `i` of F⁽ʲ⁾, the derivative with respect to t/τ, a step ago.
    #[inline(always)]
    fn flux_derivative<S: Simd>(&self, simd: S, j: usize, i: usize) -> Lanes<S> {
        let mut sum = Block::default().load(simd);
        for (difference, basis) in self.differences.iter().zip(&BEHIND).skip(j) {
            sum = sum + difference[i].load(simd) * basis[j];
        }
        sum
    }

    /// The part of a fast `mode`, a step ago, that is a free wave rather than tied to its forcing:
    /// ŵ − ikτ Σ_j F⁽ʲ⁾/z^{j+1}.
    pub(crate) fn free_part(&self, mode: usize) -> Complex64 {
        let inverse = self.exponent.mode(mode).inv();
        let tied = self.differences.iter().zip(&BEHIND).map(|(difference, basis)| {
            difference.mode(mode)
                * basis[..Q]
                    .iter()
                    .rev()
                    .fold(Complex64::ZERO, |sum, derivative| inverse * (sum + derivative))
        });
        self.previous.mode(mode) + self.gradient.mode(mode) * tied.sum::<Complex64>()
    }
}
