//! What a run says at its end: its errors, or why the solution has none.

use kdv_spectral::engine::Modes;

use super::AdamsRun;
use crate::auto::fourier::breakdown::Steepening;
use crate::auto::report::{Outcome, Parts, Report, Stop, Termination};
use crate::auto::tuning::FRAME_ROUNDING;
use crate::{ErrorSource, Result};

/// A run that aims within this factor of [`AdamsRun::least_truncation`], and gets there, is at
/// rounding.
const ROUNDING_MARGIN: f64 = 2.0;

impl AdamsRun<'_> {
    /// The report of a run that the driver has taken to this `outcome`, or the real reason why it
    /// did not reach its end.
    pub(crate) fn report(&mut self, outcome: Outcome<Vec<Modes>>) -> Outcome<Report<Modes, ()>> {
        self.system.check()?;
        if let Err(Stop::Ended(Termination::OutOfWork(_) | Termination::OutOfPoints)) = outcome
            && let Some(time) = self.breakdown_time(true)?
        {
            return Err(Termination::Breakdown(time).into());
        }
        let states = outcome?;
        // Errors were counted against a norm that followed the solution, and at worst were made
        // when that was largest.
        let norm = self.norm_of_frames(&states);
        let excess = self.largest_norm / norm;
        let (mut errors, unit) = (self.errors, excess / self.norm);
        errors.local_peak *= excess;
        // No finer grid would lessen a truncation that is only rounding.
        if self.truncation <= ROUNDING_MARGIN * self.least_truncation()
            && self.common_tolerance <= ROUNDING_MARGIN * self.least_truncation()
        {
            self.rounding += std::mem::take(&mut self.truncation);
        }
        let by_grid = (ErrorSource::Grid, self.truncation.hypot(self.left_out));
        errors.common =
            Parts::in_quadrature([by_grid, (ErrorSource::FastWaves, self.fast_waves.error())])
                .times(unit);
        errors.step_resonance = self.fast_waves.step_resonance() * unit;
        errors.floor[ErrorSource::Rounding] = self.rounding * unit + FRAME_ROUNDING;
        if let Some(survey) = &self.prepared.survey {
            let growth = self.largest_norm / survey.first_norm;
            let [unseen, lasting] = survey.left_out(self.least_points, growth);
            let lost =
                self.prepared.axis.lost(&self.schedule) * survey.gain(growth) * survey.first_norm;
            errors.common[ErrorSource::Inputs] = (unseen + lost) / norm;
            errors.floor[ErrorSource::Inputs] = lasting / norm;
        }
        // Rounding changes the height of a wave, and so its speed.
        let turns = self.bounds.field().slope * self.prepared.axis.span();
        errors.noise = f64::EPSILON * (self.steps as f64).sqrt() * (1.0 + turns) * excess;
        self.excuse_grid_errors(turns);
        errors.magnification = self.prepared.datum.magnification(self.most_points);
        Ok(Report { states, norm, schedule: std::mem::take(&mut self.schedule), errors, setup: () })
    }

    /// When the solution ends, if it is about to. Less is evidence of that in a run that
    /// `has_given_up`.
    pub(super) fn breakdown_time(&mut self, has_given_up: bool) -> Result<Option<f64>> {
        let (now, axis) = (self.adams.elapsed(), &self.prepared.axis);
        let evidence = Steepening {
            elapsed: now,
            range: self.bounds.field().range,
            first_points: self.first_points,
            has_given_up,
        };
        let left = evidence.time_left(
            self.prepared.datum.problem.equation(),
            &mut self.system,
            self.adams.modes(),
        );
        let end = left.map(|left| now + left).filter(|&end| end < axis.span());
        end.map(|end| Ok(self.prepared.outputs.span.start + axis.elapsed(end)?)).transpose()
    }
}
