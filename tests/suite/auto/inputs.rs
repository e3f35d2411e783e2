//! Functions that even samples would miss, and functions with jumps, kinks and seams.

use std::f64::consts::{PI, TAU};

use kdv::Diagnostic;

use super::*;

/// A tenth of the default budget.
const TENTH: f64 = 2e8;

fn linear() -> Equation {
    Equation::kdv().with_nonlinearity(0.0)
}

#[test]
fn a_resonant_forcing_of_a_thousand_periods_is_not_lost() -> Outcome {
    for (k, end, height, tolerance) in [(6.0, 30.0, 0.01, 1e-3), (15.0, 2.0, 1e-4, 1e-6)] {
        let wave = move |x: f64, t: f64| height * (k * (x + k * k * t)).cos();
        let problem = sampled(linear().with_forcing(wave), [0.0, TAU], 64, f64::cos)?;
        let exact = |t: f64| problem.grid().sample(|x| (x + t).cos() + t * wave(x, t));
        meets(&[tolerance], &problem, Time::until(end), 0.0, exact)?;
    }
    let faint = Equation::kdv().with_forcing(|x, t| 0.002 * (15.0 * x + 3375.0 * t).cos());
    against_etdrk4(&[1e-3], &sampled(faint, [0.0, TAU], 64, |x| 0.3 * x.cos())?, 2.0, 64, 4e4)
}

#[test]
fn a_comb_of_pulses_that_falls_between_the_even_samples_is_found() -> Outcome {
    let comb = linear().with_forcing(|_, t| f64::from((0.2..0.34).contains(&(1068.0 * t).fract())));
    let problem = sampled(comb, [0.0, TAU], 32, f64::cos)?;
    let exact = |t: f64| problem.grid().sample(|x| (x + t).cos() + 0.14 * t);
    meets(&[1e-3], &problem, Time::until(1.0), 1e-12, exact)?;

    // On an interval the even samples are 4104, and far from its ends a uniform forcing only lifts.
    let comb = linear().with_forcing(|_, t| f64::from((0.3..0.45).contains(&(4104.0 * t).fract())));
    let (heat, wall) = (comb.with_dispersion(0.0).with_viscosity(0.01), || End::fixed(0.0));
    let problem =
        Problem::between(heat, Grid::bounded(0.0, 2.0, 9)?, vec![0.0; 9], wall(), wall())?;
    let solution = problem.solve(Auto::tolerance(1e-2), Time::until(1.0))?;
    assert!((solution.last()[4] - 0.15).abs() < 1e-3, "{}", solution.last());
    Ok(())
}

#[test]
fn random_switches_draw_a_warning_whose_advice_finds_them_all() -> Outcome {
    let mut times = noise(40).mapv(f64::abs).to_vec();
    times.extend([0.500_011, 0.500_024]);
    times.sort_by(f64::total_cmp);
    let on: f64 = times.chunks(2).map(|pair| pair[1] - pair[0]).sum();
    let telegraph = move |_, t| (times.partition_point(|&time| time <= t) % 2) as f64;
    let problem = sampled(linear().with_forcing(telegraph), [0.0, TAU], 32, |_| 0.0)?;
    let solution = problem.solve(Auto::tolerance(1e-6), Time::until(1.0))?;
    assert!(
        matches!(solution.diagnostics()[..], [Diagnostic::RandomSwitches { .. }]),
        "{solution}"
    );
    let advised = problem.solve(Auto::tolerance(1e-6), Time::until(1.0).step(1.2e-5))?;
    assert!(
        (advised.last()[0] - on).abs() < 1e-10 && advised.diagnostics().is_empty(),
        "{advised}"
    );
    Ok(())
}

