//! Step-size control within one run.

use kdv_core::internal::step_count;

use crate::auto::plan::Schedule;
use crate::auto::tuning::VALUE_ROUNDING;

/// The step is shortened when it is this many times too long, and then by that much again, so that
/// it can stay for a while. A change costs about three steps.
pub(super) const SHRINK_AT: f64 = 1.07;

/// The step grows by a factor in this range. The first repays a change within twenty steps, and
/// beyond the second the history would be extrapolated too far.
const GROWTH: [f64; 2] = [1.17, 1.6];

/// The step does not grow until this many reviews after a change, in which the history is renewed.
const REVIEWS_HELD: i32 = 2;

/// A longer step that was refused is asked for again this many more reviews later.
const REVIEWS_AFTER_REFUSAL: i32 = 6;

/// The local error oscillates, so its peaks are remembered. They fade by this factor a review.
const FADING: f64 = 0.7;

/// Steps that have been planned from elsewhere may make this many times the local tolerance: from a
/// coarser run, or from the survey, which overrates them.
pub(super) const LOCAL_SLACK: f64 = 4.0;

/// Keeps the local error near its tolerance, with few changes of the step.
pub(super) struct StepControl<'a> {
    tolerance: f64,
    order: f64,
    /// Those of a run that refines another.
    longest_steps: Option<&'a Schedule>,
    largest: f64,
    stable: f64,
    /// The time on which the steps must end.
    span: f64,
    /// The recent peak of the local error, at the present step.
    peak: f64,
    /// The reviews since the step was last changed or kept from growing.
    held: i32,
}

impl<'a> StepControl<'a> {
    /// The controller for a method whose local error goes as the step to the power `order`.
    pub(super) fn new(
        tolerance: f64,
        longest_steps: Option<&'a Schedule>,
        order: f64,
        largest: f64,
        span: f64,
    ) -> Self {
        let slack = if longest_steps.is_some() { LOCAL_SLACK } else { 1.0 };
        let tolerance = (tolerance * slack).max(VALUE_ROUNDING);
        Self {
            tolerance,
            order,
            longest_steps,
            largest,
            stable: f64::INFINITY,
            span,
            peak: 0.0,
            held: 0,
        }
    }

    /// Starts afresh after a jump, with steps that end on the time `end`.
    pub(super) fn go_on_until(&mut self, end: f64) {
        (self.span, self.peak) = (end, 0.0);
    }

    /// Whether the run refines another.
    pub(super) fn is_refinement(&self) -> bool {
        self.longest_steps.is_some()
    }

    /// The longest step at the time `elapsed`, whatever its error.
    pub(super) fn ceiling(&self, elapsed: f64) -> f64 {
        self.longest_steps
            .map_or(f64::INFINITY, |steps| steps.step_at(elapsed))
            .min(self.stable)
            .min(self.largest)
    }

    /// Sets the stability limit.
    pub(super) fn set_stable_step(&mut self, step: f64) {
        self.stable = step;
    }

    /// Sets the longest step from here on, for a run in which that varies.
    pub(super) fn set_largest_step(&mut self, step: f64) {
        // Behind a jump the bound rises fast, and the errors made there say nothing of those to
        // come.
        if step > GROWTH[0] * self.largest {
            self.peak = 0.0;
        }
        self.largest = step;
    }

    /// The local error that it aims at.
    pub(super) fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The step that would make the planned error, if `step` makes this `error`.
    pub(super) fn accurate_step(&self, step: f64, error: f64) -> f64 {
        step * (self.tolerance / error).powf(self.order.recip())
    }

    /// The step to change to, if any, now that `step` is seen to make this `error`.
    pub(super) fn review(&mut self, elapsed: f64, step: f64, error: f64) -> Option<f64> {
        let is_rising = error > self.peak;
        self.peak = error.max(FADING * self.peak);
        self.held = self.held.saturating_add(1);
        let (accurate, ceiling) = (self.accurate_step(step, self.peak), self.ceiling(elapsed));
        if step > SHRINK_AT * accurate {
            return Some(ceiling.min(accurate / SHRINK_AT));
        }
        if step > ceiling * SHRINK_AT.sqrt() {
            return Some(if self.is_refinement() { ceiling } else { ceiling / SHRINK_AT });
        }
        // An error that rises may be an instability, which a longer step would set off.
        let caution = if is_rising { GROWTH[0] } else { 1.0 };
        let longest = ceiling.min(accurate / caution).min(GROWTH[1] * step);
        (self.held >= REVIEWS_HELD && self.is_worth_growing(elapsed, step, longest)).then(|| {
            self.held = 0;
            longest
        })
    }

