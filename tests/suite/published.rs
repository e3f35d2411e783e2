//! The papers' numbers. The set-ups are those of the examples.

use approx::assert_relative_eq;
use kdv::Error;
use kdv::prelude::*;

use crate::papers::{
    aderogba_appadu, courtes_lagoutiere_rousset as courtes, hofmanova_schratz, ostermann_su,
};
use crate::support::*;

/// Within half a unit of this significant digit.
#[track_caller]
fn assert_digits(computed: f64, expected: f64, digits: i32) {
    let unit = 10_f64.powi(expected.log10().floor() as i32 + 1 - digits);
    assert!(
        (computed - expected).abs() <= 0.5 * unit,
        "{computed} is not {expected} to {digits} digits"
    );
}

#[test]
fn ostermann_su_example_1() -> Outcome {
    for (rusanov, errors) in ostermann_su::SOLITON_ERRORS {
        for (i, resolution) in ostermann_su::RESOLUTIONS.into_iter().enumerate() {
            let error = ostermann_su::soliton_error(rusanov, resolution);
            match errors.get(i) {
                None => assert!(
                    matches!(error, Err(Error::BlowUp { .. })),
                    "c = {rusanov}, 1/h = {resolution}"
                ),
                // Amplified rounding adds to this one, in quadrature; see the table.
                Some(_) if (rusanov, resolution) == (2.0, 160) => {
                    assert!((0.009968..0.0102).contains(&error?))
                }
                Some(&expected) => assert_digits(error?, expected, 6),
            }
        }
    }
    Ok(())
}

#[test]
fn ostermann_su_figure_1b() -> Outcome {
    let (soliton, problem) = ostermann_su::soliton(200)?;
    let solution = problem.solve(LawsonRusanov::new(4.0), Time::until(20.0).frames(2))?;
    for ((t, u), (_, peak, error)) in solution.iter().skip(1).zip(ostermann_su::LONG_RUN) {
        assert_digits(max_abs(&u), peak, 6);
        assert_digits(problem.grid().norm_l2(&(soliton.sample(problem.grid(), t) - u))?, error, 6);
    }
    Ok(())
}

#[test]
fn the_cfl_bound_of_ostermann_su_is_sharp() -> Outcome {
    let problem = ostermann_su::soliton(160)?.1;
    let time = Time::until(2.0).frames(10).step(1.05 / 640.0);
    assert_refused(
        problem.solve(LawsonRusanov::new(4.0), time.clone()),
        &["CFL bound h/c = 0.0015625"],
    );
    let Err(Error::BlowUp { time, frames, .. }) =
        problem.solve(LawsonRusanov::new(4.0), time.allow_unstable())
    else {
        panic!()
    };
    assert!((0.6..0.8).contains(&time), "{time}");
    assert_eq!(frames.times(), [0.0, 0.2, 0.4, 0.6]);
    Ok(())
}

#[test]
fn ostermann_su_example_2() -> Outcome {
    let reference = ostermann_su::pulse(512)?
        .solve(HofmanovaSchratz::second_order(), Time::until(3.0).step(1e-4))?;
    for (j, expected) in (6..=11).zip(ostermann_su::PULSE_ERRORS) {
        assert_digits(
            ostermann_su::distance(&ostermann_su::pulse_run(j)?, &reference)?,
            expected,
            5,
        );
    }
    Ok(())
}

#[test]
fn hofmanova_schratz_example_3_3() -> Outcome {
    for (scheme, errors) in
        hofmanova_schratz::schemes().into_iter().zip(hofmanova_schratz::SOLITON_ERRORS)
    {
        for (steps, expected) in hofmanova_schratz::SOLITON_STEPS.into_iter().zip(errors) {
            assert_digits(hofmanova_schratz::soliton_error(scheme, steps)?, expected, 6);
        }
    }
    Ok(())
}

#[test]
fn courtes_tables_on_their_two_coarsest_rows() -> Outcome {
    for (figure, (datum, ..)) in (1..).zip(courtes::FIGURES) {
        for (cells, printed) in courtes::printed(figure).into_iter().take(2) {
            // Figure 2 is matched only by a fitted final time, and then to 0.6 %.
            assert_relative_eq!(
                datum.error(cells)?,
                printed,
                max_relative = if figure == 2 { 6e-3 } else { 1e-4 }
            );
        }
    }
    assert_digits(courtes::cnoidal_error(1600, 0.1)?, 9.738720e-3, 6);
    Ok(())
}

#[test]
fn aderogba_appadu_tables_1_to_5_within_one_unit() -> Outcome {
    let mut count = 0;
    for entry in aderogba_appadu::entries().filter(|entry| entry.table <= 5) {
        for (computed, (printed, unit)) in entry.computed()?.into_iter().zip(entry.printed) {
            assert!(
                (computed - printed).abs() <= unit,
                "table {}, τ = {}: {computed} for {printed}",
                entry.table,
                entry.step
            );
            count += 1;
        }
    }
    assert_eq!(count, 160);
    Ok(())
}

#[test]
fn aderogba_appadu_table_6_within_two_per_cent() -> Outcome {
    for entry in aderogba_appadu::entries().filter(|entry| entry.table == 6 && entry.step <= 0.003)
    {
        for (computed, (printed, _)) in entry.computed()?.into_iter().zip(entry.printed) {
            assert_relative_eq!(computed, printed, max_relative = 0.017);
        }
    }
    Ok(())
}

#[test]
fn the_six_stability_limits() -> Outcome {
    for (scheme, experiment) in (1..=3).flat_map(|scheme| [(scheme, 1), (scheme, 2)]) {
        let case = aderogba_appadu::Case { scheme, experiment };
        assert_digits(case.amplification()?.largest_stable_step(), case.expected_limit(), 6);
    }
    Ok(())
}

#[test]
fn the_experiment_of_1965() -> Outcome {
    let problem = Preset::ZabuskyKruskal.problem_on(200)?;
    let schemes: [&dyn Scheme; 3] = [&ZabuskyKruskal::new(), &EulerBox::new(), &WangWangHu::new()];
    for (scheme, (tallest, end)) in
        schemes.into_iter().zip([(2.329, 5.416), (2.284, 20.0), (2.330, 20.0)])
    {
        let u = problem.solve(scheme, Preset::ZabuskyKruskal.time().step(1e-4))?.last().to_owned();
        assert_digits(max_abs(&u), tallest, 4);
        assert_eq!(
            (0..200).filter(|&j| u[j] > u[(j + 1) % 200] && u[j] > u[(j + 199) % 200]).count(),
            8
        );
        let until_100 = each_step(|now| Flow::stop_if(max_abs(&now.state()) > 100.0));
        assert_digits(
            problem.solve_with(scheme, Time::until(20.0).step(1e-4), until_100)?.final_time(),
            end,
            3,
        );
    }
    Ok(())
}
