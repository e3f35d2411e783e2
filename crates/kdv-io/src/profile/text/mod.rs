//! Finds the table in a text, between its titles and its footer.

mod comments;
mod dialect;
mod heading;
mod layout;
mod lines;
mod numerals;
mod rows;
mod skipped;

use kdv_core::Result;
use kdv_grid::{Grid, require};

use super::arrays::{self, MOST_LANES, Variable};
use super::columns::{Column, choose, key};
use super::nodes::{Nodes, is_even, is_straight};
use super::options::Options;
use super::table::Table;
use crate::fault::room_for;
use heading::Heading;
use layout::Layout;
use lines::{Line, Lines};
use numerals::is_in_thousands;
use rows::Rows;

/// What pandas calls its row numbers, once they have been a column.
const INDEX_NAMES: [&str; 3] = ["", "index", "unnamed"];

/// Fewer evenly spaced values than this at the start of a column could be an accident.
const FEWEST_STACKED: usize = 4;

/// The table under each of the likeliest layouts, of which there is at least one.
pub(super) fn readings<'a>(
    text: &'a str,
    options: &'a Options,
) -> Result<impl Iterator<Item = Result<Table>>> {
    let lines = Lines::new(text);
    let layouts = Layout::all(&lines).into_iter();
    let mut readings: Vec<_> =
        layouts.filter_map(|layout| Reading::new(lines.clone(), layout, options)).collect();
    let best = readings.iter().map(Reading::score).max();
    readings.retain(|reading| Some(reading.score()) == best);
    if readings.iter().any(|reading| reading.layout.width > 1) {
        readings.retain(|reading| !reading.joins_columns());
    }
    require!(
        !readings.is_empty(),
        "no row of numbers was found; give the columns x and u as text, .npy, .npz or .mat"
    );
    Ok(readings.into_iter().map(Reading::table))
}

struct Reading<'a> {
    lines: Lines<'a>,
    layout: Layout<'a>,
    options: &'a Options,
    /// The first typical row.
    first: Line<'a>,
    heading: Option<Heading>,
}

impl<'a> Reading<'a> {
    fn new(lines: Lines<'a>, layout: Layout<'a>, options: &'a Options) -> Option<Self> {
        let first = lines.clone().find(|line| layout.is_typical(line.text))?;
        let heading = Heading::above(lines.above(first.number), &layout, options);
        Some(Self { lines, layout, options, first, heading })
    }

    /// Whether it makes one column of what is plainly two: a header `t,h`, or rows such as
    /// `1,500.50` with no header. A comma before a unit has a space after it.
    fn joins_columns(&self) -> bool {
        let joins_names = |heading: &Heading| {
            heading.names.iter().any(|name| name.replace(", ", "").contains(','))
        };
        let are_grouped = || self.layout.numerals().all(|it| self.layout.dialect.is_grouped(it));
        self.layout.width == 1 && self.heading.as_ref().map_or_else(are_grouped, joins_names)
    }

    fn is_named(&self) -> bool {
        self.heading.as_ref().is_some_and(|heading| heading.names_x_or_u(self.options))
    }

    /// A header such as `x,u` outweighs a few rows that would read better in another dialect.
    fn score(&self) -> usize {
        self.layout.score * if self.is_named() && self.layout.numeric.len() > 1 { 2 } else { 1 }
    }

    fn table(mut self) -> Result<Table> {
        if self.is_sideways() {
            return self.table_of_rows();
        }
        if self.heading.is_none() {
            self.heading =
                Heading::of_numbers(self.first, &self.lines, &self.layout, self.options)?;
        }
        let Heading { names, end, note } = self.heading.take().unwrap_or_default();
        let columns = self.columns(&names);
        let choice = choose(&columns, self.options)?;
        let (x, u, width) = (choice.x, choice.u, columns.len());
        let mut table = Rows { layout: &self.layout, x, u, width }.table(&self.lines.below(end))?;
        table.notes.extend(note);
        table.record(choice);
        let with_commas = self.layout.numerals().filter(|field| field.contains(','));
        let may_be_thousands = with_commas.clone().all(|field| is_in_thousands(field, ','));
        let is_doubtful = width == 1 || may_be_thousands;
        if self.layout.dialect.decimal_mark == ',' && is_doubtful && with_commas.count() > 0 {
            table.notes.push("the commas were read as decimal marks".into());
        }
        Ok(if width == 1 && names.is_empty() { unstacked(table, self.options)? } else { table })
    }

