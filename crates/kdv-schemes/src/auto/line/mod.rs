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
//!    in the same way. So is what the shortest waves of the datum would have left behind, if they are
//!    filtered out, and that also falls from run to run.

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

/// The interpolant of noisy values rings all along the line, and falls only as 1/x. The gap in
/// front grows for that by no more than this factor. Beyond it the ringing is a doubt about the
/// datum.
const MOST_FOR_RINGING: f64 = 8.0;

/// Ringing beats, and may later be this many times what it was at first.
const RINGING_MARGIN: f64 = 3.0;

/// A layer damps the waves that it is made for by no more than about this many e-folds.
const MOST_FOLDS: f64 = 50.0;

/// What leaks have shown.
#[derive(Clone, Copy)]
struct Lessons {
    /// The least gap in front, and how many times more to absorb.
    least_gap: f64,
    absorption: f64,
    /// The share of the solution that rings in the strip.
    ringing: f64,
}

const NO_LESSONS: Lessons = Lessons { least_gap: 0.0, absorption: 1.0, ringing: 0.0 };

/// What all runs of a problem on the line share.
pub(super) struct OnLine<'a> {
    problem: &'a Problem,
    line: &'a Line,
    outputs: &'a OutputTimes<'a>,
    tolerance: f64,
    sizing: Sizing,
    lessons: Lessons,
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
        let sizing = Sizing::new(
            problem,
            line,
            outputs.span,
            outputs.checkpoints[0],
            NEGLIGIBLE * tolerance,
            |work| ledger.charge(work),
        )?;
        let (lessons, accumulation, coarser, roughness) = (NO_LESSONS, None, None, None);
        Ok(Self {
            problem,
            line,
            outputs,
            tolerance,
            sizing,
            lessons,
            accumulation,
            coarser,
            roughness,
        })
    }

    fn layout(&self, plan: &Plan) -> Layout {
        let share = (BOX_SHARES[0] * plan.target / plan.reduction)
            .min(BOX_SHARES[1] * plan.common_tolerance);
        let (mut layout, front) = (self.sizing.layout(share), self.sizing.front());
        layout.gaps[front] = layout.gaps[front].max(self.lessons.least_gap);
        layout.plateau *= self.lessons.absorption.sqrt();
        layout.strength *= self.lessons.absorption.sqrt();
        if let (Some(_), Some(coarser)) = (&plan.longest_steps, self.coarser) {
            for (gap, before) in layout.gaps.iter_mut().zip(coarser.gaps) {
                *gap = gap.max(before + LEAST_WIDENING * layout.edge);
            }
        }
        layout
    }

    /// A run has a point for each edge of its layer, and a step for each time that the waves which
    /// the layer is made for take to cross one.
    fn least_work(
        &self,
        Layout { gaps: [left, right], plateau, edge, strength, .. }: Layout,
    ) -> f64 {
        let (length, speed) = (
            self.problem.grid().length() + left + right + plateau,
            strength * plateau / MOST_FOLDS,
        );
        length / edge * (speed * self.outputs.span.length() / edge)
    }

    /// Makes the next box better than the one with this `layout`, which had a `leak` beyond the
    /// share that is `tolerated`.
    fn learn(&mut self, leak: Leak, layout: Layout, tolerated: f64) {
        let (gap, [least, most]) = (layout.gaps[self.sizing.front()], LENGTHENING);
        // It may have come from anywhere in the window.
        let way = gap + 0.5 * self.problem.grid().length();
        let has_samples = self.line.datum().is_some_and(|datum| !datum.is_function());
        let ringing = leak.from_the_start.filter(|_| has_samples && self.roughness.is_some());
        let Lessons { least_gap, absorption, ringing: accepted } = &mut self.lessons;
        match ringing {
            Some(share) if share > MOST_FOR_RINGING * tolerated || *least_gap > 0.0 => {
                *accepted = RINGING_MARGIN * share
            }
            Some(share) => *least_gap = gap + way * (least * share / tolerated - 1.0),
            None if leak.is_front => {
                *least_gap = gap
                    + way * ((least * self.outputs.span.length() / leak.elapsed).min(most) - 1.0);
            }
            None => (*absorption, *least_gap) = (2.0 * *absorption, least * gap),
        }
    }

    /// One run in a box. If it `may_stop`, it does so at a leak, learns from that, and returns
    /// nothing.
    fn run_in(
        &mut self,
        padded: &Padded,
        plan: &Plan,
        may_stop: bool,
        driver: &mut Driver<'_>,
    ) -> Outcome<Option<Report<Array1<f64>, Layout>>> {
        let (inner, sponge) = (padded.problem(), Some(padded.sponge()));
        let mut fourier =
            Fourier::new(inner, sponge, self.outputs, self.tolerance, &mut driver.ledger)?;
        self.roughness = fourier.roughness(self.tolerance);
        driver.sign = fourier.sign();
        driver.suggest(fourier.quick_tolerance(self.tolerance));

        // The Fourier run measures its errors against the whole box, of which the window may hold a
        // small part. Any more than this is left to the search.
        let widening = (inner.grid().length() / self.problem.grid().length()).sqrt();
        let heights = root_mean_square(inner.initial()) / root_mean_square(self.problem.initial());
        let dilution = (widening * heights.min(1.0)).max(1.0);
        let accumulation =
            *self.accumulation.get_or_insert_with(|| fourier.accumulation() * dilution);
        let plan = Plan { common_tolerance: plan.common_tolerance / dilution, ..plan.clone() };

        let ringing = self.lessons.ringing;
        let tolerated =
            if may_stop { widening * plan.common_tolerance + ringing } else { f64::INFINITY };
        let mut run =
            WindowRun::new(fourier.begin(&plan, accumulation)?, padded, self.outputs, tolerated);
        let outcome = driver.drive(&mut run);
        if let Some(leak) = run.leak() {
            self.learn(leak, padded.layout(), tolerated);
            return Ok(None);
        }
        run.report(outcome, self.problem.initial(), widening, ringing).map(Some)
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
        // What one sequence of runs has needed must not weigh on the next.
        if plan.longest_steps.is_none() && setup.is_none() {
            self.lessons = NO_LESSONS;
        }
        let mut restarts = 0;
        loop {
            let layout = setup.unwrap_or_else(|| self.layout(plan));
            // A box can be so long or so fine that even making it would take long. One that smooth
            // data make too large for any budget is refused with its size instead.
            if self.sizing.roughness().is_some() || self.sizing.can_hold(layout) {
                driver.ledger.require(self.least_work(layout))?;
            }
            let padded = Padded::new(&self.sizing, layout)?;
            if let Some(report) =
                self.run_in(&padded, plan, setup.is_none() && restarts < MOST_RESTARTS, driver)?
            {
                self.coarser = Some(padded.layout());
                return Ok(Report { setup: layout, ..report });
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
