//! For every obstacle, what its message advises is done, and succeeds.

use std::f64::consts::{PI, TAU};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use kdv::{Error, Obstacle};

use super::*;

/// A call that is refused.
struct Refused {
    problem: Problem,
    time: Time,
    tolerance: f64,
    budget: f64,
    error: Error,
}

impl Refused {
    /// The call is checked to be refused for this `obstacle`, and to be met at any tolerance that
    /// it then advises.
    #[track_caller]
    fn new(obstacle: Obstacle, problem: Problem, time: Time, tolerance: f64, budget: f64) -> Self {
        let solve =
            |tolerance| problem.solve(Auto::tolerance(tolerance).work_budget(budget), time.clone());
        let error = solve(tolerance).unwrap_err();
        let Error::ToleranceNotMet { obstacle: found, reached, .. } = error else {
            panic!("{error}")
        };
        assert_eq!(found, obstacle, "{error}");
        if let Some(reached) = reached {
            solve(reached).unwrap();
        }
        Self { problem, time, tolerance, budget, error }
    }

    /// Solves another `problem` with the same options, which the message advises in these `words`.
    #[track_caller]
    fn mended_by(&self, words: &str, problem: &Problem) -> &Self {
        self.mended_with(words, problem, self.time.clone(), self.budget)
    }

    #[track_caller]
    fn mended_with(&self, words: &str, problem: &Problem, time: Time, budget: f64) -> &Self {
        assert!(self.error.to_string().contains(words), "{}", self.error);
        problem.solve(Auto::tolerance(self.tolerance).work_budget(budget), time).unwrap();
        self
    }

    #[track_caller]
    fn mended_by_its_budget(&self) -> &Self {
        let Error::ToleranceNotMet { budget_needed: Some(budget), .. } = self.error else {
            panic!("{}", self.error)
        };
        self.mended_with("work_budget()", &self.problem, self.time.clone(), budget)
    }
}

fn soliton(x: f64) -> f64 {
    3.0 * sech2(0.5 * x)
}

fn tank(left: End) -> kdv::Result<Problem> {
    let water =
        Equation::kdv().with_advection(1.0).with_nonlinearity(1.5).with_dispersion(1.0 / 6.0);
    Problem::between(water, Grid::bounded(0.0, 10.0, 101)?, vec![0.0; 101], left, End::fixed(0.0))
}

#[test]
fn a_datum_that_is_not_periodic_or_not_level() -> Outcome {
    let (kdv, narrow) = (Equation::kdv, Grid::periodic(-8.0, 6.0, 128)?);
    let on_line = Problem::on_line_from_fn(kdv(), narrow, soliton)?;
    Refused::new(
        Obstacle::NotPeriodic,
        Problem::new(kdv(), narrow, narrow.sample(soliton))?,
        Time::until(1.0),
        1e-8,
        1e7,
    )
    .mended_by("widen the domain", &sampled(kdv(), [-30.0, 30.0], 256, soliton)?)
    .mended_by("whole line", &on_line);
    let wide = Grid::periodic(-30.0, 30.0, 256)?;
    Refused::new(
        Obstacle::NotLevel,
        Problem::on_line(kdv(), narrow, narrow.sample(soliton))?,
        Time::until(1.0),
        1e-8,
        1e7,
    )
    .mended_by("widen the window", &Problem::on_line(kdv(), wide, wide.sample(soliton))?)
    .mended_by("as a function", &on_line);
    Ok(())
}

#[test]
fn a_noisy_datum_on_the_circle_and_on_the_line() -> Outcome {
    let grid = Grid::periodic(-30.0, 30.0, 512)?;
    let rounded = grid.sample(|x| (1e3 * soliton(x)).round() / 1e3);
    for problem in [
        Problem::new(Equation::kdv(), grid, rounded.clone())?,
        Problem::on_line(Equation::kdv(), grid, rounded)?,
    ] {
        let denoised = problem.denoise()?;
        Refused::new(Obstacle::RoughData, problem, Time::until(2.0).frames(20), 1e-8, 5e7)
            .mended_by("denoise()", denoised.problem());
    }
    Ok(())
}

#[test]
fn rounding() -> Outcome {
    let wave = sampled(Equation::kdv().with_nonlinearity(0.0), [0.0, TAU], 32, f64::cos)?;
    Refused::new(Obstacle::Rounding, wave.clone(), Time::until(1e8), 1e-10, 2e9).mended_with(
        "shorten the run",
        &wave,
        Time::until(1e4),
        2e9,
    );
    Ok(())
}

