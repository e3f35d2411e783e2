//! How far the elements go on beyond an open end.
//!
//! No layer absorbs the waves. They go on under the same equation, into so much room that nothing
//! can go from one of its ends to the other towards growing y: beyond the last end no wave reaches
//! the far wall, and beyond the first no echo comes back.
//!
//! If no speed a + εu + γu² exceeds c, the L² norm with the weight e^{μy} grows no faster than
//! e^{(βμ³ + νμ² + cμ)t}. So at most a share e^{−μD + (βμ³ + νμ² + cμ)T} of anything goes a distance
//! D, and the best μ makes that e^{−ℓ} within D = cT + 3(βT)^⅓(ℓ/2)^⅔ + 2(νTℓ)^½. A run checks at its
//! end that its speeds were within the c for which it had room.

use kdv_core::internal::Range;

use super::survey::Survey;
use crate::kernels::elements::mapped::{DISPERSION, VISCOSITY};

/// The first run has room for this many times the range of its data, since a bore doubles its height
/// as it turns into solitons.
const FIRST_MARGIN: f64 = 2.2;

/// A later run has room for this many times the range that the last one had.
const LATER_MARGIN: f64 = 1.1;

/// The values to expect of a solution whose datum and ends have these `levels`.
pub(super) fn first_guess(levels: Range) -> Range {
    stretched(levels, 2.0 * FIRST_MARGIN - 1.0)
}

/// The values to expect of a run after one that had these `levels`.
pub(super) fn next_guess(levels: Range) -> Range {
    stretched(levels, 2.0 * LATER_MARGIN - 1.0)
}

fn stretched([low, high]: Range, factor: f64) -> Range {
    [-0.5, 0.5].map(|side| low.midpoint(high) + side * factor * (high - low))
}

/// The room that leaves an `echo` of at most this share within the `span`, for u within `levels`.
pub(super) fn length(survey: &Survey, levels: Range, span: f64, echo: f64) -> f64 {
    let ([_, beta], [_, nu]) = (survey.ranges[DISPERSION], survey.ranges[VISCOSITY]);
    let (speed, exponent) = (survey.speeds(levels)[1].max(0.0), -echo.ln());
    speed * span
        + 3.0 * (beta * span * exponent * exponent / 4.0).cbrt()
        + 2.0 * (nu * span * exponent).sqrt()
}
