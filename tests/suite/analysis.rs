use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use kdv::analysis::{Amplification, Convergence, Linearisation, Stencil, theory};
use kdv::num_complex::Complex64;
use kdv::prelude::*;
use kdv::spectral::Interpolant;
use kdv::{Error, InvalidInput};

use crate::papers::aderogba_appadu::Case;
use crate::support::*;

type Analyse = fn(&Linearisation) -> Result<Amplification, InvalidInput>;

fn schemes() -> [(Box<dyn Scheme>, Analyse); 8] {
    [
        (Box::new(LawsonRusanov::new(3.0)), |linear| Amplification::lawson_rusanov(linear, 3.0)),
        (Box::new(LawsonRusanov::new(0.5)), |linear| Amplification::lawson_rusanov(linear, 0.5)),
        (Box::new(ThetaRusanov::new(0.0, 3.0)), |linear| {
            Amplification::theta_rusanov(linear, 0.0, 3.0)
        }),
        (Box::new(ThetaRusanov::new(0.3, 3.0)), |linear| {
            Amplification::theta_rusanov(linear, 0.3, 3.0)
        }),
        (Box::new(ThetaRusanov::new(0.5, 3.0)), |linear| {
            Amplification::theta_rusanov(linear, 0.5, 3.0)
        }),
        (Box::new(ZabuskyKruskal::new()), Amplification::zabusky_kruskal),
        (Box::new(EulerBox::new()), Amplification::euler_box),
        (Box::new(WangWangHu::new()), Amplification::wang_wang_hu),
    ]
}

const BACKGROUND: f64 = 0.8;

fn setting(beta: f64, points: usize) -> kdv::Result<(Equation, Grid, Linearisation)> {
    let equation =
        Equation::kdv().with_advection(0.5).with_nonlinearity(-2.0).with_dispersion(beta);
    Ok((
        equation.clone(),
        Grid::periodic(0.0, 0.3 * points as f64, points)?,
        Linearisation::new(&equation, BACKGROUND, 0.3)?,
    ))
}

#[test]
fn amplification_factors_are_what_the_steppers_do() -> Outcome {
    for ((scheme, analyse), beta) in
        [0.7, -0.7].into_iter().flat_map(|beta| schemes().map(|scheme| (scheme, beta)))
    {
        let (equation, grid, linear) = setting(beta, 32)?;
        for mode in [1, 5, 8, 11, 15] {
            let (step, roots) = (0.004, analyse(&linear)?.roots(TAU * mode as f64 / 32.0, 0.004)?);
            let u0 = grid.sample(|x| BACKGROUND + 1e-7 * (grid.wavenumber(mode) * x).cos());
            let mut stepper = Problem::new(equation.clone(), grid, u0)?.stepper(&scheme, step)?;
            let mut z = Vec::new();
            for _ in 0..3 {
                z.push(Interpolant::new(grid, &stepper.state())?.coefficients()[mode] / 0.5e-7);
                stepper.advance(1)?;
            }
            let (first, second) = (roots.physical(), roots.computational().unwrap_or_default());
            let miss = z[2] - (first + second) * z[1] + first * second * z[0];
            assert!(miss.norm() < 1e-7, "{}, β = {beta}, mode {mode}: {miss}", scheme.name());
        }
    }
    Ok(())
}

#[test]
fn two_per_cent_inside_a_limit_is_bounded_and_outside_grows() -> Outcome {
    for ((scheme, analyse), beta) in
        [0.7, -0.7].into_iter().flat_map(|beta| schemes().map(|scheme| (scheme, beta)))
    {
        let (equation, grid, linear) = setting(beta, 256)?;
        let (limit, ripple) = (analyse(&linear)?.largest_stable_step(), noise(256));
        let problem =
            Problem::new(equation, grid, BACKGROUND + 1e-8 * (&ripple - ripple.mean().unwrap()))?;
        let growth = |share: f64| {
            let mut stepper =
                problem.stepper(&scheme, Steps::of(share * limit).allow_unstable()).unwrap();
            stepper
                .advance(400_000)
                .map_or(f64::INFINITY, |()| max_abs(&(&stepper.state() - BACKGROUND)) / 1e-8)
        };
        assert!(
            growth(0.98) < 30.0 && growth(1.02) > 100.0,
            "{}, β = {beta}: {}, {}",
            scheme.name(),
            growth(0.98),
            growth(1.02)
        );
    }
    Ok(())
}

