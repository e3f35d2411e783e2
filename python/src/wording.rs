//! The library's messages, with Python's keywords for the options that they advise.

use kdv::Error;
use kdv::io::{Fault, FaultKind};
use kdv_grid::check::{Message, Name};

pub fn worded(message: impl Into<Message>) -> String {
    message.into().worded(keyword)
}

/// The message of an `error`, which may be about a file.
pub fn of_error(error: &Error) -> String {
    let (Error::File { path, .. }, Some(fault)) = (error, Fault::of(error)) else {
        return worded(error);
    };
    let remedy = match fault.kind() {
        FaultKind::RightEndUnclear => {
            "say which with endpoint=False or endpoint=True, as in linspace"
        }
        FaultKind::OutOfMemory => "free some, or load only the last frame with last=True",
        FaultKind::NotASolution => "read a profile with NumPy",
        _ => return worded(error),
    };
    let place = path.as_ref().map_or_else(String::new, |path| format!("{}: ", path.display()));
    format!("{place}{}; {remedy}", fault.finding())
}

fn keyword(name: Name) -> &'static str {
    match name {
        Name::AllowUnstable => "allow_unstable=True",
        Name::Auto => r#"scheme="Auto""#,
        Name::BoundaryFunction => "boundary=",
        Name::Denoise => "denoise=True",
        Name::DiscardFrames => "frames=1",
        Name::DispersionRelation => "dispersion_relation=",
        Name::Ends => "left= and right=",
        Name::FixedSteps => r#"scheme="ExponentialAdams""#,
        Name::Interval => r#"domain="interval""#,
        Name::Layer => "layer=kdv.Layer",
        Name::MemoryLimit => "memory_limit=",
        Name::OnLine => r#"domain="line""#,
        Name::Periodic => r#"domain="periodic""#,
        Name::Room => "room=",
        Name::Slope => "left_slope= or right_slope=",
        Name::Step => "step=",
        Name::Symbol => "symbol=",
        Name::VaryInTime => "in_time=",
        Name::WorkBudget => "work_budget=",
    }
}
