//! The values in the chosen columns of a text.

use super::dialect::Dialect;
use super::layout::Layout;
use super::lines::{Line, Lines};
use crate::fault::Fault;
use crate::profile::table::Table;

pub(super) struct Rows<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) x: Option<usize>,
    pub(super) u: usize,
    /// The most fields that a row may have.
    pub(super) width: usize,
}

impl Rows<'_> {
    /// Reads the rows among these `lines`, which may have titles before them and a footer after.
    pub(super) fn table(&self, lines: &Lines<'_>) -> Result<Table, Fault> {
        let mut table = Table::new(self.x.map(|_| Vec::new()), Vec::new());
        // What follows the last row so far is a footer, unless another row comes.
        let (mut fault_after, mut blank_after, mut blank) = (None, None, None);
        let (mut rest, mut footer) = (lines.clone(), lines.clone());
        // A comment that reads as a row, with its x and the x before it.
        let mut comment = None;
        while let Some(line) = rest.next() {
            let fields = self.layout.fields(line.text);
            let has_rows = !table.u.is_empty();
            if !self.is_filled(line, &fields) {
                if has_rows
                    && !line.text.contains(|c: char| !c.is_whitespace() && !",;|".contains(c))
                {
                    blank_after = blank_after.or(Some(line.number));
                } else if self.x.is_none() {
                    self.check_comment(line, &mut table)?;
                } else if let Some(&before) = table.x.as_deref().and_then(<[f64]>::last)
                    && let Ok((Some(x), _)) = self.values(&self.as_row(line), line.number)
                {
                    comment = Some((line, x, before));
                }
                continue;
            }
            match self.values(&fields, line.number) {
                Ok((x, u)) => {
                    fault_after.take().map_or(Ok(()), Err)?;
                    // One that repeats an x is a row that someone has replaced.
                    if let Some(((line, own, before), after)) = comment.take().zip(x)
                        && (own - before) * (after - own) > 0.0
                    {
                        self.check_comment(line, &mut table)?;
                    }
                    table.push(x, u, line.number)?;
                    (blank, footer) = (blank_after, rest.clone());
                }
                Err(fault) if self.is_row(&fields) => return Err(fault_after.unwrap_or(fault)),
                Err(fault) => fault_after = fault_after.or(has_rows.then_some(fault)),
            }
        }
        self.check_ends(lines, footer, &mut table)?;
        if let (None, Some(line)) = (self.x, blank) {
            table.notes.push(format!(
                "blank lines, from line {line} on, were skipped; check that they are not missing \
                 values"
            ));
        }
        Ok(table)
    }

    /// A data frame of one column writes a missing value as "".
    pub(super) fn is_filled(&self, line: Line<'_>, fields: &[&str]) -> bool {
        !fields.is_empty() || self.x.is_none() && line.text.trim() == "\"\""
    }

    /// Whether fields are a row wherever they stand, even if they cannot be read.
    fn is_row(&self, fields: &[&str]) -> bool {
        let chosen: Vec<usize> = self.x.into_iter().chain([self.u]).collect();
        [&chosen, &self.layout.numeric].iter().any(|at| self.layout.has_numbers(fields, at))
    }

    /// The x and the u of a row.
    pub(super) fn values(&self, fields: &[&str], line: usize) -> Result<(Option<f64>, f64), Fault> {
        let (dialect, found, width) = (self.layout.dialect, fields.len(), self.width);
        // Between blanks, a missing field moves the others into the wrong columns.
        let is_short = dialect.separator == ' ' && self.layout.numeric.last() >= Some(&found);
        let miscount = |remedy| {
            Fault::in_line(line, format!("has {found} fields where others have {width}; {remedy}"))
        };
        if found > width {
            return Err(miscount(
                "put quotes around a field that holds the separator, or start the line with # if \
                 it is a comment",
            ));
        }
        let number = |column: usize, name| {
            number(dialect, fields.get(column).copied().unwrap_or_default(), name, line)
        };
        let values = (self.x.map(|x| number(x, "x")).transpose()?, number(self.u, "u")?);
        if is_short { Err(miscount("mend or remove it")) } else { Ok(values) }
    }
}

/// The number in a field, which an error calls `name`.
pub(super) fn number(dialect: Dialect, field: &str, name: &str, line: usize) -> Result<f64, Fault> {
    dialect.number(field).ok_or_else(|| {
        let (mark, other) = (dialect.decimal_mark, dialect.with_other_mark());
        let why = if field.is_empty() {
            return Fault::in_line(line, format!("has no value for {name}; fill the gap"));
        } else if other.is_grouped(field) {
            "which has a thousands separator, where other numbers use that sign otherwise; save \
             the numbers without thousands separators"
                .into()
        } else if other.number(field).is_some() {
            format!(
                "where other numbers have the decimal mark `{mark}`; use one decimal mark \
                 throughout, and no thousands separators"
            )
        } else {
            "which is not a number; mend it, or start the line with # if it is a comment".into()
        };
        Fault::in_line(line, format!("has `{field:.40}` for {name}, {why}"))
    })
}
