//! What a fixed-step run says about itself.

mod cases;
mod sweep;

use std::f64::consts::{PI, TAU};

use kdv::prelude::*;
use kdv::{Diagnostic, Error, Step};

use crate::support::*;
use sweep::alarms;

/// The frames alone, as a file holds them.
fn reloaded(run: &Solution) -> kdv::Result<Solution> {
    let (times, frames) = (run.times().to_vec(), run.frames().to_owned());
    Solution::from_frames(run.equation().clone(), run.grid(), run.scheme(), times, frames)
}

/// Checks that the alarms match a pattern, and that the printed solution has these words.
macro_rules! assert_alarms {
    ($solution:expr, $pattern:pat, $words:literal) => {{
        let solution = &$solution;
        let is_raised = matches!(alarms(solution)[..], $pattern);
        assert!(is_raised && solution.to_string().contains($words), "{solution}");
    }};
}

#[test]
fn damping_that_erases_a_wave_is_reported() -> Outcome {
    let packet = |x: f64| 0.1 * (-x * x / 25.0).exp() * (5.0 * x).cos();
    let problem = sampled(Equation::kdv(), [-40.0, 40.0], 512, packet)?;
    let right = problem.solve(Etdrk4::new(), Time::until(100.0).step(0.01))?;
    for halvings in 0..6 {
        let time = Time::until(100.0).step(0.39 / f64::from(1 << halvings));
        let run = problem.solve(ExponentialAdams::new(6), time)?;
        if max_abs(&(&run.last() - &right.last())) > 0.03 * max_abs(&right.last()) {
            assert_alarms!(run, [Diagnostic::Damped { .. }], "of their norm");
        }
    }
    let eaten = soliton_problem(256).solve(LawsonRusanov::new(4.0), Time::until(20.0))?;
    assert_alarms!(eaten, [Diagnostic::Damped { lost: 0.3.., time: 20.0, .. }], "of their norm");
    assert_eq!(reloaded(&eaten)?.diagnostics(), eaten.diagnostics());
    Ok(())
}

#[test]
fn the_dealiasing_cut_is_reported() -> Outcome {
    let solve = |points| {
        let time = Time::until(3.6 / PI).step(1e-3);
        Preset::ZabuskyKruskal.problem_on(points)?.solve(Etdrk4::new().dealiased(), time)
    };
    for run in [solve(64)?, reloaded(&solve(64)?)?] {
        assert_alarms!(run, [Diagnostic::ReachesDealiasingCut { tail: 0.01.., .. }, ..], "cut");
    }
    assert_alarms!(solve(512)?, [], "");
    Ok(())
}

#[test]
fn a_drift_is_reported_unless_the_equation_allows_it() -> Outcome {
    let run = soliton_problem(256).solve(Etdrk4::new(), Time::until(2.0).step(2.0))?;
    assert_alarms!(run, [Diagnostic::InvariantDrift { change: 0.1.., .. }], "norm has drifted");
    let viscous = sampled(Equation::kdv().with_viscosity(0.5), [0.0, TAU], 64, f64::sin)?;
    assert_alarms!(viscous.solve(Etdrk4::new(), Time::until(5.0).step(0.01))?, [], "");
    Ok(())
}

#[test]
fn an_error_of_phase_is_reported_at_about_its_size() -> Outcome {
    let equation = Equation::kdv().with_nonlinearity(0.0);
    let wave = LinearWave::new(&equation, 1.0)?;
    let problem = problem_of(&equation, &wave, Grid::periodic(0.0, TAU, 32)?)?;
    let stop = || each_step(|now| Flow::stop_if(now.time() > 20.0));
    let run = problem.solve(ZabuskyKruskal::new(), Time::until(20.0))?;
    assert!((run.error_against(&wave)? / PI.sqrt() - 0.19).abs() < 0.01);
    let stopped = problem.solve_with(ZabuskyKruskal::new(), Time::until(1e6), stop())?;
    for run in [reloaded(&run)?, run, stopped] {
        assert_alarms!(run, [Diagnostic::Inaccurate { error: 0.18..0.2, .. }], "order of 2e-1");
    }
    Ok(())
}

#[test]
fn a_soliton_that_slowly_falls_behind_is_reported() -> Outcome {
    let time = Time::until(1000.0).step(0.025);
    let run = soliton_problem(192).solve(ExponentialAdams::new(3), time)?;
    let error = run.error_against(&Soliton::new(&Equation::kdv(), 0.5, 0.0)?)? / 24_f64.sqrt();
    assert!((0.05..0.06).contains(&error) && run.drift()?.momentum() < 1e-3);
    assert_alarms!(run, [Diagnostic::Inaccurate { error: 0.02..0.3, .. }], "strays");
    Ok(())
}

#[test]
fn steps_over_weak_waves_are_reported() -> Outcome {
    let waves = |x: f64| 0.01 * ((3.0 * x).cos() + (7.0 * x).cos());
    let problem = sampled(Equation::modified_kdv(), [0.0, TAU], 64, waves)?;
    let solve = |end: f64| problem.solve(Etdrk4::new(), Time::until(end).step(end / 100.0));
    // The waves should lag by 7.5e-5 kt radians, which is an error of 0.4.
    assert_alarms!(solve(1e3)?, [Diagnostic::Inaccurate { error: 0.1.., .. }], "smaller step");
    assert_alarms!(solve(1e6)?, [Diagnostic::StepsOverWaves { .. }], "too long to check");
    Ok(())
}

