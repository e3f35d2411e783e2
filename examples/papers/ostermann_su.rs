//! Ostermann and Su, A Lawson-type exponential integrator for the Korteweg–de Vries equation.
//!
//! The paper prints no errors. The check values come from an independent NumPy program.

use std::f64::consts::PI;

use kdv::prelude::*;
use kdv::spectral::Interpolant;

use super::{problem_of, sech2};

/// The values of 1/h in Figure 1(a).
pub const RESOLUTIONS: [usize; 7] = [10, 20, 40, 80, 160, 320, 640];

/// For each c, the errors at those resolutions. The run blows up where the list has ended.
///
/// The entry 0.009981 is at the onset of that blow-up, where amplified rounding sets the third
/// digit: runs in f64 give 0.00997 to 0.01004, and one in 80 bits gives 0.00996872.
pub const SOLITON_ERRORS: [(f64, &[f64]); 4] = [
    (2.0, &[0.1529299, 0.07818794, 0.03952941, 0.01987847, 0.009981]),
    (3.0, &[0.2695352, 0.1380157, 0.0698487, 0.03514022, 0.01762503, 0.008826382, 0.004416677]),
    (4.0, &[0.4401382, 0.231241, 0.118598, 0.06006793, 0.03022943, 0.015164, 0.007594371]),
    (6.0, &[0.7105505, 0.3896812, 0.2046921, 0.104989, 0.05317947, 0.02676412, 0.01342606]),
];

/// Figure 1(b): the time, the peak and the error.
pub const LONG_RUN: [(f64, f64, f64); 2] =
    [(10.0, 2.932206, 0.2087596), (20.0, 2.872558, 0.8046693)];

/// Figure 2(a): the errors for h = π/2ʲ, j = 6, …, 13.
pub const PULSE_ERRORS: [f64; 8] =
    [0.48976, 0.37989, 0.26383, 0.16502, 0.094849, 0.051391, 0.026844, 0.013733];

/// Example 1: 3 sech²((x − t)/2) on [−30, 30), with h = 1/`resolution`.
pub fn soliton(resolution: usize) -> kdv::Result<(Soliton, Problem)> {
    let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
    Ok((soliton, problem_of(&soliton, Grid::periodic(-30.0, 30.0, 60 * resolution)?)?))
}

/// The L² error of Example 1 at T = 2, with τ = h/c.
pub fn soliton_error(rusanov: f64, resolution: usize) -> kdv::Result<f64> {
    let (soliton, problem) = soliton(resolution)?;
    let step = problem.grid().spacing() / rusanov;
    problem.solve(LawsonRusanov::new(rusanov), Time::until(2.0).step(step))?.error_against(&soliton)
}

/// Example 2: 3 sech²(2x) sin x on [−π, π).
pub fn pulse(points: usize) -> kdv::Result<Problem> {
    let grid = Grid::periodic(-PI, PI, points)?;
    Problem::new(Equation::kdv(), grid, grid.sample(|x| 3.0 * sech2(2.0 * x) * x.sin()))
}

/// Example 2 to T = 3, with c = 3, h = π/2ʲ and τ = h/π.
pub fn pulse_run(j: u32) -> kdv::Result<Solution> {
    pulse(2 << j)?.solve(LawsonRusanov::new(3.0), Time::until(3.0).step(0.5_f64.powi(j as i32)))
}

/// The L² distance between the last frames, on the grid of the first.
pub fn distance(solution: &Solution, reference: &Solution) -> kdv::Result<f64> {
    let reference =
        Interpolant::new(reference.grid(), &reference.last())?.transfer(solution.grid())?;
    Ok(solution.grid().norm_l2(&(reference - solution.last()))?)
}
