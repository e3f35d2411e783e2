//! One run, which watches its own step and grid. Its steps are never rejected, apart from the first.

mod driven;
mod review;
mod start;

use kdv_grid::Grid;
use kdv_spectral::engine::{Modes, fast_length, on_the_pool, peak};

use super::bounds::{FastWaves, ModeBounds, ORDER};
use super::breakdown;
use super::grid_control::GridControl;
use super::prepared::Prepared;
use super::sampler::Sampler;
use super::step_control::StepControl;
use crate::auto::driver::Stepping;
use crate::auto::ledger::WorkLeft;
use crate::auto::plan::{Plan, Schedule};
use crate::auto::report::{Errors, Outcome, Parts, Report, Stop, Termination};
use crate::auto::tuning::{FEWEST_POINTS, FRAME_ROUNDING, ROUNDING_LEVEL};
use crate::kernels::adams::Adams;
use crate::kernels::semilinear::Semilinear;
use crate::{ErrorSource, Result};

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
    steps_left: f64,
    step_control: StepControl<'a>,
    grid_control: GridControl,
    fast_waves: FastWaves,
    schedule: Schedule,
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
        let modes = datum.band(LEFT_OUT * common_tolerance / datum.norm);
        let points = fast_length(FEWEST_POINTS.max((POINTS_PER_MODE * modes as f64) as usize));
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
            steps_left: 0.0,
            step_control: StepControl::new(
                local_tolerance,
                plan.longest_steps.as_ref(),
                ORDER as f64,
                largest,
                span,
            ),
            grid_control: GridControl::new(0.0),
            fast_waves: FastWaves::new(common_tolerance),
            schedule: Schedule::default(),
            errors: Errors { local_tolerance, ..Errors::default() },
            local_error: 0.0,
            truncation: 0.0,
            rounding: 0.0,
            left_out: 0.0,
            least_points,
            first_points: points,
            most_points: points,
            audits: 0,
            next_audit: 0,
            ringing: (0, 0),
            sampler: Sampler::new(datum.user_points),
            work: 0.0,
        };
        run.first_step = Some(run.guess_first_step());
        Ok(run)
    }

    /// The report of a run that the driver has taken to this `outcome`, or the real reason why it
    /// did not reach its end.
    pub(crate) fn report(&mut self, outcome: Outcome<Vec<Modes>>) -> Outcome<Report<Modes, ()>> {
        self.system.check()?;
        let states = match outcome {
            Err(Stop::Ended(Termination::OutOfWork(_) | Termination::OutOfPoints))
                if self.is_steepening() =>
            {
                let elapsed = self.prepared.axis.elapsed(self.adams.elapsed())?;
                return Err(
                    Termination::Breakdown(self.prepared.outputs.span.start + elapsed).into()
                );
            }
            outcome => outcome?,
        };
        // Errors were counted against a norm that followed the solution, and at worst were made
        // when that was largest.
        let norm = self.norm_of_frames(&states);
        let excess = self.largest_norm / norm;
        let (mut errors, unit) = (self.errors, excess / self.norm);
        errors.local_peak *= excess;
        let by_grid = (ErrorSource::Grid, self.truncation.hypot(self.left_out));
        errors.common =
            Parts::in_quadrature([by_grid, (ErrorSource::FastWaves, self.fast_waves.error())])
                .times(unit);
        errors.step_resonance = self.fast_waves.step_resonance() * unit;
        errors.floor[ErrorSource::Rounding] = self.rounding * unit + FRAME_ROUNDING;
        if let Some(survey) = &self.prepared.survey {
            let [unseen, lasting] =
                survey.left_out(self.least_points, self.largest_norm / survey.first_norm);
            errors.common[ErrorSource::Inputs] = unseen / norm;
            errors.floor[ErrorSource::Inputs] = lasting / norm;
        }
        // Rounding changes the height of a wave, and so its speed.
        let turns = self.bounds.field().slope * self.prepared.axis.span();
        errors.noise = f64::EPSILON * (self.steps as f64).sqrt() * (1.0 + turns) * excess;
        errors.magnification = self.prepared.datum.magnification(self.most_points);
        Ok(Report { states, norm, schedule: std::mem::take(&mut self.schedule), errors, setup: () })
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
        self.steps_left < 0.5
    }

    /// The end of the last step, which for the last of all is exactly the span.
    fn now(&self) -> f64 {
        if self.is_at_end() { self.prepared.axis.span() } else { self.adams.elapsed() }
    }

    fn is_review(&self) -> bool {
        self.steps >= ORDER as u64 && self.steps.is_multiple_of(REVIEW_STEPS)
    }

    fn is_steepening(&self) -> bool {
        let (range, grid) = (self.bounds.field().range, self.system.grid());
        breakdown::is_steepening(self.system.equation(), range, self.first_points, grid)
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
        if self.step_control.is_refinement() {
            return;
        }
        let speed = peak(self.system.speeds(self.adams.modes()));
        let stable = self.bounds.stable_step(self.system.points(), speed);
        let growing =
            self.prepared.survey.as_ref().map_or(f64::INFINITY, |survey| survey.growing_step);
        self.step_control.set_stable_step(growing.min(stable));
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
}

impl Stepping for AdamsRun<'_> {
    type State = Modes;

    fn try_step(&mut self) -> Outcome<Option<f64>> {
        if let Some(step) = self.first_step {
            self.first_step = self.try_start(step)?;
            return Ok(None);
        }
        on_the_pool(self.system.points(), || self.adams.advance(&mut self.system));
        (self.steps, self.steps_left) = (self.steps + 1, self.steps_left - 1.0);
        self.spend(1);
        if self.is_review() || self.is_at_end() {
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
        let earlier = times.iter().filter(|&&time| time < now);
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
            false => WorkLeft::Planned(self.steps_left * self.system.points() as f64),
        }
    }

    fn rescaled(&self, elapsed: f64) -> Result<f64> {
        self.prepared.axis.rescaled(elapsed)
    }

    fn elapsed(&self, rescaled: f64) -> Result<f64> {
        self.prepared.axis.elapsed(rescaled)
    }
}
