//! The choice of the grid within one run.

use kdv_spectral::engine::fast_length;

use crate::auto::tuning::{FEWEST_POINTS, GRID_INCREMENT};

/// A change of the grid rings, with about this many times the truncation before it.
const RINGING: f64 = 1.5;

/// A spectrum that is spreading is given room for this many more reviews. The ringing of a late
/// change would be amplified by the waves that the step does not follow.
const REVIEWS_AHEAD: f64 = 2.0;

/// That room is at most this factor in the truncation, since the spreading soon slows. A grid that
/// needs two thirds of it grows by two increments at once.
const MOST_HEADROOM: f64 = 150.0;

/// A tail that is smaller than the truncation by more than this factor says nothing about it.
const MOST_PER_TAIL: f64 = 1000.0;

/// The tail comes and goes as waves interfere, so its peaks are remembered. They fade by this
/// factor a review.
const FADING: f64 = 0.97;

/// Decides when the grid changes, from the size of its top modes, the tail, which is cheap to watch.
#[derive(Debug)]
pub(super) struct GridControl {
    /// The recent peak of the tail, and the factors by which it rose at the last two reviews.
    peak: f64,
    rises: [f64; 2],
    /// How many times the tail the truncation was when it was last measured.
    truncation_per_tail: f64,
    /// The audits in a row at which a smaller grid would have done, and how many are awaited.
    idle: u32,
    patience: u32,
}

impl GridControl {
    /// The controller for a run whose tail is `tail` at first. The start shows the only trend there
    /// is, so it is believed at once.
    pub(super) fn new(tail: f64) -> Self {
        let peak = tail.max(f64::MIN_POSITIVE);
        Self { peak, rises: [f64::INFINITY; 2], truncation_per_tail: 1.0, idle: 0, patience: 2 }
    }

    /// Takes the size of the `tail` at a review, and returns how many times the present truncation
    /// the grid must have room for, with this many `reviews` to go.
    pub(super) fn headroom(&mut self, tail: f64, reviews: f64) -> f64 {
        if self.peak > 0.0 {
            self.rises = [self.rises[1], (tail / self.peak).max(1.0)];
        }
        self.peak = tail.max(FADING * self.peak);
        let rise = self.rises[0].min(self.rises[1]);
        let ahead = rise.powf(reviews.min(REVIEWS_AHEAD)).min(MOST_HEADROOM);
        RINGING * ahead.max(self.rises[1].min(10.0))
    }

    /// The truncation, as far as the `tail` tells it.
    pub(super) fn suspected(&self, tail: f64) -> f64 {
        tail * self.truncation_per_tail
    }

    /// Takes a measured `truncation`.
    pub(super) fn calibrate(&mut self, tail: f64, truncation: f64) {
        self.truncation_per_tail =
            if tail > 0.0 { (truncation / tail).min(MOST_PER_TAIL) } else { 1.0 };
    }

    /// The grid after one of `points` that has too little room for this `headroom`.
    pub(super) fn grow(&mut self, points: usize, headroom: f64) -> usize {
        // Whatever filled the grid may come again, so it shrinks more reluctantly.
        (self.peak, self.idle, self.patience) = (0.0, 0, self.patience.saturating_mul(2).min(64));
        if headroom > MOST_HEADROOM / 1.5 { much_finer(points) } else { finer(points) }
    }

    /// Takes whether a smaller grid `would_do` at an audit, and says whether to move to it.
    pub(super) fn should_shrink(&mut self, would_do: bool) -> bool {
        self.idle = if would_do { self.idle + 1 } else { 0 };
        let shrinks = self.idle >= self.patience;
        if shrinks {
            (self.peak, self.idle) = (0.0, 0);
        }
        shrinks
    }
}

/// The grid an increment finer than one of `points`.
pub(super) fn finer(points: usize) -> usize {
    fast_length(points + points / GRID_INCREMENT)
}

/// The grid two increments finer, or more if it is still so small that a step costs next to nothing.
pub(super) fn much_finer(points: usize) -> usize {
    finer(finer(points)).max(fast_length((2 * points).min(4 * FEWEST_POINTS)))
}

/// The grid an increment coarser, if there is one.
pub(super) fn coarser(points: usize) -> Option<usize> {
    let sizes = std::iter::successors(Some(fast_length(points / 2)), |&n| Some(fast_length(n + 1)));
    sizes.take_while(|&size| finer(size) <= points).last().filter(|&size| size >= FEWEST_POINTS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spreading_spectrum_gets_room_and_a_steady_one_does_not() {
        let headroom = |rise: f64| {
            let mut control = GridControl::new(1e-12);
            (1..5).map(|review| control.headroom(1e-12 * rise.powi(review), 100.0)).last().unwrap()
        };
        assert_eq!(headroom(1.0), RINGING);
        assert!(headroom(2.0) >= 4.0 * RINGING && headroom(1e3) <= MOST_HEADROOM * RINGING);
    }

    #[test]
    fn a_grid_that_had_to_grow_shrinks_more_reluctantly() {
        let mut control = GridControl::new(0.0);
        let audits =
            |control: &mut GridControl| (1..).find(|_| control.should_shrink(true)).unwrap();
        let at_first = audits(&mut control);
        assert!(control.grow(256, 1.0) > 256 && audits(&mut control) > at_first);
    }

    #[test]
    fn an_increment_down_undoes_one_up() {
        for points in std::iter::successors(Some(FEWEST_POINTS), |&n| Some(finer(n))).take(40) {
            assert!(
                coarser(finer(points)).is_some_and(|back| back >= points && back < finer(points))
            );
        }
        assert_eq!(coarser(FEWEST_POINTS), None);
    }
}
