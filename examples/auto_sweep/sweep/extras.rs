//! The terms that drive a solution: a forcing, damping, rotation, a symbol, and factors.

use std::f64::consts::TAU;

use kdv::num_complex::Complex64;
use kdv::prelude::*;

use super::units::Units;

/// A function of t.
#[derive(Clone, Copy, Debug)]
pub enum Signal {
    Steady,
    /// `base` + `height`·sin(`frequency`·t + `phase`).
    Sine {
        base: f64,
        height: f64,
        frequency: f64,
        phase: f64,
    },
    /// `base` + `height`·exp(−((t − `at`)/`width`)²).
    Pulse {
        base: f64,
        height: f64,
        at: f64,
        width: f64,
    },
    /// `base`, which from the time `at` jumps by `jump` and rises with this `slope`.
    Break {
        base: f64,
        at: f64,
        jump: f64,
        slope: f64,
    },
    /// `base` + `height` times a number in [−1, 1] that is drawn anew after each `period`.
    Held {
        base: f64,
        height: f64,
        period: f64,
        seed: f64,
        until: f64,
    },
}

impl Signal {
    pub fn at(self, t: f64) -> f64 {
        match self {
            Self::Steady => 1.0,
            Self::Sine { base, height, frequency, phase } => {
                base + height * (frequency * t + phase).sin()
            }
            Self::Pulse { base, height, at, width } => {
                base + height * (-((t - at) / width).powi(2)).exp()
            }
            Self::Held { base, height, period, seed, .. } => {
                // The quotient may round across a stop.
                let near = (t / period).round();
                let index = if t < near * period { near - 1.0 } else { near };
                base + height * (seed * index * index).sin()
            }
            Self::Break { base, at, .. } if t < at => base,
            Self::Break { base, at, jump, slope } => base + jump + slope * (t - at),
        }
    }

    /// The times at which a step must end, so that it misses nothing.
    fn stops(self) -> Vec<f64> {
        match self {
            Self::Pulse { at, width, .. } => (-6..=6).map(|i| at + f64::from(i) * width).collect(),
            Self::Break { at, .. } => vec![at],
            Self::Held { period, until, .. } => {
                (1..=(until / period) as u32).map(|i| f64::from(i) * period).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The function `base` + `height`·exp(`sharpness`·(cos y − 1))·sin(`carrier`·y + `phase`) of
/// y = x − `at`. With no phase it is odd, and has no mean.
#[derive(Clone, Copy, Debug, Default)]
pub struct Profile {
    pub base: f64,
    pub height: f64,
    pub at: f64,
    pub sharpness: f64,
    pub carrier: f64,
    pub phase: f64,
}

impl Profile {
    pub fn at(self, x: f64) -> f64 {
        let y = x - self.at;
        // cos y − 1, without its rounding.
        let envelope = (-2.0 * self.sharpness * (0.5 * y).sin().powi(2)).exp();
        self.base + self.height * envelope * (self.carrier * y + self.phase).sin()
    }

    /// The modes beyond this one are below 1e-13.
    fn band(self) -> f64 {
        self.carrier + 8.0 * self.sharpness.sqrt() + 8.0
    }
}

/// The function `profile`(x − `speed`·t)·`signal`(t).
#[derive(Clone, Copy, Debug)]
pub struct Forcing {
    pub profile: Profile,
    pub speed: f64,
    pub signal: Signal,
}

impl Forcing {
    pub fn at(self, x: f64, t: f64) -> f64 {
        self.profile.at(x - self.speed * t) * self.signal.at(t)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Extras {
    pub damping: f64,
    pub rotation: f64,
    /// Λ = c₁k² + c₂k⁴.
    pub symbol: Option<[Complex64; 2]>,
    pub forcing: Option<Forcing>,
    pub in_time: Vec<(Coefficient, Signal)>,
    pub in_space: Vec<(Coefficient, Profile)>,
}

impl Extras {
    /// What they add to the symbol, apart from the factors.
    pub fn symbol(&self, k: f64) -> Complex64 {
        let own = self.symbol.map_or(Complex64::ZERO, |[c1, c2]| (c1 + c2 * k * k) * k * k);
        own - Complex64::new(self.damping, if k > 0.0 { self.rotation / k } else { 0.0 })
    }

    pub fn vary(&self) -> bool {
        self.forcing.is_some() || !self.in_time.is_empty() || !self.in_space.is_empty()
    }

    pub fn stops(&self) -> Vec<f64> {
        let signals = self.in_time.iter().map(|&(_, signal)| signal);
        signals.chain(self.forcing.map(|forcing| forcing.signal)).flat_map(Signal::stops).collect()
    }

    /// The modes that the functions of x need.
    pub fn band(&self) -> usize {
        let profiles = self.in_space.iter().map(|&(_, profile)| profile);
        let bands = profiles.chain(self.forcing.map(|forcing| forcing.profile)).map(Profile::band);
        bands.fold(0.0, f64::max) as usize
    }

    /// Adds them to an `equation` in these `units`.
    pub fn add_to(&self, equation: Equation, units: Units, is_on_line: bool) -> Equation {
        let Units { length, duration, height, start } = units;
        let time = move |t: f64| (t - start) / duration;
        // On the line, a function of x does not come round again.
        let place =
            move |x: f64| if is_on_line { (x / length).clamp(0.0, TAU) } else { x / length };
        let mut equation = equation
            .with_damping(self.damping / duration)
            .with_rotation(self.rotation / duration / length);
        if let Some([c1, c2]) = self.symbol {
            let square = move |k: f64| (k * length).powi(2);
            equation = equation.with_symbol(move |k| (c1 + c2 * square(k)) * square(k) / duration);
        }
        let rate = height / duration;
        equation = match self.forcing {
            Some(Forcing { profile, speed: 0.0, signal: Signal::Steady }) => {
                equation.with_steady_forcing(move |x| rate * profile.at(place(x)))
            }
            Some(forcing) => {
                equation.with_forcing(move |x, t| rate * forcing.at(place(x), time(t)))
            }
            None => equation,
        };
        for &(coefficient, signal) in &self.in_time {
            equation = equation.vary_in_time(coefficient, move |t| signal.at(time(t)));
        }
        for &(coefficient, profile) in &self.in_space {
            equation = equation.vary_in_space(coefficient, move |x| profile.at(place(x)));
        }
        equation
    }
}