    /// Whether a column only names the rows.
    fn is_index(&self, column: usize, names: &[String]) -> bool {
        let is_called_so = |name: &String| INDEX_NAMES.contains(&key(name).as_str());
        let is_first = column == 0;
        (is_first && self.layout.starts_with_row_names() || !is_first && self.layout.counts(column))
            && names.get(column).map_or(is_first && self.layout.quotes_first, is_called_so)
    }

    fn columns(&self, names: &[String]) -> Vec<Column> {
        let column = |at: usize| {
            let is_index = self.is_index(at, names);
            Column {
                name: names.get(at).filter(|name| !name.is_empty() && !is_index).cloned(),
                is_data: self.layout.holds_values(at) && !is_index,
                is_nested: false,
            }
        };
        (0..self.layout.width.max(names.len())).map(column).collect()
    }

    /// Whether x and u are rows, as MATLAB writes row vectors.
    fn is_sideways(&self) -> bool {
        let (rows, columns) = (self.layout.rows.len(), self.layout.numeric.len());
        let is_wide = rows < Grid::MIN_POINTS && columns >= Grid::MIN_POINTS
            || rows <= MOST_LANES && columns > MOST_LANES;
        is_wide && !self.is_named()
    }

    fn table_of_rows(&self) -> Result<Table> {
        let dialect = self.layout.dialect;
        let names = self.heading.as_ref().map_or(&[][..], |heading| &heading.names);
        let start = self.heading.as_ref().map_or(0, |heading| heading.end);
        let mut variables = Vec::new();
        for Line { number, text } in self.lines.below(start) {
            let text = dialect.without_comment(text);
            let (mut numbers, mut length) = (0, 0);
            for (at, field) in dialect.split(text).enumerate().filter(|(_, it)| !it.is_empty()) {
                (numbers, length) =
                    (numbers + usize::from(dialect.number(field).is_some()), at + 1);
            }
            if 2 * numbers < self.layout.numeric.len() {
                continue;
            }
            let first = dialect.split(text).next().unwrap_or_default();
            let is_labelled = self.layout.numeric[0] > 0
                && (first.starts_with(char::is_alphabetic) || !self.layout.holds_values(0));
            let name = is_labelled.then(|| first.to_owned()).filter(|name| !name.is_empty());
            let skipped = usize::from(is_labelled || self.is_index(0, names));
            let row = (Line { number, text }, skipped);
            variables.push(Variable::new(name, vec![length - skipped], row));
        }
        let count = variables.len();
        let mut table = arrays::table(&variables, self.options, |&(line, skipped), shape| {
            let mut values = room_for(shape[0])?;
            for field in dialect.split(line.text).skip(skipped).take(shape[0]) {
                values.push(rows::number(dialect, field, "a node", line.number)?);
            }
            Ok(values)
        })?;
        if count > 1 {
            table.notes.push("x and u were read from rows, not columns".into());
        }
        Ok(table)
    }
}

/// Splits a column that is x and then u, as `save -ascii` writes two column vectors.
fn unstacked(mut table: Table, options: &Options) -> Result<Table> {
    let half = table.u.len() / 2;
    let (x, u) = table.u.split_at_mut(half);
    let covers = |domain| {
        Nodes::new(x).is_ok_and(|nodes| nodes.fit(domain, half) || nodes.fit(domain, half - 1))
    };
    if half >= FEWEST_STACKED
        && x.len() == u.len()
        && is_even(x)
        // A triangular wave is evenly spaced in both halves.
        && !is_straight(u)
        && options.u_column.is_none()
        && options.domain.is_none_or(covers)
    {
        table.take_x_from_u(half)?;
        table.notes.push(format!("the first {half} values were read as x, and the rest as u"));
    }
    Ok(table)
}
