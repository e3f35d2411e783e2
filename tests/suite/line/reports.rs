//! What is reported, and what is refused.

use kdv::prelude::*;
use kdv::{Diagnostic, Error, Obstacle, Setting, plot};

use super::{assert_refused, bore, sampled, six, well, window};

#[test]
fn a_datum_that_has_not_levelled_off_is_reported() -> kdv::Result<()> {
    let (problem, time) = (sampled(six(), 6.0, bore), Time::until(1.0));
    let solution = problem.solve(Auto::tolerance(1e-3), time.clone())?;
    assert!(matches!(solution.diagnostics()[0], Diagnostic::NotLevel { .. }), "{solution}");
    let refusal = problem.solve(Auto::tolerance(1e-10).work_budget(1e7), time.clone()).unwrap_err();
    assert!(
        matches!(refusal, Error::ToleranceNotMet { obstacle: Obstacle::NotLevel, .. }),
        "{refusal}"
    );

    let known = Problem::on_line_from_fn(six(), window(6.0), bore)?;
    assert_eq!(known.solve(Auto::tolerance(1e-8), time)?.diagnostics(), []);
    Ok(())
}

#[test]
fn a_jump_and_an_empty_window_are_refused_with_their_obstacle() -> kdv::Result<()> {
    let obstacle = |datum: fn(f64) -> f64| {
        let problem = Problem::on_line_from_fn(six(), window(5.0), datum).unwrap();
        match problem.solve(Auto::tolerance(1e-6).work_budget(1e8), Time::until(1.0)) {
            Err(Error::ToleranceNotMet { obstacle, .. }) => obstacle,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(obstacle(|x| f64::from(x < 0.0)), Obstacle::RoughData);
    assert_eq!(obstacle(|x| 0.2 * well(0.7 * (x + 100.0))), Obstacle::Rounding);
    Ok(())
}

#[test]
fn a_coarse_window_is_reported() -> kdv::Result<()> {
    let coarse = Grid::periodic(-50.0, 50.0, 128)?;
    let problem = Problem::on_line(six(), coarse, coarse.sample(well))?;
    let solution = problem.solve(Etdrk4::new(), Time::until(1.0).step(0.01))?;
    assert!(matches!(solution.diagnostics()[0], Diagnostic::UnderResolved { .. }), "{solution}");
    Ok(())
}

#[test]
fn unequal_ends_on_a_circle_suggest_the_line() -> kdv::Result<()> {
    let problem = Problem::new(six(), window(20.0), window(20.0).sample(bore))?;
    let refusal =
        problem.solve(Auto::tolerance(1e-6).work_budget(1e6), Time::until(1.0)).unwrap_err();
    assert!(refusal.settings().contains(&Setting::OnLine), "{refusal}");
    Ok(())
}

#[test]
fn the_invariants_are_those_of_the_window() -> kdv::Result<()> {
    let solution = sampled(six(), 30.0, bore).solve(Auto::tolerance(1e-8), Time::until(1.0))?;
    // The flux 3u² comes in from the left.
    let invariants = solution.invariants()?;
    assert!((invariants[1].mass() - invariants[0].mass() - 0.75).abs() < 1e-4);
    assert!(solution.to_string().contains("whole line") && solution.diagnostics().is_empty());
    assert_refused(plot::drift(&solution), "do not hold in a window");
    // The jump between the ends is no part of the spectrum.
    let spectrum = plot::spectrum(&solution)?.to_csv();
    let top: f64 =
        spectrum.lines().last().and_then(|row| row.rsplit(',').nth(1)?.parse().ok()).unwrap();
    assert!(top < 1e-9, "{top:e}");
    Ok(())
}

#[test]
fn the_window_of_a_damped_run_has_invariants_too() -> kdv::Result<()> {
    let equation = six().with_damping(0.5).with_cubic(1.0);
    let solution = sampled(equation, 30.0, well).solve(Auto::tolerance(1e-8), Time::until(0.1))?;
    let [first, last] = solution.invariants()?[..] else { panic!("there are two frames") };
    assert!((last.mass() / first.mass() - (-0.05_f64).exp()).abs() < 1e-7);
    Ok(())
}

#[test]
fn terms_that_a_layer_cannot_take_are_refused_with_the_reason() {
    let on_line = |equation| Problem::on_line_from_fn(equation, window(20.0), well);
    assert_refused(on_line(six().with_fifth_order(1.0)), "both ways");
    assert_refused(on_line(six().with_rotation(0.1)), "at any distance");
    assert_refused(on_line(Equation::benjamin_ono()), "at any distance");
    assert_refused(on_line(six().with_symbol(|k| (-k).into())), "at any distance");

    assert_refused(on_line(six().with_dispersion(0.0)), "needs dispersion or viscosity");
}

#[test]
fn functions_must_come_to_rest() {
    let from = |datum: fn(f64) -> f64| Problem::on_line_from_fn(six(), window(20.0), datum);
    for datum in [f64::sin, f64::exp, |x| x] {
        assert_refused(from(datum), "does not level off");
    }
    assert_refused(from(f64::sqrt), "is NaN");
    assert!(from(|x| x.sinh() / x.cosh()).is_ok());

    let solve = |equation, datum: fn(f64) -> f64| {
        sampled(equation, 20.0, datum).solve(Auto::tolerance(1e-6), Time::until(1.0))
    };
    assert_refused(solve(six().with_steady_forcing(f64::cos), well), "does not vanish far away");
    assert_refused(solve(six().with_forcing(|x, t| well(x) * (0.5 - t).sqrt()), well), "is NaN");
    let ripples = six().vary_in_space(Coefficient::Nonlinearity, f64::cos);
    assert_refused(solve(ripples, well), "the factor on the nonlinearity does not level off");
    let fading = six().with_damping(1.0).vary_in_time(Coefficient::Damping, f64::cos);
    assert!(solve(fading.clone(), well).is_ok());
    assert_refused(solve(fading, bore), "needs levels of 0");
    let forever = sampled(six(), 20.0, bore).solve(Auto::tolerance(1e-6), Time::until(1e12));
    assert_refused(forever, "over the limit");
}
