//! Problems on which two runs can agree and both be wrong.

use std::f64::consts::TAU;

use kdv::num_complex::Complex64;

use super::*;

/// Each wave shifts the frequency of both, by a term that no step longer than their periods sees.
#[test]
fn weak_waves_modulate_each_other_over_a_long_time() -> Outcome {
    let waves = |x: f64, t: f64| {
        [3.0, 7.0].map(|k: f64| 0.01 * (k * x + (k.powi(3) - 7.5e-5 * k) * t).cos()).iter().sum()
    };
    let problem = sampled(Equation::modified_kdv(), [0.0, TAU], 64, |x| waves(x, 0.0))?;
    let exact = |t| problem.grid().sample(|x| waves(x, t));
    meets(&[1e-2, 1e-4], &problem, Time::until(1000.0), 3e-6, exact)
}

/// With β = 35 and δ = 3, ω(1) + ω(2) = ω(3), and those modes obey the three-wave equations.
#[test]
fn a_resonant_triad_exchanges_its_energy() -> Outcome {
    let equation = Equation::kdv().with_dispersion(35.0).with_fifth_order(3.0);
    let problem = sampled(equation, [0.0, TAU], 32, |x| 1e-3 * (x.cos() + (2.0 * x).cos()))?;
    let rate = |a: &Array1<Complex64>| {
        let feeds = [a[2] * a[1].conj(), 2.0 * a[2] * a[0].conj(), 3.0 * a[0] * a[1]];
        Array1::from_iter(feeds.map(|feed| -Complex64::I * feed))
    };
    let exact = |t: f64| {
        let (mut a, step) = (Array1::from_iter([5e-4, 5e-4, 0.0].map(Complex64::from)), t / 1e4);
        for _ in 0..10_000 {
            a = rate(&(rate(&a) * (0.5 * step) + &a)) * step + &a;
        }
        let phase =
            |k: f64, x: f64| Complex64::cis(k * x + (35.0 * k.powi(3) - 3.0 * k.powi(5)) * t);
        let wave = |x, k: u8| 2.0 * (a[usize::from(k - 1)] * phase(k.into(), x)).re;
        problem.grid().sample(|x| (1..=3).map(|k| wave(x, k)).sum())
    };
    meets(&[1e-1, 1e-3], &problem, Time::until(1000.0).frames(3), 5e-5, exact)
}

/// Viscosity erases the error of an early frame long before the end.
#[test]
fn early_frames_of_a_viscous_run() -> Outcome {
    let burgers = Equation::kdv().with_dispersion(0.0).with_viscosity(1.0);
    let problem = sampled(burgers, [0.0, TAU], 64, f64::sin)?;
    // By Cole and Hopf, u = −2φ_x/φ, where φ solves the heat equation from exp(cos(x)/2).
    let nodes = problem.grid().sample(|x| x);
    let cosine = |k: f64| nodes.mapv(|x| (0.5 * x.cos()).exp() * (k * x).cos()).sum();
    let exact = |t: f64| {
        let modes = || (-15..=15).map(f64::from).map(|k| (k, cosine(k) * (-k * k * t).exp()));
        let slope = |x: f64| modes().map(|(k, c)| -k * c * (k * x).sin()).sum::<f64>();
        nodes.mapv(|x| -2.0 * slope(x) / modes().map(|(k, c)| c * (k * x).cos()).sum::<f64>())
    };
    meets(&[1e-4, 1e-8], &problem, Time::until(500.0).frames_at([1e-4, 0.1]), 1e-14, exact)
}

#[test]
fn the_scale_of_the_datum_changes_nothing() -> Outcome {
    let solve = |scale: f64| -> kdv::Result<_> {
        let equation =
            Equation::kdv().with_nonlinearity(scale.recip()).with_dispersion(0.022 * 0.022);
        let problem = sampled(equation, [0.0, 2.0], 128, |x| scale * (0.5 * TAU * x).cos())?;
        Ok(&problem.solve(Auto::tolerance(1e-8), Time::until(1.0))?.last() / scale)
    };
    let plain = solve(1.0)?;
    assert!((max_abs(&plain) - 2.312).abs() < 1e-3);
    for scale in [1e-170, 1e170] {
        assert_close(&solve(scale)?, &plain, 1e-7, scale);
    }
    Ok(())
}

/// Its second harmonic is far too fast for the step, and at some steps seems to stand still.
#[test]
fn a_packet_whose_harmonic_aliases_in_time() -> Outcome {
    let packet = |x: f64| 0.02 * (-x * x / 100.0).exp() * (4.0 * x).cos();
    let tolerances = (0..8).map(|i| 2.8e-5 * 0.6_f64.powi(i)).collect::<Vec<_>>();
    against_etdrk4(
        &tolerances,
        &sampled(Equation::kdv(), [-40.0, 40.0], 512, packet)?,
        60.0,
        512,
        1e5,
    )
}