    /// Takes note that a longer step was not allowed. Finding that out costs about three steps.
    pub(super) fn hold(&mut self) {
        self.held = -REVIEWS_AFTER_REFUSAL;
    }

    /// Whether going from `step` to `longer` saves more than it costs.
    pub(super) fn is_worth_growing(&self, elapsed: f64, step: f64, longer: f64) -> bool {
        let left = self.span - elapsed;
        longer > GROWTH[0] * step && left / step - left / longer > 4.0
    }

    /// Changes from `step` to the longest one up to `wanted` that ends the run exactly. Returns it,
    /// and how many of it are left.
    pub(super) fn change(&mut self, elapsed: f64, step: f64, wanted: f64) -> (f64, f64) {
        let left = self.span - elapsed;
        let count = step_count(left, wanted.min(self.largest));
        let new_step = if count.is_finite() { left / count } else { wanted };
        if self.peak > 0.0 {
            self.peak *= (new_step / step).powf(self.order);
        }
        self.held = 0;
        (new_step, count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The steps over a unit span whose local error is (τ·`rate(t)`)⁶, each with that error.
    fn run(
        longest: Option<&Schedule>,
        largest: f64,
        rate: impl Fn(f64) -> f64,
    ) -> (Schedule, Vec<(f64, f64)>) {
        let (mut control, mut schedule) =
            (StepControl::new(TOLERANCE, longest, 6.0, largest, 1.0), Schedule::default());
        let (mut step, mut left) = control.change(0.0, 1.0, control.ceiling(0.0).min(1e-4));
        let (mut elapsed, mut steps) = (0.0, Vec::new());
        while left > 0.5 {
            schedule.push(elapsed, step);
            (elapsed, left) = (elapsed + step, left - 1.0);
            let error = (step * rate(elapsed)).powi(6);
            steps.push((step, error));
            let review =
                (left > 0.5 && steps.len() % 4 == 0).then(|| control.review(elapsed, step, error));
            if let Some(wanted) = review.flatten() {
                (step, left) = control.change(elapsed, step, wanted);
            }
        }
        assert!((elapsed - 1.0).abs() < 1e-12);
        (schedule, steps)
    }

    fn collision(time: f64) -> f64 {
        10.0 + 90.0 / (20.0 * (time - 0.5)).cosh()
    }

    const TOLERANCE: f64 = 1e-12;

    #[test]
    fn a_collision_does_not_set_the_step_of_the_quiet_phase() {
        let (_, steps) = run(None, 1.0, collision);
        let changes = steps.windows(2).filter(|pair| pair[0].0 != pair[1].0).count();
        // Equal steps would be 10000, and ideal ones 2414.
        assert!(steps.len() < 2800 && changes < 50, "{} steps, {changes} changes", steps.len());
        assert!(steps.iter().all(|&(_, error)| error < 2.5 * TOLERANCE));
    }

    #[test]
    fn a_refinement_is_finer_at_all_times() {
        let (coarse, _) = run(None, 1.0, collision);
        let plan = crate::auto::plan::Plan::new(0.0, 0.0).refined(Some(&coarse), 1.5, 6.0);
        let (fine, _) = run(plan.longest_steps.as_ref(), 1.0, collision);
        let times = (0..1000).map(|i| f64::from(i) / 1000.0);
        assert!(times.into_iter().all(|time| fine.step_at(time) < 0.85 * coarse.step_at(time)));
    }

    #[test]
    fn the_users_bound_holds() {
        let (_, steps) = run(None, 3e-4, collision);
        assert!(steps.iter().all(|&(step, _)| step <= 3e-4));
    }
}
