//! The scheme of Wu and Zhao on one band of modes.

use kdv_grid::Grid;
use kdv_spectral::engine::{Modes, fast_length};

use crate::auto::tuning::FEWEST_POINTS;
use crate::kernels::resonance::{Cubic, Operators};
use crate::kernels::semilinear::Semilinear;
use crate::{Result, WuZhao};

/// A step of one point is this much work, since it takes ten transforms and an Adams step four.
pub(super) const STEP_COST: f64 = 2.5;

/// On this many points for each mode, no cube aliases.
pub(super) const UNALIASED: f64 = 4.0;

/// On this many, only the cubes of the upper half of the band do, which are often negligible. Twice
/// the points of a datum then hold it with room to spare, and are as fast a length as its own.
pub(super) const POINTS_PER_MODE: f64 = 3.5;

pub(super) struct Band {
    pub(super) system: Semilinear,
    pub(super) operators: Operators,
    pub(super) points_per_mode: f64,
    formula: Cubic,
}

impl Band {
    /// The widest band on the smallest fast grid that holds the modes of a `system` below `end`.
    pub(super) fn new(
        system: &Semilinear,
        end: usize,
        points_per_mode: f64,
        step: f64,
    ) -> Result<Self> {
        let points = fast_length((2 * FEWEST_POINTS).max((points_per_mode * end as f64) as usize));
        let points = points.min(Grid::MAX_POINTS);
        let system = system.checked_on_grid_of(points)?;
        let mut operators =
            Operators::new(&system, points, ((points - 1) as f64 / points_per_mode) as usize);
        operators.set_step(step);
        Ok(Self {
            system,
            formula: WuZhao::second_order().formula(&operators),
            operators,
            points_per_mode,
        })
    }

    pub(super) fn work_of_a_step(&self) -> f64 {
        STEP_COST * self.system.points() as f64
    }

    /// The part of `v` that lies in the band.
    pub(super) fn holding(&self, v: &Modes) -> Modes {
        let mut held = self.operators.zeros();
        (1..=self.operators.highest().min(v.highest())).for_each(|m| held.set(m, v.mode(m)));
        held
    }

    pub(super) fn advance(&mut self, v: &mut Modes) {
        self.formula.advance(&mut self.operators, v);
    }

    /// The state a time `ahead` of `v`, by a step of that size which leaves the run as it is.
    pub(super) fn ahead(&mut self, v: &Modes, ahead: f64) -> Modes {
        let (mut v, step) = (v.clone(), self.operators.step());
        self.operators.set_step(ahead);
        self.advance(&mut v);
        self.operators.set_step(step);
        v
    }
}
