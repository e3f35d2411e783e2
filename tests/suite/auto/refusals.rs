use std::f64::consts::{PI, TAU};

use kdv::{Error, Obstacle};

use super::*;

/// The obstacle, the estimate that was reached, and the budget that is advised.
fn refusal(result: kdv::Result<Solution>) -> (Obstacle, Option<f64>, Option<f64>) {
    match result {
        Err(Error::ToleranceNotMet { obstacle, reached, budget_needed, .. }) => {
            (obstacle, reached, budget_needed)
        }
        other => panic!("expected a refusal, not {other:?}"),
    }
}

#[test]
fn each_obstacle_is_named_with_a_tolerance_that_is_then_met() -> Outcome {
    let smooth = Preset::ZabuskyKruskal.problem();
    let on_circle = |datum: fn(f64) -> f64| sampled(Equation::kdv(), [-PI, PI], 256, datum);
    let rounded = |x: f64| (2e6 * (-x * x / 8.0).exp()).round() / 1e6;
    let cases = [
        (on_circle(|x| x)?, 1e-6, 2e7, Obstacle::NotPeriodic),
        (on_circle(|x| (0.4 * x).cos())?, 1e-8, 2e7, Obstacle::NotPeriodic),
        (on_circle(|x| f64::from(x.abs() < 1.0))?, 1e-6, 2e7, Obstacle::RoughData),
        (sampled(Equation::kdv(), [-30.0, 30.0], 1024, rounded)?, 1e-9, 2e7, Obstacle::RoughData),
        (smooth.clone(), 1e-17, 2e9, Obstacle::Rounding),
        (smooth, 1e-10, 4e5, Obstacle::WorkBudget),
    ];
    for (problem, tolerance, budget, expected) in cases {
        let solve = |tolerance| {
            problem
                .solve(Auto::tolerance(tolerance).work_budget(budget), Time::until(1.0).frames(4))
        };
        let error = solve(tolerance).unwrap_err();
        let Error::ToleranceNotMet { obstacle, reached: Some(reached), .. } = error else {
            panic!("{error}")
        };
        assert!(obstacle == expected && reached > tolerance, "{error}");
        assert!(error.to_string().contains(&format!("{reached:.1e}")), "{error}");
        let frames = error.frames().unwrap();
        assert_eq!((frames.times().len(), frames.error_estimate()), (5, Some(reached)));
        solve(reached)?;
    }
    Ok(())
}

#[test]
fn the_budget_that_is_advised_suffices() -> Outcome {
    for (&preset, budget) in Preset::ALL.iter().zip([1e3, 1e5, 2e5]) {
        let solve = |budget| {
            preset.problem().solve(Auto::tolerance(1e-10).work_budget(budget), preset.time())
        };
        let (obstacle, _, advised) = refusal(solve(budget));
        assert_eq!(obstacle, Obstacle::WorkBudget);
        solve(advised.unwrap())?;
    }
    Ok(())
}

#[test]
fn a_best_effort_keeps_within_the_budget_and_can_be_asked_for() -> Outcome {
    let packet = |x: f64| 0.05 * (-x * x / 25.0).exp() * (10.0 * x).cos();
    let cases = [
        (Preset::ZabuskyKruskal.problem(), 20.0),
        (sampled(Equation::kdv(), [-40.0, 40.0], 512, packet)?, 5.0),
    ];
    for (problem, end) in cases {
        assert_keeps_within(1e7, &problem, end, &[1e-2, 1e-4, 1e-5, 1e-6, 1e-7, 1e-9, 1e-12])?;
    }
    Ok(())
}

#[test]
fn a_solution_that_breaks_is_not_blamed_on_the_budget() -> Outcome {
    let burgers = Equation::kdv().with_dispersion(0.0);
    let solve = |equation: &Equation, end| {
        let auto = Auto::tolerance(1e-6).work_budget(2e7);
        sampled(equation.clone(), [0.0, TAU], 64, f64::sin)?.solve(auto, Time::until(end))
    };
    let error = solve(&burgers, 2.0).unwrap_err();
    let Error::ToleranceNotMet { breakdown_time: Some(time), .. } = error else {
        panic!("{error}")
    };
    assert!((time - 1.0).abs() < 1e-3 && !error.to_string().contains("budget"), "{error}");
    solve(&burgers, 0.9)?;

    let whitham = burgers.with_dispersion_relation(|k| (k * k.tanh()).sqrt());
    assert_eq!(refusal(solve(&whitham, 3.0)), (Obstacle::Breakdown, None, None));
    Ok(())
}

#[test]
fn an_endless_run_is_refused() {
    let result = soliton_problem(256).solve(Auto::tolerance(1e-6), Time::until(1e300));
    assert_refused(result, &["work_budget()"]);
    let frames = Time::until(1.0).frames(2_000_000_000_000).discard_frames();
    assert_refused(
        soliton_problem(256).solve(Auto::tolerance(1e-6), frames),
        &["2000000000000 frames"],
    );
}
