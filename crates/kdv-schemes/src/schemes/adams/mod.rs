//! The kernel of the exponential Adams methods, in backward differences.

mod between;
mod start;

use kdv_spectral::engine::{Block, Modes, fill_phi};
use kdv_spectral::{modewise, vectorized};
use num_complex::Complex64;

use super::semilinear::Semilinear;
use crate::{Result, Step};

pub(crate) const HIGHEST_ORDER: usize = 8;

/// Row m holds the derivatives, at s = 0, of a polynomial of degree m.
type Derivatives = [[f64; HIGHEST_ORDER]; HIGHEST_ORDER];

/// The Newton basis B_m(s) = s(s + 1)…(s + m − 1)/m!, at the start of the next step.
const AHEAD: Derivatives = newton_basis(0.0);

const fn newton_basis(at: f64) -> Derivatives {
    let mut rows = [[0.0; HIGHEST_ORDER]; HIGHEST_ORDER];
    rows[0][0] = 1.0;
    let mut m = 1;
    while m < HIGHEST_ORDER {
        let mut j = 0;
        while j <= m {
            let from_below = if j > 0 { j as f64 * rows[m - 1][j - 1] } else { 0.0 };
            rows[m][j] = ((at + (m - 1) as f64) * rows[m - 1][j] + from_below) / m as f64;
            j += 1;
        }
        m += 1;
    }
    rows
}

/// One run of [`ExponentialAdams`](crate::ExponentialAdams) of order `Q`.
pub(crate) struct Adams<const Q: usize> {
    form: Semilinear,
    damped: bool,
    step: f64,
    /// The time that had passed when the step was last set, and the steps since.
    anchor: f64,
    taken: usize,
    started: bool,
    w: Modes,
    /// The state a step ago; within a step, the prediction.
    previous: Modes,
    /// ∇ᵐF for m < q: the polynomial through the last q fluxes.
    differences: [Modes; Q],
    /// z = τλ, and −ikτ.
    exponent: Modes,
    gradient: Modes,
    /// eᶻ − 1.
    growth: Modes,
    /// −ikτ γ_m(z).
    weights: [Modes; Q],
    /// The part of the corrector's change that does not depend on the new flux.
    known: Modes,
    /// The fluxes of the first q states. Afterwards the first is the newest flux.
    fluxes: [Modes; Q],
}

impl<const Q: usize> Adams<Q> {
    pub(crate) fn new(form: Semilinear, w: Modes, damped: bool) -> Self {
        let zeros = Modes::zeros(form.points());
        let stack = std::array::from_fn(|_| zeros.clone());
        Self {
            form,
            damped,
            step: 0.0,
            anchor: 0.0,
            taken: 0,
            started: false,
            w,
            previous: zeros.clone(),
            differences: stack.clone(),
            exponent: zeros.clone(),
            gradient: zeros.clone(),
            growth: zeros.clone(),
            weights: stack.clone(),
            known: zeros,
            fluxes: stack,
        }
    }

    /// The share of a mode's free part that a step removes.
    ///
    /// The polynomial amplifies a free wave by a part of its coupling τk·rms(f′(u) − Ū). That part
    /// rises as θ^q with the angle θ that the wave turns in a step, peaks near θ = 3, and falls
    /// off beyond. The damping has the same shape. Its constants were chosen by experiment.
    pub(crate) fn damping(&self, mode: usize) -> f64 {
        let coupling = self.step * self.form.gradient(mode).im.abs() * self.form.spread();
        let angle = self.step * self.form.rate(mode).im.abs() / 3.0;
        let shape = (angle.powi(-(Q as i32)) + angle * angle).recip();
        if self.damped && angle > 1e-6 {
            (0.25 * Q as f64 * coupling * shape).min(0.5)
        } else {
            0.0
        }
    }

    fn tabulate(&mut self) {
        let phi = &mut [Complex64::ZERO; HIGHEST_ORDER + 1][..=Q];
        for mode in 0..=self.w.highest() {
            let (z, g) = (self.step * self.form.rate(mode), self.step * self.form.gradient(mode));
            self.exponent.set(mode, z);
            self.gradient.set(mode, g);
            fill_phi(z, phi);
            // Taking away a share of the free part changes eᶻ and each φ_j by that share of eᶻ/zʲ.
            let mut share = self.damping(mode) * phi[0];
            self.growth.set(mode, z * phi[1] - share);
            if share != Complex64::ZERO {
                let inverse = z.inv();
                for phi in &mut phi[1..] {
                    share *= inverse;
                    *phi -= share;
                }
            }
            for (weight, basis) in self.weights.iter_mut().zip(&AHEAD) {
                weight.set(
                    mode,
                    g * basis.iter().zip(&phi[1..]).map(|(b, phi)| b * phi).sum::<Complex64>(),
                );
            }
        }
    }