#[test]
fn a_ripple_in_x_that_a_grid_would_take_for_a_long_wave_does_nothing() -> Outcome {
    // The waves that it holds are below 1e-9, whether or not it lies beside a seam.
    for (k, seam) in [(4095.0, 0.0), (4096.0, 0.0), (1016.0, 0.1)] {
        let solve = |ripple: f64| {
            let forcing = move |x: f64, t: f64| (ripple * (k * x).cos() + seam * x) * t.cos();
            sampled(linear().with_forcing(forcing), [0.0, TAU], 64, f64::cos)?
                .solve(Auto::tolerance(1e-4), Time::until(1.0))
        };
        assert_close(&solve(0.1)?.last(), &solve(0.0)?.last(), 1e-4, k);
    }
    Ok(())
}

#[test]
fn an_uplift_at_the_start_of_a_long_run_keeps_its_mass() -> Outcome {
    let (depth, speed) = (4000.0, (9.81_f64 * 4000.0).sqrt());
    let uplift = |x: f64, t: f64| {
        (-(x / 5e4).powi(2)).exp() * (PI * t / 20.0).sin().powi(2) / 10.0 * f64::from(t < 20.0)
    };
    let sea = Equation::kdv()
        .with_advection(speed)
        .with_nonlinearity(1.5 * speed / depth)
        .with_dispersion(speed * depth * depth / 6.0);
    let problem =
        Problem::on_line(sea.with_forcing(uplift), Grid::bounded(-1e6, 7e6, 801)?, vec![0.0; 801])?;
    let solution = problem.solve(Auto::tolerance(1e-5), Time::until(8.0 * 3600.0))?;
    let mass = 1e4 * solution.last().sum();
    assert!(
        (mass / (5e4 * PI.sqrt()) - 1.0).abs() < 1e-5 && solution.work() < Some(TENTH),
        "{mass}"
    );
    Ok(())
}

#[test]
fn a_forcing_that_was_never_seen_draws_a_warning_whose_advice_finds_it() -> Outcome {
    let brief =
        |x: f64, t: f64| 1e4 * (-x * x).exp() * f64::from((0.612_41..0.612_44).contains(&t));
    let (equation, still) = (linear().with_forcing(brief), || vec![0.0; 64]);
    let (circle, interval) = (Grid::periodic(-8.0, 8.0, 64)?, Grid::bounded(-8.0, 8.0, 64)?);
    let problems = [
        Problem::new(equation.clone(), circle, still())?,
        Problem::on_line(equation.clone(), circle, still())?,
        Problem::between(equation, interval, still(), End::fixed(0.0), End::fixed(0.0))?,
    ];
    for problem in &problems {
        let solution = problem.solve(Auto::tolerance(1e-3), Time::until(1.0))?;
        assert_eq!(solution.diagnostics(), [Diagnostic::IdleForcing], "{problem:?}");
    }
    let found = problems[0].solve(Auto::tolerance(1e-3), Time::until(1.0).step(2.5e-5))?;
    assert!((0.25 * found.last().sum() / (0.3 * PI.sqrt()) - 1.0).abs() < 1e-3);
    assert_eq!(found.diagnostics(), []);
    Ok(())
}

#[test]
fn unix_time_stamps_change_nothing() -> Outcome {
    let start = 1.7e9;
    let shoaling =
        linear().vary_in_time(Coefficient::Dispersion, move |t| 1.0 + 0.5 * (t - start).sin());
    let problem = sampled(shoaling, [0.0, TAU], 64, f64::cos)?;
    let exact = |t: f64| {
        problem.grid().sample(|x| (x + (t - start) + 0.5 * (1.0 - (t - start).cos())).cos())
    };
    meets(&[1e-9], &problem, Time::between(start, start + 5.0).frames(5), 0.0, exact)?;

    let wave = |x: f64, t: f64| 2.0 * sech2(x + 10.0 - 4.0 * t);
    let (times, grid) = (Array1::range(0.0, 7.01, 1.0 / 256.0), Grid::bounded(0.0, 20.0, 201)?);
    let gauge = End::measured(&(&times + start), &times.mapv(|t| wave(0.0, t)))?;
    let flume = Problem::between(
        Equation::kdv().with_nonlinearity(6.0),
        grid,
        vec![0.0; 201],
        gauge,
        End::open(),
    )?;
    let solution = flume.solve(Auto::tolerance(1e-4), Time::between(start, start + 5.0))?;
    assert_close(&solution.last(), &grid.sample(|x| wave(x, 5.0)), 1e-4, "the soliton");
    Ok(())
}

