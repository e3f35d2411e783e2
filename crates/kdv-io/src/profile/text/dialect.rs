//! One line of text to fields.

/// The separators other than blanks.
pub(super) const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

/// The most columns of a table, as in a spreadsheet. A longer line can only be all of x or u.
pub(super) const MOST_FIELDS: usize = 1 << 14;

/// How fields are separated, and how decimals are marked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dialect {
    /// A space stands for any run of blanks.
    pub(super) separator: char,
    pub(super) decimal_mark: char,
}

impl Dialect {
    /// Every dialect, the most usual first.
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let separators = [',', ';', '\t', ' ', '|'];
        ['.', ','].into_iter().flat_map(move |decimal_mark| {
            separators.map(|separator| Self { separator, decimal_mark })
        })
    }

    pub(super) fn with_other_mark(self) -> Self {
        Self { decimal_mark: if self.decimal_mark == '.' { ',' } else { '.' }, ..self }
    }

    /// The fields of a line as they are written, each with its start.
    pub(super) fn cells(self, line: &str) -> impl Iterator<Item = (usize, &str)> {
        let is_blank = self.separator == ' ';
        let separates =
            move |c: char| if is_blank { c.is_whitespace() } else { c == self.separator };
        let mut rest = Some(line);
        std::iter::from_fn(move || {
            let text =
                if is_blank { Some(rest?.trim_start()).filter(|it| !it.is_empty()) } else { rest }?;
            let quoted = quoted_length(text);
            let end = text[quoted..].find(separates).map(|at| quoted + at);
            rest = end.map(|end| &text[end + usize::from(!is_blank)..]);
            Some((line.len() - text.len(), &text[..end.unwrap_or(text.len())]))
        })
    }

    /// All the fields of a line, without quotes or blanks.
    pub(super) fn split(self, line: &str) -> impl Iterator<Item = &str> {
        self.cells(line).map(|(_, cell)| unquoted(cell))
    }

    /// The fields of a row, without the empty ones at the end.
    pub(super) fn fields(self, line: &str) -> Vec<&str> {
        let mut fields: Vec<&str> = self.split(line).take(MOST_FIELDS).collect();
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        fields
    }
}

pub(super) fn unquoted(cell: &str) -> &str {
    cell.trim().trim_matches(['"', '\'']).trim()
}

/// The length of the quoted text that a field starts with. Any other quote, as in `5" pipe`, is an
/// ordinary character.
pub(super) fn quoted_length(text: &str) -> usize {
    let inside = text.trim_start_matches(' ').strip_prefix('"');
    inside
        .and_then(|inside| Some(text.len() - inside.len() + closing_quote(inside)? + 1))
        .unwrap_or(0)
}

/// Where the first quote that is not doubled is.
pub(super) fn closing_quote(text: &str) -> Option<usize> {
    let mut at = text.find('"')?;
    while text[at + 1..].starts_with('"') {
        at += 2 + text[at + 2..].find('"')?;
    }
    Some(at)
}
