use std::fmt;
use std::sync::Arc;

use kdv_grid::check::{Name, Short};
use kdv_grid::{Grid, InvalidInput, require};
use kdv_model::Equation;
use kdv_model::tables::{Calls, Taker, check_symbol};
use ndarray::{Array1, ArrayView1};

use crate::domain::{Domain, is_regularised};

use crate::{Result, posedness};

/// Times that differ by this share differ by rounding.
const SAME_TIME: f64 = 1e-12;

/// An equation, a grid and an initial datum. Cloning it is cheap.
///
/// The datum belongs to the time at which a run starts, whatever that is.
#[derive(Clone)]
pub struct Problem {
    equation: Equation,
    grid: Grid,
    initial: Arc<Array1<f64>>,
    pub(crate) domain: Domain,
    /// The time of the datum, once that is settled.
    start: Option<f64>,
}

impl Problem {
    /// A periodic problem. `initial` holds one value for each node, as an `Array1` or a `Vec`.
    pub fn new(equation: Equation, grid: Grid, initial: impl Into<Array1<f64>>) -> Result<Self> {
        Self::on(Domain::Periodic, equation, grid, initial.into())
    }

    /// A problem on any `domain`, whose public constructors are beside its own data.
    pub(crate) fn on(
        domain: Domain,
        equation: Equation,
        grid: Grid,
        initial: Array1<f64>,
    ) -> Result<Self> {
        equation.check()?;
        equation.require_functions()?;
        match domain {
            Domain::Periodic => {
                require!(
                    grid.is_periodic(),
                    "the grid of {grid} is not periodic; use Grid::periodic, or give its end values \
                     to Problem::bounded"
                );
            }
            Domain::Interval(_) => {
                require!(
                    !grid.is_periodic(),
                    "the grid of {grid} has no ends; use Grid::bounded, or Problem::new"
                );
            }
            // No scheme of a user's can step the line, so its terms are refused at once.
            Domain::Line(_) => {
                Taker::Line.check(&equation, "the whole line")?;
                require!(
                    is_regularised(&equation),
                    "the whole line needs dispersion or viscosity, and {equation} has neither; add \
                     one, or use a wide ";
                    Name::Periodic
                );
            }
        }
        grid.check("the initial datum", &initial)?;
        check_symbol(&equation, grid, grid.points() / 2)?;
        posedness::check(&equation, grid, &initial)?;
        Ok(Self { equation, grid, initial: Arc::new(initial), domain, start: None })
    }

    /// The same problem from another datum.
    pub(crate) fn with_initial(&self, initial: Array1<f64>) -> Result<Self> {
        let mut domain = self.domain.clone();
        if let Domain::Line(line) = &mut domain {
            line.set_samples(self.grid, initial.clone())?;
        }
        let problem = Self::on(domain, self.equation.clone(), self.grid, initial)?;
        Ok(Self { start: self.start, ..problem })
    }

    /// The same problem on the line or an interval, with the function that its nodes sample.
    #[doc(hidden)]
    pub fn with_datum_function(
        mut self,
        datum: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Result<Self> {
        match &mut self.domain {
            Domain::Periodic => {}
            Domain::Line(line) => line.set_datum(self.grid, Arc::new(datum))?,
            Domain::Interval(ends) => ends.set_datum(Arc::new(datum)),
        }
        Ok(self)
    }

    /// The same problem with its datum at the time `start`. If the equation depends on t, that
    /// time cannot be changed again.
    #[doc(hidden)]
    pub fn starting_at(&self, start: f64) -> Result<Self> {
        let settled = self.start.unwrap_or(start);
        let ends_move = matches!(&self.domain, Domain::Interval(ends) if ends.may_move());
        require!(
            (settled - start).abs() <= SAME_TIME * settled.abs()
                || !(self.equation.depends_on_time() || ends_move),
            "this problem continues a run from t = {0}, and it depends on t, but it is \
             solved from t = {1}; use Time::between({0}, ..), or Problem::new to move the datum",
            settled,
            Short(start)
        );
        Ok(Self { start: Some(start), ..self.clone() })
    }

    /// The same problem, with a tally of the `calls` of the functions in its terms and at its ends.
    #[doc(hidden)]
    #[must_use]
    pub fn counted(mut self, calls: &Arc<Calls>) -> Self {
        self.equation = calls.of_equation(self.equation);
        if let Domain::Interval(ends) = &mut self.domain {
            ends.count_calls(calls);
        }
        self
    }

    /// The time of the datum. In [`Scheme::plan`](crate::Scheme::plan) it is the start of the run,
    /// and in a [continuation](crate::Solution::continuation) the end of the last. Otherwise it is
    /// 0.
    pub fn start(&self) -> f64 {
        self.start.unwrap_or(0.0)
    }

    /// The equation.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// The grid.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The initial datum.
    pub fn initial(&self) -> ArrayView1<'_, f64> {
        self.initial.view()
    }

    /// The value that a bounded problem prescribes at (`x`, `t`). It is an error if there is none.
    pub fn boundary_value(&self, x: f64, t: f64) -> Result<f64> {
        match &self.domain {
            Domain::Interval(ends) => ends.near_an_end(x, t),
            _ => Err(InvalidInput::new(format!(
                "there is no boundary value on {}; give a function to Problem::bounded",
                self.grid
            ))
            .into()),
        }
    }

    /// The kind of domain, with its own data.
    #[doc(hidden)]
    pub fn domain(&self) -> &Domain {
        &self.domain
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Problem({}, {})", self.equation, self.grid)
    }
}
