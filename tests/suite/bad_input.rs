use kdv::analysis::{Amplification, Convergence, Linearisation};
use kdv::ndarray::{Array1, Array2};
use kdv::num_complex::Complex64;
use kdv::prelude::*;
use kdv::spectral::{Interpolant, Multiplier, phi_functions};
use kdv::{Difference, RoughDatum};
use proptest::prelude::*;

use crate::support::*;

const NAN: f64 = f64::NAN;

#[test]
fn grids_and_operators() -> Outcome {
    assert_refused(Grid::periodic(1.0, 1.0, 8), &["left end 1", "smaller one first"]);
    assert_refused(Grid::periodic(0.0, NAN, 8), &["NaN", "finite"]);
    assert_refused(Grid::periodic(0.0, 1.0, 2), &["2 points", "from 3"]);
    assert_refused(Grid::periodic(0.0, 1.0, (1 << 27) + 1), &["134217729", "2^27"]);
    assert_refused(Grid::with_modes(0.0, 1.0, usize::MAX), &["2^27"]);
    assert_refused(Grid::periodic(-1e308, 1e308, 8), &["rescale"]);
    assert_refused(Grid::periodic(1e16, 1e16 + 4.0, 64), &["told apart"]);

    let (grid, bounded, u) =
        (Grid::periodic(0.0, 1.0, 8)?, Grid::bounded(0.0, 1.0, 8)?, Array1::ones(8));
    assert_refused(grid.norm_l2(&Array1::zeros(9)), &["9 values", "8 points", "right end"]);
    assert_refused(grid.norm_max(&(&u * NAN)), &["NaN at node 0"]);
    assert_refused(grid.inner(&(&u * 1e200), &(&u * 1e200)), &["overflows"]);
    assert_refused(grid.difference(Difference::Third, &(1e307 * noise(8))), &["overflows"]);
    assert_refused(
        grid.difference_into(Difference::Forward, &u, &mut Array1::zeros(3)),
        &["output has 3"],
    );
    assert_refused(bounded.difference(Difference::Central, &u), &["periodic"]);
    assert_refused(Interpolant::new(bounded, &u), &["periodic"]);
    assert_refused(
        Interpolant::new(grid, &u)?.transfer(Grid::periodic(0.0, 2.0, 8)?),
        &["length 2", "value_at"],
    );
    assert_refused(Interpolant::new(grid, &u)?.value_at(NAN), &["x is NaN"]);
    assert_refused(Multiplier::new(grid, |k| Complex64::from(1.0 / k)), &["k = 0", "finite"]);
    assert_refused(Multiplier::derivative(grid, 1000), &["finite"]);
    assert_refused(Multiplier::propagator(grid, NAN), &["step is NaN"]);
    assert_refused(phi_functions::<3>(Complex64::new(800.0, 0.0)), &["709"]);
    Ok(())
}

#[test]
fn models_and_analysis() -> Outcome {
    let kdv = Equation::kdv;
    assert_refused(Soliton::new(&kdv(), -1.0, 0.0), &["wavenumber is -1"]);
    assert_refused(
        Soliton::new(&kdv().with_nonlinearity(0.0), 1.0, 0.0),
        &["non-zero nonlinearity"],
    );
    assert_refused(Soliton::new(&kdv().with_viscosity(1.0), 1.0, 0.0), &["viscosity"]);
    assert_refused(MultiSoliton::new(&kdv(), &[(1.0, 0.0), (1.0, 3.0)]), &["wavenumber 1"]);
    assert_refused(MultiSoliton::new(&kdv(), &[(1.0, 0.0); 1001]), &["1001 solitons", "1000"]);
    assert_refused(CnoidalWave::new(&kdv(), 1.0, 1.0), &["is 1", "Soliton"]);
    assert_refused(LinearWave::new(&kdv(), 1.0), &["a nonlinearity of 0"]);
    assert_refused(RoughDatum::new(1.25), &["1.25", "multiple of 0.5"]);
    assert_refused(Convergence::new([(1.0, 1.0)]), &["at least 2"]);
    assert_refused(Convergence::new([(1.0, 1.0), (0.5, 0.0)]), &["error at size 0.5 is 0"]);
    assert_refused(Convergence::new([(1.0, 1.0), (1.0, 2.0)]), &["twice"]);
    assert_refused(Linearisation::new(&kdv(), 0.0, 0.0), &["spacing is 0"]);
    assert_refused(
        Amplification::euler_box(&Linearisation::new(&Equation::whitham(), 0.0, 1.0)?),
        &["dispersion relation"],
    );
    assert_refused(
        Amplification::euler_box(&Linearisation::new(&kdv(), 0.0, 1.0)?)?.roots(NAN, 1.0),
        &["w is NaN"],
    );
    Ok(())
}

