//! The rounding of the phases, which all runs do alike.
//!
//! A mode turns through the phase ωT. Its frequency is a sum of terms that are each rounded, and so
//! is the shift back from the moving frame. So the phase errs by up to 2ε times the sum of their
//! sizes, times T, where ε is the machine epsilon.

use kdv_spectral::engine::Modes;

use crate::auto::tuning::WHOLE_MISS;
use crate::kernels::semilinear::Semilinear;

/// The relative error of the wave `k` after this much `time` at this `frequency`.
pub(super) fn phase_error(system: &Semilinear, k: f64, frequency: f64, time: f64) -> f64 {
    let speed = system.equation().advection().abs() + system.frame_speed().abs();
    (2.0 * f64::EPSILON * (frequency.abs() + k * speed) * time).min(WHOLE_MISS)
}

/// The error in the state `w` after this much `time`.
pub(crate) fn phase_rounding(system: &Semilinear, w: &Modes, time: f64) -> f64 {
    weighted_norm(w, |mode| {
        let k = system.grid().wavenumber(mode);
        phase_error(system, k, system.equation().symbol(k).im, time)
    })
}

/// The root mean square of the function whose modes are these, each times its `weight`.
pub(super) fn weighted_norm(modes: &Modes, weight: impl Fn(usize) -> f64) -> f64 {
    let squares = (0..=modes.highest()).map(|mode| (modes.mode(mode) * weight(mode)).norm_sqr());
    (2.0 * squares.sum::<f64>()).sqrt()
}
