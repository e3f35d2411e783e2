//! Bounds on what the nonlinear term can do to each mode.
//!
//! Runs that all step over a fast wave all miss its interactions, and so agree with each other.
//! That error has to be bounded instead. The [speed field](super::speed_field) makes the wave k
//! drive the wave k + j at the rate |k + j||c_j|, so within a time T it changes by no more than
//!
//! ```text
//! (k Σ|c_j| + Σ|j c_j|) T
//! ```
//!
//! of its size, whatever the dispersion relation. For βk³ − δk⁵ more can be said, since the three
//! frequencies miss each other by at least B|kj(k + j)|, with B = 3|β| ± 3|δ|k². The exchange then
//! oscillates, and comes to 2Σ|c_j/j|/(Bk). What is left is of second order and grows with time:
//! the shift of the frequency by all waves, mean(s²)/(Bk), and by those that stay with this one.
//!
//! In a driven run only the first bound is used, the linear terms that are explicit join it, and
//! the field is the strongest so far.

mod driven;

use kdv_model::Equation;
use kdv_model::tables::is_nonlocal;
use kdv_spectral::engine::{Modes, peak};
use kdv_spectral::vectorized;
use ndarray::aview1;

use super::rounding::{phase_error, weighted_norm};
use super::speed_field::SpeedField;
use crate::Result;
use crate::auto::fourier::datum::Datum;
use crate::auto::tuning::{
    ALIASED_STEPS, OVERSHOOT, SHIFT_SAFETY, UNFOLLOWED_ANGLE, VISIBLE_MISS, WHOLE_MISS,
};
use crate::kernels::adams::damping;
use crate::kernels::semilinear::{ExplicitLinear, Semilinear};

/// The order of the Adams method, for which the constants of its stability below were found from the
/// roots of its scalar recurrence. Higher orders are stable only for much shorter steps.
pub(crate) const ORDER: usize = 6;

/// A wave that can change by less than this share is better carried by the linear flow than damped.
const CARRIED_CHANGE: f64 = 0.25;

/// The Adams polynomial amplifies a wave that turns by 2 to 4.5 radians in a step, by about its CFL
/// number τks where the speed s is largest. Such waves count as lost anyway, so they are damped from
/// this angle up.
const LOST_ANGLE: f64 = 2.15;

/// A step removes the first number times the CFL number of such a wave, but no more than the second
/// share of it. More would itself be unstable.
const LOST_DAMPING: [f64; 2] = [4.0, 0.35];

/// The predictor and its two corrections diverge, whatever the damping, for a wave whose CFL number
/// is above this and that turns by less than [`UNSTABLE_ANGLE`] radians in a step.
const STABLE_CFL: f64 = 0.7;
const UNSTABLE_ANGLE: f64 = 3.5;

/// A mode is stable, whatever its CFL number, if the nonlinear term shifts its phase by fewer radians
/// than this while it crosses the solution.
const HARMLESS_PHASE: f64 = 3.0;

/// What can happen to each mode, for as many as have been needed.
#[derive(Default)]
pub(crate) struct ModeBounds {
    span: f64,
    field: SpeedField,
    /// rms(s), and the lowest wavenumber.
    spread: f64,
    lowest: f64,
    /// Whether the phase speed is monotone as far as twice these modes.
    is_monotone: bool,
    /// How fast a mode turns in the moving frame.
    frequency: Vec<f64>,
    /// The span, or the time in which viscosity removes it.
    lifetime: Vec<f64>,
    /// Its wavenumber, or 0 if it is not to be damped.
    damped: Vec<f64>,
    /// The rate at which it drives other waves, relative to its size.
    coupling_rate: Vec<f64>,
    /// The share by which the nonlinear term can change it.
    change: Vec<f64>,
    /// The largest amplitude that a unit of flux can give it.
    response: Vec<f64>,
    /// The error in its phase from rounding.
    rounding: Vec<f64>,
    /// The speed s beyond which it can be unstable.
    unstable_speed: Vec<f64>,
    /// The explicit linear terms at their strongest, and for the time being.
    strongest: ExplicitLinear,
    present: ExplicitLinear,
    /// The rate at which the latter change each mode, or nothing if there are none.
    explicit_rate: Vec<f64>,
    /// The explicit rate beyond which it can be unstable.
    unstable_rate: Vec<f64>,
    dampings_changed: bool,
}

