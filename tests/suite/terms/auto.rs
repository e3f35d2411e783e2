//! `Auto` with every term, and on what its runs could all miss.

use std::f64::consts::{PI, TAU};

use kdv::ndarray::Array1;
use kdv::num_complex::Complex64;
use kdv::prelude::*;
use kdv::{Error, Obstacle};

use super::manufactured::{self, START, each_term_and_all};
use super::{Checked, SIGNS};
use crate::support::{Formula, Outcome, max_abs, sech2};

/// Checks that error ≤ estimate ≤ tolerance, relative to the largest of the `exact` frames.
#[track_caller]
pub(super) fn meets(
    problem: &Problem,
    time: &Time,
    tolerances: &[f64],
    exact: &impl ExactSolution,
) -> Outcome {
    let grid = problem.grid();
    for &tolerance in tolerances {
        let solution = problem.solve(Auto::tolerance(tolerance), time.clone())?;
        let (mut error, mut norm) = (0.0_f64, 0.0_f64);
        for (t, u) in solution.iter() {
            let exact = exact.sample(grid, t);
            (error, norm) =
                (error.max(grid.norm_l2(&(&exact - &u))?), norm.max(grid.norm_l2(&exact)?));
        }
        let (error, estimate) = (error / norm, solution.error_estimate().unwrap());
        let steps = solution.steps();
        println!(
            "{problem:?} at {tolerance:e}: {error:.1e}, estimate {estimate:.1e}, {steps} steps"
        );
        assert!(error <= estimate + 1e-13 && estimate <= tolerance, "{problem:?} at {tolerance:e}");
    }
    Ok(())
}

const TOLERANCES: [f64; 3] = [1e-3, 1e-6, 1e-10];

pub(super) fn airy() -> Equation {
    Equation::kdv().with_nonlinearity(0.0)
}

pub(super) fn circle(points: usize) -> Grid {
    Grid::periodic(0.0, TAU, points).unwrap()
}

#[test]
fn the_check_values_are_met() -> Outcome {
    for checked in Checked::both()? {
        let solution = checked.problem.solve(Auto::tolerance(1e-10), Time::until(checked.end))?;
        checked.assert_met_by(&solution, 2e-10);
    }
    Ok(())
}

#[test]
fn every_term_is_met_alone_and_with_all_others() -> Outcome {
    for (terms, signs) in each_term_and_all().iter().zip(SIGNS.into_iter().rev().cycle()) {
        let (problem, exact) = manufactured::problem(terms, signs, 24)?;
        meets(&problem, &Time::between(START, START + 3.0).frames(7), &[1e-4, 1e-9], &exact)?;
    }
    Ok(())
}

/// Under Airy's equation the forcing g′(t) sin(x + t) makes g(t) sin(x + t).
#[test]
fn a_late_short_pulse_a_jump_and_a_kink_are_not_stepped_over() -> Outcome {
    type Pair = [fn(f64) -> f64; 2];
    let signals: [Pair; 4] = [
        [|t| 0.5 + 0.5 * ((t - 7.3) / 1e-3).tanh(), |t| 500.0 * sech2((t - 7.3) / 1e-3)],
        [|t| (t - 3.1).clamp(0.0, 0.02) * 50.0, |t| f64::from((3.1..3.12).contains(&t)) * 50.0],
        [|t| 0.01 * (t - PI).max(0.0).powi(2), |t| 0.02 * (t - PI).max(0.0)],
        [|t| 0.1 * t, |t| 0.1 * f64::from(t > 0.0)],
    ];
    for ([g, slope], datum) in signals.into_iter().flat_map(|pair| [(pair, 0.0), (pair, 1e3)]) {
        let equation = airy().with_forcing(move |x, t| slope(t) * (x + t).sin());
        let exact = Formula(|x: f64, t: f64| (datum + g(t)) * (x + t).sin());
        let problem = Problem::new(equation, circle(16), exact.sample(circle(16), 0.0))?;
        meets(&problem, &Time::until(10.0), &TOLERANCES, &exact)?;
    }
    Ok(())
}

