//! All that is known of a periodic problem before any step.

use std::rc::Rc;

use super::breakdown;
use super::datum::Datum;
use super::survey::Survey;
use super::time_axis::TimeAxis;
use crate::Problem;
use crate::auto::ledger::Ledger;
use crate::auto::outputs::OutputTimes;
use crate::auto::report::Outcome;
use crate::kernels::semilinear::Sponge;

/// A forced solution whose modes would be outside this range gets another unit.
const SAFE_NORMS: std::ops::Range<f64> = 1e-30..1e30;

pub(super) struct Prepared<'a> {
    pub(super) outputs: &'a OutputTimes<'a>,
    pub(super) datum: Rc<Datum>,
    pub(super) axis: TimeAxis,
    /// What the equation's own terms will do, if they drive the solution.
    pub(super) survey: Option<Survey>,
    /// When a shock forms, if that is known.
    pub(super) crossing_time: Option<f64>,
}

impl<'a> Prepared<'a> {
    pub(super) fn new(
        problem: &Problem,
        sponge: Option<Sponge>,
        outputs: &'a OutputTimes<'a>,
        tolerance: f64,
        ledger: &mut Ledger,
    ) -> Outcome<Self> {
        let mut datum = Datum::new(problem, sponge.clone(), None)?;
        let (mut survey, mut axis) = (None, TimeAxis::steady(outputs.span));
        if datum.system.is_driven() {
            let mut found = Survey::new(&mut datum, outputs.span, tolerance, ledger)?;
            if !SAFE_NORMS.contains(&found.0.first_norm) {
                datum =
                    Datum::new(problem, sponge, Some(found.0.first_norm * datum.system.scale()))?;
                found = Survey::new(&mut datum, outputs.span, tolerance, ledger)?;
            }
            (survey, axis) = (Some(found.0), found.1);
        }
        let crossing_time = breakdown::crossing_time(&datum)?;
        Ok(Self { outputs, datum: Rc::new(datum), axis, survey, crossing_time })
    }
}
