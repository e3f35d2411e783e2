//! Keeps the bounds true while a forcing, gain or factors change what they rest on.

use kdv_spectral::engine::Modes;

use super::ModeBounds;
use crate::auto::fourier::bounds::speed_field::SpeedField;
use crate::auto::tuning::SPEED_MARGIN;
use crate::kernels::semilinear::{ExplicitLinear, Semilinear};

impl ModeBounds {
    /// Forgets all earlier runs, and takes the field of the datum `w`.
    pub(crate) fn start_again(&mut self, system: &mut Semilinear, w: &Modes) {
        *self = Self { span: self.span, lowest: self.lowest, ..Self::default() };
        self.measure(system, w);
        self.work_out(system);
    }

    /// Takes the field of the state `w`, at the time of the system's last evaluation.
    pub(crate) fn measure(&mut self, system: &mut Semilinear, w: &Modes) {
        let field = SpeedField::of_state(system, w.clone());
        // A mean speed that is lost in the field's own variation would only be noise to follow.
        let speed = field.mean.abs().max(0.01 * self.field.spread.max(field.spread));
        let explicit = system.explicit().carried_at(speed);
        let has_grown = self.field.cover(&field, SPEED_MARGIN);
        if has_grown || self.is_outgrown(&explicit) {
            self.present = ExplicitLinear::default().covering(&explicit, SPEED_MARGIN);
            self.strongest = self.strongest.covering(&self.present, 1.0);
            self.work_out(system);
        }
    }

    /// Whether the explicit linear terms are stronger than the damping was made for.
    pub(crate) fn is_outgrown(&self, explicit: &ExplicitLinear) -> bool {
        explicit.exceeds(&self.present, 1.0)
    }

    /// Whether the dampings have changed since this was last asked.
    pub(crate) fn take_change_of_dampings(&mut self) -> bool {
        std::mem::take(&mut self.dampings_changed)
    }

    /// Works out every mode again.
    fn work_out(&mut self, system: &Semilinear) {
        let Self { span, lowest, strongest, present, .. } = *self;
        let field = std::mem::take(&mut self.field);
        let (spread, is_monotone, dampings_changed) = (field.spread, true, true);
        let empty = Self::default();
        *self = Self {
            span,
            field,
            spread,
            lowest,
            is_monotone,
            strongest,
            present,
            dampings_changed,
            ..empty
        };
        self.push(system, 0.0, 0.0, 0.0);
        self.extend(system);
    }

    /// The fastest explicit rate of a mode on a grid of `points` that λ is too weak to hold.
    pub(super) fn fastest_explicit_rate(&self, points: usize) -> f64 {
        let modes = self.explicit_rate.iter().zip(&self.unstable_rate).take(points / 2);
        modes.filter(|(rate, limit)| rate > limit).fold(0.0, |top, (rate, _)| rate.max(top))
    }

    /// [`Self::response`] where N is no flux, and so lacks the factor k.
    pub(crate) fn response_to_source(&self, system: &Semilinear, aliased: &Modes) -> f64 {
        let flux = Modes::from_fn(system.points(), |mode| match mode {
            0 => 0.0.into(),
            _ => aliased.mode(mode) / (self.lowest * mode as f64),
        });
        self.response(system, &flux)
    }
}