#[test]
fn a_pulse_in_any_factor_is_not_stepped_over() -> Outcome {
    let pulse = |t: f64| 1.0 + 100.0 * sech2((t - 4.4) / 2e-3);
    let integral = |t: f64| t + 0.2 * (1.0 + ((t - 4.4) / 2e-3).tanh());
    let equation = airy().with_advection(0.3).with_viscosity(0.01).with_damping(0.1);
    use Coefficient::{Advection, Damping, Dispersion, Viscosity};
    for pulsed in [Advection, Dispersion, Viscosity, Damping] {
        let exact = Formula(|x: f64, t: f64| {
            let time = |which| if which == pulsed { integral(t) } else { t };
            let decay = 0.04 * time(Viscosity) + 0.1 * time(Damping);
            (-decay).exp() * (2.0 * x - 0.6 * time(Advection) + 8.0 * time(Dispersion)).sin()
        });
        let equation = equation.clone().vary_in_time(pulsed, pulse);
        let problem = Problem::new(equation, circle(16), exact.sample(circle(16), 0.0))?;
        meets(&problem, &Time::until(8.0).frames(3), &TOLERANCES, &exact)?;
    }
    Ok(())
}

/// Far from its centre, a Gaussian passes through every number down to 5e-324.
#[test]
fn the_tails_of_a_pulse_count_for_nothing() -> Outcome {
    for width in [0.004, 0.01, 0.03, 0.1] {
        let pulse = move |t: f64| (-((t - 5.0) / width).powi(2)).exp() / (width * PI.sqrt());
        let problem =
            Problem::new(airy().with_forcing(move |_, t| pulse(t)), circle(4), vec![0.0; 4])?;
        let step = Formula(|_, t: f64| f64::from(t > 5.0));
        meets(&problem, &Time::until(10.0), &[1e-3, 1e-8], &step)?;
    }
    Ok(())
}

/// The response of u_t + u_xxx + u = f to the steady forcing with these cosine `coefficients`.
fn response(coefficients: impl Fn(f64) -> f64, centre: f64) -> impl ExactSolution {
    Formula(move |x: f64, t: f64| {
        let wave = |k: f64| {
            let rate = Complex64::new(-1.0, k.powi(3));
            (coefficients(k) * ((rate * t).exp() - 1.0) / rate * Complex64::cis(k * (x - centre)))
                .re
        };
        (0..3000).rev().map(|k| wave(k.into())).sum()
    })
}

#[test]
fn a_forcing_between_the_nodes_or_with_kinks_is_seen() -> Outcome {
    let (damped, zeros, time) = (airy().with_damping(1.0), vec![0.0; 8], Time::until(0.05));
    let twice = |k: f64| if k == 0.0 { 1.0 } else { 2.0 };
    let needle = |x: f64| (-((x - 1.1) / 0.02).powi(2)).exp();
    let exact = response(|k| twice(k) * 0.01 / PI.sqrt() * (-1e-4 * k * k).exp(), 1.1);
    for equation in [
        damped.clone().with_steady_forcing(needle),
        damped.clone().with_forcing(move |x, _| needle(x)),
    ] {
        let problem = Problem::new(equation, circle(8), zeros.clone())?;
        assert!(max_abs(&circle(8).sample(needle)) < 1e-100);
        meets(&problem, &time, &[1e-2], &exact)?;
    }
    let tent = damped.with_steady_forcing(|x| (1.0 - (x - 2.0).abs()).max(0.0));
    let exact = response(
        |k| twice(k) / TAU * if k == 0.0 { 1.0 } else { (2.0 * (k / 2.0).sin() / k).powi(2) },
        2.0,
    );
    meets(&Problem::new(tent, circle(8), zeros)?, &Time::until(1.0), &[1e-3, 1e-6], &exact)
}

#[test]
fn the_tolerance_follows_a_norm_that_grows_or_comes_and_goes() -> Outcome {
    let grid = circle(16);
    let grown = Formula(|x: f64, t: f64| 1e-20 * (2.0 * t).exp() * (x + t).sin());
    let problem = Problem::new(airy().with_damping(-2.0), grid, grown.sample(grid, 0.0))?;
    meets(&problem, &Time::until(30.0).frames(4), &TOLERANCES, &grown)?;

    // It falls 1e8 times, and all that went wrong meanwhile rises again with it.
    let dipping = airy().with_damping(9.0).vary_in_time(Coefficient::Damping, f64::sin);
    let dip = Formula(|x: f64, t: f64| (9.0 * (t.cos() - 1.0)).exp() * (x + t).sin());
    meets(
        &Problem::new(dipping, grid, dip.sample(grid, 0.0))?,
        &Time::until(TAU),
        &TOLERANCES,
        &dip,
    )?;

    // The only frame is far below what the solution has been.
    let forced = Equation::kdv().with_forcing(|_, t| t.cos());
    let mean = Formula(|_, t: f64| t.sin());
    meets(
        &Problem::new(forced, grid, vec![0.0; 16])?,
        &Time::until(PI - 0.0016),
        &[1e-3, 1e-8],
        &mean,
    )
}

