//! Random functions that even samples would miss, or take for others.

use std::f64::consts::{FRAC_PI_2, TAU};

use kdv::ndarray::Array1;
use kdv::num_complex::Complex64;
use kdv::prelude::*;

use super::case::Case;
use super::dropped::Dropped;
use super::extras::{Extras, Forcing, Profile, Signal};
use super::family::{Family, Reference};
use super::forced_modes::{Wave, solution};
use super::frames::Frames;
use super::ingredients::{equation, sample, solved, times, waves};
use super::model::Model;
use super::random::Random;
use super::terms::Terms;

pub const FAMILIES: &[Family] = &[
    Family::new("resonant forcing", Reference::Exact, resonant_forcing),
    Family::new("nonlinear resonance", Reference::Independent, nonlinear_resonance),
    Family::new("early box", Reference::Exact, early_box),
    Family::new("early pulse", Reference::Independent, early_pulse),
    Family::new("late start", Reference::Exact, late_start),
    Family::new("fast ripple at an end", Reference::Exact, fast_ripple_at_an_end),
];

const POINTS: usize = 64;

/// The case of u_t + u_xxx = the sum of a `forcing`, from `height`·cos x at the time `start`.
fn forced(
    random: &mut Random,
    height: f64,
    forcing: Vec<Wave>,
    [start, span]: [f64; 2],
) -> Result<Case, Dropped> {
    // The frames are at times that can be written, and a late start has few of those.
    let mut times: Vec<f64> = times(random, span).into_iter().map(|t| start + t).collect();
    times.dedup();
    let exact =
        |t| solution((height, &forcing), |k| Complex64::new(0.0, k.powi(3)), POINTS, t - start);
    let frames = Frames::sampled(times, exact);
    let equation = Equation::kdv()
        .with_nonlinearity(0.0)
        .with_forcing(move |x, t| forcing.iter().map(|wave| wave.at(x, t - start)).sum());
    let problem = Problem::new(
        equation,
        Grid::periodic(0.0, TAU, POINTS)?,
        sample(POINTS, |x| height * x.cos()),
    )?;
    Ok(Case::new(problem, frames, start + span))
}

/// A number of periods that is often a whole number of times the even samples of a scan.
fn periods(random: &mut Random) -> f64 {
    let near_a_multiple = 1068.0 * random.pick(&[1.0, 2.0]) + random.between(-20.0, 20.0);
    let any = random.size(30.0, 3000.0);
    random.pick(&[near_a_multiple, any])
}

/// A wave in resonance or near it, which may be faint, and may lie beside a strong slow one.
fn resonant_forcing(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let k = random.between(5.0, 21.0).floor();
    let span = TAU * periods(random) / k.powi(3);
    let detuning = random.between(-10.0, 10.0) / span;
    let fast =
        Wave::new(k, k.powi(3) + random.once_in(2.0, detuning), random.size(1e-6, 1.0) / span);
    let slow = Wave::new(2.0, random.size(1.0, 60.0) / span, random.pick(&[0.0, 10.0]) / span);
    forced(random, 1.0, vec![fast, slow], [0.0, span])
}

/// The same in a nonlinear equation, where the field detunes it a little.
fn nonlinear_resonance(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (k, dispersion) = (random.between(6.0, 16.0).floor(), random.sign());
    let end = TAU * periods(random).min(1100.0) / k.powi(3);
    let profile =
        Profile { height: random.size(1e-5, 0.03) / end, carrier: k, ..Profile::default() };
    let forcing = Some(Forcing { profile, speed: -dispersion * k * k, signal: Signal::Steady });
    let terms = Terms { nonlinearity: random.sign(), dispersion, ..Terms::default() };
    let model = Model::new(terms, waves(random, &[(1.0, 0.3)]));
    solved(random, model.with(Extras { forcing, ..Extras::default() }), end, effort)
}

/// A push that is over within a thousandth to a ten-millionth of the run, and is exactly 0 after.
fn early_box(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let span = random.size(0.1, 100.0);
    let until = span * random.size(1e-7, 1e-3);
    let from = until * random.pick(&[0.0, 0.0, 0.3, 0.7]);
    let push =
        Wave { acts: [from, until], ..Wave::new(random.pick(&[0.0, 1.0, 4.0]), 0.0, 1.0 / until) };
    let height = random.pick(&[0.0, 1.0]);
    forced(random, height, vec![push], [0.0, span])
}

/// A smooth one, in any equation.
fn early_pulse(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, end) = (random.size(0.02, 0.3), random.size(0.3, 3.0));
    let width = end * random.size(1e-7, 1e-4);
    let (height, sharpness) = (random.size(1e-4, 0.3) / width, random.size(0.3, 10.0));
    let profile = Profile { height, sharpness, phase: FRAC_PI_2, ..Profile::default() };
    let signal =
        Signal::Pulse { base: 0.0, height: 1.0, at: width * random.between(6.0, 20.0), width };
    let extras =
        Extras { forcing: Some(Forcing { profile, speed: 0.0, signal }), ..Extras::default() };
    let (terms, datum) = (equation(random, strength), waves(random, &[(1.0, 0.1)]));
    solved(random, Model::new(terms, datum).with(extras), end, effort)
}

/// A forcing or a factor on the dispersion, at times up to those of Unix.
fn late_start(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (start, span) = (random.sign() * random.size(1e3, 2e9), random.size(1.0, 30.0));
    let frequency = random.size(0.3, 3.0);
    if random.pick(&[true, false]) {
        return forced(random, 1.0, vec![Wave::new(2.0, frequency, 1.0)], [start, span]);
    }
    let factor = move |t: f64| 1.0 + 0.5 * (frequency * (t - start)).sin();
    let equation =
        Equation::kdv().with_nonlinearity(0.0).vary_in_time(Coefficient::Dispersion, factor);
    let phase = |t: f64| t - start + 0.5 * (1.0 - (frequency * (t - start)).cos()) / frequency;
    let times = (0..=5).map(|frame| start + span * f64::from(frame) / 5.0).collect();
    let frames = Frames::sampled(times, |t| sample(POINTS, |x| (x + phase(t)).cos()));
    let problem =
        Problem::new(equation, Grid::periodic(0.0, TAU, POINTS)?, frames.values[0].clone())?;
    Ok(Case::new(problem, frames, start + span))
}

/// On an interval, a ripple on the inflow that has about a period for each even sample of the scan.
fn fast_ripple_at_an_end(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (k, height) = (random.between(8.0, 20.0), random.size(1e-5, 1e-2));
    let span = TAU * (4104.0 / random.pick(&[4.0, 8.0]) + random.between(-2.0, 2.0)) / k.powi(3);
    let exact = move |x: f64, t: f64| (x + t).cos() + height * (k * x + k.powi(3) * t).cos();
    let (grid, equation) = (Grid::bounded(0.0, 2.0, 101)?, Equation::kdv().with_nonlinearity(0.0));
    let problem = Problem::bounded_from_fn(equation, grid, move |x| exact(x, 0.0), exact)?;
    let frames = Frames::sampled(times(random, span), |t| {
        Array1::from_iter(grid.nodes().iter().map(|&x| exact(x, t)))
    });
    Ok(Case::new(problem, frames, span))
}
