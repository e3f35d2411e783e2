//! Step-size control: the choice of each step, its errors in time, and its rejection.

use kdv_core::internal::{magnitude, step_count};

use super::{Accepted, ElementRun, HOPELESS_AT, TimeErrors};
use crate::Result;
use crate::auto::elements::cutoff::{Contribution, Cutoff};
use crate::auto::elements::indicators::Indicators;
use crate::auto::report::{Outcome, Termination};
use crate::auto::tuning::ROUNDING_LEVEL;
use crate::kernels::elements::mapped::SIGNALS;
use crate::kernels::elements::stages::STAGES;

/// A step aims at the threshold over this factor, and is rejected beyond this many thresholds.
const LATITUDE: f64 = 2.0;

/// The step grows by a factor in this range, since a change costs a factorisation.
const GROWTH: [f64; 2] = [1.15, 4.0];

/// A step shrinks by at least the first factor after one rejection, and by the second after more,
/// which mean that its error is not of its order.
const RETREAT: [f64; 2] = [0.8, 0.3];

/// The steps end on every measurement unless they could span this many.
const KNOTS_TO_SPAN: f64 = 3.0;

impl TimeErrors {
    fn total(&self, weight: f64) -> f64 {
        self.contribution.weighed(weight).hypot(self.input)
    }
}

