//! Text or an array to the columns x and u.

use kdv_grid::{Grid, InvalidInput, require};
use kdv_schemes::Result;
use ndarray::Axis;

use super::dialect::{Dialect, without_comment};
use crate::npy::Array;

/// The dialect is judged on about this many lines from all over the file.
const SAMPLED_LINES: usize = 400;

#[derive(Debug, Default)]
pub(super) struct Table {
    pub(super) x: Option<Vec<f64>>,
    pub(super) u: Vec<f64>,
    /// The line of each row, or nothing for an array.
    lines: Vec<usize>,
    pub(super) notes: Vec<String>,
}

impl Table {
    /// The columns or the rows of an array.
    pub(super) fn from_array(array: Array) -> Result<Self> {
        let Array::Numbers(array) = array else {
            return Err(
                InvalidInput::new("the array holds text; save the profile as float64").into()
            );
        };
        let lane = |axis, index| array.index_axis(Axis(axis), index).iter().copied().collect();
        let (x, u) = match array.shape() {
            [_] | [_, 1] | [1, _] => (None, array.iter().copied().collect()),
            [_, 2] => (Some(lane(1, 0)), lane(1, 1)),
            [2, _] => (Some(lane(0, 0)), lane(0, 1)),
            shape => {
                let message = format!(
                    "the array has the shape {shape:?}; save u alone, or x and u as two columns or two rows"
                );
                return Err(InvalidInput::new(message).into());
            }
        };
        Ok(Self { x, u, ..Self::default() })
    }

    /// The table under each of the dialects that read most of the text as numbers.
    pub(super) fn readings(text: &str) -> impl Iterator<Item = Result<Self>> {
        let lines = || {
            text.lines()
                .map(without_comment)
                .filter(|line| line.contains(|c: char| c.is_ascii_digit()))
        };
        let sample: Vec<&str> = lines().step_by(lines().count() / SAMPLED_LINES + 1).collect();
        let score = |dialect: Dialect| {
            sample.iter().filter(|line| dialect.is_row(&dialect.fields(line))).count()
        };
        let scores: Vec<_> = Dialect::all().map(|dialect| (dialect, score(dialect))).collect();
        let best = scores.iter().map(|(_, score)| *score).fold(1, usize::max);
        scores
            .into_iter()
            .filter(move |(_, score)| *score == best)
            .map(|(dialect, _)| Self::from_text(text, dialect))
    }

    fn from_text(text: &str, dialect: Dialect) -> Result<Self> {
        let lines: Vec<&str> = text.lines().collect();
        let fields = |index: usize| dialect.fields(without_comment(lines[index]));
        let is_row = |index: &usize| dialect.is_row(&fields(*index));
        let first = (0..lines.len()).find(is_row).unwrap_or(0);
        let last = (0..lines.len()).rfind(is_row).unwrap_or(0);
        let typical = fields(((first + last) / 2..=last).find(is_row).unwrap_or(first));
        let width = typical.len().max(fields(first).len().min(fields(last).len()));
        let (x_column, u_column) = choose_columns(&lines[..first], dialect, &typical, width)?;

        // A damaged row at either end must not pass for a title or a footer, and shift the domain.
        let has_fields = |index: &usize| !fields(*index).is_empty();
        let is_damaged = |index: &usize| dialect.is_damaged_row(&fields(*index), width);
        let first = (0..first).rfind(has_fields).filter(is_damaged).unwrap_or(first);
        let last = (last + 1..lines.len()).find(has_fields).filter(is_damaged).unwrap_or(last);

        let mut table = Self { x: x_column.map(|_| Vec::new()), ..Self::default() };
        let mut blank = None;
        for (index, text) in lines.iter().enumerate().take(last + 1).skip(first) {
            let (fields, line) = (fields(index), index + 1);
            if fields.is_empty() && (x_column.is_some() || text.trim() != "\"\"") {
                blank = blank.or(text.trim().is_empty().then_some(line));
                continue;
            }
            require!(
                fields.len() <= width,
                "line {line} has {} fields where others have {width}; mend or remove it",
                fields.len()
            );
            let number = |column: usize, name: &str| {
                match fields.get(column).copied().unwrap_or_default() {
                "" => Err(InvalidInput::new(format!("line {line} has no value for {name}; fill the gap"))),
                field => dialect.number(field).ok_or_else(|| {
                    InvalidInput::new(format!(
                        "line {line} has `{field:.40}` for {name}, which is not a number with the decimal mark \
                         `{}`; mend it, or start the line with # if it is a comment",
                        dialect.decimal_mark
                    ))
                }),
            }
            };
            if let (Some(x), Some(column)) = (&mut table.x, x_column) {
                x.push(number(column, "x")?);
            }
            table.u.push(number(u_column, "u")?);
            table.lines.push(line);
        }
        if let (None, Some(line)) = (x_column, blank) {
            table.notes.push(format!("blank lines, from line {line} on, were skipped; check that they are not missing values"));
        }
        Ok(table)
    }

