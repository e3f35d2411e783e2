//! `Auto` against exact solutions and long runs of another scheme.

mod accuracy;
mod advice;
mod budget;
mod frames;
mod inputs;
mod pinned;
mod refusals;
mod rough;
mod shared_errors;
#[path = "../../../examples/auto_sweep/sweep/mod.rs"]
mod sweep;

use kdv::ndarray::Array1;
use kdv::prelude::*;
use kdv::spectral::Interpolant;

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

/// Solves within a `budget` that is enough for the first of the `tolerances` and not for the last.
/// What each refusal has reached must then be met.
fn assert_keeps_within(budget: f64, problem: &Problem, end: f64, tolerances: &[f64]) -> Outcome {
    let solve =
        |tolerance| problem.solve(Auto::tolerance(tolerance).work_budget(budget), Time::until(end));
    assert!(solve(tolerances[0]).is_ok() && solve(tolerances[tolerances.len() - 1]).is_err());
    for &tolerance in tolerances {
        let work = match solve(tolerance) {
            Err(kdv::Error::ToleranceNotMet {
                reached: Some(reached),
                frames: Some(frames),
                ..
            }) => {
                solve(reached)?;
                frames.work()
            }
            result => result?.work(),
        };
        assert!(work.unwrap() <= 1.01 * budget, "{work:?} at {tolerance:e}");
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

fn assert_sweep_passes(suite: sweep::Suite, seed: u32, runs: usize) {
    let draws = sweep::Sweep::new(suite, seed, runs).draw();
    let report = sweep::Report::of(&draws);
    assert!(report.passes(), "{report}");
}

#[test]
fn a_random_sweep_keeps_the_promise() {
    assert_sweep_passes(sweep::SMOOTH, 1895, 40);
}

#[test]
fn a_random_sweep_on_the_line_keeps_the_promise() {
    assert_sweep_passes(sweep::LINE, 1895, 12);
}

#[test]
fn a_random_sweep_of_driven_problems_keeps_the_promise() {
    assert_sweep_passes(sweep::DRIVEN, 1895, 28);
}

#[test]
fn a_random_sweep_of_intervals_keeps_the_promise() {
    assert_sweep_passes(sweep::INTERVALS, 1895, 36);
}

#[test]
fn a_random_sweep_of_unstable_flows_keeps_the_promise() {
    assert_sweep_passes(sweep::UNSTABLE, 1895, 16);
}

#[test]
fn a_random_sweep_of_functions_that_alias_keeps_the_promise() {
    assert_sweep_passes(sweep::ALIASED, 1895, 24);
}

#[test]
fn a_random_sweep_of_imperfect_inputs_keeps_the_promise() {
    assert_sweep_passes(sweep::IMPERFECT, 1895, 24);
}
