//! One run, which watches its own steps and elements. A step that errs too much is rejected.

mod mesh;
mod stall;
mod steps;

use kdv_core::internal::{Range, euclidean_norm};
use ndarray::ArrayRef1;

use super::cutoff::{CoefficientBounds, Contribution, Cutoff};
use super::indicators::Indicators;
use super::room;
use super::survey::Survey;
use crate::auto::driver::Stepping;
use crate::auto::ledger::WorkLeft;
use crate::auto::outputs::OutputTimes;
use crate::auto::plan::{Plan, Schedule};
use crate::auto::report::{Errors, Outcome, Report};
use crate::auto::tuning::{FEWEST_DRIVEN_STEPS, FRAME_ROUNDING, ROUNDING_LEVEL};
use crate::kernels::elements::Collocation;
use crate::kernels::elements::legendre::DEGREE;
use crate::kernels::elements::mapped::DISPERSION;
use crate::kernels::elements::mesh::Field;
use crate::{ErrorSource, Problem, Result};

/// The error of a run is about this many times that of a step. It is so few because the latter is
/// measured one order below the error of a frame.
const ACCUMULATION: f64 = 1.0 / 0.7;

/// Functions of x are fitted to this share of the local tolerance, and so much may echo from beyond
/// an open end.
const MINOR_SHARE: f64 = 0.01;

/// The threshold of a step falls as the root of their number beyond this many, so that the squares
/// of all losses add up to little more than those of the first.
const FREE_STEPS: f64 = 32.0;

/// A step whose iteration needs more rounds than this is cheaper as two.
const MOST_ROUNDS: usize = 20;

/// What cannot be made smaller may err by this many thresholds before the run gives up.
const HOPELESS_AT: f64 = 100.0;

/// What only a run can tell of the solution.
#[derive(Clone, Copy)]
pub(crate) struct Expectation {
    /// The largest norm among the frames, or infinity.
    pub(super) norm: f64,
    /// The least and the greatest value, with a margin.
    pub(super) levels: Range,
}

/// The errors of a step in time.
struct TimeErrors {
    jump: f64,
    contribution: Contribution,
    /// What the stages miss of the ends, the factors and the forcing, and what they round.
    input: f64,
    rounding: f64,
}

/// The errors of a step in space.
struct SpaceErrors {
    /// The contribution of each element, over its threshold.
    excesses: Vec<f64>,
    lost: Contribution,
    tail: Contribution,
}

/// A step that has been accepted, and is not yet the present state.
struct Accepted {
    step: f64,
    end: f64,
    in_time: TimeErrors,
    in_space: SpaceErrors,
    cutoff: Cutoff,
}

/// Losses are relative to the [`ElementRun::scale`] of their time.
pub(super) struct ElementRun<'a> {
    problem: &'a Problem,
    survey: &'a Survey,
    outputs: &'a OutputTimes<'a>,
    plan: &'a Plan,
    collocation: Collocation,
    elapsed: f64,
    /// The next frame or checkpoint.
    next_output: f64,
    steps: u64,
    accepted: Option<Accepted>,
    /// The step that accuracy asks for, and the bound.
    wanted_step: f64,
    largest_step: f64,
    /// The rejections since the last step, and a time at which an input may jump.
    failures: u32,
    suspected_jump: f64,
    /// The attempts that an end, a factor or the forcing has spoilt, and whether it did the last.
    spoilt: (u64, bool),
    /// Whether a function of x has been seen to be too rough.
    has_rough_terms: bool,
    narrowest_of_datum: f64,
    has_too_many_elements: bool,
    /// The room beyond an open end.
    room: f64,
    /// The largest norm and the range of u so far, and the norm that the frames are expected to reach.
    norm: f64,
    levels: Range,
    expected_norm: f64,
    /// The largest norm among the frames so far, or a little less.
    frames_norm: f64,
    schedule: Schedule,
    errors: Errors,
    /// The sum of all losses, the most that the top modes held, and the rounding of the inputs.
    lost: Contribution,
    tail: f64,
    rounding: f64,
    /// The threshold below which the last step could not tell a loss from rounding.
    floor: f64,
    values: Vec<f64>,
}

