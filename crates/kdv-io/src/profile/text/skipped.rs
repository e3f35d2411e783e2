//! Whether a title, a footer or a comment is really a row, whose loss would shift the domain.

use super::comments::{MARKS, is_comment};
use super::dialect::{MOST_FIELDS, unquoted};
use super::lines::{Line, Lines};
use super::numerals::is_whole;
use super::rows::Rows;
use crate::fault::Fault;
use crate::profile::table::Table;

/// A line whose x is within this many steps of the rows is one of them, whatever else it holds.
const NEARBY_STEPS: f64 = 2.5;

/// A number within this many steps of the next x could be it. Rounding moves each x by half as
/// much.
const SAME_NODE: f64 = 0.4;

/// The x of the first or the last row, and the step that leads away from the others.
#[derive(Clone, Copy)]
struct End {
    x: f64,
    step: f64,
}

impl Rows<'_> {
    /// Checks the `lines` above the rows of a `table`, and the `footer` below them.
    pub(super) fn check_ends(
        &self,
        lines: &Lines<'_>,
        mut footer: Lines<'_>,
        table: &mut Table,
    ) -> Result<(), Fault> {
        let Some(first) = table.line(0) else { return Ok(()) };
        let [start, end] = table.x.as_deref().map_or([None; 2], |x| {
            let (first, last) = (x[0], x[x.len() - 1]);
            let step = (last - first) / (x.len() - 1) as f64;
            [Some(End { x: first, step: -step }), Some(End { x: last, step })]
        });
        let is_filled = |line: &Line<'_>| self.is_filled(*line, &self.layout.fields(line.text));
        let titles = lines.above(first);
        self.check_skipped(titles.clone(), titles.filter(is_filled).last(), start, table)?;
        self.check_skipped(footer.clone(), footer.find(is_filled), end, table)?;
        if self.x.is_none() && self.width > 1 {
            self.note_titles_among_rows(lines, table);
        }
        Ok(())
    }

    /// Refuses the `nearest` of the lines beyond an `end` of the rows if it seems to be a row too,
    /// and notes any other that could be one.
    fn check_skipped<'a>(
        &self,
        lines: impl Iterator<Item = Line<'a>>,
        nearest: Option<Line<'a>>,
        end: Option<End>,
        table: &mut Table,
    ) -> Result<(), Fault> {
        let mut doubtful = None;
        if let Some(line) = nearest {
            let (fields, values) = (self.layout.fields(line.text), self.values_at(line, end));
            if values > 1 || self.is_damaged(&fields, end) {
                self.values(&fields, line.number)?;
            }
            // Without x, nothing shows that a row is missing.
            doubtful = (values > 0 || end.is_none()).then_some(line.number);
        }
        for line in lines {
            match (self.values_at(line, end), is_comment(line.text)) {
                (1.., true) => self.check_comment(line, table)?,
                (2.., false) => doubtful = doubtful.or(Some(line.number)),
                _ => {}
            }
        }
        let note = |line| format!("line {line} is not a row of numbers, and was skipped");
        table.notes.extend(doubtful.map(note));
        Ok(())
    }

    /// How much of the row beyond an `end` a line holds, however it is split into fields: 1 for its
    /// x, and 2 for that with a value beside it.
    fn values_at(&self, line: Line<'_>, end: Option<End>) -> usize {
        let (Some(End { x, step }), dialect) = (end, self.layout.dialect) else { return 0 };
        let words = line.text.split(|c: char| c == dialect.separator || c.is_whitespace());
        let words: Vec<&str> =
            words.map(unquoted).filter(|word| !word.is_empty()).take(MOST_FIELDS).collect();
        let is_next = |&at: &usize| {
            dialect
                .number(words[at])
                .is_some_and(|it| (it - x - step).abs() < SAME_NODE * step.abs())
        };
        let is_value = |at| words.get(at).is_some_and(|word: &&str| dialect.is_value(word));
        let count = |at: usize| 1 + usize::from(is_value(at + 1) || at > 0 && is_value(at - 1));
        (0..words.len()).filter(is_next).map(count).max().unwrap_or(0)
    }

    /// Whether fields next to an `end` are rather a damaged row than a title or a footer.
    fn is_damaged(&self, fields: &[&str], end: Option<End>) -> bool {
        let dialect = self.layout.dialect;
        let is_near = |End { x, step }| {
            let position = self.x.and_then(|column| dialect.number(fields.get(column)?));
            position.is_some_and(|position| (position - x).abs() < NEARBY_STEPS * step.abs())
        };
        // As in "about 0.5".
        let has_decimal = || {
            let mut words = fields.iter().flat_map(|field| field.split_whitespace());
            words.any(|word| word.contains(dialect.decimal_mark) && dialect.number(word).is_some())
        };
        end.map_or_else(has_decimal, is_near) || dialect.is_damaged_row(fields, self.width)
    }

    /// The fields of a comment, if its mark were the start of a label.
    pub(super) fn as_row<'a>(&self, Line { text, .. }: Line<'a>) -> Vec<&'a str> {
        let (dialect, rest) = (self.layout.dialect, text.trim_start().trim_start_matches(MARKS));
        dialect.fields(&text[..text.len() - rest.len() + dialect.without_comment(rest).len()])
    }

    /// Where the first column holds labels, a comment can be a row whose label is `#1`.
    pub(super) fn check_comment(&self, line: Line<'_>, table: &mut Table) -> Result<(), Fault> {
        let (layout, fields) = (self.layout, self.as_row(line));
        if !layout.has_numbers(&fields, &layout.numeric) {
            return Ok(());
        }
        let label = fields[0];
        if label.trim_start_matches(MARKS).starts_with(|c: char| !c.is_whitespace()) {
            let finding = format!(
                "may be a comment, or a row with the label `{label:.40}`; put a space after the \
                 mark of a comment, and quotes around a label"
            );
            return Err(Fault::in_line(line.number, finding));
        }
        const NOTE: &str = "looks like a row, but was skipped as a comment, as was any like it";
        if !table.notes.iter().any(|note| note.ends_with(NOTE)) {
            table.notes.push(format!("line {} {NOTE}", line.number));
        }
        Ok(())
    }

    /// Without x, a title such as `Run 3` reads as a label and a value. It stands out if it is the
    /// only whole number.
    fn note_titles_among_rows(&self, lines: &Lines<'_>, table: &mut Table) {
        let (u, last) = (&table.u, table.u.len() - 1);
        if u.iter().take(last).skip(1).any(|u| u.fract() == 0.0) {
            return;
        }
        let is_written_whole = |&line: &usize| {
            let fields = lines.below(line - 1).next().map(|line| self.layout.fields(line.text));
            fields.is_some_and(|fields| is_whole(fields[self.u]))
        };
        let ends = [0, last].into_iter().filter(|&row| u[row] != 0.0 && u[row].fract() == 0.0);
        let doubtful: Vec<usize> =
            ends.filter_map(|row| table.line(row)).filter(is_written_whole).collect();
        for line in doubtful {
            table
                .notes
                .push(format!("line {line} was read as a row; start it with # if it is a title"));
        }
    }
}