#[test]
fn problems() -> Outcome {
    let (grid, bounded, kdv) =
        (Grid::periodic(0.0, 1.0, 8)?, Grid::bounded(0.0, 1.0, 8)?, Equation::kdv);
    assert_refused(Problem::new(kdv(), grid, vec![0.0; 7]), &["7 values", "8 points"]);
    assert_refused(
        Problem::new(kdv(), grid, grid.sample(|x| 1.0 / (x - 0.5))),
        &["inf at node 4 (x = 0.5)"],
    );
    assert_refused(
        Problem::new(kdv().with_dispersion(NAN), grid, vec![0.0; 8]),
        &["dispersion is NaN"],
    );
    assert_refused(
        Problem::new(kdv().with_viscosity(-1.0), grid, vec![0.0; 8]),
        &["viscosity is -1", "with_symbol"],
    );
    assert_refused(
        Problem::new(kdv().with_dispersion_relation(|k| (10.0 - k).sqrt()), grid, vec![0.0; 8]),
        &["k = 12.56"],
    );
    assert_refused(Problem::new(kdv(), bounded, vec![0.0; 8]), &["Problem::bounded"]);
    assert_refused(Problem::bounded(kdv(), grid, vec![0.0; 8], |_, _| 0.0), &["Grid::bounded"]);
    assert_refused(
        Solution::from_frames(kdv(), grid, "", vec![0.0, 0.0], Array2::zeros((2, 8))),
        &["increasing"],
    );

    let problem = Problem::bounded(kdv(), bounded, vec![0.0; 8], |_, t| (0.01 - t).sqrt())?;
    assert_refused(
        problem.solve(EulerBox::new(), Time::until(1.0)),
        &["boundary value at x = 0", "NaN"],
    );
    let periodic_only: [&dyn Scheme; 5] = [
        &LawsonRusanov::new(1.0),
        &HofmanovaSchratz::first_order(),
        &ThetaRusanov::new(1.0, 1.0),
        &Etdrk4::new(),
        &ExponentialAdams::new(2),
    ];
    for scheme in periodic_only {
        assert_refused(
            problem.solve(scheme, Time::until(1.0).step(1e-3)),
            &["needs a periodic grid"],
        );
    }
    assert_refused(
        problem.solve(Auto::tolerance(1e-3), Time::until(1.0)),
        &["boundary value at x = 0", "NaN"],
    );
    Ok(())
}

#[test]
fn times_and_sizes_are_refused_before_anything_large_is_allocated() {
    let problem = soliton_problem(600_000);
    let cases: [(Time, &[&str]); 12] = [
        (Time::until(0.0), &["end time 0", "start time 0"]),
        (Time::between(2.0, 1.0), &["backwards"]),
        (Time::until(f64::INFINITY), &["end time is inf"]),
        (Time::until(1.0).step(0.0), &["step is 0"]),
        (Time::until(1.0).step(NAN), &["step is NaN"]),
        (Time::until(1.0).step(1e-13), &["1e13 steps", "1e12"]),
        (Time::until(1.0).frames(0), &["0 frames"]),
        (Time::until(1.0).frames(1000), &["1000 frames", "4 GiB", "memory_limit()"]),
        (Time::until(1.0).frames(usize::MAX).discard_frames(), &["told apart"]),
        (Time::until(1.0).frames_at([0.5, 0.2]), &["frame time 0.2"]),
        (Time::until(1.0).frames_at([NAN]), &["frame time NaN"]),
        (Time::until(1.0).frames_at([2.0]), &["frame time 2"]),
    ];
    for (time, parts) in cases {
        let used = allocation_counter::measure(|| {
            assert_refused(problem.solve(LawsonRusanov::new(4.0), time), parts)
        });
        assert!(used.bytes_max < 10_000);
    }
}

