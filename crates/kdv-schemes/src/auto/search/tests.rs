//! The search on an integrator that is only a formula for its error and its work.

use kdv_core::internal::Recorder;

use super::*;
use crate::auto::ledger::Ledger;
use crate::auto::outputs::OutputTimes;
use crate::auto::plan::Schedule;
use crate::auto::report::{Errors, Outcome};
use crate::{Error, ErrorSource, Obstacle, Preset, Time};

/// The work of a step, so large that no budget here is brief.
const STEP_WORK: f64 = 1e7;

/// A method of order 6 on a unit span.
#[derive(Clone)]
struct Model {
    /// The error is this many times the local error, and the model guesses 1.
    accumulation: f64,
    stable_step: f64,
    /// The common error is this many times its tolerance.
    overrun: f64,
    step_resonance: f64,
    rounding: f64,
    /// The error of each run that finished, and the work of all.
    errors: Vec<f64>,
    work: f64,
}

const MODEL: Model = Model {
    accumulation: 1.0,
    stable_step: 1.0,
    overrun: 0.5,
    step_resonance: 0.0,
    rounding: 1e-14,
    errors: Vec::new(),
    work: 0.0,
};

impl Integrator for &mut Model {
    type State = f64;
    type Setup = ();
    const ORDER: f64 = 6.0;

    fn name(&self) -> String {
        "Model".into()
    }

    fn run(
        &mut self,
        plan: &Plan,
        setup: Option<()>,
        driver: &mut Driver<'_>,
    ) -> Outcome<Report<f64, ()>> {
        let local_tolerance = plan.target / plan.reduction;
        let step = (plan.longest_steps.as_ref())
            .map_or(local_tolerance.powf(1.0 / 6.0), |steps| steps.step_at(0.0));
        let (local, steps) = (step.powi(6), step.recip());
        if step > self.stable_step {
            return Err(Termination::Unstable.into());
        }
        driver.ledger.charge(STEP_WORK * steps)?;
        (driver.steps, self.work) = (steps as u64, self.work + STEP_WORK * steps);
        let (stepping, common) = (self.accumulation * local, self.overrun * plan.common_tolerance);
        self.errors.extend(setup.is_none().then_some(stepping + common + self.rounding));
        let step_resonance = self.step_resonance;
        let mut errors =
            Errors { local_tolerance, step_resonance, magnification: 1.0, ..Errors::default() };
        errors.add_local(local, steps);
        (errors.common[ErrorSource::Grid], errors.floor[ErrorSource::Rounding]) =
            (common, self.rounding);
        if driver.records {
            driver.recorder.record(1.0, Preset::TwoSoliton.problem().initial(), false, true)?;
        }
        let states = vec![stepping; driver.outputs.checkpoints.len()];
        Ok(Report { states, norm: 1.0, schedule: Schedule::uniform(step), errors, setup: () })
    }

    fn distance(&self, a: &f64, b: &f64) -> f64 {
        (a - b).abs()
    }

    fn roughness(&self, _: f64) -> Option<Obstacle> {
        None
    }
}

/// The estimate of the solution, with a budget of this many `steps`.
fn solve_in(time: Time, model: &mut Model, tolerance: f64, steps: f64) -> Result<f64> {
    let (problem, observer) = (Preset::TwoSoliton.problem(), &mut ());
    let outputs = OutputTimes::new(&problem, &time);
    let recorder = Recorder::start(&problem, "model", &time, observer)?;
    let search = Search::new(
        Driver::new(&outputs, recorder, Ledger::new(STEP_WORK * steps, 0.0)),
        tolerance,
    );
    let answer =
        search.solve(model)?.map_err(|refusal| refusal.into_error(tolerance, STEP_WORK * steps));
    Ok(answer?.error_estimate().unwrap())
}

fn solve(model: &mut Model, tolerance: f64, steps: f64) -> Result<f64> {
    solve_in(Time::until(1.0), model, tolerance, steps)
}

