//! The scan of functions of x: their spectra, on as fine a grid as they need.

mod probes;
mod rough;

use std::f64::consts::{PI, SQRT_2, TAU};

use kdv_spectral::engine::{Modes, RealTransform, peak};

use super::{Projection, Tails};
use crate::values::{EMPTY_RANGE, Range, hull, magnitude, range};

/// A function that is not resolved is sampled again on this many times the points.
const REFINEMENT: usize = 4;

/// A mode below this share of the function is its rounding.
const ROUNDING: f64 = 2e-15;

/// A function is resolved when each of its top modes is below this share of what is negligible,
/// since it may act for a hundred times as long as it takes to make the solution.
const RESOLVED: f64 = 0.01;

/// From a sixteenth of the points to the top modes, the spectrum of a function with a jump in one
/// of its first two derivatives falls by less than this factor.
const SLOW_FALL: f64 = 300.0;

/// The largest size that each mode has in any of some functions on one stretch of x.
#[derive(Debug)]
pub struct Spectrum {
    left: f64,
    length: f64,
    is_periodic: bool,
    negligible: f64,
    /// The root mean square of each mode, or up to √2 times that, since |re| + |im| is cheaper.
    sizes: Vec<f64>,
    range: Range,
    /// The largest top mode of a function that was not resolved, and the largest error in a low
    /// one.
    unresolved: f64,
    aliased: f64,
    /// How those functions can be projected, unless they are noise.
    projection: Option<Projection>,
}

impl Spectrum {
    /// An empty spectrum, for functions with a period of this `length` from `left`. They are
    /// resolved down to the share that is `negligible`.
    pub fn periodic(left: f64, length: f64, negligible: f64) -> Self {
        Self {
            left,
            length,
            is_periodic: true,
            negligible,
            sizes: Vec::new(),
            range: EMPTY_RANGE,
            unresolved: 0.0,
            aliased: 0.0,
            projection: None,
        }
    }

    /// The same for functions that are level at both ends of the stretch. The levels may differ,
    /// since the differences of the values are transformed. The mean is left out.
    pub fn levelled(left: f64, length: f64, negligible: f64) -> Self {
        Self { is_periodic: false, ..Self::periodic(left, length, negligible) }
    }

    /// Adds a function, from the fewest points in this range that resolve it. `sample` writes its
    /// values at some points. Returns the modes of what was transformed.
    pub fn add<E>(
        &mut self,
        [mut points, most]: [usize; 2],
        mut sample: impl FnMut(&[f64], &mut [f64]) -> Result<(), E>,
    ) -> Result<Modes, E> {
        loop {
            let (count, spacing) =
                (points + usize::from(!self.is_periodic), self.length / points as f64);
            let nodes: Vec<f64> = (0..count).map(|j| self.left + j as f64 * spacing).collect();
            let mut values = vec![0.0; count];
            sample(&nodes, &mut values)?;

            // Far in the tail of a pulse, the function is nothing beside what it has been.
            self.range = hull(self.range, range(&values));
            let (mut modes, mut sizes) = self.transform(&values);
            let mut top = peak(&sizes[3 * points / 8..]);
            if top <= self.resolved() {
                top = top.max(self.misfit(&modes, &values, &mut sample)?);
            }
            if top > self.resolved() && points < most {
                points = (REFINEMENT * points).min(most);
                continue;
            }
            // A kink may be negligible on so many points, and still alias on the grid of a run.
            let lower = peak(&sizes[points / 16..]);
            if top > self.resolved() || lower > self.resolved() && lower < SLOW_FALL * top {
                let error = self.correct(&mut values, top, &mut sample)?;
                (modes, sizes) = self.transform(&values);
                // Beyond the last, the modes of a jump add up to this.
                sizes[points / 2] = top * ((points / 2) as f64).sqrt();
                (self.unresolved, self.aliased) =
                    (self.unresolved.max(top), self.aliased.max(error));
            }
            self.cover(sizes);
            return Ok(modes);
        }
    }

    /// Adds a function that is known only by its `values` at even points, the last end included
    /// unless it is periodic.
    pub fn add_values(&mut self, values: &[f64]) {
        self.range = hull(self.range, range(values));
        self.cover(self.transform(values).1);
    }

    fn cover(&mut self, sizes: Vec<f64>) {
        self.sizes.resize(self.sizes.len().max(sizes.len()), 0.0);
        self.sizes.iter_mut().zip(sizes).for_each(|(known, size)| *known = known.max(size));
    }

    /// The size below which a mode does not matter.
    fn resolved(&self) -> f64 {
        RESOLVED * self.negligible * magnitude(self.range)
    }