impl ModeBounds {
    pub(crate) fn new(datum: &Datum, span: f64) -> Result<Self> {
        let (spread, lowest) = (datum.system.spread(), datum.system.grid().wavenumber(1));
        let field = SpeedField::of(datum)?;
        let mut bounds = Self { span, field, spread, lowest, is_monotone: true, ..Self::default() };
        bounds.push(&datum.system, 0.0, 0.0, 0.0);
        Ok(bounds)
    }

    pub(crate) fn field(&self) -> &SpeedField {
        &self.field
    }

    /// About how many times the nonlinear term turns the solution within the span, once the datum
    /// has steepened as far as it can.
    pub(crate) fn turns(&self, equation: &Equation) -> f64 {
        let SpeedField { slope, height, range, .. } = self.field;
        let first = slope / height;
        let steepest = first * (slope * self.span).exp();
        // Steepening ends where waves of k and 2k part faster than the field brings them together.
        let mismatch =
            |k: f64| (equation.symbol(2.0 * k) / (2.0 * k) - equation.symbol(k) / k).norm();
        let finer = (1..24).map(|half| first * (0.5 * f64::from(half)).exp2());
        let k = finer.take_while(|&k| k < steepest && mismatch(k) < range).last().unwrap_or(first);
        (self.spread * k * self.lifetime(equation, k)).max(0.0)
    }

    fn lifetime(&self, equation: &Equation, k: f64) -> f64 {
        // A damping shortens no life: the solution, by which errors are measured, fades with it.
        let decay = equation.viscosity() * k * k - equation.custom_symbol(k).re;
        self.span.min((decay - self.strongest.decay_loss(equation, k)).max(0.0).abs().recip())
    }

    /// Works out the bounds for every mode of `system`.
    pub(crate) fn extend(&mut self, system: &Semilinear) {
        let equation = system.equation();
        let has_relation = equation.extra_terms().any(is_nonlocal);
        let lowest = self.lowest;
        let speed = |mode: usize| phase_speed(equation, lowest * mode as f64);
        for mode in self.change.len()..=system.points() / 2 {
            let k = self.lowest * mode as f64;
            let (mut crossing, mut mismatch) = (crossing_speed(equation, k), 0.0);
            if has_relation {
                // Three waves cannot resonate while their phase speeds are in order.
                let trend = (speed(2) - speed(1)).signum();
                let rise = |mode| trend * (speed(mode + 1) - speed(mode));
                self.is_monotone &= rise(2 * mode) > 0.0 && rise(2 * mode - 1) > 0.0;
                crossing = 0.0;
                if self.is_monotone {
                    mismatch = (speed(mode) - phase_speed(equation, 0.5 * k)).abs();
                }
            }
            if self.strongest.alters_dispersion() {
                (crossing, mismatch) = (0.0, 0.0);
            }
            self.push(system, k, self.change(system, mode, crossing), mismatch.max(crossing / 4.0));
        }
    }

    /// The bound of this module for a wave that crosses the field at least at the speed `crossing`.
    fn change(&self, system: &Semilinear, mode: usize, crossing: f64) -> f64 {
        let (field, k) = (&self.field, self.lowest * mode as f64);
        let lifetime = self.lifetime(system.equation(), k);
        let in_general = (k * field.height + field.slope) * lifetime;
        if system.is_driven() {
            return in_general + self.strongest.rate(system.equation(), k) * lifetime;
        }
        if crossing <= 2.0 * field.range {
            return in_general;
        }
        let ([_, square, cube], near) =
            (system.flux_coefficients().map(f64::abs), field.companions(mode));
        // With a cubic term, four frequencies may miss each other by a quarter of what three do. But
        // if the two of the field are below k/4, they miss by 15/16 of it.
        let short = field.companions((mode / 2).max(1)) / field.companions(1);
        let closeness = if system.is_cubic() { (16.0 / 15.0 + 6.0 * short).min(4.0) } else { 1.0 };
        let passing = 2.0 * closeness * k * field.potential / crossing;
        let [by_all, by_near] =
            [self.spread, 2.0 * square * near].map(|speed| speed * (speed / crossing));
        in_general.min(passing + (by_all + by_near + 3.0 * cube * near * near) * (k * lifetime))
    }