impl<'a> ElementRun<'a> {
    /// A run that has yet to [`start`](Self::start).
    pub(super) fn new(
        problem: &'a Problem,
        survey: &'a Survey,
        outputs: &'a OutputTimes<'a>,
        plan: &'a Plan,
        expectation: Expectation,
    ) -> Result<Self> {
        let (local_tolerance, span) =
            (plan.local_tolerance(ACCUMULATION, 1.0), outputs.span.length());
        let (mapped, frames_norm) =
            (survey.mapped.fit(MINOR_SHARE * local_tolerance)?, grid_norm(&problem.initial()));
        // The survey reads an unsteady forcing at a few points only.
        let longest = if mapped.has_unsteady_forcing() {
            span / FEWEST_DRIVEN_STEPS
        } else {
            outputs.widest_gap()
        };
        Ok(Self {
            problem,
            survey,
            outputs,
            plan,
            collocation: Collocation::new(mapped, Field::empty())?,
            elapsed: 0.0,
            next_output: outputs.next_after(0.0),
            steps: 0,
            accepted: None,
            wanted_step: span / FEWEST_DRIVEN_STEPS,
            largest_step: outputs.span.largest_step.min(longest),
            failures: 0,
            suspected_jump: 0.0,
            spoilt: (0, false),
            has_rough_terms: false,
            narrowest_of_datum: 0.0,
            has_too_many_elements: false,
            room: room::length(survey, expectation.levels, span, echo(local_tolerance)),
            norm: frames_norm.max(survey.fed_norm),
            levels: survey.levels,
            expected_norm: expectation.norm,
            frames_norm,
            schedule: Schedule::default(),
            errors: Errors { local_tolerance, ..Errors::default() },
            lost: Contribution::default(),
            tail: 0.0,
            rounding: 0.0,
            floor: 0.5 * ROUNDING_LEVEL,
            values: vec![0.0; problem.grid().points()],
        })
    }

    /// What the next run should expect.
    pub(super) fn expectation(&self) -> Expectation {
        let norm = if self.frames_norm > 0.0 { self.frames_norm } else { f64::INFINITY };
        Expectation { norm, levels: room::next_guess(self.levels) }
    }

    /// The report of a run that began with this `setup`, and has reached its end.
    pub(super) fn report(
        self,
        states: Vec<Field>,
        setup: Expectation,
    ) -> Report<Field, Expectation> {
        let (survey, span, mut errors) = (self.survey, self.outputs.span.length(), self.errors);
        let unit = (self.scale() / self.expectation().norm).max(1.0);
        (errors.local_sum, errors.local_peak) = (unit * errors.local_sum, unit * errors.local_peak);

        let allowed = echo(errors.local_tolerance);
        errors.common[ErrorSource::Domain] = match survey.mapped.open_ends() {
            [false, false] => 0.0,
            _ if room::length(survey, self.levels, span, allowed) <= self.room => allowed,
            _ => 1.0,
        };
        // It is the integral of u²/β that the dispersion keeps.
        let [least, most] = survey.ranges[DISPERSION];
        let shoaling =
            if survey.mapped.has_profile(DISPERSION) { (most / least).sqrt() } else { 1.0 };
        let lost = unit * shoaling * (self.lost.direct.hypot(self.tail) + self.lost.indirect);
        let rounding = unit * self.norm / self.scale();
        errors.floor[ErrorSource::Rounding] = unit * self.rounding + FRAME_ROUNDING * rounding;
        match self.floor > self.planned_threshold() {
            true => errors.floor[ErrorSource::Rounding] += lost,
            false => errors.common[ErrorSource::Grid] = lost,
        }

        let inside = |field: &Field| field.cells.iter().filter(|cell| cell.is_inside(1)).count();
        let modes = (DEGREE * states.iter().map(inside).max().unwrap_or(0)) as f64;
        let turns = self.coefficients().speed * span * modes;
        errors.noise = f64::EPSILON * rounding * (self.steps as f64).sqrt() * (1.0 + turns);
        // Where the nodes are fewer than the modes, they may fall on the peaks of an error.
        errors.magnification = (modes / self.values.len() as f64).max(1.0).sqrt();
        let norm = if self.frames_norm > 0.0 { self.frames_norm } else { 1.0 };
        Report { states, norm, schedule: self.schedule, errors, setup }
    }

    /// The norm that losses are measured by. It follows a solution that grows, since its early
    /// errors may grow with it.
    fn scale(&self) -> f64 {
        self.norm.min(self.expected_norm).max(f64::MIN_POSITIVE)
    }

    /// What the next step may contribute to the error, in time and again in space.
    fn threshold(&self) -> f64 {
        self.planned_threshold().max(self.floor)
    }

