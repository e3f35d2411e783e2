//! The signs for a window on the whole line. Waves come and go there, so no invariant holds.

use kdv_spectral::engine::RealTransform;
use ndarray::{Array1, ArrayView1, ArrayViewMut1};

use super::{Diagnostic, NOTICEABLE};
use crate::Solution;
use crate::line::Line;
use crate::values::range;

/// A frame is tapered over this many nodes at each end, or over half of a smaller window.
const TAPER_NODES: f64 = 48.0;

/// The taper covers this many of its own widths.
const TAPER_WIDTHS: f64 = 10.0;

pub(super) fn signs(solution: &Solution, line: &Line) -> Vec<Diagnostic> {
    let change = line.unevenness();
    let not_level = (change > NOTICEABLE).then_some(Diagnostic::NotLevel { change });
    not_level.into_iter().chain(under_resolved(solution)).collect()
}

/// The values `u` in a window, made periodic: the straight line through their ends is taken out,
/// and the rest goes smoothly to 0 there.
pub fn tapered(u: ArrayView1<'_, f64>) -> Array1<f64> {
    let last = (u.len() - 1) as f64;
    let width = TAPER_NODES.min(0.5 * last) / TAPER_WIDTHS;
    Array1::from_shape_fn(u.len(), |j| {
        let chord = u[0] + (u[u.len() - 1] - u[0]) * (j as f64 / last);
        let depth = (j as f64).min(last - j as f64) / width;
        (u[j] - chord) * 0.5 * libm::erfc(0.5 * TAPER_WIDTHS - depth)
    })
}

fn under_resolved(solution: &Solution) -> Option<Diagnostic> {
    let points = solution.grid().points();
    // A shorter taper would itself reach the top modes.
    if (points as f64) < 2.0 * TAPER_NODES {
        return None;
    }
    let extremes = solution.iter().map(|(_, u)| range(u));
    let unit = extremes
        .fold(f64::MIN_POSITIVE, |top, [low, high]| top.max(high - low).max(1e-8 * high.abs()));
    let (mut transform, mut modes) =
        (RealTransform::new(points), kdv_spectral::engine::Modes::zeros(points));
    let (mut worst, mut waves) = ((0.0, 0.0), 1e-3_f64);
    for (time, u) in solution.iter() {
        ArrayViewMut1::from(transform.values()).assign(&(tapered(u) / unit));
        transform.forward(&mut modes);
        waves = waves.max(modes.norm_from(1));
        let top = modes.norm_from(points / 2 - points / 20);
        worst = if top > worst.1 { (time, top) } else { worst };
    }
    let (time, tail) = (worst.0, worst.1 / waves);
    (tail > NOTICEABLE).then_some(Diagnostic::UnderResolved { time, tail })
}
