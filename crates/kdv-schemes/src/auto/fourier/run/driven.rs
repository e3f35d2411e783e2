//! What a run does besides when a forcing, gain or factors drive its solution.

use kdv_spectral::engine::Modes;

use super::AdamsRun;
use crate::kernels::semilinear::System;

/// The norm follows a fading solution down to this share of the largest, within which squares of
/// errors stay in range.
const FAINTEST: f64 = 1e-60;

/// A field that turns the solution less than this in the whole run adds no rounding of its own.
const NEARLY_LINEAR: f64 = 1.0;

/// Modes below this share of the solution are too faint for the flux to check their growth.
const PASSIVE_SHARE: f64 = 1e-3;

impl AdamsRun<'_> {
    /// Takes note of the solution's size, and of what the equation is about to do.
    pub(super) fn follow_the_inputs(&mut self) {
        self.follow_the_norm();
        let (elapsed, axis) = (self.adams.elapsed(), &self.prepared.axis);
        if axis.varies() {
            let errors = [self.step_control.tolerance(), self.common_tolerance / self.norm];
            self.step_control.set_largest_step(axis.longest_step(self.piece(), elapsed, errors));
            if self.bounds.is_outgrown(&self.system.explicit()) {
                self.measure_field();
            }
        }
    }

    /// Errors are held to a share of the largest norm so far, and are taken to grow with it. Where
    /// there is gain, what is small now may be large later, so they are held to the present norm.
    fn follow_the_norm(&mut self) {
        let Some(survey) = &self.prepared.survey else { return };
        let least = match survey.amplifies {
            true => survey.forced_norm.max(FAINTEST * self.largest_norm),
            false => self.norm,
        };
        let norm = norm(self.adams.modes()).max(least);
        let growth = norm / self.norm;
        if growth.is_finite() && growth != 1.0 {
            (self.norm, self.size, self.largest_norm) = (norm, norm, self.largest_norm.max(norm));

            let errors = [
                &mut self.common_tolerance,
                &mut self.truncation,
                &mut self.left_out,
                &mut self.rounding,
            ];
            errors.into_iter().for_each(|error| *error *= growth);
            self.fast_waves.scale(growth);
        }
    }

    /// Measures the speed field again, and counts the rounding of the datum as far as it has grown.
    pub(super) fn measure_field(&mut self) {
        self.follow_the_norm();
        self.bounds.measure(&mut self.system, self.adams.modes());
        self.spend(1);
        // All runs start from the same rounding. Once the modes that grow are nonlinear each run
        // adds more of its own, and their distance shows what becomes of that.
        let (Some(survey), span) = (&self.prepared.survey, self.prepared.axis.span()) else {
            return;
        };
        let is_linear = self.bounds.field().slope * span < NEARLY_LINEAR;
        if survey.growth > 0.0 && (is_linear || self.growing_modes_are_passive()) {
            let seed = f64::EPSILON * survey.datum_norm;
            let grown = seed * (survey.growth * self.adams.elapsed()).exp();
            self.rounding = self.rounding.max(grown);
        }
    }

    /// Whether some modes grow, and those with at least half the largest rate are all faint.
    fn growing_modes_are_passive(&self) -> bool {
        let (w, rate) = (self.adams.modes(), self.system.symbol());
        let fastest = (0..w.highest()).fold(0.0, |top, mode| rate.mode(mode).re.max(top));
        let mut growing = (0..w.highest()).filter(|&mode| rate.mode(mode).re > 0.5 * fastest);
        fastest > 0.0 && growing.all(|mode| w.mode(mode).norm() < PASSIVE_SHARE * self.norm)
    }

    /// The largest norm among the datum and those `states` at the checkpoints that are frames.
    pub(super) fn norm_of_frames(&self, states: &[Modes]) -> f64 {
        let Some(survey) = &self.prepared.survey else { return self.norm };
        let largest =
            self.prepared.outputs.frames_among(states).map(norm).fold(survey.datum_norm, f64::max);
        if largest > 0.0 { largest } else { self.largest_norm }
    }
}

/// The root mean square, with the mean.
pub(super) fn norm(w: &Modes) -> f64 {
    w.norm_from(1).hypot(w.mode(0).re)
}
