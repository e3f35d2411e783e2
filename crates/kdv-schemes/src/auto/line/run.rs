//! A Fourier run in a box as the driver sees it: through the window, and stopped at a leak.

use kdv_core::internal::root_mean_square;
use kdv_spectral::engine::Modes;
use ndarray::{Array1, ArrayView1};

use crate::auto::driver::Stepping;
use crate::auto::fourier::AdamsRun;
use crate::auto::ledger::WorkLeft;
use crate::auto::outputs::OutputTimes;
use crate::auto::report::{Outcome, Report, Termination};
use crate::kernels::sponge::{Layout, Padded};
use crate::{ErrorSource, Result};

/// The steps between two looks for a leak. Nothing that they follow travels far in so few.
const MONITOR_STEPS: u64 = 16;

/// A run is stopped when its leak is this many times what is tolerated. Up to that it may be no
/// more than the run's own error.
const LEAK_MARGIN: f64 = 1.5;

/// Up to this share of the solution in the box, what runs have in common is rounding.
const ROUNDING: f64 = 1e3 * f64::EPSILON;

/// The leak at which a run was stopped.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leak {
    pub(super) elapsed: f64,
    /// Whether something has run into the layer, rather than passed it.
    pub(super) is_front: bool,
    /// Its share of the solution, if it was there at the first look, before anything could arrive.
    pub(super) from_the_start: Option<f64>,
}

pub(super) struct WindowRun<'a> {
    inner: AdamsRun<'a>,
    padded: &'a Padded,
    outputs: &'a OutputTimes<'a>,
    steps: u64,
    /// The largest root mean square in the box so far.
    norm: f64,
    /// The largest share of it that has leaked, and the share that is tolerated.
    leaked: f64,
    tolerated: f64,
    leak: Option<Leak>,
    window: Vec<f64>,
}

impl<'a> WindowRun<'a> {
    pub(super) fn new(
        inner: AdamsRun<'a>,
        padded: &'a Padded,
        outputs: &'a OutputTimes<'a>,
        tolerated: f64,
    ) -> Self {
        let (norm, window) = (inner.norm_of_u(), Vec::new());
        Self { inner, padded, outputs, steps: 0, norm, leaked: 0.0, tolerated, leak: None, window }
    }

    pub(super) fn leak(&self) -> Option<Leak> {
        self.leak
    }

    /// The report for the window, which has this `datum`. The box is `widening`² times as long. A
    /// leak up to the share `ringing` is the datum's own.
    pub(super) fn report(
        mut self,
        outcome: Outcome<Vec<Modes>>,
        datum: ArrayView1<'_, f64>,
        widening: f64,
        ringing: f64,
    ) -> Outcome<Report<Array1<f64>, Layout>> {
        let Report { states, norm: in_box, schedule, mut errors, .. } =
            self.inner.report(outcome)?;
        let states: Vec<_> =
            states.iter().map(|w| Array1::from(self.values(w, 0.0).to_vec())).collect();
        let frames = self.outputs.frames_among(&states).map(root_mean_square);
        let norm = Some(frames.fold(root_mean_square(datum), f64::max))
            .filter(|&norm| norm > 0.0)
            .unwrap_or(1.0);

        // At worst all the error of the box is in the window.
        let factor = widening * in_box * self.inner.scale() / norm;
        [&mut errors.local_peak, &mut errors.step_resonance, &mut errors.noise]
            .into_iter()
            .for_each(|error| *error *= factor);
        (errors.common, errors.floor) = (errors.common.times(factor), errors.floor.times(factor));
        let ringing = ringing.min(self.leaked);
        errors.floor[ErrorSource::Inputs] += ringing * self.norm / norm;
        errors.common[ErrorSource::Domain] =
            ((self.leaked - ringing) * self.norm + self.padded.left_out()) / norm;
        errors.magnification *= (self.padded.layout().stride as f64).sqrt();

        let rounding = factor * ROUNDING;
        let common = errors.common.total();
        errors.floor[ErrorSource::Rounding] += common.min(rounding);
        errors.common = errors.common.times((1.0 - rounding / common).max(0.0));
        Ok(Report { states, norm, schedule, errors, setup: self.padded.layout() })
    }

    /// Measures the strip before the layer at the time `now`, and ends the run if it holds too
    /// much.
    fn look_for_a_leak(&mut self, now: f64) -> Outcome {
        let elapsed = self.inner.elapsed(now)?;
        let values = self.inner.values_on_own_grid();
        let leak = self.padded.leak(values, self.outputs.span.start + elapsed);
        self.norm = self.norm.max(root_mean_square(values));
        self.leaked = self.leaked.max(leak.size / self.norm);
        if self.leaked > (LEAK_MARGIN * self.tolerated).max(ROUNDING) {
            let from_the_start = (self.steps <= MONITOR_STEPS).then_some(self.leaked);
            self.leak = Some(Leak { elapsed, is_front: leak.is_front, from_the_start });
            return Err(Termination::Stopped.into());
        }
        Ok(())
    }
}

impl Stepping for WindowRun<'_> {
    type State = Modes;

    fn try_step(&mut self) -> Outcome<Option<f64>> {
        let Some(now) = self.inner.try_step()? else { return Ok(None) };
        self.steps += 1;
        if self.steps.is_multiple_of(MONITOR_STEPS) || self.inner.is_at_end() {
            self.look_for_a_leak(now)?;
        }
        Ok(Some(now))
    }

    fn states_at(&mut self, times: &[f64]) -> Vec<Modes> {
        self.inner.states_at(times)
    }

    fn values(&mut self, w: &Modes, _: f64) -> &[f64] {
        self.window.clear();
        self.window.extend(self.padded.window(self.inner.values_at_rest(w).into()));
        &self.window
    }

    fn adapt(&mut self) -> Outcome {
        self.inner.adapt()
    }

    fn take_work(&mut self) -> f64 {
        self.inner.take_work()
    }

    fn work_left(&self) -> WorkLeft {
        self.inner.work_left()
    }

    fn rescaled(&self, elapsed: f64) -> Result<f64> {
        self.inner.rescaled(elapsed)
    }

    fn elapsed(&self, rescaled: f64) -> Result<f64> {
        self.inner.elapsed(rescaled)
    }
}
