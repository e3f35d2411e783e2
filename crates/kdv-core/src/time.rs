use kdv_grid::check::{self, Name, Short};
use kdv_grid::{Grid, require};

use crate::{Result, Steps};

/// The span of a run, the times at which frames are stored, and the step.
///
/// The start and the end are always stored, and every frame is at exactly the time it is labelled
/// with.
///
/// ```
/// # use kdv_schemes::Time;
/// let ends_only = Time::until(2.0).step(0.01);
/// let film = Time::between(1.0, 3.0).frames(200);
/// let chosen = Time::until(20.0).frames_at([0.5, 10.0]);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Time {
    pub(crate) steps: Steps,
    end: f64,
    frames: Frames,
    pub(crate) keep_frames: bool,
    memory_limit: u64,
}

/// The frames after the start.
#[derive(Clone, Debug, PartialEq)]
enum Frames {
    Even(usize),
    At(Vec<f64>),
}

impl Time {
    /// From t = 0 to `end`.
    pub fn until(end: f64) -> Self {
        Self::between(0.0, end)
    }

    /// From `start`, the time of the problem's datum, to a later `end`.
    pub fn between(start: f64, end: f64) -> Self {
        let steps = Steps::stable().starting_at(start);
        Self { steps, end, frames: Frames::Even(1), keep_frames: true, memory_limit: 4 << 30 }
    }

    /// An upper bound τ on the step: the span between two frames is cut into ⌈span/τ − 1e-9⌉
    /// equal steps. Without it, a scheme that has a stability limit chooses a stable step.
    pub fn step(self, step: f64) -> Self {
        Self { steps: Steps { size: Some(step), ..self.steps }, ..self }
    }

    /// Stores `count` evenly spaced frames after the start, so `count + 1` in all.
    pub fn frames(self, count: usize) -> Self {
        Self { frames: Frames::Even(count), ..self }
    }

    /// Stores frames at these increasing `times`, as well as at the start and the end.
    pub fn frames_at(self, times: impl IntoIterator<Item = f64>) -> Self {
        let mut times: Vec<f64> = times.into_iter().collect();
        if times.first() == Some(&self.start()) {
            times.remove(0);
        }
        // A last time that was computed as 0.1·3 still means the end 0.3.
        times.pop_if(|last| (*last - self.end).abs() <= self.resolution());
        times.push(self.end);
        Self { frames: Frames::At(times), ..self }
    }

    /// Shows every frame to the observer, but keeps only the first and the last, in constant
    /// memory.
    pub fn discard_frames(self) -> Self {
        Self { keep_frames: false, ..self }
    }

    /// Sets the memory that the stored frames may take, which is 4 GiB unless you change it.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Accepts a step beyond the scheme's stability limit.
    pub fn allow_unstable(self) -> Self {
        Self { steps: self.steps.allow_unstable(), ..self }
    }

    /// The time of the datum.
    pub fn start(&self) -> f64 {
        self.steps.start
    }

    /// The final time.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// The bound that [`Self::step`] set, if any.
    pub fn largest_step(&self) -> Option<f64> {
        self.steps.size
    }

    /// The time from the start to the end.
    pub fn span(&self) -> f64 {
        self.end - self.start()
    }

    /// Times that differ by less than this differ by rounding.
    pub(crate) fn resolution(&self) -> f64 {
        2.0 * f64::EPSILON * self.start().abs().max(self.end.abs())
    }

    /// The number of frames after the start.
    pub fn frame_count(&self) -> usize {
        match &self.frames {
            Frames::Even(count) => *count,
            Frames::At(times) => times.len(),
        }
    }

    /// The time of frame `index`, where frame 0 is the start.
    #[doc(hidden)]
    pub fn frame_time(&self, index: usize) -> f64 {
        match &self.frames {
            _ if index == 0 => self.start(),
            Frames::Even(count) if index == *count => self.end,
            Frames::Even(count) => self.start() + self.span() * index as f64 / *count as f64,
            Frames::At(times) => times[index - 1],
        }
    }

    /// The same up to the last frame before the time `end`, or to that time if there is none.
    #[doc(hidden)]
    pub fn cut_short(&self, end: f64) -> Self {
        let (count, frames) = match &self.frames {
            Frames::Even(all) => {
                let count = ((end - self.start()) / self.span() * *all as f64) as usize;
                (count, Frames::Even(count))
            }
            Frames::At(times) => {
                let count = times.partition_point(|&time| time <= end);
                (count, Frames::At(times[..count].to_vec()))
            }
        };
        match count {
            0 => Self { end, frames: Frames::Even(1), ..self.clone() },
            _ => Self { end: self.frame_time(count), frames, ..self.clone() },
        }
    }

    /// The span that ends at frame `index`. Even spans are equal to the last bit.
    pub(crate) fn span_before(&self, index: usize) -> f64 {
        match self.frames {
            Frames::Even(count) => self.span() / count as f64,
            Frames::At(_) => self.frame_time(index) - self.frame_time(index - 1),
        }
    }

    /// How many frames a finished solution holds.
    pub(crate) fn frames_kept(&self) -> usize {
        if self.keep_frames { self.frame_count().saturating_add(1) } else { 2 }
    }

    /// Checks the times, and that the frames of a run on this `grid` may be stored.
    #[doc(hidden)]
    pub fn check(&self, grid: Grid) -> Result<()> {
        let (start, end) = (
            check::finite("the start time", self.start())?,
            check::finite("the end time", self.end)?,
        );
        require!(
            end > start && self.span().is_finite(),
            "the end time {} must come a finite span after the start time {}; to run backwards, \
             negate the coefficients",
            Short(end),
            Short(start)
        );
        require!(
            self.frame_count() > 0,
            "0 frames were asked for; ask for at least 1, the final state"
        );
        let bytes =
            self.frames_kept() as f64 * (grid.points() + 1) as f64 * size_of::<f64>() as f64;
        require!(
            bytes <= self.memory_limit as f64,
            "{} frames of {} points take {:.3} GiB, over the limit of {:.3} GiB; ask for fewer, \
             raise ",
            self.frame_count(),
            grid.points(),
            Short(bytes / f64::from(1 << 30)),
            Short(self.memory_limit as f64 / f64::from(1 << 30));
            Name::MemoryLimit,
            ", or keep only the last with ",
            Name::DiscardFrames
        );
        match &self.frames {
            Frames::Even(count) => {
                require!(
                    *count == 1 || self.span_before(1) > 2.0 * self.resolution(),
                    "{count} frames from {} to {} cannot be told apart; ask for fewer, or start \
                     nearer t = 0",
                    Short(start),
                    Short(end)
                );
            }
            Frames::At(times) => {
                for (index, &time) in times.iter().enumerate() {
                    let before = self.frame_time(index);
                    require!(
                        time > before && time <= end,
                        "the frame time {} is not in ({}, {}]; give increasing times within the \
                         run",
                        Short(time),
                        Short(before),
                        Short(end)
                    );
                }
            }
        }
        Ok(())
    }
}
