//! The scan of functions of x: their spectra, on as fine a grid as they need.

use std::f64::consts::{PI, SQRT_2, TAU};

use kdv_spectral::engine::{Modes, RealTransform, peak};

use crate::values::{EMPTY_RANGE, Range, hull, magnitude, range};

/// A function that is not resolved is sampled again on this many times the points.
const REFINEMENT: usize = 4;

/// A mode below this share of the function is its rounding.
const ROUNDING: f64 = 2e-15;

/// A function is resolved when each of its top modes is below this share of what is negligible,
/// since it may act for a hundred times as long as it takes to make the solution.
const RESOLVED: f64 = 0.01;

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
    /// The largest top mode of a function that was not resolved.
    unresolved: f64,
}

impl Spectrum {
    /// An empty spectrum, for functions with a period of this `length` from `left`. They are
    /// resolved down to the share that is `negligible`.
    pub fn periodic(left: f64, length: f64, negligible: f64) -> Self {
        let (sizes, range) = (Vec::new(), EMPTY_RANGE);

        Self { left, length, is_periodic: true, negligible, sizes, range, unresolved: 0.0 }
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
            let range = hull(self.range, range(&values));
            let (modes, sizes) = self.transform(&values, ROUNDING * magnitude(range));
            let top = peak(&sizes[3 * points / 8..]);
            let is_resolved = top <= RESOLVED * self.negligible * magnitude(range);
            if is_resolved || points >= most {
                self.sizes.resize(self.sizes.len().max(sizes.len()), 0.0);
                self.sizes.iter_mut().zip(sizes).for_each(|(known, size)| *known = known.max(size));
                self.range = range;
                self.unresolved = self.unresolved.max(if is_resolved { 0.0 } else { top });
                return Ok(modes);
            }
            points = (REFINEMENT * points).min(most);
        }
    }

    /// The modes of the `values` or of their differences, and the sizes above this `rounding`.
    fn transform(&self, values: &[f64], rounding: f64) -> (Modes, Vec<f64>) {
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

/// The norm of the modes of a function from each one up.
#[derive(Debug)]
pub struct Tails(Vec<f64>);

impl Tails {
    /// From the `sizes` of the modes.
    pub fn of(mut sizes: Vec<f64>) -> Self {
        let (unit, mut sum) = (peak(&sizes).clamp(f64::MIN_POSITIVE, f64::MAX), 0.0);
        for size in sizes.iter_mut().rev() {
            sum += (*size / unit).powi(2);
            *size = unit * sum.sqrt();
        }
        Self(sizes)
    }

    /// How many modes are known.
    pub fn modes(&self) -> usize {
        self.0.len()
    }

    /// The norm of the modes from this one up.
    pub fn from(&self, mode: usize) -> f64 {
        self.0.get(mode).copied().unwrap_or(0.0)
    }

    /// The lowest mode from which on the norm is within `size`.
    pub fn band(&self, size: f64) -> usize {
        self.0.partition_point(|&tail| tail > size)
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
    fn a_step_between_two_levels_has_the_spectrum_of_its_shape() {
        // The transform of tanh x has the size π/sinh(πk/2).
        let step = with(Spectrum::levelled(-30.0, 60.0, 1e-9), f64::tanh);
        for mode in [1, 10, 50] {
            let exact = SQRT_2 * PI / (0.5 * PI * step.wavenumber(mode)).sinh() / 60.0;
            assert!((1.0 - 1e-6..SQRT_2).contains(&(step.sizes[mode] / exact)), "{mode}");
        }
    }
}
