use kdv::prelude::*;
use kdv::spectral::Interpolant;

use crate::support::*;

/// Each preset, with u(T) at the middle node from tests/check_values/presets.py.
const MIDDLE_VALUES: [(Preset, f64, f64); 3] = [
    (Preset::TwoSoliton, 11.928896, 1e-6),
    (Preset::ZabuskyKruskal, -0.5000839, 1e-7),
    (Preset::SmallDispersion, -0.4174829, 1e-7),
];

#[test]
fn the_presets_reach_their_check_values() -> Outcome {
    for (preset, expected, unit) in MIDDLE_VALUES {
        let u = preset.problem().solve(Auto::tolerance(1e-10), preset.time())?.last().to_owned();
        assert!((u[u.len() / 2] - expected).abs() < unit, "{preset}: {}", u[u.len() / 2]);
    }
    Ok(())
}

/// Halves the step until the error is below 1e-10.
fn halving_never_hurts(preset: Preset, reference_steps: f64, orders: &[usize]) -> Outcome {
    let end = preset.time().end();
    let reference =
        preset.problem().solve(Etdrk4::new(), preset.time().step(end / reference_steps))?;
    for factor in [1, 4] {
        let problem = preset.problem_on(factor * reference.grid().points())?;
        let (grid, size) = (problem.grid(), problem.grid().norm_l2(&problem.initial())?);
        let reference = Interpolant::new(reference.grid(), &reference.last())?.transfer(grid)?;
        for scheme in orders.iter().flat_map(|&order| {
            [ExponentialAdams::new(order), ExponentialAdams::new(order).comoving()]
        }) {
            let (mut steps, mut errors) = (100.0, vec![f64::INFINITY]);
            while errors[errors.len() - 1] > 1e-10 {
                let solution = problem.solve(scheme, preset.time().step(end / steps));
                // Above 10 % a run has no correct digit, and which of two such runs is nearer is
                // chance.
                let error = solution
                    .ok()
                    .map(|u| grid.norm_l2(&(&reference - &u.last())).unwrap() / size)
                    .filter(|&error| error < 0.1);
                errors.push(error.unwrap_or(f64::INFINITY));
                let [before, now] = errors[errors.len() - 2..] else { unreachable!() };
                assert!(
                    now <= before && steps < 3e5,
                    "{preset} on {grid}, {}: {errors:?}",
                    scheme.name()
                );
                steps *= 2.0;
            }
        }
    }
    Ok(())
}

#[test]
fn halving_the_step_never_hurts_on_two_soliton() -> Outcome {
    halving_never_hurts(Preset::TwoSoliton, 1.2e5, &[4, 5, 6, 7, 8])
}

#[test]
fn halving_the_step_never_hurts_on_zabusky_kruskal() -> Outcome {
    halving_never_hurts(Preset::ZabuskyKruskal, 4e4, &[4, 5, 6, 7, 8])
}

#[test]
fn halving_the_step_never_hurts_on_small_dispersion() -> Outcome {
    halving_never_hurts(Preset::SmallDispersion, 8e3, &[5, 6, 7, 8])
}

#[test]
fn a_long_run_stays_bounded_thanks_to_the_damping() -> Outcome {
    let (problem, time) =
        (Preset::ZabuskyKruskal.problem_on(256)?, Time::until(160.0).step(5e-4).frames(160));
    let solution = problem.solve(ExponentialAdams::new(6), time.clone())?;
    let drift = solution.drift()?;
    assert!(solution.iter().all(|(_, u)| max_abs(&u) < 3.0));
    assert!(drift.mass() < 1e-14 && drift.momentum() < 1e-9 && drift.energy() < 1e-9, "{drift}");
    assert_refused(problem.solve(ExponentialAdams::new(6).undamped(), time), &["blew up"]);
    Ok(())
}

#[test]
fn a_comoving_frame_solves_a_travelling_wave_to_rounding() -> Outcome {
    let wave = CnoidalWave::new(&Equation::kdv(), 0.9, 10.0)?.with_trough(5.0)?;
    let problem = problem_of(&Equation::kdv(), &wave, Grid::periodic(0.0, 10.0, 64)?)?;
    assert!(
        problem
            .solve(ExponentialAdams::new(3).comoving(), Time::until(5.0).step(0.02))?
            .error_against(&wave)?
            < 1e-11
    );
    Ok(())
}

/// Without aliasing the truncated equation conserves the momentum however coarse the grid is.
#[test]
fn dealiasing_restores_the_momentum_on_a_coarse_grid() -> Outcome {
    for equation in [Equation::kdv(), Equation::modified_kdv()] {
        let grid = Grid::periodic(0.0, 2.0, 48)?;
        let problem = Problem::new(
            equation.with_dispersion(5e-4),
            grid,
            grid.sample(|x| (std::f64::consts::PI * x).cos()),
        )?;
        let solve = |scheme: Etdrk4| problem.solve(scheme, Time::until(1.0).step(2e-4));
        let drift = |scheme| {
            solve(scheme).map_or(f64::INFINITY, |solution| solution.drift().unwrap().momentum())
        };
        assert!(drift(Etdrk4::new().dealiased()) < 1e-10 && drift(Etdrk4::new()) > 1e-6);
    }
    Ok(())
}
