//! The error of a run, from its distance to a coarser one and from what it knows of itself.
//!
//! If the finer run's error is p times the coarser's, their distance d is at least 1 − p times the
//! latter, so the finer errs by at most pd/(1 − p). This is Richardson's estimate. In all,
//!
//! ```text
//! E = m [ max(clamp(3p/(1 − p), 0.1, 2) d, min(resonance, 3d)) + 0.3 local + 1.25 g common
//!         + floor + min(noise, 2d) ]
//! ```
//!
//! with the magnification m and the other [`Errors`] of the finer run, and the factors of
//! [`tuning`](super::tuning). The growth g is d over all the errors that the coarser run knows it
//! has made, or 1 if that is more: a flow that has amplified those may have amplified the common
//! ones too.

use super::report::{Errors, Parts};
use super::tuning::{
    COMMON_SAFETY, CONVERGENCE_SAFETY, EXPONENTIAL_GROWTH, LEAST_SHARE, LOCAL_SHARE, MOST_SHARE,
    STEP_RESONANCE_SHARE,
};
use crate::ErrorSource;

/// Two runs that are this far apart have nothing to do with each other.
const UNRELATED: f64 = 0.3;

/// No long run makes errors that add up to less than this, since each step rounds.
const LEAST_ERRORS: f64 = 1e-13;

/// Two runs of one problem, the second with `refinement` times the steps of the first.
pub(super) struct Comparison<'a> {
    pub(super) coarse: &'a Errors,
    pub(super) fine: &'a Errors,
    pub(super) refinement: f64,
    /// The checkpoints, as times since the datum, and the distance at each.
    pub(super) times: &'a [f64],
    pub(super) distances: &'a [f64],
}

/// The error of the finer run at its worst frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub(super) parts: Parts,
    /// The sums of what both runs miss alike, and of what no finer run would lessen.
    pub(super) common: f64,
    pub(super) floor: f64,
    /// The error from the steps that is most likely, with no margin.
    pub(super) likely: f64,
    /// Whether so much of it is rounding that a finer run would be no better.
    pub(super) is_at_floor: bool,
    /// The error that the flow would make of rounding alone, as far as it has been seen to be
    /// chaotic.
    pub(super) of_chaos: f64,
    distance: f64,
    refinement: f64,
}

impl Estimate {
    /// Whether no finer run would meet this `tolerance`.
    pub(super) fn rules_out(&self, tolerance: f64) -> bool {
        self.is_at_floor || self.of_chaos > tolerance
    }

    /// The sum of the parts, to the bit as a solution reports it.
    pub(super) fn total(&self) -> f64 {
        self.parts.sorted().iter().map(|(_, part)| part).sum()
    }
}

/// The share of the distance that is put down to the finer run, if its error should be `ratio`
/// times that of the coarser.
fn share_of_distance(ratio: f64) -> f64 {
    (CONVERGENCE_SAFETY * ratio / (1.0 - ratio).max(0.0)).min(MOST_SHARE)
}

/// The least refinement for which the estimate is this `share` of the distance, if there is one.
pub(super) fn refinement_for(share: f64, order: f64) -> Option<f64> {
    (share >= LEAST_SHARE).then(|| (1.0 + CONVERGENCE_SAFETY / share).powf(trusted(order).recip()))
}

/// The order that is counted on: one less than the method's, unless that is already low.
fn trusted(order: f64) -> f64 {
    (order - 1.0).max(0.75 * order)
}

