//! What the short waves of a forcing can add to the solution, from how roughly it changes in time.

use kdv_core::internal::{Cell, Spectrum, Tails, magnitude};
use kdv_model::Coefficient;

use super::{DT_DS, FORCING, InTime};
use crate::auto::fourier::datum::Datum;

/// How roughly a forcing changes, as root mean squares with the span as the unit of time.
#[derive(Clone, Copy, Default)]
struct Unsteadiness {
    /// The integral of its first derivative, and that of its fifth where it is smooth.
    variation: f64,
    fifth: f64,
    /// The sum of the jumps in its first derivative elsewhere.
    kinks: f64,
    /// The number of jumps, with the variation of each coefficient as a share of that.
    turnings: f64,
}

impl Unsteadiness {
    /// A bound on ∫e^{iθ(1 − t)} f dt, for a part f of the forcing with this `size` and waves that
    /// turn by at least the angle θ in the span. It comes from integrating by parts once, or five
    /// times.
    fn response(self, size: f64, angle: f64) -> f64 {
        let ends = 2.0 * (1.0 + self.turnings) * size;
        let by_derivatives = 0.5 * ends + self.kinks / angle + self.fifth / angle.powi(4);
        if angle > 2.0 {
            size.min((ends + self.variation.min(by_derivatives)) / angle)
        } else {
            size
        }
    }
}

impl InTime<'_> {
    /// How roughly the forcing and the coefficients change, and the least ds/dt.
    fn unsteadiness(&self) -> (Unsteadiness, f64) {
        let Some((_, scan)) = &self.scanned else { return (Unsteadiness::default(), 1.0) };
        let (mut found, cells) = (Unsteadiness::default(), scan.cells());
        let largest: Vec<f64> =
            (0..FORCING).map(|function| magnitude(scan.range(function))).collect();
        for (cell, next) in cells.iter().zip(cells[1..].iter().map(Some).chain([None])) {
            let (forcing, spacing) = (cell.functions[FORCING], cell.spacing() / self.span.length());
            found.variation += forcing.variation;
            match forcing.is_smooth {
                true => {
                    found.fifth += Cell::INTERVALS as f64 * forcing.difference / spacing.powi(4)
                }
                false => found.kinks += forcing.difference / spacing,
            }
            let changes = cell.functions.iter().zip(&largest).filter(|(f, _)| f.variation > 0.0);
            found.turnings += changes.map(|(f, largest)| f.variation / largest).sum::<f64>()
                + f64::from(next.is_some_and(|next| next.ends[0] > cell.ends[1]));
        }
        (found, largest[DT_DS].recip())
    }
}

/// What the modes of a `forcing` from each one up can add to the solution in this `duration`.
///
/// Under ŵ_t = λŵ + f̂ from rest, |ŵ| is at most T|f̂|, and about 2|f̂/λ| if the wave turns much
/// faster than the forcing changes. The `speed` of the solution can lessen the rate at which it
/// turns.
pub(in crate::auto::fourier::survey) fn forced_tails(
    datum: &Datum,
    duration: f64,
    forcing: &Spectrum,
    in_time: &InTime<'_>,
    speed: f64,
) -> Tails {
    let ((unsteadiness, least_rate), frozen) = (in_time.unsteadiness(), datum.system.equation());
    let [least, most] = in_time.range(Coefficient::Advection);
    let angle = |k: f64| {
        duration * (least_rate * frozen.symbol(k).norm() - k * (2.0 * speed + most - least))
    };
    let unit = duration / datum.system.scale();
    if !frozen.depends_on_time() {
        return forcing.tails(|k| unit * (2.0 / angle(k).max(2.0)));
    }
    // Unless a run projects it, its nodes would take a short wave for a long one, which builds up.
    if forcing.projection().is_none() {
        return forcing.tails(|_| unit);
    }
    // How it changes in time is known only for all its modes together.
    let mut least_angle = f64::INFINITY;
    forcing.tails(|_| 1.0).map_from_the_top(|mode, size| {
        least_angle = least_angle.min(angle(forcing.wavenumber(mode)));
        unit * unsteadiness.response(size, least_angle)
    })
}
