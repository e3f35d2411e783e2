//! The usual pictures, one call each.

use std::f64::consts::PI;

use kdv_analysis::{Amplification, Convergence};
use kdv_core::internal::tapered;
use kdv_core::{Result, Solution};
use kdv_grid::check::{self, Short};
use kdv_grid::{Grid, require};
use kdv_model::Drift;
use kdv_spectral::Interpolant;
use ndarray::{Array2, ArrayView1, s};

use crate::drawing::Style;
use crate::figure::Figure;
use crate::heat_map::HeatMap;

/// u against x, for up to five frames from the first to the last.
pub fn profiles(solution: &Solution) -> Figure {
    some_frames(solution, 5).fold(titled(solution, "x", "u"), |figure, (t, u)| {
        figure.curve(
            Style::Line,
            time_label(t),
            solution.grid().nodes().into_iter().zip(u.iter().copied()),
        )
    })
}

/// u as colours over x and t. It looks best with a hundred frames or more.
pub fn space_time(solution: &Solution) -> Figure {
    const ROWS: usize = 420;
    let (grid, times, frames) = (solution.grid(), solution.times(), solution.frames());
    let (start, n) = (times[0], grid.points());
    let span = if times.len() > 1 { solution.final_time() - start } else { start.abs().max(1.0) };
    let columns = n.min(960);
    let values = Array2::from_shape_fn((ROWS, columns), |(row, column)| {
        // The largest value that a column covers, so that a narrow soliton stays visible.
        let covered = |frame: usize| {
            let nodes = frames.slice(s![frame, column * n / columns..(column + 1) * n / columns]);
            nodes.fold(0.0, |top: f64, &u| if u.abs() > top.abs() { u } else { top })
        };
        let t = start + span * (row as f64 + 0.5) / ROWS as f64;
        match times.partition_point(|&time| time <= t) {
            after if after == times.len() => covered(after - 1),
            after => {
                let share = (t - times[after - 1]) / (times[after] - times[after - 1]);
                (1.0 - share) * covered(after - 1) + share * covered(after)
            }
        }
    });
    let edges = [grid.left(), grid.node(n)].map(|x| x - 0.5 * grid.spacing());
    titled(solution, "x", "t").heat_map(HeatMap::new("u", edges, [start, start + span], values))
}

/// Up to 41 frames, each raised by its time and hiding the later ones behind it.
pub fn waterfall(solution: &Solution) -> Figure {
    let span = solution.final_time() - solution.times()[0];
    let peak = solution.frames().fold(0.0, |top: f64, u| top.max(u.abs()));
    let rough = 0.15 * span / peak;
    // One digit, so that the label gives the scale exactly.
    let scale: f64 =
        format!("{rough:.0e}").parse().ok().filter(|scale: &f64| scale.is_normal()).unwrap_or(1.0);
    some_frames(solution, 41).rev().fold(
        titled(solution, "x", &format!("t + {} u", Short(scale))),
        |figure, (t, u)| {
            figure.curve(
                Style::Ridge,
                "",
                solution.grid().nodes().into_iter().zip(u.iter().map(|u| t + scale * u)),
            )
        },
    )
}

/// |û| against the wavenumber, for up to three frames of a periodic solution, or of a window on
/// the line, which is tapered at its ends.
///
/// A resolved spectrum falls to rounding, near 1e-16, before the end of the axis.
pub fn spectrum(solution: &Solution) -> Result<Figure> {
    some_frames(solution, 3).try_fold(
        titled(solution, "wavenumber k", "|û(k)|").log_y(),
        |figure, (t, u)| {
            let interpolant = if solution.is_on_line() {
                let (grid, points) = (solution.grid(), u.len());
                let closed = Grid::periodic(grid.left(), grid.node(points), points)?;
                Interpolant::new(closed, &tapered(u))?
            } else {
                Interpolant::new(solution.grid(), &u)?
            };
            let sizes =
                interpolant.coefficients().into_iter().map(|coefficient| coefficient.norm());
            let points =
                interpolant.wavenumbers().into_iter().zip(sizes).filter(|(_, size)| *size > 0.0);
            Ok(figure.curve(Style::Line, time_label(t), points))
        },
    )
}

/// The relative [`Drift`] of the three invariants against time. A drift of exactly 0 is left out.
pub fn drift(solution: &Solution) -> Result<Figure> {
    require!(
        !solution.is_on_line(),
        "the invariants do not hold in a window on the line, so their drift is no error; draw \
         the solution's invariants yourself to see what leaves"
    );
    let invariants = solution.invariants()?;
    let drifts: Vec<Drift> = invariants.iter().map(|now| now.drift_from(&invariants[0])).collect();
    let style = if drifts.len() > 30 { Style::Line } else { Style::Marked };
    let points = |part: fn(&Drift) -> f64| {
        solution
            .times()
            .iter()
            .copied()
            .zip(drifts.iter().map(part))
            .filter(|&(t, drift)| drift > 0.0 || t == solution.times()[0])
    };
    Ok(titled(solution, "t", "relative drift")
        .log_y()
        .curve(style, "mass", points(Drift::mass))
        .curve(style, "momentum", points(Drift::momentum))
        .curve(style, "energy", points(Drift::energy)))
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

pub(crate) fn titled(solution: &Solution, x_label: &str, y_label: &str) -> Figure {
    let (equation, scheme) = (solution.equation(), solution.scheme());
    let domain = if solution.is_on_line() { " on the line" } else { "" };
    Figure::new(x_label, y_label).title(format!("{equation}{domain}, {scheme}"))
}

fn time_label(t: f64) -> String {
    format!("t = {:.5}", Short(t))
}

/// At most this many frames, evenly chosen, the first and the last among them.
fn some_frames(
    solution: &Solution,
    most: usize,
) -> impl DoubleEndedIterator<Item = (f64, ArrayView1<'_, f64>)> {
    let last = solution.times().len() - 1;
    let gaps = last.min(most - 1);
    let indices = (0..=gaps).map(move |i| i * last / gaps.max(1));
    indices.map(|index| {
        (solution.times()[index], solution.frames().index_axis_move(ndarray::Axis(0), index))
    })
}
