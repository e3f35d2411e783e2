//! The shape of the rows of a text: their dialect, and which fields are numbers.

use std::collections::BTreeMap;

use super::comments::is_comment;
use super::dialect::Dialect;
use super::lines::Lines;
use super::numerals::is_missing_value;

/// The layout is judged on about this many lines from all over the file.
const SAMPLED_LINES: usize = 400;

/// The score of a line whose digits all lie in numbers.
const FULL_SCORE: usize = 1000;

pub(super) struct Layout<'a> {
    pub(super) dialect: Dialect,
    /// The fields that are numbers in a typical row.
    pub(super) numeric: Vec<usize>,
    /// How many fields a typical row has.
    pub(super) width: usize,
    /// The fields of the typical rows among the sampled lines.
    pub(super) rows: Vec<Vec<&'a str>>,
    /// How much of the sample those rows explain.
    pub(super) score: usize,
    /// Whether the first field is quoted and the last is not, as R writes the names of rows.
    pub(super) quotes_first: bool,
}

impl<'a> Layout<'a> {
    /// The layout under each dialect that finds numbers, without those that find the same ones.
    pub(super) fn all(lines: &Lines<'a>) -> Vec<Self> {
        let has_digits =
            |line: &&str| line.bytes().any(|it| it.is_ascii_digit()) && !is_comment(line);
        let with_digits = || lines.clone().map(|line| line.text).filter(has_digits);
        let stride = with_digits().count() / SAMPLED_LINES + 1;
        let sample: Vec<&str> = with_digits().step_by(stride).collect();
        let mut layouts: Vec<Self> = Vec::new();
        for layout in Dialect::all().filter_map(|dialect| Self::new(dialect, &sample)) {
            if !layouts.iter().any(|other| other.numbers().eq(layout.numbers())) {
                layouts.push(layout);
            }
        }
        layouts
    }

    fn new(dialect: Dialect, sample: &[&'a str]) -> Option<Self> {
        // Lines are alike if the same fields are numbers. Between blanks, words count as well.
        let mut kinds: BTreeMap<_, (usize, Vec<&str>)> = BTreeMap::new();
        for line in sample {
            let line = dialect.without_comment(line);
            let fields = dialect.fields(line);
            let numeric: Vec<usize> =
                (0..fields.len()).filter(|&at| dialect.number(fields[at]).is_some()).collect();
            let explained: usize = numeric.iter().map(|&at| digits(fields[at])).sum();
            let words = if dialect.separator == ' ' { fields.len() } else { 0 };
            let (score, lines) = kinds.entry((numeric, words)).or_default();
            *score +=
                FULL_SCORE * explained / fields.iter().map(|it| digits(it)).sum::<usize>().max(1);
            lines.push(line);
        }
        // Of two kinds that tie, the one with more numbers is whole, and the other damaged.
        let ((numeric, _), (score, lines)) = kinds
            .into_iter()
            .filter(|(_, (score, _))| *score > 0)
            .max_by_key(|((numeric, _), (score, _))| (*score, numeric.len()))?;
        let rows: Vec<Vec<&str>> = lines.iter().map(|line| dialect.fields(line)).collect();
        let width = rows.iter().map(Vec::len).max()?;
        let quotes_first = lines.iter().all(|line| line.starts_with('"') && !line.ends_with('"'));
        Some(Self { dialect, numeric, width, rows, score, quotes_first })
    }

    fn numbers(&self) -> impl Iterator<Item = Option<u64>> {
        let row = |row: &Vec<&str>| {
            let numbers = self.numeric.iter().map(|&at| self.dialect.number(row[at]));
            numbers.map(|number| number.map(f64::to_bits)).chain([None]).collect::<Vec<_>>()
        };
        self.rows.iter().flat_map(row)
    }

    pub(super) fn fields<'b>(&self, line: &'b str) -> Vec<&'b str> {
        self.dialect.fields(self.dialect.without_comment(line))
    }

    /// Whether a line has the numbers of a typical row.
    pub(super) fn is_typical(&self, line: &str) -> bool {
        self.has_numbers(&self.fields(line), &self.numeric)
    }

    /// The numbers of the typical rows, as they are written.
    pub(super) fn numerals(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().flat_map(|row| self.numeric.iter().map(|&at| row[at]))
    }

    /// Whether the `fields` of a line have numbers in these `columns`.
    pub(super) fn has_numbers(&self, fields: &[&str], columns: &[usize]) -> bool {
        let is_number = |&at: &usize| fields.get(at).and_then(|field| self.dialect.number(field));
        (self.dialect.separator != ' ' || fields.len() == self.width)
            && columns.iter().all(|at| is_number(at).is_some())
    }

    /// Whether the first column could name the rows: it holds words or increasing integers.
    pub(super) fn starts_with_row_names(&self) -> bool {
        self.width > 1 && (self.counts(0) || self.numeric[0] > 0 && !self.rows[0][0].is_empty())
    }

    /// Whether a column holds increasing integers, written as such.
    pub(super) fn counts(&self, column: usize) -> bool {
        let numbers = self.rows.iter().map(|row| row.get(column)?.parse().ok());
        numbers.collect::<Option<Vec<i64>>>().is_some_and(|all| all.is_sorted_by(|a, b| a < b))
    }

    /// Whether a column holds numbers, or what is meant for them, and not words or nothing.
    pub(super) fn holds_values(&self, column: usize) -> bool {
        let cells = self.rows.iter().filter_map(|row| row.get(column));
        let values = cells.filter(|cell| digits(cell) > 0 || is_missing_value(cell));
        self.numeric.contains(&column) || 2 * values.count() > self.rows.len()
    }
}

fn digits(text: &str) -> usize {
    text.bytes().filter(u8::is_ascii_digit).count()
}
