//! The work, the estimate and the error of `Auto` on problems of every domain and integrator.
//!
//! The figures in `pinned.csv` are kdv's own. They prove nothing right, but show when a change
//! makes `Auto` slower, less accurate or more confident. A failure prints the table as it now is.

use std::f64::consts::{PI, TAU};

use kdv::num_complex::Complex64;
use kdv::prelude::Coefficient::{Advection, Damping, Dispersion, Nonlinearity};
use kdv::prelude::*;

use crate::support::{Outcome, noise, sampled, sech2};

/// The factors by which the work, the estimate and the error may differ from their pins. Processors
/// round differently, which can change a step or a grid.
const SLACK: [f64; 3] = [1.4, 2.5, 4.0];

/// The error is measured against a run with this share of the tolerance.
const REFERENCE_SHARE: f64 = 3e-3;

/// The name, the problem, its final time, its frames and its tolerance.
type Case = (&'static str, Problem, f64, usize, f64);

fn kdv6() -> Equation {
    Equation::kdv().with_nonlinearity(6.0)
}

fn hump(x: f64) -> f64 {
    (-x * x / 2.0).exp()
}

fn smooth() -> kdv::Result<Vec<Case>> {
    let preset = |name, preset: Preset, tolerance| {
        (name, preset.problem(), preset.time().end(), 10, tolerance)
    };
    let weak = || Equation::kdv().with_dispersion(0.02);
    let wave = |equation| sampled(equation, [0.0, TAU], 64, |x| x.cos() + 0.3 * (2.0 * x).sin());
    let ripple = sampled(weak(), [0.0, TAU], 128, |x| x.cos() + 1e-5 * (30.0 * x).cos())?;
    let packet = |x: f64| 0.05 * (-x * x / 25.0).exp() * (10.0 * x).cos();
    Ok(vec![
        preset("two solitons", Preset::TwoSoliton, 1e-7),
        preset("Zabusky-Kruskal", Preset::ZabuskyKruskal, 1e-8),
        preset("Zabusky-Kruskal loosely", Preset::ZabuskyKruskal, 1e-3),
        preset("small dispersion", Preset::SmallDispersion, 1e-6),
        ("Gardner", wave(weak().with_cubic(0.4))?, 2.0, 4, 1e-6),
        ("Kawahara", wave(weak().with_fifth_order(-1e-3))?, 2.0, 4, 1e-6),
        ("Benjamin-Ono", wave(Equation::benjamin_ono())?, 3.0, 4, 1e-7),
        ("Burgers", wave(weak().with_dispersion(0.0).with_viscosity(0.02))?, 5.0, 20, 1e-6),
        ("fast ripple", ripple, 1.0, 1, 1e-4),
        ("packet", sampled(Equation::kdv(), [-40.0, 40.0], 512, packet)?, 1.0, 1, 1e-4),
    ])
}

fn driven() -> kdv::Result<Vec<Case>> {
    let weak = || Equation::kdv().with_dispersion(0.05);
    let wave = |equation| sampled(equation, [0.0, TAU], 64, |x| 0.5 * x.cos());
    let sill = kdv6().with_steady_forcing(|x| -0.2 * x * hump(x));
    let kick = weak().with_forcing(|x, t| x.sin() * hump((t - 1.3) / 0.01));
    let step = weak().vary_in_time(Nonlinearity, |t| if t < 0.7 { 1.0 } else { 2.0 });
    let sponge = weak().with_damping(3.0).vary_in_space(Damping, |x| (4.0 * (x.cos() - 1.0)).exp());
    let unstable = weak().with_symbol(|k| Complex64::from(0.3 * k * k - 0.02 * k.powi(4)));
    Ok(vec![
        ("sill", sampled(sill, [-30.0, 30.0], 256, |_| 0.0)?, 2.0, 4, 1e-6),
        ("moving forcing", wave(weak().with_forcing(|x, t| (x - t).cos()))?, 3.0, 6, 1e-7),
        ("kick", wave(kick)?, 2.0, 4, 1e-6),
        ("shoaling", wave(weak().vary_in_time(Dispersion, |t| 1.0 - 0.2 * t))?, 3.0, 6, 1e-7),
        ("jump in time", wave(step)?, 2.0, 2, 1e-5),
        ("sponge", wave(sponge)?, 3.0, 3, 1e-6),
        ("unstable symbol", wave(unstable)?, 4.0, 4, 1e-6),
        ("Ostrovsky", wave(weak().with_rotation(0.3))?, 5.0, 5, 1e-7),
    ])
}

fn rough() -> kdv::Result<Vec<Case>> {
    let grid = Grid::periodic(-PI, PI, 128)?;
    let top_hat = grid.sample(|x| f64::from(x.abs() < 1.0));
    let noisy = grid.sample(f64::cos) + 0.01 * noise(128);
    let kink = grid.sample(|x| (1.0 - x.abs()).max(0.0));
    let faint = grid.sample(f64::cos) + 1e-4 * noise(128);
    Ok(vec![
        ("top hat", Problem::new(Equation::kdv(), grid, top_hat)?, 1.0, 4, 1e-2),
        ("noise", Problem::new(Equation::kdv(), grid, noisy)?, 1.0, 1, 1e-3),
        ("kink", Problem::new(Equation::kdv(), grid, kink)?, 0.5, 3, 1e-3),
        ("noise under mKdV", Problem::new(Equation::modified_kdv(), grid, faint)?, 0.05, 1, 1e-3),
    ])
}

fn on_the_line() -> kdv::Result<Vec<Case>> {
    let window = Grid::bounded(-15.0, 15.0, 181)?;
    let sampled =
        |equation, u: fn(f64) -> f64| Problem::on_line(equation, window, window.sample(u));
    let ship = kdv6().with_forcing(|x, t| 0.2 * hump(x - t) * (3.0 * t).sin());
    let tide = kdv6().with_advection(1.0).vary_in_time(Advection, |t| (2.0 * t).cos());
    let arriving = Problem::on_line_from_fn(kdv6(), window, |x| 2.0 * sech2(x + 20.0))?;
    Ok(vec![
        ("well on the line", sampled(kdv6(), |x| -hump(x))?, 2.0, 4, 1e-6),
        ("bore", sampled(kdv6(), |x| 0.25 * (1.0 - x.tanh()))?, 2.0, 4, 1e-5),
        ("arriving soliton", arriving, 3.0, 3, 1e-5),
        ("ship", sampled(ship, |_| 0.0)?, 1.5, 3, 1e-4),
        ("tide", sampled(tide, |x| 0.5 * hump(x))?, 1.5, 3, 1e-5),
    ])
}

fn on_an_interval() -> kdv::Result<Vec<Case>> {
    let grid = Grid::bounded(-8.0, 8.0, 129)?;
    let soliton = |x: f64, t: f64| 2.0 * sech2(x + 9.0 - 4.0 * t);
    let passing = Problem::bounded_from_fn(kdv6(), grid, move |x| soliton(x, 0.0), soliton)?;
    let between = |equation, u: fn(f64) -> f64, left, right| {
        Problem::between_from_fn(equation, grid, u, left, right)
    };
    let wall = || End::fixed(0.0);
    let paddle = End::moving(|t| 0.2 * (2.0 * t).sin() * t.tanh().powi(2));
    let times: Vec<f64> = (0..=12).map(|i| 0.25 * f64::from(i)).collect();
    let levels: Vec<f64> = times.iter().map(|t| 0.1 * (1.0 - (2.0 * t).cos())).collect();
    let record = End::measured(&times, &levels)?;
    let shelf = kdv6()
        .vary_in_space(Dispersion, |x| 1.0 - 0.4 * (0.5 * x).tanh())
        .with_forcing(|x, t| 0.2 * hump(x) * t.sin());
    Ok(vec![
        ("passing soliton", passing, 4.0, 8, 1e-7),
        ("walls", between(kdv6(), hump, wall(), wall())?, 1.0, 4, 1e-6),
        ("open ends", between(kdv6(), hump, End::open(), End::open())?, 0.5, 2, 1e-5),
        ("wave maker", between(kdv6(), |_| 0.0, paddle, End::open())?, 4.0, 8, 1e-5),
        ("measured inflow", between(kdv6(), |_| 0.0, record, wall())?, 3.0, 3, 1e-4),
        ("corner", between(kdv6(), |_| 0.0, End::fixed(0.3), wall())?, 1.0, 2, 1e-3),
        ("forced shelf", between(shelf, |_| 0.0, wall(), wall())?, 1.0, 2, 1e-5),
    ])
}

/// Solves each case, and holds it to its row of `pinned.csv`.
fn check(cases: Vec<Case>) -> Outcome {
    let (mut table, mut moved) = (String::new(), Vec::new());
    for (name, problem, end, frames, tolerance) in cases {
        let solve =
            |tolerance| problem.solve(Auto::tolerance(tolerance), Time::until(end).frames(frames));
        let (solution, reference) = (solve(tolerance)?, solve(REFERENCE_SHARE * tolerance)?);
        let largest_norm = |u: kdv::ndarray::ArrayView2<'_, f64>| {
            u.rows().into_iter().map(|u| u.dot(&u).sqrt()).max_by(f64::total_cmp).unwrap()
        };
        let difference = &solution.frames() - &reference.frames();
        let error = largest_norm(difference.view()) / largest_norm(reference.frames());
        let (work, estimate) = (solution.work().unwrap(), solution.error_estimate().unwrap());
        assert!(error <= estimate && estimate <= tolerance, "{name}: {error:e}, {estimate:e}");

        let label = format!("{name},{},", solution.integrator().unwrap());
        table += &format!("{label}{work:.2e},{estimate:.2e},{error:.2e}\n");
        let row = include_str!("pinned.csv").lines().find_map(|row| row.strip_prefix(&label));
        let is_near = row.is_some_and(|row| {
            let pins = row.split(',').map(|pin| pin.parse::<f64>().unwrap());
            let mut figures = pins.zip([work, estimate, error]).zip(SLACK);
            figures.all(|((pin, now), slack)| (pin / slack..=pin * slack).contains(&now))
        });
        moved.extend((!is_near).then_some(name));
    }
    println!("{table}");
    assert!(moved.is_empty(), "{moved:?} have moved from their pins");
    Ok(())
}

#[test]
fn smooth_problems_keep_their_figures() -> Outcome {
    check(smooth()?)
}

#[test]
fn driven_problems_keep_their_figures() -> Outcome {
    check(driven()?)
}

#[test]
fn rough_problems_keep_their_figures() -> Outcome {
    check(rough()?)
}

#[test]
fn problems_on_the_line_keep_their_figures() -> Outcome {
    check(on_the_line()?)
}

#[test]
fn problems_on_an_interval_keep_their_figures() -> Outcome {
    check(on_an_interval()?)
}
