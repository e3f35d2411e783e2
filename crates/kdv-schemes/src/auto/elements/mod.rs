//! The integrator on an interval: spectral elements and Radau steps, both of which vary.
//!
//! Two runs can have an error in common in five ways, and each has its bound.
//!
//! - Both may lose a wave that is too short or too fast. The method can only damp such a wave, and
//!   what it damps is known exactly: see [`indicators`]. Waves that would have left before the next
//!   frame count for less: see [`cutoff`].
//! - Both may step over a pulse at an end or in the forcing: see [`survey`].
//! - Both may miss a narrow feature of a function of x: see `kernels::elements::piecewise`.
//! - Both may take a wrong slope from a boundary function. Its uncertainty counts as rounding.
//! - Both may be reached by an echo from beyond an open end: see [`room`].

mod cutoff;
mod indicators;
mod room;
mod run;
mod survey;
#[cfg(test)]
mod tests;

use kdv_core::internal::{BetweenNodes, Ends};

use super::driver::Driver;
use super::integrator::Integrator;
use super::ledger::Ledger;
use super::outputs::OutputTimes;
use super::plan::Plan;
use super::report::{Outcome, Report};
use crate::kernels::elements::mapped::MappedProblem;
use crate::kernels::elements::mesh::Field;
use crate::kernels::elements::stages::STAGES;
use crate::{Obstacle, Problem};
use run::{ElementRun, Expectation, grid_norm};
use survey::Survey;

/// What all runs of a problem on an interval share.
pub(super) struct Elements<'a> {
    problem: &'a Problem,
    ends: &'a Ends,
    outputs: &'a OutputTimes<'a>,
    survey: Survey,
    /// What the last run that reached its end has found.
    expectation: Expectation,
    /// What made the last run give up, if not its sheer size.
    stall: Option<Obstacle>,
}

impl<'a> Elements<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        outputs: &'a OutputTimes<'a>,
        ledger: &mut Ledger,
    ) -> Outcome<Self> {
        let ends = MappedProblem::check(problem, "Auto")?;
        let survey = Survey::new(problem, ends, outputs.span, ledger)?;
        let expectation =
            Expectation { norm: f64::INFINITY, levels: room::first_guess(survey.levels) };
        Ok(Self { problem, ends, outputs, survey, expectation, stall: None })
    }
}

impl Integrator for Elements<'_> {
    type State = Field;
    type Setup = Expectation;
    const ORDER: f64 = STAGES as f64;

    fn name(&self) -> String {
        "SpectralElements".into()
    }

    fn run(
        &mut self,
        plan: &Plan,
        setup: Option<Expectation>,
        driver: &mut Driver<'_>,
    ) -> Outcome<Report<Field, Expectation>> {
        driver.sign = self.survey.sign;
        let expectation = setup.unwrap_or(self.expectation);
        let mut run = ElementRun::new(self.problem, &self.survey, self.outputs, plan, expectation)?;
        let outcome = run.start(&mut driver.ledger).and_then(|()| driver.drive(&mut run));
        let states = outcome.inspect_err(|stop| self.stall = run.cause_of_stall(stop))?;
        self.expectation = run.expectation();
        Ok(run.report(states, expectation))
    }

    fn distance(&self, a: &Field, b: &Field) -> f64 {
        let points = self.problem.grid().points();
        grid_norm(&(self.survey.sampled(a, points) - self.survey.sampled(b, points)))
    }

    fn roughness(&self, tolerance: f64) -> Option<Obstacle> {
        let is_noisy = || {
            self.ends.datum().is_none()
                && BetweenNodes(self.problem.initial()).uncertainty() > tolerance
        };
        match self.stall {
            None | Some(Obstacle::EndsDisagree) if is_noisy() => Some(Obstacle::RoughData),
            cause => cause,
        }
    }
}