impl Comparison<'_> {
    /// The estimate for a method of this `order` and `least_share`. `earlier` is that of the
    /// coarser run.
    pub(super) fn estimate(
        &self,
        order: f64,
        least_share: f64,
        earlier: Option<&Estimate>,
    ) -> Estimate {
        let Self { coarse, fine, refinement, .. } = *self;
        // This order puts NaN last, so that it is not dropped.
        let distance = self.distances.iter().map(|d| d.abs()).max_by(f64::total_cmp).unwrap_or(0.0);

        // The error falls no faster than the order says, than the local errors were seen to, or
        // than it did the last time.
        let by_order = refinement.powf(-trusted(order));
        let by_local_errors = fine.local_sum / coarse.local_sum;
        let as_before = earlier.map_or(0.0, |earlier| {
            (distance / earlier.distance).powf(refinement.ln() / earlier.refinement.ln())
        });
        let ratio = by_order.max(by_local_errors).max(as_before);
        let share = if self.grows_exponentially() { MOST_SHARE } else { share_of_distance(ratio) };
        let by_resonance = (fine.step_resonance / distance).min(STEP_RESONANCE_SHARE);

        let (common, mut floor) =
            (fine.common.times(COMMON_SAFETY * self.growth(distance)), fine.floor);
        floor[ErrorSource::Rounding] += fine.noise.min(MOST_SHARE * distance);
        let mut parts = common.plus(floor);
        parts[ErrorSource::Steps] +=
            share.max(least_share).max(by_resonance) * distance + LOCAL_SHARE * fine.local_peak;
        // The noise is only a bound, so the distance is put down to it once that has stopped
        // falling.
        let has_stalled = earlier.is_some_and(|earlier| distance > 0.5 * earlier.distance);
        let lasting = if has_stalled { floor.total() } else { fine.floor.total() };
        Estimate {
            is_at_floor: lasting >= 0.4 * parts.total(),
            of_chaos: if has_stalled { self.amplified_rounding(distance) } else { 0.0 },
            parts: parts.times(fine.magnification),
            common: fine.magnification * common.total(),
            floor: fine.magnification * floor.total(),
            likely: fine.magnification * distance / (refinement.powf(order) - 1.0),
            distance,
            refinement,
        }
    }

    /// How many times the flow has amplified the errors of the coarser run to make this `distance`.
    fn growth(&self, distance: f64) -> f64 {
        let Errors { local_sum, common, floor, step_resonance, noise, .. } = self.coarse;
        let made = local_sum + common.total() + floor.total() + step_resonance + noise;
        // A method that does not measure its local errors cannot tell.
        if *local_sum > 0.0 { (distance / made).max(1.0) } else { 1.0 }
    }

    /// What the flow makes of rounding, if a finer pair of runs has not lessened this `distance`.
    fn amplified_rounding(&self, distance: f64) -> f64 {
        let growth = self.growth(distance);
        let parted =
            self.times.iter().zip(self.distances).find(|(_, distance)| **distance > UNRELATED);
        match (parted, self.times.last()) {
            // Runs that are unrelated can part no further, but their errors would have gone on
            // growing.
            (Some((time, _)), Some(end)) => LEAST_ERRORS * growth.powf((end / time).min(2.0)),
            _ if growth > 1.0 && self.coarse.local_peak < 10.0 * LEAST_ERRORS => distance,
            _ => 0.0,
        }
    }

    /// An unstable flow amplifies rounding, which shorter steps do not reduce.
    fn grows_exponentially(&self) -> bool {
        let (Some(end), Some(last)) = (self.times.last(), self.distances.last()) else {
            return false;
        };
        let before = self.times.iter().zip(self.distances).filter(|(time, _)| **time <= 0.76 * end);
        *last > EXPONENTIAL_GROWTH * before.fold(0.0, |top, (_, distance)| distance.max(top))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact() -> Errors {
        Errors { magnification: 1.0, ..Errors::default() }
    }

    /// The estimate at order 6 for a run with these `distances` to one with twice the step.
    fn estimate(fine: Errors, distances: [f64; 2], earlier: Option<&Estimate>) -> Estimate {
        let (coarse, times) = (&Errors { local_sum: 1.0, ..exact() }, &[0.75, 1.0]);
        Comparison { coarse, fine: &fine, refinement: 2.0, times, distances: &distances }.estimate(
            6.0,
            LEAST_SHARE,
            earlier,
        )
    }

    #[test]
    fn it_covers_errors_that_fall_at_an_order_of_three_and_a_half_but_not_of_three() {
        for order in [3.0, 3.5, 5.0, 6.0, 9.0] {
            let error = 0.5_f64.powf(order);
            let is_covered = estimate(exact(), [1.0 - error; 2], None).total() >= error;
            assert_eq!(is_covered, order > 3.0, "order {order}");
        }
    }

    #[test]
    fn it_is_that_of_the_finer_run_at_its_worst_frame() {
        let worst = estimate(exact(), [63.0, 1.0], None);
        assert!((worst.likely - 1.0).abs() < 1e-12 && worst.total() < 7.0);
        assert!(estimate(exact(), [f64::NAN, 1.0], None).total().is_nan());
    }

    #[test]
    fn slow_convergence_is_believed_once_it_is_seen() {
        // At first order the error is the whole distance.
        let first = estimate(exact(), [2.0; 2], None);
        assert!(estimate(exact(), [1.0; 2], Some(&first)).total() >= 1.0);
        assert!(estimate(Errors { local_sum: 0.5, ..exact() }, [1.0; 2], None).total() >= 1.0);
    }

    #[test]
    fn errors_that_grow_exponentially_get_no_credit() {
        assert!(estimate(exact(), [0.1, 1.0], None).total() >= 1.0);
    }

    #[test]
    fn the_distance_may_all_be_a_resonance_of_the_finer_step() {
        let total =
            |step_resonance| estimate(Errors { step_resonance, ..exact() }, [1.0; 2], None).total();
        assert!(total(0.01) < 0.2 && total(0.5) >= 0.5 && (1.0..4.0).contains(&total(1e6)));
    }

    #[test]
    fn the_distance_may_all_be_the_rounding_of_the_finer_run() {
        // Only a distance that has stopped falling ends the search for that.
        let noisy = Errors { noise: 10.0, ..exact() };
        let first = estimate(noisy, [1.0; 2], None);
        assert!(first.total() >= 2.0 && !first.is_at_floor);
        assert!(estimate(noisy, [0.9; 2], Some(&first)).is_at_floor);
        assert!(!estimate(noisy, [0.1; 2], Some(&first)).is_at_floor);
    }

    #[test]
    fn a_frame_between_two_checkpoints_has_a_share_of_the_local_error() {
        assert!(estimate(Errors { local_peak: 1.0, ..exact() }, [0.0; 2], None).total() >= 0.3);
    }

    #[test]
    fn runs_that_agree_still_count_what_they_have_in_common() {
        let mut fine = Errors { magnification: 2.0, ..exact() };
        (fine.common[ErrorSource::Grid], fine.floor[ErrorSource::Rounding]) = (1e-3, 1e-4);
        let parts = estimate(fine, [0.0; 2], None).parts.sorted();
        assert_eq!(parts, [(ErrorSource::Grid, 2.5e-3), (ErrorSource::Rounding, 2e-4)]);
    }

    #[test]
    fn common_errors_grow_as_those_of_the_coarser_run_have() {
        let mut fine = exact();
        fine.common[ErrorSource::Grid] = 1.0;
        let grid = |distance| estimate(fine, [distance; 2], None).parts[ErrorSource::Grid];
        assert_eq!([grid(0.5), grid(1e3)], [COMMON_SAFETY, 1e3 * COMMON_SAFETY]);
    }

    #[test]
    fn a_refinement_earns_the_share_that_it_was_chosen_for() {
        let refinement = refinement_for(0.5, 6.0).unwrap();
        assert!((share_of_distance(refinement.powf(-trusted(6.0))) - 0.5).abs() < 1e-12);
        assert_eq!(refinement_for(0.5 * LEAST_SHARE, 6.0), None);
    }
}
