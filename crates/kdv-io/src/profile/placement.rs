//! Puts a table on a periodic grid. Files and arrays are judged by this one function.

use kdv_core::Result;
use kdv_grid::Grid;
use kdv_grid::check::Short;

use super::nodes::{Nodes, Uneven, is_straight};
use super::options::Options;
use super::right_end::{self, RightEnd, Verdict};
use super::table::Table;
use crate::fault::{Fault, FaultKind};

/// Rounding that leaves more than this share of the length in doubt is reported.
const NOTABLE_ROUNDING: f64 = 1e-6;

/// The grid of a table. It sorts the rows and adds to the notes, but leaves a repeated end in u.
pub(super) fn place(table: &mut Table, options: &Options) -> Result<Grid> {
    table.check_and_sort()?;
    let nodes = match table.x.as_deref().map(Nodes::new).transpose() {
        Ok(nodes) => nodes,
        Err(uneven) => return Err(uneven_fault(table, uneven).into()),
    };
    let mut notes = Vec::new();
    let (points, [left, right]) = match (&nodes, options.domain) {
        (None, None) => {
            // The one array may be called x, and then a domain is hardly what is missing.
            let guess = table.choice.as_ref().and_then(|choice| choice.note.as_ref());
            let guess = guess.map_or(String::new(), |note| format!(" ({note})"));
            let finding = format!("there are values of u{guess}, but no x");
            return Err(Fault::new(FaultKind::DomainNeeded, finding).into());
        }
        (None, Some(domain)) => (count_points(table, None, options.right_end, &mut notes)?, domain),
        (Some(nodes), None) => {
            let points = count_points(table, Some(nodes), options.right_end, &mut notes)?;
            let domain = nodes.domain(points);
            if nodes.uncertainty() > NOTABLE_ROUNDING {
                let [left, right] = domain.map(Short);
                notes.push(format!(
                    "x is rounded, and [{left}, {right}) is the simplest domain that fits it"
                ));
            }
            (points, domain)
        }
        (Some(nodes), Some(domain)) => {
            let end = end_that_fits(table, nodes, domain, options.right_end)?;
            (count_points(table, Some(nodes), Some(end), &mut notes)?, domain)
        }
    };
    table.notes.append(&mut notes);
    Ok(Grid::periodic(left, right, points)?)
}

/// What a finding about x starts with, so that it names the column.
fn which_is_x(table: &Table) -> String {
    let labels = table.choice.as_ref().and_then(|choice| choice.labels.as_ref());
    labels.map_or(String::new(), |[x, u]| {
        format!("column `{x:.40}` was read as x, and `{u:.40}` as u, but ")
    })
}

/// If u is evenly spaced and x is not, a guess has most likely exchanged them.
fn uneven_fault(table: &mut Table, Uneven { row, finding }: Uneven) -> Fault {
    let start = format!("{}x is not evenly spaced", which_is_x(table));
    let guessed = table.choice.take().filter(|choice| choice.is_x_guessed);
    match guessed.and_then(|choice| choice.labels) {
        Some(labels) if is_straight(&mut table.u) => {
            let finding = format!("{start}, and `{:.40}` is", labels[1]);
            Fault::new(FaultKind::ColumnsUnclear, finding).among(labels.into())
        }
        _ => {
            let finding = format!("{start}: at {} {finding}", table.place(row));
            Fault::new(FaultKind::UnevenNodes, finding).at(table.line(row))
        }
    }
}

/// How many rows are nodes, if the right end is `known` or can be told.
fn count_points(
    table: &Table,
    nodes: Option<&Nodes<'_>>,
    known: Option<RightEnd>,
    notes: &mut Vec<String>,
) -> Result<usize> {
    let rows = table.u.len();
    let last = table.place(rows - 1);
    let dropped = format!("{last} is the right end of the period, and was dropped");
    if let Some(end) = known {
        notes.extend((end == RightEnd::Repeated).then_some(dropped));
        return Ok(end.points(rows));
    }
    match right_end::judge(&table.u, nodes) {
        Verdict::Node => Ok(rows),
        Verdict::Guess(end, reason) => {
            notes.push(match end {
                RightEnd::Repeated => format!("{dropped}, since {reason}"),
                RightEnd::Excluded => {
                    format!("{last} was kept as a node, and is not the right end, since {reason}")
                }
            });
            Ok(end.points(rows))
        }
        Verdict::Unclear(choice) => {
            let fault = Fault::new(FaultKind::RightEndUnclear, format!("{last} may be {choice}"));
            Err(fault.at(table.line(rows - 1)).into())
        }
    }
}

fn end_that_fits(
    table: &Table,
    nodes: &Nodes<'_>,
    domain: [f64; 2],
    given: Option<RightEnd>,
) -> Result<RightEnd, Fault> {
    let rows = table.u.len();
    let mut ends = [RightEnd::Excluded, RightEnd::Repeated].into_iter();
    let fitting = ends
        .find(|&end| given.is_none_or(|given| given == end) && nodes.fit(domain, end.points(rows)));
    fitting.ok_or_else(|| {
        let [left, right] = domain.map(Short);
        let [first, last] = nodes.domain(rows - 1).map(Short);
        let finding = format!(
            "{}x runs from {first} to {last}, so does not cover the domain [{left}, {right})",
            which_is_x(table)
        );
        Fault::new(FaultKind::DomainMismatch, finding)
    })
}
