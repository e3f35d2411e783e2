//! Hofmanová and Schratz, An exponential-type integrator for the KdV equation, Numer. Math. 136
//! (2017).
//!
//! The paper prints no errors. The check values come from an independent NumPy program.

use std::f64::consts::PI;

use kdv::prelude::*;

use super::{h1_norm, problem_of, sech2};

pub const SOLITON_STEPS: [u32; 6] = [50, 100, 200, 400, 800, 1600];

/// The H¹ errors of Example 3.3 at those step counts, for orders 1 and 2.
pub const SOLITON_ERRORS: [[f64; 6]; 2] = [
    [0.3389007, 0.1634953, 0.08011156, 0.03963216, 0.01970865, 0.009827293],
    [0.01789733, 0.004497636, 0.00112548, 2.813172e-4, 7.031006e-5, 1.757431e-5],
];

pub fn schemes() -> [HofmanovaSchratz; 2] {
    [HofmanovaSchratz::first_order(), HofmanovaSchratz::second_order()]
}

/// Example 3.3: the soliton of this `speed` and `position`, on 1024 points of [−10π, 10π).
pub fn soliton(speed: f64, position: f64) -> kdv::Result<(Soliton, Problem)> {
    let soliton = Soliton::new(&Equation::kdv(), 0.5 * speed.sqrt(), position)?;
    Ok((soliton, problem_of(&soliton, Grid::periodic(-10.0 * PI, 10.0 * PI, 1024)?)?))
}

/// The H¹ error of Example 3.3 at T = 2.
pub fn soliton_error(scheme: HofmanovaSchratz, steps: u32) -> kdv::Result<f64> {
    let (soliton, problem) = soliton(1.0, 0.0)?;
    let solution = problem.solve(scheme, Time::until(2.0).step(2.0 / f64::from(steps)))?;
    h1_norm(problem.grid(), &(soliton.sample(problem.grid(), 2.0) - solution.last()))
}

/// Example 3.2: u_t + u_xxx = u u_x from 2 sech²(x/2) sin x, on 4096 points of [−π, π).
pub fn pulse() -> kdv::Result<Problem> {
    let grid = Grid::periodic(-PI, PI, 4096)?;
    Problem::new(
        Equation::kdv().with_nonlinearity(-1.0),
        grid,
        grid.sample(|x| 2.0 * sech2(0.5 * x) * x.sin()),
    )
}
