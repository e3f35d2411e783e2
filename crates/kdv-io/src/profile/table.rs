//! The columns x and u, as a file gives them.

use kdv_core::Result;
use kdv_grid::{Grid, require};

use super::columns::Choice;
use crate::fault::{Fault, push, room_for};

#[derive(Default)]
pub(super) struct Table {
    pub(super) x: Option<Vec<f64>>,
    pub(super) u: Vec<f64>,
    pub(super) notes: Vec<String>,
    /// Which columns of the file these are.
    pub(super) choice: Option<Choice>,
    /// The first row and the first line of each run of rows without a line between them. An array
    /// has none.
    runs: Vec<(usize, usize)>,
    /// The rows of the file that come before u.
    offset: usize,
    is_reversed: bool,
}

impl Table {
    pub(super) fn new(x: Option<Vec<f64>>, u: Vec<f64>) -> Self {
        Self { x, u, ..Self::default() }
    }

    /// Adds the row on this `line`.
    pub(super) fn push(&mut self, x: Option<f64>, u: f64, line: usize) -> Result<(), Fault> {
        let row = self.u.len();
        if self.runs.last().is_none_or(|&(first, start)| start + row - first != line) {
            push(&mut self.runs, (row, line))?;
        }
        if let (Some(column), Some(x)) = (&mut self.x, x) {
            push(column, x)?;
        }
        push(&mut self.u, u)
    }

    /// Keeps the `choice` of columns, for the notes and for any error that it may have caused.
    pub(super) fn record(&mut self, choice: Choice) {
        self.notes.extend(choice.note.clone());
        self.choice = Some(choice);
    }

    /// Makes x of the first `count` values of u.
    pub(super) fn take_x_from_u(&mut self, count: usize) -> Result<()> {
        let mut x = room_for(count)?;
        x.extend(self.u.drain(..count));
        (self.x, self.offset) = (Some(x), count);
        Ok(())
    }

    /// The index that a row had before any sorting.
    fn index(&self, row: usize) -> usize {
        if self.is_reversed { self.u.len() - 1 - row } else { row }
    }

    pub(super) fn line(&self, row: usize) -> Option<usize> {
        let row = self.offset + self.index(row);
        let run = self.runs.partition_point(|&(first, _)| first <= row).checked_sub(1)?;
        let (first, line) = self.runs[run];
        Some(line + row - first)
    }

    /// Where a row is in the file.
    pub(super) fn place(&self, row: usize) -> String {
        let index = self.index(row);
        self.line(row).map_or_else(|| format!("index {index}"), |line| format!("line {line}"))
    }

    /// Checks that there are enough finite values, and makes x increase.
    pub(super) fn check_and_sort(&mut self) -> Result<()> {
        let rows = self.u.len();
        let positions = self.x.as_ref().map_or(rows, Vec::len);
        require!(
            positions == rows,
            "x has {positions} values and u has {rows}; give as many of each"
        );
        for (name, column) in [("x", self.x.as_deref().unwrap_or_default()), ("u", &self.u)] {
            if let Some(row) = column.iter().position(|value| !value.is_finite()) {
                let (place, value) = (self.place(row), column[row]);
                let finding = format!("{place} has {value} for {name}; give a finite number");
                return Err(Fault::malformed(finding).at(self.line(row)).into());
            }
        }
        require!(
            rows >= Grid::MIN_POINTS,
            "there are {rows} rows of numbers; give at least {}, one node in each row",
            Grid::MIN_POINTS
        );
        if let Some(x) = self.x.as_mut().filter(|x| x[0] > x[rows - 1]) {
            x.reverse();
            self.u.reverse();
            self.is_reversed = true;
            self.notes.push("x decreases, so the rows were reversed".into());
        }
        Ok(())
    }
}
