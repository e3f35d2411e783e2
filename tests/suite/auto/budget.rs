//! The work budget caps everything, and a refusal that can be foreseen comes early.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::*;

#[test]
fn the_budget_caps_the_values_of_a_forcing_on_every_domain() -> Outcome {
    type Forcing = fn(f64, f64) -> f64;
    let forcings: [Forcing; 3] = [
        |x, _| 0.1 * f64::from(x.abs() < 1.0),
        |x, t| 0.01 * (1e9 * t * t + x).sin() * (-x * x).exp(),
        |x, t| (-x * x).exp() * (300.0 * t).sin(),
    ];
    let soliton = |x: f64| 3.0 * sech2(0.5 * x);
    let (circle, interval) = (Grid::periodic(-30.0, 30.0, 256)?, Grid::bounded(-30.0, 30.0, 256)?);
    for (forcing, budget) in
        forcings.into_iter().flat_map(|f| [1e4, 1e6, 1e7].map(|budget| (f, budget)))
    {
        let values = Arc::new(AtomicU64::new(0));
        let count = Arc::clone(&values);
        let equation = Equation::kdv().with_forcing_array(move |x, t, f| {
            count.fetch_add(x.len() as u64, Relaxed);
            f.iter_mut().zip(x).for_each(|(f, &x)| *f = forcing(x, t));
        });
        for problem in [
            Problem::new(equation.clone(), circle, circle.sample(soliton))?,
            Problem::on_line(equation.clone(), circle, circle.sample(soliton))?,
            Problem::between(
                equation,
                interval,
                interval.sample(soliton),
                End::open(),
                End::open(),
            )?,
        ] {
            let auto = Auto::tolerance(1e-9).work_budget(budget);
            problem.solve(auto, Time::until(10.0)).unwrap_err();
            // The last call may be made before its values are paid for.
            let taken = values.swap(0, Relaxed) as f64;
            assert!(taken <= budget + 1e4, "{problem:?} took {taken:e} of {budget:e}");
        }
    }
    Ok(())
}

#[test]
fn a_refusal_that_can_be_foreseen_takes_a_tenth_of_the_budget() -> Outcome {
    let budget = 2e9;
    let wide = sampled(Equation::kdv(), [0.0, 6.0], 800, |x| 1875.0 * sech2(1.25 * (x - 3.0)))?;
    let chirp = Equation::kdv().with_forcing(|x, t| 0.01 * (1e9 * t * t + x).sin());
    let chaos = Equation::kdv().with_dispersion(0.0).with_symbol(|k| (k * k - k.powi(4)).into());
    let cells =
        sampled(chaos, [0.0, 8.0 * TAU], 64, |x| (x / 8.0).cos() + 0.1 * (x / 4.0 + 1.0).cos())?;
    let step = Problem::on_line_from_fn(Equation::kdv(), Grid::bounded(-20.0, 20.0, 321)?, |x| {
        f64::from(x < 0.0)
    })?;
    for (problem, end, tolerance) in [
        (Preset::ZabuskyKruskal.problem(), 1e4, 1e-6),
        (wide, 0.0156, 1e-7),
        (sampled(chirp, [0.0, TAU], 64, f64::cos)?, 1.0, 1e-6),
        (step, 5.0, 1e-9),
        (cells, 1000.0, 1e-6),
    ] {
        let error = problem
            .solve(Auto::tolerance(tolerance).work_budget(budget), Time::until(end))
            .unwrap_err();
        let work = error.frames().and_then(Solution::work);
        assert!(work.is_some_and(|work| work <= 0.1 * budget), "{work:?}: {error}");
    }
    Ok(())
}

#[test]
fn a_run_that_is_far_too_long_gives_the_frames_that_were_in_reach() -> Outcome {
    let (equation, grid) = (Equation::kdv(), Grid::periodic(-40.0, 40.0, 256)?);
    let waves = grid.sample(|x| 3.0 * sech2(0.5 * x) + sech2(0.3 * (x - 10.0)));
    let problem = Problem::new(equation, grid, waves)?;
    let time = Time::until(1e7).frames_at([1.0, 2.0, 1e6]);
    let error = problem.solve(Auto::tolerance(1e-3), time).unwrap_err();
    let kdv::Error::ToleranceNotMet { reached: None, frames: Some(ref frames), .. } = error else {
        panic!("{error}")
    };
    assert!(frames.stopped_early() && frames.times() == [0.0, 1.0, 2.0], "{frames}");
    assert!(error.to_string().contains("frames up to t = 2 have"), "{error}");
    let reference = problem.solve(Etdrk4::new(), Time::until(2.0).step(1e-3))?;
    assert_close(&frames.last(), &reference.last(), 1e-3, "the last frame");
    Ok(())
}
