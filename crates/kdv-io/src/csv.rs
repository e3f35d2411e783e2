//! A solution as CSV: one row t, x, u for each value, under the header as comments.

use std::io::{BufRead, Write};

use kdv_core::internal::SolutionView;
use kdv_core::{Result, Solution};

use crate::decode;
use crate::fault::{Fault, FaultKind, no_memory, room_for};
use crate::header::{Frames, Header};

/// The bytes of `0,0,0` and a line end.
const SHORTEST_ROW: u64 = 6;

/// No row of three numbers is longer, however it is padded.
const LONGEST_ROW: usize = 1 << 16;

/// Writing can be cancelled after this many rows, which take a few milliseconds.
const ROWS_AT_ONCE: usize = 1 << 14;

/// The names of the columns are looked for in this many bytes.
const START: usize = 1 << 13;

/// Whether a file starts as ours do, though a spreadsheet or a script may have saved it again.
pub(crate) fn is_start(bytes: &[u8]) -> bool {
    Lines::new(&bytes[..bytes.len().min(START)]).and_then(|mut it| it.find_columns()).is_ok()
}

pub(crate) fn write(solution: SolutionView<'_>, file: &mut impl Write) -> Result<()> {
    write!(file, "t,x,u\n{}", Header::of(solution).to_text())?;
    let nodes = solution.grid().nodes();
    for (t, u) in solution.times().iter().zip(solution.frames().rows()) {
        for (node, (x, u)) in nodes.iter().zip(u).enumerate() {
            if node % ROWS_AT_ONCE == 0 {
                solution.check_in()?;
            }
            writeln!(file, "{t:?},{x:?},{u:?}")?;
        }
    }
    Ok(())
}

/// Reads a file of `size` bytes.
pub(crate) fn read(file: impl BufRead, size: u64, wanted: Frames) -> Result<Solution> {
    let mut lines = Lines::new(file)?;
    let (columns, comments) = lines.find_columns()?;
    let header = read_header(&mut lines, columns, comments)?;
    let (grid, frames) = (header.grid()?, header.frames()?);
    let total = frames.saturating_mul(grid.points());
    if total as u64 > size / SHORTEST_ROW {
        return Err(header.wrong_count("fewer"));
    }
    let kept = wanted.among(frames);
    let (mut times, mut values) = (room_for(kept)?, room_for(kept * grid.points())?);
    let (mut found, mut time) = (0, f64::NEG_INFINITY);
    loop {
        if columns.is_row(&lines.text) {
            let row = columns.row(&lines.text);
            let [t, x, u] = row.ok_or_else(|| lines.fault("is not three numbers t,x,u"))?;
            let (frame, node) = (found / grid.points(), found % grid.points());
            let is_in_turn = if node == 0 { t > time } else { t == time };
            if !(is_in_turn && (x - grid.node(node)).abs() < 0.25 * grid.spacing()) {
                return Err(lines.fault(&format!(
                    "is not node {node} of frame {frame}, so rows are missing or reordered"
                )));
            }
            if found == total {
                return Err(header.wrong_count("more"));
            }
            if frame >= frames - kept {
                times.extend((node == 0).then_some(t));
                values.push(u);
            }
            (found, time) = (found + 1, t);
        }
        if !lines.advance(LONGEST_ROW)? {
            break;
        }
    }
    if found < total {
        return Err(header.wrong_count(found));
    }
    header.solution(times, values)
}

/// Reads the comments that follow those so far, and stops at the first row.
fn read_header(
    lines: &mut Lines<'_>,
    columns: Columns,
    mut comments: Vec<String>,
) -> Result<Header> {
    // A line of units has no digits.
    let is_row = |line: &str| columns.is_row(line) && line.contains(char::is_numeric);
    while lines.advance(usize::MAX)? && !is_row(&lines.text) {
        comments.extend(columns.comment(&lines.text));
    }
    // A spreadsheet pads every line with separators. Otherwise one at the end is part of a name.
    let version = comments.iter().find(|line| line.contains("# format_version:"));
    let is_padded = version.is_some_and(|line| line.ends_with(columns.separator));
    if comments.is_empty() {
        let finding = "the rows t,x,u lack the lines `# key: value` of a saved solution";
        return Err(Fault::new(FaultKind::NotASolution, finding).into());
    }
    let mut header = Header::default();
    for line in &comments {
        let line = if is_padded { line.trim_end_matches(columns.separator) } else { line };
        header.read_line(&if line.starts_with('"') { line.replace('"', "") } else { line.into() });
    }
    Ok(header)
}

/// What the line of names says about the rows.
#[derive(Clone, Copy)]
struct Columns {
    separator: char,
    /// The places of t, x and u.
    places: [usize; 3],
    count: usize,
}

