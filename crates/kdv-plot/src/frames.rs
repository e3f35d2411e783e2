//! The pictures of a solution's frames, wherever those lie. It is not public API.

use kdv_core::Result;
use kdv_core::internal::{SolutionView, tapered};
use kdv_grid::check::Short;
use kdv_grid::{Grid, require};
use kdv_model::Drift;
use kdv_spectral::Interpolant;
use ndarray::{Array2, ArrayView1, s};

use crate::drawing::Style;
use crate::figure::Figure;
use crate::heat_map::HeatMap;

/// The space-time picture has a row for each unit of the axes' height, and at most a column for
/// each pixel of a PNG.
const ROWS: usize = 420;
const MOST_COLUMNS: usize = 960;

/// A frame stands for the times within this share of the run. Ten even intervals then fill the
/// picture, in plain steps. Wider bands would look like waves that stand still.
const REACH: f64 = 0.05;

/// The most frames in a waterfall.
pub const RIDGES: usize = 41;

/// See [`crate::profiles`].
pub fn profiles(solution: SolutionView<'_>) -> Figure {
    some_frames(solution, 5).fold(titled(solution, "x", "u"), |figure, (t, u)| {
        figure.curve(
            Style::Line,
            time_label(t),
            solution.grid().nodes().into_iter().zip(u.iter().copied()),
        )
    })
}

/// See [`crate::space_time`].
pub fn space_time(solution: SolutionView<'_>) -> Figure {
    let (grid, times, frames) = (solution.grid(), solution.times(), solution.frames());
    let (start, n) = (times[0], grid.points());
    let span = if times.len() > 1 { solution.final_time() - start } else { start.abs().max(1.0) };
    let columns = n.min(MOST_COLUMNS);
    let values = Array2::from_shape_fn((ROWS, columns), |(row, column)| {
        let t = start + span * ((row as f64 + 0.5) / ROWS as f64);
        // A blend of two frames would show crests where there never were any.
        let frame = nearest(times, t);
        if (times[frame] - t).abs() > REACH * span {
            return f64::NAN;
        }
        // The largest value that a column covers, so that a narrow soliton stays visible.
        let nodes = frames.slice(s![frame, column * n / columns..(column + 1) * n / columns]);
        nodes.fold(0.0, |top: f64, &u| if u.abs() > top.abs() { u } else { top })
    });
    let edges = [grid.left(), grid.node(n)].map(|x| x - 0.5 * grid.spacing());
    titled(solution, "x", "t").heat_map(HeatMap::new("u", edges, [start, start + span], values))
}

/// See [`crate::waterfall`].
pub fn waterfall(solution: SolutionView<'_>) -> Figure {
    let span = solution.final_time() - solution.times()[0];
    let peak = solution.frames().fold(0.0, |top: f64, u| top.max(u.abs()));
    let rough = 0.15 * span / peak;
    // One digit, so that the label gives the scale exactly.
    let scale: f64 =
        format!("{rough:.0e}").parse().ok().filter(|scale: &f64| scale.is_normal()).unwrap_or(1.0);
    some_frames(solution, RIDGES).rev().fold(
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

/// See [`crate::spectrum`].
pub fn spectrum(solution: SolutionView<'_>) -> Result<Figure> {
    some_frames(solution, 3).try_fold(
        titled(solution, "wavenumber k", "|û(k)|").log_y(),
        |figure, (t, u)| {
            let interpolant = if solution.run().is_on_line() {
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

/// See [`crate::drift`].
pub fn drift(solution: SolutionView<'_>) -> Result<Figure> {
    require!(
        !solution.run().is_on_line(),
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

pub(crate) fn titled(solution: SolutionView<'_>, x_label: &str, y_label: &str) -> Figure {
    let (equation, scheme) = (solution.equation(), solution.run().scheme());
    let domain = if solution.run().is_on_line() { " on the line" } else { "" };
    Figure::new(x_label, y_label).title(format!("{equation}{domain}, {scheme}"))
}

fn time_label(t: f64) -> String {
    format!("t = {:.5}", Short(t))
}

/// At most this many frames, evenly chosen, the first and the last among them.
fn some_frames(
    solution: SolutionView<'_>,
    most: usize,
) -> impl DoubleEndedIterator<Item = (f64, ArrayView1<'_, f64>)> {
    let last = solution.times().len() - 1;
    let gaps = last.min(most - 1);
    (0..=gaps).map(move |i| solution.frame(i * last / gaps.max(1)))
}

/// The index of the one among increasing `times` that is nearest to `t`.
pub(crate) fn nearest(times: &[f64], t: f64) -> usize {
    let after = times.partition_point(|&time| time < t).min(times.len() - 1);
    after - usize::from(after > 0 && t - times[after - 1] < times[after] - t)
}
