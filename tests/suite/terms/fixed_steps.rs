//! The exponential integrators with every term.

use kdv::Term;
use kdv::num_complex::Complex64;
use kdv::prelude::*;

use super::manufactured::{self, START, each_term_and_all};
use super::{Checked, SIGNS};
use crate::support::{Outcome, assert_close, max_abs, sech2};

fn both() -> [Box<dyn Scheme>; 2] {
    [Box::new(Etdrk4::new()), Box::new(ExponentialAdams::new(6))]
}

#[test]
fn the_check_values_are_met() -> Outcome {
    for checked in Checked::both()? {
        for scheme in both() {
            let solution = checked.problem.solve(scheme, Time::until(checked.end).step(1e-3))?;
            checked.assert_met_by(&solution, 5e-10);
        }
    }
    Ok(())
}

#[test]
fn every_term_keeps_the_order_alone_and_with_all_others() -> Outcome {
    for (terms, signs) in each_term_and_all().iter().zip(SIGNS.into_iter().cycle()) {
        let (problem, exact) = manufactured::problem(terms, signs, 16)?;
        let schemes: [(&dyn Scheme, f64, f64); 3] = [
            (&Etdrk4::new(), 4.0, 0.02),
            (&ExponentialAdams::new(3), 3.0, 0.01),
            (&ExponentialAdams::new(6), 6.0, 0.02),
        ];
        for (scheme, order, step) in schemes {
            let error = |step| {
                let time = Time::between(START, START + 2.0).step(step);
                problem.solve(scheme, time)?.error_against(&exact)
            };
            let (coarse, fine) = (error(step)?, error(step / 2.0)?);
            let seen = (coarse / fine).log2();
            let name = scheme.name();
            assert!(
                (seen - order).abs() < 0.45 && fine < 1e-4,
                "{name}, {terms:?}: {seen}, {fine:e}"
            );
        }
    }
    Ok(())
}

#[test]
fn frames_at_any_times_are_right_and_looking_changes_nothing() -> Outcome {
    let terms = [Term::FactorInTime(Coefficient::Dispersion), Term::Damping];
    let (problem, exact) = manufactured::problem(&terms, [1.0, -1.0], 16)?;
    for scheme in both() {
        let time = Time::between(START, 3.0).frames_at([1.001, 1.3, 1.31, 2.7]).step(0.004);
        for (t, u) in problem.solve(&scheme, time)?.iter() {
            assert_close(&u, &exact.sample(problem.grid(), t), 1e-8, t);
        }
        let stepper = || problem.stepper(&scheme, Steps::of(0.01).starting_at(START));
        let (mut watched, mut unwatched) = (stepper()?, stepper()?);
        (0..100).try_for_each(|_| watched.advance(1))?;
        unwatched.advance(100)?;
        assert_eq!(watched.state(), unwatched.state());
    }
    Ok(())
}

#[test]
fn a_uniform_state_follows_its_own_equation() -> Outcome {
    let grid = Grid::periodic(0.0, 1.0, 8)?;
    // u′ = −u/(2t), as in the cylindrical equation, which has no meaning at t = 0.
    let equation = Equation::kdv().with_damping(0.5).vary_in_time(Coefficient::Damping, f64::recip);
    let problem = Problem::new(equation, grid, vec![1.0; 8])?;
    for scheme in both() {
        let solution = problem.solve(scheme, Time::between(1.0, 4.0).step(0.01))?;
        assert_close(&solution.last(), &grid.sample(|_| 0.5), 1e-10, solution.scheme());
    }
    Ok(())
}

#[test]
fn a_moving_frame_changes_no_result() -> Outcome {
    let grid = Grid::periodic(-30.0, 30.0, 256)?;
    let equations = [
        Equation::kdv().vary_in_time(Coefficient::Dispersion, |t| 1.0 + 0.1 * t).with_damping(0.1),
        Equation::kdv().with_steady_forcing(|x| 0.1 * sech2(x)),
        Equation::kdv().vary_in_space(Coefficient::Nonlinearity, |x| 1.0 + 0.2 * sech2(0.5 * x)),
    ];
    for equation in equations {
        let problem = Problem::new(equation, grid, grid.sample(|x| 3.0 * sech2(0.5 * x)))?;
        let solve = |scheme| problem.solve(scheme, Time::until(2.0).step(0.002));
        let adams = ExponentialAdams::new(6);
        assert_close(
            &solve(adams)?.last(),
            &solve(adams.comoving())?.last(),
            1e-8,
            problem.equation(),
        );
    }
    Ok(())
}

