//! Polynomials on one element, −1 ≤ ξ ≤ 1.
//!
//! An element holds [u(−1), w₁, …, w₁₅, u(1)], where u_ξ = Σ w_k L_k and so w₀ = (u(1) − u(−1))/2.
//! Neighbours share a value, which makes u continuous.

use std::f64::consts::PI;
use std::sync::LazyLock;

use kdv_spectral::engine::Simd;
use kdv_spectral::engine::fearless_simd::{f64x8, prelude::*};

use super::stages::Number;

/// The degree of u. A higher one needs fewer modes, but more work for each.
pub(crate) const DEGREE: usize = 16;
pub(crate) const MODES: usize = DEGREE + 1;

/// Gauss's rule on this many nodes integrates v u u_x exactly.
pub(crate) const NODES: usize = 3 * DEGREE / 2;

/// The nodes on one side of the centre, and the even modes.
const HALF_NODES: usize = NODES / 2;
const HALF_MODES: usize = MODES.div_ceil(2);

/// 1/(2k + 1), which is the mean of L_k².
pub(crate) const MEAN_SQUARE: [f64; NODES] = {
    let mut table = [0.0; NODES];
    let mut k = 0;
    while k < NODES {
        table[k] = 1.0 / (2 * k + 1) as f64;
        k += 1;
    }
    table
};

pub(crate) static TABLES: LazyLock<Tables> = LazyLock::new(Tables::new);

pub(crate) struct Tables {
    pub(crate) nodes: [f64; NODES],
    /// `values[q][k]` is L_k at node q, and `analysis[k][q]` the inverse.
    values: [[f64; NODES]; NODES],
    analysis: [[f64; NODES]; NODES],
    /// `left_half[i][k]` is the coefficient of L_i in L_k((ξ − 1)/2).
    left_half: [[f64; NODES]; NODES],
    /// The even and the odd modes at the positive nodes, and back. Symmetry gives the others.
    folded_values: [[[f64; HALF_MODES]; HALF_NODES]; 2],
    folded_analysis: [[[f64; HALF_NODES]; HALF_MODES]; 2],
}

