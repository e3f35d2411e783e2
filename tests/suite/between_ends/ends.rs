//! What may be given at the ends, and inputs that two runs could miss alike.

use kdv::Diagnostic;

use super::*;

#[test]
fn the_three_conditions_can_be_given_directly() -> Outcome {
    for signs in SIGNS {
        let (problem, soliton) = passing(signs)?;
        let (x, speed) = (6.0 * signs[1], soliton.speed());
        let slope =
            move |t: f64| -2.0 * soliton.value(x, t) * (x + 7.0 * signs[1] - speed * t).tanh();
        let [left, right] = [-6.0, 6.0].map(|end| {
            let given = End::moving(move |t| soliton.value(end, t));
            if end == x { given.with_slope(slope) } else { given }
        });
        let (equation, datum) = (problem.equation().clone(), problem.initial().to_owned());
        let direct = Problem::between(equation, problem.grid(), datum, left, right)?;
        let solution = direct.solve(Auto::tolerance(1e-8), Time::until(4.0).frames(8))?;
        assert_kept(&solution, error(&solution, &soliton), 1e-8);
        assert_eq!(solution.diagnostics(), []);
    }
    Ok(())
}

#[test]
fn a_difference_scheme_takes_ends_too() -> Outcome {
    let problem = tank(water(), 40.0, End::moving(paddle), wall())?;
    let solution = problem.solve(ZabuskyKruskal::new(), Time::until(10.0))?;
    assert_values(&solution, &[(2.0, -0.060264386), (5.0, -0.033284101)], 2e-3);
    Ok(())
}

#[test]
fn a_measured_inflow_converges_at_fourth_order() -> Outcome {
    let solve = |inflow| {
        tank(water(), 10.0, inflow, End::open())?
            .solve(Auto::tolerance(1e-8), Time::until(10.0).frames(5))
    };
    let smooth = solve(End::moving(paddle))?;
    let error = |count: u32| -> kdv::Result<f64> {
        let uneven = |share: f64| 10.0 * share + 0.1 * (std::f64::consts::TAU * share).sin();
        let times: Vec<f64> =
            (0..=count).map(|i| uneven(f64::from(i) / f64::from(count))).collect();
        let levels: Vec<f64> = times.iter().copied().map(paddle).collect();
        Ok(distance(&solve(End::measured(&times, &levels)?)?, &smooth))
    };
    let (coarse, fine) = (error(40)?, error(80)?);
    assert!(fine < 1e-5 && coarse > 12.0 * fine, "{coarse:e} and {fine:e}");
    Ok(())
}

/// Pulses of a three-thousandth of the run, on a level at which any step would do.
#[test]
fn no_pulse_is_stepped_over() -> Outcome {
    let pulse = |t: f64| (1.0 - ((t - 6.123) / 0.0017).powi(2)).max(0.0).powi(6);
    let level = || End::fixed(0.1);
    let problems = [
        (water(), End::moving(move |t| 0.1 + pulse(t)), level()),
        (water(), level(), level().with_slope(pulse)),
        (water().with_forcing(move |x, t| pulse(t) * sech2(x - 5.0)), level(), level()),
        (water().with_damping(10.0).vary_in_time(Coefficient::Damping, pulse), level(), level()),
    ];
    for (equation, left, right) in problems {
        let problem = Problem::between(
            equation,
            Grid::bounded(0.0, 10.0, 101)?,
            vec![0.1; 101],
            left,
            right,
        )?;
        let whole = problem.solve(Auto::tolerance(1e-5), Time::until(10.0))?;
        // A run that starts just before the pulse cannot miss it.
        let late = problem.solve(Auto::tolerance(1e-7), Time::between(6.121, 10.0))?;
        assert!(max_abs(&(&late.last() - 0.1)) > 1e-5);
        assert_kept(&whole, distance(&whole, &late), 1e-5);
    }
    Ok(())
}

#[test]
fn no_narrow_datum_or_forcing_is_missed() -> Outcome {
    // Heat from a spot as narrow as a cell, far from the ends.
    let heat = Equation::kdv().with_nonlinearity(0.0).with_dispersion(0.0).with_viscosity(1.0);
    let spot =
        |x: f64, t: f64| (-(x - 0.37).powi(2) / (4.0 * (t + 1e-6))).exp() / (t + 1e-6).sqrt();
    let exact = move |x, t| 1.0 + 1e-3 * spot(x, t);
    let grid = Grid::bounded(-5.0, 5.0, 2001)?;
    let problem = Problem::bounded_from_fn(heat.clone(), grid, move |x| exact(x, 0.0), |_, _| 1.0)?;
    let solution = problem.solve(Auto::tolerance(1e-7), Time::until(0.1))?;
    assert_kept(&solution, error(&solution, &Formula(exact)), 1e-7);

    let source = heat.with_steady_forcing(|x| f64::from((0.37..0.376).contains(&x)));
    let problem = Problem::bounded(source, grid, vec![0.0; 2001], |_, _| 0.0)?;
    let solution = problem.solve(Auto::tolerance(1e-7), Time::until(0.1))?;
    // The trapezoidal rule errs by about h²/12 at the edges of the source.
    approx::assert_relative_eq!(grid.integral(&solution.last())?, 0.006 * 0.1, max_relative = 1e-4);
    Ok(())
}

