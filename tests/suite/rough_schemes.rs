//! The schemes of Wu and Zhao, Li and Wu, and Maierhofer and Schratz.

use std::f64::consts::TAU;

use kdv::ndarray::Array1;
use kdv::num_complex::Complex64;
use kdv::prelude::*;
use kdv::spectral::{Interpolant, Multiplier};

use crate::support::*;

type V = Array1<f64>;

fn schemes() -> [Box<dyn Scheme>; 4] {
    let (first, second) = (WuZhao::first_order(), WuZhao::second_order());
    [Box::new(first), Box::new(second), Box::new(LiWu::new()), Box::new(MaierhoferSchratz::new())]
}

/// The values are from tests/check_values/rough_schemes.py.
#[test]
fn the_soliton_errors_match_the_check_values() -> Outcome {
    let expected = [
        [2.463097e-2, 1.207520e-2, 5.982670e-3],
        [2.179910e-3, 5.435849e-4, 1.356759e-4],
        [2.040763e-3, 5.095792e-4, 1.272759e-4],
        [1.601752e-3, 4.016100e-4, 1.004766e-4],
    ];
    let (problem, soliton) = (soliton_problem(256), Soliton::new(&Equation::kdv(), 0.5, 0.0)?);
    for (scheme, errors) in schemes().iter().zip(expected) {
        for (step, expected) in [0.02, 0.01, 0.005].into_iter().zip(errors) {
            let error =
                problem.solve(scheme, Time::until(2.0).step(step))?.error_against(&soliton)?;
            assert!((error / expected - 1.0).abs() < 1e-6, "{}: {error:e}", scheme.name());
        }
    }
    Ok(())
}

/// These are from tests/check_values/rough_schemes.py too, to two digits.
#[test]
fn the_errors_on_sobolev_data_match_the_check_values() -> Outcome {
    let expected =
        [(0.5, [3.9e-6, 3.0e-6, 8.9e-5, 1.1e-4]), (2.0, [3.6e-7, 9.8e-9, 7.6e-8, 6.0e-7])];
    let grid = Grid::periodic(0.0, TAU, 256)?;
    for (s, errors) in expected {
        let wave = |k: f64, x: f64| 0.5 * k.powf(-s - 0.5) * (k * x + k * k).cos();
        let datum = grid.sample(|x| (1..64).map(|k| wave(k.into(), x)).sum());
        let problem = Problem::new(Equation::kdv().with_nonlinearity(-1.0), grid, datum)?;
        let reference = problem.solve(Etdrk4::new().dealiased(), Time::until(0.5).step(2e-6))?;
        for (scheme, expected) in schemes().iter().zip(errors) {
            let solution = problem.solve(scheme, Time::until(0.5).step(6.25e-4))?;
            let error = grid.norm_l2(&(&solution.last() - &reference.last()))?
                / grid.norm_l2(&problem.initial())?;
            assert!((error / expected - 1.0).abs() < 0.1, "{}, s = {s}: {error:e}", scheme.name());
        }
    }
    Ok(())
}

/// The operators of the formulas, on a grid so fine that nothing aliases.
struct Plain {
    grid: Grid,
    highest: usize,
    /// The phase that S gives to the wave k is cubic·k³ + linear·k.
    cubic: f64,
    linear: f64,
}

impl Plain {
    fn s(&self, sign: f64, u: &V) -> V {
        let rate = |k: f64| Complex64::new(0.0, sign * (self.cubic * k.powi(3) + self.linear * k));
        Multiplier::flow(self.grid, 1.0, rate).unwrap().apply(u).unwrap()
    }

    fn d(&self, u: &V) -> V {
        Multiplier::antiderivative(self.grid).unwrap().apply(u).unwrap()
    }

    fn kept(&self, u: V) -> V {
        Multiplier::projection(self.grid, self.highest).unwrap().apply(&u).unwrap()
            - u.mean().unwrap()
    }

    fn f(&self, v: &V) -> V {
        let w = self.d(v);
        self.kept(self.s(1.0, &w).pow2() - self.s(1.0, &w.pow2())) / 6.0
    }

    /// One step of each of the [`schemes`].
    fn steps(&self, v: &V) -> [V; 4] {
        let (s, d, sigma) = (|u: &V| self.s(1.0, u), |u: &V| self.d(u), self.cubic);
        let (w, f, square) = (d(v), self.f(v), v.pow2().mean().unwrap());
        let b = s(&w);
        let shared = s(v) + &f + &b * d(&f) / 3.0 - d(&(b.powi(3) - s(&w.powi(3)))) / 54.0;
        let first = &shared + sigma / 6.0 * square * &b - sigma / 18.0 * d(&s(&v.powi(3)));
        let second = &first + sigma / 36.0 * d(&(s(&v.powi(3)) - s(v).powi(3)));
        let small = d(&d(&f));
        let averaged = d(&d(&(&small * &b - s(&(self.s(-1.0, &small) * &w))))) / (27.0 * sigma);
        let li_wu = shared + sigma / 9.0 * square * b - averaged;
        let midpoint =
            (0..60).fold(s(v), |next, _| s(v) + self.f(&((self.s(-1.0, &next) + v) / 2.0)));
        [first, second, li_wu, midpoint].map(|v| self.kept(v))
    }
}

