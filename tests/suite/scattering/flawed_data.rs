//! Data that deserve a warning or a refusal.

use kdv::ndarray::{Array1, array};
use kdv::plot;
use kdv::scattering::{Warning, on_circle, on_circle_with_modes};

use super::*;
use crate::support::*;

const BOX: [f64; 3] = [2.9313453013, 2.1503939375, 0.06339765337];

#[track_caller]
fn assert_within_estimates(found: &Scattering, exact: &[f64]) {
    assert!(found.solitons().len() >= exact.len(), "{found}");
    for (state, kappa) in found.solitons().iter().zip(exact) {
        assert!((state.wavenumber() - kappa).abs() <= state.wavenumber_error(), "{state:?}");
    }
}

#[test]
fn a_box_that_fills_its_window_is_exact_and_has_not_decayed() -> Outcome {
    let found = scatter(1.0, |_| 10.0)?;
    assert_near(&each(&found, BoundState::wavenumber), &BOX, 1e-10);
    assert!(matches!(
        found.warnings(),
        [Warning::EndsNotDecayed { size: 1.0, .. }, Warning::NearZero { .. }]
    ));
    assert!(found.to_string().contains("warning: the ends have not decayed"));
    Ok(())
}

#[test]
fn a_state_well_below_high_ends_is_not_barely_bound() -> Outcome {
    // The root of κ = k tan k, with k² + κ² = 2.
    const KAPPA: f64 = 1.098_997_574_0;
    for grid in [Grid::periodic(-1.0, 1.0, 64)?, Grid::bounded(-1.0, 1.0, 101)?] {
        let found = on_line(&classic(), grid, &grid.sample(|_| 2.0))?;
        assert_near(&each(&found, BoundState::wavenumber), &[KAPPA], 1e-10);
        assert!(found.error_estimate() < 1e-10, "{found}");
        assert!(found.radiation(&array![1.0])?.error_estimate() < 1e-8);
        assert!(matches!(found.warnings(), [Warning::EndsNotDecayed { .. }]), "{found}");
    }
    let shapes: [fn(f64) -> f64; 3] =
        [|x| 2.0 + 0.5 * x, |x| 2.0 * sech2(0.7 * x), |x| 2.0 + 3.0 * sech2(9.0 * x)];
    for q in shapes {
        let found = scatter(1.0, q)?;
        let is_marked = |it: &Warning| matches!(it, Warning::NearZero { first: 0, .. });
        assert!(!found.solitons().is_empty() && !found.warnings().iter().any(is_marked), "{found}");
    }

    // A low background is a flaw: it counts in the errors, and what it binds is marked.
    let found = scatter(20.0, |x| 9.36 * sech2(x) + 0.05)?;
    assert_within_estimates(&found, &[2.6, 1.6, 0.6]);
    assert!(matches!(found.warnings(), [_, Warning::NearZero { first: 3, .. }]), "{found}");
    Ok(())
}

#[test]
fn a_long_window_is_judged_by_its_very_ends() -> Outcome {
    let grid = Grid::periodic(-20.0, 4000.0, 1 << 15)?;
    let found = on_line(&classic(), grid, &grid.sample(|x| 2.0 * sech2(x)))?;
    assert!(found.warnings().is_empty() && found.error_estimate() < 1e-10, "{found}");
    Ok(())
}

#[test]
fn a_sampled_box_is_unresolved_and_its_estimate_knows() -> Outcome {
    let found = scatter(20.0, |x| if x.abs() < 1.0 { 10.0 } else { 0.0 })?;
    assert!(matches!(found.warnings()[0], Warning::UnderResolved { .. }), "{found}");
    assert_near(&each(&found, BoundState::wavenumber), &BOX, 0.05);
    assert_within_estimates(&found, &BOX);
    Ok(())
}

