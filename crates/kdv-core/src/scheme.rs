//! The two traits that a scheme implements.

use kdv_model::Term;

use crate::{Problem, Result};

/// A method of stepping in time: its parameters, its limits, and how to plan a [`Step`].
///
/// A scheme knows nothing of output times, storage or observers. Implement it to run a scheme of
/// your own through [`Problem::solve`]; the example `own_scheme` shows how.
pub trait Scheme {
    /// The name and parameters, for messages and saved files.
    fn name(&self) -> String;

    /// Whether the scheme handles this extra term. Problems with one that it does not are refused.
    fn takes_term(&self, _term: Term) -> bool {
        false
    }

    /// Whether the scheme handles a [bounded](Problem::bounded) problem.
    fn takes_boundaries(&self) -> bool {
        false
    }

    /// How the scheme plans a run [on the line](Problem::on_line), if it can.
    #[doc(hidden)]
    fn on_line(&self) -> Option<&dyn PlanOnLine> {
        None
    }

    /// Checks the parameters, and gives the stability limit if there is one. Called first.
    fn check(&self, _problem: &Problem) -> Result<Option<StepLimit>> {
        Ok(None)
    }

    /// Allocates all that stepping needs, and starts from the problem's datum.
    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>>;
}

/// A scheme that can step the whole line.
pub trait PlanOnLine {
    /// [`Scheme::plan`] for steps up to `step`. The run shows the window of a wider periodic
    /// problem, which is returned with it.
    fn plan_on_line(&self, problem: &Problem, step: f64) -> Result<(Box<dyn Step>, Problem)>;
}

/// The state of one run of a [`Scheme`].
pub trait Step: Send {
    /// Prepares for steps of this size. Called before the first step and whenever the size changes.
    fn set_step(&mut self, step: f64) -> Result<()>;

    /// Takes one step, which starts at `time`. It should not allocate.
    fn advance(&mut self, time: f64) -> Result<()>;

    /// The values at the nodes. Looking at them must not change the run.
    fn state(&mut self) -> &[f64];

    /// The values at some time within the last step, if those cost less. They are searched for a
    /// blow-up.
    #[doc(hidden)]
    fn recent_state(&mut self) -> &[f64] {
        self.state()
    }

    /// The largest next step, for a scheme whose limit follows the solution.
    fn running_limit(&mut self) -> Option<f64> {
        None
    }

    /// How many Fourier transforms the run has taken.
    fn transforms(&self) -> u64 {
        0
    }

    /// The cost of a step in nodes of a spectral one, if it does not go by the problem's grid.
    #[doc(hidden)]
    fn work(&self) -> Option<usize> {
        None
    }

    /// The time and the relative height of the largest wave that has passed an absorbing layer.
    #[doc(hidden)]
    fn leak(&self) -> Option<[f64; 2]> {
        None
    }
}

/// The largest step that a scheme accepts for a problem, and the step it takes when given none.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct StepLimit {
    pub(crate) name: String,
    largest: f64,
    default: f64,
}

impl StepLimit {
    /// A limit of `largest`, which is also the default. Errors call it `name`: "the CFL bound h/c".
    pub fn new(name: impl Into<String>, largest: f64) -> Self {
        Self { name: name.into(), largest, default: largest }
    }

    /// Makes a smaller step the default.
    pub fn with_default_step(self, step: f64) -> Self {
        Self { default: step.min(self.largest), ..self }
    }

    /// The largest step that is accepted.
    pub fn largest_step(&self) -> f64 {
        self.largest
    }

    /// The step that is taken when none is given.
    pub fn default_step(&self) -> f64 {
        self.default
    }
}

/// References and boxes are schemes too, so that one can be chosen at run time.
macro_rules! forward_scheme {
    ($($pointer:ty),*) => {$(
        impl<S: Scheme + ?Sized> Scheme for $pointer {
            fn name(&self) -> String {
                (**self).name()
            }

            fn takes_term(&self, term: Term) -> bool {
                (**self).takes_term(term)
            }

            fn takes_boundaries(&self) -> bool {
                (**self).takes_boundaries()
            }

            fn on_line(&self) -> Option<&dyn PlanOnLine> {
                (**self).on_line()
            }

            fn check(&self, problem: &Problem) -> Result<Option<StepLimit>> {
                (**self).check(problem)
            }

            fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
                (**self).plan(problem)
            }
        }
    )*};
}

forward_scheme!(&S, Box<S>);