#[test]
fn an_inflow_may_be_switched_off_at_a_frame_or_between_two() -> Outcome {
    for when in [5.0, 5.4321] {
        let gate = End::moving(move |t| if t < when { 0.2 } else { 0.0 });
        let problem = tank(water(), 20.0, gate, End::open())?;
        let solve =
            |tolerance| problem.solve(Auto::tolerance(tolerance), Time::until(10.0).frames(10));
        let (loose, tight) = (solve(1e-4)?, solve(1e-7)?);
        assert_kept(&loose, distance(&loose, &tight), 1e-4);
    }
    Ok(())
}

#[test]
fn a_datum_that_disagrees_is_reported_and_the_estimate_holds() -> Outcome {
    let solve =
        |tolerance| corners()?.solve(Auto::tolerance(tolerance), Time::until(1.0).frames(20));
    let tight = solve(1e-6)?;
    for tolerance in [1e-2, 1e-3, 1e-4] {
        let loose = solve(tolerance)?;
        assert_kept(&loose, distance(&loose, &tight), tolerance);
    }
    let reported = tight.diagnostics();
    assert!(matches!(
        reported[..],
        [
            Diagnostic::DisagreesWithEnd { x: 0.0, datum: 0.0, given: 1.0, is_slope: false, .. },
            Diagnostic::DisagreesWithEnd { x: 1.0, is_slope: false, .. }
        ]
    ));
    Ok(())
}

#[test]
fn a_wrong_slope_a_sloping_open_end_and_a_coarse_datum_are_reported() -> Outcome {
    let diagnose = |points, datum: fn(f64) -> f64, right| -> kdv::Result<_> {
        let grid = Grid::bounded(0.0, 20.0, points)?;
        let problem = Problem::between(water(), grid, grid.sample(datum), wall(), right)?;
        Ok(problem.solve(Auto::tolerance(1e-3), Time::until(1.0))?.diagnostics())
    };
    let arch = |x: f64| 1e-3 * x * (20.0 - x);
    assert!(matches!(
        diagnose(201, arch, wall())?[..],
        [Diagnostic::DisagreesWithEnd { is_slope: true, .. }]
    ));
    assert_eq!(diagnose(201, arch, wall().with_slope(|_| -0.02))?, []);
    assert!(matches!(
        diagnose(201, arch, End::open())?[..],
        [Diagnostic::SlopesAtOpenEnd { x: 20.0, .. }]
    ));
    let hump = |x: f64| 0.1 * sech2(x - 10.0);
    assert!(matches!(diagnose(41, hump, wall())?[..], [Diagnostic::CoarseDatum { .. }]));
    Ok(())
}

#[test]
fn a_function_that_goes_on_beyond_an_open_end_draws_a_warning() -> Outcome {
    let grid = Grid::bounded(-20.0, 20.0, 161)?;
    let frozen = |equation: Equation, datum: fn(f64) -> f64| -> kdv::Result<Vec<_>> {
        let problem = Problem::between_from_fn(equation, grid, datum, End::open(), End::open())?;
        let signs = problem.solve(Auto::tolerance(1e-3), Time::until(12.0))?.diagnostics();
        let names = signs.into_iter().filter_map(|sign| match sign {
            kdv::Diagnostic::FrozenAtOpenEnd { x, function, .. } => Some((x, function)),
            _ => None,
        });
        Ok(names.collect())
    };
    let hump = |x: f64| 0.1 * (-x * x / 4.0).exp();
    let ship = |speed: f64| Equation::kdv().with_forcing(move |x, t| hump(x - speed * t));
    let slope =
        Equation::kdv().vary_in_space(Coefficient::Nonlinearity, |x| 1.0 + 0.01 * x.max(0.0));
    assert_eq!(frozen(Equation::kdv(), |x| sech2(x + 60.0) + 0.1 * sech2(x))?, [(-20.0, "datum")]);
    assert_eq!(frozen(ship(2.0), hump)?, [(20.0, "forcing")]);
    assert_eq!(frozen(slope, hump)?, [(20.0, "factor")]);
    assert_eq!(frozen(ship(0.5), hump)?, []);
    Ok(())
}

#[test]
fn a_solution_says_which_conditions_were_used() -> Outcome {
    let report = |right: End| -> kdv::Result<String> {
        let problem = tank(water(), 10.0, End::moving(paddle), right)?;
        Ok(problem.solve(Auto::tolerance(1e-3), Time::until(0.1))?.to_string())
    };
    let assumed = "left end: u as given; right end: u = 0, and u_x = 0, since no slope was given";
    assert!(report(wall())?.contains(assumed));
    assert!(report(wall().with_slope(|_| 0.0))?.contains("right end: u = 0, and u_x as given"));
    assert!(report(End::open())?.contains("right end: open"));
    Ok(())
}
