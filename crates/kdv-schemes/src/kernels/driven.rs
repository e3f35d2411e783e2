//! Fixed steps of an exponential integrator, on an equation with a forcing or factors.

use kdv_grid::check::Short;
use kdv_grid::require;

use super::semilinear::{RescaledTime, Semilinear};
use crate::{Result, Step};

/// A step in rescaled time is between this share of the user's step and all of it. A narrower band
/// would have the weights worked out more often.
const LEAST_SHARE: f64 = 0.86;

/// A run whose steps are in the rescaled time of its system.
pub(crate) trait Exponential: Step + 'static {
    fn system(&mut self) -> &mut Semilinear;

    /// [`Step::set_step`] for a step that is near the last.
    fn adjust_step(&mut self, step: f64) -> Result<()> {
        self.set_step(step)
    }

    /// The values at the nodes when the rescaled time has gone on by `lag`, which is less than a step.
    fn state_after(&mut self, lag: f64) -> &[f64];
}

/// The `run` as the driver needs it: in steps of t, and failing when a user's function does.
pub(crate) fn in_time(mut run: impl Exponential) -> Box<dyn Step> {
    let Some(medium) = run.system().medium() else { return Box::new(run) };
    let (rescaling, is_settled) = (medium.rescaling.clone(), !medium.depends_on_time());
    Box::new(Driven { run, rescaling, step: 0.0, rescaled_step: 0.0, lag: 0.0, is_settled })
}

/// Equal steps of t are unequal ones of the rescaled time s, which would each need new weights.
/// So the run takes equal steps of its own, stays just behind the driver, and catches up only to be
/// seen.
struct Driven<R> {
    run: R,
    rescaling: RescaledTime,
    step: f64,
    rescaled_step: f64,
    /// How far the run is behind, in s.
    lag: f64,
    /// Whether it is known that the run starts when it was planned to, or that does not matter.
    is_settled: bool,
}

impl<R: Exponential> Driven<R> {
    fn advance_rescaled(&mut self, time: f64) -> Result<()> {
        let elapsed = time - self.rescaling.time(0.0);
        let (from, to) = (elapsed, elapsed + self.step);
        // The mean rate, since the rounding of `to` would add up over the steps.
        let span = match to > from {
            true => self.rescaling.between(from, to)? / (to - from),
            false => self.rescaling.rate(from)?,
        } * self.step;
        if !(LEAST_SHARE * span..=span).contains(&self.rescaled_step) {
            let before = std::mem::replace(&mut self.rescaled_step, LEAST_SHARE.sqrt() * span);
            match (0.5 * before..1.5 * before).contains(&self.rescaled_step) {
                true => self.run.adjust_step(self.rescaled_step)?,
                false => self.run.set_step(self.rescaled_step)?,
            }
        }
        self.lag += span;
        while self.lag >= self.rescaled_step {
            self.run.advance(time)?;
            self.lag -= self.rescaled_step;
        }
        Ok(())
    }
}

impl<R: Exponential> Step for Driven<R> {
    fn set_step(&mut self, step: f64) -> Result<()> {
        self.step = step;
        if self.rescaling.leading().is_none() { self.run.set_step(step) } else { Ok(()) }
    }

    fn advance(&mut self, time: f64) -> Result<()> {
        let start = self.rescaling.time(0.0);
        require!(
            std::mem::replace(&mut self.is_settled, true) || time == start,
            "the run was planned from t = {}, but begins at t = {}; use Problem::stepper with \
             Steps::starting_at",
            Short(start),
            Short(time)
        );
        match self.rescaling.leading() {
            Some(_) => self.advance_rescaled(time)?,
            None => self.run.advance(time)?,
        }
        self.run.system().check()
    }

    fn state(&mut self) -> &[f64] {
        if self.lag == 0.0 {
            return self.run.state();
        }
        self.run.state_after(self.lag)
    }

    fn recent_state(&mut self) -> &[f64] {
        self.run.state()
    }

    fn transforms(&self) -> u64 {
        self.run.transforms()
    }
}