#[test]
fn noise_is_reported_and_moves_the_solitons_within_their_estimates() -> Outcome {
    let grid = Grid::periodic(-20.0, 20.0, 1024)?;
    for level in [1e-4, 1e-2, 0.3] {
        let u = grid.sample(|x| 9.36 * sech2(x)) + level * noise(1024);
        let found = on_line(&classic(), grid, &u)?;
        assert!(found.warnings().iter().any(|it| matches!(it, Warning::UnderResolved { .. })));
        assert_within_estimates(&found, &[2.6, 1.6, 0.6]);
        assert!(found.error_estimate() < 2.0 * level, "{found}");
        // Whatever else the noise binds is marked.
        let marked = found.warnings().iter().find_map(|warning| match warning {
            Warning::NearZero { first, .. } => Some(*first),
            _ => None,
        });
        assert!(marked.unwrap_or(found.solitons().len()) <= 3, "{found}");
    }
    Ok(())
}

#[test]
fn empty_profiles_and_barriers_hold_nothing() -> Outcome {
    for depth in [0.0, 1e-300, 2.0, 1e6] {
        let found = scatter(20.0, |x| -depth * sech2(x))?;
        assert!(found.solitons().is_empty() && found.warnings().is_empty(), "{found}");
        assert!(found.to_string().starts_with("0 solitons") && !found.to_string().contains("NaN"));
        assert_refused(found.multi_soliton(), &["no solitons"]);
        let radiation = found.radiation(&array![1.0])?;
        let [r, t] = [radiation.reflection()[0], radiation.transmission()[0]].map(|z| z.norm_sqr());
        // |R/T| = cosh(π√(depth − ¼))/sinh π, which is 0 for no barrier.
        let root = kdv::num_complex::Complex64::from(0.25 - depth).sqrt();
        let ratio = (std::f64::consts::PI * root).cos().re / std::f64::consts::PI.sinh();
        let exact = 1.0 / (1.0 + ratio * ratio);
        assert_near(&[r, t], &[1.0 - exact, exact], 1e-10);
    }
    Ok(())
}

#[test]
fn the_faintest_hump_has_its_soliton() -> Outcome {
    for lambda in [1e-3, 1e-9, 1e-30] {
        let found = scatter(20.0, |x| lambda * (1.0 + lambda) * sech2(x))?;
        assert_near(&each(&found, BoundState::wavenumber), &[lambda], 1e-11 * lambda);
        assert!(matches!(found.warnings(), [Warning::NearZero { first: 0, .. }]));
    }
    Ok(())
}

#[test]
fn twins_are_both_found_at_any_distance_and_reported_when_too_close() -> Outcome {
    for (apart, is_cluster) in
        [(10.0, false), (20.0, false), (30.0, true), (44.0, true), (90.0, true)]
    {
        let q = |x: f64| 2.0 * (sech2(x - 0.5 * apart) + sech2(x + 0.5 * apart));
        let found = scatter(0.5 * apart + 20.0, q)?;
        let split = 2.0 * f64::exp(-apart);
        let kappas = each(&found, BoundState::wavenumber);
        assert_near(&kappas[..2], &[1.0 + split, 1.0 - split], 1e-11 + 30.0 * split * split);
        let cluster = |it: &Warning| matches!(it, Warning::Cluster { first: 0, last: 1, .. });
        assert_eq!(found.warnings().iter().any(cluster), is_cluster, "{found}");
        for state in &found.solitons()[..2] {
            // By symmetry b = ±1.
            assert!(0.5 * state.log_norming_constant().abs() <= state.position_error());
            assert!(state.final_position().is_finite() && state.log_derivative().is_finite());
            assert_eq!(state.position_error().is_infinite(), is_cluster);
        }
        if is_cluster {
            assert_refused(found.multi_soliton(), &["1 to 2", "too close"]);
            assert!(found.to_string().contains("unknown"));
        }
    }
    Ok(())
}