/// L₀(ξ), L₁(ξ), ….
pub(crate) fn polynomials<const N: usize>(xi: f64) -> [f64; N] {
    let mut values = [1.0; N];
    values[1] = xi;
    for k in 2..N {
        let n = k as f64;
        values[k] = ((2.0 * n - 1.0) * xi * values[k - 1] - (n - 1.0) * values[k - 2]) / n;
    }
    values
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Tables {
    fn new() -> Self {
        use std::array::from_fn;
        let n = NODES as f64;
        let newton = |xi: f64, _| {
            let [.., below, top] = polynomials::<{ NODES + 1 }>(xi);
            xi - top * (1.0 - xi * xi) / (n * (below - xi * top))
        };
        let guess = |q: usize| -(PI * (q as f64 + 0.75) / (n + 0.5)).cos();
        let nodes: [f64; NODES] = from_fn(|q| (0..8).fold(guess(q), newton));
        let values = nodes.map(polynomials::<NODES>);
        // Christoffel's formula, for weights that add up to 1.
        let weights =
            values.map(|l| 1.0 / dot(&l, &from_fn::<_, NODES, _>(|k| l[k] / MEAN_SQUARE[k])));
        let analysis: [[f64; NODES]; NODES] =
            from_fn(|k| from_fn(|q| weights[q] * values[q][k] / MEAN_SQUARE[k]));
        let halved = nodes.map(|xi| polynomials::<NODES>(0.5 * (xi - 1.0)));
        let left_half = from_fn(|i| {
            from_fn(|k| if i > k { 0.0 } else { dot(&analysis[i], &halved.map(|l| l[k])) })
        });
        let folded_values =
            [0, 1].map(|odd| from_fn(|q| from_fn(|k| values[HALF_NODES + q][2 * k + odd])));
        let folded_analysis =
            [0, 1].map(|odd| from_fn(|k| from_fn(|q| analysis[2 * k + odd][HALF_NODES + q])));
        Self { nodes, values, analysis, left_half, folded_values, folded_analysis }
    }

    /// The values at the nodes of a Legendre `series`.
    pub(crate) fn values_of(&self, series: &[f64]) -> [f64; NODES] {
        self.values.each_ref().map(|row| dot(row, series))
    }

    /// The coefficient of L_k in the polynomial through these `values` at the nodes.
    pub(crate) fn coefficient(&self, k: usize, values: &[f64; NODES]) -> f64 {
        // Without this, the rounding of a large mean would reach every coefficient.
        let level = values[HALF_NODES];
        dot(&self.analysis[k], &values.map(|value| value - level))
            + if k == 0 { level } else { 0.0 }
    }

    /// A Legendre `series` on the left or the right half of its element.
    pub(crate) fn half<T: Number, const N: usize>(
        &self,
        series: &[T; N],
        is_right: bool,
    ) -> [T; N] {
        std::array::from_fn(|i| {
            let term = |k: usize| series[k] * self.two_scale(i, k, is_right);
            (i + 1..N).map(term).fold(term(i), |sum, term| sum + term)
        })
    }

    /// The series that is nearest in L² to those of two `halves`.
    pub(crate) fn whole<T: Number, const N: usize>(&self, halves: [&[T; N]; 2]) -> [T; N] {
        std::array::from_fn(|k| {
            let term = |i: usize| {
                let [left, right] = [0, 1].map(|j| halves[j][i] * self.two_scale(i, k, j == 1));
                (left + right) * MEAN_SQUARE[i]
            };
            (1..=k).map(term).fold(term(0), |sum, term| sum + term) * (k as f64 + 0.5)
        })
    }

    fn two_scale(&self, i: usize, k: usize, is_right: bool) -> f64 {
        self.left_half[i][k] * if is_right && (i + k) % 2 == 1 { -1.0 } else { 1.0 }
    }

    /// [`Self::values_of`], at all stages.
    #[inline(always)]
    pub(super) fn synthesise<S: Simd>(
        &self,
        simd: S,
        series: &[f64x8<S>; MODES],
    ) -> [f64x8<S>; NODES] {
        let mut parts = [[f64x8::splat(simd, 0.0); HALF_MODES]; 2];
        for k in 0..MODES {
            parts[k % 2][k / 2] = series[k];
        }
        let even = product(simd, &self.folded_values[0], &parts[0]);
        let odd = product(simd, &self.folded_values[1], &parts[1]);
        let mut values = [series[0]; NODES];
        for q in 0..HALF_NODES {
            values[HALF_NODES + q] = even[q] + odd[q];
            values[HALF_NODES - 1 - q] = even[q] - odd[q];
        }
        values
    }

    /// The projection of some `values` on the polynomials of an element, at all stages.
    #[inline(always)]
    pub(super) fn analyse<S: Simd>(
        &self,
        simd: S,
        values: &[f64x8<S>; NODES],
    ) -> [f64x8<S>; MODES] {
        let mut parts = [[values[0]; HALF_NODES]; 2];
        for q in 0..HALF_NODES {
            let (right, left) = (values[HALF_NODES + q], values[HALF_NODES - 1 - q]);
            (parts[0][q], parts[1][q]) = (right + left, right - left);
        }
        let even = product(simd, &self.folded_analysis[0], &parts[0]);
        let odd = product(simd, &self.folded_analysis[1], &parts[1]);
        let mut series = [values[0]; MODES];
        for k in 0..MODES {
            series[k] = if k % 2 == 0 { even[k / 2] } else { odd[k / 2] };
        }
        series
    }
}

/// A matrix times a vector, three rows at a time so that the sums fill the registers.
#[inline(always)]
fn product<S: Simd, const ROWS: usize, const COLUMNS: usize>(
    simd: S,
    matrix: &[[f64; COLUMNS]; ROWS],
    vector: &[f64x8<S>; COLUMNS],
) -> [f64x8<S>; ROWS] {
    const { assert!(ROWS.is_multiple_of(3)) };
    let mut result = [f64x8::splat(simd, 0.0); ROWS];
    for i in 0..ROWS / 3 {
        let [mut a, mut b, mut c] = [f64x8::splat(simd, 0.0); 3];
        for j in 0..COLUMNS {
            a = vector[j].mul_add(matrix[3 * i][j], a);
            b = vector[j].mul_add(matrix[3 * i + 1][j], b);
            c = vector[j].mul_add(matrix[3 * i + 2][j], c);
        }
        (result[3 * i], result[3 * i + 1], result[3 * i + 2]) = (a, b, c);
    }
    result
}

/// The Legendre series of u_ξ in an `element`.
#[inline(always)]
pub(crate) fn slope_series<T: Number>(element: &[T; MODES]) -> [T; MODES] {
    let mut series = *element;
    series[0] = (element[DEGREE] - element[0]) * 0.5;
    series[DEGREE] = element[0] * 0.0;
    series
}

/// The Legendre series of u, since ∫L_k = (L_{k+1} − L_{k−1})/(2k + 1).
#[inline(always)]
pub(crate) fn series<T: Number>(element: &[T; MODES]) -> [T; MODES] {
    let w = slope_series(element);
    let mut series = w;
    series[0] = (element[0] + element[DEGREE]) * 0.5 - w[1] * MEAN_SQUARE[1];
    for k in 1..DEGREE {
        series[k] = w[k - 1] * MEAN_SQUARE[k - 1] - w[k + 1] * MEAN_SQUARE[k + 1];
    }
    series[DEGREE] = w[DEGREE - 1] * MEAN_SQUARE[DEGREE - 1];
    series
}

/// The element with these values at its `ends`, and all but the top two coefficients of a `series`.
pub(crate) fn element_of(series: &[f64], ends: [f64; 2]) -> [f64; MODES] {
    let mut w = [0.0; MODES];
    w[0] = 0.5 * (ends[1] - ends[0]);
    w[1] = 3.0 * (0.5 * (ends[0] + ends[1]) - series[0]);
    for k in 1..DEGREE - 1 {
        w[k + 1] = (w[k - 1] * MEAN_SQUARE[k - 1] - series[k]) / MEAN_SQUARE[k + 1];
    }
    [w[0], w[DEGREE]] = ends;
    w
}

/// The derivative in ξ of a Legendre `series`.
#[inline(always)]
pub(super) fn derivative<T: Number>(series: &[T; MODES]) -> [T; MODES] {
    let zero = series[0] * 0.0;
    let (mut derivative, mut sum, mut other) = ([zero; MODES], zero, zero);
    for k in (0..DEGREE).rev() {
        (sum, other) = (other + series[k + 1], sum);
        derivative[k] = sum * (2 * k + 1) as f64;
    }
    derivative
}

/// The values of a Legendre `series` at ξ = −1 and 1.
#[inline(always)]
pub(crate) fn at_ends<T: Number, const N: usize>(series: &[T; N]) -> [T; 2] {
    let (mut even, mut odd) = (series[0], series[1]);
    for k in 2..N {
        if k % 2 == 0 { even = even + series[k] } else { odd = odd + series[k] }
    }
    [even - odd, even + odd]
}

/// The L² norm of a Legendre `series` on an element of this `width`, at any scale.
pub(crate) fn norm(series: &[f64], width: f64) -> f64 {
    let peak = series.iter().fold(f64::MIN_POSITIVE, |peak, c| c.abs().max(peak));
    let unit = peak.recip();
    let squares: f64 =
        series.iter().zip(MEAN_SQUARE).map(|(c, mean)| (c * unit).powi(2) * mean).sum();
    peak * (width * squares).sqrt()
}
