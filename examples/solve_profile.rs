//! Solves from a profile in a file: `solve_profile examples/data/hump.csv --until 2 --out
//! result.npz`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use kdv::io::{self, Fault, FaultKind, Profile, ProfileReader, RightEnd};
use kdv::ndarray::Axis;
use kdv::prelude::*;
use kdv::{Denoised, Diagnostic, Error, InvalidInput, Progress, Setting, plot};

/// Solves u_t + a u_x + ε u u_x + β u_xxx = 0 from the profile in a file.
#[derive(Parser)]
#[command(name = "solve_profile", allow_negative_numbers = true)]
struct Options {
    /// x and u, or u alone, as text, .npy, .npz or .mat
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
    /// The largest L² error, relative to the largest frame [default: just below the profile's own
    /// error, from 1e-6 to 1e-3]
    #[arg(long)]
    tolerance: Option<f64>,
    /// Solve on the whole line, of which the profile is a window, instead of a periodic domain
    #[arg(long)]
    line: bool,
    /// Remove the noise floor from the profile's spectrum before solving
    #[arg(long)]
    denoise: bool,
    /// How many evenly spaced frames to store after the first
    #[arg(long, default_value_t = 100)]
    frames: usize,
    /// Keep only the first and the last frame
    #[arg(long)]
    discard_frames: bool,
    /// The most memory for the frames, in GiB
    #[arg(long, default_value_t = 4)]
    memory_limit: u64,
    /// The periodic domain, for a file that holds u alone
    #[arg(long, num_args = 2, value_names = ["LEFT", "RIGHT"])]
    domain: Option<Vec<f64>>,
    /// Whether the last row is the right end of the domain, where the data cannot tell
    #[arg(long, value_parser = ["repeated", "excluded"])]
    right_end: Option<String>,
    /// The column or array that holds u, by its name or its number from 1
    #[arg(long, value_name = "NAME")]
    u_column: Option<String>,
    /// The column or array that holds x
    #[arg(long, value_name = "NAME")]
    x_column: Option<String>,
    /// Whether the first row of numbers is a header, where the data cannot tell
    #[arg(long, value_name = "BOOL")]
    header: Option<bool>,
    /// The largest profile to read, in MiB
    #[arg(long, default_value_t = 256)]
    size_limit: u64,
    /// The most work to spend, in grid points times steps
    #[arg(long, default_value = "2e9")]
    work_budget: f64,
}

fn reader(options: &Options) -> ProfileReader {
    let mut reader = ProfileReader::new().size_limit(options.size_limit.saturating_mul(1 << 20));
    if let Some([left, right]) = options.domain.as_deref() {
        reader = reader.domain(*left, *right);
    }
    if let Some(end) = &options.right_end {
        let is_repeated = end == "repeated";
        reader =
            reader.right_end(if is_repeated { RightEnd::Repeated } else { RightEnd::Excluded });
    } else if options.line && options.domain.is_none() {
        // No row of a window repeats another.
        reader = reader.right_end(RightEnd::Excluded);
    }
    if let Some(name) = &options.u_column {
        reader = reader.u_column(name);
    }
    if let Some(name) = &options.x_column {
        reader = reader.x_column(name);
    }
    options.header.map_or(reader, |is_header| reader.header(is_header))
}

