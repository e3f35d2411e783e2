//! A report in words: a Markdown table by family, what it leaves out, and every failure.

use std::collections::BTreeMap;
use std::fmt::{self, Formatter};

use super::draw::Prepared;
use super::dropped::Dropped;
use super::frames::largest;
use super::report::{Checked, Report};
use super::score::Failure;

const COLUMNS: [&str; 12] = [
    "family",
    "reference",
    "problems",
    "shortened (median share kept)",
    "dropped",
    "references refused",
    "runs",
    "by WuZhao",
    "refused",
    "failed",
    "worst error / tolerance",
    "worst error / estimate",
];

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_table(f, &self.problems)?;
        writeln!(f)?;
        write_drops(f, &self.problems)?;
        self.problems.iter().try_for_each(|problem| write_troubles(f, problem))?;
        f.write_str(if self.passes() { "The sweep passes." } else { "The sweep FAILS." })
    }
}

fn write_table(f: &mut Formatter<'_>, problems: &[Checked<'_>]) -> fmt::Result {
    writeln!(f, "| {} |\n|{}", COLUMNS.join(" | "), "---|".repeat(COLUMNS.len()))?;
    let mut families = BTreeMap::<_, Vec<_>>::new();
    for problem in problems {
        families.entry(problem.draw.family.name).or_default().push(problem);
    }
    for (name, members) in families {
        writeln!(f, "| {name} | {} | {} |", members[0].draw.family.reference, figures(&members))?;
    }
    writeln!(f, "| all | | {} |", figures(&Vec::from_iter(problems)))
}

/// The cells of a row, from "problems" on. That count includes the dropped ones, and "failed"
/// includes the refused runs.
fn figures(problems: &[&Checked<'_>]) -> String {
    let cases = || problems.iter().flat_map(|problem| &problem.draw.prepared).map(|p| &p.case);
    let scores = || problems.iter().flat_map(|problem| &problem.scores);
    let failures = || scores().flat_map(|score| &score.failure);
    let accuracies = || scores().flat_map(|score| score.accuracy);
    [
        problems.len().to_string(),
        count_and_median(cases().filter_map(|case| case.share_kept()).collect()),
        (problems.len() - cases().count()).to_string(),
        cases().filter(|case| case.reference.is_err()).count().to_string(),
        scores().count().to_string(),
        scores().filter(|score| score.is_by_wu_zhao).count().to_string(),
        failures().filter(|failure| matches!(failure, Failure::Refused(_))).count().to_string(),
        failures().count().to_string(),
        format!("{:.2}", largest(accuracies().map(|accuracy| accuracy.share_of_tolerance))),
        format!("{:.2}", largest(accuracies().map(|accuracy| accuracy.share_of_estimate))),
    ]
    .join(" | ")
}

fn count_and_median(mut shares: Vec<f64>) -> String {
    shares.sort_by(f64::total_cmp);
    match shares.len() {
        0 => "0".to_owned(),
        count => format!("{count} ({:.2})", 0.5 * (shares[(count - 1) / 2] + shares[count / 2])),
    }
}

/// Counts the dropped problems by family and reason.
fn write_drops(f: &mut Formatter<'_>, problems: &[Checked<'_>]) -> fmt::Result {
    let mut drops = BTreeMap::<_, Vec<_>>::new();
    for Checked { draw, .. } in problems {
        if let Err(reason) = &draw.prepared {
            drops.entry((draw.family.name, reason.to_string())).or_default().push(draw.number);
        }
    }
    drops.iter().try_for_each(|((family, reason), numbers)| {
        writeln!(f, "dropped: {} of {family}, as {reason}; numbers {numbers:?}", numbers.len())
    })
}

/// Names a rejected set-up, a refused reference and each failed run.
fn write_troubles(f: &mut Formatter<'_>, Checked { draw, scores }: &Checked<'_>) -> fmt::Result {
    let Prepared { case, runs } = match &draw.prepared {
        Ok(prepared) => prepared,
        Err(Dropped::Rejected(words)) => return writeln!(f, "FAILED: {draw}: rejected: {words}"),
        Err(_) => return Ok(()),
    };
    if let Err(words) = &case.reference {
        writeln!(f, "errors not measured: {draw}: the reference was refused: {words}")?;
    }
    for (run, score) in runs.iter().zip(scores) {
        if let Some(failure) = &score.failure {
            let figures =
                score.accuracy.map(|accuracy| format!(" ({accuracy})")).unwrap_or_default();
            writeln!(f, "FAILED: {draw} at {:.2e}: {failure}{figures}", run.tolerance)?;
            writeln!(f, "    {case}, {:?}", run.units)?;
        }
    }
    Ok(())
}
