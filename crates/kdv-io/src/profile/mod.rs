//! Reading an initial datum: bytes become text or arrays, those a table of x and u, and the table a
//! grid with values.

mod arrays;
mod columns;
mod digits;
mod format;
mod mat;
mod nodes;
mod numpy;
mod octave;
mod options;
mod placement;
mod right_end;
mod table;
mod text;

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;

use kdv_core::disk::in_file;
use kdv_core::{Error, Problem, Result};
use kdv_grid::{Grid, InvalidInput};
use kdv_model::Equation;
use ndarray::{Array1, ArrayRef1, ArrayView1};

use crate::fault::{Fault, FaultKind, no_memory, typed};
use crate::{csv, decode};
use format::Format;
use options::Options;
pub use right_end::RightEnd;
use table::Table;

/// Values on a periodic grid, read from a file.
///
/// The file holds x and u, or u alone, as text, `.npy`, `.npz` or `.mat`. Text may be as NumPy,
/// pandas, R, MATLAB, Octave, Fortran or a spreadsheet writes it: any usual separator, decimal mark
/// and encoding, with titles, comments and units.
///
/// x must be evenly spaced up to its printed digits. The domain is then the simplest that fits
/// those digits, so that 0, 0.79, 1.57, … gives [0, 2π) exactly.
///
/// The reader guesses only on strong evidence, and says so in the [`notes`](Self::notes). Otherwise
/// it asks, with a [`Fault`] that an option of [`ProfileReader`] answers.
///
/// ```
/// # use kdv_io::ProfileReader;
/// let text = "Wave tank, run 3\nx (m);u (m)\n0;0,5\n0,25;1\n0,5;0,4\n0,75;0\n1;0,5\n";
/// let profile = ProfileReader::new().read_bytes(text.as_bytes())?;
/// assert_eq!(profile.grid().to_string(), "4 points on [0, 1)");
/// assert!(profile.dropped_right_end());
/// # Ok::<(), kdv_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    grid: Grid,
    values: Array1<f64>,
    dropped_right_end: bool,
    notes: Vec<String>,
}

impl Profile {
    /// Reads a file that has a column x. [`ProfileReader`] has the options.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        ProfileReader::new().read(path)
    }

    /// The grid.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The value at each node.
    pub fn values(&self) -> ArrayView1<'_, f64> {
        self.values.view()
    }

    /// Whether the last row was the right end of the period, and was dropped.
    pub fn dropped_right_end(&self) -> bool {
        self.dropped_right_end
    }

    /// Each guess that the reader made, and each row that it dropped, as a sentence for the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The likely L² error from rounding the values to the digits that they have, relative to their
    /// norm. Values that are short by nature, such as the 0 and 1 of a box, count as rounded too.
    pub fn precision(&self) -> f64 {
        digits::precision(&self.values.to_vec())
    }

    /// The problem that starts from this profile.
    pub fn problem(&self, equation: Equation) -> Result<Problem> {
        Problem::new(equation, self.grid, self.values.clone())
    }

    /// The problem on the whole line that starts from this profile, with its nodes as the window.
    pub fn problem_on_line(&self, equation: Equation) -> Result<Problem> {
        Problem::on_line(equation, self.grid, self.values.clone())
    }
}

/// Reads a [`Profile`] with options.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct ProfileReader {
    options: Options,
}

impl ProfileReader {
    /// A reader that takes the domain from the file, and refuses files over 256 MiB.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the periodic domain. A file of u alone needs it; a column x must agree with it.
    pub fn domain(mut self, left: f64, right: f64) -> Self {
        self.options.domain = Some([left, right]);
        self
    }

    /// Says whether the last row is the right end of the domain, where the data cannot tell.
    pub fn right_end(mut self, right_end: RightEnd) -> Self {
        self.options.right_end = Some(right_end);
        self
    }

    /// Chooses the column or array for u, by its name or by its number from 1, as in `"3"`. An
    /// array inside a struct or a cell has a name such as `"run.eta"` or `"runs{2}"`.
    ///
    /// With a [`domain`](Self::domain), no column is then taken for x unless it is called so.
    pub fn u_column(mut self, name: &str) -> Self {
        self.options.u_column = Some(options::name(name));
        self
    }

    /// Chooses the column or array for x, by its name or by its number from 1.
    pub fn x_column(mut self, name: &str) -> Self {
        self.options.x_column = Some(options::name(name));
        self
    }

    /// Says whether the first row of numbers in a text without names is a header, such as the `0`
    /// that pandas puts above a series.
    pub fn header(mut self, is_header: bool) -> Self {
        self.options.header = Some(is_header);
        self
    }

    /// Sets the size above which a file is refused unread.
    ///
    /// In an `.npz` or a `.mat` file it limits only what x and u unpack to, whatever else is there,
    /// unless the file comes through [`read_from`](Self::read_from), which must hold all of it.
    pub fn size_limit(mut self, bytes: u64) -> Self {
        self.options.size_limit = bytes;
        self
    }

