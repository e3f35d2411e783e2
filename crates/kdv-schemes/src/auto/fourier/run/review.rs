//! The checks by which a run changes its step and its grid, and counts the errors that runs have in
//! common. A review is cheap and comes every few steps. An audit takes transforms, and comes
//! seldom.

use super::{AdamsRun, REVIEW_STEPS};
use crate::Result;
use crate::auto::fourier::bounds::{tail, truncation};
use crate::auto::fourier::grid_control::coarser;
use crate::auto::report::{Outcome, Termination};
use crate::auto::tuning::AUDIT_STEPS;

/// A smaller grid must leave this many times the room that the present one needs.
const ROOM_TO_SHRINK: f64 = 4.0;

/// The top quarter of the old modes rings for this many steps after a change of the grid.
const RINGING_STEPS: u64 = 16;

/// What an audit finds.
pub(super) struct Audit {
    /// What the truncation would come to on this grid.
    truncation: f64,
    free: Vec<f64>,
}

impl AdamsRun<'_> {
    /// Changes the step or the grid if either no longer fits.
    pub(super) fn review(&mut self) -> Outcome {
        let (step, points) = (self.adams.step(), self.system.points());
        self.follow_the_inputs();
        let mut new_step = self.step_control.review(self.adams.elapsed(), step, self.local_error);
        let mut new_points = None;

        let tail = tail(self.adams.modes(), points);
        let headroom = self.grid_control.headroom(tail, self.steps_left / REVIEW_STEPS as f64);
        let room = self.largest_truncation(headroom);
        let is_due = self.steps >= self.next_audit;
        if is_due || self.grid_control.suspected(tail) > room || new_step > Some(step) {
            let audit = self.audit();
            self.look_for_a_steady_state();
            self.grid_control.calibrate(tail, audit.truncation);
            new_step = self.step_for_waves(&audit.free, new_step);
            if audit.truncation > room {
                if let Some(time) = self.breakdown_time(false)? {
                    return Err(Termination::Breakdown(time).into());
                }
                new_points = Some(self.grid_control.grow(points, headroom));
            } else if is_due {
                new_points =
                    self.smaller_grid(&audit.free, self.room_on(0, headroom) / ROOM_TO_SHRINK)?;
            }
        }

        if let Some(new_points) = new_points {
            self.grid_error.0 =
                self.adams.modes().norm_from(new_points.min(points) / 2) / self.norm;
            self.move_system_to(new_points)?;
            self.adams = self.adams.resized(points, new_points);
            self.ringing = (3 * points.min(new_points) / 8, self.steps + RINGING_STEPS);
            self.spend(3);
        }
        if self.bounds.take_change_of_dampings() {
            new_step = new_step.or(Some(step));
        }
        if new_points.is_some() || new_step.is_some() || is_due {
            self.limit_step();
        }
        if new_points.is_some() || new_step.is_some() {
            self.set_step(
                new_step.unwrap_or(step).min(self.step_control.ceiling(self.adams.elapsed())),
            );
        }
        Ok(())
    }

    /// Measures and counts the errors that runs have in common.
    pub(super) fn audit(&mut self) -> Audit {
        if self.prepared.survey.is_some() {
            self.measure_field();
        }
        let (w, floor, bounds) = (self.adams.modes(), self.rounding_floor(), &*self.bounds);
        let free = self.free_waves();
        let truncation =
            truncation(&mut self.system, bounds, w, &free, self.adams.elapsed(), floor);
        let built_up = bounds.built_up(self.system.points(), self.adams.elapsed());
        let so_far = (built_up * truncation).max(tail(w, self.system.points()));
        self.truncation = self.truncation.max(so_far);
        self.fast_waves.count(bounds, &free, self.adams.step());
        self.rounding = self.rounding.max(bounds.rounding(w));
        self.note_grid_error(truncation);
        // Even intervals can fall in step with the beat of a harmonic, and see only its nodes.
        self.audits += 1;
        self.next_audit =
            self.steps + AUDIT_STEPS + REVIEW_STEPS * (3 * self.audits % 7) - 3 * REVIEW_STEPS;
        self.spend(2);
        Audit { truncation, free }
    }

    /// The change of the step that is `wanted`, as far as the `free` waves let it be.
    fn step_for_waves(&mut self, free: &[f64], wanted: Option<f64>) -> Option<f64> {
        let (elapsed, step, bounds) = (self.adams.elapsed(), self.adams.step(), &*self.bounds);
        if let Some(shorter) = self.fast_waves.shorter(bounds, free, step) {
            return Some(wanted.map_or(shorter, |wanted| wanted.min(shorter)));
        }
        let Some(wanted) = wanted.filter(|&wanted| wanted > step) else { return wanted };
        let done = elapsed / self.prepared.axis.span();
        let longer = self.fast_waves.longer(bounds, free, step, wanted, done);
        if !self.step_control.is_worth_growing(elapsed, step, longer) {
            self.step_control.hold();
            return None;
        }
        self.fast_waves.abandon(bounds, free, step, longer);
        Some(longer)
    }

    /// A smaller grid on which the truncation is below `room`, if it is time to move to one.
    fn smaller_grid(&mut self, free: &[f64], room: f64) -> Result<Option<usize>> {
        let (w, points) = (self.adams.modes(), self.system.points());
        let is_worth_it = self.steps_left > 2.0 * AUDIT_STEPS as f64;
        let grids = std::iter::successors(coarser(points), |&points| coarser(points));
        let fewer = grids
            .take_while(|&fewer| is_worth_it && fewer >= self.least_points && tail(w, fewer) < room)
            .take(3)
            .last();
        let (true, Some(fewer)) = (self.grid_control.should_shrink(fewer.is_some()), fewer) else {
            return Ok(None);
        };
        let (mut system, w) = (self.system.on_grid_of(fewer)?, w.resized(points, fewer));
        let (elapsed, floor) = (self.adams.elapsed(), self.rounding_floor());
        let error = truncation(&mut system, self.bounds, &w, free, elapsed, floor);
        // What the smaller grid drops is gone for good.
        let dropped = self.adams.modes().norm_from(fewer / 2);
        Ok((error < room).then(|| {
            self.left_out = self.left_out.hypot(dropped);
            fewer
        }))
    }

    /// The truncation that leaves this `headroom` on the present grid.
    pub(super) fn largest_truncation(&self, headroom: f64) -> f64 {
        self.room_on(self.system.points(), headroom)
    }
}
