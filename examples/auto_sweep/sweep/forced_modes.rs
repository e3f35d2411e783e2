//! The exact solution of a linear equation on [0, 2π) whose forcing is a sum of waves.

use std::f64::consts::TAU;

use kdv::ndarray::Array1;
use kdv::num_complex::Complex64;

/// The real part of `amplitude`·e^{i(kx + ωt)}, which acts between two times since the start.
#[derive(Clone, Copy, Debug)]
pub struct Wave {
    pub k: f64,
    pub frequency: f64,
    pub amplitude: Complex64,
    pub acts: [f64; 2],
}

impl Wave {
    /// One that never stops.
    pub fn new(k: f64, frequency: f64, amplitude: impl Into<Complex64>) -> Self {
        Self { k, frequency, amplitude: amplitude.into(), acts: [0.0, f64::INFINITY] }
    }

    pub fn at(self, x: f64, t: f64) -> f64 {
        let is_on = (self.acts[0]..self.acts[1]).contains(&t);
        if is_on {
            (self.amplitude * Complex64::cis(self.k * x + self.frequency * t)).re
        } else {
            0.0
        }
    }

    /// The amplitude that it has given its mode by the time `t`, if that has this `rate` by itself.
    fn response(self, rate: Complex64, t: f64) -> Complex64 {
        let [from, to] = self.acts.map(|time| time.min(t));
        let z = (rate - Complex64::new(0.0, self.frequency)) * (to - from);
        let phi = if z.norm() < 1e-3 {
            1.0 + z * (0.5 + z * (1.0 + 0.25 * z) / 6.0)
        } else {
            (z.exp() - 1.0) / z
        };
        self.amplitude
            * Complex64::cis(self.frequency * to)
            * (to - from)
            * phi
            * (rate * (t - to)).exp()
    }
}

/// The solution at this many `points` at the time `t`, from `height`·cos x, for an equation with
/// this `symbol`.
pub fn solution(
    (height, forcing): (f64, &[Wave]),
    symbol: impl Fn(f64) -> Complex64,
    points: usize,
    t: f64,
) -> Array1<f64> {
    // All waves that the nodes cannot tell apart are added first.
    let mut modes = vec![Complex64::ZERO; points];
    modes[1] = height * (symbol(1.0) * t).exp();
    for wave in forcing {
        modes[wave.k as usize % points] += wave.response(symbol(wave.k), t);
    }
    let at = |j: usize| {
        let turned = |(k, mode): (usize, &Complex64)| {
            mode * Complex64::cis(TAU * (k * j % points) as f64 / points as f64)
        };
        modes.iter().enumerate().map(turned).sum::<Complex64>().re
    };
    (0..points).map(at).collect()
}
