//! The papers' schemes on manufactured solutions.

use std::f64::consts::PI;

use kdv::Term;
use kdv::prelude::*;

use super::SIGNS;
use super::manufactured::{self, START};
use crate::support::{Outcome, assert_close, assert_refused, sech2};

fn explicit() -> [Box<dyn Scheme>; 4] {
    [
        Box::new(ZabuskyKruskal::new()),
        Box::new(ZabuskyKruskal::new().second_order_start()),
        Box::new(EulerBox::new()),
        Box::new(WangWangHu::new()),
    ]
}

fn others() -> [(Box<dyn Scheme>, f64); 10] {
    [
        (Box::new(LawsonRusanov::new(3.0)), 1.0),
        (Box::new(ThetaRusanov::new(1.0, 3.0)), 1.0),
        (Box::new(ThetaRusanov::new(0.5, 3.0)), 1.0),
        (Box::new(ThetaRusanov::running(1.0)), 1.0),
        (Box::new(ThetaRusanov::lax_friedrichs()), 1.0),
        (Box::new(HofmanovaSchratz::first_order()), 1.0),
        (Box::new(HofmanovaSchratz::second_order()), 2.0),
        (Box::new(WuZhao::second_order()), 2.0),
        (Box::new(LiWu::new()), 2.0),
        (Box::new(MaierhoferSchratz::new()), 2.0),
    ]
}

#[track_caller]
fn assert_order(order: f64, name: String, error: impl Fn(usize) -> kdv::Result<f64>) -> Outcome {
    let (coarse, fine) = (error(1)?, error(2)?);
    let seen = (coarse / fine).log2();
    assert!((seen - order).abs() < 0.2 && fine < 0.1, "{name}: order {seen}, error {fine:e}");
    Ok(())
}

#[test]
fn a_forcing_keeps_the_order_on_a_circle() -> Outcome {
    let time = Time::between(START, START + 0.1);
    for signs in SIGNS {
        for (scheme, order) in others() {
            assert_order(order, scheme.name(), |refinement| {
                let (problem, exact) = manufactured::problem(&[], signs, 512 * refinement)?;
                let step = problem.grid().spacing() / 4.0;
                problem.solve(&scheme, time.clone().step(step))?.error_against(&exact)
            })?;
        }
        for scheme in explicit() {
            assert_order(2.0, scheme.name(), |refinement| {
                let (problem, exact) = manufactured::problem(&[], signs, 64 * refinement)?;
                problem.solve(&scheme, time.clone())?.error_against(&exact)
            })?;
        }
    }
    Ok(())
}

#[test]
fn a_forcing_keeps_the_order_on_an_interval() -> Outcome {
    for (scheme, [epsilon, beta]) in explicit().iter().flat_map(|s| SIGNS.map(|signs| (s, signs))) {
        let kdv = Equation::kdv().with_nonlinearity(epsilon).with_dispersion(beta);
        let (equation, exact) = manufactured::forced(kdv, &[]);
        assert_order(2.0, scheme.name(), |refinement| {
            let grid = Grid::bounded(-PI, 4.0, 64 * refinement + 1)?;
            let ends = move |x, t| exact.value(x, t);
            let problem =
                Problem::bounded(equation.clone(), grid, exact.sample(grid, START), ends)?;
            problem.solve(scheme, Time::between(START, START + 0.05))?.error_against(&exact)
        })?;
    }
    Ok(())
}

#[test]
fn every_form_of_a_forcing_gives_the_same_run_from_rest() -> Outcome {
    let (grid, sill) = (Grid::periodic(-16.0, 16.0, 128)?, |x: f64| 0.2 * sech2(0.5 * x));
    let fill =
        move |x: &[f64], f: &mut [f64]| f.iter_mut().zip(x).for_each(|(f, &x)| *f += sill(x));
    let kdv = Equation::kdv;
    let forms = [
        kdv().with_forcing(move |x, _| sill(x)),
        kdv().with_forcing_array(move |x, _, f| fill(x, f)),
        kdv().with_steady_forcing(sill),
        kdv().with_steady_forcing_array(fill),
    ];
    let solve = |equation: &Equation, scheme: &dyn Scheme| {
        let problem = Problem::new(equation.clone(), grid, vec![0.0; 128])?;
        problem.solve(scheme, Time::until(0.2).step(0.002))
    };
    let right = solve(&forms[0], &Etdrk4::new())?;
    for scheme in explicit().into_iter().chain(others().map(|(scheme, _)| scheme)) {
        let first = solve(&forms[0], &scheme)?;
        assert_close(&first.last(), &right.last(), 0.02, scheme.name());
        for form in &forms[1..] {
            assert_eq!(solve(form, &scheme)?.last(), first.last(), "{}", scheme.name());
        }
    }
    Ok(())
}

#[test]
fn any_other_term_is_refused_with_a_method_that_takes_it() -> Outcome {
    let terms = [
        Term::Damping,
        Term::Rotation,
        Term::Symbol,
        Term::FactorInTime(Coefficient::Dispersion),
        Term::FactorInSpace(Coefficient::Nonlinearity),
    ];
    for scheme in explicit().into_iter().chain(others().map(|(scheme, _)| scheme)) {
        for term in terms {
            let (problem, _) = manufactured::problem(&[term], [1.0; 2], 64)?;
            let result = problem.solve(&scheme, Time::until(1e-3).step(1e-4));
            assert_refused(result, &[&scheme.name(), &term.to_string(), "use Auto"]);
        }
    }
    Ok(())
}