/// The first grid lacks the harmonic, which aliases onto the carrier. Both stand still in the
/// frame.
#[test]
fn a_harmonic_that_aliases_into_resonance() -> Outcome {
    let packet = |x: f64| 0.089 * (-(x / 4.28).powi(2)).exp() * (4.06 * x).cos();
    against_etdrk4(
        &[3e-2, 1.7e-2],
        &sampled(Equation::kdv(), [-33.3, 33.3], 512, packet)?,
        4.0,
        512,
        1e4,
    )?;
    let equation = Equation::kdv().with_dispersion(0.0).with_dispersion_relation(|k| -2.0 * k * k);
    let train = |x: f64| 0.02 * (43.0 * x).cos() * (1.0 + 0.01 * x.cos());
    against_etdrk4(&[3e-2, 1.5e-3], &sampled(equation, [0.0, TAU], 256, train)?, 0.1, 256, 2e4)
}

/// On the first grid, of 48 points, the third harmonic aliases to the mean.
#[test]
fn a_harmonic_that_aliases_to_the_mean() -> Outcome {
    for phase in [0.0, TAU / 4.0] {
        let wave =
            sampled(Equation::modified_kdv(), [0.0, TAU], 64, |x| 6.0 * (16.0 * x + phase).cos())?;
        against_etdrk4(&[3e-2, 1e-3], &wave, 1e-3, 256, 1e3)?;
    }
    Ok(())
}

/// On the first grid, of 160 points, the third harmonic aliases to a neighbour of the carrier. It
/// stays small, but shifts the carrier's frequency.
#[test]
fn a_missing_harmonic_shifts_a_frequency() -> Outcome {
    let (equation, k) = (Equation::modified_kdv().with_cubic(-1.0), TAU / 38.0);
    let train = |x: f64| 0.218 * (39.0 * k * x).cos() * (1.0 + 0.01 * (k * x).cos());
    against_etdrk4(
        &[2.7e-3, 8.3e-4],
        &sampled(equation, [-19.0, 19.0], 256, train)?,
        78.0,
        320,
        2e5,
    )
}

/// Short waves grow by 7e10 beside a strong solution, so the datum's rounding decides the fifth
/// digit.
#[test]
fn rounding_that_a_symbol_amplifies_is_counted() -> Outcome {
    let symbol = |k: f64| Complex64::new(0.01, 0.05) * k * k - 3e-6 * k.powi(4);
    let equation = Equation::kdv().with_dispersion(0.03).with_symbol(symbol);
    let problem =
        sampled(equation, [0.0, TAU], 16, |x| 0.3 * x.cos() + 0.15 * (2.0 * x + 1.0).sin())?;
    let solution = problem.solve(Auto::tolerance(1e-3), Time::until(3.0))?;
    assert!(solution.error_estimate().unwrap() > 7e10 * f64::EPSILON);
    Ok(())
}

/// The tolerance is relative to the mean too, and would allow for any waves at all.
#[test]
fn waves_on_a_large_mean_are_not_given_up() -> Outcome {
    let (equation, time) = (Equation::kdv().with_dispersion(0.05), Time::until(3.0));
    let waves = sampled(equation.clone(), [0.0, TAU], 64, f64::cos)?;
    let raised = sampled(equation.with_advection(-1e3), [0.0, TAU], 64, |x| 1e3 + x.cos())?;
    let exact = waves.solve(Auto::tolerance(1e-8), time.clone())?;
    let error = max_abs(&(&raised.solve(Auto::tolerance(1e-3), time)?.last() - 1e3 - exact.last()));
    assert!(error < 3e-3, "{error:e}");
    Ok(())
}

/// The second harmonic comes and goes, about four times in 32 steps at some of these tolerances.
#[test]
fn a_harmonic_that_beats_in_step_with_the_audits() -> Outcome {
    let equation = Equation::kdv().with_nonlinearity(-1.0).with_dispersion(0.0);
    let equation = equation.with_dispersion_relation(|k| 0.1559 * k.powf(2.5));
    let sides = |x: f64| (35.0 * x + 1.0).cos() + (37.0 * x + 2.0).cos();
    let problem =
        sampled(equation, [0.0, TAU], 256, |x| 0.058 * ((36.0 * x).cos() + 0.01 * sides(x)))?;
    let time = Time::until(0.0397).frames(3);
    let exact = problem.solve(Etdrk4::new(), time.clone().step(1e-6))?;
    let tolerances: Vec<f64> = (60..100).map(|i| 1e-8 * f64::from(i)).collect();
    let frame = |t| exact.iter().find(|&(time, _)| time == t).unwrap().1.to_owned();
    meets(&tolerances, &problem, time, 1e-12, frame)
}

#[test]
fn what_a_grid_drops_is_not_left_to_a_modulational_instability() -> Outcome {
    // The side bands grow a hundred thousand times, and with them whatever both runs lack.
    let train = |x: f64| 0.2 * x.cos() * (1.0 + 0.01 * (0.1 * x).cos());
    for (nonlinearity, tolerance) in [(1.0, 1e-3), (0.0, 1e-4)] {
        let equation = Equation::kdv().with_nonlinearity(nonlinearity).with_cubic(6.0);
        let problem = sampled(equation, [0.0, 20.0 * std::f64::consts::PI], 256, train)?;
        against_etdrk4(&[tolerance], &problem, 300.0, 256, 3e5)?;
    }
    Ok(())
}
