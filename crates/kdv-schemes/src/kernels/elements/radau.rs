//! The numbers of the Radau IIA method of eight stages, on a step from 0 to 1.
//!
//! They act on Z, the change since the start of the step at each stage.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use num_complex::Complex64;

use super::legendre::polynomials;
use super::stages::{Mixer, STAGES, Stages};

/// The eigenvalues come in this many conjugate pairs.
const PAIRS: usize = STAGES / 2;

pub(crate) static RADAU: LazyLock<Radau> = LazyLock::new(Radau::new);

pub(crate) struct Radau {
    /// The times of the stages, and their weights in the quadrature.
    pub(crate) times: Stages,
    pub(crate) weights: Stages,
    /// Takes Z to its derivative. It is the inverse of the Butcher matrix.
    pub(super) rate: Mixer,
    /// One of each pair of its eigenvalues, and the changes of basis that make it diagonal.
    pub(super) eigenvalues: Stages,
    pub(super) to_eigenvectors: Mixer,
    pub(super) from_eigenvectors: Mixer,
    /// Takes Z to its coefficients of L₁, …, L₈ on the step.
    pub(super) to_series: Mixer,
    /// The weights that carry values at the stages back to the start of the step.
    pub(crate) to_start: Stages,
}

impl Radau {
    fn new() -> Self {
        // The times are the zeros of L₈ − L₇.
        let newton = |xi: f64, _| {
            let [.., below, top] = polynomials::<{ STAGES + 1 }>(xi);
            xi - (top - below) * (1.0 + xi) / (STAGES as f64 * (top + below))
        };
        let guess = |j: usize| (2.0 * PI * (STAGES - 1 - j) as f64 / (2 * STAGES - 1) as f64).cos();
        let xi: [f64; STAGES] = from_fn(|j| (0..20).fold(guess(j), newton));
        let times = Stages(xi.map(|xi| 0.5 * (1.0 + xi)));
        let weights = Stages(xi.map(|xi| {
            0.5 * (1.0 + xi) / (STAGES as f64 * polynomials::<STAGES>(xi)[STAGES - 1]).powi(2)
        }));

        let c = times.0;
        let others = |j: usize| (0..STAGES).filter(move |&m| m != j);
        let spread = |j: usize| c[j] * others(j).map(|m| c[j] - c[m]).product::<f64>();
        let rate = from_fn(|j| {
            Stages::from_fn(|i| match i == j {
                true => c[i].recip() + others(i).map(|m| (c[i] - c[m]).recip()).sum::<f64>(),
                false => spread(i) / (spread(j) * (c[i] - c[j])),
            })
        });

        let pairs = eigenpairs(&c);
        let eigenvalues = Stages::from_fn(|i| part(pairs[i % PAIRS].0, i));
        let from_eigenvectors =
            from_fn(|j| Stages(pairs[j % PAIRS].1.map(|entry| part(entry.conj(), j))));
        Self {
            times,
            weights,
            rate,
            eigenvalues,
            to_eigenvectors: inverse(from_eigenvectors),
            from_eigenvectors,
            to_series: inverse(Self::from_series(0.0, &times)),
            to_start: through_stages(&times, 0.0),
        }
    }

    /// Takes the coefficients of L₁, …, L₈ to the change from the time `origin` to each of `times`.
    pub(super) fn from_series(origin: f64, times: &Stages) -> Mixer {
        let values = |time: f64| polynomials::<{ STAGES + 1 }>(2.0 * time - 1.0);
        let (first, later) = (values(origin), times.0.map(values));
        from_fn(|k| Stages::from_fn(|i| later[i][k + 1] - first[k + 1]))
    }

    /// The weights that give the polynomial through values at the stages, at any `time`.
    pub(crate) fn through_stages(&self, time: f64) -> Stages {
        through_stages(&self.times, time)
    }

    /// The weights that give Z at any `time`. Its polynomial also passes through 0 at the start.
    pub(crate) fn through_start_and_stages(&self, time: f64) -> Stages {
        let weights = self.through_stages(time);
        Stages::from_fn(|j| weights.0[j] * (time / self.times.0[j]))
    }
}

