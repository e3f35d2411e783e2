//! Problems on the whole line.

mod accuracy;
mod fixed_steps;
mod imperfect;
mod reports;
mod runs;

use kdv::ndarray::Array1;
use kdv::prelude::*;

fn six() -> Equation {
    Equation::kdv().with_nonlinearity(6.0)
}

/// [−`half`, `half`) with eight nodes in a unit.
fn window(half: f64) -> Grid {
    Grid::periodic(-half, half, (16.0 * half) as usize).unwrap()
}

fn well(x: f64) -> f64 {
    -(-0.5 * x * x).exp()
}

fn bore(x: f64) -> f64 {
    0.25 * (1.0 - (x / 1.5).tanh())
}

fn sampled(equation: Equation, half: f64, datum: impl Fn(f64) -> f64) -> Problem {
    Problem::on_line(equation, window(half), window(half).sample(datum)).unwrap()
}

/// The largest distance of a frame from what is `expected` at its index, relative to the largest
/// norm.
fn error(solution: &Solution, expected: impl Fn(usize) -> Array1<f64>) -> f64 {
    let norm = |u: Array1<f64>| solution.grid().norm_l2(&u).unwrap();
    let errors = solution.iter().enumerate().map(|(i, (_, u))| norm(expected(i) - u));
    let norms = solution.iter().map(|(_, u)| norm(u.to_owned()));
    errors.fold(0.0, f64::max) / norms.fold(0.0, f64::max)
}

fn error_against(solution: &Solution, exact: impl Fn(f64, f64) -> f64) -> f64 {
    error(solution, |i| solution.grid().sample(|x| exact(x, solution.times()[i])))
}

#[track_caller]
fn assert_refused<T>(result: kdv::Result<T>, words: &str) {
    let message = result.err().expect("it should be refused").to_string();
    assert!(message.contains(words), "{message}");
}