    /// Adds the wave `k`, whose phase speed differs from that of k/2 by at least `mismatch`.
    fn push(&mut self, system: &Semilinear, k: f64, change: f64, mismatch: f64) {
        let (equation, field) = (system.equation(), &self.field);
        let (symbol, lifetime) = (equation.symbol(k), self.lifetime(equation, k));
        // The waves that force it are slower by most of `mismatch`, unless the field makes that up.
        let detuning = (mismatch / 1.5 - field.range).max(0.0);
        let is_harmless = k * field.potential < HARMLESS_PHASE * 4.0 * mismatch;
        self.frequency.push(symbol.im.abs());
        self.lifetime.push(lifetime);
        self.damped.push(if change < CARRIED_CHANGE { 0.0 } else { k });
        self.coupling_rate.push(k * field.height + field.slope);
        self.change.push(change);
        self.response.push((k * lifetime).min(detuning.recip()));
        self.rounding.push(phase_error(system, k, symbol.im, lifetime));
        self.unstable_speed.push(match is_harmless || k == 0.0 {
            true => f64::INFINITY,
            false => symbol.l1_norm() / k * STABLE_CFL / UNSTABLE_ANGLE,
        });
        if system.is_driven() {
            self.explicit_rate.push(self.present.explicit_rate(equation, k));
            self.unstable_rate.push(symbol.l1_norm() * STABLE_CFL / UNSTABLE_ANGLE);
        }
    }

    /// The longest stable step on a grid of `points`, in a field that reaches this `speed`.
    pub(crate) fn stable_step(&self, points: usize, speed: f64) -> f64 {
        let last = self.unstable_speed[..points / 2].iter().rposition(|&unstable| unstable < speed);
        STABLE_CFL
            / (speed * self.lowest * last.unwrap_or(0) as f64 + self.fastest_explicit_rate(points))
    }

    /// The share of the free wave that a `step` removes, in each of the first `modes`.
    pub(crate) fn dampings(&self, modes: usize, step: f64) -> Vec<f64> {
        let (mut shares, range, spread) = (vec![0.0; modes], self.field.range, self.spread);
        let waves = shares.iter_mut().zip(&self.frequency).zip(&self.damped);
        if self.explicit_rate.is_empty() {
            vectorized!(|_| for ((share, frequency), damped) in waves {
                let reach = step * damped;
                *share =
                    share_damped(step * frequency, reach * spread, LOST_DAMPING[0] * reach * range);
            });
        } else {
            vectorized!(|_| for (((share, frequency), damped), explicit_rate) in
                waves.zip(&self.explicit_rate)
            {
                let (reach, explicit) =
                    (step * damped, f64::from(*damped > 0.0) * step * explicit_rate);
                let lost = LOST_DAMPING[0] * reach * range + explicit;
                *share = share_damped(step * frequency, reach * spread + explicit, lost);
            });
        }
        shares
    }

    /// The error in the `free` waves that runs with about this `step` share. They are given by the
    /// squares of their sizes.
    pub(crate) fn unfollowed(&self, free: &[f64], step: f64) -> f64 {
        let (mut errors, mut aliased) = (self.dampings(free.len(), step), vec![0.0; free.len()]);
        let waves =
            self.frequency.iter().zip(&self.lifetime).zip(&self.change).zip(&self.coupling_rate);
        let waves = errors.iter_mut().zip(&mut aliased).zip(free).zip(waves);
        vectorized!(|_| for (((error, aliased), square), wave) in waves {
            let (((frequency, lifetime), change), coupling_rate) = wave;
            let ignored = (step * frequency / UNFOLLOWED_ANGLE).min(1.0).powi(ORDER as i32);
            let surviving = step / (step + *error * lifetime);
            let miss = 1.0 - surviving + surviving * (ignored * change).min(WHOLE_MISS);
            *error = f64::from(ignored.max(miss) > VISIBLE_MISS) * miss * miss * square;
            let fed = coupling_rate * (ALIASED_STEPS * step).min(surviving * lifetime);
            *aliased = f64::from(ignored == 1.0) * (surviving * fed).powi(2) * square;
        });
        // Among many waves such chances average out, so only the largest counts.
        (aview1(&errors).sum() + peak(&aliased)).sqrt()
    }

