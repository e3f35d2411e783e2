use kdv_grid::check::{self, Message, Name, Short};
use kdv_grid::require;

use kdv_model::Term;
use kdv_model::tables::refuse_term;

use crate::domain::Domain;
use crate::{Error, Problem, Result, Scheme};

/// A step this close to its limit differs from it only by rounding.
const ROUNDING: f64 = 1e-12;

/// No run that can be meant takes more steps than this.
const MOST_STEPS: f64 = 1e12;

/// How a [`Stepper`](crate::Stepper) steps. A plain number stands for [`Steps::of`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Steps {
    pub(crate) start: f64,
    pub(crate) size: Option<f64>,
    pub(crate) allow_unstable: bool,
}

impl Steps {
    /// Steps of this size, from t = 0.
    pub fn of(size: f64) -> Self {
        Self { size: Some(size), ..Self::stable() }
    }

    /// The steps that the scheme chooses from its stability limit, from t = 0.
    pub fn stable() -> Self {
        Self { start: 0.0, size: None, allow_unstable: false }
    }

    /// Starts at another time.
    pub fn starting_at(self, start: f64) -> Self {
        Self { start, ..self }
    }

    /// Accepts a step beyond the stability limit.
    pub fn allow_unstable(self) -> Self {
        Self { allow_unstable: true, ..self }
    }

    /// Checks that `scheme` can solve `problem` with these steps, and returns their size.
    pub(crate) fn choose(&self, scheme: &dyn Scheme, problem: &Problem) -> Result<f64> {
        check::finite("the start time", self.start)?;
        check_fit(scheme, problem)?;
        match (self.size, scheme.check(problem)?) {
            (Some(step), limit) => {
                check::positive("the step", step)?;
                match limit.filter(|limit| {
                    step > limit.largest_step() * (1.0 + ROUNDING) && !self.allow_unstable
                }) {
                    Some(limit) if limit.largest_step() <= 0.0 => {
                        Err(never_stable(scheme, problem))
                    }
                    Some(limit) => Err(Error::UnstableStep {
                        step,
                        limit: limit.largest_step(),
                        limit_name: limit.name,
                    }),
                    None => Ok(step),
                }
            }
            (None, Some(limit)) if limit.default_step() > 0.0 => Ok(limit.default_step()),
            (None, Some(_)) => Err(never_stable(scheme, problem)),
            (None, None) => {
                let text = format!("{} has no CFL bound to choose a step from; ", scheme.name());
                let remedy = Message::new("give one with ").then(Name::Step).then(", or use ");
                Err(Message::new(text).then(remedy).then(Name::Auto).into_error().into())
            }
        }
    }
}

impl From<f64> for Steps {
    fn from(size: f64) -> Self {
        Self::of(size)
    }
}

fn check_fit(scheme: &dyn Scheme, problem: &Problem) -> Result<()> {
    let remedy = || problem.domain.remedy(problem.equation());
    match problem.domain {
        Domain::Periodic => {}
        Domain::Line(_) => {
            require!(
                scheme.on_line().is_some(),
                "{} cannot take the absorbing layer that the whole line needs; ",
                scheme.name();
                remedy()
            );
        }
        Domain::Interval(_) => {
            require!(
                scheme.takes_boundaries(),
                "{} needs a periodic grid, not {}; ",
                scheme.name(),
                problem.grid();
                remedy()
            );
        }
    }
    check_terms(problem, || scheme.name(), |term| scheme.takes_term(term))
}

/// Refuses a `problem` with a term that a method does not take.
pub fn check_terms(
    problem: &Problem,
    name: impl FnOnce() -> String,
    takes: impl Fn(Term) -> bool,
) -> Result<()> {
    let equation = problem.equation();
    let Some(term) = equation.extra_terms().find(|&term| !takes(term)) else { return Ok(()) };
    Err(refuse_term(equation, &name(), term, problem.domain.remedy(equation)).into())
}

fn never_stable(scheme: &dyn Scheme, problem: &Problem) -> Error {
    let text = format!(
        "{} has no stable step for {} on {}; use a finer grid or more artificial viscosity, or \
         give a step and ",
        scheme.name(),
        problem.equation(),
        problem.grid()
    );
    let remedy = problem.domain.remedy(problem.equation());
    Message::new(text).then(Name::AllowUnstable).then(", or ").then(remedy).into_error().into()
}

/// The fewest equal steps that cover a `span` and exceed the `largest` by no more than rounding.
pub fn step_count(span: f64, largest: f64) -> f64 {
    (span / largest - 1e-9).ceil().max(1.0)
}

/// Refuses a number of steps that would never finish.
pub fn check_count(count: f64, step: f64) -> Result<()> {
    require!(
        count <= MOST_STEPS,
        "{:.3} steps of {:.6} are more than the limit of 1e12; use a larger step, fewer frames or \
         a shorter time",
        Short(count),
        Short(step)
    );
    Ok(())
}
