use std::f64::consts::{PI, TAU};

use kdv::ndarray::Array1;
use kdv::prelude::*;
use kdv::spectral::Interpolant;
use kdv::{Error, Obstacle};

use crate::support::*;

/// Checks every frame against `reference` at each tolerance, and that the estimate covers the
/// error.
///
/// `floor` is the error of the reference itself.
fn meets(
    tolerances: &[f64],
    problem: &Problem,
    time: Time,
    floor: f64,
    reference: impl Fn(f64) -> Array1<f64>,
) -> Outcome {
    let grid = problem.grid();
    for &tolerance in tolerances {
        let solution = problem.solve(Auto::tolerance(tolerance), time.clone())?;
        let errors = solution.iter().map(|(t, u)| grid.norm_l2(&(reference(t) - u)).unwrap());
        let error = errors.fold(0.0, f64::max) / grid.norm_l2(&problem.initial())?;
        let estimate = solution.error_estimate().unwrap();
        println!("{problem:?} at {tolerance:e}: error {error:.1e}, estimate {estimate:.1e}");
        assert!(
            error <= tolerance && estimate <= tolerance && error <= estimate + floor,
            "{problem:?} at {tolerance:e}"
        );
        assert_eq!(solution.final_time(), time.end());
    }
    Ok(())
}

const TOLERANCES: [f64; 3] = [1e-4, 1e-7, 1e-10];

fn against_exact(
    equation: &Equation,
    exact: &impl ExactSolution,
    grid: Grid,
    time: Time,
) -> Outcome {
    let problem = Problem::new(equation.clone(), grid, exact.sample(grid, time.start()))?;
    meets(&TOLERANCES, &problem, time, 3e-12, |t| exact.sample(grid, t))
}

/// Against ETDRK4 in this many `steps`, from the datum's interpolant on a grid of this many
/// `points`.
fn against_etdrk4(
    tolerances: &[f64],
    problem: &Problem,
    end: f64,
    points: usize,
    steps: f64,
) -> Outcome {
    let (grid, time) = (problem.grid(), Time::until(end).frames(10));
    let fine = Grid::periodic(grid.left(), grid.right(), points)?;
    let refined = Problem::new(
        problem.equation().clone(),
        fine,
        Interpolant::new(grid, &problem.initial())?.transfer(fine)?,
    )?;
    let reference = refined.solve(Etdrk4::new(), time.clone().step(end / steps))?;
    meets(tolerances, problem, time, 1e-11, |t| {
        let (_, u) = reference.iter().find(|(time, _)| *time == t).unwrap();
        Interpolant::new(fine, &u).unwrap().transfer(grid).unwrap()
    })
}

fn sampled(
    equation: Equation,
    [left, right]: [f64; 2],
    points: usize,
    datum: impl Fn(f64) -> f64,
) -> kdv::Result<Problem> {
    let grid = Grid::periodic(left, right, points)?;
    Problem::new(equation, grid, grid.sample(datum))
}

#[test]
fn a_collision_of_two_at_uneven_times_from_a_negative_start() -> Outcome {
    let pair = MultiSoliton::new(&Equation::kdv(), &[(1.0, 0.0), (0.6, 0.0)])?;
    let times = (1..200).map(|i| -3.0 + 6.0 * (f64::from(i) / 200.0).powi(3));
    against_exact(
        &Equation::kdv(),
        &pair,
        Grid::periodic(-40.0, 40.0, 1024)?,
        Time::between(-3.0, 3.0).frames_at(times),
    )
}

#[test]
fn a_collision_of_three_with_negative_beta_on_an_odd_grid() -> Outcome {
    let equation = Equation::kdv().with_nonlinearity(6.0).with_dispersion(-0.5).with_advection(1.0);
    let three = MultiSoliton::new(&equation, &[(1.3, 4.0), (1.0, 1.0), (0.7, -2.0)])?;
    against_exact(
        &equation,
        &three,
        Grid::periodic(-32.0, 32.0, 1201)?,
        Time::until(4.0).frames(37),
    )
}

#[test]
fn a_cnoidal_wave_on_a_large_mean() -> Outcome {
    let wave = CnoidalWave::new(&Equation::kdv(), 0.99, 8.0)?.with_trough(1000.0)?;
    against_exact(
        &Equation::kdv(),
        &wave,
        Grid::periodic(0.0, 16.0, 256)?,
        Time::until(2.0).frames(7),
    )
}

