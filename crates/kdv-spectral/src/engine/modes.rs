use std::fmt;
use std::ops::{Deref, DerefMut, Mul, Range, Sub};
use std::sync::Arc;

use fearless_simd::{f64x4, prelude::*};
use num_complex::Complex64;

use super::lengths::is_unordered;
use super::unordered::Shape;
use super::{Block, Lanes};
use crate::vectorized;

/// Sums of squares in this range have lost nothing to underflow or overflow.
const SAFE_SQUARES: Range<f64> = 1e-280..1e280;

/// One complex number for each mode 0, …, M of a real signal, as a slice of [`Block`]s.
///
/// The order is whatever suits the transform of that many points. A slot may hold the conjugate of
/// its mode, a mode may be held twice, and some slots are padding, which starts at zero. So a
/// formula on the blocks may use only other `Modes` of as many points, and real constants. The
/// inverse transform ignores the padding, but the norms need it to be zero.
#[derive(Clone)]
pub struct Modes {
    blocks: Vec<Block>,
    highest: usize,
    /// The order of the unordered transform. Without one, blocks come in pairs: modes m to m + 3,
    /// then their mirror images M − m, which rustfft's result couples them with. The last pair runs
    /// past the middle.
    shape: Option<Arc<Shape>>,
}

impl Modes {
    /// Zeros for the modes of a grid of `points` nodes.
    pub fn zeros(points: usize) -> Self {
        Self::in_order_of(is_unordered(points).then(|| Shape::shared(points)), points)
    }

    /// Zeros in the order that suits rustfft, whichever transform this many points take.
    pub(super) fn mirrored(points: usize) -> Self {
        Self::in_order_of(None, points)
    }

    fn in_order_of(shape: Option<Arc<Shape>>, points: usize) -> Self {
        let highest = points / 2;
        let blocks = shape.as_ref().map_or(2 * (highest / 8 + 1), |shape| shape.blocks());
        Self { blocks: vec![Block::default(); blocks], highest, shape }
    }

    /// The value of `f` at each mode of a grid of `points` nodes.
    pub fn from_fn(points: usize, mut f: impl FnMut(usize) -> Complex64) -> Self {
        let mut modes = Self::zeros(points);
        (0..=modes.highest).for_each(|mode| modes.set(mode, f(mode)));
        modes
    }

    /// The highest mode, M.
    pub fn highest(&self) -> usize {
        self.highest
    }

    /// The value at `mode`.
    #[inline]
    pub fn mode(&self, mode: usize) -> Complex64 {
        if let Some(shape) = &self.shape {
            let slot = shape.slots()[mode];
            let stored = self.blocks[slot.block()].get(slot.number());
            return Complex64::new(stored.re, stored.im * slot.sign());
        }
        let (block, i) = self.places(mode)[usize::from(2 * mode > self.highest)];
        self.blocks[block].get(i)
    }

    /// Replaces the value at `mode`.
    #[inline]
    pub fn set(&mut self, mode: usize, value: Complex64) {
        if let Some(shape) = &self.shape {
            let slot = shape.slots()[mode];
            let stored = Complex64::new(value.re, value.im * slot.sign());
            return self.blocks[slot.block()].set(slot.number(), stored);
        }
        for (block, i) in self.places(mode) {
            if let Some(block) = self.blocks.get_mut(block) {
                block.set(i, value);
            }
        }
    }

    /// The root mean square of the signal that the modes from `lowest` ≥ 1 up make.
    pub fn norm_from(&self, lowest: usize) -> f64 {
        if lowest == 1 {
            let squares = self.sum_of_squares::<First>(self);
            if SAFE_SQUARES.contains(&squares) {
                return (2.0 * squares).sqrt();
            }
        }
        root_mean_square(|| (lowest..=self.highest).map(|mode| self.mode(mode)))
    }

    /// (2 Σ |weights_m · self_m|²)^½ over m ≥ 1, with no guard against overflow.
    pub fn weighted_norm(&self, weights: &Self) -> f64 {
        (2.0 * self.sum_of_squares::<Product>(weights)).sqrt()
    }

    /// [`Self::distance`] with the difference of the means.
    pub fn whole_distance(&self, other: &Self) -> f64 {
        self.distance(other).hypot(self.mode(0).re - other.mode(0).re)
    }

    /// The root mean square of the difference between two signals, on any two grids, less its mean.
    pub fn distance(&self, other: &Self) -> f64 {
        if (self.highest, self.shape.is_some()) == (other.highest, other.shape.is_some()) {
            let squares = self.sum_of_squares::<Difference>(other);
            if SAFE_SQUARES.contains(&squares) {
                return (2.0 * squares).sqrt();
            }
        }
        let or_zero = |modes: &Self, mode| {
            if mode <= modes.highest { modes.mode(mode) } else { Complex64::ZERO }
        };
        root_mean_square(|| {
            (1..=self.highest.max(other.highest))
                .map(|mode| or_zero(self, mode) - or_zero(other, mode))
        })
    }

