//! One run, which watches its own step and grid. Its steps are never rejected, apart from the first
//! and those that follow a jump of its functions.

mod amplified;
mod driven;
mod report;
mod review;
mod start;
mod steady;

use kdv_grid::Grid;
use kdv_spectral::engine::{Modes, fast_length, on_the_pool, peak};

use super::bounds::{FastWaves, ModeBounds, ORDER};
use super::grid_control::GridControl;
use super::prepared::Prepared;
use super::sampler::Sampler;
use super::step_control::StepControl;
use super::time_axis::Piece;
use crate::Result;
use crate::auto::driver::Stepping;
use crate::auto::ledger::WorkLeft;
use crate::auto::plan::{Plan, Schedule};
use crate::auto::report::{Errors, Outcome, Termination};
use crate::auto::tuning::{FEWEST_POINTS, FRAME_ROUNDING, ROUNDING_LEVEL};
use crate::kernels::adams::Adams;
use crate::kernels::semilinear::Semilinear;
use amplified::MOST_GRID_RATIO;
use steady::Settling;

/// The steps between two reviews of the local error and the tail of the spectrum, which are cheap.
const REVIEW_STEPS: u64 = 4;

/// The first grid has this many points for each mode of the datum, so that none is in its tail.
const POINTS_PER_MODE: f64 = 2.2;

/// The share of the common tolerance that the first grid may leave out of the datum.
pub(super) const LEFT_OUT: f64 = 0.3;

/// Local errors are relative to `norm`. Other sizes are in the units of the modes.
pub(crate) struct AdamsRun<'a> {
    prepared: &'a Prepared<'a>,
    bounds: &'a mut ModeBounds,
    /// The norm that errors are measured against, and the size of what rounding acts on. Only in a
    /// driven run do they change.
    norm: f64,
    size: f64,
    largest_norm: f64,
    common_tolerance: f64,
    system: Semilinear,
    adams: Adams<ORDER>,
    /// Until the run has started, the first step to try.
    first_step: Option<f64>,
    steps: u64,
    /// The present piece of the time axis, the steps before it, and those that are left of it.
    piece: usize,
    steps_before: u64,
    steps_left: f64,
    longest_step: f64,
    /// Whether the solution has stopped changing, so that one more step ends the run.
    is_steady: bool,
    step_control: StepControl<'a>,
    grid_control: GridControl,
    fast_waves: FastWaves,
    /// The run's own steps and grids, and the bounds from those of a coarser run.
    schedule: Schedule,
    coarser: Option<&'a Schedule>,
    /// The largest error of the present grid, and when that was last noted.
    grid_error: (f64, f64),
    errors: Errors,
    /// The last local error that was measured.
    local_error: f64,
    /// The largest truncation so far, and the largest rounding.
    truncation: f64,
    rounding: f64,
    /// The waves that no grid held: of the datum, and those that a smaller grid dropped.
    left_out: f64,
    /// The points that the equation's own terms need, and those of the first grid and the largest.
    least_points: usize,
    first_points: usize,
    most_points: usize,

    settling: Settling,
    audits: u64,
    next_audit: u64,
    /// The modes from this one up ring with a change of the grid, until this step.
    ringing: (usize, u64),
    sampler: Sampler,
    work: f64,
}

