//! Problems that each need one of the guards of `Auto` against driving terms.

use kdv::prelude::Coefficient::Damping;
use kdv::prelude::*;

use super::auto::{airy, circle, meets};
use crate::support::{Formula, Outcome, assert_refused};

fn from_a_wave(equation: Equation, points: usize) -> kdv::Result<Problem> {
    Problem::new(equation, circle(points), circle(points).sample(f64::cos))
}

/// On the nodes, and halfway between them, this looks like 1.
fn ripple(x: f64) -> f64 {
    (128.0 * x).cos()
}

#[test]
fn a_forcing_that_looks_uniform_on_the_users_grid() -> Outcome {
    // The wave that it holds is 1e-7 high.
    let problem = from_a_wave(airy().with_forcing(|x, t| 0.2 * t * ripple(x)), 32)?;
    let held = |x: f64, t: f64| -0.2 * t * (128.0 * x).sin() / 128.0_f64.powi(3);
    meets(
        &problem,
        &Time::until(1.0),
        &[1e-3],
        &Formula(|x: f64, t: f64| (x + t).cos() + held(x, t)),
    )
}

#[test]
fn a_brief_forcing_that_looks_uniform_on_the_grid_of_a_run() -> Outcome {
    // It lies halfway between two samples of the first scan, which see 2.5e-7 of its height.
    let kick = |x, t: f64| 1e3 * ripple(x) * (-((t - 0.37219) / 1.2e-4).powi(2)).exp();
    let problem = from_a_wave(airy().with_dispersion(0.0).with_forcing(kick), 512)?;
    let height = 0.12 * std::f64::consts::PI.sqrt();
    let exact = Formula(|x: f64, t: f64| x.cos() + t * height * ripple(x));
    meets(&problem, &Time::until(1.0), &[1e-2], &exact)
}

#[test]
fn a_factor_that_looks_uniform_on_the_users_grid() -> Outcome {
    // Viscosity keeps the ripples that it makes below 1e-6, so nothing is left of its effect.
    let equation = airy().with_dispersion(0.0).with_viscosity(1.0).with_damping(0.01);
    let problem = from_a_wave(equation.vary_in_space(Damping, ripple), 32)?;
    let solution = problem.solve(Auto::tolerance(1e-4), Time::until(1.0))?;
    assert!(solution.error_against(&Formula(|x: f64, t: f64| (-t).exp() * x.cos()))? < 1e-4);
    Ok(())
}

#[test]
fn a_wave_that_fades_and_comes_back() -> Outcome {
    let datum = |x: f64| x.cos() + 0.01 * (40.0 * x).cos();
    let equation = airy().with_dispersion(0.0).with_damping(60.0);
    let equation = equation.vary_in_time(Damping, |t| (std::f64::consts::PI * t).cos());
    let problem = Problem::new(equation, circle(128), circle(128).sample(datum))?;
    meets(&problem, &Time::until(1.0).step(1e-3), &[1e-4], &Formula(|x, _| datum(x)))
}

#[test]
fn a_forcing_whose_square_is_out_of_range() -> Outcome {
    for size in [1e-200, 1e200] {
        let equation = airy().with_steady_forcing(move |x| size * x.cos());
        let solution = Problem::new(equation, circle(16), vec![0.0; 16])?
            .solve(Auto::tolerance(1e-8), Time::until(1.0))?;
        assert!((solution.last()[0] / size - 1.0_f64.sin()).abs() < 1e-8, "{size:e}");
    }
    Ok(())
}

#[test]
fn a_dispersion_that_all_but_vanishes() -> Outcome {
    let equation = airy().vary_in_time(Coefficient::Dispersion, |t| 1e-12 + (1.0 - t).powi(2));
    let result =
        from_a_wave(equation, 16)?.solve(Auto::tolerance(1e-6).work_budget(1e7), Time::until(1.0));
    assert_refused(result, &["the dispersion vanishes near t ="]);
    Ok(())
}