#[test]
fn schemes() -> Outcome {
    let (problem, time) = (soliton_problem(600), || Time::until(1.0).step(0.01));
    assert_eq!(
        problem.solve(LawsonRusanov::new(4.0), time().step(0.05)).unwrap_err().to_string(),
        "step 0.05 exceeds the CFL bound h/c = 0.025; use a smaller step, or allow_unstable() to \
         study the blow-up"
    );
    assert_refused(problem.stepper(LawsonRusanov::new(4.0), 0.05), &["CFL"]);
    assert_refused(problem.stepper(LawsonRusanov::new(4.0), 0.01)?.advance(u64::MAX), &["1e12"]);
    assert_refused(problem.solve(LawsonRusanov::new(-1.0), time()), &["c is -1"]);
    assert_refused(problem.solve(LawsonRusanov::new(0.0), Time::until(1.0)), &["no stable step"]);
    assert_refused(problem.solve(ThetaRusanov::new(1.5, 4.0), time()), &["theta is 1.5"]);
    assert_refused(problem.solve(ExponentialAdams::new(0), time()), &["order 0", "1 to 8"]);
    assert_refused(problem.solve(Etdrk4::new(), Time::until(1.0)), &["step()", "Auto"]);
    assert_refused(problem.solve(Auto::tolerance(NAN), time()), &["tolerance is NaN"]);
    assert_refused(
        problem.solve(Auto::tolerance(1e-3).work_budget(-1.0), time()),
        &["budget is -1"],
    );
    assert_refused(
        problem.solve(Etdrk4::new(), time().frames(10).memory_limit(1000)),
        &["memory_limit()"],
    );
    assert_refused(
        soliton_problem(30).solve(WangWangHu::new(), time()),
        &["no stable step", "finer grid"],
    );
    let burgers = Problem::new(
        Equation::kdv().with_dispersion(0.0),
        problem.grid(),
        problem.initial().to_owned(),
    )?;
    assert_refused(
        burgers.solve(HofmanovaSchratz::first_order(), time()),
        &["divides by the dispersion"],
    );
    Ok(())
}

fn extreme() -> impl Strategy<Value = f64> {
    prop_oneof![
        3 => prop::sample::select(vec![0.5, 1.0, -1.0, 3.0, 0.0]),
        1 => prop::sample::select(vec![-0.0, 5e-324, 1e-300, 1e-30, 1e30, -1e150, 1e300, f64::MAX, f64::INFINITY, NAN]),
    ]
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn extreme_values_give_an_error_or_finite_frames(v in prop::array::uniform9(extreme()), points in 3_usize..40, pick in 0_usize..14) {
        let [a, epsilon, beta, length, height, start, span, parameter, cubic] = v;
        let schemes: [&dyn Scheme; 13] = [
            &LawsonRusanov::new(parameter), &LawsonRusanov::from_data(), &HofmanovaSchratz::second_order(),
            &ThetaRusanov::new(0.7, parameter), &ThetaRusanov::running(parameter), &ThetaRusanov::lax_friedrichs(),
            &ZabuskyKruskal::new(), &WangWangHu::new(), &Etdrk4::new(), &ExponentialAdams::new(3).comoving(),
            &WuZhao::second_order(), &LiWu::new(), &MaierhoferSchratz::new(),
        ];
        let solve = || {
            let equation = Equation::kdv().with_advection(a).with_nonlinearity(epsilon).with_dispersion(beta);
            let equation = equation.with_cubic(if [0, 9, 13].contains(&pick) { cubic } else { 0.0 });
            let problem = Problem::new(equation, Grid::periodic(0.0, length, points)?, height * noise(points))?;
            let time = Time::between(start, start + span).frames(2);
            match schemes.get(pick) {
                Some(scheme) => problem.solve(scheme, time.step(span / 20.0).allow_unstable()),
                None => problem.solve(Auto::tolerance(parameter).work_budget(1e5), time),
            }
        };
        let result = solve();
        if let Some(solution) = result.as_ref().map_or_else(|error| error.frames(), Some) {
            prop_assert!(solution.frames().iter().all(|u| u.is_finite()) && solution.error_estimate().is_none_or(f64::is_finite));
            prop_assert!(!solution.to_string().contains("NaN"));
            let figures = [kdv::plot::profiles(solution), kdv::plot::waterfall(solution)];
            prop_assert!(figures.iter().all(|figure| !figure.to_svg().unwrap().contains("NaN")));
        }
    }
}
