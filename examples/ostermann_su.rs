//! Figures 1 and 2 of Ostermann and Su. Give figure numbers to draw only those.
//!
//! `--paper-reference` computes the reference of Figure 2 as the paper does, which takes hours.

mod papers;
mod support;

use kdv::analysis::Convergence;
use kdv::plot::{self, Figure, Style};
use kdv::prelude::*;
use kdv::{Error, Progress, Result};
use papers::ostermann_su::*;
use support::{Arguments, compare, profile, save, with_slope};

fn main() -> Result<()> {
    let arguments = Arguments::read(2, &["--paper-reference"])?;
    arguments.draw(|figure| match figure {
        1 => soliton_convergence().and_then(|()| soliton_profiles()),
        _ => pulse_figures(&reference(arguments.has("--paper-reference"))?),
    })
}

fn soliton_convergence() -> Result<()> {
    let mut studies = Vec::new();
    for (rusanov, expected) in SOLITON_ERRORS {
        let mut runs = Vec::new();
        for (i, resolution) in RESOLUTIONS.into_iter().enumerate() {
            let run = format!("c = {rusanov}, h = 1/{resolution}");
            match soliton_error(rusanov, resolution) {
                Err(Error::BlowUp { time, .. }) => {
                    println!("  {run:<22} blows up by t = {time:.2}, as the paper says")
                }
                error => {
                    runs.push((1.0 / resolution as f64, error?));
                    expected
                        .get(i)
                        .inspect(|&&expected| compare(&run, runs[i].1, "NumPy", expected));
                }
            }
        }
        studies.push((format!("c = {rusanov}"), Convergence::new(runs)?));
    }
    let figure = plot::convergence(studies.iter().map(|(label, study)| (label, study)));
    let figure = figure.title("Figure 1(a): the soliton, τ = h/c").labels("h", "L² error at T = 2");
    save("fig01a", &with_slope(figure, &studies[0].1, 1.0))
}

fn soliton_profiles() -> Result<()> {
    let (soliton, problem) = soliton(200)?;
    let grid = problem.grid();
    let solution = problem.solve_with(
        LawsonRusanov::new(4.0),
        Time::until(20.0).frames(2),
        Progress::new(),
    )?;
    let mut figure = plot::profiles(&solution)
        .title("Figure 1(b): the soliton, h = 1/200, τ = h/4")
        .x_range(-10.0, 30.0);
    for ((t, u), (_, peak, error)) in solution.iter().skip(1).zip(LONG_RUN) {
        let exact = soliton.sample(grid, t);
        compare(&format!("peak at t = {t}"), grid.norm_max(&u)?, "NumPy", peak);
        compare(&format!("error at t = {t}"), grid.norm_l2(&(&exact - &u))?, "NumPy", error);
        figure = figure.curve(Style::Guide, format!("exact, t = {t}"), profile(grid, exact.view()));
    }
    save("fig01b", &figure)
}

fn reference(as_in_the_paper: bool) -> Result<Solution> {
    let solve = |points, step| {
        pulse(points)?.solve_with(
            HofmanovaSchratz::second_order(),
            Time::until(3.0).step(step),
            Progress::new(),
        )
    };
    if as_in_the_paper {
        return solve(65536, 1e-6);
    }
    let reference = solve(512, 1e-4)?;
    let change = distance(&reference, &solve(1024, 2.5e-5)?)?;
    println!(
        "  The reference has n = 512, τ = 1e-4. Taking n = 1024, τ = 2.5e-5 moves it by \
         {change:.1e}."
    );
    Ok(reference)
}

fn pulse_figures(reference: &Solution) -> Result<()> {
    let mut runs = Vec::new();
    for (j, expected) in (6..).zip(PULSE_ERRORS) {
        let solution = pulse_run(j)?;
        let error = distance(&solution, reference)?;
        compare(&format!("h = π/2^{j}"), error, "NumPy", expected);
        runs.push((solution.grid().spacing(), error));
    }
    let study = Convergence::new(runs)?;
    println!("{study}");
    let figure =
        plot::convergence([("c = 3", &study)]).title("Figure 2(a): 3 sech²(2x) sin x, τ = h/π");
    save("fig02a", &with_slope(figure.labels("h", "L² error at T = 3"), &study, 1.0))?;

    let figure: Figure =
        plot::profiles(&pulse_run(11)?).title("Figure 2(b): h = π/2¹¹, τ = h/π, c = 3");
    save(
        "fig02b",
        &figure.curve(
            Style::Guide,
            "reference, t = 3",
            profile(reference.grid(), reference.last()),
        ),
    )
}
