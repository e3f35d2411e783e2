//! The ways to state a problem on an interval.

use std::sync::Arc;

use kdv_grid::Grid;
use kdv_model::{Coefficient, Equation, Term};
use ndarray::Array1;

use super::{End, Ends, Given, Side};
use crate::domain::Domain;
use crate::values::pointwise;
use crate::{Problem, Result};

impl Problem {
    /// A problem on an interval, whose ends follow the function `boundary(x, t)`.
    ///
    /// `Auto` and spectral elements take from it u at both ends, and u_x at the right end if the
    /// dispersion is positive or at the left if it is negative. For that slope the function must be
    /// smooth in x just inside the end. A difference scheme takes its value at every node that the
    /// stencil cannot update. [`between`](Self::between) gives each end by itself.
    ///
    /// Between two nodes the datum is taken to be the polynomial through the 24 nearest, or near an
    /// end through as many as lie evenly about them, but at least 12.
    pub fn bounded(
        equation: Equation,
        grid: Grid,
        initial: impl Into<Array1<f64>>,
        boundary: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        let given = Given::Function(Arc::new(boundary));
        Self::on(
            Domain::Interval(Ends { grid, given, datum: None }),
            equation,
            grid,
            initial.into(),
        )
    }

    /// [`bounded`](Self::bounded) with a datum that is known between the nodes too.
    pub fn bounded_from_fn(
        equation: Equation,
        grid: Grid,
        initial: impl Fn(f64) -> f64 + Send + Sync + 'static,
        boundary: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::bounded(equation, grid, sample(grid, &initial), boundary)?
            .with_datum_function(pointwise(initial))
    }

    /// A problem on an interval, between a `left` and a `right` [`End`]. The datum is read as by
    /// [`bounded`](Self::bounded).
    ///
    /// ```
    /// # use {kdv_grid::Grid, kdv_model::Equation, kdv_schemes::*};
    /// // A wave maker on a half-line.
    /// let water = Equation::kdv().with_advection(1.0).with_nonlinearity(1.5).with_dispersion(1.0 / 6.0);
    /// let paddle = End::moving(|t| 0.1 * t.sin() * t.tanh());
    /// let tank = Problem::between(water, Grid::bounded(0.0, 10.0, 101)?, vec![0.0; 101], paddle, End::open())?;
    /// let waves = tank.solve(Auto::tolerance(1e-6), Time::until(20.0).frames(100))?;
    /// # Ok::<(), Error>(())
    /// ```
    pub fn between(
        equation: Equation,
        grid: Grid,
        initial: impl Into<Array1<f64>>,
        left: End,
        right: End,
    ) -> Result<Self> {
        let given = each(&equation, grid, [left, right])?;
        Self::on(
            Domain::Interval(Ends { grid, given, datum: None }),
            equation,
            grid,
            initial.into(),
        )
    }

    /// [`between`](Self::between) with a datum that is known between the nodes too.
    pub fn between_from_fn(
        equation: Equation,
        grid: Grid,
        initial: impl Fn(f64) -> f64 + Send + Sync + 'static,
        left: End,
        right: End,
    ) -> Result<Self> {
        Self::between(equation, grid, sample(grid, &initial), left, right)?
            .with_datum_function(pointwise(initial))
    }
}

fn sample(grid: Grid, datum: impl Fn(f64) -> f64) -> Array1<f64> {
    // Rounding can put the last node just outside the interval.
    grid.sample(|x| datum(x.min(grid.right())))
}

/// Two `ends`, if the `equation` can take them.
fn each(equation: &Equation, grid: Grid, ends: [End; 2]) -> Result<Given> {
    equation.check()?;
    let ends = Ends { grid, given: Given::Each(Arc::new(ends)), datum: None };
    // The sign of a factor in t is not known until a run has a start.
    if !equation.has_term(Term::FactorInTime(Coefficient::Dispersion)) {
        ends.check_slopes(Side::of_slope(equation, grid, 0.0)?)?;
    }
    Ok(ends.given)
}
