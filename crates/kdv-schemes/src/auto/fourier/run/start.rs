//! The search for a first step and a grid on which the start of a run holds, and likewise after
//! each jump of its functions. The steps of a start are solved together, so neither can change
//! between them.

use super::{AdamsRun, REVIEW_STEPS};
use crate::Result;
use crate::auto::fourier::bounds::{ORDER, tail, truncation};
use crate::auto::fourier::grid_control::{GridControl, much_finer};
use crate::auto::report::{Outcome, Termination};
use crate::kernels::adams::{Adams, Start};

/// A start that does not converge is tried again with a step this many times shorter.
const RETREAT: f64 = 3.0;

/// A first step is kept unless it is this many times too long.
const GOOD_ENOUGH: f64 = 1.1;

/// After a jump, the first step to try is this many times the longest so far.
const HOPE: f64 = 1.5;

/// What is wrong with a start.
enum Flaw {
    /// This one may do.
    StepTooLong(f64),
    GridTooSmall,
}

impl AdamsRun<'_> {
    /// Prepares for the start of the piece of the time axis with this `index`.
    pub(super) fn begin_piece(&mut self, index: usize) -> Result<()> {
        (self.piece, self.steps_before) = (index, self.steps);
        let piece = self.piece();
        if self.prepared.axis.varies() {
            self.system.confine(piece.within, [piece.elapsed, piece.ends[0]])?;
        }
        self.adams.restart(piece.ends[0]);
        self.step_control.go_on_until(piece.ends[1]);
        self.first_step = Some(self.guess_first_step());
        Ok(())
    }

    /// The step of the coarser run, shortened, or a guess from the steps so far or from how fast
    /// the datum changes.
    fn guess_first_step(&mut self) -> f64 {
        self.follow_the_inputs();
        self.limit_step();
        let ceiling = self.step_control.ceiling(self.adams.elapsed());
        if self.step_control.is_refinement() {
            return ceiling;
        }
        if self.piece > 0 {
            return ceiling.min(HOPE * self.longest_step);
        }
        let w = self.adams.modes();
        let (change, size) = (self.system.time_derivative(w).norm_from(1), w.norm_from(1));
        let size = if self.prepared.survey.is_some() { self.norm } else { size };
        let rate = change / size + self.bounds.field().slope;
        ceiling.min(self.step_control.accurate_step(rate.recip(), size / self.norm))
    }

    /// Tries to start with a step up to `wanted`. Unless that holds, it returns the step to try
    /// next.
    pub(super) fn try_start(&mut self, wanted: f64) -> Outcome<Option<f64>> {
        if !wanted.is_normal() {
            return Err(Termination::OutOfWork(f64::INFINITY).into());
        }
        self.set_step(wanted);
        let sweeps = Start::new(self.system.points()).run(&mut self.adams, &mut self.system);
        self.spend(ORDER / 2 * sweeps.unwrap_or(Start::<ORDER>::MOST_SWEEPS));
        self.system.check()?;
        let flaw = match sweeps {
            Some(_) => self.flaw(),
            None => Some(Flaw::StepTooLong(self.adams.step() / RETREAT)),
        };
        Ok(match flaw {
            None => None,
            Some(Flaw::StepTooLong(step)) => Some(step),
            Some(Flaw::GridTooSmall) => {
                let (before, points) = (self.system.points(), much_finer(self.system.points()));
                self.move_system_to(points)?;
                self.adams = match self.piece {
                    0 => Adams::new(self.prepared.datum.modes_on(points), points),
                    _ => self.adams.resized(before, points),
                };
                self.grid_error.0 = 0.0;
                self.limit_step();
                Some(wanted.min(self.step_control.ceiling(self.adams.elapsed())))
            }
        })
    }

    /// Judges a start that has converged, and counts its errors if it will do.
    fn flaw(&mut self) -> Option<Flaw> {
        let (step, local_error) = (self.adams.step(), self.measure_local_error());
        let accurate = self.step_control.accurate_step(step, local_error);
        if step > GOOD_ENOUGH * accurate {
            return Some(Flaw::StepTooLong(accurate));
        }

        if self.prepared.survey.is_some() {
            self.bounds.measure(&mut self.system, self.adams.end_of_start());
        }
        let (floor, datum, bounds) = (self.rounding_floor(), &self.prepared.datum, &*self.bounds);
        let (end, free) = (self.adams.elapsed() + (ORDER - 1) as f64 * step, self.free_waves());
        let truncation =
            truncation(&mut self.system, bounds, self.adams.end_of_start(), &free, end, floor);
        let [first, last] =
            [self.adams.modes(), self.adams.end_of_start()].map(|w| tail(w, self.system.points()));
        self.grid_control = GridControl::new(first.max(floor * self.size));
        let headroom = self.grid_control.headroom(last, self.steps_left / REVIEW_STEPS as f64);
        if truncation > self.largest_truncation(headroom) {
            return Some(Flaw::GridTooSmall);
        }

        let following = self.fast_waves.first_step(bounds, &free, step);
        if following < step {
            return Some(Flaw::StepTooLong(following));
        }
        self.fast_waves.count(bounds, &free, step);
        self.errors.add_local(local_error, (ORDER - 1) as f64);
        self.truncation = self.truncation.max(truncation);
        if self.piece == 0 {
            self.left_out = datum.beyond(self.system.points()) * datum.norm;
            self.note_grid_error(self.left_out);
        }
        self.note_grid_error(truncation);
        self.spend(2);
        None
    }
}
