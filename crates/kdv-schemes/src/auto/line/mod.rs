//! The integrator on the whole line: the Fourier one, in a box that grows from run to run.
//!
//! A box can change the window in four ways, and each is either seen or bounded.
//!
//! 1. Behind, the layer takes the waves that leave, and the true solution would still feel them.
//!    That reaches the window only through a tail that falls exponentially with the pad. Each run
//!    has a longer pad than the one before, sized for a share that falls as the error of the steps
//!    does. So this error converges with theirs, and the distance between two runs shows it.
//! 2. Short waves pass the layer, and come back from the front.
//! 3. A soliton or a front runs into the layer, and sheds waves. Two runs could have this error or
//!    the last in common, but both show as a leak in a strip before the layer, where the true
//!    solution is at rest. The estimate counts that as if the whole window held as much. If it is
//!    too much, the run starts again in a better box.
//! 4. The box leaves out the far tails of the datum, the forcing and the factors. They are counted
//!    in the same way.

mod run;
#[cfg(test)]
mod tests;

use kdv_core::internal::{Line, root_mean_square};
use ndarray::Array1;

use super::driver::Driver;
use super::fourier::{Fourier, adams_name};
use super::integrator::Integrator;
use super::ledger::Ledger;
use super::outputs::OutputTimes;
use super::plan::Plan;
use super::report::{Outcome, Report};
use super::tuning::NEGLIGIBLE;
use crate::kernels::sponge::{Layout, Padded, Sizing};
use crate::{Obstacle, Problem};
use run::{Leak, WindowRun};

/// A box is sized to disturb the window by no more than these shares of the error that its run aims
/// at, and of its common tolerance. Its length grows only as the logarithm.
const BOX_SHARES: [f64; 2] = [0.05, 0.2];

/// Each gap is longer than in the coarser run by at least this many edges of the layer.
const LEAST_WIDENING: f64 = 0.5;

/// After this many new starts, a run goes on whatever leaks, and its estimate counts that.
const MOST_RESTARTS: usize = 8;

/// After a leak the gap in front grows by a factor in this range. For a front that has reached the
/// layer it is the first number times what its speed asks for.
const LENGTHENING: [f64; 2] = [1.25, 4.0];

/// What all runs of a problem on the line share.
pub(super) struct OnLine<'a> {
    problem: &'a Problem,
    line: &'a Line,
    outputs: &'a OutputTimes<'a>,
    tolerance: f64,
    sizing: Sizing,
    /// What leaks have shown: the least gap in front, and how many times more to absorb.
    least_gap: f64,
    absorption: f64,
    /// The error of a run over that of a step. All boxes take the guess of the first, so that their
    /// local errors can be compared.
    accumulation: Option<f64>,
    /// The layout of the last run that reached its end.
    coarser: Option<Layout>,
    roughness: Option<Obstacle>,
}

