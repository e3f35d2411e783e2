//! A number at each of the eight stages of a step. Every kernel works on all eight at once.

use std::ops::{Add, Mul, Sub};

use kdv_spectral::engine::fearless_simd::{f64x8, prelude::*};
use kdv_spectral::engine::{Lanes, Simd};

pub(crate) const STAGES: usize = 8;

/// Eight real numbers, or the real and then the imaginary parts of four complex ones.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Stages(pub(crate) [f64; STAGES]);

/// A matrix that acts on the stages, by columns.
pub(crate) type Mixer = [Stages; STAGES];

/// What the coefficients of a polynomial can be: one number, or one for each stage.
pub(crate) trait Number:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>> Number for T {}

impl Stages {
    pub(crate) const ZERO: Self = Self::all(0.0);

    pub(crate) const fn all(value: f64) -> Self {
        Self([value; STAGES])
    }

    pub(crate) fn from_fn(value: impl FnMut(usize) -> f64) -> Self {
        Self(std::array::from_fn(value))
    }

    /// The number at the end of the step.
    pub(crate) fn last(&self) -> f64 {
        self.0[STAGES - 1]
    }

    pub(crate) fn dot(&self, other: &Self) -> f64 {
        self.0.iter().zip(&other.0).map(|(a, b)| a * b).sum()
    }

    pub(crate) fn peak(&self) -> f64 {
        self.0.iter().fold(0.0, |peak, value| value.abs().max(peak))
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, values: f64x8<S>) {
        values.store_array(&mut self.0);
    }

    #[inline(always)]
    pub(super) fn load_complex<S: Simd>(&self, simd: S) -> Lanes<S> {
        Lanes::from_halves(self.load(simd))
    }

    #[inline(always)]
    pub(super) fn store_complex<S: Simd>(&mut self, values: Lanes<S>) {
        self.store(values.halves());
    }

    /// The product of a `matrix` with these numbers.
    #[inline(always)]
    pub(super) fn mixed<S: Simd>(&self, simd: S, matrix: &Mixer) -> f64x8<S> {
        let mut sum = matrix[0].load(simd) * self.0[0];
        for j in 1..STAGES {
            sum = matrix[j].load(simd).mul_add(self.0[j], sum);
        }
        sum
    }
}

/// Brings some `values` into registers.
#[inline(always)]
pub(super) fn load_all<S: Simd, const N: usize>(simd: S, values: &[Stages; N]) -> [f64x8<S>; N] {
    let mut loaded = [f64x8::splat(simd, 0.0); N];
    for k in 0..N {
        loaded[k] = values[k].load(simd);
    }
    loaded
}

impl Add for Stages {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|i| self.0[i] + other.0[i])
    }
}

impl Sub for Stages {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::from_fn(|i| self.0[i] - other.0[i])
    }
}

impl Mul<f64> for Stages {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::from_fn(|i| self.0[i] * factor)
    }
}
