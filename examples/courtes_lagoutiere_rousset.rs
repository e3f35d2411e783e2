//! Figures 1 to 13 of Courtès, Lagoutière and Rousset. Give figure numbers to draw only those.

mod papers;
mod support;

use kdv::Result;
use kdv::analysis::{Convergence, theory};
use kdv::plot::{self, Figure, Style};
use papers::courtes_lagoutiere_rousset::*;
use support::{Arguments, compare, save, with_slope};

fn main() -> Result<()> {
    Arguments::read(13, &[])?.draw(|figure| if figure < 13 { convergence(figure) } else { rates() })
}

fn study(datum: Datum, cells: impl IntoIterator<Item = usize>) -> Result<Convergence> {
    Convergence::measure(cells.into_iter().map(|cells| datum.length() / cells as f64), |h| {
        datum.error((datum.length() / h).round() as usize)
    })
}

/// The study on the rows that the paper fits its slope to.
fn fitted_study(figure: u32) -> Result<Convergence> {
    let (datum, first, _) = FIGURES[figure as usize - 1];
    study(
        datum,
        printed(figure).into_iter().map(|(cells, _)| cells).filter(|&cells| cells >= first),
    )
}

fn convergence(number: u32) -> Result<()> {
    let ((datum, _, printed_slope), printed) = (FIGURES[number as usize - 1], printed(number));
    let computed = study(datum, printed.iter().map(|(cells, _)| *cells))?;
    for ((cells, printed), &error) in printed.iter().zip(computed.errors()) {
        compare(&format!("J = {cells}"), error, "printed", *printed);
    }
    compare("fitted slope", fitted_study(number)?.slope(), "printed", printed_slope);

    let (name, rate) = match datum {
        Datum::Cosine => ("the cosine".into(), 1.0),
        Datum::Cnoidal => {
            let stated = cnoidal_error(1600, 0.1)?;
            println!(
                "  T = 0.00787 is fitted. The paper's T = 0.1 gives {:.1} times the printed error.",
                stated / printed[0].1
            );
            ("the cnoidal wave".into(), 1.0)
        }
        Datum::Rough(s, ..) => (
            format!("a datum just short of Hˢ, s = {s}"),
            theory::conjectured_rate(s).unwrap_or(1.0),
        ),
    };
    let printed = computed.sizes().iter().copied().zip(printed.iter().map(|(_, error)| *error));
    let figure =
        plot::convergence([("computed", &computed)]).curve(Style::Dashed, "printed", printed);
    let figure = figure.title(format!("Figure {number}: {name}")).labels("h", "L² error");
    save(&format!("fig{number:02}"), &with_slope(figure, &computed, rate))
}

fn rates() -> Result<()> {
    let (mut computed, mut printed) = (Vec::new(), Vec::new());
    let tabulated = (1..)
        .zip(FIGURES)
        .skip(2)
        .map(|(number, (datum, _, slope))| (datum, fitted_study(number), slope));
    let others = UNTABULATED
        .into_iter()
        .map(|(datum, slope)| (datum, study(datum, [12800, 25600, 51200]), slope));
    for (datum, study, printed_slope) in tabulated.chain(others) {
        let (Datum::Rough(s, ..), slope) = (datum, study?.slope()) else { continue };
        compare(&format!("s = {s}"), slope, "printed", printed_slope);
        computed.push((s, slope));
        printed.push((s, printed_slope));
    }
    let curve = |rate: fn(f64) -> Option<f64>| {
        (0..=200).map(|i| f64::from(i) / 20.0).filter_map(move |s| Some((s, rate(s)?)))
    };
    let figure = Figure::new("Sobolev regularity s", "rate of convergence")
        .title("Figure 13: the rate against the regularity of the datum")
        .curve(Style::Line, "proved", curve(theory::proved_rate))
        .curve(Style::Guide, "conjectured", curve(theory::conjectured_rate))
        .curve(Style::Points, "printed", printed)
        .curve(Style::Points, "computed", computed);
    save("fig13", &figure)
}
