//! Solves from a profile in a file: `solve_profile examples/data/hump.csv --until 2 --out
//! result.npz`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use kdv::io::{self, ProfileReader, RightEnd};
use kdv::prelude::*;
use kdv::{Error, InvalidInput, Progress, plot};

/// Solves u_t + a u_x + ε u u_x + β u_xxx = 0 on a periodic domain, from the profile in a file.
#[derive(Parser)]
#[command(name = "solve_profile", allow_negative_numbers = true)]
struct Options {
    /// Text with the columns x and u, or a .npy array
    file: PathBuf,
    /// The final time
    #[arg(long, value_name = "T")]
    until: f64,
    /// Where the solution goes, as .npz or .csv; a .png goes beside it
    #[arg(long, default_value = "result.npz")]
    out: PathBuf,
    /// a, the coefficient of u_x
    #[arg(long, default_value_t = 0.0)]
    advection: f64,
    /// ε, the coefficient of u u_x
    #[arg(long, default_value_t = 1.0)]
    nonlinearity: f64,
    /// β, the coefficient of u_xxx
    #[arg(long, default_value_t = 1.0)]
    dispersion: f64,
    /// The largest L² error, relative to the profile's norm
    #[arg(long, default_value = "1e-6")]
    tolerance: f64,
    /// How many evenly spaced frames to store after the first
    #[arg(long, default_value_t = 100)]
    frames: usize,
    /// The periodic domain, for a file that holds u alone
    #[arg(long, num_args = 2, value_names = ["LEFT", "RIGHT"])]
    domain: Option<Vec<f64>>,
    /// Whether the last row is the right end of the domain, where the data cannot tell
    #[arg(long, value_parser = ["repeated", "excluded"])]
    right_end: Option<String>,
    /// The most work to spend, in grid points times steps
    #[arg(long, default_value = "2e9")]
    work_budget: f64,
}

fn run(options: &Options) -> kdv::Result<()> {
    let picture = options.out.with_extension("png");
    let refuse =
        |why: &str| Err(InvalidInput::new(format!("--out {} {why}", options.out.display())).into());
    if !options.out.extension().is_some_and(|extension| {
        ["npz", "csv"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    }) {
        return refuse("has no known format; end it in .npz or .csv");
    }
    if options
        .out
        .canonicalize()
        .is_ok_and(|out| options.file.canonicalize().is_ok_and(|file| file == out))
    {
        return refuse("would overwrite the profile; choose another name");
    }

    let mut reader = ProfileReader::new();
    if let Some([left, right]) = options.domain.as_deref() {
        reader = reader.domain(*left, *right);
    }
    if let Some(right_end) = &options.right_end {
        reader = reader.right_end(if right_end == "repeated" {
            RightEnd::Repeated
        } else {
            RightEnd::Excluded
        });
    }
    let profile = reader.read(&options.file)?;
    profile.notes().iter().for_each(|note| println!("note: {note}"));

    let equation = Equation::kdv()
        .with_advection(options.advection)
        .with_nonlinearity(options.nonlinearity)
        .with_dispersion(options.dispersion);
    let method = Auto::tolerance(options.tolerance).work_budget(options.work_budget);
    let solution = profile.problem(equation)?.solve_with(
        method,
        Time::until(options.until).frames(options.frames),
        Progress::new(),
    )?;
    println!("{solution}");
    if solution.diagnostics().is_empty() {
        println!("diagnostics: the datum is periodic and the grid resolves every frame");
    }
    println!("drift: {}", solution.drift()?);

    io::save(&solution, &options.out)?;
    plot::profiles(&solution).save(&picture)?;
    println!("wrote {} and {}", options.out.display(), picture.display());
    Ok(())
}

fn main() -> ExitCode {
    let Err(error) = run(&Options::parse()) else { return ExitCode::SUCCESS };
    // The library's remedies name its methods; here they are flags.
    let message = error
        .to_string()
        .replace("work_budget()", "--work-budget")
        .replace("right_end()", "--right-end");
    eprintln!("error: {}", message.replace("give the domain", "give --domain LEFT RIGHT"));
    if let Error::ToleranceNotMet { frames: Some(frames), .. } = &error {
        frames.diagnostics().iter().for_each(|diagnostic| eprintln!("warning: {diagnostic}"));
    }
    ExitCode::FAILURE
}
