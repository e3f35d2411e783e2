//! The random times, data and equations that the periodic families share.

use std::f64::consts::TAU;

use kdv::ndarray::Array1;

use super::case::Case;
use super::dropped::Dropped;
use super::independent::{self, Precision};
use super::model::Model;
use super::random::Random;
use super::terms::Terms;

/// The start, and frames up to `end`: one, even, random, or crowded towards the start.
pub fn times(random: &mut Random, end: f64) -> Vec<f64> {
    let count = random.pick(&[1, 1, 3, 10, 40]);
    let style = random.pick(&["even", "random", "crowded"]);
    let mut share = |frame| match style {
        "even" => f64::from(frame) / f64::from(count),
        "random" => random.between(1e-3, 1.0),
        _ => random.size(1e-7, 1.0),
    };
    let mut times: Vec<f64> =
        (1..count).map(|frame| end * share(frame)).chain([0.0, end]).collect();
    times.sort_by(f64::total_cmp);
    times
}

pub fn sample(points: usize, f: impl Fn(f64) -> f64) -> Array1<f64> {
    (0..points).map(|j| f(TAU * j as f64 / points as f64)).collect()
}

/// Waves of these wavenumbers and amplitudes, with random phases, on a grid that holds them.
pub fn waves(random: &mut Random, waves: &[(f64, f64)]) -> Array1<f64> {
    let highest = waves.iter().map(|&(k, _)| k as usize).max().unwrap_or(1);
    let points = (2 * highest + 2).max(random.pick(&[8, 16, 33, 64, 100, 256]));
    waves.iter().fold(Array1::zeros(points), |sum, &(k, amplitude)| {
        let phase = random.between(0.0, TAU);
        sum + sample(points, |x| amplitude * (k * x + phase).cos())
    })
}

pub fn field(random: &mut Random) -> Array1<f64> {
    let (count, decay) = (random.pick(&[1, 2, 3, 5]), random.between(0.0, 2.0));
    let amplitude = |k: f64| k.powf(-decay) / f64::from(count).sqrt();
    let spectrum: Vec<_> = (1..=count).map(f64::from).map(|k| (k, amplitude(k))).collect();
    let mean = random.between(-3.0, 3.0);
    waves(random, &spectrum) + random.once_in(3.0, mean)
}

/// Any equation, with a dispersion of about this `strength` at k = 3.
pub fn equation(random: &mut Random, strength: f64) -> Terms {
    let (nonlinearity, dispersion) = (random.sign(), random.sign() * strength);
    let advection = 30.0 * random.between(-1.0, 1.0).powi(5);
    let kdv = Terms { advection, nonlinearity, dispersion, ..Terms::default() };
    match random.pick(&["KdV", "KdV", "mKdV", "Gardner", "Kawahara", "fractional"]) {
        "mKdV" => Terms { nonlinearity: 0.0, cubic: random.sign(), ..kdv },
        "Gardner" => Terms { cubic: random.between(-0.5, 0.5), ..kdv },
        "Kawahara" => {
            Terms { fifth_order: random.sign() * strength * random.size(0.003, 0.1), ..kdv }
        }
        "fractional" => {
            let power = random.pick(&[2.0, 2.0, 2.5]);
            Terms {
                dispersion: 0.0,
                relation: Some((3.0 * dispersion * 3_f64.powf(3.0 - power), power)),
                ..kdv
            }
        }
        _ => kdv,
    }
}

/// The case of a smooth `model` at random times, by the independent solver.
pub fn solved(random: &mut Random, model: Model, end: f64, effort: f64) -> Result<Case, Dropped> {
    let frames = independent::solve(&model, &times(random, end), Precision::FULL, effort)?;
    Ok(Case::new(model, frames, end))
}
