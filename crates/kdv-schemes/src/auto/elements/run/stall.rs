//! What keeps the steps of a run short, and so is to blame if it gives up.

use super::ElementRun;
use crate::Obstacle;
use crate::auto::elements::survey::has_noise;
use crate::auto::report::{Stop, Termination};

/// A run is in a rough start while its steps follow waves this many times shorter than any that
/// last a quarter of it.
const SHORTNESS: f64 = 4.0;

/// A rough start never lasts for more than this many times the residence time of its waves.
const RESIDENCES: f64 = 30.0;

/// An input is the cause of a stall if it has spoilt one attempt for this many steps. A run is
/// judged as if it had at least the second number of steps, since its first are mere guesses.
const STEPS_PER_SPOILT: [u64; 2] = [8, 200];

/// So it is if it has jumped once in this many steps, which is about what a jump at an end costs.
const STEPS_PER_JUMP: u64 = 200;

impl ElementRun<'_> {
    /// What has made the run `stop`, if not its sheer size.
    pub(in crate::auto::elements) fn cause_of_stall(&self, stop: &Stop) -> Option<Obstacle> {
        // Only a step or an element that could not be made smaller ends a run with room for more.
        let is_stuck =
            matches!(stop, Stop::Ended(Termination::OutOfPoints)) && !self.has_too_many_elements;
        match stop {
            Stop::Failed(_) => None,
            _ if self.has_rough_terms => Some(Obstacle::RoughTerms),
            _ if self.has_rough_input() || self.spoilt.1 && is_stuck => Some(Obstacle::RoughInput),
            _ if self.collocation.field.cells.is_empty() => is_stuck.then_some(Obstacle::RoughData),
            // The datum itself is the cause if it needed elements nearly as narrow as any.
            _ => self.is_in_rough_start().then(|| {
                match self.narrowest_of_datum < 4.0 * self.narrowest() {
                    true => Obstacle::RoughData,
                    false => Obstacle::EndsDisagree,
                }
            }),
        }
    }

    pub(super) fn narrowest(&self) -> f64 {
        self.collocation
            .field
            .cells
            .iter()
            .fold(f64::INFINITY, |narrowest, cell| cell.width.min(narrowest))
    }

    fn is_in_rough_start(&self) -> bool {
        let (coefficients, step) = (self.coefficients(), self.wanted_step);
        let lasting = coefficients.cutoff(0.25 * self.outputs.span.length()).wavenumber;
        let is_short =
            coefficients.shortest_followed(step) > SHORTNESS * lasting && step < self.largest_step;
        is_short && self.elapsed < RESIDENCES * coefficients.residence_time(step)
    }

    /// Whether an end, a factor or the forcing is what keeps the steps short.
    fn has_rough_input(&self) -> bool {
        let span = self.outputs.span;
        let step = self.wanted_step.min(span.length() - self.elapsed);
        let jumps = self.survey.jumps.partition_point(|&jump| jump <= self.elapsed) as u64;
        self.spoilt.0 * STEPS_PER_SPOILT[0] > self.steps.max(STEPS_PER_SPOILT[1])
            || jumps * STEPS_PER_JUMP > self.steps
            || has_noise(&self.survey.mapped, span, self.elapsed, step)
    }
}