#[test]
fn a_soliton_on_an_over_resolved_grid() -> Outcome {
    against_exact(
        &Equation::kdv(),
        &Soliton::new(&Equation::kdv(), 0.5, 0.0)?,
        Grid::periodic(-35.0, 35.0, 32768)?,
        Time::until(10.0).frames(5),
    )
}

#[test]
fn a_hundred_transits_of_a_cnoidal_wave() -> Outcome {
    let wave = CnoidalWave::new(&Equation::kdv(), 0.95, TAU)?;
    against_exact(
        &Equation::kdv(),
        &wave,
        Grid::periodic(0.0, TAU, 81)?,
        Time::until(100.0 * TAU / wave.speed()).frames(100),
    )
}

#[test]
fn a_hundred_transits_of_a_wave_that_changes_shape() -> Outcome {
    against_etdrk4(
        &TOLERANCES,
        &sampled(Equation::kdv(), [0.0, TAU], 32, |x| 0.5 * x.cos())?,
        100.0 * TAU,
        32,
        3e6,
    )
}

#[test]
fn an_under_resolved_grid() -> Outcome {
    against_etdrk4(&TOLERANCES, &Preset::ZabuskyKruskal.problem_on(16)?, 3.6 / PI, 384, 4e4)
}

#[test]
fn a_datum_with_a_nyquist_mode() -> Outcome {
    let problem = sampled(Equation::kdv().with_dispersion(0.05), [0.0, TAU], 8, |x| {
        x.sin() + 0.3 * (4.0 * x).cos()
    })?;
    against_etdrk4(&TOLERANCES, &problem, 1.0, 256, 4e4)
}

#[test]
fn a_spectrum_with_gaps() -> Outcome {
    against_etdrk4(
        &TOLERANCES,
        &sampled(Equation::kdv().with_dispersion(1e-3), [0.0, TAU], 64, |x| (20.0 * x).cos())?,
        0.3,
        1280,
        1e4,
    )
}

#[test]
fn the_two_soliton_benchmark() -> Outcome {
    against_etdrk4(&TOLERANCES, &Preset::TwoSoliton.problem(), 0.006, 576, 1.5e5)
}

#[test]
fn a_dispersive_shock() -> Outcome {
    against_etdrk4(&TOLERANCES, &Preset::SmallDispersion.problem_on(1000)?, 0.4, 2048, 8e3)
}

#[test]
fn a_hump_that_radiates() -> Outcome {
    against_etdrk4(
        &TOLERANCES,
        &sampled(Equation::kdv(), [-20.0, 20.0], 256, |x| 6.0 * (-x * x).exp())?,
        2.0,
        512,
        4e4,
    )
}

#[test]
fn a_viscous_shock() -> Outcome {
    against_etdrk4(
        &TOLERANCES,
        &sampled(
            Equation::kdv().with_dispersion(1e-3).with_viscosity(0.03),
            [0.0, TAU],
            64,
            f64::sin,
        )?,
        3.0,
        1024,
        1e4,
    )
}

#[test]
fn a_modified_kdv_breather() -> Outcome {
    let (a, b): (f64, f64) = (1.0, 0.6);
    let breather = Formula(|x: f64, t: f64| {
        let (phase, envelope) =
            (a * (x + (a * a - 3.0 * b * b) * t), b * (x + (3.0 * a * a - b * b) * t));
        let ratio = b / a * phase.sin() / envelope.cosh();
        24_f64.sqrt() * (b * phase.cos() / envelope.cosh() - b * ratio * envelope.tanh())
            / (1.0 + ratio * ratio)
    });
    let grid = Grid::periodic(-60.0, 60.0, 1536)?;
    assert!(residual(&Equation::modified_kdv(), &breather, grid, 0.5, 2e-3)? < 1e-8);
    against_exact(&Equation::modified_kdv(), &breather, grid, Time::until(2.0).frames(1000))
}

/// Runs with long steps all miss what the soliton does to the ripple, and so agree with each other.
#[test]
fn a_ripple_too_fast_for_the_step_is_counted() -> Outcome {
    let problem = sampled(Equation::kdv(), [-10.0 * PI, 10.0 * PI], 384, |x| {
        3.0 * sech2(0.5 * x) + 1e-5 * (12.0 * x).cos()
    })?;
    against_etdrk4(&[1e-3, 1e-5, 1e-6, 1e-7], &problem, 0.5, 512, 2e4)
}

/// Here the shortest runs are far better in time than in space, and share one grid.
#[test]
fn the_estimate_covers_the_grid_too() -> Outcome {
    let problem = sampled(Equation::kdv().with_dispersion(0.01), [0.0, TAU], 16, |x| x.sin())?;
    against_etdrk4(&[1e-3], &problem, 0.2, 128, 1e3)
}

