//! The equation as the exponential integrators see it.

mod explicit;
mod known_modes;
mod medium;
mod periodic;
mod profiles;
mod queries;
mod remainder;
mod rescaled_time;
mod symbols;
mod varying;

use kdv_spectral::engine::Modes;

pub(crate) use explicit::ExplicitLinear;
pub(crate) use known_modes::KnownModes;
pub(crate) use medium::{Medium, Sponge};
pub(crate) use periodic::Semilinear;
pub(crate) use rescaled_time::RescaledTime;

/// One ordinary differential equation for each mode, whose stiff part is linear and diagonal:
///
/// ```text
/// ŵ_t = λ ŵ + g N(w, t)
/// ```
///
/// An integrator folds the multiplier g into its weights, so a flux's −ik costs no pass. N may
/// hold a source, and is asked for only at times within the run.
pub(crate) trait System {
    /// λ.
    fn symbol(&self) -> &Modes;

    /// g.
    fn multiplier(&self) -> &Modes;

    /// Sets `out` to N(w, t), where t is the time `elapsed` since the datum, as any
    /// [`RescaledTime`] has it.
    fn evaluate(&mut self, w: &Modes, elapsed: f64, out: &mut Modes);
}

/// Systems whose solutions are known, for the tests of the integrators.
#[cfg(test)]
pub(crate) mod manufactured {
    use num_complex::Complex64;

    use super::{Modes, System};

    pub(crate) const POINTS: usize = 16;

    /// Mode m has λ = im³/20 − m/10 and N = ŵ² + a source that makes ŵ = [`exact`].
    pub(crate) struct Forced {
        symbol: Modes,
        multiplier: Modes,
    }

    fn wave(mode: usize, time: f64) -> Complex64 {
        0.5 * Complex64::cis(1.0 + (1.0 + 0.2 * mode as f64) * time)
    }

    pub(crate) fn exact(time: f64) -> Modes {
        Modes::from_fn(POINTS, |mode| wave(mode, time))
    }

    impl Forced {
        pub(crate) fn new() -> Self {
            let symbol = |m: usize| Complex64::new(-0.1 * m as f64, m.pow(3) as f64 / 20.0);
            let multiplier = Modes::from_fn(POINTS, |_| Complex64::ONE);
            Self { symbol: Modes::from_fn(POINTS, symbol), multiplier }
        }
    }

    impl System for Forced {
        fn symbol(&self) -> &Modes {
            &self.symbol
        }

        fn multiplier(&self) -> &Modes {
            &self.multiplier
        }

        fn evaluate(&mut self, w: &Modes, elapsed: f64, out: &mut Modes) {
            *out = Modes::from_fn(POINTS, |mode| {
                let (exact, frequency) = (wave(mode, elapsed), 1.0 + 0.2 * mode as f64);
                let source = (Complex64::I * frequency - self.symbol.mode(mode) - exact) * exact;
                w.mode(mode).powu(2) + source
            });
        }
    }
}
