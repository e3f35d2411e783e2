//! The end of a run whose solution has settled to a steady state.
//!
//! Its steps are bounded by stability, however little happens in them. So once the solution has
//! stopped changing but for rounding, the run goes to its end in one step. Any instability that was
//! slow enough to hide until then would have to grow from rounding.

use super::AdamsRun;
use super::driven::norm;

/// A solution has stopped when a step changes it by no more than this share.
const STILL: f64 = 4.0 * f64::EPSILON;

/// A change that has fallen by this factor is taken to be dying away.
const TELLING_FALL: f64 = 0.1;

/// A change that is within this many local errors, and has not halved in the next number of audits,
/// is a step that hovers at its stability limit. The step is then cut to the last share.
const OWN_ERRORS: f64 = 30.0;
const STALLED_AUDITS: u32 = 8;
const RETREAT: f64 = 0.8;

/// How the change of a solution dies away.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Settling {
    /// When it was fastest, and its rate then.
    fastest: (f64, f64),
    /// When it will have stopped, if it goes on falling as it has.
    end: Option<f64>,
    /// The rate at which it last halved, and the audits since then.
    halved: (f64, u32),
    /// The longest step at which it can come to rest.
    pub(super) longest_step: Option<f64>,
}

impl AdamsRun<'_> {
    /// Measures how fast the solution changes, if a forcing and dissipation may bring it to rest.
    pub(super) fn look_for_a_steady_state(&mut self) {
        let (equation, prepared) = (self.system.equation(), self.prepared);
        let may_settle = prepared.survey.as_ref().is_some_and(|survey| survey.growth <= 0.0)
            && (equation.viscosity() > 0.0 || prepared.datum.problem.equation().damping() > 0.0)
            && !prepared.axis.varies()
            && prepared.outputs.span.largest_step.is_infinite();
        if !may_settle {
            return;
        }
        let (now, step, change) = (self.adams.elapsed(), self.adams.step(), self.adams.change());
        let (rate, still) = (change / step, STILL * norm(self.adams.modes()) / step);
        let is_own_error = change <= OWN_ERRORS * self.local_error * self.norm;
        let Settling { fastest, end, halved, longest_step } = &mut self.settling;
        *fastest = if rate > fastest.1 { (now, rate) } else { *fastest };
        let (fallen, to_fall) = ((fastest.1 / rate).ln(), (rate / still).ln());
        *end =
            (rate < TELLING_FALL * fastest.1).then_some(now + (now - fastest.0) * to_fall / fallen);

        *halved = if end.is_none() || rate < 0.5 * halved.0 {
            (rate, 0)
        } else {
            (halved.0, halved.1 + 1)
        };
        if is_own_error && halved.1 >= STALLED_AUDITS && rate > still {
            (*longest_step, halved.1) = (Some(RETREAT * step), 0);
        }

        // A wave that turns once in a step changes no more than that, but its derivative shows it.
        let drift = rate.max(still) * self.steps_left * step;
        if rate <= still && drift <= self.common_tolerance {
            let derivative = norm(&self.system.time_derivative(self.adams.modes()));
            self.is_steady = derivative * self.steps_left * step <= self.common_tolerance;
            self.rounding += if self.is_steady { drift } else { 0.0 };
        }
    }

    /// The steps that are left before the end, or before the solution is expected to have stopped.
    pub(super) fn steps_to_go(&self) -> f64 {
        let to_settle = |end: f64| (end - self.adams.elapsed()).max(0.0) / self.adams.step();
        self.settling.end.map_or(f64::INFINITY, to_settle).min(self.steps_left)
    }
}
