//! The experiment of 1965: a cosine breaks into eight solitons. The original scheme then blows up,
//! while the two multisymplectic ones go on.

mod support;

use kdv::plot::{self, Figure, Style};
use kdv::prelude::*;
use kdv::{Error, Progress};
use support::{profile, save};

const STEP: f64 = 1e-4;

fn main() -> kdv::Result<()> {
    let preset = Preset::ZabuskyKruskal;
    let problem = preset.problem_on(200)?;
    let grid = problem.grid();
    let mut profiles =
        Figure::new("x", "u").title("Eight solitons at t = 3.6/π, h = 0.01, τ = 1e-4");
    let mut peaks = Figure::new("t", "max |u|")
        .log_y()
        .y_range(0.8, 200.0)
        .title("The Zabusky–Kruskal scheme blows up");

    let schemes: [&dyn Scheme; 3] = [&ZabuskyKruskal::new(), &EulerBox::new(), &WangWangHu::new()];
    for scheme in schemes {
        let solitons = problem.solve(scheme, preset.time().step(STEP))?;
        println!(
            "{}: the tallest soliton is {:.3}",
            scheme.name(),
            grid.norm_max(&solitons.last())?
        );
        profiles = profiles.curve(Style::Line, scheme.name(), profile(grid, solitons.last()));

        let mut history = Vec::new();
        let watch = each_frame(|now| {
            let peak = now.state().fold(0.0, |peak: f64, u| peak.max(u.abs()));
            history.push((now.time(), peak));
            Flow::stop_if(peak > 100.0)
        });
        let time = Time::until(1000.0).step(STEP).frames(1_000_000).discard_frames();
        match problem.solve_with(scheme, time, (watch, Progress::new())) {
            Ok(run) if run.stopped_early() => {
                println!("  passes |u| = 100 by t = {:.3}", run.final_time())
            }
            Err(Error::BlowUp { time, .. }) => println!("  blows up by t = {time:.3}"),
            run => println!(
                "  stays below {:.2} up to t = {}",
                history.iter().map(|peak| peak.1).fold(0.0, f64::max),
                run?.final_time()
            ),
        }
        peaks = peaks.curve(
            Style::Line,
            scheme.name(),
            history.into_iter().take_while(|(t, _)| *t <= 10.0),
        );
    }

    let accurate = preset.problem().solve(Auto::tolerance(1e-8), preset.time())?;
    save(
        "fig01",
        &profiles.curve(Style::Guide, "Auto, 1e-8", profile(accurate.grid(), accurate.last())),
    )?;
    save("fig02", &peaks)?;
    let film = preset.problem().solve(Auto::tolerance(1e-6), Time::until(5.0).frames(420))?;
    save("fig03", &plot::space_time(&film))
}
