//! The one loop of every run: steps, checkpoints, frames, progress and the forecast of work.

use kdv_core::internal::{Forecast, PROGRESS_WORK, Recorder};

use super::ledger::{Ledger, WorkLeft};
use super::outputs::OutputTimes;
use super::report::{Outcome, Termination};
use crate::{Diagnostic, Flow, Result};

/// Frames within one step share most of their interpolation, up to this many at a time.
const FRAMES_AT_ONCE: usize = 8;

/// A run in progress. Its times are since the datum, and may be [rescaled](Self::rescaled).
pub(super) trait Stepping {
    /// The solution at one time.
    type State;

    /// Tries a step. Returns the time at which it ends, which for the last is exactly the end of
    /// the run, or `None` if it must be tried again.
    fn try_step(&mut self) -> Outcome<Option<f64>>;

    /// The dense output at some `times` within the last step. It does not change the run.
    fn states_at(&mut self, times: &[f64]) -> Vec<Self::State>;

    /// u at the user's nodes, for a `state` at this `time`.
    fn values(&mut self, state: &Self::State, time: f64) -> &[f64];

    /// Checks the last step, and chooses the step and the grid for the next.
    fn adapt(&mut self) -> Outcome;

    /// The work since this was last asked.
    fn take_work(&mut self) -> f64;

    fn work_left(&self) -> WorkLeft;

    /// The run's own time when this much of t has `elapsed`.
    fn rescaled(&self, elapsed: f64) -> Result<f64> {
        Ok(elapsed)
    }

    /// The inverse of [`Self::rescaled`].
    fn elapsed(&self, rescaled: f64) -> Result<f64> {
        Ok(rescaled)
    }
}

/// What all runs of one call share.
pub(super) struct Driver<'a> {
    pub(super) outputs: &'a OutputTimes<'a>,
    pub(super) recorder: Recorder<'a>,
    pub(super) ledger: Ledger,
    /// Whether the present run gives its frames to the recorder.
    pub(super) records: bool,
    /// The steps that it has taken.
    pub(super) steps: u64,
    /// The work that is expected after it, as a multiple of its own.
    pub(super) runs_ahead: f64,
    /// The least tolerance that is known to be quick, if the data are rough.
    quick_tolerance: Option<f64>,
    /// What the scan behind the present run warns of.
    pub(super) sign: Option<Diagnostic>,
}

/// How far a run has come through its outputs, in its own time.
struct Position<State> {
    now: f64,
    checkpoints: Vec<f64>,
    states: Vec<State>,
    /// The index of the next frame, and the times of a few from that one on.
    frame: usize,
    frames: Vec<f64>,
}

impl<'a> Driver<'a> {
    pub(super) fn new(
        outputs: &'a OutputTimes<'a>,
        recorder: Recorder<'a>,
        ledger: Ledger,
    ) -> Self {
        Self {
            outputs,
            recorder,
            ledger,
            records: false,
            steps: 0,
            runs_ahead: 0.0,
            quick_tolerance: None,
            sign: None,
        }
    }

    /// Takes note of a `tolerance` that would be quick for data that are rough.
    pub(super) fn suggest(&mut self, tolerance: Option<f64>) {
        self.quick_tolerance = self.quick_tolerance.into_iter().chain(tolerance).reduce(f64::min);
    }

    /// What is expected of the whole call, when this `share` of the present run's span is done.
    fn forecast(&self, share: f64) -> Forecast {
        let (spent, of_run) = (self.ledger.spent(), self.ledger.of_run());
        let left = (of_run / share * (1.0 + self.runs_ahead) - of_run).min(self.ledger.remaining());
        Forecast {
            share_done: spent / (spent + left.max(0.0)),
            quick_tolerance: self.quick_tolerance,
        }
    }

    /// Takes a `run` to its end, and returns its states at the checkpoints.
    pub(super) fn drive<R: Stepping>(&mut self, run: &mut R) -> Outcome<Vec<R::State>> {
        let OutputTimes { time, span, checkpoints } = self.outputs;
        let checkpoints = checkpoints.iter().map(|&at| run.rescaled(at)).collect::<Result<_>>()?;
        let mut at =
            Position { now: 0.0, checkpoints, states: Vec::new(), frame: 1, frames: Vec::new() };
        let mut next_report = 0.0;
        self.steps = 0;
        loop {
            let outcome = self.step(run, &mut at);
            self.ledger.record(run.take_work());
            outcome?;
            let is_done = at.states.len() == at.checkpoints.len();
            if is_done || self.ledger.spent() >= next_report {
                let elapsed = run.elapsed(at.now)?;
                self.recorder.forecast(self.forecast(elapsed / span.length()));
                self.recorder.progress((span.start + elapsed).max(time.start()))?;
                next_report = self.ledger.spent() + PROGRESS_WORK as f64;
            }
            if is_done {
                return Ok(at.states);
            }
            self.ledger.forecast(self.steps, at.now, || run.work_left())?;
        }
    }

    fn step<R: Stepping>(&mut self, run: &mut R, at: &mut Position<R::State>) -> Outcome {
        let Some(now) = run.try_step()? else { return Ok(()) };
        (at.now, self.steps) = (now, self.steps + 1);
        let ahead = &at.checkpoints[at.states.len()..];
        if ahead[0] <= now {
            at.states.extend(run.states_at(&ahead[..ahead.partition_point(|&time| time <= now)]));
        }
        if self.records && self.record(run, at)? == Flow::Stop {
            return Err(Termination::Stopped.into());
        }
        run.adapt()
    }

    /// Records the frames that the last step has passed, and the step itself if that is wanted.
    fn record<R: Stepping>(&mut self, run: &mut R, at: &mut Position<R::State>) -> Result<Flow> {
        let OutputTimes { time, span, .. } = *self.outputs;
        let mut step_is_wanted = self.recorder.watches_steps();
        loop {
            for index in
                at.frame + at.frames.len()..(at.frame + FRAMES_AT_ONCE).min(time.frame_count() + 1)
            {
                at.frames.push(run.rescaled(self.outputs.frame(index))?);
            }
            let passed = at.frames.iter().take_while(|&&frame| frame <= at.now).count();
            if passed == 0 {
                break;
            }
            for (state, rescaled) in
                run.states_at(&at.frames[..passed]).iter().zip(at.frames.drain(..passed))
            {
                let is_step = step_is_wanted && rescaled == at.now;
                step_is_wanted &= !is_step;
                let (t, u) = (time.frame_time(at.frame), run.values(state, rescaled));
                at.frame += 1;
                if self.recorder.record(t, u.into(), is_step, true)? == Flow::Stop {
                    return Ok(Flow::Stop);
                }
            }
        }
        if !step_is_wanted {
            return Ok(Flow::Continue);
        }
        // A continuation on the line catches up unseen.
        match span.start + run.elapsed(at.now)? {
            t if t <= time.start() => Ok(Flow::Continue),
            t => {
                let state = run.states_at(&[at.now]).remove(0);
                self.recorder.record(t, run.values(&state, at.now).into(), true, false)
            }
        }
    }
}