/// The datum says nothing of how strongly the empty modes of a fine grid will be stirred.
#[test]
fn long_driven_runs_on_a_fine_grid_stay_stable() -> Outcome {
    let grid = Grid::periodic(-16.0, 16.0, 512)?;
    let soliton = grid.sample(|x| 3.0 * sech2(0.5 * x) - 3.0 * sech2(8.0));
    let pulse = |x: f64, t: f64| 2.0 * (-x * x / 4.0 - (t - 4.0).powi(2)).exp();
    let swaying =
        Equation::kdv().with_advection(1.0).vary_in_time(Coefficient::Advection, f64::cos);
    let sponge = Equation::kdv().with_damping(100.0);
    let problems = [
        Problem::new(Equation::kdv().with_forcing(pulse), grid, vec![0.0; 512])?,
        Problem::new(Equation::kdv().with_damping(-0.05), grid, 0.1 * &soliton)?,
        Problem::new(swaying, grid, soliton.clone())?,
        Problem::new(
            sponge.vary_in_space(Coefficient::Damping, |x| (-(x + 10.0).powi(2)).exp()),
            grid,
            soliton,
        )?,
    ];
    for problem in problems {
        let [etdrk4, adams] =
            both().map(|scheme| problem.solve(scheme, Time::until(40.0).step(0.005)));
        assert_close(&etdrk4?.last(), &adams?.last(), 1e-3, problem.equation());
    }
    Ok(())
}

#[test]
fn gain_is_no_blow_up() -> Outcome {
    let grid = Grid::periodic(0.0, std::f64::consts::TAU, 16)?;
    let linear = Equation::kdv().with_nonlinearity(0.0);
    let late = |t: f64| f64::from(t > 0.5);
    for equation in [
        linear.clone().with_damping(-1.0),
        linear.clone().with_symbol(|k| Complex64::new(2.0 * k * k - k.powi(4), 0.0)),
        linear.with_forcing(move |x, t| 1e20 * late(t) * (x + t).sin()),
    ] {
        let problem = Problem::new(equation, grid, grid.sample(f64::sin))?;
        let solution = problem.solve(Etdrk4::new(), Time::until(40.0).step(0.1))?;
        assert!(max_abs(&solution.last()) > 1e17);
    }
    Ok(())
}

#[test]
fn each_term_takes_only_the_transforms_that_it_needs_and_no_memory() -> Outcome {
    let grid = Grid::periodic(-30.0, 30.0, 128)?;
    let (kdv, hump) = (Equation::kdv().with_damping(0.1), |x: f64| 0.1 * sech2(0.5 * x));
    let viscous = kdv.clone().with_viscosity(0.1);
    // The transforms in a step of Etdrk4 and of ExponentialAdams.
    for (equation, counts) in [
        (kdv.clone().with_symbol(|k| (-k).into()), [8, 4]),
        (kdv.clone().with_steady_forcing(hump), [8, 4]),
        (kdv.clone().vary_in_time(Coefficient::Nonlinearity, f64::cos), [8, 4]),
        (kdv.clone().vary_in_time(Coefficient::Dispersion, |t| 1.0 + 0.01 * t), [8, 4]),
        (kdv.clone().with_forcing(move |x, t| hump(x - t)), [10, 5]),
        (
            kdv.vary_in_space(Coefficient::Damping, hump).with_forcing(move |x, t| hump(x - t)),
            [12, 6],
        ),
        (viscous.vary_in_space(Coefficient::Viscosity, hump), [16, 8]),
    ] {
        let problem = Problem::new(equation, grid, grid.sample(hump))?;
        for (scheme, count) in both().into_iter().zip(counts) {
            let mut stepper = problem.stepper(scheme, 0.01)?;
            stepper.advance(16)?;
            let before = stepper.transforms();
            let memory = allocation_counter::measure(|| stepper.advance(320).unwrap());
            // Looking for a blow-up takes a few more, and steps in rescaled time are up to a sixth shorter.
            let each = (stepper.transforms() - before) as f64 / 320.0 / f64::from(count);
            assert!((1.0..1.17).contains(&each), "{stepper:?}, {problem:?}: {each}");
            assert_eq!(memory.count_total, 0, "{stepper:?}, {problem:?}");
        }
    }
    Ok(())
}
