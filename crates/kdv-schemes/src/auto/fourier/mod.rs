//! The integrator for smooth data on a periodic domain: exponential Adams steps on a
//! pseudo-spectral Fourier grid, both of which vary. It does not dealias, but measures what
//! aliases.

mod bounds;
mod breakdown;
mod datum;
mod grid_control;
mod prepared;
mod run;
mod sampler;
mod step_control;
mod survey;
mod time_axis;

use std::rc::Rc;

use kdv_spectral::engine::Modes;

use super::driver::Driver;
use super::integrator::Integrator;
use super::ledger::Ledger;
use super::outputs::OutputTimes;
use super::plan::Plan;
use super::report::{Outcome, Report, Termination};
use crate::kernels::semilinear::Sponge;
use crate::{Diagnostic, ExponentialAdams, Obstacle, Problem, Scheme};
pub(super) use bounds::phase_rounding;
use bounds::{FastWaves, ModeBounds, ORDER};
pub(super) use datum::Datum;
use prepared::Prepared;
pub(super) use run::AdamsRun;
pub(super) use sampler::Sampler;

/// The error of a short run is about this many times the local error of a step.
const LEAST_ACCUMULATION: f64 = 1.5;

/// An error in a wave's height changes its speed, so errors grow as the square of the time. That
/// takes over after this many turns of the nonlinear term.
const TURNS_TO_DRIFT: f64 = 15.0;

/// A pair of runs takes this much work for each mode and each step of the first.
const PAIR_WORK: f64 = 6.0;

/// The first of a pair leaves this share of the tolerance to the waves that it does not follow.
const UNFOLLOWED_SHARE: f64 = 0.45;

/// No run is made that aims this many times below the noise in its functions, since it would only
/// chase that with ever shorter steps.
const MOST_DOUBT: f64 = 100.0;

/// A tolerance is quick if it is expected to take no more work than this, about a second.
const QUICK_WORK: f64 = 2e8;

/// What all runs of a periodic problem share.
pub(super) struct Fourier<'a> {
    prepared: Prepared<'a>,
    bounds: ModeBounds,
}

impl<'a> Fourier<'a> {
    /// Prepares for a `problem`, which has an absorbing layer if it stands for the line.
    pub(super) fn new(
        problem: &Problem,
        sponge: Option<Sponge>,
        outputs: &'a OutputTimes<'a>,
        tolerance: f64,
        ledger: &mut Ledger,
    ) -> Outcome<Self> {
        let prepared = Prepared::new(problem, sponge, outputs, tolerance, ledger)?;
        Ok(Self { bounds: ModeBounds::new(&prepared.datum, prepared.axis.span())?, prepared })
    }

    pub(super) fn datum(&self) -> &Rc<Datum> {
        &self.prepared.datum
    }

    /// What the scan of its functions warns of.
    pub(super) fn sign(&self) -> Option<Diagnostic> {
        self.prepared.survey.as_ref()?.sign
    }

    /// About how many times the nonlinear term turns the solution.
    pub(super) fn turns(&self) -> f64 {
        self.bounds.turns(self.datum().system.equation())
    }

    /// A guess at the error of a run over that of a step. It only guides the first run.
    pub(super) fn accumulation(&self) -> f64 {
        LEAST_ACCUMULATION + (self.turns() / TURNS_TO_DRIFT).powi(2)
    }

    /// The modes of the datum that the first run for this `tolerance` keeps.
    fn modes_for(&self, tolerance: f64) -> usize {
        self.datum().band(run::LEFT_OUT * UNFOLLOWED_SHARE * tolerance)
    }

    /// A quick bound on [`Self::work_to_follow`], at a step for every radian of the fastest wave.
    pub(super) fn most_work_to_follow(&self, tolerance: f64) -> f64 {
        let (system, modes) = (&self.datum().system, self.modes_for(tolerance));
        let frequency = system.equation().symbol(system.grid().wavenumber(modes)).im.abs();
        PAIR_WORK * modes as f64 * frequency * self.prepared.axis.span()
    }

    /// The least power of ten that would be quick, if the datum's roughness makes this `tolerance`
    /// slow.
    pub(super) fn quick_tolerance(&self, tolerance: f64) -> Option<f64> {
        // Waves that are followed to many digits take several steps for a radian.
        let is_quick = |tolerance: f64| {
            self.most_work_to_follow(tolerance) * tolerance.powf(-1.0 / Self::ORDER) <= QUICK_WORK
        };
        let powers = (1..15).rev().map(|power| 1.0 / 10_f64.powi(power));
        let is_slow = !is_quick(tolerance) && self.datum().has_long_tail(tolerance);
        powers.filter(|&power| is_slow && power > tolerance).find(|&power| is_quick(power))
    }

    /// The work of following the datum's fast waves as far as this `tolerance` needs.
    pub(super) fn work_to_follow(&mut self, tolerance: f64) -> f64 {
        let (datum, span) = (&self.prepared.datum, self.prepared.axis.span());
        let modes = self.modes_for(tolerance).min(datum.modes.highest());
        self.bounds.extend(&datum.system);
        let free: Vec<f64> = (0..modes).map(|m| 2.0 * datum.modes.mode(m).norm_sqr()).collect();
        let fast_waves = FastWaves::new(UNFOLLOWED_SHARE * tolerance * datum.norm);
        PAIR_WORK * modes as f64 * (span / fast_waves.first_step(&self.bounds, &free, span))
    }

    /// The run of a `plan`, whose error is taken to be `accumulation` times that of a step.
    pub(super) fn begin<'r>(
        &'r mut self,
        plan: &'r Plan,
        accumulation: f64,
    ) -> Outcome<AdamsRun<'r>> {
        let Prepared { datum, survey, outputs, crossing_time, .. } = &self.prepared;
        if let Some(elapsed) = crossing_time.filter(|&elapsed| elapsed <= outputs.span.length()) {
            return Err(Termination::Breakdown(outputs.span.start + elapsed).into());
        }
        if survey
            .as_ref()
            .is_some_and(|survey| survey.doubt() > MOST_DOUBT * plan.target / plan.reduction)
        {
            return Err(Termination::InDoubt.into());
        }
        let share = if survey.is_some() { 1.0 } else { datum.size() / datum.norm };
        let local_tolerance = plan.local_tolerance(accumulation, share);
        Ok(AdamsRun::new(&self.prepared, &mut self.bounds, plan, local_tolerance)?)
    }
}

impl Integrator for Fourier<'_> {
    type State = Modes;
    type Setup = ();
    const ORDER: f64 = ORDER as f64;

    fn name(&self) -> String {
        adams_name()
    }

    fn run(
        &mut self,
        plan: &Plan,
        _: Option<()>,
        driver: &mut Driver<'_>,
    ) -> Outcome<Report<Modes, ()>> {
        driver.sign = self.sign();
        let mut run = self.begin(plan, self.accumulation())?;
        let outcome = driver.drive(&mut run);
        let report = run.report(outcome)?;
        driver.recorder.set_band(run.most_points() / 2);
        Ok(report)
    }

    fn distance(&self, a: &Modes, b: &Modes) -> f64 {
        a.whole_distance(b)
    }

    fn roughness(&self, tolerance: f64) -> Option<Obstacle> {
        let has_rough_terms = self.prepared.survey.as_ref().is_some_and(|survey| survey.is_rough);
        self.datum().roughness(tolerance).or(has_rough_terms.then_some(Obstacle::RoughTerms))
    }
}

/// The scheme, as a solution names it.
pub(super) fn adams_name() -> String {
    ExponentialAdams::new(ORDER).name()
}
