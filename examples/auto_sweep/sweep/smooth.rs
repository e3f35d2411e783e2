//! Random problems on [0, 2π) with smooth data and constant coefficients.

use std::f64::consts::{PI, TAU};

use kdv::prelude::*;

use super::case::Case;
use super::dropped::Dropped;
use super::family::{Family, Reference};
use super::frames::Frames;
use super::ingredients::{equation, field, sample, solved, times, waves};
use super::model::Model;
use super::random::Random;
use super::terms::Terms;

pub const FAMILIES: &[Family] = &[
    Family::new("smooth field", Reference::Independent, smooth_field),
    Family::new("weak waves", Reference::Independent, weak_waves),
    Family::new("resonance", Reference::Independent, resonance),
    Family::new("long time", Reference::Independent, long_time),
    Family::new("viscous", Reference::Independent, viscous),
    Family::new("Cole–Hopf", Reference::Exact, cole_hopf),
    Family::new("ripple", Reference::Independent, ripple),
    Family::new("packet", Reference::Independent, packet),
    Family::new("wave train", Reference::Independent, wave_train),
    Family::new("solitons", Reference::Exact, solitons),
];

fn smooth_field(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, end) = (random.size(0.004, 0.3), random.size(0.05, 6.0));
    let (terms, datum) = (equation(random, strength), field(random));
    solved(random, Model::new(terms, datum), end, effort)
}

/// Steps far longer than the waves' periods would seem accurate, and miss a slow shift.
fn weak_waves(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (amplitude, lowest) = (random.size(1e-3, 0.3), random.pick(&[1.0, 2.0, 3.0]));
    let spectrum = [
        (lowest, amplitude),
        (random.pick(&[2.0, 4.0, 5.0, 7.0]), amplitude * random.size(1e-3, 1.0)),
    ];
    let (terms, datum, end) =
        (equation(random, 1.0), waves(random, &spectrum), random.size(0.3, 30.0));
    solved(random, Model::new(terms, datum), end, effort)
}

/// Two weak waves that feed a third, exactly or nearly, since ω(p) + ω(q) = ω(p + q).
fn resonance(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (p, q): (f64, f64) = random.pick(&[(1.0, 1.0), (1.0, 2.0), (2.0, 3.0), (6.0, 12.0)]);
    let detuning = random.size(1e-6, 1e-2);
    let dispersion = random.sign() / (p * q * (p + q));
    let fifth_order =
        0.6 * dispersion / (p * p + p * q + q * q) * (1.0 + random.once_in(2.0, detuning));
    let mut terms =
        Terms { nonlinearity: random.sign(), dispersion, fifth_order, ..Terms::default() };
    if random.pick(&[true, false]) {
        terms = Terms { fifth_order: 0.0, relation: Some((fifth_order, 5.0)), ..terms };
    }
    let amplitude = random.size(1e-5, 1e-2) / q;
    let (datum, end) =
        (waves(random, &[(p, amplitude), (q, amplitude)]), random.size(10.0, 1000.0));
    solved(random, Model::new(terms, datum), end, effort)
}

fn long_time(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, end) = (random.size(0.05, 0.5), random.size(10.0, 100.0));
    let (terms, datum) = (equation(random, strength), waves(random, &[(1.0, 0.8), (2.0, 0.2)]));
    solved(random, Model::new(terms, datum), end, effort)
}

fn viscous(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, viscosity) = (random.size(1e-3, 0.1), random.size(0.02, 2.0));
    let terms = Terms { viscosity, ..equation(random, strength) };
    let (datum, end) = (field(random), random.size(0.03, 10.0) / viscosity.sqrt());
    solved(random, Model::new(terms, datum), end, effort)
}

/// Burgers' equation, for which u = −2ν φ_x/φ with any solution φ of the heat equation.
fn cole_hopf(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (viscosity, depth) = (random.size(0.01, 3.0), random.between(0.2, 0.97));
    let (k, speed) = (random.pick(&[1.0, 2.0]), random.between(-1.0, 1.0));
    let exact = |t: f64| {
        let height = depth * (-viscosity * k * k * t).exp();
        sample(640, |x| {
            let (sin, cos) = (k * (x - speed * t)).sin_cos();
            speed + 2.0 * viscosity * k * height * sin / (1.0 + height * cos)
        })
    };
    let end = random.size(1e-3, 1e3) / viscosity;
    let model = Model::new(Terms { nonlinearity: 1.0, viscosity, ..Terms::default() }, exact(0.0));
    Ok(Case::new(model, Frames::sampled(times(random, end), exact), end))
}

/// A fast ripple on a slow field, which does much to it.
fn ripple(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let spectrum = [(1.0, 1.0), (random.size(8.0, 40.0).round(), random.size(1e-9, 1e-2))];
    let (strength, end) = (random.size(0.01, 0.3), random.size(0.02, 2.0));
    let (terms, datum) = (equation(random, strength), waves(random, &spectrum));
    solved(random, Model::new(terms, datum), end, effort)
}

fn packet(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (carrier, sharpness) = (random.size(6.0, 24.0).round(), random.size(0.5, 5.0));
    let (amplitude, strength) = (random.size(0.03, 3.0), random.size(0.01, 0.1));
    let datum =
        sample(128, |x| amplitude * (sharpness * (x.cos() - 1.0)).exp() * (carrier * x).cos());
    let (terms, end) =
        (equation(random, strength), random.size(10.0, 1000.0) / (strength * carrier.powi(3)));
    solved(random, Model::new(terms, datum), end, effort)
}

/// A weak carrier and its side bands, whose harmonics a grid or a step can alias.
fn wave_train(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (carrier, amplitude) = (random.size(10.0, 45.0).round(), random.size(0.01, 1.0));
    let side = amplitude * random.size(1e-3, 0.5);
    let datum =
        waves(random, &[(carrier - 1.0, side), (carrier, amplitude), (carrier + 1.0, side)]);
    let (terms, end) = (equation(random, 0.03), random.size(100.0, 2e3) / carrier.powi(3));
    solved(random, Model::new(terms, datum), end, effort)
}

/// A collision of up to four, so narrow that they never feel the ends of the domain.
fn solitons(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (nonlinearity, dispersion) = (random.sign(), random.sign() * 1e-3);
    let kdv = Equation::kdv().with_nonlinearity(nonlinearity).with_dispersion(dispersion);
    let count = random.pick(&[1, 2, 2, 3, 4]);
    let mut soliton =
        |i| (9.0 + 2.5 * f64::from(i) + random.between(0.0, 2.0), PI + random.between(-0.2, 0.2));
    let exact = MultiSoliton::new(&kdv, &(0..count).map(&mut soliton).collect::<Vec<_>>())?;
    let (grid, end) = (Grid::periodic(0.0, TAU, 1024)?, random.size(0.1, 1.4));
    let frames = Frames::sampled(times(random, end), |t| exact.sample(grid, t - 0.5 * end));
    let terms = Terms { nonlinearity, dispersion, ..Terms::default() };
    Ok(Case::new(Model::new(terms, frames.values[0].clone()), frames, end))
}
