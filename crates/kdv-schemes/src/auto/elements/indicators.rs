//! Error indicators: what a step has lost, from the method's own balance of energy.
//!
//! Beyond what the equation itself does, the square of the L² norm changes in a step by two terms
//! only, and both are losses: the square of the jump from the old state to where the stages point
//! back to, and β∫(u_y⁺ − u_y⁻)² dt at each joint. So a wave of size A cannot go missing unless
//! those terms come to A² in all, however many runs miss it alike.

use kdv_core::internal::{Range, euclidean_norm, hull, range};

use crate::kernels::elements::Collocation;
use crate::kernels::elements::legendre::{
    DEGREE, MEAN_SQUARE, MODES, TABLES, at_ends, norm, series, slope_series,
};
use crate::kernels::elements::mapped::{DISPERSION, SLOPE};
use crate::kernels::elements::mesh::element;
use crate::kernels::elements::radau::RADAU;
use crate::kernels::elements::stages::{Number, Stages};

/// Rounding alone leaves a kink of nearly this share of u over the width of an element.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// What an element is seen to miss, as L² norms.
#[derive(Clone, Copy, Default)]
pub(super) struct ElementIndicators {
    /// Its top two modes, at the stage where they are largest.
    pub(super) tail: f64,
    /// The loss at those of its joints where it is the coarser side.
    pub(super) kink: f64,
}

#[derive(Default)]
pub(super) struct Indicators {
    pub(super) jump: f64,
    pub(super) elements: Vec<ElementIndicators>,
    /// The L² norms of u and of u_y in the problem's interval, at the end of the step.
    pub(super) norm: f64,
    pub(super) slope_norm: f64,
}

/// The L² norm of the top two modes of an `element` of this `width`.
pub(super) fn tail(element: &[f64; MODES], width: f64) -> f64 {
    let size = element[DEGREE - 2].abs() + element[DEGREE - 1].abs();
    size * MEAN_SQUARE[DEGREE - 2] * (width * MEAN_SQUARE[DEGREE - 1]).sqrt()
}

/// The slopes at the two ends of an `element` of this `width`.
pub(super) fn end_slopes<T: Number>(element: &[T; MODES], width: f64) -> [T; 2] {
    at_ends(&slope_series(element)).map(|slope| slope * (2.0 / width))
}

impl Indicators {
    /// Measures the last attempt, at a `step` of this size, and widens the `levels` to hold it.
    pub(super) fn of(collocation: &Collocation, step: f64, levels: &mut Range) -> Self {
        let Collocation { field, change, conditions, .. } = collocation;
        let (radau, count) = (&*RADAU, field.cells.len());
        let root_of_dispersion = (conditions.signals[DISPERSION].peak() * step).sqrt();
        let mut elements = vec![ElementIndicators::default(); count];
        let [mut jumps, mut norms, mut slope_norms] = [(); 3].map(|()| Vec::with_capacity(count));
        // The slope on the right of the joint, and how rough and how rounded it is.
        let (mut beyond, mut roughness, mut rounding) = (conditions.signals[SLOPE], 0.0, 0.0);
        for (index, cell) in field.cells.iter().enumerate().rev() {
            let (first, change) = (element(&field.values, index), element(change, index));
            let last: [f64; MODES] = std::array::from_fn(|k| first[k] + change[k].last());
            jumps.push(norm(&series(&change.map(|z| z.dot(&radau.to_start))), cell.width));
            let last_series = series(&last);
            if cell.is_inside(1) {
                norms.push(norm(&last_series, cell.width));
                slope_norms.push(norm(&slope_series(&last), 4.0 / cell.width));
            }
            let swing: f64 = last_series[1..].iter().map(|c| c.abs()).sum();
            if last_series[0] - swing < levels[0] || last_series[0] + swing > levels[1] {
                *levels = hull(*levels, range(&TABLES.values_of(&last_series)));
            }

            let mut peaks = [0.0; MODES];
            (DEGREE - 2..DEGREE)
                .for_each(|k| peaks[k] = (change[k] + Stages::all(first[k])).peak());
            elements[index].tail = tail(&peaks, cell.width);

            let (steady, moving) = (end_slopes(first, cell.width), end_slopes(change, cell.width));
            let kink = beyond - moving[1] - Stages::all(steady[1]);
            let own_roughness = (peaks[DEGREE - 2] + peaks[DEGREE - 1]) / cell.width;
            let own_rounding = ROUNDING * (last_series[0].abs() + swing) / cell.width;
            let loss = root_of_dispersion * (mean_size(kink) - own_rounding - rounding).max(0.0);
            let coarser = &mut elements[index + usize::from(roughness > own_roughness)];
            coarser.kink = if coarser.kink > 0.0 { coarser.kink.hypot(loss) } else { loss };
            beyond = moving[0] + Stages::all(steady[0]);
            (roughness, rounding) = (own_roughness, own_rounding);
        }
        Self {
            jump: euclidean_norm(&jumps),
            elements,
            norm: euclidean_norm(&norms),
            slope_norm: euclidean_norm(&slope_norms),
        }
    }
}

/// The root mean square over a step.
fn mean_size(values: Stages) -> f64 {
    let peak = values.peak().max(f64::MIN_POSITIVE);
    let shares = values * peak.recip();
    peak * Stages::from_fn(|j| shares.0[j].powi(2)).dot(&RADAU.weights).sqrt()
}
