//! Data on the line that have jumps, slow tails or noise, or are level only in effect.

use kdv::ndarray::{Array1, s};
use kdv::prelude::*;
use kdv::{Error, Obstacle};

use super::{sampled, six, window};
use crate::support::{Outcome, assert_close, noise, sech2};

#[test]
fn a_lorentzian_needs_no_box_that_holds_its_tail() -> Outcome {
    let lorentzian = |x: f64| 1.0 / (1.0 + x * x);
    let circle = Grid::periodic(-512.0, 512.0, 8192)?;
    let reference = Problem::new(Equation::kdv(), circle, circle.sample(lorentzian))?
        .solve(Etdrk4::new(), Time::until(1.0).step(1.0 / 800.0))?;
    let solution = Problem::on_line_from_fn(Equation::kdv(), window(20.0), lorentzian)?
        .solve(Auto::tolerance(1e-6), Time::until(1.0))?;
    assert_close(&solution.last(), &reference.last().slice(s![3936..4256]), 1e-7, "the window");
    assert!(solution.work() < Some(3e7), "{:?}", solution.work());
    Ok(())
}

#[test]
fn the_slow_tail_of_a_sill_is_cut_too() -> Outcome {
    let sill = six().with_steady_forcing(|x| 0.1 * x / (1.0 + x * x).powi(2));
    let circle = Grid::periodic(-512.0, 512.0, 8192)?;
    let reference = Problem::new(sill.clone(), circle, vec![0.0; 8192])?
        .solve(Etdrk4::new(), Time::until(1.0).step(1.0 / 400.0))?;
    let solution = sampled(sill, 20.0, |_| 0.0).solve(Auto::tolerance(1e-6), Time::until(1.0))?;
    assert_close(&solution.last(), &reference.last().slice(s![3936..4256]), 1e-8, "the window");
    assert!(solution.work() < Some(3e7), "{:?}", solution.work());
    Ok(())
}

#[test]
fn a_sharp_step_is_the_limit_of_smooth_ones() -> Outcome {
    let solve = |step: fn(f64) -> f64, tolerance| {
        Problem::on_line_from_fn(Equation::kdv(), window(20.0), step)?
            .solve(Auto::tolerance(tolerance), Time::until(5.0))
    };
    // A step's width changes the long waves as its square, and that is extrapolated away.
    let wide = solve(|x| 0.5 * libm::erfc(x / 0.4), 1e-5)?;
    let narrow = solve(|x| 0.5 * libm::erfc(x / 0.2), 1e-5)?;
    let limit = (4.0 * &narrow.last() - wide.last()) / 3.0;
    let sharp = solve(|x| f64::from(x < 0.0), 1e-3)?;
    assert_close(&sharp.last(), &limit, 3e-4, "the function");
    let values = sampled(Equation::kdv(), 20.0, |x| 0.5 * (1.0 - x.signum() * f64::from(x != 0.0)));
    let of_values = values.solve(Auto::tolerance(1e-3), Time::until(5.0))?;
    assert_close(&of_values.last(), &limit, 2e-3, "the values, which are a cell wide");
    assert!(sharp.work() < Some(1e7) && of_values.work() < Some(1e7));
    Ok(())
}

#[test]
fn data_that_are_level_far_below_the_tolerance_are_taken() -> Outcome {
    let auto = Auto::tolerance(1e-6);
    // This formula is NaN beyond |x| = 178, where the soliton has got to by the end.
    let overflowing =
        |x: f64| 2.0 * (2.0 * x).cosh().powi(2) / ((2.0 * x).cosh() * x.cosh()).powi(2);
    let leaving = Problem::on_line_from_fn(six(), window(8.0), overflowing)?;
    let solution = leaving.solve(Auto::tolerance(1e-3), Time::until(45.0))?;
    assert!(solution.last().iter().all(|u| u.abs() < 1e-3));

    let cylindrical =
        Equation::kdv().with_damping(0.5).vary_in_time(Coefficient::Damping, f64::recip);
    let [narrow, wide] = [20.0, 30.0].map(|half| {
        sampled(cylindrical.clone(), half, |x| 3.0 * sech2(0.5 * x))
            .solve(auto, Time::between(1.0, 11.0))
    });
    assert_close(&narrow?.last(), &wide?.last().slice(s![80..400]), 1e-6, "cylindrical KdV");

    let gauge =
        Problem::on_line_from_fn(six(), Grid::bounded(9.99, 10.01, 5)?, |x| 2.0 * sech2(x))?;
    assert!((gauge.solve(auto, Time::until(2.5))?.last()[2] - 2.0).abs() < 2e-6);
    Ok(())
}

#[test]
fn a_rounded_record_is_refused_quickly_and_can_be_denoised() -> Outcome {
    let (depth, speed, grid) =
        (0.218, (9.81_f64 * 0.218).sqrt(), Grid::bounded(265.05, 274.95, 199)?);
    let flume = Equation::kdv()
        .with_advection(speed.recip())
        .with_nonlinearity(-1.5 / (depth * speed))
        .with_dispersion(-depth * depth / (6.0 * speed.powi(3)));
    let wave = grid.sample(|t| 0.054 * sech2(2.89 * (t - 270.0)));
    let jitter = 2e-4 * noise(199) * grid.sample(|t| f64::from((t - 270.0).abs() < 4.0));
    let record = (&wave + jitter).mapv(|u| 3.05e-4 * (u / 3.05e-4).round());
    let solve = |problem: &Problem| problem.solve(Auto::tolerance(1e-6), Time::until(0.98));

    let problem = Problem::on_line(flume.clone(), grid, record)?;
    let error = solve(&problem).unwrap_err();
    assert!(
        matches!(error, Error::ToleranceNotMet { obstacle: Obstacle::RoughData, .. }),
        "{error}"
    );
    assert!(error.frames().and_then(Solution::work).is_some_and(|work| work < 2e7));
    let clean = solve(&Problem::on_line(flume, grid, wave)?)?;
    assert_close(
        &solve(problem.denoise()?.problem())?.last(),
        &clean.last(),
        4e-4,
        "the denoised record",
    );
    Ok(())
}

#[test]
fn a_noisy_function_cannot_be_denoised_in_the_window_alone() -> Outcome {
    let noisy = |x: f64| sech2(x) + 1e-3 * (1e5 * x * x).sin() * f64::from(x.abs() < 30.0);
    super::assert_refused(
        Problem::on_line_from_fn(six(), window(20.0), noisy)?.denoise(),
        "as an array",
    );
    Ok(())
}

#[test]
fn denoising_keeps_two_levels() -> Outcome {
    let (grid, bore) = (window(40.0), |x: f64| 0.25 * (1.0 - (x / 1.5).tanh()));
    let noisy: Array1<f64> = grid.sample(bore) + 1e-3 * noise(grid.points());
    let denoised = Problem::on_line(six(), grid, noisy)?.denoise()?;
    assert_close(&denoised.problem().initial(), &grid.sample(bore), 1e-3, "the bore");
    assert_eq!(
        denoised.problem().solve(Auto::tolerance(1e-7), Time::until(1.0))?.diagnostics(),
        []
    );
    Ok(())
}
