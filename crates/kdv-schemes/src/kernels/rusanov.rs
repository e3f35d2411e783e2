//! The explicit part that the two Rusanov schemes share.

use kdv_model::Equation;
use kdv_spectral::engine::fearless_simd::{f64x4, prelude::*};
use kdv_spectral::engine::in_stretches;
use kdv_spectral::vectorized;

/// One explicit step of u_t + f(u)_x = (ch/2) u_xx, with f = au + εu²/2 + γu³/3:
///
/// ```text
/// keep·u − τ δ⁰f(u) + (cτh/2) δ²u
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RusanovStencil {
    /// The coefficients of u, u² and u³ in τf/(2h).
    pub(crate) flux: [f64; 3],
    pub(crate) viscosity: f64,
    pub(crate) keep: f64,
}

impl RusanovStencil {
    /// The stencil for the nonlinear terms of `equation`, where `ratio` is τ/h.
    pub(crate) fn new(equation: &Equation, rusanov: f64, ratio: f64) -> Self {
        let flux = [0.0, equation.nonlinearity() / 2.0, equation.cubic() / 3.0];
        Self {
            flux: flux.map(|coefficient| 0.5 * ratio * coefficient),
            viscosity: 0.5 * rusanov * ratio,
            keep: 1.0,
        }
    }

    /// Applies the stencil to periodic values.
    pub(crate) fn apply(self, u: &[f64], out: &mut [f64]) {
        let neighbours = [u[u.len() - 1], u[0]];
        vectorized!(|simd| match self.flux {
            [_, _, 0.0] => self.sweep::<_, false>(simd, Some(u), neighbours, out),
            _ => self.sweep::<_, true>(simd, Some(u), neighbours, out),
        });
    }

    /// [`Self::apply`] over its input, which keeps half as much in the cache.
    pub(crate) fn apply_in_place(self, u: &mut [f64]) {
        in_stretches(u, |u, neighbours| {
            let stencil = self;
            vectorized!(|simd| match stencil.flux {
                [_, _, 0.0] => stencil.sweep::<_, false>(simd, None, neighbours, u),
                _ => stencil.sweep::<_, true>(simd, None, neighbours, u),
            })
        });
    }

    /// Sets `out` from `input`, or else from itself. `neighbours` lie just beyond their two ends.
    #[inline(always)]
    fn sweep<S: Simd, const CUBIC: bool>(
        self,
        simd: S,
        input: Option<&[f64]>,
        neighbours: [f64; 2],
        out: &mut [f64],
    ) {
        // Blocks of four start at multiples of four, so that their stores are aligned.
        let input = input.map(|input| &input[..out.len()]);
        let (u, last) = (input.unwrap_or(out), 4 * ((out.len() - 1) / 4));
        let tail = self.update::<S, CUBIC>(simd, &window(u, last, neighbours));
        let mut block = self.update::<S, CUBIC>(simd, &window(u, 0, neighbours));
        // Each block is stored only once the next has read its last value.
        let mut first = 0;
        while let Some(window) = input.unwrap_or(out).get(first + 3..first + 9) {
            let next = self.update::<S, CUBIC>(simd, window);
            block.store_slice(&mut out[first..first + 4]);
            (block, first) = (next, first + 4);
        }
        store_what_fits(block, &mut out[first..]);
        store_what_fits(tail, &mut out[last..]);
    }

    /// The stencil as a polynomial in each of three neighbours: five fused operations, or seven.
    #[inline(always)]
    fn update<S: Simd, const CUBIC: bool>(self, simd: S, window: &[f64]) -> f64x4<S> {
        let before = f64x4::from_slice(simd, &window[..4]);
        let here = f64x4::from_slice(simd, &window[1..5]);
        let after = f64x4::from_slice(simd, &window[2..6]);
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
        before.mul_add(from_left, after.mul_add(from_right, here * centre))
    }
}

/// The values at the four nodes from `first` on, and at one more on each side.
#[inline(always)]
fn window(u: &[f64], first: usize, [before, after]: [f64; 2]) -> [f64; 6] {
    let previous = first.checked_sub(1).map_or(before, |node| u[node]);
    match u[first..] {
        [a, b, c, d, e, ..] => [previous, a, b, c, d, e],
        [a, b, c, d] => [previous, a, b, c, d, after],
        [a, b, c] => [previous, a, b, c, after, after],
        [a, b] => [previous, a, b, after, after, after],
        [a] => [previous, a, after, after, after, after],
        [] => unreachable!("a block starts at a node"),
    }
}

#[inline(always)]
fn store_what_fits<S: Simd>(block: f64x4<S>, out: &mut [f64]) {
    let [a, b, c, _] = block.to_array();
    match out {
        [] => (),
        [x] => *x = a,
        [x, y] => (*x, *y) = (a, b),
        [x, y, z] => (*x, *y, *z) = (a, b, c),
        _ => block.store_slice(&mut out[..4]),
    }
}
