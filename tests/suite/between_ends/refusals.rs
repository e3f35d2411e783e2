//! What cannot be solved on an interval, and what is said about it.

use kdv::{Error, Obstacle};

use super::*;

fn both_refuse(problem: &Problem, parts: &[&str]) {
    assert_refused(problem.solve(Auto::tolerance(1e-6), Time::until(2.0)), parts);
    assert_refused(problem.solve(SpectralElements::new(64), Time::until(2.0).step(0.01)), parts);
}

#[test]
fn terms_that_need_more_than_the_ends_give_are_refused_with_the_reason() -> Outcome {
    for (equation, reason) in [
        (water().with_fifth_order(0.1), "five conditions"),
        (water().with_rotation(0.1), "one more condition"),
        (water().with_symbol(|k| (-k * k).into()), "no meaning between two ends"),
        (Equation::whitham(), "no meaning between two ends"),
        (water().with_dispersion(0.0), "needs dispersion or viscosity"),
    ] {
        both_refuse(&tank(equation, 10.0, wall(), wall())?, &[reason]);
    }
    let periodic = soliton_problem(64).solve(SpectralElements::new(64), Time::until(1.0).step(0.1));
    assert_refused(periodic, &["needs an interval", "use Auto"]);
    Ok(())
}

#[test]
fn bad_ends_and_functions_are_named() -> Outcome {
    let sloping = || wall().with_slope(|_| 1.0);
    assert_refused(tank(water(), 1.0, sloping(), wall()), &["left end", "right end only"]);
    assert_refused(tank(water().with_dispersion(-1.0), 1.0, wall(), sloping()), &["left end only"]);
    assert_refused(tank(water(), 1.0, wall(), End::open().with_slope(|_| 1.0)), &["it is open"]);
    assert_refused(End::measured(&[0.0, 1.0], &[0.0]), &["2 times for 1"]);
    assert_refused(End::measured(&[0.0, 0.0], &[0.0, 1.0]), &["increasing"]);
    assert_refused(End::measured(&[0.0, 1.0], &[0.0, f64::NAN]), &["measurement 1", "NaN"]);

    let from = |left| tank(water(), 10.0, left, wall());
    both_refuse(
        &from(End::measured(&[0.0, 1.0], &[0.0, 0.1])?)?,
        &["from t = 0 to 1", "longer record"],
    );
    both_refuse(&from(End::moving(|t| 0.01 * (1.0 - t).sqrt()))?, &["left end is NaN"]);
    let (grid, still) = (Grid::bounded(0.0, 10.0, 11)?, || vec![0.0; 11]);
    let at_the_end_only =
        Problem::bounded(water(), grid, still(), |x, t| if x == 10.0 { t } else { 0.0 })?;
    both_refuse(&at_the_end_only, &["no slope at x = 10", "Problem::between"]);
    let hole = |x: f64| if (3.2..3.8).contains(&x) { f64::NAN } else { 0.0 };
    both_refuse(
        &Problem::bounded_from_fn(water(), grid, hole, |_, _| 0.0)?,
        &["datum is NaN at x = 3."],
    );
    for turning in [
        water().vary_in_space(Coefficient::Dispersion, |x| x.cos() + 0.9),
        water().vary_in_time(Coefficient::Dispersion, |t| 1.0 - t),
    ] {
        both_refuse(&tank(turning, 7.0, wall(), wall())?, &["changes sign"]);
    }
    Ok(())
}

#[test]
fn fixed_steps_refuse_what_they_cannot_do() -> Outcome {
    let (walls, time) = (between_walls()?, || Time::until(20.0).step(20.0));
    for modes in [0, SpectralElements::MAX_MODES + 1, usize::MAX] {
        assert_refused(walls.solve(SpectralElements::new(modes), time()), &["2^17 = 131072"]);
    }
    let steep = Problem::bounded_from_fn(water(), walls.grid(), |x| 5.0 * sech2(x), |_, _| 0.0)?;
    assert_refused(
        steep.solve(SpectralElements::new(256), time()),
        &["does not converge", "step()"],
    );
    let open = tank(water(), 10.0, wall(), End::open())?;
    assert_refused(open.solve(SpectralElements::new(64), time()), &["with_room()"]);
    assert_refused(
        open.solve(SpectralElements::new(64).with_room(f64::NAN), time()),
        &["the room is NaN"],
    );
    assert_refused(
        open.solve(ZabuskyKruskal::new(), Time::until(1.0)),
        &["right end is open", "Auto"],
    );
    Ok(())
}

#[test]
fn a_tolerance_that_is_not_met_names_its_true_cause() -> Outcome {
    let walls = between_walls()?;
    let noisy_datum =
        &walls.initial() + 1e-3 * noise(321) * walls.grid().sample(|x| sech2(0.5 * x));
    let noisy_datum =
        Problem::bounded(walls.equation().clone(), walls.grid(), noisy_datum, |_, _| 0.0)?;
    let noisy_inflow =
        tank(water(), 10.0, End::moving(|t| paddle(t) + 1e-3 * (1e12 * t).sin()), wall())?;
    let top_hat =
        water().with_forcing(|x, t| if (3.1..4.3).contains(&x) { t.sin() } else { 0.0 } / 20.0);
    let chopped = tank(water(), 10.0, End::moving(|t| 0.01 * ((50.0 * t).floor() % 2.0)), wall())?;
    let gate = tank(water(), 10.0, End::moving(|t| 0.1 * t.cos()), wall())?;
    for (problem, time, tolerance, cause) in [
        (corners()?, Time::until(1.0).frames_at([1e-9]), 1e-6, Obstacle::EndsDisagree),
        (noisy_datum, Time::until(2.0).frames(2000), 1e-9, Obstacle::RoughData),
        (noisy_inflow, Time::until(10.0), 1e-7, Obstacle::RoughInput),
        (tank(top_hat, 10.0, wall(), wall())?, Time::until(5.0), 1e-10, Obstacle::RoughTerms),
        (chopped, Time::until(10.0), 1e-7, Obstacle::RoughInput),
        (gate, Time::until(1e6), 1e-4, Obstacle::WorkBudget),
        (passing([1.0, 1.0])?.0, Time::until(0.5), 1e-15, Obstacle::Rounding),
    ] {
        match problem.solve(Auto::tolerance(tolerance).work_budget(2e7), time) {
            Err(Error::ToleranceNotMet { obstacle, .. }) => {
                assert_eq!(obstacle, cause, "{problem:?}")
            }
            other => panic!("expected {cause:?}, not {other:?}"),
        }
    }
    Ok(())
}

#[test]
fn an_unsteady_forcing_with_jumps_is_not_refused_at_a_loose_tolerance() -> Outcome {
    let top_hat = |x: f64, t: f64| if (3.1..4.3).contains(&x) { 0.05 * t.sin() } else { 0.0 };
    let problem = tank(water().with_forcing(top_hat), 10.0, wall(), wall())?;
    problem.solve(Auto::tolerance(1e-4).work_budget(1e8), Time::until(5.0))?;
    Ok(())
}
