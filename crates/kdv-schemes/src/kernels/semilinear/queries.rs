//! What a system can tell of its explicit terms.

use kdv_spectral::engine::Modes;

use super::varying::Varying;
use super::{ExplicitLinear, Medium, Semilinear};
use crate::Result;

impl Semilinear {
    /// The medium, if the equation has a forcing or factors.
    pub(crate) fn medium(&self) -> Option<&Medium> {
        self.varying.as_ref().map(|varying| &varying.remainder.medium)
    }

    /// The medium of this system and of those that are made from it.
    pub(crate) fn medium_mut(&mut self) -> Option<&mut Medium> {
        self.varying.as_mut().map(|varying| &mut varying.remainder.medium)
    }

    /// Whether N is a flux, with the multiplier −ik. If not, its multiplier is 1.
    pub(crate) fn is_flux(&self) -> bool {
        self.varying.as_ref().is_none_or(|varying| varying.multiplier().is_none())
    }

    /// N(w) as it is found halfway between the nodes, at the time of the last evaluation. Only a
    /// system with a medium has this.
    pub(crate) fn between_nodes(&mut self, w: &Modes) -> Modes {
        // The user's functions are sampled to the right of the nodes, which is within the domain.
        let (half_cell, mut moved, mut result) =
            (0.5 * self.grid().spacing(), w.clone(), w.clone());
        self.shift(&mut moved, -half_cell);
        self.holds_values = false;
        if let Some(varying) = &mut self.varying {
            let outcome = varying.evaluate_staggered(
                &mut self.transform,
                &self.gradient,
                &moved,
                &mut result,
            );
            varying.fault = varying.fault.take().or(outcome.err());
        }
        self.shift(&mut result, half_cell);
        result
    }

    /// Runs `look`, after which the run goes on as it would have without it.
    pub(crate) fn aside(&mut self, look: impl FnOnce(&mut Self)) {
        let place = self.varying.as_ref().map(|varying| varying.remainder.place());
        look(self);
        if let (Some(varying), Some(place)) = (&mut self.varying, place) {
            let outcome = varying.remainder.go_back(place, &mut self.transform);
            varying.fault = varying.fault.take().or(outcome.err());
        }
    }

    /// Goes on between two jumps of the functions, as
    /// [`RescaledTime::confine`](super::RescaledTime::confine) says.
    pub(crate) fn confine(
        &mut self,
        within: [f64; 2],
        [elapsed, rescaled]: [f64; 2],
    ) -> Result<()> {
        let Some(varying) = &mut self.varying else { return Ok(()) };
        let (mut rescaling, _) = varying.remainder.place();
        rescaling.confine(within, [elapsed, rescaled])?;
        Ok(varying.remainder.go_back((rescaling, [rescaled, elapsed]), &mut self.transform)?)
    }

    /// Fails if a user's function has.
    pub(crate) fn check(&self) -> Result<()> {
        match self.varying.as_ref().and_then(|varying| varying.fault.clone()) {
            Some(fault) => Err(fault.into()),
            None => Ok(()),
        }
    }

    /// f′(u) − Ū at the nodes, with any advection that λ does not hold: the speed at which N
    /// carries short waves. It is that of the last evaluation.
    pub(crate) fn speeds(&mut self, w: &Modes) -> &[f64] {
        let [linear, square, cube] = self.flux_coefficients();
        self.holds_values = false;
        let values = self.transform.inverse(w);
        match self.varying.as_deref_mut() {
            Some(Varying { remainder, .. }) => remainder.speeds(values),
            None => {
                values.iter_mut().for_each(|w| *w = linear + *w * (2.0 * square + 3.0 * cube * *w))
            }
        }
        values
    }

    /// How far the other linear terms are from λ, at the last evaluation.
    pub(crate) fn explicit(&self) -> ExplicitLinear {
        self.varying
            .as_deref()
            .map_or(ExplicitLinear::default(), |Varying { remainder, .. }| remainder.explicit())
    }

    /// −ik.
    pub(crate) fn gradient(&self) -> &Modes {
        &self.gradient
    }
}