fn through_stages(Stages(c): &Stages, time: f64) -> Stages {
    Stages::from_fn(|j| {
        let others = (0..STAGES).filter(|&m| m != j);
        let (above, below) =
            others.fold((1.0, 1.0), |(a, b), m| (a * (time - c[m]), b * (c[j] - c[m])));
        above / below
    })
}

/// The part of a complex number that belongs in this `lane` of a [`Stages`].
fn part(number: Complex64, lane: usize) -> f64 {
    if lane < PAIRS { number.re } else { number.im }
}

/// With ω the polynomial whose zeros are the `times`, Z = Σ ω⁽ʲ⁾/λʲ has Z′ = λZ at each of them. So
/// λ is an eigenvalue if Z(0) = 0.
fn eigenpairs(times: &[f64; STAGES]) -> Vec<(Complex64, [Complex64; STAGES])> {
    let z = |lambda: Complex64, time: f64| {
        let mut derivatives = [0.0; STAGES + 1];
        derivatives[0] = 1.0;
        for root in times {
            for j in (0..=STAGES).rev() {
                let lower = if j > 0 { j as f64 * derivatives[j - 1] } else { 0.0 };
                derivatives[j] = derivatives[j] * (time - root) + lower;
            }
        }
        derivatives.iter().fold(Complex64::ZERO, |sum, derivative| sum * lambda + derivative)
    };
    // The iteration of Durand and Kerner finds all the zeros at once.
    let leading: f64 = times.iter().product();
    let mut zeros: [Complex64; STAGES] =
        from_fn(|i| Complex64::new(0.4, 0.9).powi(i as i32) * 10.0);
    for i in (0..STAGES).cycle().take(40 * STAGES) {
        let others = (0..STAGES).filter(|&m| m != i).map(|m| zeros[i] - zeros[m]);
        zeros[i] -= z(zeros[i], 0.0) / (leading * others.product::<Complex64>());
    }
    let pair = |lambda| (lambda, times.map(|time| z(lambda, time) / z(lambda, 1.0)));
    zeros.into_iter().filter(|lambda| lambda.im > 0.0).map(pair).collect()
}

/// Gauss–Jordan elimination on the columns, with pivoting.
fn inverse(mut matrix: Mixer) -> Mixer {
    let mut inverse: Mixer = from_fn(|j| Stages::from_fn(|i| f64::from(i == j)));
    for i in 0..STAGES {
        let size = |j: usize| matrix[j].0[i].abs();
        let best = (i..STAGES).fold(i, |best, j| if size(j) > size(best) { j } else { best });
        matrix.swap(i, best);
        inverse.swap(i, best);
        let scale = matrix[i].0[i].recip();
        (matrix[i], inverse[i]) = (matrix[i] * scale, inverse[i] * scale);
        for j in (0..STAGES).filter(|&j| j != i) {
            let share = matrix[j].0[i];
            (matrix[j], inverse[j]) =
                (matrix[j] - matrix[i] * share, inverse[j] - inverse[i] * share);
        }
    }
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apply(matrix: &Mixer, vector: Stages) -> Stages {
        matrix.iter().zip(vector.0).fold(Stages::ZERO, |sum, (column, value)| sum + *column * value)
    }

    #[test]
    fn the_quadrature_has_degree_14_and_the_derivative_degree_8() {
        let power = |n: i32| Stages(RADAU.times.0.map(|time| time.powi(n)));
        for n in 0..=14 {
            assert!((RADAU.weights.dot(&power(n)) * f64::from(n + 1) - 1.0).abs() < 1e-14);
        }
        for n in 1..=8 {
            assert!((apply(&RADAU.rate, power(n)) - power(n - 1) * f64::from(n)).peak() < 1e-13);
        }
    }

    #[test]
    fn the_eigenvectors_make_the_derivative_diagonal() {
        let z = Stages::from_fn(|i| (i as f64).cos());
        let [before, after] = [z, apply(&RADAU.rate, z)].map(|z| apply(&RADAU.to_eigenvectors, z));
        let number = |of: Stages, i: usize| Complex64::new(of.0[i], of.0[PAIRS + i]);
        for i in 0..PAIRS {
            let ratio = number(after, i) / number(before, i);
            assert!((ratio - number(RADAU.eigenvalues, i)).norm() < 1e-6, "{ratio}");
        }
    }
}
