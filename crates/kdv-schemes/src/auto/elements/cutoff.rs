//! What a loss of short waves does to the next frame.
//!
//! A wave of wavenumber k runs towards the first end at the speed 3βk², and leaves there for good;
//! viscosity removes it too. So a frame depends on an earlier state only through the waves below
//! a cut-off k*. Where the elements and the step follow all of those, what they lose is beyond k*, and
//! reaches the frame only through the flux εu²/2 that it would have carried on its way out.
//!
//! Without this a datum that disagrees with its ends could never be solved, since the waves beyond k
//! then hold about 1/√k of it. Sizes here are relative to the norm of the solution.

use kdv_core::internal::{Range, magnitude};

use super::survey::Survey;
use crate::auto::tuning::{CUTOFF_BLUR, CUTOFF_SAFETY, ESCAPE_RATIO, FOLDS};
use crate::kernels::elements::legendre::DEGREE;
use crate::kernels::elements::mapped::{DAMPING, DISPERSION, VISCOSITY};
use crate::kernels::elements::stages::STAGES;

/// The jump of a Radau step in which a wave turns by θ is θ⁸ times this, 7!/15!.
const LEAK_IN_TIME: f64 = 3.85e-9;

/// The top Legendre modes of a wave that turns by 2θ across an element are θ¹⁵ times this, 1/29!!.
const LEAK_IN_SPACE: f64 = 1.62e-16;

/// A step loses the waves that turn by more than this in it.
const LOSING_TURN: f64 = 4.0;

/// What a loss does to a frame: as waves, which add in squares, and as a flux, which adds plainly.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Contribution {
    pub(super) direct: f64,
    pub(super) indirect: f64,
}

impl Contribution {
    /// The weight on the part that adds plainly, for a loss that comes once or in the first step.
    pub(super) const FIRST_WEIGHT: f64 = 4.0;
    /// One number, with this `weight` on the part that adds plainly.
    pub(super) fn weighed(self, weight: f64) -> f64 {
        self.direct + weight * self.indirect
    }

    pub(super) fn add(&mut self, other: Self) {
        self.direct = (self.direct.powi(2) + other.direct.powi(2)).sqrt();
        self.indirect += other.indirect;
    }
}

/// What the cut-off depends on, beside the time left.
#[derive(Clone, Copy)]
pub(super) struct CoefficientBounds {
    pub(super) dispersion: Range,
    pub(super) viscosity: Range,
    /// The largest |a + εu + γu²|.
    pub(super) speed: f64,
    damping: f64,
    /// The largest |ε + 2γu| times the norm.
    steepening: f64,
    /// The furthest that a wave has to go.
    length: f64,
}

impl CoefficientBounds {
    pub(super) fn new(survey: &Survey, levels: Range, norm: f64, length: f64) -> Self {
        Self {
            dispersion: survey.ranges[DISPERSION],
            viscosity: survey.ranges[VISCOSITY],
            speed: magnitude(survey.speeds(levels)),
            damping: magnitude(survey.ranges[DAMPING]),
            steepening: survey.steepening(levels) * norm,
            length,
        }
    }

    /// The cut-off for a frame that is this much `time` away. It may be 0, and then nothing has left.
    pub(super) fn cutoff(self, time: f64) -> Cutoff {
        let Self { dispersion: [beta, most_beta], viscosity: [nu, most_nu], speed, .. } = self;
        let time = time.max(0.0);
        let passing =
            CUTOFF_SAFETY * ((self.length / time + ESCAPE_RATIO * speed) / (3.0 * beta)).sqrt();
        let dispersive = passing + CUTOFF_BLUR / (beta * time).cbrt();
        let viscous = (FOLDS / (nu * time)).sqrt() + if nu > 0.0 { 2.0 * speed / nu } else { 0.0 };
        // On a short interval the ends, not the time, set the scale.
        let wavenumber = dispersive.min(viscous).max(std::f64::consts::TAU);
        let k = wavenumber;
        let frequency = k * (speed + k * (most_nu + k * most_beta)) + self.damping;
        // A packet of energy E at k shifts the frame by its flux εE/2 over its stay: by ε E √k*/3βk²
        // if it runs out, and by ε E k*^(3/2)/6νk² if it fades.
        let coupling = self.steepening * k.sqrt() * (3.0 * beta).max(6.0 * nu / k).recip();
        Cutoff { coefficients: self, wavenumber, frequency, coupling }
    }

    /// The least wavenumber that turns or fades by this `angle` in a `step`.
    pub(super) fn turning(self, angle: f64, step: f64) -> f64 {
        let rate = angle / step;
        (rate / self.dispersion[1]).cbrt().min((rate / self.viscosity[1]).sqrt())
    }

    /// The wavenumber of the shortest waves that a `step` follows.
    pub(super) fn shortest_followed(self, step: f64) -> f64 {
        self.turning(LOSING_TURN, step)
    }

    /// How long they stay in the interval.
    pub(super) fn residence_time(self, step: f64) -> f64 {
        let k = self.shortest_followed(step);
        (self.length / (3.0 * self.dispersion[0])).min(FOLDS / self.viscosity[0]) / (k * k)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cutoff {
    coefficients: CoefficientBounds,
    /// k*, and the frequency that goes with it.
    pub(super) wavenumber: f64,
    frequency: f64,
    coupling: f64,
}

impl Cutoff {
    /// The contribution of a `loss` to a `step` of this size, whichever way weighs less.
    pub(super) fn of_step(&self, loss: f64, step: f64, weight: f64) -> Contribution {
        let leak = LEAK_IN_TIME * (self.frequency * step).powi(STAGES as i32);
        self.contribution(loss, leak, || self.coefficients.shortest_followed(step), weight)
    }

    /// The contribution of a `loss` to an element of this `width`.
    pub(super) fn of_element(&self, loss: f64, width: f64, weight: f64) -> Contribution {
        let leak = LEAK_IN_SPACE * (0.5 * self.wavenumber * width).powi(DEGREE as i32 - 1);
        self.contribution(loss, leak, || DEGREE as f64 / width, weight)
    }

    fn contribution(
        &self,
        loss: f64,
        leak: f64,
        lost_from: impl Fn() -> f64,
        weight: f64,
    ) -> Contribution {
        if leak < loss {
            let spared = Contribution {
                direct: leak,
                indirect: self.coupling * (loss / lost_from()).powi(2),
            };
            if spared.weighed(weight) < loss {
                return spared;
            }
        }
        Contribution { direct: loss, indirect: 0.0 }
    }
}
