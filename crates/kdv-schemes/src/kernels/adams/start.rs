//! The first q − 1 steps, which have no history and are solved together.

use kdv_spectral::engine::{Block, Modes, in_chunks};
use kdv_spectral::vectorized;

use super::{Adams, System, blocks, blocks_mut, cut, cut_mut};

/// It has converged when a sweep changes N by this share of its highest difference, which is well
/// below the error of the polynomial itself.
const CONVERGED: f64 = 3e-3;

/// The values of N at the first q states.
pub(crate) struct Start<const Q: usize> {
    values: [Modes; Q],
    /// Whether the run holds a polynomial from an earlier attempt at the same start.
    has_guess: bool,
}

impl<const Q: usize> Start<Q> {
    /// The iteration gives up after this many sweeps, which only too long a step needs.
    pub(crate) const MOST_SWEEPS: usize = 30;

    pub(crate) fn new(points: usize) -> Self {
        let values = std::array::from_fn(|_| Modes::zeros(points));
        Self { values, has_guess: false }
    }

    /// Gives `adams` the polynomial through N at its next q states. Returns the number of sweeps,
    /// if they converged.
    ///
    /// Each sweep integrates the last polynomial and fits a new one, which gains one order.
    pub(crate) fn run(&mut self, adams: &mut Adams<Q>, system: &mut dyn System) -> Option<usize> {
        let now = adams.elapsed();
        adams.known.copy_from_slice(&adams.w);
        if !self.has_guess {
            system.evaluate(&adams.w, now, &mut self.values[0]);
            adams.differences.iter_mut().for_each(|difference| difference.fill(Block::default()));
            adams.differences[0].copy_from_slice(&self.values[0]);
        }
        (adams.startup_steps, adams.is_predicted) = (Q - 1, false);
        // The mean of a flux has no effect.
        let moves_mean = system.multiplier().mode(0).re != 0.0;
        let mean = |modes: &Modes| if moves_mean { modes.mode(0).re } else { 0.0 };
        let sweeps = (1..=Self::MOST_SWEEPS).find(|_| {
            for node in 1..Q {
                adams.take_startup_step();
                system.evaluate(&adams.w, now + node as f64 * adams.step, &mut self.values[node]);
            }
            // The polynomial has coasted to the last state, where it should give that state's N.
            let miss = adams.differences[0].distance(&self.values[Q - 1])
                + (mean(&adams.differences[0]) - mean(&self.values[Q - 1])).abs();
            adams.previous.copy_from_slice(&adams.w);
            adams.w.copy_from_slice(&adams.known);
            self.fit(adams);
            let [size, highest] = [0, Q - 1]
                .map(|m| adams.differences[m].norm_from(1) + mean(&adams.differences[m]).abs());
            miss <= CONVERGED * highest + 16.0 * f64::EPSILON * size
        });
        self.has_guess = sweeps.is_some();
        sweeps
    }

    /// Makes the next [`Self::run`] a start from another state.
    pub(crate) fn forget(&mut self) {
        self.has_guess = false;
    }

    /// Sets the differences to those, at the first state, of the polynomial through the values.
    fn fit(&self, adams: &mut Adams<Q>) {
        let arrays = (blocks_mut(&mut adams.differences), blocks(&self.values));
        in_chunks(arrays, |(differences, values)| {
            vectorized!(|simd| for i in 0..values[0].len() {
                let mut table = [Block::default().load(simd); Q];
                for value in values {
                    let mut newest = value[i].load(simd);
                    for entry in &mut table {
                        (*entry, newest) = (newest, newest - *entry);
                    }
                }
                // The table now ends at the last state; move it back to the first.
                for _ in 1..Q {
                    for m in 0..Q - 1 {
                        table[m] = table[m] - table[m + 1];
                    }
                }
                for m in 0..Q {
                    differences[m][i].store(table[m]);
                }
            })
        });
    }
}

impl<const Q: usize> Adams<Q> {
    /// Just after a [`Start`], the state at the end of the steps that it covers.
    pub(crate) fn end_of_start(&self) -> &Modes {
        &self.previous
    }

    /// A step along the polynomial that is already known.
    pub(super) fn take_startup_step(&mut self) {
        std::mem::swap(&mut self.w, &mut self.previous);
        let inputs = [&self.previous[..], &self.expm1[..]];
        let arrays =
            (&mut self.w[..], blocks_mut(&mut self.differences), inputs, blocks(&self.weights));
        in_chunks(arrays, |(w, mut differences, inputs, weights)| {
            vectorized!(|simd| {
                let ([previous, expm1], weights) = (cut(inputs, w.len()), cut(weights, w.len()));
                let differences = cut_mut(&mut differences, w.len());
                for i in 0..w.len() {
                    let mut change = expm1[i].load(simd) * previous[i].load(simd);
                    let mut later = Block::default().load(simd);
                    for m in (0..Q).rev() {
                        let difference = differences[m][i].load(simd);
                        change = change.plus_product(weights[m][i].load(simd), difference);
                        later = later + difference;
                        differences[m][i].store(later);
                    }
                    w[i].store(previous[i].load(simd) + change);
                }
            })
        });
    }
}