#[test]
fn a_grid_too_large_for_probes_is_checked_from_its_frames() -> Outcome {
    let solve =
        |scheme: &dyn Scheme| soliton_problem(1 << 15).solve(scheme, Time::until(1.0).step(0.02));
    assert_alarms!(solve(&HofmanovaSchratz::second_order())?, [], "");
    assert!(!alarms(&solve(&HofmanovaSchratz::first_order())?).is_empty());
    Ok(())
}

#[test]
fn a_sawtooth_on_an_interval_is_reported() -> Outcome {
    let grid = Grid::bounded(-10.0, 10.0, 101)?;
    let datum = grid.sample(|x| (-x * x).exp());
    let problem =
        Problem::bounded(Equation::kdv().with_nonlinearity(6.0), grid, datum, |_, _| 0.0)?;
    let run = problem.solve(ZabuskyKruskal::new(), Time::until(2.0))?;
    for run in [reloaded(&run)?, run] {
        assert_alarms!(run, [Diagnostic::Sawtooth { .. }], "sawtooth");
    }
    Ok(())
}

#[test]
fn a_run_with_an_error_estimate_raises_no_alarm() -> Outcome {
    let run = soliton_problem(256).solve(Etdrk4::new(), Time::until(2.0).step(2.0))?;
    assert_alarms!(run.with_record(1, Some(0.5), None, false), [], "");
    Ok(())
}

#[test]
fn a_wave_cut_off_symmetrically_has_a_kink() -> Outcome {
    let wave = CnoidalWave::new(&Equation::kdv(), 0.9, 10.0)?;
    for (ends, words) in [([-3.0, 3.0], "meet in a kink"), ([-3.0, 2.0], "miss each other")] {
        let problem = sampled(Equation::kdv(), ends, 128, |x| wave.value(x, 0.0))?;
        let report = problem.solve(Etdrk4::new(), Time::until(1e-6).step(1e-6))?.to_string();
        assert!(report.contains(words), "{report}");
    }
    Ok(())
}

/// Euler's method for u_t = `growth`·u + `forcing`(t).
#[derive(Clone)]
struct Forced {
    growth: f64,
    forcing: fn(f64) -> f64,
    step: f64,
    u: Vec<f64>,
}

impl Scheme for Forced {
    fn name(&self) -> String {
        "Forced".into()
    }

    fn plan(&self, problem: &Problem) -> kdv::Result<Box<dyn Step>> {
        Ok(Box::new(Self { u: problem.initial().to_vec(), ..*self }))
    }
}

impl Step for Forced {
    fn set_step(&mut self, step: f64) -> Outcome {
        self.step = step;
        Ok(())
    }

    fn advance(&mut self, time: f64) -> Outcome {
        let forcing = (self.forcing)(time + 0.5 * self.step);
        self.u.iter_mut().for_each(|u| *u += self.step * (self.growth * *u + forcing));
        Ok(())
    }

    fn state(&mut self) -> &[f64] {
        &self.u
    }
}

#[test]
fn a_forced_scheme_may_start_from_rest_but_still_blows_up() -> Outcome {
    // Each forcing, and its integral up to t = 10.
    let forcings = [
        ((|_| 4e-5) as fn(f64) -> f64, 4e-4),
        (|t| 1e12 * t, 5e13),
        (|t| f64::from(t > 5.0), 5.0),
        (|t| (-4.0 * (t - 5.0).powi(2)).exp(), 0.5 * PI.sqrt()),
    ];
    for seed in [0.0, 1e-300, 1e-12] {
        let problem = sampled(Equation::kdv(), [0.0, TAU], 16, |x| seed * x.sin())?;
        for (forcing, integral) in forcings {
            let solve = |growth| {
                let scheme = Forced { growth, forcing, step: 0.0, u: Vec::new() };
                problem.solve(scheme, Time::until(10.0).step(0.01))
            };
            let run = solve(0.0)?;
            approx::assert_relative_eq!(run.last()[0], integral, max_relative = 1e-6);
            assert!(run.to_string().contains("unless the scheme adds a term"), "{run}");
            assert!(matches!(solve(8.0), Err(Error::BlowUp { .. })));
        }
    }
    Ok(())
}

#[test]
fn an_unstable_step_blows_up_at_any_scale() -> Outcome {
    for scale in [1e-150, 1.0, 1e150] {
        let linear = Equation::kdv().with_nonlinearity(0.0);
        let problem = Problem::new(linear, Grid::periodic(0.0, 32.0, 32)?, scale * noise(32))?;
        let result =
            problem.solve(ZabuskyKruskal::new(), Time::until(20.0).step(0.5).allow_unstable());
        assert!(matches!(result, Err(Error::BlowUp { .. })), "{scale:e}");
    }
    Ok(())
}
