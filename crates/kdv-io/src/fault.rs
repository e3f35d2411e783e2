//! Why a file was refused, in a form that a program can act on.

use std::{fmt, io};

use kdv_core::{Error, Result};

/// Why the contents of a file were refused. It is the `cause` inside an [`Error::File`].
///
/// It prints as the [`finding`](Self::finding), and then the method that answers it. A program with
/// options of its own words the remedy itself:
///
/// ```
/// # use kdv_io::{Fault, FaultKind, ProfileReader};
/// let text = "x,height,slope\n0,1,4\n1,2,5\n2,3,6\n";
/// let error = ProfileReader::new().read_from(text.as_bytes()).unwrap_err();
/// let fault = Fault::of(&error).expect("the contents are at fault");
/// assert_eq!(fault.kind(), FaultKind::ColumnsUnclear);
/// assert_eq!(fault.columns(), ["x", "height", "slope"]);
/// println!("{}; choose one with --column", fault.finding());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    kind: FaultKind,
    finding: String,
    line: Option<usize>,
    columns: Vec<String>,
}

/// What a [`Fault`] needs from the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultKind {
    /// There is no x. Give `ProfileReader::domain`.
    DomainNeeded,
    /// x disagrees with the domain that was given.
    DomainMismatch,
    /// The last row may or may not be the right end. Give `ProfileReader::right_end`.
    RightEndUnclear,
    /// It is not known which columns to read. Give `ProfileReader::u_column` or `x_column`.
    ColumnsUnclear,
    /// The first number may be a header or a value. Give `ProfileReader::header`.
    HeaderUnclear,
    /// x is not evenly spaced.
    UnevenNodes,
    /// The data is over `ProfileReader::size_limit`.
    TooLarge,
    /// There is no memory for a profile, or for the frames of a run. `load_last` needs only one.
    OutOfMemory,
    /// A saved solution was read as a profile. Use `load`.
    SavedSolution,
    /// What was loaded is no saved solution. If it is a profile, use `Profile::read`.
    NotASolution,
    /// The file is damaged or in a form that is not read, and no option helps.
    Malformed,
}

impl FaultKind {
    fn remedy(self) -> Option<&'static str> {
        Some(match self {
            Self::DomainNeeded => "give the domain with domain(), or add a column x",
            Self::DomainMismatch => "leave domain() out, or name u alone with u_column()",
            Self::RightEndUnclear => "say which with right_end()",
            Self::ColumnsUnclear => "choose with u_column() and x_column(), or name them x and u",
            Self::HeaderUnclear => "say which with header()",
            Self::TooLarge => "use fewer points, or raise size_limit()",
            Self::OutOfMemory => {
                "free some, use fewer points, or take the last frame of a run with load_last()"
            }
            Self::SavedSolution => "open it with load() or load_last()",
            Self::NotASolution => "for an initial profile use Profile::read",
            Self::UnevenNodes | Self::Malformed => return None,
        })
    }
}

impl Fault {
    /// The fault behind an error, unless that came from the operating system or from a solver.
    pub fn of(error: &Error) -> Option<&Self> {
        match error {
            Error::File { cause, .. } => cause.get_ref()?.downcast_ref(),
            _ => None,
        }
    }

    /// What is needed.
    pub fn kind(&self) -> FaultKind {
        self.kind
    }

    /// What is wrong, in words that name no Rust method. Where no option helps, they include how to
    /// mend the file.
    pub fn finding(&self) -> &str {
        &self.finding
    }

    /// The line of a text file that is at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The columns or arrays to choose from, for [`FaultKind::ColumnsUnclear`].
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    pub(crate) fn new(kind: FaultKind, finding: impl Into<String>) -> Self {
        Self { kind, finding: finding.into(), line: None, columns: Vec::new() }
    }

    pub(crate) fn malformed(finding: impl Into<String>) -> Self {
        Self::new(FaultKind::Malformed, finding)
    }

    /// A malformed line. The `finding` goes on from "line 7".
    pub(crate) fn in_line(line: usize, finding: impl fmt::Display) -> Self {
        Self::malformed(format!("line {line} {finding}")).at(Some(line))
    }

    pub(crate) fn at(self, line: Option<usize>) -> Self {
        Self { line, ..self }
    }

    pub(crate) fn among(self, columns: Vec<String>) -> Self {
        Self { columns, ..self }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.finding)?;
        self.kind.remedy().map_or(Ok(()), |remedy| write!(f, "; {remedy}"))
    }
}

impl std::error::Error for Fault {}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        let kind = match fault.kind {
            FaultKind::OutOfMemory => io::ErrorKind::OutOfMemory,
            _ => io::ErrorKind::InvalidData,
        };
        io::Error::new(kind, fault).into()
    }
}

/// Gives a [`Fault`] to every error that the contents of a file caused.
pub(crate) fn typed(error: Error) -> Error {
    match error {
        Error::File { .. } => error,
        other => Fault::malformed(other.to_string()).into(),
    }
}

/// An empty vector with room for exactly `count` numbers.
pub(crate) fn room_for(count: usize) -> Result<Vec<f64>> {
    let mut numbers = Vec::new();
    numbers.try_reserve_exact(count).map_err(|_| no_memory(format!("{count} numbers")))?;
    Ok(numbers)
}

/// Adds to a list whose length a file decides.
pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), Fault> {
    list.try_reserve(1).map_err(|_| no_memory(format!("more than {} numbers", list.len())))?;
    list.push(item);
    Ok(())
}

pub(crate) fn no_memory(what: impl fmt::Display) -> Fault {
    Fault::new(FaultKind::OutOfMemory, format!("there is no memory for {what}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_that_cannot_be_had_is_an_error() {
        let error = room_for(usize::MAX / 32).unwrap_err();
        assert_eq!(Fault::of(&error).map(Fault::kind), Some(FaultKind::OutOfMemory));
    }
}
