//! The Zabusky–Kruskal problem on 256 points to T = 160, some sixteen recurrences.

mod support;

use kdv::prelude::*;
use kdv::{Progress, plot};

fn main() -> kdv::Result<()> {
    let problem = Preset::ZabuskyKruskal.problem_on(256)?;
    let solution = problem.solve_with(
        ExponentialAdams::new(6),
        Time::until(160.0).step(5e-4).frames(800),
        Progress::new(),
    )?;
    println!("{solution}");
    println!(
        "max |u| over all frames: {:.3}",
        solution.frames().fold(0.0, |peak: f64, u| peak.max(u.abs()))
    );
    println!("drift: {}", solution.drift()?);
    support::save("drift", &plot::drift(&solution)?)?;
    support::save("spectrum", &plot::spectrum(&solution)?)
}
