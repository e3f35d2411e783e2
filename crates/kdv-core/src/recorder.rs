use std::fmt;

use crate::probes::Probes;
use crate::{Diagnostic, Error, Flow, Observer, Problem, Result, Snapshot, Solution, Time};

/// Stores the frames of a run, and keeps its observer informed.
pub struct Recorder<'a> {
    solution: Solution,
    time: &'a Time,
    observer: &'a mut dyn Observer,
    watches_steps: bool,
    /// Whether frames are stored without being shown, because the run may yet be thrown away.
    rehearsing: bool,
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
            rehearsing: false,
            is_muted: false,
        })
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

    /// Takes a state that ends a step, or is a frame, or both. The state at a stop becomes a frame.
    pub fn record(
        &mut self,
        snapshot: Snapshot<'_>,
        is_step: bool,
        is_frame: bool,
    ) -> Result<Flow> {
        let stopped = is_step && self.watches_steps && self.observer.step(snapshot)? == Flow::Stop;
        if !is_frame && !stopped {
            return Ok(Flow::Continue);
        }
        if !self.time.keep_frames {
            self.solution.truncate(1);
        }
        self.solution.push(snapshot);
        let is_shown = !self.rehearsing && !self.is_muted;
        let stops = is_shown && self.observer.frame(snapshot)? == Flow::Stop;
        // Many frames on a large grid can take far longer than the steps between them.
        self.observer.check_in()?;
        Ok(Flow::stop_if(stops || stopped))
    }

    /// Starts again, with frames that the observer does not see.
    pub fn rehearse(&mut self) {
        self.start_again(true);
    }

    /// Starts again, with frames that the observer sees.
    pub fn perform(&mut self) {
        self.start_again(false);
    }

    fn start_again(&mut self, rehearsing: bool) {
        self.solution.truncate(1);
        (self.solution.band, self.rehearsing) = (None, rehearsing);
    }

    /// Shows the observer only the progress from now on.
    pub fn mute(&mut self) {
        (self.is_muted, self.watches_steps) = (true, false);
    }

    /// Shows the observer the frames of a rehearsal, and drops those after a stop.
    pub fn show_rehearsal(&mut self) -> Result<()> {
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

    /// The time of the datum.
    pub fn start_time(&self) -> f64 {
        self.time.start()
    }

    /// The time of the last frame so far.
    pub fn last_frame_time(&self) -> f64 {
        self.solution.final_time()
    }

    /// Sets the estimate that the solution reports.
    pub fn set_error_estimate(&mut self, estimate: f64) {
        self.solution.error_estimate = Some(estimate);
    }

    /// Adds to the work that the solution reports.
    pub fn add_work(&mut self, work: f64) {
        *self.solution.work.get_or_insert(0.0) += work;
    }

    /// Says that the frames of this run have no mode above the `highest`.
    pub fn set_band(&mut self, highest: usize) {
        self.solution.band = Some(highest);
    }

    /// Names the integrator that a method chose.
    pub fn set_integrator(&mut self, name: String) {
        self.solution.integrator = Some(name);
    }

    /// Keeps the states from which the diagnostics check a fixed-step run.
    pub(crate) fn set_probes(&mut self, probes: Probes) {
        self.solution.probes = probes;
    }

    /// Keeps what a fixed-step run on the line saw in its layer.
    pub(crate) fn set_sign(&mut self, sign: Option<Diagnostic>) {
        self.solution.line.iter_mut().for_each(|line| line.sign = sign);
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