    /// The most that the `free` waves can do to others by aliasing in time.
    ///
    /// Their effect on others oscillates, and should come to little. But if it turns a whole
    /// number of times in a `step`, the steps see it stand still.
    pub(crate) fn step_resonance(&self, free: &[f64], step: f64) -> f64 {
        let mut errors = self.dampings(free.len(), step);
        let waves = self.frequency.iter().zip(&self.lifetime).zip(&self.coupling_rate).zip(free);
        let waves = errors.iter_mut().zip(waves);
        vectorized!(|_| for (error, (((frequency, lifetime), coupling_rate), square)) in waves {
            let fed = coupling_rate * lifetime * step / (step + *error * lifetime);
            *error = if step * frequency > UNFOLLOWED_ANGLE { fed * fed * square } else { 0.0 };
        });
        aview1(&errors).sum().sqrt()
    }

    /// What the flux that lies beyond a grid of `points`, given as it `aliased`, can come to.
    ///
    /// It is missing where it belongs, and present where it does not. The response falls with k,
    /// or rises no faster than k, so the tail of the grid stands for the first.
    pub(crate) fn response(&self, system: &Semilinear, aliased: &Modes) -> f64 {
        let (tail, spurious) = (self.response[system.points() / 2], self.spurious_response(system));
        weighted_norm(aliased, |mode| {
            let resonant = self.lowest * mode as f64 * self.lifetime[mode];
            OVERSHOOT * self.response[mode].max(tail).max(resonant.min(spurious))
        })
    }

    /// The most of the [`Self::response`] on a grid of `points` that can have built up by `elapsed`.
    pub(crate) fn built_up(&self, points: usize, elapsed: f64) -> f64 {
        (self.lowest * (points / 2) as f64 * elapsed / self.response[points / 2]).min(1.0)
    }

    /// Aliasing couples waves whose wavenumbers sum to twice the highest. They resonate if their
    /// frequencies in the moving frame sum to zero, which cannot be once equal ones outrun the frame.
    fn spurious_response(&self, system: &Semilinear) -> f64 {
        let highest = self.lowest * (system.points() / 2) as f64;
        let speed = |share: f64| phase_speed(system.equation(), share * highest);
        let equal = speed(if system.is_cubic() { 1.0 / 2.0 } else { 2.0 / 3.0 });
        let lead = equal * (speed(1.0) - equal).signum();
        (2.0 * lead - self.field.range).max(0.0).recip().min(highest * self.lifetime[1])
    }

    /// The error in the `free` waves of `w` from the partners that its grid lacks.
    ///
    /// The wave k drives k + j, which drives it back and so shifts its frequency by k|c_j|² times the
    /// response. Small as the missing wave is, this grows with time. `field` gives |c_j|².
    pub(crate) fn shifted(
        &self,
        system: &Semilinear,
        w: &Modes,
        free: &[f64],
        field: impl Fn(usize) -> f64,
    ) -> f64 {
        let (top, mut beyond) = (w.highest(), 0.0);
        let response = SHIFT_SAFETY * self.response[top].max(self.spurious_response(system));
        let errors = free.iter().enumerate().take(top).skip(1).map(|(mode, free)| {
            beyond += field(top - mode);
            let shift = self.lowest * mode as f64 * beyond * response * self.lifetime[mode];
            // A mode too slow to have a meaningful free part counts whole.
            shift.min(WHOLE_MISS).powi(2) * free.min(2.0 * w.mode(mode).norm_sqr())
        });
        errors.sum::<f64>().sqrt()
    }

    /// The error in `w` from rounding its phases, which all runs do alike.
    pub(crate) fn rounding(&self, w: &Modes) -> f64 {
        weighted_norm(w, |mode| self.rounding[mode])
    }
}

/// The damping of a wave that turns by `angle` in a step, with this `coupling`, and that should lose
/// the share `lost` if the step does not follow it.
#[inline(always)]
fn share_damped(angle: f64, coupling: f64, lost: f64) -> f64 {
    // Steep enough to spare the waves that the step follows.
    let rising = (angle * LOST_ANGLE.recip()).min(10.0).powi(12);
    damping(ORDER, angle, coupling).max(lost.min(LOST_DAMPING[1]) * rising / (1.0 + rising))
}

fn phase_speed(equation: &Equation, k: f64) -> f64 {
    -equation.symbol(k).im / k
}

/// Bk², which is about the speed at which the wave `k` crosses slower ones.
fn crossing_speed(equation: &Equation, k: f64) -> f64 {
    let (third, fifth) = (equation.dispersion() * k * k, equation.fifth_order() * k * k * k * k);
    let are_opposed = third.signum() == fifth.signum() && fifth != 0.0;
    3.0 * (fifth.abs() + if are_opposed { -third.abs() } else { third.abs() }).max(0.0)
}
