//! Ostermann and Su, A Lawson-type exponential integrator for the Korteweg–de Vries equation.
//!
//! The paper prints no errors. The check values come from check_values.py.

use std::f64::consts::PI;

use kdv::Error;
use kdv::prelude::*;
use kdv::spectral::Interpolant;

use super::{Expected, Report, problem_of, sech2};

/// The values of 1/h in Figure 1(a).
pub const RESOLUTIONS: [usize; 7] = [10, 20, 40, 80, 160, 320, 640];

/// The values of c in Figure 1(a).
pub const RUSANOV_COEFFICIENTS: [usize; 4] = [2, 3, 4, 6];

/// Example 1: 3 sech²((x − t)/2) on [−30, 30), with h = 1/`resolution`.
pub fn soliton(resolution: usize) -> kdv::Result<(Soliton, Problem)> {
    let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
    Ok((soliton, problem_of(&soliton, Grid::periodic(-30.0, 30.0, 60 * resolution)?)?))
}

/// Figure 1(a): the L² error of Example 1 at T = 2, with τ = h/c. It is infinite after a blow-up.
pub fn soliton_error(rusanov: usize, resolution: usize, report: &mut Report) -> kdv::Result<f64> {
    let (soliton, problem) = soliton(resolution)?;
    let time = Time::until(2.0).step(problem.grid().spacing() / rusanov as f64);
    let error = match problem.solve(LawsonRusanov::new(rusanov as f64), time) {
        Err(Error::BlowUp { .. }) => f64::INFINITY,
        solution => solution?.error_against(&soliton)?,
    };
    let expected = if (rusanov, resolution) == (2, 160) {
        // At the onset of the blow-up, amplified rounding adds to the error in quadrature.
        // The value is from tests/check_values/lawson_rusanov.py.
        Expected::new("in 80 bits", 0.00996872).between(0.009968, 0.0102)
    } else {
        Expected::numpy("lawson_soliton_error", &[rusanov, resolution])
    };
    report.compare(&format!("c = {rusanov}, h = 1/{resolution}"), error, expected);
    Ok(error)
}

/// Figure 1(b): Example 1 at t = 0, 10 and 20, with h = 1/200 and c = 4.
pub fn long_run(report: &mut Report) -> kdv::Result<(Soliton, Solution)> {
    let (soliton, problem) = soliton(200)?;
    let grid = problem.grid();
    let solution = problem.solve(LawsonRusanov::new(4.0), Time::until(20.0).frames(2))?;
    for (t, u) in solution.iter().skip(1) {
        let error = grid.norm_l2(&(soliton.sample(grid, t) - u))?;
        for (name, value) in [("peak", grid.norm_max(&u)?), ("error", error)] {
            let expected = Expected::numpy(&format!("lawson_long_run_{name}"), &[t as usize]);
            report.compare(&format!("{name} at t = {t}"), value, expected);
        }
    }
    Ok((soliton, solution))
}

/// Example 2: 3 sech²(2x) sin x on [−π, π).
pub fn pulse(points: usize) -> kdv::Result<Problem> {
    let grid = Grid::periodic(-PI, PI, points)?;
    Problem::new(Equation::kdv(), grid, grid.sample(|x| 3.0 * sech2(2.0 * x) * x.sin()))
}

/// Example 2 to T = 3 by the second-order exponential scheme, as a reference.
pub fn pulse_reference(points: usize, step: f64) -> kdv::Result<Solution> {
    let time = Time::until(3.0).step(step);
    pulse(points)?.solve_with(HofmanovaSchratz::second_order(), time, kdv::Progress::new())
}

/// Example 2 to T = 3, with c = 3, h = π/2ʲ and τ = h/π.
pub fn pulse_run(j: usize) -> kdv::Result<Solution> {
    pulse(2 << j)?.solve(LawsonRusanov::new(3.0), Time::until(3.0).step(0.5_f64.powi(j as i32)))
}

/// The L² distance between the last frames, on the grid of the first.
pub fn distance(solution: &Solution, reference: &Solution) -> kdv::Result<f64> {
    let reference =
        Interpolant::new(reference.grid(), &reference.last())?.transfer(solution.grid())?;
    Ok(solution.grid().norm_l2(&(reference - solution.last()))?)
}
