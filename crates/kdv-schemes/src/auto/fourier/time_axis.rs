//! The rescaled time s in which a run steps, and the longest step at each point of it.

use kdv_core::internal::Span;

use super::bounds::ORDER;
use super::step_control::{LOCAL_SLACK, SHRINK_AT};
use crate::Result;
use crate::auto::tuning::FEWEST_DRIVEN_STEPS;
use crate::kernels::semilinear::RescaledTime;

/// A step that is chosen now is kept for up to eight, so it must fit this many times into the way to
/// whatever needs a shorter one.
const STEPS_AHEAD: f64 = 9.0;

/// A part of the run, up to the next. Steps are in s.
pub(super) struct Segment {
    /// Its beginning, as the time since the start and in s.
    pub(super) elapsed: f64,
    pub(super) rescaled: f64,
    /// The step for which the smooth functions would make a local error of 1.
    pub(super) unit_step: f64,
    /// The longest step that the others allow.
    pub(super) longest: f64,
    /// The least ds/dt.
    pub(super) rate: f64,
}

pub(super) struct TimeAxis {
    in_t: Span,
    /// The span in s.
    span: f64,
    /// The rescaling, unless s is simply the time since the start.
    rescaling: Option<RescaledTime>,
    segments: Vec<Segment>,
}

impl TimeAxis {
    /// The axis of an equation that does not depend on t.
    pub(super) fn steady(in_t: Span) -> Self {
        Self { in_t, span: in_t.length(), rescaling: None, segments: Vec::new() }
    }

    pub(super) fn new(
        in_t: Span,
        rescaling: &RescaledTime,
        segments: Vec<Segment>,
        span: f64,
    ) -> Self {
        Self { in_t, span, rescaling: rescaling.leading().map(|_| rescaling.clone()), segments }
    }

    /// Whether the equation depends on t.
    pub(super) fn varies(&self) -> bool {
        !self.segments.is_empty()
    }

    /// The span in s.
    pub(super) fn span(&self) -> f64 {
        self.span
    }

    /// s when this much time has `elapsed`.
    #[inline]
    pub(super) fn rescaled(&self, elapsed: f64) -> Result<f64> {
        let Some(rescaling) = &self.rescaling else { return Ok(elapsed) };
        if elapsed >= self.in_t.length() {
            return Ok(self.span);
        }
        let before = &self.segments[self.segments.partition_point(|s| s.elapsed <= elapsed) - 1];
        Ok((before.rescaled + rescaling.between(before.elapsed, elapsed)?).min(self.span))
    }

    /// The time since the start at which s is `rescaled`.
    pub(super) fn elapsed(&self, rescaled: f64) -> Result<f64> {
        let Some(rescaling) = &self.rescaling else { return Ok(rescaled) };
        if rescaled >= self.span {
            return Ok(self.in_t.length());
        }
        let before = &self.segments[self.segment_at(rescaled)];
        Ok(rescaling.knowing(before.elapsed, before.rescaled)?.elapsed_at(rescaled)?)
    }

    fn segment_at(&self, rescaled: f64) -> usize {
        self.segments.partition_point(|segment| segment.rescaled <= rescaled).saturating_sub(1)
    }

    /// The longest step at this `rescaled` time, for a run that aims at this `local` error.
    pub(super) fn longest_step(&self, rescaled: f64, local: f64) -> f64 {
        let (here, share) =
            (self.segment_at(rescaled), (LOCAL_SLACK * local).powf((ORDER as f64).recip()));
        // The controller lets a step stay a little above its bound, which the user's must not.
        let (mut step, bound) = match self.rescaling {
            Some(_) => (self.span / FEWEST_DRIVEN_STEPS, self.in_t.largest_step / SHRINK_AT.sqrt()),
            None => ((self.span / FEWEST_DRIVEN_STEPS).min(self.in_t.largest_step), f64::INFINITY),
        };
        // Makes the step fit a segment unless it is too short to reach it, and says if it was not.
        let mut fit = |segment: &Segment, reaching: f64| {
            let allowed =
                (share * segment.unit_step).min(segment.longest).min(bound * segment.rate);
            let is_reached = reaching < step;
            step = step.min(allowed.max(reaching));
            is_reached
        };
        let (behind, ahead) = (self.segments[..=here].windows(2).rev(), &self.segments[here..]);
        ahead.iter().all(|segment| fit(segment, (segment.rescaled - rescaled) / STEPS_AHEAD));
        // The polynomial reaches back over as many steps as its order.
        behind.into_iter().all(|pair| fit(&pair[0], (rescaled - pair[1].rescaled) / ORDER as f64));
        step
    }
}