#[test]
fn bad_requests_are_refused() -> Outcome {
    let grid = Grid::periodic(-20.0, 20.0, 256)?;
    let u = grid.sample(|x| 3.0 * sech2(x));
    for (equation, part) in [
        (classic().with_cubic(1.0), "cubic"),
        (classic().with_viscosity(0.1), "viscosity"),
        (Equation::whitham(), "dispersion relation"),
        (classic().with_nonlinearity(0.0), "non-zero"),
        (classic().with_dispersion(0.0), "non-zero"),
        (classic().with_advection(f64::NAN), "advection is NaN"),
    ] {
        assert_refused(on_line(&equation, grid, &u), &[part]);
        assert_refused(on_circle(&equation, grid, &u), &[part]);
    }
    for depth in [1e12, -1e12, 1e300] {
        assert_refused(on_line(&classic(), grid, &(depth * &u)), &["too deep", "units"]);
        assert_refused(on_circle(&classic(), grid, &(depth * &u)), &["too deep", "units"]);
    }
    assert_refused(
        scatter(20.0, |x| 1e7 * sech2(0.2 * x)),
        &["too deep", "solitons, and the limit"],
    );
    assert_refused(on_line(&classic(), grid, &(f64::NAN * &u)), &["NaN at node 0"]);
    assert_refused(on_line(&classic(), grid, &Array1::zeros(5)), &["5 values"]);

    let found = on_line(&classic(), grid, &u)?;
    for (k, part) in [(0.0, "k = 0"), (1e9, "k = 1e9"), (f64::NAN, "NaN")] {
        assert_refused(found.radiation(&array![1.0, k]), &[part]);
    }
    assert!(found.radiation(&Array1::zeros(0))?.reflection().is_empty());
    assert_refused(found.after(f64::INFINITY), &["time is inf"]);
    assert_refused(found.after(f64::MAX), &["overflows"]);
    assert_refused(plot::solitons(grid, &Array1::zeros(5), &found), &["5 values"]);

    assert_refused(on_circle(&classic(), Grid::bounded(0.0, 1.0, 256)?, &u), &["periodic"]);
    assert_refused(on_circle_with_modes(&classic(), grid, &u, 0), &["0 modes"]);
    assert_refused(on_circle_with_modes(&classic(), grid, &u, usize::MAX), &["too many"]);
    let bands = on_circle_with_modes(&classic(), grid, &u, 1)?;
    assert_refused(bands.solitons(0.99), &["more modes"]);
    assert_refused(bands.solitons(f64::NAN), &["threshold is NaN"]);
    assert_refused(bands.discriminant(&array![f64::NAN]), &["E = NaN"]);

    let gas = |count, wavenumbers| MultiSoliton::gas(&classic(), count, wavenumbers, [0.0, 1.0], 0);
    assert_refused(gas(usize::MAX, [0.5, 1.0]), &["from 1 to 1000"]);
    assert_refused(gas(5, [1.0, 0.5]), &["from 1 to 0.5"]);
    assert_refused(gas(5, [1.0, 1.0]), &["wavenumber 1"]);
    Ok(())
}

#[test]
fn the_smallest_grids_and_pure_noise_give_numbers() -> Outcome {
    for (points, size) in (3..12).chain([97]).flat_map(|n| [(n, 0.0), (n, 1.0), (n, 300.0)]) {
        let u = size * noise(points);
        for grid in [Grid::periodic(0.0, 5.0, points)?, Grid::bounded(0.0, 5.0, points)?] {
            let found = on_line(&classic(), grid, &u)?;
            assert!(!format!("{found:#}").contains("NaN"), "{found}");
            let radiation = found.radiation(&array![1e-100, 2.0])?;
            assert!(radiation.reflection().iter().all(|r| r.norm() <= 1.0 + 1e-9));
        }
        let bands = on_circle(&classic(), Grid::periodic(0.0, 5.0, points)?, &u)?;
        assert!(!format!("{bands:#}").contains("NaN"), "{bands}");
    }
    Ok(())
}

#[test]
fn both_pictures_are_drawn() -> Outcome {
    let grid = Grid::periodic(-12.0, 12.0, 128)?;
    for (height, count) in [(1.0, 2), (0.0, 0)] {
        let u = height * grid.sample(lopsided);
        let svg = plot::solitons(grid, &u, &on_line(&classic(), grid, &u)?)?.to_svg()?;
        // A marker for each crest, and one in the legend.
        assert_eq!(svg.matches("<circle").count(), count + count.min(1));
        assert!(plot::bands(&on_circle(&classic(), grid, &u)?)?.to_svg()?.contains(">band edges<"));
    }
    Ok(())
}