impl<'a> AdamsRun<'a> {
    pub(super) fn new(
        prepared: &'a Prepared<'a>,
        bounds: &'a mut ModeBounds,
        plan: &'a Plan,
        local_tolerance: f64,
    ) -> Result<Self> {
        let (datum, survey, span) =
            (&prepared.datum, prepared.survey.as_ref(), prepared.axis.span());
        let [norm, size] =
            survey.map_or([datum.norm, datum.size()], |survey| [survey.first_norm; 2]);
        // Gain amplifies common errors as it does those of the steps, so both must fall alike.
        let amplifies = survey.is_some_and(|survey| survey.amplifies);
        let share =
            plan.common_tolerance.min(if amplifies { local_tolerance } else { f64::INFINITY });
        let common_tolerance = (share * norm).max(ROUNDING_LEVEL * size);
        let least_points =
            survey.map_or(0, |survey| survey.least_points(LEFT_OUT * common_tolerance));
        let points_for =
            |error: f64| (POINTS_PER_MODE * datum.band(error / datum.norm) as f64) as usize;
        let coarser = plan.longest_steps.as_ref();
        let refined = coarser
            .and_then(|coarser| coarser.grid_at(0.0))
            .map_or(0, |grid| points_for(grid.error * norm).min(MOST_GRID_RATIO * grid.points));
        let points =
            fast_length(points_for(LEFT_OUT * common_tolerance).max(refined).max(FEWEST_POINTS));
        let points = points.max(least_points).min(Grid::MAX_POINTS);
        let mut system = datum.system.checked_on_grid_of(points)?;
        if survey.is_some() {
            bounds.start_again(&mut system, &datum.modes_on(points));
        }
        bounds.extend(&system);
        // The start covers five steps, and a review must follow it.
        let largest = prepared.outputs.span.largest_step.min(span / (2 * REVIEW_STEPS) as f64);
        let mut run = Self {
            prepared,
            bounds,
            norm,
            size,
            largest_norm: norm,
            common_tolerance,
            system,
            adams: Adams::new(datum.modes_on(points), points),
            first_step: None,
            steps: 0,
            piece: 0,
            steps_before: 0,
            steps_left: 0.0,
            longest_step: 0.0,
            is_steady: false,
            step_control: StepControl::new(local_tolerance, coarser, ORDER as f64, largest, span),
            grid_control: GridControl::new(0.0),
            fast_waves: FastWaves::new(common_tolerance),
            schedule: Schedule::default(),
            coarser,
            grid_error: (0.0, 0.0),
            errors: Errors { local_tolerance, ..Errors::default() },
            local_error: 0.0,
            truncation: 0.0,
            rounding: 0.0,
            left_out: 0.0,
            least_points,
            first_points: points,
            most_points: points,
            settling: Settling::default(),
            audits: 0,
            next_audit: 0,
            ringing: (0, 0),
            sampler: Sampler::new(datum.user_points),
            work: 0.0,
        };
        run.begin_piece(0)?;
        Ok(run)
    }

    /// The points of the largest grid so far.
    pub(crate) fn most_points(&self) -> usize {
        self.most_points
    }

    /// The value of u for which the modes are 1.
    pub(crate) fn scale(&self) -> f64 {
        self.system.scale()
    }

    /// The root mean square of u that errors are measured against for the time being.
    pub(crate) fn norm_of_u(&self) -> f64 {
        self.norm * self.system.scale()
    }

    /// u on the run's own grid, at the end of the last step.
    pub(crate) fn values_on_own_grid(&mut self) -> &[f64] {
        let now = self.now();
        self.system.values_once(self.adams.modes(), now)
    }

    /// u at the problem's nodes for a state `w` on any grid, in a run whose frame does not move.
    pub(crate) fn values_at_rest(&mut self, w: &Modes) -> &[f64] {
        self.sampler.at_nodes(&self.system.modes_of_u_in_frame(w))
    }

    pub(crate) fn is_at_end(&self) -> bool {
        self.is_at_end_of_piece() && self.piece + 1 == self.prepared.axis.pieces().len()
    }

    fn is_at_end_of_piece(&self) -> bool {
        self.steps_left < 0.5
    }

