//! Each bound against the error that it bounds, in a run that has little other error.

use std::f64::consts::TAU;

use kdv_core::internal::root_mean_square;
use kdv_grid::Grid;
use kdv_model::{Coefficient, Equation};
use kdv_spectral::engine::Modes;
use ndarray::Array1;

use super::ModeBounds;
use crate::ErrorSource::{self, FastWaves, Inputs, Rounding};
use crate::Problem;
use crate::auto::fourier::{Datum, Sampler};
use crate::auto::plan::{Plan, Schedule};
use crate::auto::report::Errors;
use crate::auto::testing::{assert_bounds, by_etdrk4, one_run, relative_error};
use crate::auto::tuning::COMMON_SAFETY;

fn on_circle(equation: Equation, points: usize, u: impl Fn(f64) -> f64) -> Problem {
    let grid = Grid::periodic(0.0, TAU, points).unwrap();
    Problem::new(equation, grid, grid.sample(u)).unwrap()
}

fn dispersion(beta: f64) -> Equation {
    Equation::kdv().with_dispersion(beta)
}

fn cubic(beta: f64) -> Equation {
    dispersion(beta).with_nonlinearity(0.0).with_cubic(1.0)
}

/// What a run says of itself, and its true error.
fn run(problem: &Problem, end: f64, plan: &Plan, exact: &Array1<f64>) -> (Errors, f64) {
    let (errors, u) = one_run(problem, end, plan, plan.common_tolerance);
    (errors, relative_error(&u, exact, problem.initial()))
}

/// Steps of this size, whatever their error, on a grid that errs by up to `common_tolerance`.
fn equal_steps(step: f64, common_tolerance: f64) -> Plan {
    let longest_steps = Some(Schedule::uniform(step));
    Plan { reduction: 1e-3, longest_steps, ..Plan::new(1.0, common_tolerance) }
}

#[track_caller]
fn assert_grid_is_bounded(problem: &Problem, end: f64, common_tolerance: f64, looseness: f64) {
    let exact = by_etdrk4(problem, end, 20_000.0);
    let (errors, error) = run(problem, end, &equal_steps(end / 20_000.0, common_tolerance), &exact);
    assert_bounds(errors.common[ErrorSource::Grid], error, looseness);
}

#[test]
fn a_wave_that_steepens_beyond_its_grid() {
    assert_grid_is_bounded(&on_circle(dispersion(0.005), 256, f64::cos), 2.0, 1e-4, 10.0);
}

#[test]
fn a_harmonic_that_leaps_over_the_tail() {
    let wave = on_circle(dispersion(0.01), 128, |x| 1e-3 * (11.0 * x).cos());
    assert_grid_is_bounded(&wave, 0.08, 0.1, 4.0);
}

#[test]
fn a_frequency_that_a_missing_harmonic_would_shift() {
    let wave = on_circle(dispersion(0.01), 128, |x| 0.05 * (11.0 * x).cos());
    assert_grid_is_bounded(&wave, 40.0, 0.5, 50.0);
}

#[test]
fn a_cube_that_aliases_to_the_mean() {
    // One of these has three times its wavenumber in points, where only a quarter cell shows it.
    for k in (14..=24).map(f64::from) {
        let wave = on_circle(cubic(1e-3), 256, |x| 0.05 * (k * x).sin());
        let (errors, error) =
            run(&wave, 0.01, &equal_steps(1e-4, 0.1), &by_etdrk4(&wave, 0.01, 400.0));
        assert_bounds(COMMON_SAFETY * errors.common[ErrorSource::Grid], error, 20.0);
    }
}

#[test]
fn a_fast_wave_whose_frequency_the_others_shift() {
    // Under a cubic term each wave shifts its own, and under a fifth derivative a long wave does.
    let alone = on_circle(cubic(1.0), 64, |x| 0.03 * ((3.0 * x).cos() + (5.0 * x).cos()));
    let kawahara = dispersion(0.0).with_fifth_order(1.0);
    let carried = on_circle(kawahara, 64, |x| x.cos() + 0.01 * (4.0 * x).cos());
    for (problem, end, step) in [(alone, 30.0, 0.13), (carried, 60.0, 0.0101)] {
        let exact = by_etdrk4(&problem, end, 200_000.0);
        let (errors, error) = run(&problem, end, &equal_steps(step, 0.9), &exact);
        assert_bounds(errors.common[FastWaves], error, 20.0);
    }
}

