//! Where a comment starts.

use std::cell::LazyCell;

use super::dialect::{DELIMITERS, Dialect, quoted_length, unquoted};
use super::numerals::is_missing_value;

/// What the mark of a comment is made of.
pub(super) const MARKS: [char; 4] = ['#', '%', '!', '/'];

impl Dialect {
    /// A line without its comment. A mark starts none between quotes, or in a label that numbers
    /// follow, such as `Gauge #1` or a web address.
    pub(super) fn without_comment(self, line: &str) -> &str {
        if !line.bytes().any(|byte| MARKS.contains(&byte.into())) {
            return line;
        }
        // A spreadsheet puts quotes around a whole comment.
        if line.starts_with("\"#")
            && !line[quoted_length(line)..].contains(char::is_alphanumeric)
            && !is_missing_value(unquoted(line))
        {
            return "";
        }
        let is_number = |cell: &str| self.number(unquoted(cell)).is_some();
        let last_number = LazyCell::new(|| self.cells(line).filter(|it| is_number(it.1)).last());
        let mut follows_number = false;
        for (start, cell) in self.cells(line) {
            let numbers_follow = || last_number.is_some_and(|(last, _)| last > start);
            let from = quoted_length(cell);
            if let Some(at) = (from..cell.len()).find(|at| is_mark(line, start + at)) {
                let is_word = |c: char| !c.is_whitespace();
                let is_joined = cell[..at].ends_with(is_word)
                    || self.separator != ' '
                        && cell[at..].trim_start_matches(MARKS).starts_with(is_word);
                let is_in_label = line[..start + at].contains(char::is_alphanumeric)
                    && !is_number(&cell[..at])
                    && (is_joined || !follows_number);
                if !(is_in_label && numbers_follow()) {
                    return &line[..start + at];
                }
            }
            follows_number = follows_number || is_number(cell);
        }
        line
    }
}

/// Whether the whole of a line is a comment.
pub(super) fn is_comment(line: &str) -> bool {
    is_mark(line.trim_start(), 0)
}

/// Whether a comment could start `at` this byte of a line.
fn is_mark(line: &str, at: usize) -> bool {
    match line.as_bytes().get(at) {
        // Microsoft's C once wrote NaN as -1.#IND00.
        Some(b'#')
            if line[..at].ends_with("1.") && line[at + 1..].starts_with(['I', 'Q', 'S', 'J']) =>
        {
            false
        }
        Some(b'#') => {
            let mut words =
                line[at..].split(|c: char| DELIMITERS.contains(&c) || c.is_whitespace());
            !is_missing_value(unquoted(words.next().unwrap_or_default()))
        }
        // After a digit these would be a percentage, or the end of a spreadsheet's error.
        Some(b'%' | b'!') => line[..at].chars().next_back().is_none_or(char::is_whitespace),
        Some(b'/') => line[at..].starts_with("//"),
        _ => false,
    }
}
