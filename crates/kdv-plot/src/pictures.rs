//! The usual pictures, one call each.

use std::f64::consts::PI;

use kdv_analysis::{Amplification, Convergence};
use kdv_core::{Result, Solution};
use kdv_grid::check::{self, Short};

use crate::drawing::Style;
use crate::figure::Figure;
use crate::frames;
use crate::heat_map::HeatMap;

/// u against x, for up to five frames from the first to the last.
pub fn profiles(solution: &Solution) -> Figure {
    frames::profiles(solution.view())
}

/// u as colours over x and t. It looks best with a hundred frames or more.
///
/// Each row shows the stored frame that is nearest in time. It stays white if there is none within
/// a twentieth of the run.
pub fn space_time(solution: &Solution) -> Figure {
    frames::space_time(solution.view())
}

/// Up to 41 frames, each raised by its time and hiding the later ones behind it.
pub fn waterfall(solution: &Solution) -> Figure {
    frames::waterfall(solution.view())
}

/// |û| against the wavenumber, for up to three frames of a periodic solution, or of a window on
/// the line, which is tapered at its ends.
///
/// A resolved spectrum falls to rounding, near 1e-16, before the end of the axis.
pub fn spectrum(solution: &Solution) -> Result<Figure> {
    frames::spectrum(solution.view())
}

/// The relative [`Drift`](kdv_model::Drift) of the three invariants against time. A drift of
/// exactly 0 is left out.
pub fn drift(solution: &Solution) -> Result<Figure> {
    frames::drift(solution.view())
}

/// Errors against step or grid size on logarithmic axes, for labelled studies, with their slopes.
pub fn convergence<'a, L: AsRef<str>>(
    studies: impl IntoIterator<Item = (L, &'a Convergence)>,
) -> Figure {
    studies.into_iter().fold(
        Figure::new("step or grid size", "error").log_x().log_y(),
        |figure, (label, study)| {
            let points = study.sizes().iter().copied().zip(study.errors().iter().copied());
            figure.curve(
                Style::Marked,
                format!("{} (slope {:.2})", label.as_ref(), study.slope()),
                points,
            )
        },
    )
}

/// The stability region for steps up to `largest_step`: white where no root exceeds 1 in modulus,
/// and the growth in a step elsewhere.
pub fn stability(amplification: &Amplification, largest_step: f64) -> Result<Figure> {
    check::positive("the largest step", largest_step)?;
    let growth = HeatMap::from_fn(
        "growth |ξ| in a step (white: stable)",
        [0.0, PI],
        [0.0, largest_step],
        |w, step| {
            amplification
                .roots(w, step)
                .map(|roots| if roots.growth() > 1.0 + 1e-12 { roots.growth() } else { f64::NAN })
        },
    )?;
    let figure = Figure::new("w = kh", "step τ").title("Von Neumann stability").heat_map(growth);
    Ok(match amplification.largest_stable_step() {
        limit if limit <= largest_step => figure.curve(
            Style::Guide,
            format!("τ = {:.4}", Short(limit)),
            [(0.0, limit), (PI, limit)],
        ),
        _ => figure,
    })
}