#[test]
fn a_ripple_that_the_steps_do_not_follow() {
    // The first is carried by the linear flow, and the second is damped away.
    for (beta, looseness) in [(1.0, 100.0), (0.02, 10.0)] {
        let problem = on_circle(dispersion(beta), 128, |x| x.cos() + 1e-4 * (30.0 * x).cos());
        let exact = by_etdrk4(&problem, 0.6, 40_000.0);
        let (errors, error) = run(&problem, 0.6, &equal_steps(0.006, 3e-4), &exact);
        assert_bounds(errors.common[FastWaves], error, looseness);
    }
}

#[test]
fn a_ripple_that_a_longer_step_has_damped_away() {
    let datum = Datum::new(
        &on_circle(dispersion(0.02), 128, |x| x.cos() + 1e-4 * (30.0 * x).cos()),
        None,
        None,
    )
    .unwrap();
    let mut bounds = ModeBounds::new(&datum, 1.0).unwrap();
    bounds.extend(&datum.system);
    let (mut waves, mut free) = (super::FastWaves::new(1.0), [0.0; 31]);
    free[30] = 1e-8;
    waves.abandon(&bounds, &free, 1e-4, 1e-2);
    waves.count(&bounds, &[0.0; 31], 1e-2);
    assert!((waves.error() / 1e-4 - 1.0).abs() < 0.1, "{:e}", waves.error());
}

#[test]
fn a_harmonic_that_turns_once_in_a_step() {
    // The wave 5 drives the wave 10, and their frequencies miss each other by 6 · 5³.
    let (step, wave) = (TAU / 750.0, on_circle(dispersion(1.0), 64, |x| 0.01 * (5.0 * x).cos()));
    let exact = by_etdrk4(&wave, 200.0 * step, 20_000.0);
    let (errors, error) = run(&wave, 200.0 * step, &equal_steps(step, 0.5), &exact);
    assert!(error > errors.common.total());
    assert_bounds(errors.step_resonance, error, 12.0);
}

#[test]
fn phases_that_are_rounded() {
    // Every wave has turned a whole number of times, had 2π and 0.7 not been rounded.
    let wave = on_circle(dispersion(0.7).with_nonlinearity(0.0), 64, |x| (7.0 * x).cos());
    let (errors, error) = run(&wave, 1e6 * TAU, &Plan::new(1e-9, 1e-9), &wave.initial().to_owned());
    assert_bounds(errors.floor[Rounding], error, 30.0);
}

#[test]
fn the_modes_of_a_forcing_that_the_grid_lacks() {
    let forcing = |x: f64| x.sin() + 1e-4 * (40.0 * x).sin();
    let equation = dispersion(0.0).with_viscosity(1e-4).with_nonlinearity(0.0);
    let problem = on_circle(equation.with_steady_forcing(forcing), 128, |_| 0.0);
    let (errors, error) =
        run(&problem, 1.0, &Plan::new(1e-8, 1e-2), &by_etdrk4(&problem, 1.0, 100.0));
    assert_bounds(errors.common[Inputs], error, 1.5);
}

#[test]
fn the_mean_of_a_forcing_with_a_jump() {
    let equation = dispersion(1.0).with_nonlinearity(0.0);
    let problem = on_circle(equation.with_steady_forcing(|x| f64::from(x < 2.0)), 1024, |_| 0.0);
    let (errors, u) = one_run(&problem, 1.0, &Plan::new(1e-8, 1e-8), 1e-8);
    let error = (u.mean().unwrap() - 2.0 / TAU).abs() / root_mean_square(&u);
    assert_bounds(errors.floor[Inputs], error, 20.0);
}

#[test]
fn a_jump_in_time_adds_nothing_to_the_local_errors() {
    let damping = |t: f64| if t < 0.37 { 0.0 } else { 1.0 };
    let equation = dispersion(1.0).with_nonlinearity(0.0).with_damping(1.0);
    let problem = on_circle(equation.vary_in_time(Coefficient::Damping, damping), 32, f64::cos);
    let exact = problem.grid().sample(|x| (-0.63_f64).exp() * (x + 1.0).cos());
    let (errors, u) = one_run(&problem, 1.0, &Plan::new(1e-6, 1e-6), 1e-3);
    let error = relative_error(&u, &exact, problem.initial());
    assert!(errors.floor[Inputs] < 1e-14 && error <= errors.local_sum && error < 1e-10);
}

#[test]
fn modes_that_fall_on_one_of_the_users() {
    let error = Modes::from_fn(128, |mode| f64::from([3, 29, 35, 61].contains(&mode)).into());
    let at_nodes = root_mean_square(ndarray::aview1(Sampler::new(32).at_nodes(&error)));
    let datum = Datum::new(&on_circle(dispersion(1.0), 32, f64::cos), None, None).unwrap();
    assert_bounds(datum.magnification(128) * error.norm_from(1), at_nodes - 1e-12, 1.01);
}