#[test]
fn a_faint_wave_that_outgrows_the_datum_is_kept() -> Outcome {
    let growth = |k: f64| 2.0 * (-(k - 40.0).powi(2)).exp();
    let equation = airy().with_dispersion(0.0).with_symbol(move |k| growth(k).into());
    let exact = Formula(|x: f64, t: f64| x.sin() + 1e-7 * (2.0 * t).exp() * (40.0 * x).sin());
    let problem = Problem::new(equation, circle(128), exact.sample(circle(128), 0.0))?;
    meets(&problem, &Time::until(7.0), &[1e-3, 1e-6], &exact)?;
    // The rounding of the datum has then grown a million times too.
    let error = problem.solve(Auto::tolerance(1e-12), Time::until(7.0)).unwrap_err();
    assert!(
        matches!(error, Error::ToleranceNotMet { obstacle: Obstacle::Rounding, .. }),
        "{error}"
    );
    Ok(())
}

#[test]
fn a_fast_wave_that_grows_is_followed_while_it_is_faint() -> Outcome {
    let growth = |k: f64| (8.0 * (-(k - 20.0).powi(2) / 16.0).exp()).into();
    let equation = Equation::kdv().with_dispersion(0.2).with_symbol(growth);
    let datum = circle(96).sample(|x| 0.3 * x.sin() + 1e-9 * (20.0 * x).sin());
    let (problem, time) = (Problem::new(equation, circle(96), datum)?, Time::until(1.5));
    let right = problem.solve(Etdrk4::new(), time.clone().step(2e-4))?;
    let solution = problem.solve(Auto::tolerance(1e-5), time)?;
    assert!(max_abs(&(&solution.last() - &right.last())) < 3e-6);
    Ok(())
}

#[test]
fn nothing_stays_nothing() -> Outcome {
    for equation in [Equation::kdv().with_forcing(|_, _| 0.0), Equation::kdv().with_damping(-1.0)] {
        let problem = Problem::new(equation, circle(8), vec![0.0; 8])?;
        assert_eq!(
            problem.solve(Auto::tolerance(1e-9), Time::until(1.0))?.last(),
            Array1::<f64>::zeros(8)
        );
    }
    Ok(())
}

#[test]
fn an_observer_sees_steps_of_t_within_the_users_bound() -> Outcome {
    let terms = [kdv::Term::FactorInTime(Coefficient::Dispersion)];
    let (problem, exact) = manufactured::problem(&terms, [1.0, 1.0], 24)?;
    let mut last = START;
    let watch = each_step(|step| {
        assert!(step.time() > last && step.time() <= last + 0.01);
        assert!(max_abs(&(exact.sample(problem.grid(), step.time()) - step.state())) < 1e-6);
        last = step.time();
        Flow::Continue
    });
    problem.solve_with(Auto::tolerance(1e-6), Time::between(START, 4.0).step(0.01), watch)?;
    assert_eq!(last, 4.0);
    Ok(())
}

/// Somewhere its tail is subnormal, and is not smooth for that.
#[test]
fn the_far_tail_of_a_pulse_adds_nothing_to_the_estimate() -> Outcome {
    let linear = Equation::kdv().with_nonlinearity(0.0);
    for width in (10..30).map(|i| 1e-3 * f64::from(i)) {
        let pulse = move |_, t: f64| (-((t - 0.2) / width).powi(2)).exp();
        let problem = Problem::new(linear.clone().with_forcing(pulse), circle(16), vec![0.0; 16])?;
        let solution = problem.solve(Auto::tolerance(1e-6).work_budget(1e7), Time::until(1.0))?;
        let exact = width * std::f64::consts::PI.sqrt();
        assert!((solution.last()[0] / exact - 1.0).abs() < 1e-6);
    }
    Ok(())
}

#[test]
fn a_forcing_that_is_not_periodic_is_named() -> Outcome {
    let problem =
        Problem::new(Equation::kdv().with_forcing(|x, t| x * t), circle(64), vec![0.0; 64])?;
    let error =
        problem.solve(Auto::tolerance(1e-9).work_budget(2e7), Time::until(1.0)).unwrap_err();
    assert!(
        matches!(error, Error::ToleranceNotMet { obstacle: Obstacle::RoughTerms, .. }),
        "{error}"
    );
    Ok(())
}
