use kdv_grid::{InvalidInput, check};
use num_complex::Complex64;

use crate::Amplification;

/// Velocities at w = 0 are limits, taken at this angle; it is also the step of ∂/∂w.
const SMALL_ANGLE: f64 = 1e-5;

/// How a scheme moves and damps the physical mode of one angle w.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dispersion {
    phase: f64,
    dissipation: f64,
    /// The scheme's, then the equation's.
    phase_velocity: [f64; 2],
    group_velocity: [f64; 2],
}

impl Dispersion {
    /// arg ξ, followed continuously from 0 at w = 0.
    pub fn phase(&self) -> f64 {
        self.phase
    }

    /// 1 − |ξ|, the fraction of the amplitude that is lost in a step.
    pub fn dissipation(&self) -> f64 {
        self.dissipation
    }

    /// arg ξ / arg ξ_exact, which is 1 for a perfect scheme, or `None` where the exact wave stands
    /// still.
    pub fn relative_phase_error(&self) -> Option<f64> {
        Some(self.phase_velocity[0] / self.phase_velocity[1]).filter(|ratio| ratio.is_finite())
    }

    /// The speed of the scheme's crests, −(h/τ) arg ξ / w.
    pub fn phase_velocity(&self) -> f64 {
        self.phase_velocity[0]
    }

    /// The speed of the equation's crests, a + U − βk².
    pub fn exact_phase_velocity(&self) -> f64 {
        self.phase_velocity[1]
    }

    /// The speed of the scheme's wave packets, −(h/τ) ∂ arg ξ / ∂w.
    pub fn group_velocity(&self) -> f64 {
        self.group_velocity[0]
    }

    /// The speed of the equation's wave packets, a + U − 3βk².
    pub fn exact_group_velocity(&self) -> f64 {
        self.group_velocity[1]
    }
}

impl Amplification {
    /// The phase, velocities and dissipation of mode `w` for this `step`.
    pub fn dispersion(&self, w: f64, step: f64) -> Result<Dispersion, InvalidInput> {
        check::positive("the step", step)?;
        let dissipation = 1.0 - self.roots(w, step)?.physical().norm();
        let phases =
            |w| Ok::<_, InvalidInput>([self.phase(w, step)?, step * self.linear.exact_rate(w).im]);
        let away_from_zero = w.abs().max(SMALL_ANGLE);
        let [here, below, above] =
            [phases(away_from_zero)?, phases(w - SMALL_ANGLE)?, phases(w + SMALL_ANGLE)?];
        let speed = -self.linear.spacing / step;
        let phase_velocity = here.map(|phase| speed * phase / away_from_zero);
        let group_velocity = [0, 1].map(|i| speed * (above[i] - below[i]) / (2.0 * SMALL_ANGLE));
        check::representable("a velocity", phase_velocity.iter().chain(&group_velocity))?;
        Ok(Dispersion { phase: self.phase(w, step)?, dissipation, phase_velocity, group_velocity })
    }

    /// Adds up the turns of the physical root from 0 to `w`, each well under half a circle.
    fn phase(&self, w: f64, step: f64) -> Result<f64, InvalidInput> {
        const STAGES: u32 = 32;
        let (mut phase, mut last) = (step * self.exact_part(w).im, Complex64::ONE);
        for stage in 1..=STAGES {
            let root =
                self.stencil_roots(w * f64::from(stage) / f64::from(STAGES), step)?.physical();
            phase += (root * last.conj()).arg();
            last = root;
        }
        Ok(phase)
    }
}
