//! The integrator for rough data on a periodic domain: equal steps of Wu and Zhao's second-order
//! scheme, which need not follow the fast waves, on a band of modes that grows as needed.

mod band;
mod bounds;
mod run;

use std::rc::Rc;

use kdv_core::internal::Span;
use kdv_spectral::engine::Modes;

use super::driver::Driver;
use super::fourier::Datum;
use super::integrator::Integrator;
use super::plan::Plan;
use super::report::{Outcome, Report};
use super::tuning::LOW_ORDER_SHARE;
use crate::{Obstacle, Problem, Scheme, WuZhao};
use band::{POINTS_PER_MODE, STEP_COST};
use run::RoughRun;

/// What all runs of a rough problem share.
pub(super) struct Rough {
    datum: Rc<Datum>,
    span: Span,
}

impl Rough {
    /// Whether the scheme takes this `problem`.
    pub(super) fn takes(problem: &Problem) -> bool {
        problem.equation().extra_terms().next().is_none()
            && WuZhao::second_order().check(problem).is_ok()
    }

    /// The work of this many `steps` on a band of this many `modes`.
    pub(super) fn work_of(steps: f64, modes: usize) -> f64 {
        STEP_COST * steps * POINTS_PER_MODE * modes.max(1) as f64
    }

    pub(super) fn new(datum: Rc<Datum>, span: Span) -> Self {
        Self { datum, span }
    }
}

impl Integrator for Rough {
    type State = Modes;
    type Setup = ();
    const ORDER: f64 = 2.0;
    const LEAST_SHARE: f64 = LOW_ORDER_SHARE;

    fn name(&self) -> String {
        WuZhao::second_order().name()
    }

    fn run(
        &mut self,
        plan: &Plan,
        _: Option<()>,
        driver: &mut Driver<'_>,
    ) -> Outcome<Report<Modes, ()>> {
        let mut run = RoughRun::new(&self.datum, self.span.length(), plan)?;
        driver.ledger.require(run.work_of_all_steps())?;
        let states = driver.drive(&mut run)?;
        Ok(run.report(states))
    }

    /// A bound on the distance at the user's nodes too. The modes beyond their grid differ little,
    /// so it pays to count them apart.
    fn distance(&self, a: &Modes, b: &Modes) -> f64 {
        let held = self.datum.user_points.div_ceil(2);
        let highest = (2.0 * a.highest().max(b.highest()) as f64 / POINTS_PER_MODE) as usize;
        let or_zero = |v: &Modes, mode| if mode <= v.highest() { v.mode(mode) } else { 0.0.into() };
        let square = |mode| (or_zero(a, mode) - or_zero(b, mode)).norm_sqr();
        let [within, beyond] =
            [1..held, held..highest + 1].map(|modes| (2.0 * modes.map(square).sum::<f64>()).sqrt());
        within + self.datum.magnification(2 * highest + 1) * beyond
    }

    fn roughness(&self, tolerance: f64) -> Option<Obstacle> {
        self.datum.roughness(tolerance)
    }
}
