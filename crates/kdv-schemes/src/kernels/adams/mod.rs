//! The kernel of the exponential Adams methods, in backward differences.

mod basis;
mod between;
mod start;

use kdv_spectral::engine::{Block, Modes, in_chunks};
use kdv_spectral::{modewise, vectorized};

use super::semilinear::System;
pub(crate) use basis::HIGHEST_ORDER;
use basis::{AHEAD, differences_on_steps_of};
pub(crate) use start::Start;

/// The angle in a step at which the polynomial amplifies a free wave most.
const MOST_AMPLIFIED_ANGLE: f64 = 3.0;

/// The damping for each unit of order and of coupling. Less let long runs of the presets grow.
const DAMPING_PER_ORDER: f64 = 0.25;

/// Removing more than this share in a step would itself disturb the polynomial.
const MOST_DAMPING: f64 = 0.5;

/// The share of a free wave that a step of this `order` must remove to stay stable.
///
/// The wave turns by `angle` in a step, and the polynomial amplifies it by a part of its `coupling`
/// τk·rms(f′(u) − Ū). That part rises as the angle to the power q, peaks, and falls off beyond. The
/// damping has the same shape.
#[inline(always)]
pub(crate) fn damping(order: usize, angle: f64, coupling: f64) -> f64 {
    let angle = (angle / MOST_AMPLIFIED_ANGLE).min(1e20);
    let rising = angle.powi(order as i32);
    let shape = rising / (1.0 + rising * angle * angle);
    (DAMPING_PER_ORDER * order as f64 * coupling * shape).min(MOST_DAMPING)
}

/// A [`System`] on its way, by the exponential Adams method of order `Q`.
pub(crate) struct Adams<const Q: usize> {
    step: f64,
    /// The time that had passed when the step was last set, and the steps since.
    anchor: f64,
    taken: u64,
    /// How many more steps the polynomial of the [`Start`] covers.
    startup_steps: usize,
    w: Modes,
    /// The state a step ago.
    previous: Modes,
    /// The next state as far as it is known, and whether it is the prediction for the present step.
    next: Modes,
    is_predicted: bool,
    /// ∇ᵐN for m < q: the polynomial through the last q values of N.
    differences: [Modes; Q],
    /// eᶻ − 1, with z = τλ.
    expm1: Modes,
    /// τg γ_m(z).
    weights: [Modes; Q],
    /// The part of the corrector's change that does not depend on the new N.
    known: Modes,
    newest: Modes,
}

impl<const Q: usize> Adams<Q> {
    /// A run at the datum `w`, on a grid of `points`. It needs a step, and then a [`Start`].
    pub(crate) fn new(w: Modes, points: usize) -> Self {
        let zeros = || Modes::zeros(points);
        Self {
            step: 0.0,
            anchor: 0.0,
            taken: 0,
            startup_steps: 0,
            w,
            previous: zeros(),
            next: zeros(),
            is_predicted: false,
            differences: std::array::from_fn(|_| zeros()),
            expm1: zeros(),
            weights: std::array::from_fn(|_| zeros()),
            known: zeros(),
            newest: zeros(),
        }
    }

    /// Makes the present state a datum at the time `elapsed`, which needs a step and a [`Start`]
    /// again.
    pub(crate) fn restart(&mut self, elapsed: f64) {
        (self.anchor, self.taken, self.step) = (elapsed, 0, 0.0);
    }

    /// The same run moved from a grid of `from` points to one of `to`, where it needs a step again.
    pub(crate) fn resized(&self, from: usize, to: usize) -> Self {
        let zeros = || Modes::zeros(to);
        Self {
            w: self.w.resized(from, to),
            previous: zeros(),
            next: zeros(),
            is_predicted: false,
            differences: self.differences.each_ref().map(|modes| modes.resized(from, to)),
            expm1: zeros(),
            weights: std::array::from_fn(|_| zeros()),
            known: zeros(),
            newest: zeros(),
            ..*self
        }
    }

    /// Goes on along the same polynomial, in steps of this size. Each removes the share
    /// `damping(mode)` of the mode's [free part](Self::free_part).
    pub(crate) fn set_step(
        &mut self,
        system: &dyn System,
        step: f64,
        damping: impl Fn(usize) -> f64,
    ) {
        if self.step > 0.0 && step != self.step {
            self.respace(step / self.step);
        }
        (self.anchor, self.taken, self.step) = (self.elapsed(), 0, step);
        (0..=self.w.highest()).for_each(|mode| self.expm1.set(mode, damping(mode).into()));
        self.tabulate(system);
        self.is_predicted = false;
    }

