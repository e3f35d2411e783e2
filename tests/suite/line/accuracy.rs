//! `Auto` keeps its promise in the window.

use kdv::ndarray::s;
use kdv::prelude::*;

use super::{bore, error, error_against, sampled, six, well, window};

/// They are from tests/check_values/line.py, on a circle 50 times as wide as the window.
#[test]
fn it_gives_the_check_values() -> kdv::Result<()> {
    let sill = six().with_steady_forcing(|x| 0.5 * x.sinh() / x.cosh().powi(3));
    let cases = [
        (
            sampled(six(), 20.0, well),
            4.0,
            [-15, -5, 0],
            [-0.102755747, -0.258370751, -0.096851478],
            2e-9,
        ),
        (sampled(six(), 20.0, bore), 8.0, [-10, 0, 10], [0.49721790, 0.55635252, 0.64644330], 1e-8),
        (sampled(sill, 20.0, |_| 0.0), 8.0, [-10, 0, 5], [0.0660934, 0.1476554, 0.1027389], 1e-7),
    ];
    for (problem, end, places, values, digits) in cases {
        let solution = problem.solve(Auto::tolerance(1e-9), Time::until(end))?;
        for (x, value) in places.into_iter().zip(values) {
            let found = solution.last()[(8 * (x + 20)) as usize];
            assert!((found - value).abs() < digits, "{found} at x = {x}, t = {end}");
        }
        assert_eq!(solution.diagnostics(), []);
    }
    Ok(())
}

/// Its depth is twice the lowest eigenvalue of the datum, from tests/check_values/line.py. It leaves
/// the datum far behind.
#[test]
fn a_soliton_leaves_a_step_with_the_depth_of_its_eigenvalue() -> kdv::Result<()> {
    let datum = |x: f64| 0.5 * (erf(x) - 1.0) - 5.0 / (x - 1.0).cosh();
    let window = Grid::bounded(150.0, 162.0, 1201)?;
    let problem = Problem::on_line_from_fn(Equation::kdv().with_nonlinearity(-6.0), window, datum)?;
    let solution = problem.solve(Auto::tolerance(1e-4), Time::until(10.0))?;
    let u = solution.last();
    let j = (1..1200).min_by(|&a, &b| u[a].total_cmp(&u[b])).unwrap();
    let depth = u[j] - (u[j + 1] - u[j - 1]).powi(2) / (8.0 * (u[j + 1] - 2.0 * u[j] + u[j - 1]));
    assert!((depth + 7.70909).abs() < 2e-4, "{depth}");
    Ok(())
}

/// By its series of positive terms.
fn erf(x: f64) -> f64 {
    let x = x.clamp(-6.0, 6.0);
    let terms = (1..150).scan(x, |term, n| {
        *term *= 2.0 * x * x / f64::from(2 * n + 1);
        Some(*term)
    });
    std::f64::consts::FRAC_2_SQRT_PI * (-x * x).exp() * (x + terms.sum::<f64>())
}

#[test]
fn a_window_twice_as_wide_shows_the_same() -> kdv::Result<()> {
    // A stream against the short waves gives one frequency three wavenumbers.
    let equations = [six(), six().with_advection(12.0), six().with_advection(-12.0)];
    for equation in equations {
        for datum in [well, bore, |x: f64| bore(-x)] {
            let solve = |half, tolerance| {
                let problem = sampled(equation.clone(), half, datum);
                problem.solve(Auto::tolerance(tolerance), Time::until(3.0).frames(12))
            };
            let (narrow, wide) = (solve(20.0, 1e-7)?, solve(40.0, 1e-9)?);
            let error = error(&narrow, |i| wide.frames().slice(s![i, 160..480]).to_owned());
            assert!(error < narrow.error_estimate().unwrap(), "{error:e} for {equation}");
        }
    }
    Ok(())
}

#[test]
fn the_signs_of_the_coefficients_only_mirror_it() -> kdv::Result<()> {
    let (window, time) = (Grid::bounded(-20.0, 20.0, 321)?, Time::until(4.0).frames(4));
    let solve = |up: f64, right: f64| {
        let equation = Equation::kdv().with_nonlinearity(6.0 * up * right).with_dispersion(right);
        let datum = window.sample(|x| up * (bore(right * x) + 0.5 * well(x)));
        Problem::on_line(equation, window, datum)?.solve(Auto::tolerance(1e-8), time.clone())
    };
    let plain = solve(1.0, 1.0)?;
    for (up, right) in [(-1.0, 1), (1.0, -1), (-1.0, -1)] {
        let mirrored = |i| &plain.frames().slice(s![i, ..; right]) * up;
        assert!(error(&solve(up, right.into())?, mirrored) < 1e-8);
    }
    Ok(())
}

#[test]
fn solitons_come_and_go_without_harm() -> kdv::Result<()> {
    let time = Time::until(30.0).frames(60);
    let one = Soliton::new(&six(), 1.0, 0.0)?;
    let solution =
        sampled(six(), 20.0, |x| one.value(x, 0.0)).solve(Auto::tolerance(1e-8), time.clone())?;
    assert!(error_against(&solution, |x, t| one.value(x, t)) < 1e-8);
    assert!(solution.error_against(&one)? < 1e-8);

    // These meet in the window, which is empty at first, and which the stream then carries them past.
    for advection in [0.0, -5.0] {
        let equation = six().with_advection(advection);
        let at = |speed: f64| -20.0 * (speed + advection);
        let two = MultiSoliton::new(&equation, &[(0.9, at(3.24)), (0.5, at(1.0))])?;
        let datum = two.clone();
        let problem =
            Problem::on_line_from_fn(equation, window(5.0), move |x| datum.value(x, 0.0))?;
        let solution = problem.solve(Auto::tolerance(1e-6), time.clone())?;
        assert!(error_against(&solution, |x, t| two.value(x, t)) < 1e-6);
    }
    Ok(())
}