#[test]
fn the_noise_that_a_function_makes_of_a_unix_time_is_counted() -> Outcome {
    // The product of the frequency and t is rounded to 1e-6, though the time since the start is
    // not.
    let (start, frequency) = (1.7e9, 3.3);
    let shoaling =
        linear().vary_in_time(Coefficient::Dispersion, move |t| 1.0 + 0.5 * (frequency * t).sin());
    let problem = sampled(shoaling, [0.0, TAU], 64, f64::cos)?;
    let first = (frequency * start, frequency.mul_add(start, -frequency * start));
    let cosine = |t: f64| {
        let (sin, cos) = (first.1 + frequency * (t - start)).sin_cos();
        first.0.cos() * cos - first.0.sin() * sin
    };
    let exact = |t: f64| {
        problem
            .grid()
            .sample(|x| (x + (t - start) + 0.5 * (cosine(start) - cosine(t)) / frequency).cos())
    };
    meets(&[1e-5], &problem, Time::between(start, start + 5.0), 0.0, exact)?;
    assert!(problem.solve(Auto::tolerance(1e-10), Time::between(start, start + 5.0)).is_err());
    Ok(())
}

#[test]
fn steps_end_at_the_jumps_of_a_held_forcing() -> Outcome {
    let heights = noise(2002);
    let kick = move |x: f64, index: usize| {
        heights[2 * index] * x.sin() + heights[2 * index + 1] * (2.0 * x).cos()
    };
    let (equation, grid) = (Equation::kdv().with_dispersion(0.1), Grid::periodic(0.0, TAU, 64)?);
    let mut u = Array1::zeros(64);
    for index in 0..1000 {
        let kick = kick.clone();
        let steady =
            Problem::new(equation.clone().with_steady_forcing(move |x| kick(x, index)), grid, u)?;
        u = steady.solve(Etdrk4::new(), Time::until(0.01).step(0.005))?.last().to_owned();
    }
    let held = equation.with_forcing(move |x, t| kick(x, (100.0 * t) as usize));
    let solution =
        Problem::new(held, grid, vec![0.0; 64])?.solve(Auto::tolerance(1e-3), Time::until(10.0))?;
    assert_close(&solution.last(), &u, 1e-7, "the kicks one by one");
    assert!(solution.steps() <= 7000, "{solution}");
    Ok(())
}

#[test]
fn steps_on_an_interval_end_at_jumps_too() -> Outcome {
    let (heights, grid) = (noise(201), Grid::bounded(0.0, 1.0, 51)?);
    let decay = (-0.1 * PI * PI * 0.01).exp();
    let height =
        heights.iter().take(200).fold(0.0, |u, f| u * decay + f * (1.0 - decay) / (0.1 * PI * PI));
    let heat = linear().with_dispersion(0.0).with_viscosity(0.1);
    let held = heat.with_forcing(move |x, t| heights[(100.0 * t) as usize] * (PI * x).sin());
    let problem = Problem::between(held, grid, vec![0.0; 51], End::fixed(0.0), End::fixed(0.0))?;
    let solution = problem.solve(Auto::tolerance(1e-8), Time::until(2.0))?;
    assert_close(
        &solution.last(),
        &grid.sample(|x| height * (PI * x).sin()),
        1e-9,
        "the last frame",
    );
    assert!(solution.steps() <= 500, "{solution}");
    Ok(())
}

