//! Error against time taken, for the accurate methods on the three benchmark problems.

mod support;

use std::time::Instant;

use kdv::Method;
use kdv::plot::{Figure, Style};
use kdv::prelude::*;

/// The best of three times, and the relative error, unless the run fails.
fn measure(
    preset: Preset,
    method: impl Method + Clone,
    time: Time,
    reference: &Solution,
) -> Option<(f64, f64)> {
    let (problem, mut seconds, mut solution) = (preset.problem(), f64::INFINITY, None);
    for _ in 0..3 {
        let start = Instant::now();
        solution = problem.solve(method.clone(), time.clone()).ok();
        seconds = seconds.min(start.elapsed().as_secs_f64());
    }
    let grid = problem.grid();
    let error = grid.norm_l2(&(&solution?.last() - &reference.last())).ok()?
        / grid.norm_l2(&problem.initial()).ok()?;
    (error < 0.1).then_some((seconds, error))
}

fn main() -> kdv::Result<()> {
    let adams = ExponentialAdams::new;
    let schemes: [&dyn Scheme; 4] = [&Etdrk4::new(), &adams(4), &adams(6), &adams(6).comoving()];
    for &preset in Preset::ALL {
        let (problem, end) = (preset.problem(), preset.time().end());
        let reference = problem.solve(
            Etdrk4::new(),
            preset.time().step(end * problem.grid().points() as f64 / 1.5e8),
        )?;
        let mut figure =
            Figure::new("seconds", "relative L² error").log_x().log_y().title(preset.to_string());
        for scheme in schemes {
            let steps = (0..22).map(|i| (64.0 * 1.4_f64.powi(i)).round());
            let runs = steps.filter_map(|steps| {
                measure(preset, scheme, preset.time().step(end / steps), &reference)
            });
            figure = figure.curve(
                Style::Marked,
                scheme.name(),
                runs.take_while(|&(_, error)| error > 2e-12),
            );
        }
        let auto = (3..=10).filter_map(|digits| {
            measure(preset, Auto::tolerance(0.1_f64.powi(digits)), preset.time(), &reference)
        });
        support::save(
            &preset.to_string(),
            &figure.curve(Style::Points, "Auto, 1e-3 to 1e-10", auto),
        )?;
    }
    Ok(())
}
