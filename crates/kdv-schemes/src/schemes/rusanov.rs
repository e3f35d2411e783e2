//! The explicit part that the two Rusanov schemes share.

use kdv_model::Equation;
use kdv_spectral::engine::fearless_simd::{f64x4, prelude::*};
use kdv_spectral::vectorized;

/// One explicit step of u_t + f(u)_x = (ch/2) u_xx, with f = au + εu²/2 + γu³/3:
///
/// ```text
/// keep·u − τ δ⁰f(u) + (cτh/2) δ²u
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RusanovStencil {
    /// The coefficients of u, u² and u³ in τf/(2h).
    pub(super) flux: [f64; 3],
    pub(super) viscosity: f64,
    pub(super) keep: f64,
}

impl RusanovStencil {
    /// The stencil for the nonlinear terms of `equation`, where `ratio` is τ/h.
    pub(super) fn new(equation: &Equation, rusanov: f64, ratio: f64) -> Self {
        let flux = [0.0, equation.nonlinearity() / 2.0, equation.cubic() / 3.0];
        Self {
            flux: flux.map(|coefficient| 0.5 * ratio * coefficient),
            viscosity: 0.5 * rusanov * ratio,
            keep: 1.0,
        }
    }

    /// Applies the stencil to periodic values.
    pub(super) fn apply(self, u: &[f64], out: &mut [f64]) {
        vectorized!(|simd| match self.flux {
            [_, _, 0.0] => self.sweep::<_, false>(simd, u, out),
            _ => self.sweep::<_, true>(simd, u, out),
        });
    }

    #[inline(always)]
    fn sweep<S: Simd, const CUBIC: bool>(self, simd: S, u: &[f64], out: &mut [f64]) {
        // Blocks of four start at multiples of four, so that their stores are aligned.
        let n = u.len();
        let inner = 4..4 * ((n - 1) / 4);
        if !inner.is_empty() {
            let [before, here, after] = [3, 4, 5].map(|first| u[first..].as_chunks::<4>().0);
            for (((out, before), here), after) in
                out[inner.clone()].as_chunks_mut().0.iter_mut().zip(before).zip(here).zip(after)
            {
                self.update::<S, CUBIC>(simd, before, here, after).store_array(out);
            }
        }
        for first in [0, inner.end] {
            let mut window = [0.0; 6];
            let mut node = if first == 0 { n - 1 } else { first - 1 };
            for value in &mut window {
                *value = u[node];
                node = if node + 1 == n { 0 } else { node + 1 };
            }
            let [a, b, c, d, e, f] = window;
            let block = self
                .update::<S, CUBIC>(simd, &[a, b, c, d], &[b, c, d, e], &[c, d, e, f])
                .to_array();
            out[first..].iter_mut().zip(block).for_each(|(out, value)| *out = value);
        }
    }

    /// The stencil as a polynomial in each of three neighbours: five fused operations, or seven.
    #[inline(always)]
    fn update<S: Simd, const CUBIC: bool>(
        self,
        simd: S,
        before: &[f64; 4],
        here: &[f64; 4],
        after: &[f64; 4],
    ) -> f64x4<S> {
        let (before, after) =
            (f64x4::load_array_ref(simd, before), f64x4::load_array_ref(simd, after));
        let [linear, square, cube] = self.flux;
        // The three weights of a constant must add up to `keep` exactly, or the mass would drift.
        let centre = self.keep - 2.0 * self.viscosity;
        let sides = self.keep - centre;
        let left = sides - (sides - (0.5 * sides + linear));
        let (from_left, from_right) = if CUBIC {
            (
                before.mul_add(before.mul_add(cube, square), left),
                after.mul_add(after.mul_add(-cube, -square), sides - left),
            )
        } else {
            (before.mul_add(square, left), after.mul_add(-square, sides - left))
        };
        before.mul_add(
            from_left,
            after.mul_add(from_right, f64x4::load_array_ref(simd, here) * centre),
        )
    }
}