/// Under gain it grows and speeds up, which nothing in the datum foretells.
#[test]
fn a_soliton_that_outruns_the_first_guess_gets_a_longer_pad() -> kdv::Result<()> {
    let (equation, time) = (six().with_damping(-0.15), Time::until(14.0).frames(7));
    let hump = |x: f64| 0.5 / (0.5 * x).cosh().powi(2);
    let problem = Problem::on_line_from_fn(equation.clone(), window(20.0), hump)?;
    let solution = problem.solve(Auto::tolerance(1e-5), time.clone())?;
    let wide = Problem::on_line_from_fn(equation, window(160.0), hump)?
        .solve(Auto::tolerance(1e-7), time)?;
    assert!(error(&solution, |i| wide.frames().slice(s![i, 1120..1440]).to_owned()) < 1e-5);
    Ok(())
}

#[test]
fn a_packet_from_far_outside_arrives() -> kdv::Result<()> {
    let packet = |x: f64| (-((x - 400.0) / 4.0).powi(2)).exp() * (3.0 * x).cos();
    let (linear, time) = (Equation::kdv().with_nonlinearity(0.0), Time::until(15.0));
    let problem = Problem::on_line_from_fn(linear.clone(), window(10.0), packet)?;
    let solution = problem.solve(Auto::tolerance(1e-5), time.clone())?;
    let circle = Problem::new(linear, window(1024.0), window(1024.0).sample(packet))?;
    let exact = circle.solve(Etdrk4::new(), time.step(15.0))?;
    assert!(error(&solution, |i| exact.frames().slice(s![i, 8112..8272]).to_owned()) < 1e-5);
    Ok(())
}

#[test]
fn a_viscous_shock_keeps_its_shape() -> kdv::Result<()> {
    let burgers = Equation::kdv().with_dispersion(0.0).with_viscosity(0.25);
    for speed in [1.5, -1.5] {
        let shock = |x: f64, t: f64| speed - 0.5 * (x - speed * t).tanh();
        let problem = sampled(burgers.clone(), 16.0, |x| shock(x, 0.0));
        let solution = problem.solve(Auto::tolerance(1e-8), Time::until(20.0).frames(10))?;
        assert!(error_against(&solution, shock) < 1e-8);
    }
    Ok(())
}

/// v = u·e^{σt} has no damping, and a nonlinearity that fades. Its levels stay, and those of u decay.
#[test]
fn levels_decay_under_a_damping() -> kdv::Result<()> {
    let (method, time) = (Auto::tolerance(1e-8), Time::until(3.0).frames(3));
    let damped = sampled(six().with_damping(0.3), 20.0, bore).solve(method, time.clone())?;
    let fading = six().vary_in_time(Coefficient::Nonlinearity, |t| (-0.3 * t).exp());
    let v = sampled(fading, 20.0, bore).solve(method, time)?;
    assert!(error(&damped, |i| &v.frames().row(i) * (-0.3 * v.times()[i]).exp()) < 2e-8);
    Ok(())
}

/// The stream takes the soliton far out behind, and brings it back.
#[test]
fn a_tide_returns_what_it_took() -> kdv::Result<()> {
    let soliton = Soliton::new(&six(), 0.7, 0.0)?;
    let tide = six().with_advection(-40.0).vary_in_time(Coefficient::Advection, f64::sin);
    let problem = sampled(tide, 20.0, |x| soliton.value(x, 0.0));
    let solution = problem.solve(Auto::tolerance(1e-6), Time::until(6.0).frames(12))?;
    assert!(error_against(&solution, |x, t| soliton.value(x + 40.0 * (1.0 - t.cos()), t)) < 1e-6);
    Ok(())
}

#[test]
fn a_manufactured_solution_crosses_a_medium_with_two_levels() -> kdv::Result<()> {
    let stream = |x: f64| 1.0 + 0.5 * (0.5 * x).tanh();
    let forcing = move |x: f64, t: f64| {
        let u = (x - 3.0 * t).tanh();
        let slope = 1.0 - u * u;
        (stream(x) - 3.0 + u + 6.0 * u * u - 2.0) * slope
    };
    let equation = Equation::kdv().with_advection(1.0).with_forcing(forcing);
    let problem = sampled(equation.vary_in_space(Coefficient::Advection, stream), 14.0, f64::tanh);
    let solution = problem.solve(Auto::tolerance(1e-7), Time::until(6.0).frames(6))?;
    assert!(error_against(&solution, |x, t| (x - 3.0 * t).tanh()) < 1e-7);
    Ok(())
}

#[test]
fn what_is_at_rest_stays_so() -> kdv::Result<()> {
    for level in [0.0, -2.0] {
        let problem = Problem::on_line(six(), Grid::bounded(0.0, 1.0, 3)?, vec![level; 3])?;
        let solution = problem.solve(Auto::tolerance(1e-9), Time::until(1.0))?;
        assert!(solution.last().iter().all(|u| (u - level).abs() <= 1e-9 * level.abs()));
    }
    Ok(())
}
