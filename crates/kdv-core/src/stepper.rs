use std::fmt;

use kdv_grid::{check, require};
use kdv_spectral::engine::on_the_pool;
use ndarray::ArrayView1;

use crate::ceiling::Ceiling;

use crate::probes::Prober;
use crate::steps::check_count;
use crate::{Diagnostic, Error, Problem, Result, Scheme, Solution, Step, Steps};

/// The steps between two looks for a blow-up.
pub(crate) const CHECK_INTERVAL: u64 = 16;

/// A run that you advance yourself, by whole steps. [`Problem::stepper`] makes one.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::Equation, kdv_schemes::*};
/// # let grid = Grid::periodic(-30.0, 30.0, 600)?;
/// # let problem = Problem::new(Equation::kdv(), grid, grid.sample(|x| 3.0 / (0.5 * x).cosh().powi(2)))?;
/// let mut stepper = problem.stepper(LawsonRusanov::new(4.0), 0.025)?;
/// stepper.advance(80)?;
/// assert_eq!(stepper.time(), 2.0);
/// println!("{}", stepper.state());
/// # Ok::<(), Error>(())
/// ```
pub struct Stepper {
    problem: Problem,
    /// The problem that the scheme steps, which on the line is a wider one.
    planned: Problem,
    scheme: String,
    run: Box<dyn Step>,
    options: Steps,
    step: f64,
    /// The time is `anchor + since_anchor·step`, so that rounding does not add up.
    anchor: f64,
    since_anchor: u64,
    steps: u64,
    ceiling: Ceiling,
    prober: Prober,
    variable: bool,
}

impl Problem {
    /// A [`Stepper`] that takes whole steps: of the size given as a number, or as [`Steps`] says.
    pub fn stepper(&self, scheme: impl Scheme, steps: impl Into<Steps>) -> Result<Stepper> {
        let steps = steps.into();
        let step = steps.choose(&scheme, self)?;
        require!(
            step.is_finite(),
            "{} has no limit on its step for {}; give the stepper a step size",
            scheme.name(),
            self.equation()
        );
        Stepper::new(self, &scheme, steps, step)
    }
}

impl Stepper {
    pub(crate) fn new(
        problem: &Problem,
        scheme: &dyn Scheme,
        options: Steps,
        step: f64,
    ) -> Result<Self> {
        let problem = &problem.starting_at(options.start)?;
        let (mut run, planned) = match scheme.on_line().filter(|_| problem.is_on_line()) {
            Some(planner) => planner.plan_on_line(problem, options.size.unwrap_or(step))?,
            None => (scheme.plan(problem)?, problem.clone()),
        };
        run.set_step(step)?;
        let variable = run.running_limit().is_some();
        let ceiling = Ceiling::new(&planned, step);
        let (problem, scheme, anchor) = (problem.clone(), scheme.name(), options.start);
        let mut stepper = Self {
            problem,
            planned,
            scheme,
            run,
            options,
            step,
            anchor,
            since_anchor: 0,
            steps: 0,
            ceiling,
            prober: Prober::idle(),
            variable,
        };
        stepper.check()?;
        Ok(stepper)
    }

    /// Takes `count` steps. After an error the state is of no use.
    ///
    /// It allocates nothing, but for short lists of tasks when a large grid is shared among threads.
    pub fn advance(&mut self, count: u64) -> Result<()> {
        self.march(count, true)
    }

    /// [`Self::advance`], which can spare a transform unless the state at its end `is_seen`.
    pub(crate) fn march(&mut self, count: u64, is_seen: bool) -> Result<()> {
        check_count(count as f64, self.step)?;
        // A spectral scheme shares its passes, and on the pool none of them has to wake a thread.
        if self.run.transforms() > 0 {
            on_the_pool(self.problem.grid().points(), || self.take_steps(count, is_seen))
        } else {
            self.take_steps(count, is_seen)
        }
    }

    fn take_steps(&mut self, count: u64, is_seen: bool) -> Result<()> {
        for remaining in (0..count).rev() {
            if self.variable {
                let step = self.next_step()?;
                self.resize(step)?;
            }
            self.take_step()?;
            if remaining % CHECK_INTERVAL == 0 {
                self.check_state(is_seen && remaining == 0)?;
            }
        }
        Ok(())
    }

