//! From the named arrays of a file to a table. They are chosen by name and shape, and then loaded.

use kdv_core::Result;
use kdv_grid::{Grid, require};

use super::columns::{Column, choose, key};
use super::nodes::is_even;
use super::options::Options;
use super::table::Table;
use crate::fault::{Fault, room_for};

/// A matrix with more rows and more columns than this is a field, not a few profiles.
pub(super) const MOST_LANES: usize = 16;

/// An array of a file. What is wrong with it matters only if it is chosen.
pub(super) struct Variable<T> {
    pub(super) name: Option<String>,
    pub(super) shape: Vec<usize>,
    pub(super) is_column_major: bool,
    /// Whether it lies in a struct or a cell, so that its name is a path such as `run.u`.
    pub(super) is_nested: bool,
    /// Whether it could hold anything, since it cannot be looked into.
    pub(super) is_opaque: bool,
    /// The bytes that it unpacks to.
    pub(super) size: u64,
    /// What the file needs to load it.
    pub(super) data: Result<T, Fault>,
}

impl<T> Variable<T> {
    pub(super) fn new(name: Option<String>, shape: Vec<usize>, data: T) -> Self {
        Self::with(name, shape, Ok(data))
    }

    /// An array that cannot be x or u, because it is as `what` says.
    pub(super) fn unusable(name: String, shape: Vec<usize>, what: &str) -> Self {
        let fault = Fault::malformed(format!("`{name}` {what}; save x and u as real vectors"));
        Self::with(Some(name), shape, Err(fault))
    }

    /// Something that may hold x or u, but is not read because it is as `what` says.
    pub(super) fn opaque(name: String, what: &str) -> Self {
        Self { is_opaque: true, ..Self::unusable(name, vec![usize::MAX], what) }
    }

    fn with(name: Option<String>, shape: Vec<usize>, data: Result<T, Fault>) -> Self {
        Self {
            name,
            shape,
            is_column_major: false,
            is_nested: false,
            is_opaque: false,
            size: 0,
            data,
        }
    }

    /// Whether it is too short for a profile, as parameters and titles are.
    pub(super) fn is_small(&self) -> bool {
        self.shape.iter().all(|&length| length < Grid::MIN_POINTS) || self.shape.contains(&0)
    }

    fn is_vector(&self) -> bool {
        self.shape.iter().filter(|&&length| length != 1).count() < 2
    }

    fn label(&self) -> String {
        self.name.as_ref().map_or("the array".into(), |name| format!("`{name}`"))
    }

    /// The vectors along its longer side.
    fn lanes(&self) -> Vec<Lane<'_, T>> {
        let lane = |index| Lane { variable: self, index };
        match self.shape[..] {
            [rows, columns]
                if (2..=MOST_LANES).contains(&rows.min(columns)) && self.data.is_ok() =>
            {
                (0..rows.min(columns)).map(Some).map(lane).collect()
            }
            _ => vec![lane(None)],
        }
    }
}

/// A whole array, or the row or column of a matrix that has this `index`.
struct Lane<'a, T> {
    variable: &'a Variable<T>,
    index: Option<usize>,
}

impl<T> Lane<'_, T> {
    fn column(&self) -> Column {
        let Variable { name, is_nested, is_opaque, .. } = self.variable;
        let suffix = self.index.map_or(String::new(), |index| format!(":{}", index + 1));
        let name = name.as_ref().map(|name| format!("{name}{suffix}"));
        Column { name, is_data: !is_opaque, is_nested: *is_nested }
    }

    /// What the file needs to load it, if it is a vector of numbers.
    fn data(&self) -> Result<&T, Fault> {
        let Variable { shape, data, .. } = self.variable;
        let data = data.as_ref().map_err(Fault::clone)?;
        if self.index.is_some() || self.variable.is_vector() {
            return Ok(data);
        }
        Err(Fault::malformed(format!(
            "{} has the shape {shape:?}; save u alone, or x and u as two columns or two rows",
            self.variable.label()
        )))
    }

    fn values(&self, options: &Options, load: &mut impl Load<T>) -> Result<Vec<f64>> {
        let (data, Variable { shape, is_column_major, size, .. }) = (self.data()?, self.variable);
        options.check_size_of(&self.variable.label(), *size)?;
        let all = load(data, shape)?;
        let (Some(lane), &[rows, columns]) = (self.index, &shape[..]) else { return Ok(all) };
        let (count, length) = (rows.min(columns), rows.max(columns));
        let is_contiguous = *is_column_major == (rows >= columns);
        let at = |j| if is_contiguous { lane * length + j } else { j * count + lane };
        let mut values = room_for(length)?;
        values.extend((0..length).map(|j| all[at(j)]));
        Ok(values)
    }
}

/// Gives all the values of a variable, from its data and its shape.
pub(super) trait Load<T>: FnMut(&T, &[usize]) -> Result<Vec<f64>> {}

impl<T, F: FnMut(&T, &[usize]) -> Result<Vec<f64>>> Load<T> for F {}

/// Chooses x and u among the variables, and loads them.
pub(super) fn table<T>(
    variables: &[Variable<T>],
    options: &Options,
    mut load: impl FnMut(&T, &[usize]) -> Result<Vec<f64>>,
) -> Result<Table> {
    let is_named = |variable: &Variable<T>| variable.name.as_deref().is_none_or(|n| key(n) == "u");
    let variables: Vec<_> = variables.iter().filter(|it| !it.is_small() || is_named(it)).collect();
    let mut lanes: Vec<_> = variables.iter().flat_map(|variable| variable.lanes()).collect();
    // What cannot be read comes last, so that the others keep their numbers.
    lanes.sort_by_key(|lane| lane.variable.is_opaque);
    let readable = lanes.partition_point(|lane| !lane.variable.is_opaque);
    if let (0, Some(opaque)) = (readable, lanes.first()) {
        opaque.data()?;
    }
    require!(
        readable > 0,
        "there is no array of {} numbers or more; save x and u as vectors",
        Grid::MIN_POINTS
    );

    // Variables come in any order. Where their places count, the evenly spaced ones are put first.
    let has_order = variables.iter().all(|it| it.name.is_none()) || variables.len() == 1;
    let mut given = [options.x_column, options.u_column].into_iter().flatten();
    let is_by_place = readable == 2 && !variables.iter().any(|variable| is_named(variable))
        || given.any(|name| name.parse::<usize>().is_ok());
    if is_by_place && !has_order {
        let mut is_x =
            |lane: &Lane<'_, T>| lane.values(options, &mut load).is_ok_and(|x| is_even(&x));
        lanes[..readable].sort_by_cached_key(|lane| !is_x(lane));
    }

    let choice = choose(&lanes.iter().map(Lane::column).collect::<Vec<_>>(), options)?;
    let (x, u) = (choice.x.map(|x| &lanes[x]), &lanes[choice.u]);
    u.data()?;
    if let Some(x) = x.filter(|x| !std::ptr::eq(x.variable, u.variable)) {
        x.data()?;
        let both = format!("{} with {}", x.variable.label(), u.variable.label());
        options.check_size_of(&both, x.variable.size.saturating_add(u.variable.size))?;
    }
    let x = x.map(|x| x.values(options, &mut load)).transpose()?;
    let mut table = Table::new(x, u.values(options, &mut load)?);
    let unread = lanes.get(readable).filter(|_| choice.note.is_some());
    table.record(choice);
    table.notes.extend(unread.and_then(|lane| lane.data().err()).map(|it| it.finding().into()));
    Ok(table)
}