/// The power of ten below the error that the profile has already, from its digits or its noise.
fn suitable_tolerance(profile: &Profile, denoised: &Denoised) -> f64 {
    let (rounding, noise) = (profile.precision(), denoised.removed());
    let error = rounding.max(noise);
    let tolerance = [1e-3, 1e-4, 1e-5].into_iter().find(|&power| power <= error).unwrap_or(1e-6);
    let reason = match noise > 2.0 * rounding {
        true => format!("the profile has noise of {noise:.0e}"),
        false => format!("the file's digits give the profile to {rounding:.0e}"),
    };
    println!("note: {reason} of its norm, so the tolerance is {tolerance:e}; --tolerance sets it");
    tolerance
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

    let profile = reader(options).read(&options.file)?;
    profile.notes().iter().for_each(|note| println!("note: {note}"));

    let equation = Equation::kdv()
        .with_advection(options.advection)
        .with_nonlinearity(options.nonlinearity)
        .with_dispersion(options.dispersion);
    let original =
        if options.line { profile.problem_on_line(equation) } else { profile.problem(equation) }?;
    if !options.line && has_unequal_ends(&original)? {
        println!("note: the ends of the profile differ; if it is not periodic, give --line");
    }
    let denoised = original.denoise()?;
    let problem = if options.denoise {
        println!("denoising: {denoised}");
        denoised.problem()
    } else {
        &original
    };
    let tolerance = options.tolerance.unwrap_or_else(|| suitable_tolerance(&profile, &denoised));
    let method = Auto::tolerance(tolerance).work_budget(options.work_budget);
    let time = Time::until(options.until)
        .frames(options.frames)
        .memory_limit(options.memory_limit.saturating_mul(1 << 30));
    let time = if options.discard_frames { time.discard_frames() } else { time };
    let solution = problem.solve_with(method, time, Progress::new())?;
    println!("{}", solution.report_with(flag));
    if solution.diagnostics().is_empty() {
        let ends = if options.line { "has levelled off" } else { "is periodic" };
        println!("diagnostics: the datum {ends} and the grid resolves every frame");
    }
    if !options.line {
        println!("drift: {}", solution.drift()?);
    }

    io::save(&solution, &options.out)?;
    plot::profiles(&solution).save(&picture)?;
    println!("wrote {} and {}", options.out.display(), picture.display());
    Ok(())
}

/// Whether the datum jumps by over a hundredth of its range where its ends meet.
fn has_unequal_ends(problem: &Problem) -> kdv::Result<bool> {
    let (equation, frame) = (problem.equation().clone(), problem.initial().insert_axis(Axis(0)));
    let datum = Solution::from_frames(equation, problem.grid(), "", vec![0.0], frame.to_owned())?;
    Ok(datum.diagnostics().iter().any(|sign| {
        matches!(sign, Diagnostic::NotPeriodic { mismatch: 0.01.., is_kink: false, .. })
    }))
}

/// This program's flag for a setting of the library.
fn flag(setting: Setting) -> Option<&'static str> {
    match setting {
        Setting::WorkBudget => Some("--work-budget"),
        Setting::MemoryLimit => Some("--memory-limit"),
        Setting::DiscardFrames => Some("--discard-frames"),
        Setting::Denoise => Some("--denoise"),
        Setting::OnLine => Some("--line"),
        _ => None,
    }
}

/// The error, with this program's flags for its remedy.
fn message(error: &Error, options: &Options) -> String {
    let Some(fault) = Fault::of(error) else {
        return error.message_with(flag);
    };
    let remedy = match fault.kind() {
        FaultKind::DomainNeeded => "give --domain LEFT RIGHT, or add a column x",
        FaultKind::DomainMismatch => "leave --domain out, or name u alone with --u-column",
        FaultKind::RightEndUnclear => {
            "give --right-end repeated or --right-end excluded, or --line if u is not periodic"
        }
        FaultKind::ColumnsUnclear => "choose with --u-column and --x-column",
        FaultKind::HeaderUnclear => "give --header true or --header false",
        FaultKind::TooLarge => "use fewer points, or raise --size-limit",
        FaultKind::OutOfMemory => "use fewer points",
        FaultKind::SavedSolution => "give a file that holds x and one frame of u",
        _ => return error.to_string(),
    };
    format!("{}: {}; {remedy}", options.file.display(), fault.finding())
}

fn main() -> ExitCode {
    let options = Options::parse();
    let Err(error) = run(&options) else { return ExitCode::SUCCESS };
    eprintln!("error: {}", message(&error, &options));
    if let Error::ToleranceNotMet { frames: Some(frames), .. } = &error {
        eprintln!("the best effort was {}", frames.report_with(flag));
    }
    ExitCode::FAILURE
}
