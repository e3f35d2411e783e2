//! The time to a relative error of 1e-8. Every method but `Auto` is handed its best step for free.

use kdv::prelude::*;

use crate::peer::{Peer, relative_error};
use crate::timing::{heading, race, row, seconds};

const TOLERANCE: f64 = 1e-8;

/// The least effort, within the factor `precision`, whose `error` meets the tolerance.
fn least_effort(
    guess: f64,
    stride: f64,
    precision: f64,
    error: impl Fn(f64) -> Option<f64>,
) -> Option<f64> {
    let (mut bad, mut good) = ((guess / stride).round(), guess);
    while error(good)? > TOLERANCE {
        (bad, good) = (good, Some((stride * good).round()).filter(|&effort| effort < 1e5 * guess)?);
    }
    while good <= guess && bad >= 8.0 && error(bad)? <= TOLERANCE {
        (bad, good) = ((bad / stride).round(), bad);
    }
    while good > (precision * bad).max(bad + 1.0) {
        let middle = (good * bad).sqrt().round();
        *(if error(middle)? <= TOLERANCE { &mut good } else { &mut bad }) = middle;
    }
    Some(good)
}

pub fn time_to_tolerance() -> kdv::Result<()> {
    let (c, rkstiff) = (Peer::c("etdrk4"), Peer::python("with_rkstiff"));
    for &preset in Preset::ALL {
        let (problem, end) = (preset.problem(), preset.time().end());
        let (grid, equation) = (problem.grid(), problem.equation());
        let setting =
            [grid.points() as f64, grid.length(), equation.nonlinearity(), equation.dispersion()];
        let solve = |scheme: &dyn Scheme, steps: f64| {
            problem.solve(scheme, preset.time().step(end / steps))
        };
        let reference = solve(&Etdrk4::new(), 1e8 / grid.points() as f64)?;
        let error = |solution: kdv::Result<Solution>| {
            solution.map_or(f64::INFINITY, |u| relative_error(u.last(), &reference))
        };
        let best_steps = |scheme: &dyn Scheme| {
            least_effort(64.0, 2.0, 1.02, |steps| Some(error(solve(scheme, steps))))
        };

        let schemes: [&dyn Scheme; 3] =
            [&Etdrk4::new(), &ExponentialAdams::new(6), &ExponentialAdams::new(6).comoving()];
        let steps = schemes.map(|scheme| best_steps(scheme).expect("the scheme converges"));
        let (ours, numbers) =
            (solve(schemes[0], steps[0])?, [&setting[..], &[end / steps[0], steps[0]]].concat());
        let auto = || problem.solve(Auto::tolerance(TOLERANCE), preset.time());
        let time = |i: usize| seconds(|| solve(schemes[i], steps[i]));
        let [c, auto_time, times @ ..] = race(
            15,
            [
                &mut || c.time(&problem, &numbers, &ours),
                &mut || seconds(auto),
                &mut || time(0),
                &mut || time(1),
                &mut || time(2),
            ],
        );

        heading(&[&preset.to_string(), "steps", "error / 1e-8", "ms", "times faster than C"]);
        let report = |name: &str, steps, error: f64, time: f64| {
            row(name, &[steps, error / TOLERANCE, 1e3 * time, c / time])
        };
        report("ETDRK4 in C with FFTW", steps[0], error(Ok(ours)), c);
        for i in 0..3 {
            report(&schemes[i].name(), steps[i], error(solve(schemes[i], steps[i])), times[i]);
        }
        report("Auto", auto()?.steps() as f64, error(auto()), auto_time);
        for (method, guess, stride, precision) in [
            (4, steps[0], 1.05, 1.06),
            (5, (steps[0] / 2.0).round(), 1.5, 1.06),
            (35, 1e6, 10.0, 1.4),
        ] {
            let run = |effort| {
                rkstiff.run(&problem, &[&[method.into()], &setting[..], &[end, effort]].concat())
            };
            let effort = least_effort(guess, stride, precision, |effort| {
                Some(relative_error(run(effort)?.1.view(), &reference))
            });
            if let Some((effort, (_, u))) = effort.zip(effort.and_then(run)) {
                let [time] = race(3, [&mut || run(effort).map_or(f64::NAN, |(time, _)| time)]);
                let steps = if method == 35 { f64::NAN } else { effort };
                report(
                    &format!("rkstiff ETD{method}"),
                    steps,
                    relative_error(u.view(), &reference),
                    time,
                );
            }
        }
        println!();
    }
    Ok(())
}