#[test]
fn solve_refuses_steps_beyond_the_bounds_and_accepts_the_bounds() -> Outcome {
    let (equation, grid, linear) = setting(0.7, 32)?;
    let problem = Problem::new(equation, grid, vec![BACKGROUND; 32])?;
    // With c = 0.5 < |U| the CFL bound is above the von Neumann limit.
    for (scheme, analyse) in
        schemes().into_iter().filter(|(scheme, _)| !scheme.name().contains("c = 0.5"))
    {
        let limit = analyse(&linear)?.largest_stable_step();
        let Err(Error::UnstableStep { limit: refused, .. }) =
            problem.solve(&scheme, Time::until(1.0).step(1.001 * limit))
        else {
            panic!()
        };
        assert_relative_eq!(refused, limit, max_relative = 1e-9);
        problem.solve(&scheme, Time::until(1.0).step(refused * (1.0 + 4.0 * f64::EPSILON)))?;
    }
    Ok(())
}

/// Each of cτ ≤ h and 4(1 − 2θ)βτ ≤ h³ holds here, with equality.
#[test]
fn the_two_cfl_conditions_of_the_theta_scheme_do_not_suffice_apart() -> Outcome {
    let linear = Linearisation::new(&Equation::kdv(), 0.0, 1.0)?;
    assert_relative_eq!(
        Amplification::theta_rusanov(&linear, 0.0, 4.0)?.roots(PI, 0.25)?.growth(),
        3.0,
        epsilon = 1e-14
    );
    assert_eq!(theory::theta_rusanov_cfl(&Equation::kdv(), 0.0, 4.0, 1.0)?, 0.125);
    Ok(())
}

#[test]
fn the_default_step_is_stable_on_an_interval_where_the_limit_is_not() -> Outcome {
    let schemes: [(&dyn Scheme, usize); 3] =
        [(&ZabuskyKruskal::new(), 1), (&EulerBox::new(), 2), (&WangWangHu::new(), 3)];
    for ((scheme, number), experiment) in
        schemes.into_iter().flat_map(|scheme| [(scheme, 1), (scheme, 2)])
    {
        let case = Case { scheme: number, experiment };
        let problem = case.problem()?.1;
        assert!(
            max_abs(&problem.solve(scheme, Time::until(1000.0))?.last()) < 2.0,
            "{}",
            scheme.name()
        );
        let near_the_limit =
            problem.solve(scheme, Time::until(1000.0).step(0.95 * case.expected_limit()));
        let peak = near_the_limit.map_or(f64::INFINITY, |solution| max_abs(&solution.last()));
        assert_eq!(peak > 10.0, number > 1, "{}", scheme.name());
    }
    Ok(())
}

#[test]
fn a_users_stencil_gets_the_limit_and_the_roots_of_the_built_in_scheme() -> Outcome {
    let case = Case { scheme: 3, experiment: 1 };
    let h = PI / 10.0;
    let linear = Linearisation::new(&case.equation(), 0.0, h)?;
    let own = Amplification::stencil(&linear, move |step| {
        let (near, far) = (step * (2.0 / h - 2.0 / h.powi(3)), step / h.powi(3));
        Stencil::new([(0, 1.0 + near), (2, -1.0 - near), (3, -far), (-1, far)])
            .with_previous([(2, 1.0)])
    });
    assert_relative_eq!(
        own.largest_stable_step(),
        case.amplification()?.largest_stable_step(),
        max_relative = 1e-7
    );
    for w in (-30..=30).map(|i| f64::from(i) / 10.0) {
        let (own, built_in) = (own.roots(w, 0.01)?, case.amplification()?.roots(w, 0.01)?);
        assert!((own.physical() - built_in.physical()).norm() < 1e-12, "w = {w}");
    }

    let centred = |theta: f64| {
        let side = move |weight: f64| [(-1, -weight), (0, 1.0), (1, weight)];
        Amplification::stencil(&linear, move |step| {
            Stencil::new(side((theta - 1.0) * step / h)).with_next(side(theta * step / h))
        })
    };
    assert_eq!([0.0, 0.5].map(|theta| centred(theta).largest_stable_step()), [0.0, f64::INFINITY]);
    Ok(())
}

#[test]
fn the_limits_hold_over_the_whole_range_of_advection() -> Outcome {
    for (_, analyse) in &schemes()[5..] {
        for (advection, beta) in [
            (-50.0, 1.0),
            (0.0, 1.0),
            (1.0, 1.0),
            (1.9, 1.0),
            (3.5, 1.0),
            (9.0, 1.0),
            (2.0, 0.0),
            (-2.0, 0.0),
            (1.0, -1.0),
        ] {
            let linear = Linearisation::new(
                &Equation::kdv().with_advection(advection).with_dispersion(beta),
                0.0,
                1.0,
            )?;
            let amplification = analyse(&linear)?;
            let growth = |step| {
                (0..=2000)
                    .map(|i| {
                        amplification.roots(PI * f64::from(i) / 2000.0, step).unwrap().growth()
                    })
                    .fold(0.0, f64::max)
            };
            let limit = amplification.largest_stable_step();
            assert!(
                growth(0.999 * limit) < 1.0 + 1e-7 && growth(1.001 * limit + 1e-6) > 1.0 + 1e-4,
                "a = {advection}, β = {beta}"
            );
        }
    }
    Ok(())
}

