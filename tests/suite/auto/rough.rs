//! `Auto` on noise, jumps, kinks and rounded values.

use std::f64::consts::PI;

use kdv::{Error, Obstacle, Setting};

use super::*;

const WU_ZHAO: Option<&str> = Some("WuZhao(order 2)");
const ADAMS: Option<&str> = Some("ExponentialAdams(order 6)");

fn noisy_soliton(equation: Equation, points: usize, deviation: f64) -> kdv::Result<Problem> {
    let grid = Grid::periodic(-15.0, 15.0, points)?;
    let noise = deviation * normal_noise(&mut fastrand::Rng::with_seed(7), points);
    Problem::new(equation, grid, grid.sample(|x| 3.0 * sech2(0.5 * x)) + noise)
}

fn a_box() -> kdv::Result<Problem> {
    sampled(Equation::kdv(), [-15.0, 15.0], 256, |x| f64::from(x.abs() < 3.0))
}

#[test]
fn a_random_sweep_of_rough_data_keeps_the_promise() {
    assert_sweep_passes(sweep::ROUGH, 1895, 40);
}

#[test]
fn rough_data_meet_their_tolerances_by_wu_and_zhao() -> Outcome {
    let rounded = |x: f64| (2e3 * (-x * x / 8.0).exp()).round() / 1e3;
    let cases = [
        (noisy_soliton(Equation::kdv(), 256, 0.03)?, 1e-3),
        (a_box()?, 1e-3),
        (sampled(Equation::kdv().with_advection(2.0), [-15.0, 15.0], 256, rounded)?, 1e-5),
    ];
    for (problem, tolerance) in cases {
        let solution = problem.solve(Auto::tolerance(tolerance), Time::until(1.0))?;
        assert_eq!(solution.integrator(), WU_ZHAO);
        assert_eq!(solution.scheme(), format!("Auto(tolerance {tolerance:e})"));
        against_etdrk4(&[tolerance], &problem, 1.0, 512, 6e4)?;
    }
    Ok(())
}

#[test]
fn the_choice_follows_the_datum_and_the_tolerance() -> Outcome {
    let chosen = |problem: Problem, tolerance| {
        let solution = problem.solve(Auto::tolerance(tolerance), Time::until(1.0))?;
        Ok::<_, Error>(solution.integrator().map(String::from))
    };
    for tolerance in [1e-2, 1e-5, 1e-9] {
        assert_eq!(chosen(soliton_problem(1024), tolerance)?.as_deref(), ADAMS);
    }
    let faint = || noisy_soliton(Equation::kdv(), 512, 1e-5);
    assert_eq!(chosen(faint()?, 1e-3)?.as_deref(), ADAMS);
    assert_eq!(chosen(faint()?, 2e-7)?.as_deref(), WU_ZHAO);
    // On a coarse grid the fastest waves are slow, and the higher order wins.
    assert_eq!(chosen(noisy_soliton(Equation::kdv(), 48, 0.03)?, 1e-9)?.as_deref(), ADAMS);
    assert_eq!(a_box()?.solve(LiWu::new(), Time::until(0.1).step(0.1))?.integrator(), None);
    Ok(())
}

#[test]
fn frames_and_observers_do_not_change_the_run() -> Outcome {
    let (problem, auto) = (a_box()?, Auto::tolerance(1e-3));
    let time = Time::between(-0.3, 0.7).frames_at([-0.3 + 1e-9, -0.2, 0.2, 0.7]);
    let plain = problem.solve(auto, time.clone())?;
    let mut times = Vec::new();
    let watched = problem.solve_with(
        auto,
        time.clone(),
        each_step(|step| {
            times.push(step.time());
            Flow::Continue
        }),
    )?;
    assert_eq!((plain.integrator(), plain.times().len()), (WU_ZHAO, 5));
    assert_eq!((watched.times(), watched.frames()), (plain.times(), plain.frames()));
    assert!(times.is_sorted_by(|a, b| a < b) && times.len() as u64 == plain.steps());
    assert_eq!(problem.solve(auto, time.clone().discard_frames())?.last(), plain.last());
    assert!(problem.solve(auto, time.clone().step(2e-3))?.steps() >= 500);

    let stop = each_step(|step| if step.time() > 0.1 { Flow::Stop } else { Flow::Continue });
    let stopped = problem.solve_with(auto, time, stop)?;
    assert!(stopped.stopped_early() && stopped.final_time() < 0.2);
    Ok(())
}

#[test]
fn saved_files_keep_the_integrator() -> Outcome {
    let solution = a_box()?.solve(Auto::tolerance(1e-2), Time::until(1.0))?;
    assert!(solution.to_string().contains("steps of WuZhao(order 2)"), "{solution}");
    let folder = tempfile::tempdir()?;
    for name in ["a.npz", "a.csv"] {
        kdv::io::save(&solution, folder.path().join(name))?;
        assert_eq!(kdv::io::load(folder.path().join(name))?.integrator(), WU_ZHAO);
    }
    Ok(())
}

#[test]
fn a_refusal_names_what_would_succeed() -> Outcome {
    let problem = noisy_soliton(Equation::kdv(), 128, 0.03)?;
    let solve = |problem: &Problem, tolerance, budget| {
        problem.solve(Auto::tolerance(tolerance).work_budget(budget), Time::until(2.0))
    };
    let error = solve(&problem, 1e-6, 2e6).unwrap_err();
    assert_eq!(error.settings(), [Setting::WorkBudget, Setting::Denoise]);
    let Error::ToleranceNotMet {
        obstacle: Obstacle::RoughData,
        reached: Some(reached),
        budget_needed: Some(budget),
        ..
    } = error
    else {
        panic!("{error}")
    };
    solve(&problem, reached, 2e6)?;
    solve(&problem, 1e-6, budget)?;
    solve(problem.denoise()?.problem(), 1e-6, 2e6)?;
    Ok(())
}

#[test]
fn a_best_effort_on_rough_data_keeps_within_the_budget_and_can_be_asked_for() -> Outcome {
    let seam = sampled(Equation::kdv(), [-PI, PI], 64, |x| (0.4 * x).cos())?;
    let gardner = noisy_soliton(Equation::kdv().with_cubic(0.3), 128, 1e-3)?;
    for problem in [a_box()?, noisy_soliton(Equation::kdv(), 96, 0.03)?, seam, gardner] {
        assert_keeps_within(
            4e6,
            &problem,
            1.0,
            &[1e-2, 1e-3, 3e-4, 1e-4, 1e-5, 1e-6, 1e-7, 1e-9, 1e-12],
        )?;
    }
    Ok(())
}

/// Damping the noise would cost all of it, which is three tolerances, and following it would take
/// ten thousand steps.
#[test]
fn other_equations_carry_the_noise_by_the_linear_flow() -> Outcome {
    let kdv = || Equation::kdv().with_nonlinearity(0.3);
    let equations = [
        kdv().with_nonlinearity(0.0).with_cubic(0.03),
        kdv().with_cubic(0.01),
        kdv().with_fifth_order(-1e-3),
        kdv().with_viscosity(1e-4),
    ];
    for equation in equations {
        let problem = noisy_soliton(equation, 256, 3e-3)?;
        let solution = problem.solve(Auto::tolerance(1e-3), Time::until(1.0))?;
        assert!(solution.steps() < 2500 && solution.integrator() == ADAMS, "{solution}");
        against_etdrk4(&[1e-3], &problem, 1.0, 384, 4e4)?;
    }
    Ok(())
}