impl Columns {
    /// The columns, if a line names t, x and u. They may be in any order, and among others.
    fn named_in(line: &str) -> Option<Self> {
        [',', ';', '\t', '|'].into_iter().find_map(|separator| {
            let names: Vec<String> = cells(line.trim_end_matches(separator), separator)
                .map(|cell| {
                    bare(cell).split([' ', '(', '[']).next().unwrap_or_default().to_lowercase()
                })
                .collect();
            let only = |test: &dyn Fn(&str) -> bool| {
                let mut places = (0..names.len()).filter(|&at| test(&names[at]));
                places.next().filter(|_| places.next().is_none())
            };
            let u = only(&|name| name == "u").or_else(|| only(&|name| name.starts_with('u')))?;
            let places = [only(&|name| name == "t")?, only(&|name| name == "x")?, u];
            Some(Self { separator, places, count: names.len() })
        })
    }

    /// The comment that a line is. A spreadsheet that reorders the columns moves it along with t,
    /// and the parts after its separators with x and u.
    fn comment(self, line: &str) -> Option<String> {
        if is_comment(line.trim_start_matches([' ', '\t', ',', ';'])) && self.places[0] == 0
            || is_comment(line)
        {
            return Some(line.into());
        }
        let cell = |at: usize| cells(line, self.separator).nth(at).unwrap_or_default();
        is_comment(cell(self.places[0])).then(|| {
            let others =
                cells(line, self.separator).enumerate().filter(|(at, _)| !self.places.contains(at));
            let parts = self.places.map(cell).into_iter().chain(others.map(|(_, cell)| cell));
            parts.collect::<Vec<_>>().join(&self.separator.to_string())
        })
    }

    /// Whether a line is neither blank nor a comment.
    fn is_row(self, line: &str) -> bool {
        line.contains(|c| !" \t,;|\"\u{1a}".contains(c))
            && !(line.contains('#') && self.comment(line).is_some())
    }

    /// The t, the x and the u of a row.
    fn row(self, line: &str) -> Option<[f64; 3]> {
        let mut row = [None; 3];
        for (at, cell) in cells(line, self.separator).map(bare).enumerate() {
            if let Some(which) = self.places.iter().position(|&place| place == at) {
                let respelt = || cell.replace(',', ".").replace('−', "-").parse().ok();
                // Between commas, a quoted comma may separate thousands.
                let is_clear = self.separator != ',' || !cell.contains(',');
                row[which] = cell.parse().ok().or_else(respelt).filter(|_| is_clear);
            } else if at >= self.count && !cell.is_empty() {
                return None;
            }
        }
        Some([row[0]?, row[1]?, row[2]?])
    }
}

fn cells(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    line.split(move |character| {
        is_quoted ^= character == '"';
        character == separator && !is_quoted
    })
}

fn bare(cell: &str) -> &str {
    cell.trim().trim_matches('"').trim()
}

fn is_comment(text: &str) -> bool {
    text.trim_start_matches([' ', '"']).starts_with('#')
}

/// The lines of a text in UTF-8 or UTF-16, which end in LF, CR or both.
struct Lines<'a> {
    file: Box<dyn BufRead + 'a>,
    /// The current line, without its end.
    text: String,
    number: usize,
}

impl<'a> Lines<'a> {
    fn new(file: impl BufRead + 'a) -> Result<Self> {
        Ok(Self { file: Box::new(decode::utf_8(file)?), text: String::new(), number: 0 })
    }

    /// Moves on to the line of names, and gives its columns and the comments above it.
    fn find_columns(&mut self) -> Result<(Columns, Vec<String>)> {
        let mut comments = Vec::new();
        while self.advance(LONGEST_ROW)? {
            if is_comment(&self.text) {
                comments.push(self.text.clone());
            } else if let Some(columns) = Columns::named_in(&self.text) {
                return Ok((columns, comments));
            }
        }
        Err(Fault::new(FaultKind::NotASolution, "no line names the columns t, x and u").into())
    }

    /// Moves on to the next line, of at most `longest` bytes, and says whether there is one.
    fn advance(&mut self, longest: usize) -> Result<bool> {
        let mut bytes = std::mem::take(&mut self.text).into_bytes();
        bytes.clear();
        self.number += 1;
        let end = loop {
            let block = self.file.fill_buf()?;
            if bytes.len() > longest {
                return Err(self.fault("is too long for a row"));
            } else if block.is_empty() && bytes.is_empty() {
                return Ok(false);
            } else if block.is_empty() {
                // Half a number is still a number.
                return Err(self.fault("has no line end, so it may be cut off"));
            }
            let length =
                block.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(block.len());
            let end = block.get(length).copied();
            bytes.try_reserve(length).map_err(|_| no_memory(format!("line {}", self.number)))?;
            bytes.extend_from_slice(&block[..length]);
            self.file.consume(length + usize::from(end.is_some()));
            if let Some(end) = end {
                break end;
            }
        };
        if end == b'\r' && self.file.fill_buf()?.starts_with(b"\n") {
            self.file.consume(1);
        }
        // The decoder gives only valid UTF-8.
        self.text = String::from_utf8(bytes).unwrap_or_default();
        Ok(true)
    }

    fn fault(&self, finding: &str) -> kdv_core::Error {
        Fault::in_line(self.number, format!("{finding}; mend it, or save the solution again"))
            .into()
    }
}
