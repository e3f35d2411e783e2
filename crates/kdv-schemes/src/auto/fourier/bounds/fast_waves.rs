//! The error budget of the free waves that are too fast for the step. It keeps the step short enough
//! for those that matter, and counts the rest. Free waves are given by the squares of their sizes.

use super::modes::ModeBounds;

/// The share of the tolerance that the fast waves of the datum may take.
const AT_THE_START: f64 = 0.75;

/// Fast waves that appear later shorten the step when they take this share of the tolerance.
const SHORTENED_AT: f64 = 0.9;

/// The step is then shortened until they take this share. All lengthenings of the step together may
/// give up as much.
const SHORTENED_TO: f64 = 0.6;

/// The error in the free waves over one run.
pub(crate) struct FastWaves {
    tolerance: f64,
    /// The largest error at any one time.
    peak: f64,
    /// The square of the error in the waves that longer steps have stopped following. They are
    /// damped away, and so are missing from later peaks.
    abandoned: f64,
    /// The largest [`ModeBounds::step_resonance`].
    step_resonance: f64,
}

impl FastWaves {
    pub(crate) fn new(tolerance: f64) -> Self {
        Self { tolerance, peak: 0.0, abandoned: 0.0, step_resonance: 0.0 }
    }

    pub(crate) fn error(&self) -> f64 {
        self.peak.hypot(self.abandoned.sqrt())
    }

    pub(crate) fn step_resonance(&self) -> f64 {
        self.step_resonance
    }

    /// Goes on in a solution that has grown by this `factor`, and its errors with it.
    pub(crate) fn scale(&mut self, factor: f64) {
        [&mut self.tolerance, &mut self.peak, &mut self.step_resonance]
            .into_iter()
            .for_each(|x| *x *= factor);
        self.abandoned *= factor * factor;
    }

    /// Counts the waves that this `step` does not follow.
    pub(crate) fn count(&mut self, bounds: &ModeBounds, free: &[f64], step: f64) {
        self.peak = self.peak.max(bounds.unfollowed(free, step));
        self.step_resonance = self.step_resonance.max(bounds.step_resonance(free, step));
    }

    /// The longest first step up to `step`.
    pub(crate) fn first_step(&self, bounds: &ModeBounds, free: &[f64], step: f64) -> f64 {
        Self::longest(bounds, free, step, AT_THE_START * self.tolerance)
    }

    /// A shorter step than this one, if the waves need it. Those that half the step would not follow
    /// either are noise, and already lost.
    pub(crate) fn shorter(&self, bounds: &ModeBounds, free: &[f64], step: f64) -> Option<f64> {
        let lower = SHORTENED_TO * self.tolerance;
        let helps = bounds.unfollowed(free, step) > SHORTENED_AT * self.tolerance
            && bounds.unfollowed(free, 0.5 * step) <= lower;
        helps.then(|| Self::longest(bounds, free, step, lower))
    }

    /// How far `step` may grow towards `wanted`, once this share of the run is `done`.
    pub(crate) fn longer(
        &self,
        bounds: &ModeBounds,
        free: &[f64],
        step: f64,
        wanted: f64,
        done: f64,
    ) -> f64 {
        // Each takes half of what is left, and that is doled out over the run.
        let left = (SHORTENED_TO * self.tolerance).powi(2) * 0.5 * (1.0 + done) - self.abandoned;
        let error = bounds.unfollowed(free, step).hypot((0.5 * left.max(0.0)).sqrt());
        Self::longest(bounds, free, wanted, error)
    }

    /// Counts the waves that are given up in going from `step` to `longer`.
    pub(crate) fn abandon(&mut self, bounds: &ModeBounds, free: &[f64], step: f64, longer: f64) {
        let [before, after] = [step, longer].map(|step| bounds.unfollowed(free, step));
        self.abandoned += (after * after - before * before).max(0.0);
    }

    /// The longest step up to `step`, to within a tenth, that leaves no more than this `error`.
    fn longest(bounds: &ModeBounds, free: &[f64], mut step: f64, error: f64) -> f64 {
        let misses = |step| bounds.unfollowed(free, step) > error;
        if !misses(step) {
            return step;
        }
        for factor in [4.0, 1.4, 1.1] {
            while misses(step / factor) {
                step /= factor;
            }
        }
        step / 1.1
    }
}
