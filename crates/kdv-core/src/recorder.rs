use std::fmt;

use kdv_model::Term;
use ndarray::ArrayView1;

use crate::observer::Forecast;
use crate::probes::Probes;
use crate::{
    Diagnostic, Error, ErrorSource, Flow, Observer, Problem, Result, Snapshot, Solution, Time,
};

/// Stores the frames of a run, and keeps its observer informed.
pub struct Recorder<'a> {
    solution: Solution,
    time: &'a Time,
    observer: &'a mut dyn Observer,
    watches_steps: bool,
    /// Whether frames are stored without being shown, because the run may yet be thrown away.
    is_buffering: bool,
    /// Whether no more steps or frames are shown, because no run will be accepted.
    is_muted: bool,
}

impl<'a> Recorder<'a> {
    /// Stores the datum, and tells the observer that a run begins.
    pub fn start(
        problem: &Problem,
        scheme: &str,
        time: &'a Time,
        observer: &'a mut dyn Observer,
    ) -> Result<Self> {
        let solution = Solution::begin(problem, scheme, time.start(), time.frames_kept())?;
        observer.start(problem, scheme, time)?;
        Ok(Self {
            solution,
            time,
            watches_steps: observer.watches_steps(),
            observer,
            is_buffering: false,
            is_muted: false,
        })
    }

    /// Whether the equation has a forcing.
    pub fn has_forcing(&self) -> bool {
        self.solution.equation().has_term(Term::Forcing)
    }

    /// Whether the observer wants every step.
    pub fn watches_steps(&self) -> bool {
        self.watches_steps
    }

    /// Shows the observer the datum.
    pub fn first_frame(&mut self) -> Result<Flow> {
        if self.is_muted {
            return Ok(Flow::Continue);
        }
        self.observer.frame(Snapshot { time: self.time.start(), state: self.solution.first() })
    }

    /// Tells the observer how far the run has come, and lets it cancel the run.
    pub fn progress(&mut self, now: f64) -> Result<()> {
        self.observer.progress((now - self.time.start()) / self.time.span());
        self.observer.check_in()
    }

    /// Tells the observer what is known of the whole call, before a report of progress.
    pub fn forecast(&mut self, forecast: Forecast) {
        self.observer.forecast(forecast);
    }

    /// Takes a state that ends a step, or is a frame, or both. The state at a stop becomes a frame.
    pub fn record(
        &mut self,
        time: f64,
        state: ArrayView1<'_, f64>,
        is_step: bool,
        is_frame: bool,
    ) -> Result<Flow> {
        let snapshot = Snapshot { time, state };
        let stopped = is_step && self.watches_steps && self.observer.step(snapshot)? == Flow::Stop;
        if !is_frame && !stopped {
            return Ok(Flow::Continue);
        }
        if !self.time.keep_frames {
            self.solution.truncate(1);
        }
        self.solution.push(snapshot);
        let is_shown = !self.is_buffering && !self.is_muted;
        let stops = is_shown && self.observer.frame(snapshot)? == Flow::Stop;
        // Many frames on a large grid can take far longer than the steps between them.
        self.observer.check_in()?;
        Ok(Flow::stop_if(stops || stopped))
    }

    /// Whether the frames of a run can be stored now and shown later. If not, a run that is to be
    /// shown must be repeated.
    pub fn can_buffer(&self) -> bool {
        self.time.keep_frames && !self.watches_steps
    }

    /// Drops all frames but the datum. If it `is_buffering`, the observer does not see the next.
    pub fn restart(&mut self, is_buffering: bool) {
        self.solution.truncate(1);
        (self.solution.band, self.is_buffering) = (None, is_buffering);
    }

    /// Shows the observer only the progress from now on.
    pub fn mute(&mut self) {
        (self.is_muted, self.watches_steps) = (true, false);
    }

    /// Shows the observer the buffered frames, and drops those after a stop.
    pub fn show_buffered(&mut self) -> Result<()> {
        if self.is_muted {
            return Ok(());
        }
        let mut shown = 0;
        for (time, state) in self.solution.iter() {
            shown += 1;
            if self.observer.frame(Snapshot { time, state })? == Flow::Stop {
                break;
            }
        }
        self.solution.truncate(shown);
        Ok(())
    }

    /// The time of the last frame so far.
    pub fn last_frame_time(&self) -> f64 {
        self.solution.final_time()
    }

    /// Notes the `integrator` that a method chose, the `parts` of its estimate, and its `work`.
    pub fn describe(&mut self, integrator: String, parts: Vec<(ErrorSource, f64)>, work: f64) {
        self.solution.error_estimate = Some(parts.iter().map(|(_, part)| part).sum());
        (self.solution.integrator, self.solution.work) = (Some(integrator), Some(work));
        self.solution.error_parts = parts;
    }

    /// Says that the frames of this run have no mode above the `highest`.
    pub fn set_band(&mut self, highest: usize) {
        self.solution.band = Some(highest);
    }

    /// Keeps the states from which the diagnostics check a fixed-step run.
    pub(crate) fn set_probes(&mut self, probes: Probes) {
        self.solution.probes = probes;
    }

    /// Keeps any `signs` that only the run itself can see.
    pub fn add_signs(&mut self, signs: impl IntoIterator<Item = Diagnostic>) {
        self.solution.signs.extend(signs);
    }

    /// The solution, or the error of a run that failed at `now`, with the frames so far.
    pub fn finish(mut self, outcome: Result<()>, now: f64, steps: u64) -> Result<Solution> {
        self.solution.steps = steps;
        self.solution.stopped_early = self.solution.final_time() < self.time.end();
        match outcome {
            Ok(()) => Ok(self.solution),
            Err(Error::BlowUp { time, .. }) => {
                Err(Error::BlowUp { time, frames: Box::new(self.solution) })
            }
            Err(cause) => Err(Error::Interrupted {
                time: now,
                frames: Box::new(self.solution),
                cause: Box::new(cause),
            }),
        }
    }
}

impl fmt::Debug for Recorder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Recorder({:?})", self.solution)
    }
}