    /// Reads a file. Its contents tell the format.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Profile> {
        let read = || {
            let mut file = File::open(&path)?;
            let metadata = file.metadata()?;
            // A pipe cannot go back.
            if !metadata.is_file() {
                return self.read_from(file);
            }
            let (mut start, size, options) = (Vec::new(), metadata.len(), &self.options);
            file.by_ref().take(format::START as u64).read_to_end(&mut start)?;
            file.rewind()?;
            match Format::of(&start)? {
                Format::Npz => {
                    self.place(numpy::table_of_npz(BufReader::new(file), size, options)?)
                }
                Format::Mat => self.place(mat::table(BufReader::new(file), size, options)?),
                Format::Text | Format::Npy => {
                    options.check_size(size)?;
                    self.read_all(file, size)
                }
            }
        };
        read().map_err(|error| in_file(typed(error), path.as_ref()))
    }

    /// Reads the contents of a file from any source, such as standard input or a `&[u8]`.
    pub fn read_from(&self, source: impl Read) -> Result<Profile> {
        self.read_all(source, 0).map_err(typed)
    }

    /// Reads the contents of a file, and reports bad ones as [`Error::Invalid`].
    ///
    /// That holds only a message. [`read_from`](Self::read_from) gives the [`Fault`].
    pub fn read_bytes(&self, bytes: &[u8]) -> Result<Profile> {
        self.parse(bytes).map_err(|error| Error::from(InvalidInput::new(error.to_string())))
    }

    /// Judges arrays exactly as the columns x and u of a file.
    ///
    /// ```
    /// # use {kdv_io::ProfileReader, ndarray::Array1};
    /// let x = Array1::<f64>::linspace(-20.0, 20.0, 257);
    /// let profile = ProfileReader::new().read_arrays(Some(&x), &x.mapv(|x| 1.0 / x.cosh()))?;
    /// assert_eq!(profile.grid().to_string(), "256 points on [-20, 20)");
    /// # Ok::<(), kdv_core::Error>(())
    /// ```
    pub fn read_arrays(&self, x: Option<&ArrayRef1<f64>>, u: &ArrayRef1<f64>) -> Result<Profile> {
        self.place(Table::new(x.map(ArrayRef1::to_vec), u.to_vec())).map_err(typed)
    }

    /// Reads a source into memory, where it is `expected` to take so many bytes.
    fn read_all(&self, source: impl Read, expected: u64) -> Result<Profile> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(expected as usize).map_err(|_| no_memory("the file"))?;
        source.take(self.options.size_limit.saturating_add(1)).read_to_end(&mut bytes)?;
        // A format that is not read is the better reason to give.
        Format::of(&bytes)?;
        self.options.check_size(bytes.len() as u64)?;
        self.parse(&bytes)
    }

    fn parse(&self, bytes: &[u8]) -> Result<Profile> {
        let (options, size) = (&self.options, bytes.len() as u64);
        let format = Format::of(bytes)?;
        if matches!(format, Format::Text | Format::Npy) {
            options.check_size(size)?;
        }
        self.place(match format {
            Format::Npy => numpy::table_of_npy(bytes, options)?,
            Format::Npz => numpy::table_of_npz(Cursor::new(bytes), size, options)?,
            Format::Mat => mat::table(Cursor::new(bytes), size, options)?,
            Format::Text => match decode::plain_text(bytes)? {
                text if csv::is_start(bytes) && text.contains("# format_version:") => {
                    return Err(format::saved_solution().into());
                }
                text if octave::is_start(&text) => octave::table(&text, options)?,
                text => return self.parse_text(&text),
            },
        })
    }

    /// "1,5" is one number or two, so text can have two readings. Only one may make sense.
    fn parse_text(&self, text: &str) -> Result<Profile> {
        let kind = |error: &Error| Fault::of(error).map(Fault::kind);
        let mut outcomes = Vec::new();
        for table in text::readings(text, &self.options)? {
            match table.and_then(|table| self.place(table)) {
                // This reading might have made sense, so no other can be trusted.
                Err(error) if kind(&error) == Some(FaultKind::OutOfMemory) => return Err(error),
                outcome => outcomes.push(outcome),
            }
        }
        // A reading that only needs an answer still makes sense.
        let is_open = |outcome: &Result<Profile>| match outcome {
            Ok(_) => true,
            Err(error) => kind(error) == Some(FaultKind::RightEndUnclear),
        };
        if outcomes.iter().filter(|outcome| is_open(outcome)).count() > 1 {
            return Err(Fault::malformed(
                "the commas could separate columns or mark decimals; add a header such as `x,u`, \
                 or use decimal points",
            )
            .into());
        }
        outcomes.swap_remove(outcomes.iter().position(is_open).unwrap_or(0))
    }

    fn place(&self, mut table: Table) -> Result<Profile> {
        let grid = placement::place(&mut table, &self.options)?;
        let dropped_right_end = grid.points() < table.u.len();
        table.u.truncate(grid.points());
        table.u.shrink_to_fit();
        Ok(Profile { grid, values: table.u.into(), dropped_right_end, notes: table.notes })
    }
}
