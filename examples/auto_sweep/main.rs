//! Holds `Auto` to its promise on seeded random problems.
//!
//! `cargo run --release --example auto_sweep -- --runs 2000` fails if a run is refused, if its
//! error is above its tolerance or its estimate, or if its frames are not finite or not those asked
//! for.
//!
//! Most references are exact solutions, or come from a solver that shares no code with kdv. Four
//! families on intervals have only kdv itself: two its fixed steps, and two `Auto` at a finer
//! tolerance. The table says which. If `Auto` refuses such a reference, the problem's runs are
//! checked for everything but their error, and the table counts it.

mod sweep;

use std::process::ExitCode;

use clap::Parser;

use sweep::{Report, Suite, Sweep};

/// Checks Auto's errors and estimates on random problems.
#[derive(Parser)]
struct Arguments {
    /// How many runs to check. A problem serves four, or eight if it is rough or unstable.
    #[arg(long, default_value_t = 200)]
    runs: usize,
    /// Another seed gives other problems.
    #[arg(long, default_value_t = 1895)]
    seed: u32,
    /// A factor on the work that a reference may take. With more, fewer problems are shortened.
    #[arg(long, default_value_t = 1.0, value_parser = positive)]
    effort: f64,
    /// Check only the problem of this number.
    #[arg(long, value_name = "N", conflicts_with = "runs")]
    only: Option<u32>,
    /// Take smooth periodic data and constant equations. This is the default.
    #[arg(long, group = "suite")]
    smooth: bool,
    /// Take noise, jumps, kinks, seams and rounded values.
    #[arg(long, group = "suite")]
    rough: bool,
    /// Take forcings, gain, rotation, symbols and factors.
    #[arg(long, group = "suite")]
    driven: bool,
    /// Take problems on the whole line.
    #[arg(long, group = "suite")]
    line: bool,
    /// Take problems with ends.
    #[arg(long, group = "suite")]
    intervals: bool,
    /// Take modulational instability and unstable symbols.
    #[arg(long, group = "suite")]
    unstable: bool,
    /// Take functions that even samples would miss: resonant, brief, or at late times.
    #[arg(long, group = "suite")]
    aliased: bool,
    /// Take functions with jumps, kinks, seams and slow tails, and runs to a steady state.
    #[arg(long, group = "suite")]
    imperfect: bool,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or("it must be a positive number")
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let suite: Suite = match arguments {
        Arguments { rough: true, .. } => sweep::ROUGH,
        Arguments { driven: true, .. } => sweep::DRIVEN,
        Arguments { line: true, .. } => sweep::LINE,
        Arguments { intervals: true, .. } => sweep::INTERVALS,
        Arguments { unstable: true, .. } => sweep::UNSTABLE,
        Arguments { aliased: true, .. } => sweep::ALIASED,
        Arguments { imperfect: true, .. } => sweep::IMPERFECT,
        _ => sweep::SMOOTH,
    };
    let Arguments { runs, seed, effort, only, .. } = arguments;
    let draws = Sweep { effort, only, ..Sweep::new(suite, seed, runs) }.draw();
    let report = Report::of(&draws);
    println!("{report}");
    if report.passes() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
