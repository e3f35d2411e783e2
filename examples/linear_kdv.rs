//! Figures 1 to 30 and Tables 1 to 6 of Aderogba and Appadu. Give figure numbers to draw only
//! those.
//!
//! The figures are five kinds of plot for each of six cases. A case's table comes with its errors.

mod papers;
mod support;

use std::f64::consts::PI;

use kdv::Result;
use kdv::analysis::Roots;
use kdv::num_complex::Complex64;
use kdv::plot::{Figure, HeatMap, Style};
use papers::aderogba_appadu::{Case, entries};
use support::{Arguments, compare, profile, save};

/// The step of the profiles, errors and arguments.
const STEP: f64 = 0.001;

fn main() -> Result<()> {
    Arguments::read(30, &[])?.draw(|number| {
        let (index, kind) = ((number as usize - 1) / 5, (number - 1) % 5);
        let case = Case { scheme: index % 3 + 1, experiment: index / 3 + 1 };
        let figure = match kind {
            0 => modulus(case, "|ξ₁|", Roots::physical),
            1 => modulus(case, "|ξ₂|", |roots| roots.computational().unwrap_or_default()),
            2 => profiles(case),
            3 => table(index as u32 + 1).and_then(|()| errors(case)),
            _ => arguments(case),
        }?;
        let title =
            format!("Figure {number}: Scheme {}, {}, h = π/10", case.scheme, case.equation());
        save(&format!("fig{number:02}"), &figure.title(title))
    })
}

fn modulus(case: Case, label: &str, root: fn(&Roots) -> Complex64) -> Result<Figure> {
    let amplification = case.amplification()?;
    let limit = amplification.largest_stable_step();
    compare("von Neumann limit", limit, "NumPy", case.expected_limit());
    let map = HeatMap::from_fn(label, [-PI, PI], [0.0, 1.5 * limit], |w, step| {
        amplification.roots(w, step).map(|roots| root(&roots).norm())
    })?;
    Ok(Figure::new("w", "τ").heat_map(map).curve(
        Style::Guide,
        format!("τ = {limit:.6}"),
        [(-PI, limit), (PI, limit)],
    ))
}

fn profiles(case: Case) -> Result<Figure> {
    let grid = case.problem()?.1.grid();
    [2.0, 4.0].into_iter().try_fold(Figure::new("x", "u"), |figure, end| {
        let [computed, exact] = case.profiles(STEP, end)?;
        let figure = figure.curve(
            Style::Points,
            format!("computed, T = {end}"),
            profile(grid, computed.view()),
        );
        Ok(figure.curve(Style::Guide, format!("exact, T = {end}"), profile(grid, exact.view())))
    })
}

fn errors(case: Case) -> Result<Figure> {
    let grid = case.problem()?.1.grid();
    [2.0, 4.0].into_iter().try_fold(Figure::new("x", "absolute error"), |figure, end| {
        let [computed, exact] = case.profiles(STEP, end)?;
        Ok(figure.curve(
            Style::Marked,
            format!("T = {end}"),
            profile(grid, (computed - exact).abs().view()),
        ))
    })
}

fn arguments(case: Case) -> Result<Figure> {
    let amplification = case.amplification()?;
    let (mut exact, mut physical, mut computational) = (Vec::new(), Vec::new(), Vec::new());
    // From just above 0, where the computational root is −1 and its argument has no sign.
    for w in (1..=200).map(|i| PI * (f64::from(i) - 0.5) / 200.0) {
        let roots = amplification.roots(w, STEP)?;
        exact.push((w, amplification.exact(w, STEP)?.arg()));
        physical.push((w, roots.physical().arg()));
        computational.extend(roots.computational().map(|root| (w, root.arg())));
    }
    Ok(Figure::new("w", format!("argument at τ = {STEP}"))
        .curve(Style::Line, "ξ₁, physical", physical)
        .curve(Style::Dashed, "ξ₂, computational", computational)
        .curve(Style::Guide, "exact", exact))
}

/// Prints a table beside the paper's, and saves it as the numbers of a plot.
fn table(number: u32) -> Result<()> {
    println!(
        "  Table {number}{}",
        if number == 4 { ", with the printed values for T = 4 divided by ten" } else { "" }
    );
    let mut figure = Figure::new("τ", "error").log_y().title(format!("Table {number}"));
    for (norm, name) in ["L1", "L∞"].into_iter().enumerate() {
        for end in [2.0, 4.0] {
            let (mut computed, mut printed) = (Vec::new(), Vec::new());
            for entry in entries().filter(|entry| entry.table == number && entry.end == end) {
                let (ours, theirs) = (entry.computed()?[norm], entry.printed[norm].0);
                compare(&format!("{name}, T = {end}, τ = {}", entry.step), ours, "printed", theirs);
                computed.push((entry.step, ours));
                printed.push((entry.step, theirs));
            }
            figure = figure.curve(Style::Line, format!("{name}, T = {end}, computed"), computed);
            figure = figure.curve(Style::Points, format!("{name}, T = {end}, printed"), printed);
        }
    }
    save(&format!("table{number}"), &figure)
}
