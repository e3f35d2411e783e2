//! Random problems whose data fill their grids: noise, jumps, kinks, seams and rounded values.

use std::f64::consts::{PI, TAU};

use kdv::ndarray::Array1;

use super::case::Case;
use super::dropped::Dropped;
use super::family::{Family, Reference};
use super::independent::{self, Precision};
use super::ingredients::{sample, times};
use super::model::Model;
use super::random::Random;
use super::terms::Terms;

pub const FAMILIES: &[Family] = &[
    Family::new("noise", Reference::Independent, noise),
    Family::new("jump", Reference::Independent, jump),
    Family::new("kink", Reference::Independent, kink),
    Family::new("seam", Reference::Independent, seam),
    Family::new("rounded", Reference::Independent, rounded),
];

/// The references follow every wave, and that is all they can afford.
const PRECISION: Precision = Precision { step: 1e-10, tail: 1e-8, most_work: 1.5e8 };

/// A few long waves, or a hump.
fn bulk(random: &mut Random) -> impl Fn(f64) -> f64 + use<> {
    let (phase, second) = (random.between(0.0, TAU), random.between(-0.6, 0.6));
    let sharpness = random.size(1.0, 8.0);
    let is_hump = random.pick(&[true, false]);
    move |x| match is_hump {
        true => (sharpness * ((x + phase).cos() - 1.0)).exp(),
        false => (x + phase).cos() + second * (2.0 * x).sin(),
    }
}

fn points(random: &mut Random) -> usize {
    random.pick(&[32, 47, 64, 64, 81, 128])
}

/// Mostly KdV, for so long that the fastest wave turns by thousands of radians.
fn solved(random: &mut Random, datum: Array1<f64>, effort: f64) -> Result<Case, Dropped> {
    let highest = (datum.len() / 2) as f64;
    let (end, mut angle) = (random.size(0.1, 8.0), random.size(5e3, 5e4));
    let kind = random.pick(&["KdV", "KdV", "KdV", "KdV", "KdV", "KdV", "cubic", "other"]);
    angle *= if kind == "KdV" { 1.0 } else { 0.1 };
    let dispersion = random.sign() * (angle / end / highest.powi(3)).max(0.01);
    let end = angle / dispersion.abs() / highest.powi(3);
    let advection = 30.0 * random.between(-1.0, 1.0).powi(5);
    let kdv = Terms { advection, nonlinearity: random.sign(), dispersion, ..Terms::default() };
    let terms = match (kind, random.pick(&[true, false])) {
        ("cubic", true) => Terms { nonlinearity: 0.0, cubic: random.sign(), ..kdv },
        ("cubic", false) => Terms { cubic: random.between(-0.5, 0.5), ..kdv },
        ("other", true) => Terms { fifth_order: -dispersion / highest.powi(2), ..kdv },
        ("other", false) => Terms { viscosity: random.size(1e-4, 1e-2), ..kdv },
        _ => kdv,
    };
    let (mean, times) = (random.between(-2.0, 2.0), times(random, end));
    let model = Model::new(terms, datum + random.once_in(4.0, mean));
    let frames = independent::solve(&model, &times, PRECISION, effort)?;
    Ok(Case::new(model, frames, end))
}

fn noise(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (points, size) = (points(random), random.size(1e-4, 1.0));
    let signal = sample(points, bulk(random)) * random.pick(&[1.0, 1.0, 1.0, 0.0]);
    let datum = signal.mapv(|u| u + size * random.between(-1.0, 1.0));
    solved(random, datum, effort)
}

/// The `flaw`, alone or on top of a smooth datum.
fn flawed(random: &mut Random, effort: f64, flaw: impl Fn(f64) -> f64) -> Result<Case, Dropped> {
    let (points, size) = (points(random), random.size(1e-3, 1.0));
    let datum = match random.pick(&[true, false]) {
        true => sample(points, flaw),
        false => sample(points, bulk(random)) + size * sample(points, flaw),
    };
    solved(random, datum, effort)
}

fn jump(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let width = random.size(0.15, 2.5);
    flawed(random, effort, |x| f64::from((x - PI).abs() < width))
}

fn kink(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (width, power) = (random.size(0.4, 3.0), random.pick(&[0.5, 1.0, 1.0, 2.0]));
    flawed(random, effort, |x| (1.0 - (x - PI).abs() / width).max(0.0).powf(power))
}

fn seam(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (k, phase) = (random.between(0.1, 2.5), random.between(0.0, TAU));
    flawed(random, effort, |x| (k * x + phase).sin())
}

fn rounded(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (points, scale) = (points(random), random.pick(&[1e1, 1e2, 1e3, 1e4]));
    let datum = sample(points, bulk(random)).mapv(|u| (u * scale).round() / scale);
    solved(random, datum, effort)
}