    /// Predict, evaluate, correct, evaluate, correct.
    ///
    /// Adding a change, rather than multiplying by a rounded eᶻ, keeps rounding from drifting.
    fn predict_and_correct(&mut self) {
        let Self { form, w, previous: next, differences, growth, weights, known, fluxes, .. } =
            self;
        let (corrector, flux, len) = (&weights[Q - 1], &mut fluxes[0], w.len());
        vectorized!(|simd| {
            let (w, growth, next, known) =
                (&w[..len], &growth[..len], &mut next[..len], &mut known[..len]);
            let (weights, differences) = (cut(weights, len), cut(differences, len));
            for i in 0..len {
                let mut change = growth[i].load(simd) * w[i].load(simd);
                let mut extrapolated = Block::default().load(simd);
                for m in 0..Q - 1 {
                    change =
                        change.plus_product(weights[m][i].load(simd), differences[m][i].load(simd));
                    extrapolated = extrapolated + differences[m][i].load(simd);
                }
                next[i].store(w[i].load(simd) + change);
                known[i].store(change - weights[Q - 1][i].load(simd) * extrapolated);
            }
        });
        for _correction in 0..2 {
            form.flux(next, flux);
            modewise!(next = |w, known, corrector, flux| w + known.plus_product(corrector, flux));
        }
        vectorized!(|simd| {
            let (flux, mut differences) = (&flux[..len], cut_mut(differences, len));
            for i in 0..len {
                let mut newest = flux[i].load(simd);
                for difference in &mut differences {
                    let old = difference[i].load(simd);
                    difference[i].store(newest);
                    newest = newest - old;
                }
            }
        });
        std::mem::swap(w, next);
    }

    pub(crate) fn form(&self) -> &Semilinear {
        &self.form
    }

    /// The modes of u − ū in the moving frame.
    pub(crate) fn modes(&self) -> &Modes {
        &self.w
    }

    /// The time since the datum.
    pub(crate) fn elapsed(&self) -> f64 {
        self.anchor + self.taken as f64 * self.step
    }

    /// The size of the last correction, which measures how well the step follows the solution.
    pub(crate) fn correction(&self) -> f64 {
        let (weight, mut correction) = (&self.weights[Q - 1], self.differences[Q - 1].clone());
        modewise!(correction = |weight| weight * correction);
        correction.norm_from(1)
    }

    /// Moves the run to a finer grid of `points` nodes, with its history.
    pub(crate) fn refine(&mut self, points: usize) -> Result<()> {
        let pad = |modes: &Modes| modes.resized(self.form.points(), points);
        let mut finer = Self::new(self.form.on_grid_of(points)?, pad(&self.w), self.damped);
        (finer.step, finer.anchor, finer.taken, finer.started) =
            (self.step, self.anchor, self.taken, true);
        finer.previous = pad(&self.previous);
        finer.differences = self.differences.each_ref().map(pad);
        finer.tabulate();
        *self = finer;
        Ok(())
    }
}

/// The first `len` blocks of each. Slices of a known length need no bounds checks in a loop.
#[inline(always)]
fn cut<const Q: usize>(stack: &[Modes; Q], len: usize) -> [&[Block]; Q] {
    stack.each_ref().map(|modes| &modes[..len])
}

#[inline(always)]
fn cut_mut<const Q: usize>(stack: &mut [Modes; Q], len: usize) -> [&mut [Block]; Q] {
    stack.each_mut().map(|modes| &mut modes[..len])
}

impl<const Q: usize> Step for Adams<Q> {
    fn set_step(&mut self, step: f64) -> Result<()> {
        (self.anchor, self.taken, self.started, self.step) = (self.elapsed(), 0, false, step);
        self.tabulate();
        Ok(())
    }

    fn advance(&mut self, _time: f64) -> Result<()> {
        if !self.started {
            self.start();
        }
        if self.taken + 1 < Q {
            self.coast();
        } else {
            self.predict_and_correct();
        }
        self.taken += 1;
        Ok(())
    }

    fn state(&mut self) -> &[f64] {
        let elapsed = self.elapsed();
        self.form.values(&self.w, elapsed)
    }

    fn transforms(&self) -> u64 {
        self.form.transforms()
    }
}