    /// Where a row is in the file.
    pub(super) fn place(&self, row: usize) -> String {
        self.lines.get(row).map_or_else(|| format!("index {row}"), |line| format!("line {line}"))
    }

    /// Checks that there are enough finite values, and makes x increase.
    pub(super) fn check_and_sort(&mut self) -> Result<()> {
        for (name, column) in [("x", self.x.as_deref().unwrap_or_default()), ("u", &self.u)] {
            for (row, value) in column.iter().enumerate() {
                require!(
                    value.is_finite(),
                    "{} has {value} for {name}; give a finite number",
                    self.place(row)
                );
            }
        }
        let rows = self.u.len();
        require!(
            rows >= Grid::MIN_POINTS,
            "there are {rows} rows of numbers; give at least {}, one node in each row",
            Grid::MIN_POINTS
        );
        if let Some(x) = self.x.as_mut().filter(|x| x[0] > x[rows - 1]) {
            x.reverse();
            self.u.reverse();
            self.lines.reverse();
            self.notes.push("x decreases, so the rows were reversed".into());
        }
        Ok(())
    }
}

/// The columns of x and u: those that a header names so, or else the only ones.
fn choose_columns(
    above: &[&str],
    dialect: Dialect,
    typical: &[&str],
    width: usize,
) -> Result<(Option<usize>, usize)> {
    let headers = above.iter().rev().map(|line| column_names(line, dialect));
    for names in headers.filter(|names| names.len() == width) {
        let column = |name: &str| names.iter().position(|other| other == name);
        let is_unique = |name: &str| names.iter().filter(|other| *other == name).count() <= 1;
        match (column("x"), column("u")) {
            _ if !is_unique("x") || !is_unique("u") => break,
            (Some(x), Some(u)) => return Ok((Some(x), u)),
            (Some(x), None) if width == 2 => return Ok((Some(x), 1 - x)),
            // The other column of a data frame of u alone is its index.
            (None, Some(u)) if width == 2 => {
                return Ok((Some(1 - u).filter(|&x| !names[x].is_empty()), u));
            }
            _ => {}
        }
    }
    let header_has_commas = above
        .iter()
        .rev()
        .find(|line| !line.trim().is_empty())
        .is_some_and(|line| line.starts_with("x,"));
    let filled: Vec<usize> =
        (0..width).filter(|&column| typical.get(column) != Some(&"")).collect();
    match filled[..] {
        [u] if !header_has_commas => Ok((None, u)),
        [x, u] => Ok((Some(x), u)),
        _ => Err(InvalidInput::new(format!(
            "the rows from line {} have {} columns; keep only x and u, or name those two in a header",
            above.len() + 1,
            filled.len()
        ))
        .into()),
    }
}

/// The names in a header, which may be a comment, in lower case and without their units.
fn column_names(line: &str, dialect: Dialect) -> Vec<String> {
    let fields = dialect.fields(line.trim_start_matches(['#', '%', '!', '/']));
    let names = fields
        .into_iter()
        .filter(|field| dialect.separator != ' ' || !field.starts_with(['(', '[']));
    names
        .map(|name| {
            name.chars().take_while(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
        })
        .collect()
}