    fn respace(&mut self, ratio: f64) {
        let basis = differences_on_steps_of::<Q>(ratio);
        in_chunks(blocks_mut(&mut self.differences), |differences| {
            vectorized!(|simd| for i in 0..differences[0].len() {
                for j in 1..Q {
                    let mut sum = Block::default().load(simd);
                    for m in j..Q {
                        sum = differences[m][i].load(simd).times_plus(basis[m][j], sum);
                    }
                    differences[j][i].store(sum);
                }
            })
        });
    }

    /// Fills `expm1`, which holds the damping at first, and `weights`.
    fn tabulate(&mut self, system: &dyn System) {
        let (step, inputs) = (self.step, [&system.symbol()[..], &system.multiplier()[..]]);
        let arrays = (&mut self.expm1[..], blocks_mut(&mut self.weights), inputs);
        in_chunks(arrays, |(expm1, weights, [symbol, multiplier])| {
            vectorized!(|simd| for i in 0..expm1.len() {
                let z = (symbol[i].load(simd) * step).bounded();
                let phi = &mut [z; HIGHEST_ORDER + 1][..=Q];
                z.fill_phi(phi);
                // Taking away a share of the free part lowers eᶻ and each φ_j by that share of
                // eᶻ/zʲ.
                let (mut share, inverse) = (expm1[i].load(simd) * phi[0], z.inverse_or_zero());
                expm1[i].store(z * phi[1] - share);
                for phi in &mut phi[1..] {
                    share = share * inverse;
                    *phi = *phi - share;
                }
                for m in 0..Q {
                    let mut gamma = Block::default().load(simd);
                    for j in 0..=m {
                        gamma = phi[j + 1].times_plus(AHEAD[m][j], gamma);
                    }
                    weights[m][i].store(multiplier[i].load(simd) * step * gamma);
                }
            })
        });
    }

    /// Takes a step.
    pub(crate) fn advance(&mut self, system: &mut dyn System) {
        self.taken += 1;
        if self.startup_steps > 0 {
            self.startup_steps -= 1;
            return self.take_startup_step();
        }
        let end = self.elapsed();
        if !std::mem::replace(&mut self.is_predicted, true) {
            self.predict::<false>();
        }
        let Self { w, next, known, newest, weights, .. } = self;
        let corrector = &weights[Q - 1];
        system.evaluate(next, end, newest);
        modewise!(next = |w, known, corrector, newest| w + known.plus_product(corrector, newest));
        system.evaluate(next, end, newest);
        std::mem::swap(&mut self.w, &mut self.previous);
        self.predict::<true>();
    }

    /// Predicts the next step. If it `CONCLUDES`, it first corrects the last one and takes its N
    /// into the differences: the arrays exceed the first cache, so one pass is much cheaper than
    /// two.
    ///
    /// Adding a change, rather than multiplying by a rounded eᶻ, keeps rounding from drifting.
    fn predict<const CONCLUDES: bool>(&mut self) {
        let outputs = [&mut self.w[..], &mut self.next[..], &mut self.known[..]];
        let inputs = [&self.previous[..], &self.newest[..], &self.expm1[..]];
        let arrays = (outputs, blocks_mut(&mut self.differences), inputs, blocks(&self.weights));
        in_chunks(arrays, |([w, next, known], mut differences, inputs, weights)| {
            vectorized!(|simd| {
                let len = w.len();
                let ([previous, newest, expm1], weights) = (cut(inputs, len), cut(weights, len));
                let (next, known) = (&mut next[..len], &mut known[..len]);
                let mut differences = cut_mut(&mut differences, len);
                for i in 0..len {
                    let corrector = weights[Q - 1][i].load(simd);
                    if CONCLUDES {
                        let mut newest = newest[i].load(simd);
                        let change = known[i].load(simd).plus_product(corrector, newest);
                        w[i].store(previous[i].load(simd) + change);
                        for difference in &mut differences {
                            let old = difference[i].load(simd);
                            difference[i].store(newest);
                            newest = newest - old;
                        }
                    }
                    let mut change = expm1[i].load(simd) * w[i].load(simd);
                    let mut extrapolated = Block::default().load(simd);
                    for m in 0..Q - 1 {
                        let difference = differences[m][i].load(simd);
                        change = change.plus_product(weights[m][i].load(simd), difference);
                        extrapolated = extrapolated + difference;
                    }
                    next[i].store(w[i].load(simd) + change);
                    known[i].store(change - corrector * extrapolated);
                }
            })
        });
    }

