//! The lines of a text, found as they are needed, since a list of them can be larger than the text.

use super::comments::{MARKS, is_comment};
use super::dialect::{DELIMITERS, closing_quote};

/// A line, or the several that a quoted field spans.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// The number of its first line, from 1.
    pub(super) number: usize,
    pub(super) text: &'a str,
}

#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: &'a str,
    number: usize,
    has_quotes: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text, number: 1, has_quotes: text.contains('"') }
    }

    /// The lines after the one with this `number`.
    pub(super) fn below(&self, number: usize) -> Self {
        let mut lines = self.clone();
        while lines.number <= number && lines.next().is_some() {}
        lines
    }

    /// The lines before the one with this `number`.
    pub(super) fn above(&self, number: usize) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
        self.clone().take_while(move |line| line.number < number)
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        let rest = Some(self.rest).filter(|rest| !rest.is_empty())?;
        let end_after = |from: usize| rest[from..].find('\n').map_or(rest.len(), |at| from + at);
        let (number, mut from, mut end) = (self.number, 0, end_after(0));
        while self.has_quotes
            && let Some(open) = rest[from..end].find('"').map(|at| from + at)
        {
            from = open + 1;
            let starts_field = rest[..open].chars().next_back().is_none_or(is_between_fields);
            let Some(length) = starts_field.then(|| closing_quote(&rest[from..])).flatten() else {
                continue;
            };
            let (quoted, after) = (&rest[from..from + length], from + length + 1);
            if after > end {
                let ends_field = rest[after..].chars().next().is_none_or(is_between_fields);
                if !ends_field || is_comment(rest) || quoted.lines().any(looks_like_a_row) {
                    break;
                }
                self.number += quoted.matches('\n').count();
                end = end_after(after);
            }
            from = after;
        }
        (self.rest, self.number) = (rest.get(end + 1..).unwrap_or_default(), self.number + 1);
        Some(Line { number, text: &rest[..end] })
    }
}

fn is_between_fields(character: char) -> bool {
    character.is_whitespace() || DELIMITERS.contains(&character)
}

/// Whether a field is a number, or holds two in a row. Stray quotes, such as ditto marks, must not
/// swallow the rows between them.
fn looks_like_a_row(line: &str) -> bool {
    let is_number = |word: &str| word.trim().parse::<f64>().is_ok();
    line.split(DELIMITERS).any(|field| {
        let words = field.split_whitespace().map(is_number);
        is_number(field.split(MARKS).next().unwrap_or(field))
            || words.clone().zip(words.skip(1)).any(|(one, next)| one && next)
    })
}