#[test]
fn the_tuned_steps_equal_their_formulas_on_a_full_spectrum() -> Outcome {
    for (n, beta) in [(4, 0.7), (15, -0.7), (32, 0.7), (33, 0.9), (64, -0.7), (129, 0.4)] {
        let (grid, fine) = (Grid::periodic(0.0, 9.0, n)?, Grid::periodic(0.0, 9.0, 5 * n)?);
        let (u, step) = (noise(n) + 0.4, 0.05);
        let (r, mean) = (1.2 / beta, u.mean().unwrap());
        let (cubic, linear) = (beta * step, (1.2 * mean - 0.3) * step);
        let plain = Plain { grid: fine, highest: (n - 1) / 2, cubic, linear };
        let v = plain.kept(r * Interpolant::new(grid, &u)?.transfer(fine)?);
        let equation =
            Equation::kdv().with_advection(0.3).with_nonlinearity(-1.2).with_dispersion(beta);
        let problem = Problem::new(equation, grid, u)?;
        for (scheme, v) in schemes().iter().zip(plain.steps(&v)) {
            let mut stepper = problem.stepper(scheme, step)?;
            assert_close(&stepper.state(), &problem.initial(), 1e-14, "the datum");
            stepper.advance(1)?;
            let expected = V::from_shape_fn(n, |j| v[5 * j] / r + mean);
            assert_close(&stepper.state(), &expected, 2e-12, format!("{}, {n}", scheme.name()));
        }
    }
    Ok(())
}

#[test]
fn the_units_do_not_matter() -> Outcome {
    let solve = |scheme: &dyn Scheme, [length, duration, height]: [f64; 3]| {
        let equation = Equation::kdv()
            .with_nonlinearity(length / duration / height)
            .with_dispersion(length.powi(3) / duration);
        let grid = Grid::periodic(0.0, 20.0 * length, 48)?;
        let time = Time::until(duration).step(0.05 * duration);
        let solution = Problem::new(equation, grid, noise(48) * height)?.solve(scheme, time)?;
        Ok::<_, kdv::Error>(&solution.last() / height)
    };
    for scheme in schemes() {
        for units in [[1e45, 1e100, 1e-150], [1e-45, 1e-100, 1e150]] {
            assert_close(&solve(&scheme, units)?, &solve(&scheme, [1.0; 3])?, 1e-11, scheme.name());
        }
    }
    Ok(())
}

#[test]
fn a_vanishing_step_changes_nothing() -> Outcome {
    let problem = Problem::new(Equation::kdv(), Grid::periodic(0.0, 9.0, 33)?, noise(33))?;
    for (scheme, step) in schemes().iter().flat_map(|s| [1e-18, 1e-40, 5e-324].map(|t| (s, t))) {
        let solution = problem.solve(scheme, Time::until(step).step(step))?;
        assert_close(&solution.last(), &problem.initial(), 1e-14, scheme.name());
    }
    Ok(())
}

#[test]
fn only_the_midpoint_rule_keeps_the_momentum() -> Outcome {
    let grid = Grid::periodic(-10.0, 10.0, 65)?;
    let problem = Problem::new(Equation::kdv(), grid, grid.sample(|x| f64::from(x.abs() < 3.0)))?;
    for scheme in schemes() {
        let drift = problem.solve(&scheme, Time::until(100.0).step(0.05))?.drift()?.momentum();
        let is_kept =
            if scheme.name() == "MaierhoferSchratz" { drift < 1e-12 } else { drift > 1e-6 };
        assert!(is_kept, "{}: {drift:e}", scheme.name());
    }
    Ok(())
}

#[test]
fn an_iteration_that_fails_says_so_and_keeps_the_frames() -> Outcome {
    let time = Time::until(1.0).frames_at([1e-3, 1.0]).step(1.0);
    let result = Preset::ZabuskyKruskal.problem().solve(MaierhoferSchratz::new(), time);
    assert_eq!(result.as_ref().unwrap_err().frames().map(Solution::times), Some(&[0.0, 1e-3][..]));
    assert_refused(result, &["does not converge", "step of 0.999 from t = 0.001", "smaller step"]);
    Ok(())
}

#[test]
fn what_the_formulas_do_not_cover_is_refused() -> Outcome {
    let solve = |scheme: &dyn Scheme, equation| {
        let problem = Problem::new(equation, Grid::periodic(0.0, 9.0, 16)?, noise(16))?;
        problem.solve(scheme, Time::until(1.0).step(0.1))
    };
    for scheme in schemes() {
        let burgers = Equation::kdv().with_dispersion(0.0);
        assert_refused(solve(&scheme, burgers), &["divides by the dispersion"]);
        assert_refused(solve(&scheme, Equation::kdv().with_cubic(1.0)), &["cannot take"]);
    }
    Ok(())
}
