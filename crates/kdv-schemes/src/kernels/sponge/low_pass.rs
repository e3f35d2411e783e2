//! The removal from a datum of the waves that have left the window, or died, before the first
//! frame.
//!
//! A jump holds waves of every length, and no step could follow them all. Those that are gone by
//! the time of a frame act on it only at second order in their height. Under dispersion they leave
//! behind the mass (ε/6β) ∫|∂ₓ⁻¹δ|² dx, where δ is what was removed. Under viscosity they leave a
//! dipole with the moment (ε/4ν) times the same integral. For a jump both fall as the cube of the
//! cut-off.
//!
//! Under plain KdV that mass is put back. The solution depends on the datum only through its
//! scattering, and to a long wave a fast part δ of the potential εu/6β acts as the slow potential
//! (∂ₓ⁻¹δ)². What is left then falls as the fifth power.

use std::f64::consts::{PI, TAU};

use kdv_core::internal::lasting;
use kdv_model::{Coefficient, Equation, Term};
use kdv_spectral::engine::{Modes, RealTransform};
use libm::erfc;
use ndarray::{Array1, ArrayViewMut1, aview1};
use num_complex::Complex64;

/// The filter is ½erfc((k − 1.5K)/Δ), which is 1 at K and 0 at 2K to within e^−Λ.
const MIDDLE: f64 = 1.5;

/// At a larger angle the samples would lack over 1 % of the mass that is put back.
const LARGEST_ANGLE: f64 = 0.2;

/// The filter that keeps all waves up to `cutoff`, to within e to this `power`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LowPass {
    pub(super) cutoff: f64,
    pub(super) power: f64,
}

impl LowPass {
    /// Δ.
    fn width(self) -> f64 {
        (MIDDLE - 1.0) * self.cutoff / self.power.sqrt()
    }

    /// The angle of the cut-off in a cell at which a function with jumps is sampled for it. The
    /// modes that are kept then err by about 0.003 (kh)⁶ of a jump's.
    pub(super) fn angle(self) -> f64 {
        LARGEST_ANGLE.min(2.0 * (-self.power / 6.0).exp())
    }

    /// The wavenumber from which on most is removed.
    pub(super) fn middle(self) -> f64 {
        MIDDLE * self.cutoff
    }

    /// The wavenumber beyond which it keeps less than this `share`.
    pub(super) fn band(self, share: f64) -> f64 {
        self.middle() + self.width() * (-share.ln()).max(0.0).sqrt()
    }

    /// How far it spreads a jump.
    pub(super) fn reach(self) -> f64 {
        2.0 * self.power.sqrt() / self.width()
    }

    /// The share of the wave `k` that it removes.
    fn removed(self, k: f64) -> f64 {
        0.5 * erfc((self.middle() - k) / self.width())
    }

    /// Filters `values` at this `spacing`, which are level at both ends. The `ratio` ε/6β decides
    /// the mass that is put back.
    pub(super) fn apply(self, spacing: f64, ratio: f64, values: &mut [f64]) {
        // The two levels may differ, so it is the differences that are periodic.
        let (points, mut transform) = (values.len(), RealTransform::new(values.len()));
        let differences = values.windows(2).map(|pair| pair[1] - pair[0]).chain([0.0]);
        transform.values().iter_mut().zip(differences).for_each(|(out, change)| *out = change);
        let mut modes = Modes::zeros(points);
        transform.forward(&mut modes);
        let wavenumber = |mode: usize| TAU * mode as f64 / (points as f64 * spacing);
        let mut part = |share: &dyn Fn(f64) -> Complex64| {
            let of_mode = |mode| match wavenumber(mode) {
                0.0 => Complex64::ZERO,
                k => modes.mode(mode) * share(k) / (Complex64::cis(k * spacing) - 1.0),
            };
            Array1::from(transform.inverse(&Modes::from_fn(points, of_mode)).to_vec())
        };
        let mut change = -part(&|k| self.removed(k).into());

        if ratio != 0.0 {
            // The square of all fast waves, less that of those which are kept.
            let (fast, integral) =
                (Self { cutoff: 0.5 * self.cutoff, ..self }, |k| Complex64::new(0.0, -1.0 / k));
            let gone = part(&|k| self.removed(k) * integral(k));
            let all = part(&|k| fast.removed(k) * integral(k));
            ArrayViewMut1::from(transform.values()).assign(&((2.0 * all - &gone) * ratio * gone));
            transform.forward(&mut modes);
            let slow = Modes::from_fn(points, |mode| {
                modes.mode(mode) * (1.0 - self.removed(wavenumber(mode)))
            });
            change += &aview1(transform.inverse(&slow));
        }
        ArrayViewMut1::from(values).scaled_add(1.0, &change);
    }
}

/// How the short waves of a datum leave the window before the first frame.
#[derive(Clone, Copy)]
pub(super) struct Departure {
    /// |β| and ν times the time of that frame, and that time.
    dispersion: f64,
    viscosity: f64,
    time: f64,
    /// ε/6β if the mass of those waves is put back, and otherwise 0.
    pub(super) ratio: f64,
}

impl Departure {
    /// Unless the `equation` has no constant term that takes them away by this `time`.
    pub(super) fn new(equation: &Equation, time: f64) -> Option<Self> {
        let [dispersion, viscosity] = [Coefficient::Dispersion, Coefficient::Viscosity]
            .map(|which| lasting(equation, which).abs() * time);
        // A forcing does next to nothing while the fast waves are still in one place.
        let is_plain = equation.extra_terms().all(|term| term == Term::Forcing);
        let ratio =
            if is_plain { equation.nonlinearity() / (6.0 * equation.dispersion()) } else { 0.0 };
        (dispersion > 0.0 || viscosity > 0.0).then_some(Self { dispersion, viscosity, time, ratio })
    }

    /// The least filter whose waves are all gone, to within e to this `power`. They have this `way`
    /// to go against a stream with this `speed`.
    pub(super) fn least_filter(self, power: f64, way: f64, speed: f64) -> LowPass {
        let to_leave =
            |spread: f64| ((way + speed * self.time + spread) / (3.0 * self.dispersion)).sqrt();
        // A sharper filter spreads them further, so this is a bound.
        let by_dispersion = to_leave(LowPass { cutoff: to_leave(0.0), power }.reach());
        LowPass { cutoff: by_dispersion.min((power / self.viscosity).sqrt()), power }
    }

    /// The L² norm in the window of what ε∫|∂ₓ⁻¹δ|² dx = 1 leaves behind after a `filter`, if the
    /// longest wave that is gone is `k`. The speeds of the datum have this `spread`, and it is
    /// sampled with this `angle` of the cut-off in a cell.
    pub(super) fn residue(self, filter: LowPass, k: f64, spread: f64, angle: f64) -> f64 {
        // The next orders are in the wavenumbers of the window and of the solitons.
        let squares = k * k + spread * self.time / (3.0 * self.dispersion);
        let not_put_back = squares / filter.middle().powi(2) + (2.0 * MIDDLE * angle / PI).powi(3);
        let share = if self.ratio == 0.0 { 1.0 } else { not_put_back.min(1.0) };
        let of_mass = share * k.sqrt() / (6.0 * self.dispersion);
        let of_dipole = k.min(self.viscosity.sqrt().recip()).powf(1.5) / (4.0 * self.viscosity);
        self.time * of_mass.min(of_dipole)
    }

    /// The distance that the wave `k` has gone by then.
    pub(super) fn way(self, k: f64) -> f64 {
        if self.viscosity * k * k > 1.0 { f64::INFINITY } else { 3.0 * self.dispersion * k * k }
    }
}
