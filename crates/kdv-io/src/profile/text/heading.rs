//! The line that names the columns of a text.

use std::collections::VecDeque;

use super::comments::{MARKS, is_comment};
use super::dialect::Dialect;
use super::layout::Layout;
use super::lines::{Line, Lines};
use super::numerals::is_whole;
use crate::fault::{Fault, FaultKind};
use crate::profile::columns::key;
use crate::profile::options::Options;

/// A header is looked for among this many lines above the first row.
const SEARCHED_LINES: usize = 400;

/// Names are cut to this many characters, since a line without a separator can fill the file.
const LONGEST_NAME: usize = 200;

#[derive(Default)]
pub(super) struct Heading {
    /// The name of each column. A column of row names has an empty one.
    pub(super) names: Vec<String>,
    /// The number of its line, or 0 if there is none.
    pub(super) end: usize,
    pub(super) note: Option<String>,
}

impl Heading {
    /// The header among the lines `above` the first row: the nearest that names x or u, or else the
    /// line before the row, or before a line of units.
    pub(super) fn above<'a>(
        above: impl Iterator<Item = Line<'a>>,
        layout: &Layout<'_>,
        options: &Options,
    ) -> Option<Self> {
        let mut nearby = VecDeque::new();
        for line in above.filter(|line| line.text.contains(char::is_alphanumeric)) {
            nearby.truncate(SEARCHED_LINES - 1);
            nearby.push_front(line);
        }
        let heading = |at: usize| {
            let Line { number, text } = *nearby.get(at)?;
            Some(Self { names: names(text, layout)?, end: number, note: None })
        };
        let known = (0..nearby.len()).filter_map(heading).find(|it| it.names_x_or_u(options));
        known.or_else(|| {
            let nearest = heading(0)?;
            let above_units =
                heading(1).filter(|_| layout.width > 1 && !is_comment(nearby[1].text));
            above_units.or(Some(nearest))
        })
    }

    /// The header that the `first` row is, where pandas has numbered the columns from 0, or a
    /// program has counted the rows.
    pub(super) fn of_numbers(
        first: Line<'_>,
        lines: &Lines<'_>,
        layout: &Layout<'_>,
        options: &Options,
    ) -> Result<Option<Self>, Fault> {
        let top = layout.fields(first.text);
        let names = top.iter().map(|&name| name.to_owned()).collect();
        let mut heading = Self { names, end: first.number, note: None };
        if let Some(is_header) = options.header {
            return Ok(is_header.then_some(heading));
        }
        let rest = || {
            let rows = lines.below(first.number).map(|line| layout.fields(line.text));
            rows.filter(|row| layout.has_numbers(row, &layout.numeric))
        };
        let is_suspect = is_numbering(&top)
            || matches!(top[..], [count] if is_whole(count)
            && count.parse() == Ok(rest().count()));
        if !is_suspect || layout.width > 2 && rest().count() < 3 {
            return Ok(None);
        }
        let is_header = if layout.width > 1 {
            // 0 may be the first x.
            let x: Vec<f64> =
                rest().take(2).filter_map(|row| layout.dialect.number(row[0])).collect();
            matches!(x[..], [a, b] if (2.0 * a - b).abs() > 0.5 * (b - a).abs())
                && !rest().any(|row| is_whole(row[0]))
        } else if rest().any(|row| is_whole(row[0])) || rest().next().is_none() {
            false
        } else if rest().any(|row| layout.dialect.number(row[0]).is_some_and(is_plainly_whole)) {
            // Whatever prints 1.0 would have printed 0.0.
            true
        } else {
            let (line, value) = (first.number, top[0]);
            let finding =
                format!("the `{value}` on line {line} may be a header or the first value");
            return Err(Fault::new(FaultKind::HeaderUnclear, finding).at(Some(line)));
        };
        heading.note = Some(format!("line {} was taken for a header", first.number));
        Ok(is_header.then_some(heading))
    }

    pub(super) fn names_x_or_u(&self, options: &Options) -> bool {
        let given = [options.x_column, options.u_column].into_iter().flatten();
        let wanted: Vec<String> = given.map(|name| key(&name)).chain(["x", "u"].map(key)).collect();
        self.names.iter().any(|name| wanted.contains(&key(name)))
    }
}

/// The names in a line, which may be a comment, if there is one for each column.
fn names(line: &str, layout: &Layout<'_>) -> Option<Vec<String>> {
    let is_comment = is_comment(line);
    let line = line.trim_start().trim_start_matches(MARKS);
    // A header that was typed need not be separated as the rows are.
    let dialects = [layout.dialect.separator, ',', ' ']
        .map(|separator| Dialect { separator, ..layout.dialect });
    // Split otherwise, a damaged row could pass for names.
    let is_row =
        !is_comment && layout.fields(line).iter().any(|it| layout.dialect.number(it).is_some());
    let attempts = if is_row { 1 } else { dialects.len() };
    let mut fitting =
        dialects.into_iter().take(attempts).enumerate().filter_map(|(attempt, dialect)| {
            let mut names = dialect.fields(line);
            names.retain(|name| dialect.separator != ' ' || !name.starts_with(['(', '[']));
            let is_strict = dialect.separator == ' ' || attempt > 0;
            // The last columns may have empty names.
            if !is_strict
                && names.len() > 1
                && line.split(dialect.separator).count() >= layout.width
            {
                names.resize(names.len().max(layout.width), "");
            }
            // R gives its column of row names no header, not even an empty one.
            let is_short = attempt == 0 && !is_comment && names.len() + 1 == layout.width;
            // Under one name, `0,25` is rather one number.
            let may_be_decimals = dialect.separator == ','
                && layout.width == 2
                && !layout.quotes_first
                && layout.numeric.len() == 2
                && layout.numerals().all(is_whole);
            if is_short && !may_be_decimals && layout.starts_with_row_names() {
                names.insert(0, "");
            }
            let is_wide_enough = names.len() > *layout.numeric.last()?;
            let fits = if is_strict { names.len() == layout.width } else { is_wide_enough };
            let has_numbers = names.iter().any(|name| layout.dialect.number(name).is_some());
            let may_have_numbers = names.first() == Some(&"") && is_numbering(&names[1..])
                || !is_strict && names.first().is_some_and(|name| key(name) == "x");
            let is_damaged = layout.dialect.is_damaged_row(&names, layout.width);
            (fits && (may_have_numbers || !has_numbers && !is_damaged)).then_some(names)
        });
    // "x, u" above columns between blanks is also `x,` and `u`.
    let names = fitting.next()?;
    Some(
        names
            .into_iter()
            .map(|name| format!("{:.LONGEST_NAME$}", name.trim_end_matches([',', ';'])))
            .collect(),
    )
}

/// Whether the fields are 0, 1, 2, …
fn is_numbering(fields: &[&str]) -> bool {
    !fields.is_empty() && fields.iter().enumerate().all(|(at, field)| *field == at.to_string())
}

/// Whether a value is an integer that no program would write with an exponent.
fn is_plainly_whole(value: f64) -> bool {
    value.fract() == 0.0 && value.abs() < 1e4
}