    /// ŵ.
    pub(crate) fn modes(&self) -> &Modes {
        &self.w
    }

    pub(crate) fn step(&self) -> f64 {
        self.step
    }

    /// The time since the datum.
    pub(crate) fn elapsed(&self) -> f64 {
        self.anchor + self.taken as f64 * self.step
    }

    /// The size of the change in the last step, with that of the mean.
    pub(crate) fn change(&self) -> f64 {
        self.w.whole_distance(&self.previous)
    }

    /// The size of the last correction, which is about the local error of order q − 1.
    pub(crate) fn correction(&self) -> f64 {
        self.with_mean(self.differences[Q - 1].weighted_norm(&self.weights[Q - 1]))
    }

    /// The part of it in the modes below `end`.
    pub(crate) fn correction_below(&self, end: usize) -> f64 {
        let (weight, difference) = (&self.weights[Q - 1], &self.differences[Q - 1]);
        let squares = (1..end).map(|mode| (weight.mode(mode) * difference.mode(mode)).norm_sqr());
        self.with_mean((2.0 * squares.sum::<f64>()).sqrt())
    }

    /// The `correction` of the waves together with that of the mean, which a flux leaves at 0.
    fn with_mean(&self, correction: f64) -> f64 {
        match self.weights[Q - 1].mode(0).re * self.differences[Q - 1].mode(0).re {
            0.0 => correction,
            mean => correction.hypot(mean),
        }
    }
}

fn blocks<const N: usize>(stack: &[Modes; N]) -> [&[Block]; N] {
    stack.each_ref().map(|modes| &modes[..])
}

fn blocks_mut<const N: usize>(stack: &mut [Modes; N]) -> [&mut [Block]; N] {
    stack.each_mut().map(|modes| &mut modes[..])
}

/// The first `len` blocks of each. Slices of a known length need no bounds checks in a loop.
#[inline(always)]
fn cut<const N: usize>(mut stack: [&[Block]; N], len: usize) -> [&[Block]; N] {
    stack.iter_mut().for_each(|blocks| *blocks = &blocks[..len]);
    stack
}

#[inline(always)]
fn cut_mut<'a, const N: usize>(
    stack: &'a mut [&mut [Block]; N],
    len: usize,
) -> [&'a mut [Block]; N] {
    stack.each_mut().map(|blocks| &mut blocks[..len])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::semilinear::manufactured::{Forced, POINTS, exact};

    /// The errors at t = 4 and a little before, from steps that change twice on the way.
    fn errors<const Q: usize>(steps: usize) -> [f64; 2] {
        let (mut system, mut adams) = (Forced::new(), Adams::<Q>::new(exact(0.0), POINTS));
        for span in [1.0, 1.75, 1.25] {
            adams.set_step(&system, span / steps as f64, |_| 0.0);
            if adams.elapsed() == 0.0 {
                assert!(Start::new(POINTS).run(&mut adams, &mut system).is_some());
            }
            (0..steps).for_each(|_| adams.advance(&mut system));
        }
        let mut between = Modes::zeros(POINTS);
        adams.interpolate(&system, &[0.6], std::slice::from_mut(&mut between));
        [adams.modes().distance(&exact(4.0)), between.distance(&exact(4.0 - 0.4 * adams.step()))]
    }

    #[test]
    fn the_order_holds_with_a_source_and_steps_that_vary() {
        for (order, [coarse, fine]) in
            [(3.0, [40, 80].map(errors::<3>)), (6.0, [40, 80].map(errors::<6>))]
        {
            for (coarse, fine) in coarse.into_iter().zip(fine) {
                let seen = (coarse / fine).log2();
                assert!((seen - order).abs() < 0.3, "order {order}: {seen}");
            }
        }
    }
}
