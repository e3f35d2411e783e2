//! The short waves of the datum and of the forcing.

use kdv_core::internal::{Spectrum, Tails};
use kdv_model::Term;
use kdv_spectral::engine::fast_length;

use super::Sizing;
use crate::kernels::sponge::far_field::FarField;
use crate::{Error, Result};

/// The spectrum of a function is taken from at least the first number of points, and from more
/// until it is resolved or has the second.
const SPECTRUM_POINTS: [usize; 2] = [1 << 10, 1 << 18];

/// Below this share a spectrum is rounding.
const ROUNDING: f64 = 1e-13;

/// The L² norms of the short waves that a datum has or a forcing makes, in units of the height.
pub(super) struct ShortWaves {
    pub(super) spectrum: Spectrum,
    pub(super) tails: Tails,
}

impl ShortWaves {
    /// The least k from which on the waves are within `size`.
    pub(super) fn band(&self, size: f64) -> f64 {
        self.spectrum.wavenumber(self.tails.band(size.max(ROUNDING * self.tails.from(0))).max(1))
    }

    /// The norm of the waves from `k` up. Aliasing may hide as much as the top quarter holds.
    pub(super) fn beyond(&self, k: f64) -> f64 {
        self.tails
            .from(((k / self.spectrum.wavenumber(1)) as usize).min(3 * self.tails.modes() / 4))
    }
}

impl Sizing {
    /// The spectra on the window's nodes, continued until the deviation is negligible.
    pub(super) fn spectra<E: From<Error>>(
        &self,
        mut charge: impl FnMut(f64) -> Result<(), E>,
    ) -> Result<Vec<ShortWaves>, E> {
        let (equation, FarField { height, span, strongest, .. }) =
            (self.problem.equation(), &self.far_field);
        let ([first, last], spacing) = (self.ends(), self.problem.grid().spacing());
        let left =
            self.far_field.extent(0, self.negligible).map_or(first, |extent| extent.min(first));
        let right =
            self.far_field.extent(1, self.negligible).map_or(last, |extent| extent.max(last));
        let left = first - ((first - left) / spacing).ceil() * spacing;
        let cells =
            fast_length(self.check_size(((right - left) / spacing).ceil() + 1.0, [left, right])?);
        let length = cells as f64 * spacing;

        let empty = || Spectrum::levelled(left, length, self.negligible);
        type Sample<'a> = &'a dyn Fn(&[f64], &mut [f64]) -> Result<()>;
        let mut of_function = |sample: Sample<'_>| {
            let (mut spectrum, points) = (empty(), SPECTRUM_POINTS.map(|points| points.max(cells)));
            spectrum
                .add(points, |x, out| charge(x.len() as f64).and_then(|()| Ok(sample(x, out)?)))?;
            Ok::<_, E>(spectrum)
        };
        let waves = |spectrum: Spectrum, response: &dyn Fn(f64) -> f64| ShortWaves {
            tails: spectrum.tails(|k| response(k) * length.sqrt() / height),
            spectrum,
        };

        let mut of_datum = empty();
        if self.datum.is_function() {
            of_datum = of_function(&|x, u| self.sample_datum(x, u))?;
        } else {
            let nodes: Vec<f64> = (0..=cells).map(|j| left + j as f64 * spacing).collect();
            let mut values = nodes.clone();
            self.sample_datum(&nodes, &mut values)?;
            of_datum.add_values(&values);
        }
        let mut spectra = vec![waves(of_datum, &|_| 1.0)];
        if equation.has_term(Term::Forcing) {
            let spectrum = of_function(&|x, f| Ok(equation.sample_forcing(x, *strongest, f)?))?;
            // A steady forcing holds a fast wave at a height. Any other may be in step with it, but
            // not with all the waves of a jump or a kink, and a leak shows those that it is.
            let is_held = equation.forcing_is_steady() || spectrum.unresolved() > 0.0;
            let held = |k| if is_held { equation.symbol(k).norm() } else { 0.0 };
            spectra.push(waves(spectrum, &|k| span.min(2.0 / held(k))));
        }
        Ok(spectra)
    }
}
