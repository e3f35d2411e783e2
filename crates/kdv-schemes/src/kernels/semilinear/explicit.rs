//! How much of the linear terms is explicit, which decides what an integrator must damp.

use kdv_model::{Coefficient, Equation};

use super::symbols::own_symbols;

/// An explicit term that is the same at every x acts on a fast wave all the time, and an Adams
/// method then needs this many times the damping of one that the wave passes through. By the roots
/// of the scalar recurrence, orders 6 and 8 need 2.3 and 4.
const UNIFORM_WEIGHT: f64 = 4.0;

/// One size for each [`Coefficient`], and last for the factor on the user's own symbols. That of
/// the advection is the mean speed.
type Sizes = [f64; Coefficient::ALL.len() + 1];

/// How far the linear terms are from those in λ. A speed that depends on x is left to the field.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ExplicitLinear {
    /// At the worst x, and on average.
    pub(super) worst: Sizes,
    pub(super) mean: Sizes,
}

impl ExplicitLinear {
    /// The index of the user's own symbols.
    pub(super) const OWN: usize = Coefficient::ALL.len();
    /// The same where the explicit terms carry all waves at this mean `speed`.
    pub(crate) fn carried_at(mut self, speed: f64) -> Self {
        let index = Coefficient::Advection as usize;
        (self.worst[index], self.mean[index]) = (speed.abs(), speed.abs());
        self
    }

    /// The most that they can change the wave `k` in unit time, as a share of it.
    pub(crate) fn rate(&self, equation: &Equation, k: f64) -> f64 {
        rate(self.worst, equation, k)
    }

    /// The most by which the damping differs from that in λ.
    pub(crate) fn damping(&self) -> f64 {
        self.worst[Coefficient::Damping as usize]
    }

    /// [`Self::rate`], weighted by how much damping it takes to keep the wave stable.
    pub(crate) fn explicit_rate(&self, equation: &Equation, k: f64) -> f64 {
        let sizes = std::array::from_fn(|i| self.worst[i] + (UNIFORM_WEIGHT - 1.0) * self.mean[i]);
        rate(sizes, equation, k)
    }

    /// The most by which they can slow the decay of the wave `k`, apart from a damping.
    pub(crate) fn decay_loss(&self, equation: &Equation, k: f64) -> f64 {
        let slows = |index| index == Coefficient::Viscosity as usize || index == Self::OWN;
        rate(std::array::from_fn(|i| if slows(i) { self.worst[i] } else { 0.0 }), equation, k)
    }

    /// Whether the frequencies of short waves may be in another order than λ has them.
    pub(crate) fn alters_dispersion(&self) -> bool {
        self.worst[Coefficient::Dispersion as usize] > 0.0 || self.worst[Self::OWN] > 0.0
    }

    /// Whether any part is more than `margin` times that of the `other`.
    pub(crate) fn exceeds(&self, other: &Self, margin: f64) -> bool {
        self.worst.iter().zip(other.worst).any(|(&size, other)| size > margin * other)
    }

    /// Each part at least `margin` times that of the `other`.
    pub(crate) fn covering(self, other: &Self, margin: f64) -> Self {
        let larger = |a: Sizes, b: Sizes| std::array::from_fn(|i| a[i].max(margin * b[i]));
        Self { worst: larger(self.worst, other.worst), mean: larger(self.mean, other.mean) }
    }
}

fn rate(sizes: Sizes, equation: &Equation, k: f64) -> f64 {
    let symbol = |index| match Coefficient::ALL.get(index) {
        Some(which) => Coefficient::symbol(*which, k).l1_norm(),
        None => own_symbols(equation, k).norm(),
    };
    let present = sizes.into_iter().enumerate().filter(|&(_, size)| size > 0.0);
    present.map(|(index, size)| size * symbol(index)).sum()
}