/// The obstacle, the estimate that was reached, and the steps that are advised.
fn refusal(result: Result<f64>) -> (Obstacle, f64, Option<f64>) {
    let Err(Error::ToleranceNotMet { obstacle, reached, budget_needed, .. }) = result else {
        panic!("expected a refusal, not {result:?}")
    };
    (obstacle, reached.unwrap(), budget_needed.map(|budget| budget / STEP_WORK))
}

/// The number of runs that meet `tolerance`, once it is seen that they do.
fn runs_to_meet(mut model: Model, tolerance: f64) -> usize {
    let estimate = solve(&mut model, tolerance, 1e9).unwrap();
    let error = *model.errors.last().unwrap();
    assert!(error <= estimate && estimate <= tolerance, "{error:e} ≤ {estimate:e} ≤ {tolerance:e}");
    assert!(error > 0.01 * tolerance, "{error:e} is far better than was asked");
    model.errors.len()
}

#[test]
fn a_good_guess_takes_two_runs() {
    for tolerance in [1e-3, 1e-6, 1e-10] {
        assert_eq!(runs_to_meet(MODEL, tolerance), 2);
    }
}

#[test]
fn a_bad_guess_is_mended_in_a_few_more() {
    for (accumulation, most_runs) in [(10.0, 3), (1e3, 4), (1e7, 5)] {
        assert!(runs_to_meet(Model { accumulation, ..MODEL }, 1e-8) <= most_runs);
    }
}

#[test]
fn an_error_that_all_runs_have_in_common_is_driven_down_too() {
    assert!(runs_to_meet(Model { overrun: 50.0, ..MODEL }, 1e-8) <= 4);
}

#[test]
fn a_possible_resonance_of_the_step_costs_one_more_run() {
    assert_eq!(runs_to_meet(Model { step_resonance: 1.0, ..MODEL }, 1e-8), 3);
}

#[test]
fn unstable_runs_are_dropped() {
    assert_eq!(runs_to_meet(Model { stable_step: 0.01, ..MODEL }, 1e-4), 2);
}

#[test]
fn a_refusal_comes_within_a_tenth_of_the_budget_and_its_advice_succeeds() {
    let mut model = MODEL;
    model.rounding = 0.0;
    let (obstacle, reached, advised) = refusal(solve(&mut model, 1e-16, 400.0));
    assert!(obstacle == Obstacle::WorkBudget && model.work <= 40.0 * STEP_WORK);
    assert!(
        solve(&mut model, reached, 400.0).is_ok()
            && solve(&mut model, 1e-16, advised.unwrap()).is_ok()
    );
}

#[test]
fn the_budget_caps_all_runs_and_their_repeats() {
    for time in [Time::until(1.0), Time::until(1.0).discard_frames()] {
        for (exponent, steps) in
            (2..14).flat_map(|exponent| (1..60).map(move |i| (exponent, 5.0 * f64::from(i))))
        {
            let mut model = Model { accumulation: 30.0, ..MODEL };
            let _ = solve_in(time.clone(), &mut model, 0.1_f64.powi(exponent), steps);
            assert!(model.work <= STEP_WORK * steps, "1e-{exponent} in {steps} steps");
        }
    }
}

#[test]
fn every_tolerance_that_is_out_of_reach_gets_the_same_best_effort() {
    let reached = [1e-14, 1e-16, 1e-20]
        .map(|tolerance| refusal(solve(&mut MODEL.clone(), tolerance, 200.0)).1);
    assert_eq!(reached, [reached[0]; 3]);
}

#[test]
fn rounding_is_named_and_no_budget_is_advised() {
    let (obstacle, reached, advised) =
        refusal(solve(&mut Model { rounding: 1e-9, ..MODEL }, 1e-10, 1e9));
    assert!(obstacle == Obstacle::Rounding && advised.is_none() && reached < 3e-9);
}
