//! Random problems with a forcing, gain, rotation, a symbol or factors.

use std::f64::consts::{FRAC_PI_2, TAU};

use kdv::ndarray::Array1;
use kdv::num_complex::Complex64;
use kdv::prelude::Coefficient::{self, *};

use super::case::Case;
use super::dropped::Dropped;
use super::extras::{Extras, Forcing, Profile, Signal};
use super::family::{Family, Reference};
use super::ingredients::{equation, field, solved, waves};
use super::model::Model;
use super::random::Random;
use super::terms::Terms;

pub const FAMILIES: &[Family] = &[
    Family::new("forced", Reference::Independent, forced),
    Family::new("kick", Reference::Independent, kick),
    Family::new("shoaling", Reference::Independent, shoaling),
    Family::new("uneven medium", Reference::Independent, uneven_medium),
    Family::new("gain", Reference::Independent, gain),
    Family::new("own dispersion", Reference::Independent, own_dispersion),
    Family::new("all terms", Reference::Independent, all_terms),
];

/// A function of t that starts near `base` and moves by about `height` before the `end`.
fn signal(random: &mut Random, base: f64, height: f64, end: f64) -> Signal {
    let at = end * random.between(0.05, 0.95);
    match random.pick(&["sine", "sine", "pulse", "jump", "kink"]) {
        "sine" => {
            let (frequency, phase) = (random.size(1.0, 100.0) / end, random.between(0.0, TAU));
            Signal::Sine { base, height, frequency, phase }
        }
        "pulse" => Signal::Pulse { base, height, at, width: end * random.size(3e-4, 0.1) },
        "jump" => Signal::Break { base, at, jump: height, slope: 0.0 },
        _ => Signal::Break { base, at, jump: 0.0, slope: height / (end - at) },
    }
}

/// A hump on this `base`, from broad to this `sharpness`.
fn hump(random: &mut Random, base: f64, height: f64, sharpness: f64) -> Profile {
    let (at, sharpness) = (random.between(0.0, TAU), random.size(0.3, sharpness));
    Profile { base, height, at, sharpness, carrier: 0.0, phase: FRAC_PI_2 }
}

/// A hump or a dipole that stands or moves, and is steady or not.
fn forcing(random: &mut Random, height: f64, end: f64) -> Forcing {
    let mut profile = hump(random, 0.0, height, 30.0);
    if random.pick(&[true, false]) {
        profile = Profile { carrier: random.pick(&[1.0, 1.0, 6.0]), phase: 0.0, ..profile };
    }
    let signal =
        if random.pick(&[true, false]) { Signal::Steady } else { signal(random, 0.0, 1.0, end) };
    let speed = random.between(-3.0, 3.0);
    Forcing { profile, speed: random.once_in(3.0, speed), signal }
}

/// A field that may be faint, or no more than zeros.
fn seed(random: &mut Random) -> Array1<f64> {
    field(random) * random.pick(&[0.0, 0.0, 1e-9, 0.03, 1.0])
}

/// Switches a coefficient on, if it is 0, and gives it back.
fn switched_on(
    random: &mut Random,
    terms: &mut Terms,
    extras: &mut Extras,
    choices: &[Coefficient],
) -> Coefficient {
    let coefficient = random.pick(choices);
    let (value, size) = match coefficient {
        Advection => (&mut terms.advection, random.sign() * random.size(0.1, 3.0)),
        Nonlinearity => (&mut terms.nonlinearity, random.sign()),
        Cubic => (&mut terms.cubic, random.between(-0.5, 0.5)),
        Dispersion => (&mut terms.dispersion, 0.01 * random.sign()),
        Viscosity => (&mut terms.viscosity, random.size(0.003, 0.1)),
        _ => (&mut extras.damping, random.size(0.05, 3.0)),
    };
    if value.abs() < 1e-3 {
        *value = size;
    }
    coefficient
}

fn forced(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, end) = (random.size(0.02, 0.5), random.size(0.1, 10.0));
    let (height, damping) = (random.size(1e-3, 3.0) / end.max(1.0), random.size(0.03, 3.0));
    let (forcing, damping) = (Some(forcing(random, height, end)), random.once_in(3.0, damping));
    let (terms, datum) = (equation(random, strength), seed(random));
    let extras = Extras { forcing, damping, ..Extras::default() };
    solved(random, Model::new(terms, datum).with(extras), end, effort)
}

/// A kick that is short, narrow, late, or all three, in a quiet run that invites long steps.
fn kick(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, end) = (random.size(1e-3, 0.05), random.size(0.3, 5.0));
    let (at, width) = (end * random.between(0.1, 0.97), end * random.size(2e-4, 0.02));
    let (push, sharpness) = (random.size(1e-7, 0.3), random.size(1.0, 300.0));
    let profile = Profile { sharpness, ..hump(random, 0.0, push / width, 1.0) };
    let forcing = Forcing {
        profile,
        speed: 0.0,
        signal: Signal::Pulse { base: 0.0, height: 1.0, at, width },
    };
    let height = random.pick(&[0.0, 0.01, 0.1]);
    let (terms, datum) = (equation(random, strength), waves(random, &[(1.0, height)]));
    let extras = Extras { forcing: Some(forcing), ..Extras::default() };
    solved(random, Model::new(terms, datum).with(extras), end, effort)
}

