//! Saving and loading, in whichever format a name or a file calls for.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use kdv_core::disk::{extension, in_file, replace};
use kdv_core::internal::SolutionView;
use kdv_core::{Result, Solution};
use kdv_grid::InvalidInput;

use crate::fault::{Fault, FaultKind, typed};
use crate::header::Frames;
use crate::{csv, npz, stream};

/// Saves a solution as `.npz` or `.csv`, as the name says, creating any missing folders.
///
/// The file is written beside its place and then moved there, so a failure leaves an older file of
/// that name whole. A symbolic link is written through, and a read-only file is refused.
pub fn save(solution: &Solution, path: impl AsRef<Path>) -> Result<()> {
    save_view(solution.view(), path.as_ref())
}

/// [`save`] for frames that lie elsewhere.
#[doc(hidden)]
pub fn save_view(solution: SolutionView<'_>, path: &Path) -> Result<()> {
    match extension(path).as_str() {
        "npz" => replace(path, |file| npz::write(solution, file)),
        "csv" => replace(path, |file| csv::write(solution, file)),
        _ => Err(InvalidInput::new(format!(
            "a solution cannot be saved as {}; end the name in .npz or .csv",
            path.display()
        ))
        .into()),
    }
}

/// Loads what [`save`] or a [`Stream`](crate::Stream) wrote. The contents tell the format, and an
/// `.npz` may since have been compressed.
///
/// A function cannot be stored, so a dispersion relation of your own comes back as its values at
/// the grid's wavenumbers. That is enough for the fixed-step schemes; `Auto` changes the grid, and
/// refuses to go on until you give it an equation that has the function.
pub fn load(path: impl AsRef<Path>) -> Result<Solution> {
    read(path.as_ref(), Frames::All)
}

/// Loads only the last frame, to continue from it. The other frames take no memory.
///
/// In a stream or an uncompressed `.npz` they are not even read, so the archive's checksum of the
/// frames is checked only by [`load`].
pub fn load_last(path: impl AsRef<Path>) -> Result<Solution> {
    read(path.as_ref(), Frames::Last)
}

fn read(path: &Path, frames: Frames) -> Result<Solution> {
    let read = || {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        let mut reader = BufReader::new(file);
        match reader.fill_buf()? {
            start if start.starts_with(b"PK") => npz::read(reader, size, frames),
            start if stream::is_start(start) => stream::read(reader, size, frames),
            start if csv::is_start(start) => csv::read(reader, size, frames),
            _ => Err(Fault::new(
                FaultKind::NotASolution,
                "this is not a saved solution, or it ends before its first frame",
            )
            .into()),
        }
    };
    read().map_err(|error| in_file(typed(error), path))
}
