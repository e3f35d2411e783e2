//! `Auto` against check values and exact solutions. The values are from tests/check_values:
//! interval.py uses Legendre–Galerkin, and line.py Fourier on a very wide circle.

use super::*;

#[test]
fn the_check_values_are_met() -> Outcome {
    let walls = between_walls()?.solve(Auto::tolerance(1e-9), Time::until(2.0))?;
    assert_values(&walls, &[(-5.0, -0.133101289), (0.0, 0.093146703), (5.0, 0.113909714)], 1e-9);
    assert_eq!(walls.diagnostics(), []);

    let corners = corners()?.solve(Auto::tolerance(1e-6), Time::until(1.0))?;
    assert_values(&corners, &[(0.25, 1.58891)], 5e-6);
    assert_values(&corners, &[(0.5, 0.942917), (0.75, -0.0192955)], 1e-6);

    for (length, far_end) in [(40.0, wall()), (10.0, End::open())] {
        let waves = tank(water(), length, End::moving(paddle), far_end)?;
        let waves = waves.solve(Auto::tolerance(1e-9), Time::until(10.0))?;
        assert_values(
            &waves,
            &[(2.0, -0.060264386), (5.0, -0.033284101), (10.0, 0.010629587)],
            1e-9,
        );
    }
    Ok(())
}

#[test]
fn two_open_ends_give_the_whole_line() -> Outcome {
    let solve = |equation: Equation, datum: fn(f64) -> f64, end| {
        let (equation, grid) = (equation.with_nonlinearity(6.0), Grid::bounded(-20.0, 20.0, 81)?);
        Problem::between_from_fn(equation, grid, datum, End::open(), End::open())?
            .solve(Auto::tolerance(1e-7), Time::until(end))
    };
    let well = solve(Equation::kdv(), |x| -(-0.5 * x * x).exp(), 4.0)?;
    assert_values(&well, &[(-15.0, -0.102755747), (-5.0, -0.258370751), (0.0, -0.096851478)], 1e-8);
    let bore = solve(Equation::kdv(), |x| 0.25 * (1.0 - (x / 1.5).tanh()), 8.0)?;
    assert_values(&bore, &[(-10.0, 0.49721790), (0.0, 0.55635252), (10.0, 0.64644330)], 2e-8);
    let sill =
        solve(Equation::kdv().with_steady_forcing(|x| 0.5 * sech2(x) * x.tanh()), |_| 0.0, 8.0)?;
    assert_values(&sill, &[(-10.0, 0.0660934), (0.0, 0.1476554), (5.0, 0.1027389)], 1e-7);
    Ok(())
}

#[test]
fn a_soliton_enters_and_leaves_for_all_signs() -> Outcome {
    for signs in SIGNS {
        let (problem, soliton) = passing(signs)?;
        for tolerance in [1e-4, 1e-7, 1e-9] {
            let solution =
                problem.solve(Auto::tolerance(tolerance), Time::until(4.5).frames(90))?;
            assert_kept(&solution, error(&solution, &soliton), tolerance);
        }
    }
    Ok(())
}

#[test]
fn a_soliton_leaves_through_an_open_end_without_an_echo() -> Outcome {
    for sign in [1.0, -1.0] {
        let equation = Equation::kdv().with_nonlinearity(6.0 * sign).with_dispersion(sign);
        let soliton = Soliton::new(&equation, 1.0, 0.0)?;
        let (grid, datum) = (Grid::bounded(-15.0, 15.0, 151)?, move |x| soliton.value(x, 0.0));
        let [left, right] = if sign > 0.0 { [wall(), End::open()] } else { [End::open(), wall()] };
        let solution = Problem::between_from_fn(equation, grid, datum, left, right)?
            .solve(Auto::tolerance(1e-8), Time::until(20.0).frames(20))?;
        assert_kept(&solution, error(&solution, &soliton), 1e-8);
    }
    Ok(())
}

#[test]
fn every_term_and_factor_is_taken() -> Outcome {
    for (sign, tolerance) in [(1.0, 1e-4), (-1.0, 1e-7), (1.0, 1e-9), (-1.0, 1e-10)] {
        let solution = manufactured(sign)?
            .solve(Auto::tolerance(tolerance), Time::between(1.0, 4.0).frames(30))?;
        assert_kept(&solution, error(&solution, &Formula(wave)), tolerance);
    }
    Ok(())
}

#[test]
fn a_viscous_front_needs_no_dispersion() -> Outcome {
    let front = |x: f64, t: f64| 0.5 - 0.5 * ((x - 0.5 * t) / 0.02).tanh();
    let burgers = Equation::kdv().with_dispersion(0.0).with_viscosity(0.005);
    let problem = Problem::bounded_from_fn(
        burgers,
        Grid::bounded(0.0, 1.0, 201)?,
        move |x| front(x, 0.0),
        front,
    )?;
    let solution = problem.solve(Auto::tolerance(1e-8), Time::until(2.5).frames(25))?;
    assert_kept(&solution, error(&solution, &Formula(front)), 1e-8);
    Ok(())
}

/// With β = 1 up to x = 0.3 and 1/8 beyond, the steady solution of βu_xxx = 6 is two cubics.
#[test]
fn the_dispersion_may_jump() -> Outcome {
    let steady = |x: f64, _| (x - 0.3).powi(3) * if x < 0.3 { 1.0 } else { 8.0 };
    let equation = Equation::kdv()
        .with_nonlinearity(0.0)
        .vary_in_space(Coefficient::Dispersion, |x| if x < 0.3 { 1.0 } else { 0.125 })
        .with_steady_forcing(|_| 6.0);
    let problem = Problem::bounded_from_fn(
        equation,
        Grid::bounded(-1.0, 1.0, 41)?,
        move |x| steady(x, 0.0),
        steady,
    )?;
    let solution = problem.solve(Auto::tolerance(1e-7), Time::until(1.0).frames(5))?;
    assert_kept(&solution, error(&solution, &Formula(steady)), 1e-7);
    Ok(())
}

#[test]
fn the_units_do_not_matter() -> Outcome {
    for [length, duration, height] in
        [[1e5_f64, 1e-3, 1e3], [1.0, 1.0, 1e150], [1.0, 1e150, 1e-150], [1e-40, 1e-75, 1e75]]
    {
        let equation = Equation::kdv()
            .with_nonlinearity(6.0 * length / duration / height)
            .with_dispersion(length.powi(3) / duration);
        let exact =
            move |x: f64, t: f64| 2.0 * height * sech2(x / length - 4.0 * t / duration + 7.0);
        let grid = Grid::bounded(-6.0 * length, 6.0 * length, 241)?;
        let problem = Problem::bounded(equation, grid, grid.sample(|x| exact(x, 0.0)), exact)?;
        let time = Time::until(3.0 * duration).frames(6);
        let solution = problem.solve(Auto::tolerance(1e-7), time.clone())?;
        assert_kept(&solution, error(&solution, &Formula(exact)), 1e-7);
        let fixed = problem.solve(SpectralElements::new(128), time.step(0.05 * duration))?;
        assert!(error(&fixed, &Formula(exact)) < 1e-8);
    }
    Ok(())
}

#[test]
fn nothing_and_a_level_stay_as_they_are() -> Outcome {
    for level in [0.0, 3.0] {
        let problem = Problem::between(
            water(),
            Grid::bounded(0.0, 1.0, 3)?,
            vec![level; 3],
            End::fixed(level),
            End::open(),
        )?;
        let solution = problem.solve(Auto::tolerance(1e-10), Time::until(1e3))?;
        assert_eq!(solution.last(), problem.initial());
    }
    Ok(())
}
