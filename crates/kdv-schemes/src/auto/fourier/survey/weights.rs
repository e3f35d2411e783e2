//! Rough sizes of the solution, by which the functions are weighed.

use kdv_core::internal::{Spectrum, max_abs};
use kdv_model::Coefficient;

use super::in_space::{InSpace, SEEN};
use super::in_time::InTime;
use crate::auto::fourier::datum::Datum;
use crate::auto::tuning::GROWTH_MARGIN;

/// Each term is weighed as if it turned the solution at least this many times in the run, and a
/// forcing is counted on to build up the solution for no longer than one such turn. The norm that
/// follows is only a first guess, which costs little if it is too low.
const FEWEST_TURNS: f64 = 10.0;

pub(super) struct Weights {
    /// A norm that the forcing is likely to reach, and the larger of that and the datum's.
    pub(super) forced_norm: f64,
    pub(super) norm: f64,
    /// The speed that the nonlinear terms may reach.
    pub(super) speed: f64,
    /// What a unit of each function of [`InTime`] does to the solution in unit time, as a share of
    /// the norm.
    pub(super) of_functions: Vec<f64>,
}

impl Weights {
    pub(super) fn new(
        datum: &Datum,
        datum_norm: f64,
        span: f64,
        in_space: &InSpace,
        in_time: &InTime<'_>,
    ) -> Self {
        let (equation, grid, scale) =
            (datum.problem.equation(), datum.problem.grid(), datum.system.scale());
        let (forcing, (strongest, persistence), least_rate) =
            (&in_space.forcing, in_time.forcing(), FEWEST_TURNS / span);

        // A forcing builds up the solution until it ends or changes, or its waves leave.
        let duration = least_rate.recip().min(persistence);
        let building = |k| duration.min(datum.system.equation().symbol(k).norm().recip());
        let forced_norm =
            forcing.tails(|_| 1.0).from(0).max(strongest) * forcing.mean_of(building) / scale;
        let norm = Some(datum_norm.max(forced_norm)).filter(|&norm| norm > 0.0).unwrap_or(1.0);

        let of_datum = grid.wavenumber(datum.band(SEEN * datum.size() / datum.norm).max(1));
        let k = of_datum.max(forcing.mean_of(|k| k));
        let height =
            GROWTH_MARGIN * max_abs(datum.problem.initial()).max(GROWTH_MARGIN * norm * scale);
        let of_terms = Coefficient::ALL.map(|which| {
            let rate = match which {
                Coefficient::Nonlinearity => k * height,
                Coefficient::Cubic => k * height * height,
                _ => which.symbol(k).norm(),
            };
            let rate = rate * in_space.profile(which).map_or(1.0, Spectrum::peak);
            let largest = in_time.largest(which);
            if largest > 0.0 { rate.max(least_rate / largest) } else { 0.0 }
        });
        let own = equation.custom_symbol(k).norm() + equation.dispersion_relation(k).abs();
        Self {
            forced_norm,
            norm,
            speed: height * (equation.nonlinearity().abs() + equation.cubic().abs() * height),
            of_functions: of_terms
                .into_iter()
                .chain([own.max(least_rate), (norm * scale).recip()])
                .collect(),
        }
    }
}