#[test]
fn a_step_function_on_a_coarse_grid() -> Outcome {
    against_etdrk4(
        &[1e-1, 1e-3, 1e-6],
        &sampled(Equation::kdv(), [-PI, PI], 32, |x| f64::from(x.abs() < 1.0))?,
        0.2,
        128,
        5e4,
    )
}

#[test]
fn zero_and_constant_data() -> Outcome {
    for level in [0.0, 0.3] {
        let solution = sampled(Equation::kdv(), [0.0, 1.0], 9, |_| level)?
            .solve(Auto::tolerance(1e-10), Time::until(5.0))?;
        assert_close(&solution.last(), &solution.first(), 1e-15, level);
    }
    Ok(())
}

#[test]
fn each_obstacle_is_named_with_what_was_reached() -> Outcome {
    let smooth = Preset::ZabuskyKruskal.problem();
    let cases = [
        (
            sampled(Equation::kdv(), [-PI, PI], 1024, |x| x)?,
            Auto::tolerance(1e-6),
            Obstacle::NotPeriodic,
        ),
        (
            sampled(Equation::kdv(), [-PI, PI], 1024, |x| f64::from(x.abs() < 1.0))?,
            Auto::tolerance(1e-6),
            Obstacle::RoughData,
        ),
        (smooth.clone(), Auto::tolerance(1e-17), Obstacle::Rounding),
        (smooth, Auto::tolerance(1e-10).work_budget(4e5), Obstacle::WorkBudget),
    ];
    for (problem, auto, expected) in cases {
        let error = problem.solve(auto, Time::until(1.0).frames(4)).unwrap_err();
        let Error::ToleranceNotMet { obstacle, reached: Some(reached), tolerance, .. } = error
        else {
            panic!("{error}")
        };
        assert!(
            obstacle == expected
                && reached > tolerance
                && error.to_string().contains(&format!("{reached:.1e}")),
            "{error}"
        );
        let frames = error.frames().unwrap();
        assert_eq!((frames.times().len(), frames.error_estimate()), (5, Some(reached)));
    }
    let breaking = sampled(Equation::kdv().with_dispersion(0.0), [0.0, TAU], 64, f64::sin)?;
    assert_refused(
        breaking.solve(Auto::tolerance(1e-6).work_budget(1e8), Time::until(2.0)),
        &["not met", "breaks down"],
    );
    assert_refused(
        soliton_problem(256).solve(Auto::tolerance(1e-6), Time::until(1e300)),
        &["work_budget()"],
    );
    Ok(())
}

#[test]
fn a_thousand_frames_take_few_more_steps() -> Outcome {
    for &preset in Preset::ALL {
        let steps = |frames| {
            preset
                .problem()
                .solve(Auto::tolerance(1e-8), preset.time().frames(frames))
                .unwrap()
                .steps()
        };
        assert!(steps(1000) <= steps(1) + 1000, "{preset}");
    }
    Ok(())
}

#[test]
fn observers_see_only_the_accepted_run() -> Outcome {
    let (problem, time, auto) = (
        Preset::ZabuskyKruskal.problem_on(128)?,
        Time::until(0.5).frames_at([0.01, 0.123, 0.25]),
        Auto::tolerance(1e-7),
    );
    let plain = problem.solve(auto, time.clone())?;
    let (mut frames, mut steps) = (Vec::new(), Vec::new());
    let watch_frames = each_frame(|now| {
        frames.push((now.time(), now.state().to_owned()));
        Flow::Continue
    });
    let watch_steps = each_step(|now| {
        steps.push(now.time());
        Flow::Continue
    });
    let ends =
        problem.solve_with(auto, time.clone().discard_frames(), (watch_frames, watch_steps))?;
    assert!(frames.iter().map(|(t, u)| (*t, u.view())).eq(plain.iter()));
    assert!(steps.len() as u64 == plain.steps() && steps.is_sorted() && steps.last() == Some(&0.5));
    assert_eq!(
        (ends.times(), ends.last(), ends.error_estimate()),
        (&[0.0, 0.5][..], plain.last(), plain.error_estimate())
    );

    let stopped =
        problem.solve_with(auto, time, each_frame(|now| Flow::stop_if(now.time() > 0.1)))?;
    assert!(stopped.stopped_early() && stopped.times() == [0.0, 0.01, 0.123]);
    Ok(())
}
