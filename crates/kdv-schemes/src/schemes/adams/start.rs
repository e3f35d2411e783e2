//! The first q − 1 steps, which have no history and are solved together.

use kdv_spectral::engine::{Block, Modes};
use kdv_spectral::vectorized;

use super::{Adams, cut, cut_mut};

/// The starting iteration gives up after this many sweeps, which only too long a step needs.
const MOST_SWEEPS: usize = 30;

impl<const Q: usize> Adams<Q> {
    /// Finds the polynomial through the fluxes of the first q states, and leaves it at the first.
    ///
    /// Each sweep integrates the last polynomial and fits a new one, which gains one order.
    pub(super) fn start(&mut self) {
        self.known.copy_from_slice(&self.w);
        self.form.flux(&self.w, &mut self.fluxes[0]);
        self.differences.iter_mut().for_each(|difference| difference.fill(Default::default()));
        self.differences[0].copy_from_slice(&self.fluxes[0]);
        for _sweep in 0..MOST_SWEEPS {
            for node in 1..Q {
                self.coast();
                self.form.flux(&self.w, &mut self.fluxes[node]);
            }
            // The polynomial has coasted to the last state, where it should give that state's flux.
            let miss = self.differences[0].distance(&self.fluxes[Q - 1]);
            self.w.copy_from_slice(&self.known);
            self.fit_first_fluxes();
            let [flux, highest] = [0, Q - 1].map(|m| self.differences[m].norm_from(1));
            if miss <= 3e-3 * highest + 16.0 * f64::EPSILON * flux {
                break;
            }
        }
    }

    /// Sets the differences to those, at the first state, of the polynomial through `fluxes`.
    fn fit_first_fluxes(&mut self) {
        let Self { w, differences, fluxes, .. } = self;
        vectorized!(|simd| {
            let (fluxes, differences) = (cut(fluxes, w.len()), cut_mut(differences, w.len()));
            for i in 0..w.len() {
                let mut table = [Block::default().load(simd); Q];
                for flux in fluxes {
                    let mut newest = flux[i].load(simd);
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
            }
        });
        self.started = true;
    }

    /// A step along the polynomial that is already known.
    pub(super) fn coast(&mut self) {
        let Self { w, previous, differences, growth, weights, .. } = self;
        std::mem::swap(w, previous);
        vectorized!(|simd| {
            let (w, len) = (&mut w[..], previous.len());
            let (previous, growth, weights) = (&previous[..], &growth[..len], cut(weights, len));
            let differences = cut_mut(differences, len);
            for i in 0..len {
                let mut change = growth[i].load(simd) * previous[i].load(simd);
                let mut later = Block::default().load(simd);
                for m in (0..Q).rev() {
                    change =
                        change.plus_product(weights[m][i].load(simd), differences[m][i].load(simd));
                    later = later + differences[m][i].load(simd);
                    differences[m][i].store(later);
                }
                w[i].store(previous[i].load(simd) + change);
            }
        });
        self.form.forget_values();
    }

    /// Goes back to the datum `w` from within the first q − 1 steps, and keeps what the start
    /// found.
    pub(crate) fn rewind(&mut self, w: Modes) {
        (self.w, self.taken) = (w, 0);
        self.fit_first_fluxes();
    }
}