#[test]
fn physical_roots_are_continuous_and_consistent() -> Outcome {
    for ((scheme, analyse), beta) in
        [0.7, -0.7].into_iter().flat_map(|beta| schemes().map(|scheme| (scheme, beta)))
    {
        let amplification = analyse(&setting(beta, 32)?.2)?;
        let (step, mut last) = (0.002, Complex64::ONE);
        for w in (1..=314).map(|i| f64::from(i) / 100.0) {
            let root = amplification.roots(w, step)?.physical();
            assert!((root - last).norm() < 0.03, "{} at w = {w}", scheme.name());
            last = root;
        }
        let long = amplification.dispersion(0.0, step)?;
        assert_relative_eq!(long.relative_phase_error().unwrap(), 1.0, epsilon = 1e-6);
        assert_relative_eq!(long.group_velocity(), 0.5 - 2.0 * BACKGROUND, epsilon = 1e-6);
    }
    Ok(())
}

#[test]
fn dispersion_of_the_leapfrog_and_lawson_schemes_in_closed_form() -> Outcome {
    let (w, step, h): (f64, f64, f64) = (1.2, 0.005, PI / 10.0);
    let amplification = Case { scheme: 1, experiment: 1 }.amplification()?;
    let dispersion = amplification.dispersion(w, step)?;
    let s = step * (2.0 * w.sin() / h + ((2.0 * w).sin() - 2.0 * w.sin()) / h.powi(3));
    let slope = 2.0 * w.cos() + (2.0 * (2.0 * w).cos() - 2.0 * w.cos()) / (h * h);
    let exact_phase = step * ((w / h).powi(3) - 2.0 * w / h);
    assert_relative_eq!(amplification.exact(w, step)?.arg(), exact_phase, max_relative = 1e-13);
    assert_relative_eq!(
        dispersion.relative_phase_error().unwrap(),
        -s.asin() / exact_phase,
        max_relative = 1e-12
    );
    assert_relative_eq!(
        dispersion.phase_velocity(),
        s.asin() * h / (step * w),
        max_relative = 1e-12
    );
    assert_relative_eq!(
        dispersion.group_velocity(),
        slope / (1.0 - s * s).sqrt(),
        max_relative = 1e-8
    );
    assert_relative_eq!(
        dispersion.exact_group_velocity(),
        2.0 - 3.0 * (w / h).powi(2),
        max_relative = 1e-8
    );
    assert!(dispersion.dissipation().abs() < 1e-15);

    // Here a step turns the mode by thousands of radians.
    let lawson =
        Amplification::lawson_rusanov(&Linearisation::new(&Equation::kdv(), 0.0, 0.01)?, 2.0)?
            .dispersion(w, 0.002)?;
    assert_relative_eq!(lawson.phase(), 0.002 * 120_f64.powi(3), max_relative = 1e-13);
    assert_relative_eq!(lawson.dissipation(), 0.4 * (1.0 - w.cos()), max_relative = 1e-13);
    Ok(())
}

#[test]
fn the_theorems() -> Outcome {
    assert_eq!(
        [0.5, 0.75, 2.0, 3.0, 4.5, 9.0].map(theory::proved_rate),
        [None, Some(0.75 / 10.5), Some(0.25), Some(0.5), Some(0.75), Some(1.0)]
    );
    assert_eq!([-1.0, 1.5, 7.0].map(theory::conjectured_rate), [None, Some(0.25), Some(1.0)]);
    assert_eq!(
        theory::sufficient_rusanov(&Equation::kdv().with_nonlinearity(-2.0), 3.0)?,
        6.0 * 2_f64.sqrt()
    );
    assert_eq!(
        [1.0, 0.0].map(|theta| theory::theta_rusanov_proved_step(
            &Equation::kdv(),
            theta,
            1.5,
            0.5
        )
        .unwrap()),
        [0.25, 1.0 / 32.0]
    );
    Ok(())
}

#[test]
fn a_convergence_study_prints_its_orders() -> Outcome {
    let study = Convergence::new([(1.0, 8.0), (0.5, 4.0), (0.25, 0.5)])?;
    let expected = "        size         error   order\n   1.00000e0    8.000000e0\n  5.00000e-1    \
         4.000000e0   1.000\n  2.50000e-1   5.000000e-1   3.000\nfitted slope 2.000";
    assert_eq!(study.to_string(), expected);
    Ok(())
}
