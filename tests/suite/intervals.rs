//! The explicit schemes between two ends.

use kdv::analysis::Convergence;
use kdv::prelude::*;

use crate::support::*;

/// exp(−x²) on [−10, 10] under ε = 6, or with `sign` = −1 its mirror image.
fn hump(points: usize, sign: f64, ends: fn(f64, f64) -> f64) -> kdv::Result<Problem> {
    let equation = Equation::kdv().with_nonlinearity(6.0 * sign).with_dispersion(sign);
    let grid = Grid::bounded(-10.0, 10.0, points)?;
    Problem::bounded(equation, grid, grid.sample(|x| (-x * x).exp()), ends)
}

#[test]
fn zabusky_kruskal_converges_between_fixed_ends() -> Outcome {
    // u(−5), u(0) and u(5) at t = 2, from tests/check_values/interval.py.
    let right = [-0.133101289, 0.093146703, 0.113909714];
    // The second function equals the datum everywhere, but does not solve the equation.
    let ends: [fn(f64, f64) -> f64; 2] = [|_, _| 0.0, |x, _| (-x * x).exp()];
    let schemes = [ZabuskyKruskal::new(), ZabuskyKruskal::new().second_order_start()];
    for ((sign, ends), scheme) in [1.0, -1.0].into_iter().zip(ends).zip(schemes) {
        let study = Convergence::measure([0.1, 0.05, 0.025], |h| -> kdv::Result<f64> {
            let cells = (20.0 / h).round() as usize;
            let solution = hump(cells + 1, sign, ends)?.solve(scheme, Time::until(2.0))?;
            let quarters = if sign > 0.0 { [1, 2, 3] } else { [3, 2, 1] };
            let errors = quarters.into_iter().zip(right);
            let errors = errors.map(|(i, right)| (solution.last()[i * cells / 4] - right).abs());
            let error = errors.fold(0.0, f64::max);
            assert!(error < 0.1 * h, "{error} at h = {h}");
            Ok(error)
        })?;
        assert!(study.slope() > 0.9, "{study}");
    }
    Ok(())
}

#[test]
fn zabusky_kruskal_follows_a_wave_maker() -> Outcome {
    let equation =
        Equation::kdv().with_advection(1.0).with_nonlinearity(1.5).with_dispersion(1.0 / 6.0);
    let paddle = |t: f64| 0.2 * (std::f64::consts::FRAC_PI_4 * t).sin() * (0.5 * t).tanh().powi(4);
    let ends = move |x: f64, t| if x < 20.0 { paddle(t) } else { 0.0 };
    let problem = Problem::bounded(equation, Grid::bounded(0.0, 40.0, 801)?, vec![0.0; 801], ends)?;
    let solution = problem.solve(ZabuskyKruskal::new(), Time::until(10.0))?;
    // u(2), u(5) and u(10), from tests/check_values/interval.py.
    for (node, right) in [(40, -0.060264386), (100, -0.033284101), (200, 0.010629587)] {
        approx::assert_abs_diff_eq!(solution.last()[node], right, epsilon = 1e-3);
    }
    Ok(())
}

#[test]
fn zabusky_kruskal_keeps_its_second_order_with_exact_ends() -> Outcome {
    for sign in [1.0, -1.0] {
        let equation = Equation::kdv().with_advection(-3.0 * sign).with_dispersion(sign);
        let soliton = Soliton::new(&equation, 0.5, -2.0 * sign)?;
        let study = Convergence::measure([0.2, 0.1, 0.05], |h| {
            let grid = Grid::bounded(-4.0, 4.0, (8.0 / h).round() as usize + 1)?;
            let (datum, ends) = (soliton.sample(grid, 0.0), move |x, t| soliton.value(x, t));
            Problem::bounded(equation.clone(), grid, datum, ends)?
                .solve(ZabuskyKruskal::new(), Time::until(1.0))?
                .error_against(&soliton)
        })?;
        assert!((study.slope() - 2.0).abs() < 0.15, "{study}");
    }
    Ok(())
}

#[test]
fn zabusky_kruskal_lets_a_wave_out_without_dispersion() -> Outcome {
    for speed in [1.0, -1.0] {
        let equation =
            Equation::kdv().with_advection(speed).with_nonlinearity(0.0).with_dispersion(0.0);
        let grid = Grid::bounded(-10.0, 10.0, 401)?;
        let problem = Problem::bounded(equation, grid, grid.sample(sech2), |_, _| 0.0)?;
        let left_behind = max_abs(&problem.solve(ZabuskyKruskal::new(), Time::until(20.0))?.last());
        assert!(left_behind < 0.02, "{left_behind}");
    }
    Ok(())
}

#[test]
fn a_refusal_names_a_method_that_takes_the_whole_problem_or_says_that_none_does() -> Outcome {
    let (grid, time) = (Grid::bounded(0.0, 30.0, 16)?, || Time::until(1.0).step(0.01));
    let level = |equation| Problem::bounded(equation, grid, vec![3.0; 16], |_, _| 3.0);
    for equation in [Equation::kdv(), Equation::kdv().with_viscosity(0.1), Equation::modified_kdv()]
    {
        let problem = level(equation)?;
        for refused in
            [problem.solve(Etdrk4::new(), time()), problem.solve(EulerBox::new(), time())]
        {
            assert_refused(refused, &["use Auto"]);
        }
        problem.solve(Auto::tolerance(1e-3), time())?;
        problem.solve(SpectralElements::new(16), time())?;
    }

    let hyperbolic = level(Equation::kdv().with_dispersion(0.0))?;
    assert_refused(hyperbolic.solve(Auto::tolerance(1e-3), time()), &["such as ZabuskyKruskal"]);
    hyperbolic.solve(ZabuskyKruskal::new(), time())?;

    let kawahara = level(Equation::kdv().with_fifth_order(1.0))?;
    assert_refused(kawahara.solve(Auto::tolerance(1e-3), time()), &["no method", "on an interval"]);
    assert_refused(kawahara.solve(ZabuskyKruskal::new(), time()), &["no method", "on an interval"]);
    Ok(())
}