    /// The modes of the `values` or of their differences, and the sizes that are not rounding.
    fn transform(&self, values: &[f64]) -> (Modes, Vec<f64>) {
        let rounding = ROUNDING * magnitude(self.range);
        let points = values.len() - usize::from(!self.is_periodic);
        let modes = RealTransform::new(points).into_modes(|out| match self.is_periodic {
            true => out.copy_from_slice(values),
            false => out.iter_mut().zip(values.windows(2)).for_each(|(out, u)| *out = u[1] - u[0]),
        });
        let size = |mode: usize| match (modes.mode(mode).l1_norm(), mode, self.is_periodic) {
            (size, ..) if size <= rounding => 0.0,
            (size, 0, true) => size,
            (size, _, true) => SQRT_2 * size,
            (_, 0, false) => 0.0,
            (size, _, false) => SQRT_2 * size / (2.0 * (PI * mode as f64 / points as f64).sin()),
        };
        let sizes = (0..=points / 2).map(size).collect();
        (modes, sizes)
    }

    /// The range of all values.
    pub fn range(&self) -> Range {
        self.range
    }

    /// The largest absolute value, which is above 0.
    pub fn peak(&self) -> f64 {
        magnitude(self.range).max(f64::MIN_POSITIVE)
    }

    /// The largest top mode of any function that the most points did not resolve, or 0.
    pub fn unresolved(&self) -> f64 {
        self.unresolved
    }

    /// The largest error in a low mode of such a function, once it has been projected.
    pub fn aliased(&self) -> f64 {
        self.aliased
    }

    /// How to project the functions onto their low modes, if they have jumps or kinks.
    pub fn projection(&self) -> Option<Projection> {
        self.projection
    }

    /// The wavenumber of a `mode`.
    pub fn wavenumber(&self, mode: usize) -> f64 {
        TAU * mode as f64 / self.length
    }

    /// The tails when each wave k counts `weight(k)` times.
    pub fn tails(&self, weight: impl Fn(f64) -> f64) -> Tails {
        let weighted = |(mode, &size): (usize, &f64)| match size {
            0.0 => 0.0,
            _ => size * weight(self.wavenumber(mode)),
        };
        Tails::of(self.sizes.iter().enumerate().map(weighted).collect())
    }

    /// The root mean square of a function of k over the spectrum, or 0 if that is empty.
    pub fn mean_of(&self, function: impl Fn(f64) -> f64) -> f64 {
        // Modes this faint may be noise, which a power of k would make count.
        let faint = 1e-3 * peak(&self.sizes);
        let end = self.wavenumber(self.sizes.iter().rposition(|&size| size > faint).unwrap_or(0));
        let weighted = self.tails(|k| if k <= end { function(k) } else { 0.0 });
        (weighted.from(0) / self.tails(|_| 1.0).from(0)).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(mut spectrum: Spectrum, function: fn(f64) -> f64) -> Spectrum {
        let sample = |x: &[f64], out: &mut [f64]| {
            out.iter_mut().zip(x).for_each(|(out, &x)| *out = function(x));
            Ok(())
        };
        spectrum.add::<()>([64, 4096], sample).unwrap();
        spectrum
    }

    #[test]
    fn a_periodic_function_is_refined_until_it_is_resolved_or_found_rough() {
        let wave = with(Spectrum::periodic(0.0, TAU, 1e-9), |x| 2.0 + (90.0 * x).cos());
        let tails = wave.tails(|_| 1.0);
        assert!((tails.from(0) - 4.5_f64.sqrt()).abs() < 1e-12 && tails.band(1e-9) == 91);
        assert_eq!(wave.unresolved(), 0.0);
        assert!(with(Spectrum::periodic(0.0, TAU, 1e-9), |x| x).unresolved() > 1e-4);
    }

    #[test]
    fn a_wave_that_is_in_step_with_the_nodes_is_not_taken_for_a_slow_one() {
        let waves: [fn(f64) -> f64; 2] = [|x| (64.0 * x).cos(), |x| (253.0 * x).sin()];
        for (wave, mode) in waves.into_iter().zip([64, 253]) {
            assert_eq!(
                with(Spectrum::periodic(0.0, TAU, 1e-9), wave).tails(|_| 1.0).band(1e-9),
                mode + 1
            );
        }
    }

    #[test]
    fn a_seam_can_be_projected_and_noise_cannot() {
        let seam = with(Spectrum::periodic(0.0, TAU, 1e-6), |x| x);
        assert!(seam.aliased() < 1e-6 && seam.projection().is_some_and(|by| by.points <= 512));
        let noise = with(Spectrum::periodic(0.0, TAU, 1e-6), |x| (1e9 * x * x).sin());
        assert!(noise.aliased() > 1e-2 && noise.projection().is_none());
    }

    #[test]
    fn a_step_between_two_levels_has_the_spectrum_of_its_shape() {
        // The transform of tanh x has the size π/sinh(πk/2).
        let step = with(Spectrum::levelled(-30.0, 60.0, 1e-9), f64::tanh);
        for mode in [1, 10, 50] {
            let exact = SQRT_2 * PI / (0.5 * PI * step.wavenumber(mode)).sinh() / 60.0;
            assert!((1.0 - 1e-6..SQRT_2).contains(&(step.sizes[mode] / exact)), "{mode}");
        }
    }
}