    /// Moves the modes from a grid of `from` points to one of `to`, without any Nyquist mode.
    pub fn resized(&self, from: usize, to: usize) -> Self {
        let mut resized = Self::zeros(to);
        resized.set_to_lowest(from.min(to).div_ceil(2), self);
        resized
    }

    /// Takes the lowest `count` modes of `other`, which may be on any grid, and zeros above them.
    pub fn set_to_lowest(&mut self, count: usize, other: &Self) {
        self.blocks.fill(Block::default());
        let (Some(to), Some(from)) = (&self.shape, &other.shape) else {
            return (0..count).for_each(|mode| self.set(mode, other.mode(mode)));
        };
        let (targets, sources) = (&mut self.blocks[..], &other.blocks[..]);
        for (to, from) in to.slots()[..count].iter().zip(&from.slots()[..count]) {
            let Complex64 { re, im } = sources[from.block()].get(from.number());
            targets[to.block()]
                .set(to.number(), Complex64::new(re, im * (from.sign() * to.sign())));
        }
    }

    /// Takes the coefficients that Re Σ A_m e^{ik_m x} has when it is sampled at `points` nodes.
    ///
    /// `amplitudes` are A₀, A₁, …, and those beyond the highest mode alias onto lower ones.
    pub fn set_to_samples_of(
        &mut self,
        points: usize,
        mut amplitudes: impl Iterator<Item = Complex64>,
    ) {
        self.blocks.fill(Block::default());
        self.set(0, amplitudes.next().unwrap_or_default().re.into());
        let unaliased = points.div_ceil(2);
        amplitudes
            .by_ref()
            .take(unaliased - 1)
            .enumerate()
            .for_each(|(m, amplitude)| self.set(m + 1, 0.5 * amplitude));
        for (m, amplitude) in (unaliased..points).chain((0..points).cycle()).zip(amplitudes) {
            let (alias, share) = match m {
                _ if m == 0 || 2 * m == points => (m, amplitude.re.into()),
                _ if 2 * m < points => (m, 0.5 * amplitude),
                _ => (points - m, 0.5 * amplitude.conj()),
            };
            self.set(alias, self.mode(alias) + share);
        }
    }

    /// Σ |term|² over m ≥ 1, in one vectorised pass. `other` must have the same order.
    fn sum_of_squares<T: Term>(&self, other: &Self) -> f64 {
        // The blocks that hold neither the mean nor any mode twice, and the modes that they lack.
        let middle = 4 * (self.highest / 8);
        let (whole, rest) = match self.shape {
            Some(_) => (1..self.len(), [0..0, 0..0]),
            None if middle == 0 => (0..0, [1..self.highest + 1, 0..0]),
            None => (1..self.len() - 2, [1..4, middle..self.highest - middle + 1]),
        };
        let pairs = self[whole.clone()].iter().zip(&other[whole]);
        let sum = vectorized!(|simd| {
            let mut sums = f64x4::splat(simd, 0.0);
            for (a, b) in pairs {
                let Lanes { re, im } = T::of(a.load(simd), b.load(simd));
                sums += re.mul_add(re, im * im);
            }
            sums.reduce_sum()
        });
        let square = |mode| T::of(self.mode(mode), other.mode(mode)).norm_sqr();
        sum + rest.into_iter().flatten().map(square).sum::<f64>()
    }

    /// Without a shape, where `mode` lies counting from the bottom, and where counting from the top.
    #[inline]
    fn places(&self, mode: usize) -> [(usize, usize); 2] {
        let mirror = self.highest - mode;
        [(2 * (mode / 4), mode % 4), (2 * (mirror / 4) + 1, mirror % 4)]
    }
}

/// What a norm measures, made from a mode of each of two signals, or from four.
trait Term {
    fn of<Z: Sub<Output = Z> + Mul<Output = Z>>(a: Z, b: Z) -> Z;
}

macro_rules! term {
    ($name:ident, |$a:pat_param, $b:pat_param| $formula:expr) => {
        struct $name;

        impl Term for $name {
            #[inline(always)]
            fn of<Z: Sub<Output = Z> + Mul<Output = Z>>($a: Z, $b: Z) -> Z {
                $formula
            }
        }
    };
}

term!(First, |a, _| a);
term!(Product, |a, b| a * b);
term!(Difference, |a, b| a - b);

fn root_mean_square<I: Iterator<Item = Complex64>>(modes: impl Fn() -> I) -> f64 {
    let squares: f64 = modes().map(|mode| mode.norm_sqr()).sum();
    // The slow way only where the squares leave the range of f64.
    let norm = if SAFE_SQUARES.contains(&squares) {
        squares.sqrt()
    } else {
        modes().fold(0.0, |norm, mode| mode.norm().hypot(norm))
    };
    std::f64::consts::SQRT_2 * norm
}

impl fmt::Debug for Modes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries((0..=self.highest).map(|mode| self.mode(mode))).finish()
    }
}

impl Deref for Modes {
    type Target = [Block];

    #[inline]
    fn deref(&self) -> &[Block] {
        &self.blocks
    }
}

impl DerefMut for Modes {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Block] {
        &mut self.blocks
    }
}