#[test]
fn a_run_on_the_circle_ends_once_it_has_settled() -> Outcome {
    let steady = |x: f64| 0.5 * x.sin() + 0.2 * (2.0 * x).cos();
    let (slope, bend) = (
        |x: f64| 0.5 * x.cos() - 0.4 * (2.0 * x).sin(),
        |x: f64| -0.5 * x.sin() - 0.8 * (2.0 * x).cos(),
    );
    let third = |x: f64| -0.5 * x.cos() + 1.6 * (2.0 * x).sin();
    for (dispersion, damping) in [(0.0, 0.0), (0.05, 0.1)] {
        let holding =
            move |x: f64| steady(x) * (slope(x) + damping) + dispersion * third(x) - 0.2 * bend(x);
        let equation =
            Equation::kdv().with_dispersion(dispersion).with_viscosity(0.2).with_damping(damping);
        let problem = sampled(equation.with_steady_forcing(holding), [0.0, TAU], 64, |_| 0.0)?;
        let solution = problem.solve(Auto::tolerance(1e-3), Time::until(1e7).frames(3))?;
        for (_, u) in solution.iter().skip(1) {
            assert_close(&u, &problem.grid().sample(steady), 1e-4, damping);
        }
        assert!(solution.work() < Some(0.1 * TENTH), "{solution}");
    }
    Ok(())
}

#[test]
fn a_sponge_with_kinks_or_jumps_is_cheap() -> Outcome {
    // Each has the sum of its series over the reference's modes, which are cosines about x = 40.
    type Sponge = (fn(f64) -> f64, fn(f64) -> f64);
    let sponges: [Sponge; 2] = [
        (|x| (x.abs() - 30.0).max(0.0) / 10.0, |k| (1.0 - (10.0 * k).cos()) / (400.0 * k * k)),
        (|x| f64::from(x.abs() > 30.0), |k| (10.0 * k).sin() / (40.0 * k)),
    ];
    let soliton = |x: f64| 3.0 * sech2(0.5 * x);
    for (sponge, mode) in sponges {
        let series = move |x: f64| {
            let term = |m: u32| {
                2.0 * mode(f64::from(m) * PI / 40.0) * (f64::from(m) * PI * (x / 40.0 - 1.0)).cos()
            };
            mode(1e-5) + (1..512).map(term).sum::<f64>()
        };
        let damped = Equation::kdv().with_damping(2.0);
        let smooth = sampled(
            damped.clone().vary_in_space(Coefficient::Damping, series),
            [-40.0, 40.0],
            1024,
            soliton,
        )?;
        let reference = smooth.solve(Etdrk4::new().dealiased(), Time::until(40.0).step(2e-3))?;
        let problem = sampled(
            damped.vary_in_space(Coefficient::Damping, sponge),
            [-40.0, 40.0],
            512,
            soliton,
        )?;
        let solution = problem.solve(Auto::tolerance(1e-4), Time::until(40.0))?;
        let error = &solution.last() - &reference.last().slice(kdv::ndarray::s![..;2]);
        let error = problem.grid().norm_l2(&error)? / problem.grid().norm_l2(&problem.initial())?;
        assert!(
            Some(error) < solution.error_estimate() && solution.work() < Some(0.1 * TENTH),
            "{error:e}: {solution}"
        );
    }
    Ok(())
}

#[test]
fn a_forcing_with_a_seam_is_cheap_and_is_named() -> Outcome {
    let datum = |x: f64| (TAU * x / 60.0).sin() - 3.0 * sech2(0.5 * x);
    let pushed = |k: f64| {
        let push = move |x: f64, t: f64| 0.1 * (k * x).sin() * (0.1 * t).cos();
        let problem = sampled(
            Equation::kdv().with_dispersion(-1.0).with_forcing(push),
            [-150.0, 150.0],
            512,
            datum,
        )?;
        problem.solve(Auto::tolerance(1e-3), Time::until(40.0))
    };
    let names_the_seam = |solution: &Solution| {
        solution
            .diagnostics()
            .iter()
            .any(|sign| matches!(sign, Diagnostic::TermNotPeriodic { coefficient: None, .. }))
    };
    let seam = pushed(0.02)?;
    assert!(names_the_seam(&seam) && seam.work() < Some(TENTH), "{seam}");
    assert!(!names_the_seam(&pushed(TAU / 300.0)?));
    Ok(())
}