impl<'a> OnLine<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        line: &'a Line,
        outputs: &'a OutputTimes<'a>,
        tolerance: f64,
        ledger: &mut Ledger,
    ) -> Outcome<Self> {
        let sizing = Sizing::new(problem, line, outputs.span, NEGLIGIBLE * tolerance, |work| {
            ledger.charge(work)
        })?;
        let (least_gap, absorption, accumulation, coarser, roughness) =
            (0.0, 1.0, None, None, None);
        Ok(Self {
            problem,
            line,
            outputs,
            tolerance,
            sizing,
            least_gap,
            absorption,
            accumulation,
            coarser,
            roughness,
        })
    }

    fn layout(&self, plan: &Plan) -> Layout {
        let share = (BOX_SHARES[0] * plan.target / plan.reduction)
            .min(BOX_SHARES[1] * plan.common_tolerance);
        let (mut layout, front) = (self.sizing.layout(share), self.sizing.front());
        layout.gaps[front] = layout.gaps[front].max(self.least_gap);
        layout.plateau *= self.absorption.sqrt();
        layout.strength *= self.absorption.sqrt();
        if let (Some(_), Some(coarser)) = (&plan.longest_steps, self.coarser) {
            for (gap, before) in layout.gaps.iter_mut().zip(coarser.gaps) {
                *gap = gap.max(before + LEAST_WIDENING * layout.edge);
            }
        }
        layout
    }

    /// A run has a point for each edge of its layer, and a step for each decay time in it.
    fn least_work(
        &self,
        Layout { gaps: [left, right], plateau, edge, strength, .. }: Layout,
    ) -> f64 {
        (self.problem.grid().length() + left + right + plateau) / edge
            * strength
            * self.outputs.span.length()
    }

    /// Makes the next box better than the one with this `layout`, which had a `leak`.
    fn learn(&mut self, leak: Leak, layout: Layout) {
        let (gap, [least, most]) = (layout.gaps[self.sizing.front()], LENGTHENING);
        if leak.is_front {
            // It may have come from anywhere in the window.
            let way = gap + 0.5 * self.problem.grid().length();
            self.least_gap =
                gap + way * ((least * self.outputs.span.length() / leak.elapsed).min(most) - 1.0);
        } else {
            (self.absorption, self.least_gap) = (2.0 * self.absorption, least * gap);
        }
    }

    /// One run in a box. If it `may_stop`, it does so at a leak, and returns that.
    fn run_in(
        &mut self,
        padded: &Padded,
        plan: &Plan,
        may_stop: bool,
        driver: &mut Driver<'_>,
    ) -> Outcome<Result<Report<Array1<f64>, Layout>, Leak>> {
        let (inner, sponge) = (padded.problem(), Some(padded.sponge()));
        let mut fourier =
            Fourier::new(inner, sponge, self.outputs, self.tolerance, &mut driver.ledger)?;
        self.roughness = fourier.roughness(self.tolerance);

        // The Fourier run measures its errors against the whole box, of which the window may hold a
        // small part. Any more than this is left to the search.
        let widening = (inner.grid().length() / self.problem.grid().length()).sqrt();
        let heights = root_mean_square(inner.initial()) / root_mean_square(self.problem.initial());
        let dilution = (widening * heights.min(1.0)).max(1.0);
        let accumulation =
            *self.accumulation.get_or_insert_with(|| fourier.accumulation() * dilution);
        let plan = Plan { common_tolerance: plan.common_tolerance / dilution, ..plan.clone() };

        let tolerated = if may_stop { widening * plan.common_tolerance } else { f64::INFINITY };
        let mut run =
            WindowRun::new(fourier.begin(&plan, accumulation)?, padded, self.outputs, tolerated);
        let outcome = driver.drive(&mut run);
        match run.leak() {
            Some(leak) => Ok(Err(leak)),
            None => run.report(outcome, self.problem.initial(), widening).map(Ok),
        }
    }
}

impl Integrator for OnLine<'_> {
    /// The values in the window.
    type State = Array1<f64>;
    type Setup = Layout;
    const ORDER: f64 = Fourier::ORDER;

    fn name(&self) -> String {
        adams_name()
    }

    fn run(
        &mut self,
        plan: &Plan,
        setup: Option<Layout>,
        driver: &mut Driver<'_>,
    ) -> Outcome<Report<Array1<f64>, Layout>> {
        let mut restarts = 0;
        loop {
            let layout = setup.unwrap_or_else(|| self.layout(plan));
            // The box for a rough function can be so fine that even making it would take long.
            if self.sizing.roughness().is_some() {
                driver.ledger.require(self.least_work(layout))?;
            }
            let padded = Padded::new(&self.sizing, layout)?;
            match self.run_in(&padded, plan, setup.is_none() && restarts < MOST_RESTARTS, driver)? {
                Ok(report) => {
                    self.coarser = Some(padded.layout());
                    return Ok(Report { setup: layout, ..report });
                }
                Err(leak) => self.learn(leak, padded.layout()),
            }
            driver.recorder.restart(true);
            restarts += 1;
        }
    }

    fn distance(&self, a: &Array1<f64>, b: &Array1<f64>) -> f64 {
        root_mean_square(&(a - b))
    }

    fn roughness(&self, tolerance: f64) -> Option<Obstacle> {
        let is_cut_off = self.line.unevenness() > tolerance;
        self.roughness.or(self.sizing.roughness()).map(|obstacle| match obstacle {
            Obstacle::RoughData | Obstacle::NotPeriodic if is_cut_off => Obstacle::NotLevel,
            Obstacle::NotPeriodic => Obstacle::RoughData,
            other => other,
        })
    }
}
