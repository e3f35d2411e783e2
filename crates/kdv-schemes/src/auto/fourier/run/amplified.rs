//! The errors of the grid, in a flow that may amplify them.
//!
//! An instability can multiply what a grid leaves out by any factor. Two runs on the same grids
//! would share that error, and agree. So a run notes the errors of its grids as it goes, and the
//! next must lessen them at all times as it does those of its steps. Their distance then shows what
//! becomes of both.

use kdv_core::internal::may_be_unstable;

use super::AdamsRun;
use crate::auto::plan::GridError;

/// A run that must lessen the errors of a coarser run's grid takes no more than this many times its
/// points for that. What that leaves is a floor of noise, of which the two then hold different
/// parts.
pub(super) const MOST_GRID_RATIO: usize = 2;

impl AdamsRun<'_> {
    /// The truncation that leaves this `headroom` on a grid of `points`, and is less than that of
    /// the coarser run, unless rounding alone exceeds it.
    pub(super) fn room_on(&self, points: usize, headroom: f64) -> f64 {
        let coarser = self.coarser.and_then(|coarser| coarser.grid_at(self.adams.elapsed()));
        let refined = coarser.filter(|coarser| points < MOST_GRID_RATIO * coarser.points);

        let room = refined.map_or(f64::INFINITY, |grid| grid.error * self.norm);
        room.min(self.common_tolerance / headroom).max(self.least_truncation())
    }

    /// Notes that the grid has made this `error` since the last note.
    pub(super) fn note_grid_error(&mut self, error: f64) {
        let (before, since) = self.grid_error;
        let (points, error) = (self.system.points(), before.max(error / self.norm));
        self.schedule.push_grid(since, GridError { points, error });
        self.grid_error = (error, self.adams.elapsed());
    }

    /// Lets a finer run repeat those errors of the grids that are too small to matter, however a
    /// flow with this many `turns` amplifies them. The L² distance of two solutions grows no faster
    /// than at half the steepest slope of their speeds, unless the linear terms add to that.
    pub(super) fn excuse_grid_errors(&mut self, turns: f64) {
        if self.prepared.survey.as_ref().is_some_and(|survey| survey.amplifies) {
            return;
        }
        let harmless = self.common_tolerance / self.norm * (-0.5 * turns).exp();
        self.schedule.raise_grid_errors(if may_be_unstable(self.system.equation()) {
            harmless
        } else {
            f64::INFINITY
        });
    }
}
