//! The times at which a run gives its solution: the user's frames, and the checkpoints at which two
//! runs are compared.

use kdv_core::internal::{Domain, Span};

use crate::{Problem, Time};

/// Runs are always compared at this many even times, so that they cannot agree by chance.
const EVEN_TIMES: u32 = 4;

/// A frame is left out only between two checkpoints whose times since the start have at most this
/// ratio. Viscosity takes about as long to erase an error as the run took to make it.
const WIDEST_RATIO: f64 = 1.5;

/// Two runs keep their state at each checkpoint, so there are not many more than this.
const MOST_CHECKPOINTS: usize = 512;

/// All times are since the datum, which in a continuation on the line comes before the user's start.
pub(super) struct OutputTimes<'a> {
    pub(super) time: &'a Time,
    /// From the datum to the final time.
    pub(super) span: Span,
    /// In increasing order. The last is the end.
    pub(super) checkpoints: Vec<f64>,
}

impl<'a> OutputTimes<'a> {
    pub(super) fn new(problem: &Problem, time: &'a Time) -> Self {
        let start = match problem.domain() {
            Domain::Line(line) => line.origin(problem.equation(), time.start()),
            _ => time.start(),
        };
        let span = Span {
            start,
            end: time.end(),
            largest_step: time.largest_step().unwrap_or(f64::INFINITY),
        };
        let mut outputs = Self { time, span, checkpoints: Vec::new() };
        let even = (1..EVEN_TIMES).map(|i| span.length() * (f64::from(i) / f64::from(EVEN_TIMES)));
        let mut times: Vec<f64> = even.chain(outputs.spread_frames()).collect();
        // An error can come and go between two distant frames if the equation depends on t, or if
        // waves pass through the domain.
        if problem.equation().depends_on_time() || !matches!(problem.domain(), Domain::Periodic) {
            let frames =
                (1..=time.frame_count()).step_by(time.frame_count().div_ceil(MOST_CHECKPOINTS));
            times.extend(frames.map(|frame| outputs.frame(frame)));
        }
        times.sort_by(f64::total_cmp);
        times.dedup();
        outputs.checkpoints = times;
        outputs
    }

    /// The fewest frames such that every other lies between two close ones. Those are within
    /// [`WIDEST_RATIO`], and within half the spacing of the even times.
    fn spread_frames(&self) -> Vec<f64> {
        let widest = 0.5 * self.widest_gap();
        let (mut times, mut frame, mut last) = (Vec::new(), 0, 0.0_f64);
        while frame < self.time.frame_count() {
            frame = self.frames_until((WIDEST_RATIO * last).min(last + widest)).max(frame + 1);
            last = self.frame(frame);
            times.push(last);
        }
        times
    }

    /// The longest time between two checkpoints.
    pub(super) fn widest_gap(&self) -> f64 {
        self.span.length() / f64::from(EVEN_TIMES)
    }

    /// The time of the frame with this `index`, from 1 up.
    pub(super) fn frame(&self, index: usize) -> f64 {
        self.time.frame_time(index) - self.span.start
    }

    /// How many frames there are after the first, up to the time `elapsed`. There may be too many
    /// to walk through.
    pub(super) fn frames_until(&self, elapsed: f64) -> usize {
        let (mut reached, mut beyond) = (0, self.time.frame_count() + 1);
        while reached + 1 < beyond {
            let middle = reached.midpoint(beyond);
            *(if self.frame(middle) <= elapsed { &mut reached } else { &mut beyond }) = middle;
        }
        reached
    }

    /// The first frame or checkpoint after the time `elapsed`, or the end.
    pub(super) fn next_after(&self, elapsed: f64) -> f64 {
        let frame = self.frame((self.frames_until(elapsed) + 1).min(self.time.frame_count()));
        let passed = self.checkpoints.partition_point(|&at| at <= elapsed);
        self.checkpoints.get(passed).map_or(frame, |&at| at.min(frame))
    }

    /// Those of the `states` at the checkpoints that are frames.
    pub(super) fn frames_among<'s, S>(&self, states: &'s [S]) -> impl Iterator<Item = &'s S> {
        let is_frame = |at: f64| self.frame(self.frames_until(at).max(1)) == at;
        states
            .iter()
            .zip(&self.checkpoints)
            .filter(move |(_, at)| is_frame(**at))
            .map(|(state, _)| state)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Preset;

    fn checkpoints(time: &Time) -> Vec<f64> {
        OutputTimes::new(&Preset::TwoSoliton.problem(), time).checkpoints
    }

    #[test]
    fn a_few_frames_are_all_compared() {
        let time = Time::between(-1.0, 499.0).frames_at([-0.5, 0.0, 400.0]);
        assert_eq!(checkpoints(&time), [0.5, 1.0, 125.0, 250.0, 375.0, 401.0, 500.0]);
    }

    #[test]
    fn all_frames_are_compared_if_an_error_can_come_and_go() {
        let plain = Preset::TwoSoliton.problem();
        let forced = plain.equation().clone().with_forcing(|_, t| t);
        let forced = Problem::new(forced, plain.grid(), plain.initial().to_owned()).unwrap();
        assert_eq!(OutputTimes::new(&forced, &Time::until(1.0).frames(256)).checkpoints.len(), 256);
    }

    #[test]
    fn every_other_frame_lies_between_two_close_checkpoints() {
        let crowded = (1..5000).map(|i| (f64::from(i) / 5000.0).powi(6));
        for time in [Time::until(1.0).frames(1000), Time::until(1.0).frames_at(crowded)] {
            let times = checkpoints(&time);
            assert!(times.len() < 150 && times.last() == Some(&1.0));
            for frame in (1..=time.frame_count()).map(|frame| time.frame_time(frame)) {
                if let Err(next) = times.binary_search_by(|time| time.total_cmp(&frame)) {
                    let (before, after) = (times[next - 1], times[next]);
                    assert!(after <= WIDEST_RATIO * before && after <= before + 0.125);
                }
            }
        }
    }
}
