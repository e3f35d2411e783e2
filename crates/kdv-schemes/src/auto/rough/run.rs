//! One run of equal steps, which watches its band.

use kdv_core::internal::step_count;
use kdv_spectral::engine::Modes;

use super::band::{Band, POINTS_PER_MODE, UNALIASED};
use super::bounds::Bounds;
use crate::auto::driver::Stepping;
use crate::auto::fourier::{Datum, Sampler, phase_rounding};
use crate::auto::ledger::WorkLeft;
use crate::auto::plan::{Plan, Schedule};
use crate::auto::report::{Errors, Outcome, Report, Termination};
use crate::auto::tuning::{AUDIT_STEPS, FRAME_ROUNDING, GRID_INCREMENT, ROUNDING_LEVEL};
use crate::{ErrorSource, Result};

/// The L² norm is conserved, so a run in which it is off by this share has failed.
const HOPELESS_DRIFT: f64 = 0.1;

/// Sizes are in the units of the modes.
pub(super) struct RoughRun<'a> {
    datum: &'a Datum,
    span: f64,
    common_tolerance: f64,
    /// The steps of the whole run, and those that have been taken.
    count: f64,
    steps: u64,
    band: Band,
    /// The state, and that of a step ago.
    v: Modes,
    previous: Modes,
    /// The largest bounds so far.
    bounds: Bounds,
    /// The highest mode of the first band, and the size of the datum within it.
    first_highest: usize,
    size: f64,
    sampler: Sampler,
    work: f64,
}

impl<'a> RoughRun<'a> {
    pub(super) fn new(datum: &'a Datum, span: f64, plan: &Plan) -> Result<Self> {
        let count =
            step_count(span, plan.longest_steps.as_ref().map_or(span, |steps| steps.step_at(0.0)));
        let band = Band::new(
            &datum.system,
            datum.band(plan.common_tolerance),
            POINTS_PER_MODE,
            span / count,
        )?;
        Ok(Self {
            datum,
            span,
            common_tolerance: plan.common_tolerance * datum.norm,
            count,
            steps: 0,
            v: band.holding(&datum.modes),
            previous: band.operators.zeros(),
            band,
            bounds: Bounds::default(),
            first_highest: 0,
            size: 0.0,
            sampler: Sampler::new(datum.user_points),
            work: 0.0,
        })
    }

    pub(super) fn work_of_all_steps(&self) -> f64 {
        (self.count - self.steps as f64) * self.band.work_of_a_step()
    }

    pub(super) fn report(self, states: Vec<Modes>) -> Report<Modes, ()> {
        let Self { datum, bounds, count, .. } = self;
        let left_out = datum.beyond(2 * self.first_highest + 2) * datum.norm;
        let magnification = datum.magnification(4 * self.band.operators.highest() + 1);
        let by_grid = magnification * bounds.truncation.hypot(left_out) + bounds.aliasing;
        let rounding = phase_rounding(&self.band.system, &self.v, self.span);

        let noise = f64::EPSILON * count * bounds.cancelling / datum.norm;
        let mut errors = Errors { noise, magnification: 1.0, ..Errors::default() };
        errors.common[ErrorSource::Grid] = by_grid / datum.norm;
        errors.common[ErrorSource::FastWaves] = bounds.shift / datum.norm;
        errors.floor[ErrorSource::Rounding] = rounding / datum.norm + FRAME_ROUNDING;
        Report {
            states,
            norm: datum.norm,
            schedule: Schedule::uniform(self.span / count),
            errors,
            setup: (),
        }
    }

    /// The time after this many `steps`.
    fn time(&self, steps: u64) -> f64 {
        self.span * (steps as f64 / self.count)
    }

    /// Counts the errors that runs have in common, and says whether they are within their tolerance.
    /// If not, and unless the run is over, it widens the band.
    fn audit(&mut self) -> Outcome<bool> {
        let (datum, is_start) = (self.datum, self.steps == 0);
        if is_start {
            (self.first_highest, self.size) = (self.band.operators.highest(), self.v.norm_from(1));
        }
        let drift = (self.v.norm_from(1) - self.size).abs();
        if drift.is_nan() || drift > HOPELESS_DRIFT * self.size {
            return Err(Termination::Unstable.into());
        }
        let bounds = Bounds::of(&mut self.band.operators, &self.v, self.count);
        self.work += self.band.work_of_a_step();
        let tolerance = self.common_tolerance.max(ROUNDING_LEVEL * bounds.cancelling);
        let fits = bounds.truncation.max(bounds.aliasing) <= tolerance;
        if fits || !is_start {
            self.bounds = self.bounds.max(bounds);
        }
        if fits || self.steps as f64 == self.count {
            return Ok(true);
        }

        let end = self.band.operators.highest() + 1;
        if 2 * end > datum.most_points() {
            return Err(Termination::OutOfPoints.into());
        }
        let (end, points_per_mode) =
            match bounds.aliasing > tolerance && self.band.points_per_mode < UNALIASED {
                true if is_start => (datum.band(tolerance / datum.norm), UNALIASED),
                true => (end, UNALIASED),
                false => (end + end / GRID_INCREMENT, self.band.points_per_mode),
            };
        self.band = Band::new(&datum.system, end, points_per_mode, self.band.operators.step())?;
        self.v = self.band.holding(if is_start { &datum.modes } else { &self.v });
        self.previous = self.band.operators.zeros();
        Ok(false)
    }
}

impl Stepping for RoughRun<'_> {
    type State = Modes;

    fn try_step(&mut self) -> Outcome<Option<f64>> {
        if (self.steps.is_power_of_two() || self.steps.is_multiple_of(AUDIT_STEPS))
            && !self.audit()?
        {
            return Ok(None);
        }
        self.previous.copy_from_slice(&self.v);
        self.band.advance(&mut self.v);
        self.steps += 1;
        self.work += self.band.work_of_a_step();
        Ok(Some(self.time(self.steps)))
    }

    fn states_at(&mut self, times: &[f64]) -> Vec<Modes> {
        let (before, now) = (self.time(self.steps - 1), self.time(self.steps));
        let state = |&time: &f64| {
            if time < now { self.band.ahead(&self.previous, time - before) } else { self.v.clone() }
        };
        times.iter().map(state).collect()
    }

    fn values(&mut self, v: &Modes, time: f64) -> &[f64] {
        self.sampler.at_nodes(self.band.system.modes_of_u(v, time))
    }

    fn adapt(&mut self) -> Outcome {
        if self.steps as f64 == self.count { self.audit().map(drop) } else { Ok(()) }
    }

    fn take_work(&mut self) -> f64 {
        std::mem::take(&mut self.work)
    }

    fn work_left(&self) -> WorkLeft {
        WorkLeft::Planned(self.work_of_all_steps())
    }
}
