//! Clear errors for terms that cannot be meant.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use kdv::analysis::Linearisation;
use kdv::num_complex::Complex64;
use kdv::prelude::*;

use crate::support::{Outcome, assert_refused};

fn problem(equation: Equation) -> kdv::Result<Problem> {
    let grid = Grid::periodic(0.0, std::f64::consts::TAU, 32)?;
    Problem::new(equation, grid, grid.sample(|x| 0.1 * x.sin()))
}

/// Checks that all three methods refuse the `equation` on the way to t = 2.
#[track_caller]
fn assert_all_refuse(equation: Equation, parts: &[&str]) -> Outcome {
    let (problem, time) = (problem(equation)?, Time::until(2.0).frames(4).step(0.01));
    assert_refused(problem.solve(Auto::tolerance(1e-6), time.clone()), parts);
    assert_refused(problem.solve(Etdrk4::new(), time.clone()), parts);
    assert_refused(problem.solve(ExponentialAdams::new(6).comoving(), time), parts);
    Ok(())
}

#[test]
fn a_function_that_is_not_finite_is_named_with_the_place() -> Outcome {
    let (kdv, late) = (Equation::kdv, |t: f64| if t > 1.2 { f64::NAN } else { 1.0 });
    assert_all_refuse(
        kdv().with_forcing(move |_, t| late(t)),
        &["the forcing is NaN at x = 0, t = 1."],
    )?;
    assert_all_refuse(kdv().with_steady_forcing(f64::recip), &["the forcing is inf at x = 0;"])?;
    for which in [Coefficient::Nonlinearity, Coefficient::Dispersion] {
        assert_all_refuse(
            kdv().vary_in_time(which, late),
            &[&format!("{which} is NaN at t = 1.")],
        )?;
    }
    let uneven = kdv().vary_in_space(Coefficient::Nonlinearity, late);
    assert_all_refuse(uneven, &["the factor on the nonlinearity is NaN at x = 1."])?;
    assert_refused(problem(kdv().with_symbol(|k| k.ln().into())), &["k = 0", "with_symbol"]);

    let failing = problem(kdv().with_forcing(move |_, t| late(t)))?;
    let schemes: [&dyn Scheme; 5] = [
        &Etdrk4::new(),
        &LawsonRusanov::new(3.0),
        &ThetaRusanov::new(1.0, 3.0),
        &HofmanovaSchratz::first_order(),
        &ZabuskyKruskal::new(),
    ];
    for scheme in schemes {
        let error = failing.solve(scheme, Time::until(2.0).frames(4).step(1e-3)).unwrap_err();
        assert!(error.to_string().contains("the forcing is NaN"), "{error}");
        assert_eq!(error.frames().unwrap().times(), [0.0, 0.5, 1.0]);
    }
    Ok(())
}

#[test]
fn a_dispersion_keeps_its_sign_and_does_not_depend_on_x() -> Outcome {
    let kdv = Equation::kdv;
    let parts = ["the dispersion changes sign or vanishes", "end the run sooner"];
    assert_all_refuse(kdv().vary_in_time(Coefficient::Dispersion, |t| 1.3 - t), &parts)?;
    assert_all_refuse(kdv().vary_in_time(Coefficient::Dispersion, |t| t), &parts)?;
    let kawahara = kdv().with_fifth_order(-1.0);
    assert_all_refuse(kawahara.vary_in_time(Coefficient::Dispersion, f64::cos), &parts)?;
    let uneven = kdv().vary_in_space(Coefficient::Dispersion, |x| 2.0 + x.sin());
    assert_all_refuse(uneven, &["a factor in x on the dispersion", "Problem::bounded"])?;

    // It may come to an end just after the run.
    let ending = problem(kdv().vary_in_time(Coefficient::Dispersion, |t| (2.01 - t).sqrt()))?;
    ending.solve(Auto::tolerance(1e-8), Time::until(2.0))?;
    ending.solve(Etdrk4::new(), Time::until(2.0).step(0.002)).map(drop)
}

