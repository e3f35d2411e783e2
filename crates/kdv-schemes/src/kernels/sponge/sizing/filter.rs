//! The choice of a low-pass filter for the datum, and the error that it leaves.

use std::f64::consts::PI;

use kdv_core::internal::Projection;
use kdv_grid::Grid;

use super::Sizing;
use crate::Result;
use crate::kernels::sponge::low_pass::LowPass;

/// What a low-pass filter leaves behind may be this many times the share of the box, since the cost
/// of a run grows faster than that falls.
const RESIDUE_SHARES: f64 = 8.0;

/// That filter is for spectra that fall slowly, and must leave less than this share of the band. On
/// a smooth datum it would only cut off harmonics that the flow then makes again.
const WORTHWHILE_BAND: f64 = 0.5;

/// The norm of a jump's waves from k up, over k, is √3 times that of their antiderivative.
const JUMP_INTEGRAL: f64 = 1.0 / 3.0;

/// The cut-off of that filter is sought in steps of this factor.
const CUTOFF_STEP: f64 = 1.05;

impl Sizing {
    /// The filter that should disturb the window by this `share`, if one is worth having.
    pub(super) fn low_pass(&self, share: f64) -> Option<LowPass> {
        let (least, band) =
            (self.least_filter(-share.ln())?, self.band_of(&self.spectra[0], share));
        let filters = std::iter::successors(Some(least), |filter| {
            Some(LowPass { cutoff: CUTOFF_STEP * filter.cutoff, ..*filter })
        });
        let mut useful = filters.take_while(|filter| {
            0.0 < filter.cutoff && filter.band(share) < WORTHWHILE_BAND * band
        });
        useful.find(|&filter| self.residue(filter) <= RESIDUE_SHARES * share * self.norm)
    }

    fn least_filter(&self, power: f64) -> Option<LowPass> {
        let (front, ends) = (self.front(), self.ends());
        let furthest = self.far_field.extent(front, (-power).exp()).unwrap_or(ends[front]);
        let way = (furthest - ends[1 - front]) * if front == 0 { -1.0 } else { 1.0 };
        Some(self.departure?.least_filter(power, way.max(0.0), self.reach.largest(|s| s.fastest)))
    }

    /// The L² norm, in units of the height, of what the waves that a `filter` removes would have
    /// left in the window.
    pub(super) fn residue(&self, filter: LowPass) -> f64 {
        let (Some(departure), Some(least)) = (self.departure, self.least_filter(filter.power))
        else {
            return 0.0;
        };
        let (waves, k, window) = (&self.spectra[0], filter.middle(), self.problem.grid());
        let (spread, is_function) =
            (self.reach.largest(|stream| stream.spread), self.datum.is_function());
        let integral = JUMP_INTEGRAL * spread * (waves.beyond(k) / k).powi(2);
        // The interpolant of samples rings at their highest wave all along the line, ever more
        // faintly.
        let highest = PI / window.spacing();
        let density = waves.beyond(0.75 * highest) / (0.25 * highest).sqrt();
        let ringing = density * window.length().sqrt() / departure.way(highest);
        let (angle, ringing) = if is_function { (filter.angle(), 0.0) } else { (0.0, ringing) };
        integral * departure.residue(filter, least.cutoff, spread, angle) + ringing
    }

    /// Applies a `filter` to the `values` of the datum on a `grid`. Returns the root mean square in
    /// the window of the error that is left in the places of its jumps.
    pub(in crate::kernels::sponge) fn filter(
        &self,
        filter: LowPass,
        grid: Grid,
        values: &mut [f64],
    ) -> Result<f64> {
        let (mut misplaced, length) = (0.0, self.problem.grid().length());
        if self.datum.is_function() {
            let accuracy = self.negligible * self.far_field.height / filter.cutoff;
            let sample = |x: &[f64], u: &mut [f64]| self.sample_datum(x, u);
            let projection = Projection { points: grid.points(), accuracy };
            misplaced = projection.correct([grid.left(), grid.spacing()], values, sample)?;
        }
        filter.apply(
            grid.spacing(),
            self.departure.map_or(0.0, |departure| departure.ratio),
            values,
        );
        Ok(misplaced * (filter.cutoff / length).sqrt())
    }
}
