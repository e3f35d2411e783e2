//! What the scan does with a function that no grid resolves: it finds how well that can be
//! projected.

use std::f64::consts::PI;

use kdv_spectral::engine::Modes;

use super::Spectrum;
use crate::inputs::Projection;

/// A function with breaks is projected from no fewer points than this.
const FEWEST_TO_PROJECT: usize = 256;

/// It takes as many as give the lower half of their modes to within this many times what is
/// resolved, which allows for several breaks.
const AGREEMENT: f64 = 8.0;

/// Beyond that, the mode that turns by θ in a cell may err by this share of θ⁶ times its size.
const INTERPOLATION_ERROR: f64 = 0.03;

impl Spectrum {
    /// Corrects the `values` of a function for its breaks, and finds how few points would do for
    /// that. Returns the error in a low mode, which for noise is as large as its `top` ones.
    pub(super) fn correct<E>(
        &mut self,
        values: &mut [f64],
        top: f64,
        sample: &mut impl FnMut(&[f64], &mut [f64]) -> Result<(), E>,
    ) -> Result<f64, E> {
        let (place, points) = ([self.left, self.length], values.len());
        let projection = Projection { points, accuracy: self.resolved() * self.length };
        if !self.is_periodic {
            projection.correct([self.left, self.length / (points - 1) as f64], values, sample)?;
            return Ok(top);
        }
        let samples = values.to_vec();
        if projection.correct_period(place, values, &mut *sample)?
            > top.max(self.resolved()) * self.length
        {
            values.copy_from_slice(&samples);
            return Ok(top);
        }

        let (finest, mut error) = (self.transform(values).0, top);
        let strides = (1..).map(|power| 1 << power);
        let strides = strides.take_while(|stride| {
            points.is_multiple_of(*stride) && points / stride >= FEWEST_TO_PROJECT
        });
        for stride in strides.collect::<Vec<usize>>().into_iter().rev() {
            let mut fewer: Vec<f64> = samples.iter().step_by(stride).copied().collect();
            projection.correct_period(place, &mut fewer, &mut *sample)?;
            error = disagreement(&self.transform(&fewer).0, &finest);
            if error <= AGREEMENT * self.resolved() || stride == 2 {
                let points = self.projection.map_or(0, |known| known.points).max(fewer.len());
                self.projection = Some(Projection { points, ..projection });
                break;
            }
        }
        Ok(error.max(self.resolved()))
    }
}

/// How far the `modes` of a projection are from the `finest`, beyond what its interpolation
/// explains.
fn disagreement(modes: &Modes, finest: &Modes) -> f64 {
    let (top, size) = (modes.highest(), |mode| finest.mode(mode).norm());
    // The spectrum of several breaks has gaps, so its envelope is taken, as for a kink.
    let upper = (top / 4..top).map(size).fold(0.0, f64::max);
    let excess = |mode: usize| {
        let envelope = upper * (0.25 * top as f64 / mode.max(1) as f64).max(1.0).powi(2);
        let explained = INTERPOLATION_ERROR * (PI * mode as f64 / top as f64).powi(6) * envelope;
        (modes.mode(mode) - finest.mode(mode)).norm() - explained
    };
    (0..top / 2).map(excess).fold(0.0, f64::max)
}
