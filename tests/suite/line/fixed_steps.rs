//! Fixed steps, with the default layer and with the user's.

use kdv::Diagnostic;
use kdv::prelude::*;

use super::{assert_refused, bore, error, error_against, sampled, six, well};

#[test]
fn the_default_layer_is_good_to_1e_8() -> kdv::Result<()> {
    for datum in [well, bore] {
        let (problem, time) = (sampled(six(), 20.0, datum), Time::until(4.0).frames(4));
        let exact = problem.solve(Auto::tolerance(1e-10), time.clone())?;
        let schemes: [&dyn Scheme; 2] = [&Etdrk4::new(), &ExponentialAdams::new(6)];
        for scheme in schemes {
            let solution = problem.solve(scheme, time.clone().step(5e-4))?;
            let error = error(&solution, |i| exact.frames().row(i).to_owned());
            assert!(error < 1e-8 && solution.diagnostics().is_empty(), "{error:e}: {solution}");
        }
    }
    Ok(())
}

#[test]
fn a_layer_that_is_too_near_or_too_weak_is_reported() -> kdv::Result<()> {
    let soliton = Soliton::new(&six(), 1.0, 0.0)?;
    let time = Time::until(12.0).step(0.002);
    let leaks = |solution: &Solution| {
        solution.diagnostics().iter().any(|sign| matches!(sign, Diagnostic::LayerLeaks { .. }))
    };
    let problem = sampled(six(), 20.0, |x| soliton.value(x, 0.0));
    let roomy = problem.solve(Etdrk4::new(), time.clone())?;
    assert!(!leaks(&roomy) && error_against(&roomy, |x, t| soliton.value(x, t)) < 1e-7);
    let tight =
        problem.with_layer(Layer::new().pads(5.0, 5.0))?.solve(Etdrk4::new(), time.clone())?;
    assert!(leaks(&tight) && error_against(&tight, |x, t| soliton.value(x, t)) > 1e-4);

    let weak = sampled(six(), 20.0, well).with_layer(Layer::new().width(20.0).strength(1.0))?;
    assert!(leaks(&weak.solve(Etdrk4::new(), time)?));
    Ok(())
}

#[test]
fn a_stepper_does_not_outlast_its_pads() -> kdv::Result<()> {
    let problem = sampled(six(), 20.0, well);
    let mut stepper = problem.stepper(Etdrk4::new(), 0.002)?;
    stepper.advance(2000)?;
    assert!((stepper.state()[160] + 0.096851478).abs() < 1e-7);

    let mut stepper =
        problem.with_layer(Layer::new().lasting(0.1))?.stepper(Etdrk4::new(), 0.002)?;
    stepper.advance(50)?;
    assert_refused(stepper.advance(1), "last only until t = 0.1");
    Ok(())
}

#[test]
fn other_schemes_and_bad_layers_are_refused() {
    let (problem, time) = (sampled(six(), 20.0, well), Time::until(1.0).step(1e-4));
    assert_refused(problem.solve(LawsonRusanov::new(6.0), time.clone()), "use Auto");
    assert_refused(problem.solve(ZabuskyKruskal::new(), time.clone()), "absorbing layer");
    assert_refused(problem.clone().with_layer(Layer::new().pads(-1.0, 0.0)), "a pad");
    assert_refused(problem.clone().with_layer(Layer::new().width(f64::NAN)), "the width");
    let huge = problem.with_layer(Layer::new().pads(1e300, 0.0)).unwrap();
    assert_refused(huge.solve(Etdrk4::new(), time), "over the limit");
    assert_refused(Preset::ZabuskyKruskal.problem().with_layer(Layer::new()), "Problem::on_line");
}
