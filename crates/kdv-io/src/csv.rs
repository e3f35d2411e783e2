//! A solution as CSV: one row t, x, u for each value, under the header as comments.

use std::borrow::Cow;
use std::io::{BufRead, Read, Write};

use kdv_core::internal::SolutionView;
use kdv_core::{Result, Solution};

use crate::fault::{Fault, FaultKind, room_for};
use crate::header::{Frames, Header};

/// The bytes of `0,0,0` and a line end.
const SHORTEST_ROW: u64 = 6;

/// No row of three numbers is longer, however it is padded.
const LONGEST_ROW: u64 = 1 << 16;

/// Writing can be cancelled after this many rows, which take a few milliseconds.
const ROWS_AT_ONCE: usize = 1 << 14;

pub(crate) fn is_start(bytes: &[u8]) -> bool {
    separator(bytes).is_some()
}

/// The separator of a file that starts as ours do, though a spreadsheet may have saved it again.
fn separator(bytes: &[u8]) -> Option<char> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let mut letters =
        bytes.iter().filter(|byte| !b"\" ".contains(byte)).map(u8::to_ascii_lowercase);
    match [(); 5].map(|()| letters.next().map(char::from).unwrap_or_default()) {
        ['t', first @ (',' | ';' | '\t'), 'x', second, 'u'] if first == second => Some(first),
        _ => None,
    }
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
pub(crate) fn read(mut file: impl BufRead, size: u64, wanted: Frames) -> Result<Solution> {
    let separator = separator(file.fill_buf()?).unwrap_or(',');
    let mut lines = Lines { file, separator, bytes: Vec::new(), number: 0 };
    let header = read_header(&mut lines)?;
    let (grid, frames) = (header.grid()?, header.frames()?);
    let total = frames.saturating_mul(grid.points());
    if total as u64 > size / SHORTEST_ROW {
        return Err(header.wrong_count("fewer"));
    }
    let kept = wanted.among(frames);
    let (mut times, mut values) = (room_for(kept)?, room_for(kept * grid.points())?);
    let (mut found, mut time) = (0, f64::NEG_INFINITY);
    loop {
        if let Some([t, x, u]) = lines.row()? {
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

/// Reads the comments, and stops at the first row.
fn read_header(lines: &mut Lines<impl BufRead>) -> Result<Header> {
    let mut comments = Vec::new();
    lines.advance(LONGEST_ROW)?;
    while lines.advance(u64::MAX)? && !lines.is_row() {
        comments.push(lines.text().trim_end_matches(['\r', '\n']).to_owned());
    }
    // A spreadsheet pads every line with separators. Otherwise one at the end is part of a name.
    let version = comments.iter().find(|line| line.contains("# format_version:"));
    let is_padded = version.is_some_and(|line| line.ends_with(lines.separator));
    if comments.is_empty() {
        let finding = "the rows t,x,u lack the lines `# key: value` of a saved solution";
        return Err(Fault::new(FaultKind::NotASolution, finding).into());
    }
    let mut header = Header::default();
    for line in &comments {
        let line = if is_padded { line.trim_end_matches(lines.separator) } else { line };
        header.read_line(&if line.starts_with('"') { line.replace('"', "") } else { line.into() });
    }
    Ok(header)
}

struct Lines<R> {
    file: R,
    separator: char,
    bytes: Vec<u8>,
    number: usize,
}

impl<R: BufRead> Lines<R> {
    /// Moves on to the next line, of at most `longest` bytes, and says whether there is one.
    fn advance(&mut self, longest: u64) -> Result<bool> {
        self.bytes.clear();
        self.number += 1;
        if self.file.by_ref().take(longest).read_until(b'\n', &mut self.bytes)? == 0 {
            return Ok(false);
        }
        if self.bytes.ends_with(b"\n") { Ok(true) } else { Err(self.fault("is cut off")) }
    }

    fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.bytes)
    }

    /// Whether the line is neither blank nor a comment.
    fn is_row(&self) -> bool {
        let first = self.bytes.iter().find(|byte| !b" \t\r\n,;\"".contains(byte));
        first.is_some_and(|&first| first != b'#')
    }

    fn row(&self) -> Result<Option<[f64; 3]>> {
        if !self.is_row() {
            return Ok(None);
        }
        let mut text = self.text();
        if self.separator != ',' {
            text = text.replace(',', ".").into();
        }
        let fields = text.trim().trim_end_matches(self.separator).split(self.separator);
        let mut numbers = fields.map(|field| field.trim().trim_matches('"').parse());
        match [(); 4].map(|()| numbers.next()) {
            [Some(Ok(t)), Some(Ok(x)), Some(Ok(u)), None] => Ok(Some([t, x, u])),
            _ => Err(self.fault("is not three numbers t,x,u")),
        }
    }

    fn fault(&self, finding: &str) -> kdv_core::Error {
        Fault::in_line(self.number, format!("{finding}; mend it, or save the solution again"))
            .into()
    }
}
