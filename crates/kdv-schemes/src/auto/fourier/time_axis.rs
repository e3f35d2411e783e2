//! The rescaled time s in which a run steps, the jumps of its functions, and the longest step at
//! each point of it.

use std::ops::Range;

use kdv_core::internal::{Behaviour, Span};

use super::bounds::ORDER;
use super::step_control::{LOCAL_SLACK, SHRINK_AT};
use crate::Result;
use crate::auto::plan::Schedule;
use crate::auto::tuning::FEWEST_DRIVEN_STEPS;
use crate::kernels::semilinear::RescaledTime;

/// A step that is chosen now is kept for up to eight, so it must fit this many times into the way
/// to whatever needs a shorter one.
const STEPS_AHEAD: f64 = 9.0;

/// Functions that are constant for less than this share of the span are read only once there. In a
/// longer stretch the steps may come upon something that the scan has missed.
const LONGEST_HELD: f64 = 1.0 / 64.0;

/// A part of the run, up to the next. Steps are in s.
pub(super) struct Segment {
    /// Its beginning, as the time since the start and in s.
    pub(super) elapsed: f64,
    pub(super) rescaled: f64,
    /// Its end as the time since the start, which at a jump is just before the next begins.
    pub(super) until: f64,
    pub(super) is_constant: bool,
    /// The step for which the smooth functions would make a local error of 1.
    pub(super) unit_step: f64,
    /// For each of [`Behaviour::ORDERS`], the step that could lose a wave of theirs whose effect
    /// over the whole span is 1.
    pub(super) losing_steps: [f64; 3],
    /// The longest step that the others allow.
    pub(super) longest: f64,
    /// The least ds/dt.
    pub(super) rate: f64,
}

/// A part of the run between two jumps. The steps end there, and start afresh.
pub(super) struct Piece {
    /// Its ends in s.
    pub(super) ends: [f64; 2],
    /// Its beginning as the time since the start, and the times within which functions are read.
    pub(super) elapsed: f64,
    pub(super) within: [f64; 2],
    segments: Range<usize>,
}

pub(super) struct TimeAxis {
    in_t: Span,
    /// The span in s.
    span: f64,
    /// The rescaling, unless s is simply the time since the start.
    rescaling: Option<RescaledTime>,
    segments: Vec<Segment>,
    pieces: Vec<Piece>,
}

impl TimeAxis {
    /// The axis of an equation that does not depend on t.
    pub(super) fn steady(in_t: Span) -> Self {
        let (span, within) = (in_t.length(), [0.0, f64::INFINITY]);
        let pieces = vec![Piece { ends: [0.0, span], elapsed: 0.0, within, segments: 0..0 }];
        Self { in_t, span, rescaling: None, segments: Vec::new(), pieces }
    }

    /// The axis of some `segments`, whose `span` is in s. Short pieces are held if they
    /// `may_be_held`.
    pub(super) fn new(
        in_t: Span,
        rescaling: &RescaledTime,
        segments: Vec<Segment>,
        span: f64,
        may_be_held: bool,
    ) -> Self {
        let mut pieces = Vec::<Piece>::new();
        for own in segments.chunk_by(|a, b| a.until == b.elapsed) {
            let (before, [from, to]) = (pieces.last(), [own[0].elapsed, own[own.len() - 1].until]);
            let (first, elapsed, start) =
                before.map_or((0, 0.0, 0.0), |before| (before.segments.end, from, own[0].rescaled));
            let end = segments.get(first + own.len()).map_or(span, |next| next.rescaled);
            let is_held = may_be_held
                && to - from < LONGEST_HELD * in_t.length()
                && own.iter().all(|segment| segment.is_constant);
            let within = if is_held { [from.midpoint(to); 2] } else { [from, to] };
            pieces.push(Piece {
                ends: [start, end],
                elapsed,
                within,
                segments: first..first + own.len(),
            });
        }
        let rescaling = rescaling.leading().map(|_| rescaling.clone());
        Self { in_t, span, rescaling, segments, pieces }
    }

    /// There is at least one.
    pub(super) fn pieces(&self) -> &[Piece] {
        &self.pieces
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
        let begun = self.segments.partition_point(|segment| segment.elapsed <= elapsed);
        let before = &self.segments[begun.saturating_sub(1)];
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

    /// A bound on the effect of the waves in the functions that are too fast for these `steps`.
    ///
    /// Such a wave does next to nothing in any one step. But if it is in resonance its effect adds
    /// up, and every run that steps over it loses all of that.
    pub(super) fn lost(&self, steps: &Schedule) -> f64 {
        let lost = |segment: &Segment| {
            let step = steps.step_at(segment.rescaled);
            let bounds = Behaviour::ORDERS.iter().zip(segment.losing_steps);
            let least = bounds
                .map(|(&order, losing)| (step / losing).powi(order as i32))
                .fold(f64::INFINITY, f64::min);
            least * (segment.until - segment.elapsed) / self.in_t.length()
        };
        self.segments.iter().map(lost).sum()
    }

    /// The longest step at this `rescaled` time in a `piece`, for a run that aims at this `local`
    /// error and may have so much [`lost`](Self::lost).
    pub(super) fn longest_step(
        &self,
        piece: &Piece,
        rescaled: f64,
        [local, lost]: [f64; 2],
    ) -> f64 {
        let shares = Behaviour::ORDERS.map(|order| lost.powf((order as f64).recip()));
        let Piece { ends: [from, to], segments: Range { start: first, end }, .. } = *piece;
        let here = self.segment_at(rescaled).clamp(first, end - 1);
        let share = (LOCAL_SLACK * local).powf((ORDER as f64).recip());
        // The controller lets a step stay a little above its bound, which the user's must not.
        let (mut step, bound) = match self.rescaling {
            Some(_) => (self.span / FEWEST_DRIVEN_STEPS, self.in_t.largest_step / SHRINK_AT.sqrt()),
            None => ((self.span / FEWEST_DRIVEN_STEPS).min(self.in_t.largest_step), f64::INFINITY),
        };
        // The start of a piece must fit into it.
        step = step.min((to - from) / (ORDER - 1) as f64);
        // Makes the step fit a segment unless it is too short to reach it, and says if it was not.
        let mut fit = |segment: &Segment, reaching: f64| {
            let following =
                (0..shares.len()).map(|i| shares[i] * segment.losing_steps[i]).fold(0.0, f64::max);
            let allowed = (share * segment.unit_step)
                .min(following)
                .min(segment.longest)
                .min(bound * segment.rate);
            let is_reached = reaching < step;
            step = step.min(allowed.max(reaching));
            is_reached
        };
        let (behind, ahead) =
            (self.segments[first..=here].windows(2).rev(), &self.segments[here..end]);
        ahead.iter().all(|segment| fit(segment, (segment.rescaled - rescaled) / STEPS_AHEAD));
        // The polynomial reaches back over as many steps as its order.
        behind.into_iter().all(|pair| fit(&pair[0], (rescaled - pair[1].rescaled) / ORDER as f64));
        step
    }
}