    /// The time of the state.
    pub fn time(&self) -> f64 {
        self.anchor + self.since_anchor as f64 * self.step
    }

    /// The values at the nodes. It takes `&mut self` because spectral schemes compute them on
    /// demand.
    pub fn state(&mut self) -> ArrayView1<'_, f64> {
        self.run.state().into()
    }

    /// The size of the last step, or before any, of the first.
    pub fn step_size(&self) -> f64 {
        self.step
    }

    /// How many steps have been taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// How many Fourier transforms have been taken.
    pub fn transforms(&self) -> u64 {
        self.run.transforms()
    }

    /// The points of a grid on which a spectral step costs about as much as one of this run.
    pub(crate) fn work(&self) -> usize {
        self.run.work().unwrap_or(self.planned.grid().points())
    }

    pub(crate) fn sign(&self) -> Option<Diagnostic> {
        self.run.leak().map(|[time, share]| Diagnostic::LayerLeaks { time, share })
    }

    /// Shows the steps from now on to another `prober`, and returns the old one.
    pub(crate) fn swap_prober(&mut self, prober: Prober) -> Prober {
        std::mem::replace(&mut self.prober, prober)
    }

    /// Whether the scheme sets each step from the solution.
    pub(crate) fn is_variable(&self) -> bool {
        self.variable
    }

    /// Takes one step of a variable run, shortened if it would pass `end`. Returns whether it got
    /// there.
    pub(crate) fn step_towards(&mut self, end: f64) -> Result<bool> {
        let (step, remaining) = (self.next_step()?, end - self.time());
        check_count(remaining / step, step)?;
        let arrives = remaining <= step * (1.0 + 1e-9);
        self.resize(if arrives { remaining } else { step })?;
        self.take_step()?;
        self.check()?;
        Ok(arrives)
    }

    pub(crate) fn resize(&mut self, step: f64) -> Result<()> {
        if step != self.step {
            self.set_time(self.time());
            self.step = step;
            self.run.set_step(step)?;
        }
        Ok(())
    }

    /// Replaces the time by one that differs from it by rounding.
    pub(crate) fn set_time(&mut self, time: f64) {
        (self.anchor, self.since_anchor) = (time, 0);
    }

    fn next_step(&mut self) -> Result<f64> {
        let limit = self.run.running_limit().unwrap_or(self.step);
        let step = match self.options.size {
            Some(size) if self.options.allow_unstable => size,
            size => size.map_or(limit, |size| size.min(limit)),
        };
        Ok(check::positive("the scheme's running step", step)?)
    }

    fn take_step(&mut self) -> Result<()> {
        self.run.advance(self.time())?;
        self.since_anchor += 1;
        self.steps += 1;
        if self.steps == 1 && self.ceiling.wants_first_step() {
            self.check()?;
        }
        let time = self.time();
        if self.prober.is_due(time, self.steps) {
            let state = self.run.state();
            // A state of the wrong length is reported by the next check.
            if state.len() == self.problem.grid().points() {
                self.prober.take(time, self.steps, state);
            }
        }
        Ok(())
    }

    fn check(&mut self) -> Result<()> {
        self.check_state(true)
    }

    /// Looks for a blow-up, in the very state that the user will see if it `is_seen`.
    fn check_state(&mut self, is_seen: bool) -> Result<()> {
        let (grid, time) = (self.problem.grid(), self.time());
        let state = if is_seen { self.run.state() } else { self.run.recent_state() };
        require!(
            state.len() == grid.points(),
            "{} returned {} values for a grid of {} points; its Step::state must give one for \
             each node",
            self.scheme,
            state.len(),
            grid.points()
        );
        if self.ceiling.admits(state, self.steps)
            || self.ceiling.explains(&self.planned, state, time)
        {
            return Ok(());
        }
        let frames = Solution::begin(&self.problem, &self.scheme, self.options.start, 1)?;
        Err(Error::BlowUp { time, frames: Box::new(frames) })
    }
}

impl fmt::Debug for Stepper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Stepper({}, t = {}, step {})", self.scheme, self.time(), self.step)
    }
}
