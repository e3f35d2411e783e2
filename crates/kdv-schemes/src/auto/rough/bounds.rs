//! Bounds on what all runs of the scheme miss alike, in the units of [`Operators`].
//!
//! KdV is integrable. So over long times a wave changes only its frequency, and besides that binds
//! small waves to itself. The scheme gets both right to the second order in the amplitude, whatever
//! its step. Its other errors come from sampling an oscillation once a step, and so differ between
//! runs. That leaves three things.
//!
//! 1. The waves that are bound beyond the band. Since k³ − p³ − q³ = 3kpq, they are the part of
//!    w²/6 that lies there. As much again runs free, to cancel them at the start.
//! 2. The shift of a frequency at the third order, if the step does not follow the wave. A short wave
//!    of frequency k³ has the local wavenumber κ with κ³ + vκ = k³, which is
//!    k − v/(3k) + v³/(81k⁵) + …. The mean of κ is fixed by the circle, so the frequency shifts by
//!    ⟨v³⟩/(27k³).
//! 3. The cubes that alias, on P points with P ≤ 4M for the modes up to M. They come from the modes
//!    from P − 3M up, and land among them. The whole cubes of those modes count, in each step.

use kdv_spectral::engine::{Modes, peak};

use crate::auto::tuning::{THIRD_ORDER_ANGLE, THIRD_ORDER_SAFETY, WHOLE_MISS};
use crate::kernels::resonance::Operators;

/// The errors that a state leads to, if it lasts for the whole run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bounds {
    /// 1, which a wider band removes.
    pub(super) truncation: f64,
    /// 2, which a shorter step removes.
    pub(super) shift: f64,
    /// 3, which more points remove.
    pub(super) aliasing: f64,
    /// The size of the terms that a step subtracts, and so rounds.
    pub(super) cancelling: f64,
}

impl Bounds {
    /// The bounds for the state `v` in a run of this many `steps`. They take four transforms.
    pub(super) fn of(operators: &mut Operators, v: &Modes, steps: f64) -> Self {
        let (highest, mut square) = (operators.highest(), operators.zeros());
        let (r, sigma, size) = (operators.r.abs(), operators.sigma.abs(), v.norm_from(1));
        operators.transform.square_of_product(&operators.d, v, &mut square);
        let bound_waves = r * square.norm_from(highest + 1) / 6.0;
        let mean_cube = r * peak(operators.transform.inverse(v)) * (r * size).powi(2);

        let mut by_cubes = 0.0;
        for (mode, cube) in (1..=highest).map(|mode| (mode, (mode as f64).powi(3))) {
            if sigma * cube > THIRD_ORDER_ANGLE {
                let phase = THIRD_ORDER_SAFETY * mean_cube / (27.0 * cube) * sigma * steps;
                by_cubes += 2.0 * v.mode(mode).norm_sqr() * phase.min(WHOLE_MISS).powi(2);
            }
        }
        Self {
            truncation: 2.0 * bound_waves,
            shift: by_cubes.sqrt(),
            aliasing: steps * aliased_cubes(operators, v),
            cancelling: size + r * square.mode(0).re,
        }
    }

    /// The larger of each.
    pub(super) fn max(self, other: Self) -> Self {
        Self {
            truncation: self.truncation.max(other.truncation),
            shift: self.shift.max(other.shift),
            aliasing: self.aliasing.max(other.aliasing),
            cancelling: self.cancelling.max(other.cancelling),
        }
    }
}

/// A bound on what aliases in the terms σD(v³)/18 and D(w³)/27 of one step.
fn aliased_cubes(operators: &mut Operators, v: &Modes) -> f64 {
    let (lowest, mut upper) = (operators.points() - 3 * operators.highest(), operators.zeros());
    (lowest..=operators.highest()).for_each(|mode| upper.set(mode, v.mode(mode)));
    let height = operators.r * peak(operators.transform.inverse(&upper));
    let weight = operators.sigma.abs() / 18.0 + (lowest as f64).powi(-3) / 27.0;
    weight * height * height * upper.norm_from(1) / lowest as f64
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use kdv_grid::Grid;
    use kdv_model::Equation;

    use super::super::band::{Band, POINTS_PER_MODE, UNALIASED};
    use super::*;
    use crate::Problem;
    use crate::auto::fourier::Datum;
    use crate::auto::testing::assert_bounds;

    /// The bounds at the start of so many `steps` up to the time `end`, and the state then, on a
    /// band that ends near the mode `highest`.
    fn run(
        u: fn(f64) -> f64,
        highest: usize,
        per_mode: f64,
        end: f64,
        steps: u32,
    ) -> (Bounds, Modes) {
        let grid = Grid::periodic(0.0, TAU, 128).unwrap();
        let problem = Problem::new(Equation::kdv(), grid, grid.sample(u)).unwrap();
        let datum = Datum::new(&problem, None, None).unwrap();
        let mut band = Band::new(&datum.system, highest, per_mode, end / f64::from(steps)).unwrap();
        let mut v = band.holding(&datum.modes);
        let bounds = Bounds::of(&mut band.operators, &v, steps.into());
        (0..steps).for_each(|_| band.advance(&mut v));
        (bounds, v)
    }

    #[test]
    fn the_waves_that_are_bound_beyond_the_band() {
        let wave = |x: f64| (12.0 * x).cos();
        let [(bounds, narrow), (_, wide)] =
            [15, 64].map(|highest| run(wave, highest, UNALIASED, 3e-4, 100));
        assert_bounds(bounds.truncation, narrow.distance(&wide), 1.1);
    }

    #[test]
    fn a_wave_at_the_edge_of_the_band_keeps_its_frequency() {
        let waves = |x: f64| x.cos() + 0.01 * (15.0 * x).cos();
        let [(bounds, narrow), (_, wide)] =
            [15, 64].map(|highest| run(waves, highest, UNALIASED, 30.0, 50_000));
        assert_bounds(bounds.truncation, narrow.distance(&wide), 10.0);
    }

    #[test]
    fn the_shift_of_a_frequency_at_the_third_order() {
        let waves = |x: f64| 2.0 * x.cos() + 2.0 * (2.0 * x).cos() + 1e-3 * (14.0 * x).cos();
        let [(bounds, coarse), (_, fine)] =
            [2003, 100_000].map(|steps| run(waves, 24, UNALIASED, 1.0, steps));
        let error = std::f64::consts::SQRT_2 * (coarse.mode(14) - fine.mode(14)).norm();
        assert_bounds(bounds.shift, error, 10.0);
    }

    #[test]
    fn the_cubes_that_alias() {
        // On 64 points the cube of the wave 18 lands on the wave 10.
        let wave = |x: f64| 5.0 * (18.0 * x).cos();
        let (bounds, aliased) = run(wave, 18, POINTS_PER_MODE, 0.01, 1);
        assert_bounds(bounds.aliasing, std::f64::consts::SQRT_2 * aliased.mode(10).norm(), 40.0);
    }
}
