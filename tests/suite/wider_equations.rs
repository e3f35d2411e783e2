//! Each extra term against an exact solution, whose residual is checked first.

use std::f64::consts::{PI, TAU};

use kdv::analysis::Convergence;
use kdv::ndarray::s;
use kdv::prelude::*;

use crate::support::*;

/// Checks the residual, then all four methods, then that the other schemes refuse the equation.
fn check(
    equation: Equation,
    exact: &impl ExactSolution,
    [left, right]: [f64; 2],
    points: usize,
) -> Outcome {
    let grid = Grid::periodic(left, right, points)?;
    let residual = residual(&equation, exact, grid, 0.3, 5e-3)?;
    assert!(residual < 1e-8, "{equation}: the residual is {residual:e}");

    let problem = problem_of(&equation, exact, grid)?;
    let (time, size) = (Time::until(1.0), grid.norm_l2(&problem.initial())?);
    let stepped = |scheme: &dyn Scheme| problem.solve(scheme, time.clone().step(1e-3));
    for solution in [
        stepped(&Etdrk4::new())?,
        stepped(&ExponentialAdams::new(6))?,
        problem.solve(Auto::tolerance(1e-10), time.clone())?,
    ] {
        let error = solution.error_against(exact)? / size;
        assert!(error < 1e-10, "{equation}, {}: {error:e}", solution.scheme());
    }
    let study = Convergence::measure([1.0, 0.5], |size| {
        let fine = Grid::periodic(left, right, (4096.0 / size) as usize)?;
        let solution =
            problem_of(&equation, exact, fine)?.solve(LawsonRusanov::new(8.0), time.clone())?;
        solution.error_against(exact)
    })?;
    assert!((study.slope() - 1.0).abs() < 0.1, "{equation}\n{study}");

    let others: [&dyn Scheme; 5] = [
        &HofmanovaSchratz::first_order(),
        &ThetaRusanov::new(1.0, 4.0),
        &ZabuskyKruskal::new(),
        &EulerBox::new(),
        &WangWangHu::new(),
    ];
    others
        .into_iter()
        .for_each(|scheme| assert_refused(stepped(scheme), &["cannot take", "use Auto"]));
    Ok(())
}

#[test]
fn burgers_by_cole_and_hopf() -> Outcome {
    let exact = Formula(|x: f64, t: f64| 0.6 * x.sin() / (1.5 * (0.3 * t).exp() + x.cos()));
    check(Equation::kdv().with_dispersion(0.0).with_viscosity(0.3), &exact, [0.0, TAU], 96)
}

/// The KdV–Burgers front is not periodic, so a gentle ramp far from it closes the circle.
#[test]
fn the_kdv_burgers_front() -> Outcome {
    let equation = Equation::kdv().with_viscosity(5.0);
    let front = |x: f64, t: f64| {
        3.0 * (sech2(0.5 * (x - 6.0 * t)) - 2.0 * (0.5 * (x - 6.0 * t)).tanh() + 2.0)
    };
    let closed = Formula(|x: f64, t: f64| front(x, t) - 6.0 * (1.0 - ((x + 90.0) / 2.0).tanh()));
    let (grid, near) = (Grid::periodic(-130.0, 70.0, 2000)?, s![1100..1600]);
    assert!(max_abs(&residual_and_rate(&equation, &closed, grid, 0.3, 1e-3)?.0.slice(near)) < 1e-8);

    let problem = problem_of(&equation, &closed, grid)?;
    let stepped = |scheme: &dyn Scheme| problem.solve(scheme, Time::until(0.5).step(2e-4));
    let auto = problem.solve(Auto::tolerance(1e-10), Time::until(0.5))?;
    for (solution, tolerance) in [
        (stepped(&Etdrk4::new())?, 1e-8),
        (stepped(&ExponentialAdams::new(6))?, 1e-8),
        (auto, 1e-8),
        (stepped(&LawsonRusanov::new(12.0))?, 0.3),
    ] {
        assert_close(
            &solution.last().slice(near),
            &closed.sample(grid, 0.5).slice(near),
            tolerance,
            solution.scheme(),
        );
    }
    Ok(())
}

#[test]
fn the_kawahara_soliton() -> Outcome {
    let exact = Formula(|x: f64, t: f64| {
        105.0 / 169.0 * sech2((x - 36.0 / 169.0 * t) / 52_f64.sqrt()).powi(2)
    });
    check(Equation::kdv().with_fifth_order(-1.0), &exact, [-70.0, 70.0], 256)
}

#[test]
fn the_modified_kdv_soliton() -> Outcome {
    check(
        Equation::modified_kdv(),
        &Formula(|x: f64, t: f64| 6_f64.sqrt() / (x - t).cosh()),
        [-32.0, 32.0],
        600,
    )
}

#[test]
fn the_gardner_soliton() -> Outcome {
    let exact = Formula(|x: f64, t: f64| 6.0 / (1.0 + 0.4_f64.sqrt() * (x - t).cosh()));
    check(Equation::kdv().with_cubic(-0.1), &exact, [-34.0, 34.0], 400)
}

#[test]
fn the_periodic_benjamin_ono_wave() -> Outcome {
    let phi: f64 = 1.2;
    let exact =
        Formula(|x: f64, t: f64| 2.0 * phi.sinh() / (phi.cosh() - (x - t / phi.tanh()).cos()));
    check(Equation::benjamin_ono(), &exact, [-PI, PI], 80)
}

#[test]
fn fractional_kdv_of_exponent_two_has_the_kdv_soliton() -> Outcome {
    check(
        Equation::fractional_kdv(2.0),
        &Soliton::new(&Equation::kdv(), 0.5, 0.0)?,
        [-34.0, 34.0],
        320,
    )
}

/// No nonlinear Whitham wave is known in closed form, so its invariants stand in for one.
#[test]
fn whitham_waves() -> Outcome {
    let exact = Formula(|x: f64, t: f64| (2.0 * x - (2.0 * 2_f64.tanh()).sqrt() * t).sin());
    check(Equation::whitham().with_nonlinearity(0.0), &exact, [0.0, TAU], 16)
}

#[test]
fn the_wider_equations_conserve_their_energy() -> Outcome {
    let grid = Grid::periodic(0.0, TAU, 256)?;
    let all_terms = Equation::fractional_kdv(1.5)
        .with_dispersion(0.3)
        .with_cubic(2.0)
        .with_fifth_order(0.01)
        .with_advection(1.0);
    for equation in [Equation::whitham(), all_terms] {
        let solution = Problem::new(equation, grid, grid.sample(|x| 0.3 * x.sin() + 0.1))?
            .solve(Auto::tolerance(1e-10), Time::until(1.0))?;
        assert!(
            solution.drift()?.energy() < 1e-10 && solution.drift()?.momentum() < 1e-10,
            "{solution}"
        );
    }
    Ok(())
}
