//! Telling a blow-up from a solution that is fed.

use kdv_spectral::engine::peak;

use crate::values::{max_abs, range};
use crate::{Problem, growth};

/// A run has blown up when it has grown this many times. The equation conserves the L² norm, so
/// on the largest grid a true solution grows less than 2^13.5 times.
const BLOW_UP_GROWTH: f64 = 1e6;

/// A datum whose nonlinear speed crosses less than this share of a cell in a step is quiet: it
/// cannot make a step fail, and may be no more than the seed of a forced solution.
const QUIET_COURANT_NUMBER: f64 = 1e-3;

/// The height above which a run has blown up.
///
/// That is a million times the datum. But a user's scheme may add a forcing, and then a quiet datum
/// says nothing about the size of the solution. Such a run may also reach a million times 1, and a
/// million times what its first push adds up to, unless it has turned into a sawtooth unpushed.
///
/// What the equation's own forcing and gain can add is worked out only if a run gets that high.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ceiling {
    /// The size of the datum, and of all that came in through the ends.
    scale: f64,
    has_ends: bool,
    is_quiet: bool,
    /// The height to which a quiet datum jumped as soon as it moved, or 0.
    push: f64,
}

impl Ceiling {
    pub(crate) fn new(problem: &Problem, step: f64) -> Self {
        let (grid, [low, high]) = (problem.grid(), range(problem.initial()));
        let speed = [low, high, 0.5 * (low + high)]
            .map(|u| problem.equation().nonlinear_speed(u).abs())
            .into_iter()
            .fold(0.0, f64::max);
        let has_ends = !grid.is_periodic();
        Self {
            // Data can enter through the ends of an interval, so there the datum sets no scale.
            scale: high.max(-low).max(if has_ends { 1.0 } else { 0.0 }),
            has_ends,
            is_quiet: speed * step < QUIET_COURANT_NUMBER * grid.spacing(),
            push: 0.0,
        }
    }

    /// Whether the state after the first step is needed, to see a push.
    pub(crate) fn wants_first_step(&self) -> bool {
        self.is_quiet
    }

    /// Whether `state`, after this many `steps`, is below the ceiling.
    pub(crate) fn admits(&mut self, state: &[f64], steps: u64) -> bool {
        let height = peak(state);
        if !height.is_finite() {
            return false;
        }
        if self.has_ends {
            self.scale = self.scale.max(state[0].abs()).max(state[state.len() - 1].abs());
        }
        let moves_at_last = self.scale == 0.0 && self.push == 0.0;
        if self.is_quiet && (steps == 1 || moves_at_last) && height > 2.0 * self.scale {
            self.push = height;
        }
        if height <= BLOW_UP_GROWTH * self.scale {
            return true;
        }
        // A forcing that grows steadily from nothing adds up as the square of the time.
        let fed = (self.push * (steps as f64).powi(2)).max(1.0);
        self.is_quiet
            && height <= BLOW_UP_GROWTH * fed
            && (self.push > 0.0 || !is_sawtooth(state, height))
    }

    /// Whether the `problem`'s own terms explain a `state` at this `time` that was not admitted. If
    /// so, the ceiling rises.
    pub(crate) fn explains(&mut self, problem: &Problem, state: &[f64], time: f64) -> bool {
        let height = peak(state);
        let reach = growth::reach(problem, max_abs(problem.initial()), time).unwrap_or(0.0);
        let is_refracted = growth::is_refracting(problem.equation()) && !is_sawtooth(state, height);
        let is_explained = height.is_finite() && (height <= BLOW_UP_GROWTH * reach || is_refracted);
        if is_explained {
            self.scale = if is_refracted { height } else { self.scale.max(height.min(reach)) };
        }
        is_explained
    }
}

/// Whether waves of six cells or fewer make up the `height`, as they do when a scheme is unstable.
fn is_sawtooth(state: &[f64], height: f64) -> bool {
    state.windows(3).any(|u| (u[0] - 2.0 * u[1] + u[2]).abs() > height)
}

#[cfg(test)]
mod tests {
    use kdv_grid::Grid;
    use kdv_model::Equation;

    use super::*;

    const SMOOTH: [f64; 4] = [1.0, 1.1, 1.0, 0.9];
    const SAWTOOTH: [f64; 4] = [1.0, -1.0, 1.0, -1.0];

    /// Whether a run from a constant `datum` may pass through these steps and heights.
    fn admits(datum: f64, shape: [f64; 4], heights: &[(u64, f64)]) -> bool {
        let grid = Grid::periodic(0.0, 4.0, 4).unwrap();
        let problem = Problem::new(Equation::kdv(), grid, vec![datum; 4]).unwrap();
        let mut ceiling = Ceiling::new(&problem, 0.1);
        heights.iter().all(|&(steps, height)| ceiling.admits(&shape.map(|u| u * height), steps))
    }

    #[test]
    fn a_forced_run_may_outgrow_its_datum() {
        assert!(admits(0.0, SMOOTH, &[(1, 1e-6), (100, 5.0)]));
        assert!(admits(1e-30, SMOOTH, &[(1, 1e-30), (100, 5.0)]));
        assert!(admits(1e-30, SAWTOOTH, &[(1, 1e-3), (100, 0.01)]));
        assert!(admits(0.0, SMOOTH, &[(1, 0.0), (16, 1e9), (100_000, 1e17)]));
    }

    #[test]
    fn an_unstable_run_may_not() {
        assert!(!admits(1.0, SMOOTH, &[(1, 1e7)]));
        assert!(!admits(1e-150, SAWTOOTH, &[(1, 1e-150), (100, 1e-143)]));
        assert!(!admits(1e-150, SMOOTH, &[(1, 1e-150), (100, 1e7)]));
        assert!(!admits(0.0, SMOOTH, &[(1, 1e-3), (100, 1e8)]));
        assert!(!admits(0.0, SMOOTH, &[(1, f64::NAN)]));
    }
}