    fn piece(&self) -> &'a Piece {
        &self.prepared.axis.pieces()[self.piece]
    }

    /// The end of the last step, which for the last of a piece is exactly the end of that.
    fn now(&self) -> f64 {
        if self.is_at_end_of_piece() { self.piece().ends[1] } else { self.adams.elapsed() }
    }

    fn is_review(&self) -> bool {
        let steps = self.steps - self.steps_before;
        steps >= ORDER as u64 && steps.is_multiple_of(REVIEW_STEPS)
    }

    /// Counts work that costs as much as this many `steps`.
    fn spend(&mut self, steps: usize) {
        self.work += (steps * self.system.points()) as f64;
    }

    /// Moves the system to a grid of `points`, unless that is more than memory should be asked for.
    fn move_system_to(&mut self, points: usize) -> Outcome {
        if points > self.prepared.datum.most_points() {
            return Err(Termination::OutOfPoints.into());
        }
        self.system.check()?;
        self.system = self.system.checked_on_grid_of(points)?;
        self.bounds.extend(&self.system);
        self.most_points = self.most_points.max(points);
        Ok(())
    }

    /// Goes on with the longest step up to `wanted` that ends on the final time.
    fn set_step(&mut self, wanted: f64) {
        let elapsed = self.adams.elapsed();
        let step;
        (step, self.steps_left) = self.step_control.change(elapsed, self.adams.step(), wanted);
        let dampings = self.bounds.dampings(self.system.points() / 2 + 1, step);
        self.adams.set_step(&self.system, step, |mode| dampings[mode]);
        self.schedule.push(elapsed, step);
        self.spend(3);
    }

    /// Keeps the step within the stability limit of the present state and grid.
    fn limit_step(&mut self) {
        // A refinement is well within the limit of the coarser run, unless its layer is stronger.
        let has_layer = self.system.medium().is_some_and(|medium| medium.sponge.is_some());
        if self.step_control.is_refinement() && !has_layer {
            return;
        }
        let speed = peak(self.system.speeds(self.adams.modes()));
        let stable = self.bounds.stable_step(self.system.points(), speed);
        let growing =
            self.prepared.survey.as_ref().map_or(f64::INFINITY, |survey| survey.growing_step);
        self.step_control
            .set_stable_step(growing.min(stable).min(self.settling.longest_step.unwrap_or(stable)));
    }

    /// The error of the last step, relative to the norm.
    fn measure_local_error(&self) -> f64 {
        let correction = match self.settled_modes() {
            Some(end) => self.adams.correction_below(end),
            None => self.adams.correction(),
        };
        correction / self.norm
    }

    /// The modes that can be trusted, while the others ring with a change of the grid.
    fn settled_modes(&self) -> Option<usize> {
        let (end, until) = self.ringing;
        (self.steps < until).then_some(end)
    }

    /// The squares of the sizes of the free waves, by mode.
    fn free_waves(&self) -> Vec<f64> {
        let free = self.adams.free_part(&self.system);
        let modes = 0..self.settled_modes().unwrap_or(free.highest());
        modes.map(|mode| 2.0 * free.mode(mode).norm_sqr()).collect()
    }

    /// The share of the solution that rounding has put into its empty modes.
    fn rounding_floor(&self) -> f64 {
        FRAME_ROUNDING + f64::EPSILON * (self.steps as f64).sqrt()
    }

    /// The truncation that rounding alone can make.
    fn least_truncation(&self) -> f64 {
        4.0 * self.rounding_floor() * self.size
    }
}

impl Stepping for AdamsRun<'_> {
    type State = Modes;

    fn try_step(&mut self) -> Outcome<Option<f64>> {
        if let Some(step) = self.first_step {
            self.first_step = self.try_start(step)?;
            return Ok(None);
        }
        if self.is_steady {
            self.steps_left = 0.0;
            return Ok(Some(self.now()));
        }
        on_the_pool(self.system.points(), || self.adams.advance(&mut self.system));
        (self.steps, self.steps_left) = (self.steps + 1, self.steps_left - 1.0);
        self.spend(1);
        self.longest_step = self.longest_step.max(self.adams.step());
        if self.is_review() || self.is_at_end_of_piece() {
            self.local_error = self.measure_local_error();
            if self.local_error.is_nan() || self.local_error > 1.0 {
                return Err(Termination::Unstable.into());
            }
            self.errors.add_local(self.local_error, REVIEW_STEPS as f64);
        }
        Ok(Some(self.now()))
    }

    fn states_at(&mut self, times: &[f64]) -> Vec<Modes> {
        let (now, step) = (self.now(), self.adams.step());
        let earlier = times.iter().filter(|&&time| time < now && !self.is_steady);
        let fractions: Vec<f64> =
            earlier.map(|time| (1.0 - (now - time) / step).max(0.0)).collect();
        let mut modes = vec![self.adams.modes().clone(); times.len()];
        if !fractions.is_empty() {
            self.adams.interpolate(&self.system, &fractions, &mut modes);
        }
        modes
    }

    fn values(&mut self, w: &Modes, time: f64) -> &[f64] {
        self.sampler.at_nodes(self.system.modes_of_u(w, time))
    }

    fn adapt(&mut self) -> Outcome {
        if self.is_at_end() {
            self.audit();
        } else if self.is_at_end_of_piece() {
            self.begin_piece(self.piece + 1)?;
        } else if self.is_review() {
            self.review()?;
        }
        Ok(())
    }

    fn take_work(&mut self) -> f64 {
        std::mem::take(&mut self.work)
    }

    fn work_left(&self) -> WorkLeft {
        // If the equation depends on t, the step may be short only for a moment.
        match self.prepared.axis.varies() {
            true => WorkLeft::AsSoFarUntil(self.prepared.axis.span()),
            false => WorkLeft::Planned(self.steps_to_go() * self.system.points() as f64),
        }
    }

    fn rescaled(&self, elapsed: f64) -> Result<f64> {
        self.prepared.axis.rescaled(elapsed)
    }

    fn elapsed(&self, rescaled: f64) -> Result<f64> {
        self.prepared.axis.elapsed(rescaled)
    }
}
