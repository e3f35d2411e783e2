//! The check of a function that seems resolved, at points between its samples.

use std::f64::consts::TAU;

use kdv_spectral::engine::Modes;
use num_complex::Complex64;

use super::{ROUNDING, Spectrum};
use crate::inputs::probe;

/// The probes that must agree with the interpolant of a function that seems resolved.
const PROBES: usize = 3;

impl Spectrum {
    /// How far the function is at some probes from the interpolant of its `values`, which have
    /// these `modes`. What rounding and the modes that do not matter can explain is left out.
    pub(super) fn misfit<E>(
        &self,
        modes: &Modes,
        values: &[f64],
        sample: &mut impl FnMut(&[f64], &mut [f64]) -> Result<(), E>,
    ) -> Result<f64, E> {
        let points = values.len() - usize::from(!self.is_periodic);
        let (spacing, largest) = (self.length / points as f64, self.peak());
        // A function may be level nearly everywhere, so one probe is beside its steepest cell.
        let steepness = |j: usize| (values[j + 1] - values[j]).abs();
        let steepest = (0..values.len() - 1)
            .max_by(|&a, &b| steepness(a).total_cmp(&steepness(b)))
            .unwrap_or(0);
        let mut places: [f64; PROBES] = std::array::from_fn(|i| probe(points + i, points - 1));
        places[0] = steepest.min(points - 2) as f64 + places[0].fract();
        // Where differences were transformed, it is one of them that is probed.
        let ends = places.iter().flat_map(|place| [*place, place + f64::from(!self.is_periodic)]);
        let (x, mut found): (Vec<f64>, _) =
            (ends.map(|place| self.left + place * spacing).collect(), [0.0; 2 * PROBES]);
        sample(&x, &mut found)?;

        let misfits = places.iter().zip(found.as_chunks().0).map(|(place, &[first, second])| {
            let (turn, mut wave) = (Complex64::cis(TAU * place / points as f64), Complex64::ONE);
            let terms = (1..points.div_ceil(2)).map(|mode| {
                wave *= turn;
                2.0 * (modes.mode(mode) * wave).re
            });
            let expected = modes.mode(0).re + terms.sum::<f64>();
            (if self.is_periodic { first } else { second - first } - expected).abs()
        });
        let position = self.left.abs().max((self.left + self.length).abs());
        let rounding =
            ROUNDING * (largest * points as f64 + steepness(steepest) * position / spacing);
        let explained = rounding + self.resolved() * points as f64;
        Ok(misfits.filter(|&misfit| misfit > explained).fold(0.0, f64::max))
    }
}
