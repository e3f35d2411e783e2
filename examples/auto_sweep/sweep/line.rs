//! Random problems on the whole line. Their reference has no layer: its circle is so long that
//! nothing comes round.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use kdv::ndarray::{Array1, s};
use kdv::prelude::Coefficient::*;

use super::case::Case;
use super::dropped::Dropped;
use super::extras::{Extras, Forcing, Profile, Signal};
use super::family::{Family, Reference};
use super::independent::{self, Precision};
use super::ingredients::times;
use super::model::Model;
use super::random::Random;
use super::terms::Terms;
use super::window::{Datum, Window};

pub const FAMILIES: &[Family] = &[
    Family::new("humps", Reference::Independent, humps),
    Family::new("two levels", Reference::Independent, two_levels),
    Family::new("driven", Reference::Independent, driven),
];

/// Lengths are in units in which |β| = 1. This is the spacing of the nodes.
const SPACING: f64 = 0.2;

/// At this distance from the middle, plus the drift, the reference must be at rest in front. Over
/// twice as far behind, it steps back to the level in front.
const FAR: f64 = 60.0;

/// The most that the reference may be off rest in front, which is below its own error.
const AT_REST: f64 = 1e-11;

/// Rest is checked this many nodes either way: longer than the fast waves that come round first.
const STRIP: usize = 20;

/// A problem in the making.
struct Draft {
    terms: Terms,
    extras: Extras,
    datum: Datum,
    end: f64,
    points: usize,
    /// The unit of length on the circle, the direction of the solitons, and the speed of the stream.
    unit: f64,
    forwards: f64,
    drift: f64,
}

impl Draft {
    fn new(random: &mut Random) -> Self {
        let (end, forwards, level) =
            (random.size(0.2, 3.0), random.sign(), random.between(-0.5, 0.5));
        let drift = random.pick(&[0.0, 1.0, 3.0, 12.0]) * random.between(-1.0, 1.0);
        let points = ((5.0 * FAR + 170.0 * end) / SPACING) as usize;
        let unit = TAU / (points as f64 * SPACING);
        let (dispersion, strength) = (forwards * unit.powi(3), 6.0 * random.sign() * unit);
        let kdv = Terms {
            advection: drift * unit,
            nonlinearity: strength,
            dispersion,
            ..Terms::default()
        };
        let terms = match random.pick(&["KdV", "KdV", "KdV", "mKdV", "Gardner", "viscous"]) {
            "mKdV" => Terms { nonlinearity: 0.0, cubic: strength, ..kdv },
            "Gardner" => Terms { cubic: random.between(-3.0, 3.0) * unit, ..kdv },
            "viscous" => Terms { viscosity: random.size(0.01, 1.0) * unit * unit, ..kdv },
            _ => kdv,
        };
        let datum =
            Datum { level: random.once_in(3.0, level), step_width: forwards, ..Datum::default() };
        Self { terms, extras: Extras::default(), datum, end, points, unit, forwards, drift }
    }

    /// A hump of up to this `height`, whose middle is within `room` of the window's.
    fn hump(&self, random: &mut Random, base: f64, height: f64, room: f64) -> Profile {
        let (width, carrier) = (random.size(1.2, 2.5) * self.unit, random.between(0.5, 2.0));
        let carrier = random.once_in(4.0, (carrier / self.unit).round());
        let height = random.sign() * random.size(0.1, 1.0) * height / (1.0 + carrier * self.unit);
        let at = PI + random.between(-room, room) * self.unit;
        Profile { base, height, at, sharpness: width.powi(-2), carrier, phase: FRAC_PI_2 }
    }

    fn with_step(mut self, random: &mut Random) -> Self {
        self.datum.step = random.sign() * random.size(0.02, 0.5);
        self.datum.step_width = self.forwards * random.size(2.5, 4.0) * self.unit;
        self
    }