#[test]
fn a_budget_that_is_too_small_for_the_runs_or_for_the_scan() -> Outcome {
    let problem = Preset::ZabuskyKruskal.problem();
    let refused = Refused::new(Obstacle::WorkBudget, problem.clone(), Time::until(30.0), 1e-6, 1e6);
    refused.mended_by_its_budget().mended_with("shorten the run", &problem, Time::until(0.3), 1e6);
    assert!(refused.error.to_string().contains("fixed steps with ExponentialAdams"));
    problem.solve(ExponentialAdams::new(6), Time::until(30.0).step(1e-3))?;

    let sill = Equation::kdv().with_forcing(|x, _| 0.1 * f64::from(x.abs() < 1.0));
    Refused::new(
        Obstacle::WorkBudget,
        sampled(sill, [-30.0, 30.0], 256, soliton)?,
        Time::until(1.0),
        1e-4,
        1e4,
    )
    .mended_by_its_budget();
    Ok(())
}

#[test]
fn a_shock_under_damping_forcing_or_rotation() -> Outcome {
    let burgers = || Equation::kdv().with_dispersion(0.0);
    // A slope of −1 becomes infinite at −ln(1 − σ)/σ under a damping, and a uniform push changes no
    // slope.
    let cases = [
        (burgers().with_damping(0.2), Some(-(0.8_f64).ln() / 0.2)),
        (burgers().with_forcing(|_, t| t.cos()), Some(1.0)),
        (burgers().with_rotation(0.1), None),
    ];
    for (equation, exact) in cases {
        let problem = sampled(equation.clone(), [0.0, TAU], 64, f64::sin)?;
        let refused =
            Refused::new(Obstacle::Breakdown, problem.clone(), Time::until(3.0), 1e-6, 2e9);
        let Error::ToleranceNotMet { breakdown_time: Some(time), .. } = refused.error else {
            panic!()
        };
        assert!(exact.is_none_or(|exact| (time - exact).abs() < 1e-3), "{time}");
        assert!(refused.error.frames().is_some_and(|frames| frames.final_time() > 0.8 * time));
        refused
            .mended_with("end the run before", &problem, Time::until(0.9 * time), 2e9)
            .mended_by(
                "add viscosity",
                &sampled(equation.with_viscosity(0.05), [0.0, TAU], 64, f64::sin)?,
            );
    }
    Ok(())
}

#[test]
#[ignore = "it takes two million points"]
fn a_solution_that_outgrows_every_grid() -> Outcome {
    // Twelve thousand shocks are on their way, and a million points hold 43 harmonics of them.
    let shocks = |points| {
        sampled(Equation::kdv().with_dispersion(0.0), [0.0, TAU], points, |x| (12e3 * x).sin())
    };
    Refused::new(Obstacle::GridLimit, shocks(1 << 15)?, Time::until(0.7 / 12e3), 1e-5, 4e9)
        .mended_by("a finer grid", &shocks(1 << 17)?);
    Ok(())
}

#[test]
fn a_forcing_that_is_rough_or_random() -> Outcome {
    let forced = |equation: Equation| sampled(equation, [-PI, PI], 64, f64::cos);
    let (kdv, time) = (Equation::kdv, || Time::until(1.0));
    Refused::new(
        Obstacle::RoughTerms,
        forced(kdv().with_forcing(|x, t| x * t.cos()))?,
        time(),
        1e-11,
        5e7,
    )
    .mended_by("smooth it", &forced(kdv().with_forcing(|x, t| x.sin() * t.cos()))?);

    let draw = |index: u32| f64::from(index).powi(2).sin();
    let calls = AtomicU32::new(0);
    let random = kdv().with_forcing(move |x, _| x.sin() * draw(calls.fetch_add(1, Relaxed)));
    Refused::new(Obstacle::RandomInput, forced(random)?, time(), 1e-6, 1e7).mended_by(
        "hold each",
        &forced(kdv().with_forcing(move |x, t| x.sin() * draw((100.0 * t) as u32)))?,
    );
    Ok(())
}

#[test]
fn an_end_that_disagrees_or_is_rough() -> Outcome {
    let ramp = |t: f64| 0.1 * (1.0 - (-t.powi(4)).exp());
    let (equation, grid) = (Equation::kdv().with_dispersion(0.0025), Grid::bounded(0.0, 1.0, 101)?);
    let sudden = Problem::bounded(equation.clone(), grid, grid.sample(f64::sin), |_, _| 1.0)?;
    let gradual = move |x: f64, t: f64| x.sin() + 10.0 * ramp(t) * (1.0 - x.sin());
    Refused::new(
        Obstacle::EndsDisagree,
        sudden.clone(),
        Time::until(1.0).frames_at([1e-9]),
        1e-4,
        5e7,
    )
    .mended_by(
        "ramp the end up",
        &Problem::bounded(equation, grid, grid.sample(f64::sin), gradual)?,
    )
    .mended_with("first frame later", &sudden, Time::until(1.0), 5e7);
    let noisy = tank(End::moving(move |t| ramp(t) + 1e-3 * (1e12 * t).sin()))?;
    Refused::new(Obstacle::RoughInput, noisy, Time::until(5.0), 1e-7, 2e7)
        .mended_by("smooth it", &tank(End::moving(ramp))?);
    Ok(())
}