#[test]
fn rotation_needs_a_mean_of_zero() -> Outcome {
    let (ostrovsky, grid) = (Equation::kdv().with_rotation(0.1), Grid::periodic(0.0, 1.0, 4)?);
    let datum = vec![1.0, 0.0, 0.0, 0.0];
    assert_refused(Problem::new(ostrovsky.clone(), grid, datum), &["the mean 0.25", "subtract"]);
    let parts = ["the forcing has the mean", "subtract"];
    assert_all_refuse(ostrovsky.clone().with_steady_forcing(|x| x.sin().powi(2)), &parts)?;
    assert_all_refuse(ostrovsky.with_forcing(|x, t| x.sin() + 0.01 * t), &parts)
}

#[test]
fn an_ill_posed_problem_is_told_from_an_unstable_one() -> Outcome {
    let with = |symbol: fn(f64) -> Complex64| problem(Equation::kdv().with_symbol(symbol));
    let growing: [fn(f64) -> Complex64; 4] = [
        |k| (k.powi(4) - k * k).into(),
        |k| (1e-9 * k.sqrt()).into(),
        |k| Complex64::new(k, k.powi(5)),
        |k| k.exp().into(),
    ];
    growing
        .into_iter()
        .for_each(|symbol| assert_refused(with(symbol), &["ill-posed", "check the sign"]));
    with(|k| (k * k - 1e-6 * k.powi(4)).into())?;
    with(|k| k.tanh().into())?;
    with(|k| Complex64::new(0.0, k).powf(3.0))?;
    with(|k| -Complex64::new(0.0, k).powf(3.0))?;
    problem(Equation::kdv().with_viscosity(2.0).with_symbol(|k| (k * k).into()))?;
    let backwards =
        Equation::kdv().with_viscosity(0.1).vary_in_time(Coefficient::Viscosity, f64::cos);
    assert_all_refuse(backwards, &["the factor on the viscosity is -", "ill-posed"])
}

#[test]
fn exact_solutions_and_the_analysis_refuse_what_they_do_not_hold_for() -> Outcome {
    let (airy, grid) = (Equation::kdv().with_nonlinearity(0.0), Grid::periodic(0.0, 1.0, 4)?);
    assert_refused(Soliton::new(&Equation::kdv().with_damping(0.1), 1.0, 0.0), &["damping"]);
    assert_refused(LinearWave::new(&airy.clone().with_forcing(|_, _| 1.0), 1.0), &["a forcing"]);
    let shoaling = airy.clone().vary_in_time(Coefficient::Dispersion, f64::exp);
    assert_refused(LinearWave::new(&shoaling, 1.0), &["a factor in t"]);
    assert_refused(Linearisation::new(&shoaling, 0.0, grid.spacing()), &["a factor in t"]);
    // Constant linear terms only change a sine wave's frequency and height.
    let wave = LinearWave::new(&airy.with_damping(0.5).with_rotation(4.0), 2.0)?;
    assert!((wave.value(0.0, 0.1) - (-0.05_f64).exp() * 0.6_f64.sin()).abs() < 1e-15);
    Ok(())
}

#[test]
fn functions_of_x_alone_are_sampled_once() -> Outcome {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let problem = problem(Equation::kdv().with_steady_forcing_array(move |x, f| {
        counter.fetch_add(1, Relaxed);
        f.iter_mut().zip(x).for_each(|(f, x)| *f = x.cos());
    }))?;
    let schemes: [&dyn Scheme; 4] = [
        &Etdrk4::new(),
        &ExponentialAdams::new(4),
        &LawsonRusanov::new(3.0),
        &HofmanovaSchratz::second_order(),
    ];
    for scheme in schemes {
        problem.solve(scheme, Time::until(1.0).frames(5).step(0.01))?;
        assert_eq!(calls.swap(0, Relaxed), 1, "{}", scheme.name());
    }
    problem.solve(Auto::tolerance(1e-9), Time::until(1.0))?;
    // Two calls show that it is not random, one gives its spectrum, and one probes that.
    assert!(calls.load(Relaxed) <= 7);
    Ok(())
}