/// Factors in t, the dispersion's among them.
fn shoaling(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, end) = (random.size(0.02, 0.3), random.size(0.1, 5.0));
    let (mut terms, mut extras) = (equation(random, strength), Extras::default());
    let first = random.pick(&[Dispersion, Dispersion, Advection]);
    for choices in [&[first][..], &[Nonlinearity, Cubic, Viscosity, Damping]] {
        let coefficient = switched_on(random, &mut terms, &mut extras, choices);
        let most = if matches!(coefficient, Dispersion | Viscosity) { 0.6 } else { 2.0 };
        let height = random.sign() * random.size(1e-3, 1.0).sqrt() * most;
        extras.in_time.push((coefficient, signal(random, 1.0, height, end)));
    }
    let datum = field(random) * random.pick(&[0.01, 0.7, 0.7]);
    solved(random, Model::new(terms, datum).with(extras), end, effort)
}

/// Factors in x, and sponges.
fn uneven_medium(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, end) = (random.size(0.02, 0.3), random.size(0.1, 5.0));
    let (mut terms, mut extras) = (equation(random, strength), Extras::default());
    let choices = [Advection, Nonlinearity, Cubic, Viscosity, Damping, Damping];
    let coefficient = switched_on(random, &mut terms, &mut extras, &choices);
    let (base, height) = match coefficient {
        Damping => (0.0, random.pick(&[-0.3, 1.0, 30.0])),
        _ => (1.0, random.sign() * random.size(1e-4, 0.9)),
    };
    extras.in_space.push((coefficient, hump(random, base, height, 100.0)));
    let datum = field(random) * random.pick(&[0.01, 0.7, 0.7]);
    solved(random, Model::new(terms, datum).with(extras), end, effort)
}

/// A seed that grows up to a million times: by gain, or as Kuramoto and Sivashinsky have it.
fn gain(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, end, growth) =
        (random.size(0.02, 0.3), random.size(0.5, 5.0), random.size(2.0, 1e6));
    let (mut terms, rate) = (equation(random, strength), growth.ln() / end);
    let mut extras = Extras { damping: -rate, ..Extras::default() };
    if random.pick(&[true, false]) {
        let (fastest, dispersion) = (random.between(1.0, 5.0), random.once_in(2.0, strength));
        let symbol = [2.0 * rate / fastest.powi(2), -rate / fastest.powi(4)].map(Complex64::from);
        extras = Extras { symbol: Some(symbol), ..Extras::default() };
        terms = Terms { nonlinearity: random.sign(), dispersion, ..Terms::default() };
    }
    let datum = field(random) * (random.size(0.01, 1.0) / growth);
    solved(random, Model::new(terms, datum).with(extras), end, effort)
}

/// Ostrovsky's equation with either sign, or a symbol that puts three weak waves in resonance.
fn own_dispersion(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (nonlinearity, dispersion) = (random.sign(), random.sign() * random.size(0.02, 0.5));
    let terms = Terms { nonlinearity, dispersion, ..Terms::default() };
    let (amplitude, end) = (random.size(1e-3, 0.5), random.size(1.0, 50.0));
    // Both make ω(2) = 2ω(1).
    let extras = match random.pick(&["rotation", "resonant rotation", "resonant symbol"]) {
        "rotation" => {
            Extras { rotation: random.sign() * random.size(0.01, 3.0), ..Extras::default() }
        }
        "resonant rotation" => Extras { rotation: -4.0 * dispersion, ..Extras::default() },
        _ => {
            let symbol = [Complex64::new(0.0, -3.0 * dispersion), Complex64::ZERO];
            Extras { symbol: Some(symbol), ..Extras::default() }
        }
    };
    let datum = waves(random, &[(1.0, amplitude), (3.0, 0.1 * amplitude)]);
    solved(random, Model::new(terms, datum).with(extras), end, effort)
}

fn all_terms(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, end) = (random.size(0.03, 0.3), random.size(0.1, 3.0));
    let (mut terms, mut extras) = (equation(random, strength), Extras::default());
    for choices in [&[Dispersion][..], &[Advection, Nonlinearity, Damping]] {
        let coefficient = switched_on(random, &mut terms, &mut extras, choices);
        let height = random.between(-0.5, 0.5);
        extras.in_time.push((coefficient, signal(random, 1.0, height, end)));
    }
    let coefficient =
        switched_on(random, &mut terms, &mut extras, &[Advection, Cubic, Viscosity, Damping]);
    extras.in_space.push((coefficient, hump(random, 1.0, 0.5, 5.0)));
    // With less hyperviscosity, rounding grows by up to 1e14 and no reference can be trusted.
    extras.symbol = Some([Complex64::new(0.01, 0.05), (-random.size(2e-5, 1e-3)).into()]);
    extras.forcing = Some(forcing(random, 0.5, end));
    let datum = seed(random);
    solved(random, Model::new(terms, datum).with(extras), end, effort)
}