    fn solved(self, random: &mut Random, effort: f64) -> Result<Case, Dropped> {
        let Self { datum, points, unit, forwards, end, .. } = self;
        let is_function = random.pick(&[true, false]);
        // A function needs no window that holds it, or resolves it.
        let (half, stride) = match is_function {
            true => (random.size(2.0, 20.0), random.pick(&[1, 1, 5])),
            false => (random.between(24.0, 30.0), 1),
        };
        let (spacing, cells) = (SPACING * unit, (half / SPACING) as usize);
        let (first, count) = (points / 2 - cells, 2 * cells / stride + 1);
        let window = Window { first, points: count, stride, spacing, datum, is_function };

        let far = forwards * (FAR + self.drift.abs() * end) * unit;
        let circle = |j| j as f64 * spacing;
        let closed = |j| {
            datum.at(circle(j))
                - datum.step_at(circle(j) - PI + 2.0 * far + forwards * 9.0 * end * unit)
        };
        let datum = Array1::from_shape_fn(points, closed);
        let model = Model { terms: self.terms, extras: self.extras, datum, window: Some(window) };
        let mut frames = independent::solve(&model, &times(random, end), Precision::FULL, effort)?;

        // The circle stands for the line only until a wave comes round, so the case ends before that.
        let front = ((PI + far) / spacing) as usize;
        frames.truncate(frames.values.iter().take_while(|u| is_at_rest(u, front)).count());
        if frames.times.len() < 2 {
            return Err(Dropped::CameRound);
        }
        frames.values.iter_mut().for_each(|u| *u = window.of(u));
        Ok(Case::new(model, frames, end))
    }
}

/// Whether `u` is level about this `node`.
fn is_at_rest(u: &Array1<f64>, node: usize) -> bool {
    u.slice(s![node - STRIP..node + STRIP]).iter().all(|value| (value - u[node]).abs() < AT_REST)
}

fn humps(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let mut draft = Draft::new(random);
    draft.datum.humps = [0.6, 0.2].map(|height| draft.hump(random, 0.0, height, 4.0));
    draft.solved(random, effort)
}

/// A bore or a rarefaction, perhaps with a hump.
fn two_levels(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let mut draft = Draft::new(random).with_step(random);
    let height = random.once_in(2.0, 0.3);
    draft.datum.humps[0] = draft.hump(random, 0.0, height, 4.0);
    draft.solved(random, effort)
}

/// Some of a forcing, damping or gain, a factor in t and one in x, on any datum.
fn driven(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let mut draft = Draft::new(random);
    if random.pick(&[true, false]) {
        draft = draft.with_step(random);
    }
    let (end, is_forced) = (draft.end, random.pick(&[true, true, false]));
    let height = if is_forced { random.once_in(2.0, 0.4) } else { 0.4 };
    draft.datum.humps[0] = draft.hump(random, 0.0, height, 4.0);
    let wave = |random: &mut Random, base, height| {
        let (frequency, phase) = (random.size(2.0, 20.0) / end, random.between(0.0, TAU));
        Signal::Sine { base, height, frequency, phase }
    };
    if is_forced {
        let pulse = Signal::Pulse { base: 0.0, height: 5.0, at: 0.3 * end, width: 0.05 * end };
        let signals = [Signal::Steady, Signal::Steady, wave(random, 0.0, 1.0), pulse];
        let speed = random.between(-5.0, 5.0) * draft.unit;
        let (profile, speed) =
            (draft.hump(random, 0.0, 0.4 / end, 8.0), random.once_in(3.0, speed));
        draft.extras.forcing = Some(Forcing { profile, speed, signal: random.pick(&signals) });
    }
    let damping = random.between(-0.3, 1.0) / end;
    draft.extras.damping = random.once_in(3.0, damping);
    if random.pick(&[true, false]) {
        let (which, height) =
            random.pick(&[(Advection, 3.0), (Nonlinearity, 1.5), (Dispersion, 0.3)]);
        draft.extras.in_time.push((which, wave(random, 1.0, height)));
    }
    if random.pick(&[true, false]) {
        let which = random.pick(&[Advection, Nonlinearity, Damping]);
        draft.extras.in_space.push((which, draft.hump(random, 1.0, 0.5, 15.0)));
    }
    draft.solved(random, effort)
}