    fn planned_threshold(&self) -> f64 {
        self.errors.local_tolerance / (1.0 + self.steps as f64 / FREE_STEPS).sqrt()
    }

    /// The weight of a contribution that adds up plainly, so that its sum stays a few local errors.
    fn weight(&self) -> f64 {
        Contribution::FIRST_WEIGHT + 0.5 * self.steps as f64
    }

    fn coefficients(&self) -> CoefficientBounds {
        let beyond = if self.survey.mapped.open_ends()[1] { self.room } else { 0.0 };
        CoefficientBounds::new(self.survey, self.levels, self.scale(), 1.0 + beyond)
    }

    /// Measures the last frame of a step that ends with this `norm`, if it may be the largest by
    /// more than the estimate cares for.
    fn measure_last_frame(&mut self, end: f64, norm: f64) {
        if norm <= 1.05 * self.frames_norm {
            return;
        }
        let frames = self.outputs.frames_until(end);
        if frames > 0 && self.outputs.frame(frames) > self.elapsed {
            let field = self.states_at(&[self.outputs.frame(frames)]).remove(0);
            self.frames_norm =
                self.frames_norm.max(grid_norm(&self.survey.sampled(&field, self.values.len())));
        }
    }
}

impl Stepping for ElementRun<'_> {
    type State = Field;

    fn try_step(&mut self) -> Outcome<Option<f64>> {
        let (step, end) = self.next_step();
        // What the iteration leaves has one sign, so its share falls faster than the threshold.
        let tolerance = self.threshold() * self.scale() / (FREE_STEPS + self.steps as f64).sqrt();
        let times = [self.outputs.span.start, self.elapsed, step];
        if !self.collocation.attempt(times, tolerance, MOST_ROUNDS)? {
            return self.retreat(step).map(|()| None);
        }

        let mut levels = self.levels;
        let indicators = Indicators::of(&self.collocation, step, &mut levels);
        self.norm = self.norm.max(indicators.norm);
        let Collocation { conditions, mapped, field, .. } = &mut self.collocation;
        let forcing = conditions.forcing_misfits(mapped, &field.cells)?;
        let cutoff = self.coefficients().cutoff(self.next_output - end);
        let in_time = self.errors_in_time(&indicators, &forcing, &cutoff, step)?;
        if self.rejects_step(&in_time, step)? {
            return Ok(None);
        }
        let in_space = self.errors_in_space(&indicators, &forcing, &cutoff, step);
        if self.rejects_mesh(&in_space)? {
            return Ok(None);
        }

        self.levels = levels;
        self.count_step(&in_time, step);
        self.lost.add(in_space.lost);
        self.tail = self.tail.max(in_space.tail.weighed(1.0));
        self.accepted = Some(Accepted { step, end, in_time, in_space, cutoff });
        self.measure_last_frame(end, indicators.norm);
        Ok(Some(end))
    }

    fn states_at(&mut self, times: &[f64]) -> Vec<Field> {
        let Accepted { step, end, .. } = self.accepted.as_ref().expect("a step has been accepted");
        times.iter().map(|time| self.collocation.field_at(1.0 - (end - time) / step)).collect()
    }

    fn values(&mut self, field: &Field, _: f64) -> &[f64] {
        self.survey.mapped.sample(field, &mut self.values);
        &self.values
    }

    fn adapt(&mut self) -> Outcome {
        let accepted = self.accepted.take().expect("a step has been accepted");
        self.collocation.accept();
        (self.elapsed, self.next_output) = (accepted.end, self.outputs.next_after(accepted.end));
        if self.elapsed == self.outputs.span.length() {
            return Ok(());
        }
        self.plan_next_step(&accepted);
        self.adapt_mesh(&accepted)
    }

    fn take_work(&mut self) -> f64 {
        std::mem::take(&mut self.collocation.work)
    }

    fn work_left(&self) -> WorkLeft {
        WorkLeft::AsSoFarUntil(self.outputs.span.length())
    }
}

/// The echo from beyond an open end that a run with this `local_tolerance` allows.
fn echo(local_tolerance: f64) -> f64 {
    MINOR_SHARE * local_tolerance.max(0.5 * ROUNDING_LEVEL)
}

/// The discrete L² norm of `values` at the nodes of an interval of length 1.
pub(super) fn grid_norm(values: &ArrayRef1<f64>) -> f64 {
    euclidean_norm(values.view()) / ((values.len() - 1) as f64).sqrt()
}
