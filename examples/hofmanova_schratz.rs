//! Figures 1 to 3 of Hofmanová and Schratz. Give figure numbers to draw only those.
//!
//! `--paper-reference` computes the reference of Figure 1 with the paper's τ = 1e-7, in about an
//! hour.

mod papers;
mod support;

use std::f64::consts::PI;

use kdv::analysis::Convergence;
use kdv::plot::{self, Figure, Style};
use kdv::prelude::*;
use kdv::{Progress, Result};
use papers::h1_norm;
use papers::hofmanova_schratz::*;
use support::{Arguments, compare, profile, save, with_slope};

fn main() -> Result<()> {
    let arguments = Arguments::read(3, &["--paper-reference"])?;
    arguments.draw(|figure| match figure {
        1 => pulse_figures(if arguments.has("--paper-reference") { 1e-7 } else { 5e-6 }),
        2 => soliton_convergence(),
        _ => soliton_profiles(),
    })
}

fn pulse_figures(reference_step: f64) -> Result<()> {
    let (problem, [first, second]) = (pulse()?, schemes());
    let grid = problem.grid();
    let solve =
        |scheme, step| problem.solve_with(scheme, Time::until(2.0).step(step), Progress::new());
    let (reference, coarser) = rayon::join(
        || solve(second, reference_step),
        || problem.solve(second, Time::until(2.0).step(2.0 * reference_step)),
    );
    let reference = reference?;
    let errors = |solution: Solution| -> Result<[f64; 2]> {
        let error = &solution.last() - &reference.last();
        Ok([h1_norm(grid, &error)?, grid.norm_l2(&error)?])
    };
    let [h1, l2] = errors(coarser?)?;
    println!(
        "  The reference has τ = {reference_step:e}. Doubling that moves it by {h1:.1e} in H¹ and \
         {l2:.1e} in L²."
    );

    let steps: Vec<f64> = (0..7).map(|halvings| 0.02 / f64::from(1 << halvings)).collect();
    let mut studies = Vec::new();
    for (label, scheme, norm, [coarsest, finest]) in [
        ("order 1, H¹", first, 0, [9.76e-2, 1.81e-3]),
        ("order 2, H¹", second, 0, [2.06e-2, 7.7e-4]),
        ("order 2, L²", second, 1, [5.14e-3, 1.35e-5]),
    ] {
        let study = Convergence::measure(steps.iter().copied(), |step| {
            Ok::<_, kdv::Error>(errors(solve(scheme, step)?)?[norm])
        })?;
        compare(&format!("{label}, 100"), study.errors()[0], "NumPy", coarsest);
        compare(&format!("{label}, 6400"), study.errors()[6], "NumPy", finest);
        studies.push((label, study));
    }
    println!(
        "  Slope 2 does not appear: the datum's second derivative jumps at ±π, so it is not in \
         H^(5/2),"
    );
    println!("  and already the theorem for order 1 asks for H³.");
    let figure = plot::convergence(studies.iter().map(|(label, study)| (label, study)));
    let figure =
        figure.title("Figure 1(A): 2 sech²(x/2) sin x, n = 4096").labels("τ", "error at T = 2");
    save("fig01a", &with_slope(with_slope(figure, &studies[0].1, 1.0), &studies[2].1, 2.0))?;

    let figure = plot::profiles(&solve(first, 1e-2)?).title("Figure 1(B): order 1 with τ = 0.01");
    save("fig01b", &figure.curve(Style::Guide, "reference, t = 2", profile(grid, reference.last())))
}

fn soliton_convergence() -> Result<()> {
    let mut studies = Vec::new();
    for ((order, scheme), expected) in (1..).zip(schemes()).zip(SOLITON_ERRORS) {
        let mut runs = Vec::new();
        for (steps, expected) in SOLITON_STEPS.into_iter().zip(expected) {
            let error = soliton_error(scheme, steps)?;
            compare(&format!("order {order}, {steps} steps"), error, "NumPy", expected);
            runs.push((2.0 / f64::from(steps), error));
        }
        studies.push(Convergence::new(runs)?);
    }
    let figure = plot::convergence([("order 1", &studies[0]), ("order 2", &studies[1])]);
    let figure = figure.title("Figure 2: the soliton, n = 1024").labels("τ", "H¹ error at T = 2");
    save("fig02", &with_slope(with_slope(figure, &studies[0], 1.0), &studies[1], 2.0))
}

fn soliton_profiles() -> Result<()> {
    println!(
        "  The paper gives neither the steps nor the time. These are τ = 0.01 and 0.001, and T = \
         20."
    );
    let (soliton, problem) = soliton(1.2, -5.0 * PI)?;
    let grid = problem.grid();
    for (name, step) in [("fig03a", 1e-2), ("fig03b", 1e-3)] {
        let mut figure = Figure::new("x", "u")
            .title(format!("Figure 3: the soliton of speed 1.2 at T = 20, τ = {step}"));
        for (order, scheme) in (1..).zip(schemes()) {
            let solution = problem.solve(scheme, Time::until(20.0).step(step))?;
            println!(
                "  order {order}, τ = {step}: L² error {:.3e}",
                solution.error_against(&soliton)?
            );
            figure =
                figure.curve(Style::Line, format!("order {order}"), profile(grid, solution.last()));
        }
        let figure =
            figure.curve(Style::Guide, "exact", profile(grid, soliton.sample(grid, 20.0).view()));
        save(name, &figure.curve(Style::Dashed, "t = 0", profile(grid, problem.initial())))?;
    }
    Ok(())
}
