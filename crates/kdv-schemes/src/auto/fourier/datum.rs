//! What is learnt from a periodic datum before any step.

use kdv_core::internal::{Tails, root_mean_square, seam_mismatch};
use kdv_grid::Grid;
use kdv_spectral::engine::{Modes, fast_length};

use crate::auto::tuning::VALUE_ROUNDING;
use crate::kernels::semilinear::{Semilinear, Sponge};
use crate::{Obstacle, Problem, Result};

/// A spectrum is rough if a hundredth of the tail takes this many times the modes. A smooth one
/// takes at most twice as many, and a kink 20 times.
const ROUGH_WIDENING: f64 = 2.5;

/// Roughness is judged on a tail no larger than this, which is beyond the bulk of a smooth datum.
const LARGEST_TAIL: f64 = 1e-3;

/// The datum's interpolant. Sizes are L² norms relative to the datum's.
pub(crate) struct Datum {
    pub(crate) problem: Problem,
    pub(crate) user_points: usize,
    /// On a grid that is just large enough for all that is not rounding.
    pub(crate) system: Semilinear,
    pub(crate) modes: Modes,
    /// They leave out the mean.
    tails: Tails,
    /// The root mean square of u₀, in the units of [`Modes::norm_from`].
    pub(crate) norm: f64,
}

impl Datum {
    /// The datum of a solution that reaches about this `height`, if that is not its own.
    pub(crate) fn new(
        problem: &Problem,
        sponge: Option<Sponge>,
        height: Option<f64>,
    ) -> Result<Self> {
        let grid = problem.grid();
        let (system, sampled) = Semilinear::about_the_mean(problem, sponge, height)?;
        let norm = root_mean_square(&(&problem.initial() / system.scale()));
        let norm = if norm > 0.0 { norm } else { 1.0 };

        // The Nyquist mode of the user's grid is a cosine, half of it on each side.
        let amplitude =
            |mode| sampled.mode(mode) * if 2 * mode == grid.points() { 0.5 } else { 1.0 };
        let size =
            |mode| if mode > 0 { (2.0 * (amplitude(mode) / norm).norm_sqr()).sqrt() } else { 0.0 };
        let tails = Tails::of((0..=sampled.highest()).map(size).collect());

        let kept = tails.band(VALUE_ROUNDING).max(1);
        // Functions of x are never sampled on fewer points than the user gave.
        let depends_on_space = system.medium().is_some_and(|medium| medium.depends_on_space());
        let least = if depends_on_space { grid.points() } else { 0 };
        let points = fast_length(least.max(2 * kept)).min(Grid::MAX_POINTS);
        let mut modes = Modes::zeros(points);
        (0..kept.min(points / 2)).for_each(|mode| modes.set(mode, amplitude(mode)));
        let mut system = system.checked_on_grid_of(points)?;
        system.follow(&modes);
        system.check()?;
        Ok(Self {
            problem: problem.clone(),
            user_points: grid.points(),
            system,
            modes,
            tails,
            norm,
        })
    }

    /// The root mean square of w about its mean, which grows only if the system is driven.
    pub(crate) fn size(&self) -> f64 {
        self.tails.from(0) * self.norm
    }

    /// The lowest mode from which on the datum is smaller than `size`.
    pub(crate) fn band(&self, size: f64) -> usize {
        self.tails.band(size.max(VALUE_ROUNDING))
    }

    /// The modes that a grid of `points` holds.
    pub(crate) fn modes_on(&self, points: usize) -> Modes {
        self.modes.resized(self.system.points(), points)
    }

    /// The size of those that it leaves out.
    pub(crate) fn beyond(&self, points: usize) -> f64 {
        let held = points.min(self.system.points()) / 2;
        self.tails.from(held)
    }

    /// The most points that a run may take.
    pub(crate) fn most_points(&self) -> usize {
        (32 * self.user_points).clamp(1 << 20, Grid::MAX_POINTS)
    }

    /// How many times sampling at the user's nodes can enlarge an error on a grid of `points`. Up to
    /// m modes fall on each of theirs, and by Cauchy–Schwarz add up to at most √m times their norm.
    pub(crate) fn magnification(&self, points: usize) -> f64 {
        (points.div_ceil(self.user_points) as f64).sqrt()
    }

    /// Whether the spectrum decays slowly anywhere above this `tolerance`, so that what is true
    /// for one tolerance is true for all tighter ones.
    pub(crate) fn has_long_tail(&self, tolerance: f64) -> bool {
        let levels =
            std::iter::successors(Some(0.1 * self.tails.from(0)), |level| Some(0.1 * level));
        let mut levels = levels.take_while(|&level| level > tolerance.max(1e3 * VALUE_ROUNDING));
        levels.any(|level| self.widens(level))
    }

    /// Whether a hundredth of this `tail` fills the grid, or takes far more modes than it.
    fn widens(&self, tail: f64) -> bool {
        let (narrow, wide) = (self.band(tail), self.band(0.01 * tail));
        10 * wide > 9 * self.user_points / 2 || wide as f64 > ROUGH_WIDENING * narrow as f64 + 16.0
    }

    /// The kind of roughness that the datum has at the level of this `tolerance`.
    pub(crate) fn roughness(&self, tolerance: f64) -> Option<Obstacle> {
        let tail =
            (10.0 * tolerance).min(LARGEST_TAIL * self.tails.from(0)).max(1e3 * VALUE_ROUNDING);
        self.widens(tail).then(|| match seam_mismatch(self.problem.initial()) {
            Some(mismatch) if mismatch > tolerance => Obstacle::NotPeriodic,
            _ => Obstacle::RoughData,
        })
    }
}
