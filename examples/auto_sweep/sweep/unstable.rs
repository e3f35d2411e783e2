//! Random problems whose flow multiplies any error by up to a hundred thousand.

use kdv::num_complex::Complex64;

use super::case::Case;
use super::dropped::Dropped;
use super::extras::Extras;
use super::family::{Family, Reference};
use super::independent::{self, Precision};
use super::ingredients::{field, solved, times, waves};
use super::model::Model;
use super::random::Random;
use super::terms::Terms;

pub const FAMILIES: &[Family] = &[
    Family::new("modulation", Reference::Independent, modulation),
    Family::new("unstable symbol", Reference::Independent, unstable_symbol),
];

/// A wave train takes thousands of periods of its harmonics, which are too costly to follow down to
/// rounding.
const LONG: Precision = Precision { step: 1e-11, tail: 1e-8, most_work: 2e8 };

/// A wave train under mKdV or Gardner's equation, whose side bands grow until they take it over.
fn modulation(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (carrier, fastest) = (random.between(5.0, 11.0).floor(), random.between(0.75, 1.8));
    // At a height of 1, the side band K grows fastest if γ = 12βK², and then at the rate γk/4.
    let dispersion = random.sign() / carrier.powi(3);
    let cubic = 12.0 * dispersion * fastest * fastest;
    let rate = 0.25 * cubic.abs() * carrier;
    // A quadratic term defocuses, and this takes up to a fifth off that rate.
    let nonlinearity = carrier * (1.2 * cubic * dispersion).sqrt() * random.between(-1.0, 1.0);
    let nonlinearity = random.once_in(2.0, nonlinearity);

    let side = random.size(1e-4, 2e-2);
    let datum = waves(random, &[(carrier - 1.0, side), (carrier, 1.0), (carrier + 1.0, side)]);
    let end = (-side.ln() * random.between(0.8, 2.5)).min(12.0) / rate;
    let terms = Terms { nonlinearity, cubic, dispersion, ..Terms::default() };
    let model = Model::new(terms, datum);
    let frames = independent::solve(&model, &times(random, end), LONG, effort)?;
    Ok(Case::new(model, frames, end))
}

/// The equation of Kuramoto and Sivashinsky, with or without dispersion, from its first cells into
/// chaos.
fn unstable_symbol(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    // The wave of this wavenumber grows fastest, at the rate 1.
    let fastest: f64 = random.size(1.2, 9.0);
    let symbol = [2.0 / fastest.powi(2), -1.0 / fastest.powi(4)].map(Complex64::from);
    let dispersion = random.between(-3.0, 3.0) / fastest.powi(3);
    let dispersion = random.once_in(2.0, dispersion);
    let terms = Terms { nonlinearity: random.sign(), dispersion, ..Terms::default() };
    // A pair of waves leaves the datum with no symmetry, which only rounding could break.
    let pair = waves(random, &[(1.0, 0.3), (2.0, 0.3)]);
    let datum = match field(random) {
        field if field.len() == pair.len() => field + pair,
        _ => pair,
    };
    let (datum, end) = (datum * (random.size(0.03, 4.0) / fastest), random.between(4.0, 16.0));
    let extras = Extras { symbol: Some(symbol), ..Extras::default() };
    solved(random, Model::new(terms, datum).with(extras), end, effort)
}
