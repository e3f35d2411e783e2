//! Which columns of a table, or which arrays of a file, are x and u.

use super::options::{self, Name, Options};
use crate::fault::{Fault, FaultKind};

/// A message lists this many names.
const MOST_LISTED: usize = 8;

pub(super) struct Column {
    pub(super) name: Option<String>,
    /// Whether it could be x or u. Remarks and row numbers are read only if they are named so.
    pub(super) is_data: bool,
    /// Whether its name is a path into a struct or a cell, such as `run.u`.
    pub(super) is_nested: bool,
}

/// The places of x and u, and a note if that was a guess.
pub(super) struct Choice {
    pub(super) x: Option<usize>,
    pub(super) u: usize,
    pub(super) note: Option<String>,
    /// The names or numbers of x and u, unless x is the column called x.
    pub(super) labels: Option<[String; 2]>,
    /// Whether nothing but its place made a column x.
    pub(super) is_x_guessed: bool,
}

/// A name in lower case, without its unit or argument: `u` for `U (m)` and `u(x)`, but not `u_x`.
pub(super) fn key(name: &str) -> String {
    name.split(['(', '[', '{', '/', ',', ':']).next().unwrap_or_default().trim().to_lowercase()
}

/// Takes the columns that the caller names, or else those called x and u, or else the only ones.
pub(super) fn choose(columns: &[Column], options: &Options) -> Result<Choice, Fault> {
    let columns = Columns(columns);
    let given_x = options.x_column.map(|name| columns.given(name)).transpose()?;
    let given_u = options.u_column.map(|name| columns.given(name)).transpose()?;
    let named_u = given_u.or(columns.called("u").filter(|&u| Some(u) != given_x));
    // The x outside a struct need not belong to a u inside it, if there is another.
    let is_nested = |column: usize| columns.0[column].is_nested;
    let called_x =
        if named_u.is_some_and(is_nested) { columns.ending_in("x") } else { columns.called("x") };
    let named_x = given_x.or(called_x.filter(|&x| Some(x) != given_u));
    let others: Vec<usize> =
        columns.data().filter(|&other| ![named_x, named_u].contains(&Some(other))).collect();
    let is_sole = |column| columns.named().all(|named| named == column) && given_x.is_none();
    let (x, u) = match (named_x, named_u, &others[..]) {
        (Some(x), Some(u), _) if x != u => (Some(x), u),
        (None, Some(u), []) | (None, None, &[u]) => (None, u),
        (None, Some(u), _) if given_u.is_some() && options.domain.is_some() => (None, u),
        (None, Some(u), &[x]) | (Some(x), None, &[u]) | (None, None, &[x, u]) => (Some(x), u),
        // R calls any lone vector x.
        (Some(u), None, []) if is_sole(u) => (None, u),
        (Some(x), None, []) => (Some(x), columns.named().find(|&u| u != x).unwrap_or(x)),
        (_, Some(_), _) => return Err(columns.unclear("it is not clear which is x")),
        _ => return Err(columns.unclear("it is not clear which is u")),
    };
    if x == Some(u) {
        return Err(columns.unclear("u cannot be the same one as x"));
    }
    let is_as_named = x == named_x && Some(u) == named_u && (given_u.is_some() || !is_nested(u));
    let is_by_order = columns.named().next().is_none() && columns.0.len() == others.len();
    let note = (!is_as_named && !is_by_order).then(|| match x {
        Some(x) => format!("`{}` was read as x, and `{}` as u", columns.label(x), columns.label(u)),
        None => format!("`{}` was read as u", columns.label(u)),
    });
    let labels = x
        .filter(|&x| Some(x) != called_x || is_nested(x))
        .map(|x| [x, u].map(|it| columns.label(it)));
    Ok(Choice { x, u, note, labels, is_x_guessed: x != named_x })
}

struct Columns<'a>(&'a [Column]);

impl Columns<'_> {
    fn label(&self, column: usize) -> String {
        self.0[column].name.clone().unwrap_or_else(|| (column + 1).to_string())
    }

    fn data(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&column| self.0[column].is_data)
    }

    fn named(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&column| self.0[column].name.is_some())
    }

    /// The named column that passes the `test`, if just one does.
    fn only(&self, test: impl Fn(&Column, &str) -> bool) -> Option<usize> {
        let mut passing = self.named().filter(|&column| test(&self.0[column], &self.label(column)));
        passing.next().filter(|_| passing.next().is_none())
    }

    /// The one column with this key, or else the one field of a struct.
    fn called(&self, wanted: &str) -> Option<usize> {
        self.only(|column, name| !column.is_nested && key(name) == wanted)
            .or_else(|| self.ending_in(wanted))
    }

    /// The one column that has this key, either in its name or in the last part of its path.
    fn ending_in(&self, wanted: &str) -> Option<usize> {
        self.only(|column, name| {
            let field = name.rsplit_once('.').filter(|_| column.is_nested);
            key(field.map_or(name, |(_, field)| field)) == wanted
        })
    }

    /// The column with this name, or else this number.
    fn given(&self, wanted: Name) -> Result<usize, Fault> {
        let number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&n| n < self.0.len());
        self.only(|_, name| options::name(name) == wanted)
            .or_else(|| self.called(&wanted.to_lowercase()))
            .or_else(number)
            .ok_or_else(|| self.unclear(&format!("no single one is called `{wanted}`")))
    }

    fn unclear(&self, why: &str) -> Fault {
        let labels: Vec<String> = self.data().map(|column| self.label(column)).collect();
        let listed: Vec<String> =
            labels.iter().take(MOST_LISTED).map(|label| format!("`{label:.40}`")).collect();
        let more = if labels.len() > MOST_LISTED { ", …" } else { "" };
        let (count, listed) = (labels.len(), listed.join(", "));
        let finding = format!("there are {count} columns of numbers ({listed}{more}), and {why}");
        Fault::new(FaultKind::ColumnsUnclear, finding).among(labels)
    }
}