impl ElementRun<'_> {
    /// The step to try, and the time at which it ends.
    pub(super) fn next_step(&self) -> (f64, f64) {
        let longest = self
            .plan
            .longest_steps
            .as_ref()
            .map_or(f64::INFINITY, |steps| steps.step_at(self.elapsed));
        let step = self.wanted_step.min(longest);
        let step = step.max(self.shortest_step()).min(self.largest_step);

        let mut stop = if self.suspected_jump > self.elapsed {
            self.suspected_jump
        } else {
            self.outputs.span.length()
        };
        let jumps = &self.survey.jumps;
        let passed = jumps.partition_point(|&jump| jump <= self.elapsed + self.shortest_step());
        stop = jumps.get(passed).map_or(stop, |&jump| stop.min(jump));
        let knots = &self.survey.knots;
        let next = knots.partition_point(|&knot| knot <= self.elapsed + self.shortest_step());
        if let Some(&knot) = knots.get(next)
            && step < KNOTS_TO_SPAN * (knot - next.checked_sub(1).map_or(0.0, |last| knots[last]))
        {
            stop = stop.min(knot);
        }
        let left = stop - self.elapsed;
        match step_count(left, step) {
            ..=1.0 => (left, stop),
            count @ ..=3.0 => (left / count, self.elapsed + left / count),
            _ => (step, self.elapsed + step),
        }
    }

    fn shortest_step(&self) -> f64 {
        64.0 * f64::EPSILON * self.elapsed.max(f64::EPSILON * self.outputs.span.length())
    }

    pub(super) fn errors_in_time(
        &mut self,
        indicators: &Indicators,
        forcing: &[[f64; 2]],
        cutoff: &Cutoff,
        step: f64,
    ) -> Result<TimeErrors> {
        let misfit = self.survey.misfit(&self.collocation.conditions, self.elapsed, step)?;
        let (unit, rates) = (step / self.scale(), self.sensitivities(indicators, cutoff, step));
        let effect = |misfits: [f64; SIGNALS]| -> f64 {
            misfits.iter().zip(rates).map(|(error, rate)| error * step * rate / self.scale()).sum()
        };
        let forcing: f64 = forcing.iter().map(|[jump, _]| (jump * unit).powi(2)).sum();
        let (input, rounding) = (effect(misfit.excess) + forcing.sqrt(), effect(misfit.rounding));
        self.floor = 0.5 * ROUNDING_LEVEL * self.norm / self.scale() + 4.0 * rounding;
        let jump = indicators.jump / self.scale();
        Ok(TimeErrors {
            jump,
            contribution: cutoff.of_step(jump, step, self.weight()),
            input,
            rounding,
        })
    }

    /// How fast a unit of error in each signal changes the solution, in L².
    fn sensitivities(&self, indicators: &Indicators, cutoff: &Cutoff, step: f64) -> [f64; SIGNALS] {
        let (coefficients, height) = (self.coefficients(), magnitude(self.levels));
        let (slope, k) =
            (indicators.slope_norm, indicators.slope_norm / indicators.norm.max(f64::MIN_POSITIVE));
        // An end acts through the flux of the waves that it can start and that a frame can feel.
        let sent = coefficients.turning(1.0, step).min(cutoff.wavenumber).max(1.0);
        let by_slope = coefficients.dispersion[1] * sent * sent.sqrt();
        let by_value =
            sent * by_slope + (coefficients.viscosity[1] * sent + coefficients.speed) * sent.sqrt();
        let (by_nonlinearity, by_cubic) = (height * slope, height * height * slope);
        let of_terms =
            [slope, by_nonlinearity, by_cubic, k * k * slope, k * slope, indicators.norm];
        let [a, epsilon, gamma, beta, nu, sigma] = of_terms.map(|rate| rate.min(f64::MAX));
        [a, epsilon, gamma, beta, nu, sigma, by_value, by_value, by_slope, 1.0]
    }

    /// After an iteration that failed.
    pub(super) fn retreat(&mut self, step: f64) -> Outcome {
        if step <= self.shortest_step() {
            return Err(Termination::OutOfPoints.into());
        }
        (self.wanted_step, self.failures) = (0.5 * step, self.failures + 1);
        Ok(())
    }

    /// Whether a `step` with these `errors` must be taken again. If so, it chooses a shorter one.
    pub(super) fn rejects_step(&mut self, errors: &TimeErrors, step: f64) -> Outcome<bool> {
        let excess = errors.total(self.weight()) / self.threshold();
        let is_shortest = step <= self.shortest_step();
        if excess <= if is_shortest { HOPELESS_AT } else { LATITUDE } {
            return Ok(false);
        }
        let is_input = errors.input > LATITUDE * self.threshold();
        self.spoilt = (self.spoilt.0 + u64::from(is_input), is_input);
        if is_shortest {
            return Err(Termination::OutOfPoints.into());
        }
        let most = RETREAT[usize::from(self.failures > 0)];
        self.wanted_step = self.accurate_step(errors, step).clamp(0.01 * step, most * step);
        self.failures += 1;
        // An end that is switched just at a frame leaves that frame smooth, but no step across it.
        if is_input {
            self.suspected_jump = self.next_output;
        }
        Ok(true)
    }

    pub(super) fn count_step(&mut self, errors: &TimeErrors, step: f64) {
        self.errors.add_local(errors.total(1.0), 1.0);
        self.rounding = self.rounding.hypot(errors.rounding);
        self.lost.add(errors.contribution);
        self.lost.add(Contribution { direct: errors.input, indirect: 0.0 });
        self.schedule.push(self.elapsed, step);
        self.steps += 1;
    }

    /// Chooses the step after one that has been accepted.
    pub(super) fn plan_next_step(&mut self, accepted: &Accepted) {
        let Accepted { step, in_time: ref errors, .. } = *accepted;
        let most = if self.failures > 0 { step } else { GROWTH[1] * step };
        let accurate = self.accurate_step(errors, step).min(most.max(self.wanted_step));
        let stays = (step / GROWTH[0].sqrt()..GROWTH[0] * step).contains(&accurate);

        self.wanted_step = if stays { step } else { accurate };
        self.failures = 0;
    }

    /// The longest step from now that meets the aim, if errors go as its eighth power.
    fn accurate_step(&self, errors: &TimeErrors, step: f64) -> f64 {
        let (aim, order) = (self.threshold() / LATITUDE, STAGES as i32);
        let mut longest =
            step * (aim / errors.jump.hypot(errors.input)).powf(f64::from(order).recip());
        // The cut-off may allow more.
        let (coefficients, time_left) = (self.coefficients(), self.next_output - self.elapsed);
        while longest > 0.0 && longest < GROWTH[1] * step {
            let longer = GROWTH[0] * longest;
            let [jump, input] =
                [errors.jump, errors.input].map(|error| error * (longer / step).powi(order));
            let contribution =
                coefficients.cutoff(time_left - longer).of_step(jump, longer, self.weight());
            if contribution.weighed(self.weight()).hypot(input) > aim {
                break;
            }
            longest = longer;
        }
        longest
    }
}
