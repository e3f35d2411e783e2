//! What a problem on an interval is given at its ends, and between its nodes.

mod between_nodes;
mod constructors;
mod end;
mod side;
mod slope;
mod spline;

use std::sync::Arc;

use kdv_grid::check::{Name, Short};
use kdv_grid::{Grid, InvalidInput, require};
use kdv_model::tables::Calls;

use crate::Result;
use crate::values::DatumFunction;
pub use between_nodes::BetweenNodes;
pub use end::End;
pub use side::Side;
pub use slope::Slope;

/// All that a problem on an interval has beyond a periodic one.
#[derive(Clone)]
pub struct Ends {
    grid: Grid,
    given: Given,
    datum: Option<Arc<DatumFunction>>,
}

#[derive(Clone)]
enum Given {
    Function(Arc<dyn Fn(f64, f64) -> f64 + Send + Sync>),
    Each(Arc<[End; 2]>),
    /// The frames were loaded, or computed elsewhere.
    Lost,
}

impl Ends {
    /// The ends of a solution that does not know what was given at them.
    pub(crate) fn lost(grid: Grid) -> Self {
        Self { grid, given: Given::Lost, datum: None }
    }

    pub(crate) fn are_lost(&self) -> bool {
        matches!(self.given, Given::Lost)
    }
    /// The datum as a function, if it was given as one.
    pub fn datum(&self) -> Option<&DatumFunction> {
        self.datum.as_deref()
    }

    pub(crate) fn set_datum(&mut self, datum: Arc<DatumFunction>) {
        self.datum = Some(datum);
    }

    /// Keeps a tally of the `calls` of the functions that are given at the ends.
    pub(crate) fn count_calls(&mut self, calls: &Arc<Calls>) {
        match &mut self.given {
            Given::Each(ends) => {
                Arc::make_mut(ends).iter_mut().for_each(|end| end.count_calls(calls))
            }
            Given::Function(function) => {
                let (given, calls, left) =
                    (Arc::clone(function), Arc::clone(calls), self.grid.left());
                // It is read at many points beside the ends, but for Python in one call at each
                // time.
                *function = Arc::new(move |x, t| {
                    if x == left {
                        calls.count(1);
                    }
                    given(x, t)
                });
            }
            Given::Lost => {}
        }
    }

    /// The conditions in words, for an equation that takes a slope on this side.
    pub(crate) fn describe(&self, with_slope: Option<Side>) -> Option<String> {
        let of_side = |side: Side| {
            let takes_slope = with_slope == Some(side);
            let condition = match &self.given {
                Given::Each(ends) => ends[side as usize].describe(takes_slope),
                Given::Function(_) if takes_slope => "u and u_x from the boundary function".into(),
                Given::Function(_) => "u from the boundary function".into(),
                Given::Lost => return None,
            };
            Some(format!("{} end: {condition}", side.name()))
        };
        Some(format!("{}; {}", of_side(Side::Left)?, of_side(Side::Right)?))
    }

    /// Whether waves leave through this end.
    pub fn is_open(&self, side: Side) -> bool {
        matches!(&self.given, Given::Each(ends) if ends[side as usize].is_open())
    }

    /// Whether either end is open.
    pub fn has_open_end(&self) -> bool {
        Side::BOTH.into_iter().any(|side| self.is_open(side))
    }

    /// Whether what is given may depend on t.
    pub(crate) fn may_move(&self) -> bool {
        !matches!(&self.given, Given::Each(ends) if ends.iter().all(End::is_steady))
    }

    /// The times of all measurements, between which the inflow is smooth, in order.
    pub fn knots(&self) -> Vec<f64> {
        let Given::Each(ends) = &self.given else { return Vec::new() };
        let mut knots: Vec<f64> = ends.iter().flat_map(End::knots).copied().collect();
        knots.sort_by(f64::total_cmp);
        knots
    }

    /// u at an end that is not open.
    pub fn value(&self, side: Side, t: f64) -> Result<f64> {
        match &self.given {
            Given::Function(_) => self.near_an_end(side.of(self.grid), t),
            Given::Each(ends) => ends[side as usize].value(side, t),
            Given::Lost => Err(lost()),
        }
    }

    /// u_x at an end.
    pub fn slope(&self, side: Side, t: f64) -> Result<Slope> {
        match &self.given {
            Given::Function(_) => {
                let slope = Slope::at(side, self.grid, |x| self.near_an_end(x, t))?;
                require!(
                                   slope.exists,
                                   "the boundary function has no slope at x = {}, t = {}, where the equation \
                                    needs one; make it smooth in x beside that end, or use ",
                Short(side.of(self.grid)),
                Short(t);
                Name::Ends
                               );
                Ok(slope)
            }
            Given::Each(ends) => Ok(Slope {
                value: ends[side as usize].slope(side, t)?,
                uncertainty: 0.0,
                exists: true,
            }),
            Given::Lost => Err(lost()),
        }
    }

    /// Refuses a slope that was given at any but the `needed` end.
    pub fn check_slopes(&self, needed: Option<Side>) -> Result<()> {
        let Given::Each(ends) = &self.given else { return Ok(()) };
        for (side, end) in Side::BOTH.into_iter().zip(ends.iter()) {
            require!(
                !end.has_slope() || needed == Some(side) && !end.is_open(),
                "the {} end cannot take a slope: {}; remove ",
                side.name(),
                match needed {
                    _ if end.is_open() => "it is open",
                    Some(Side::Right) => "a positive dispersion takes one at the right end only",
                    Some(Side::Left) => "a negative dispersion takes one at the left end only",
                    None => "an equation without dispersion takes none",
                };
                Name::Slope,
                " there"
            );
        }
        Ok(())
    }

    /// What a difference scheme holds a node at: the boundary function, or the nearer end's
    /// tangent.
    pub(crate) fn near_an_end(&self, x: f64, t: f64) -> Result<f64> {
        let Given::Function(function) = &self.given else {
            let side = Side::BOTH[usize::from(x - self.grid.left() > self.grid.right() - x)];
            let rise = self.slope(side, t)?.value * (x - side.of(self.grid));
            return Ok(self.value(side, t)? + rise);
        };
        let value = function(x, t);
        require!(
            value.is_finite(),
            "the boundary value at x = {}, t = {} is {value}; give ",
            Short(x),
            Short(t);
            Name::BoundaryFunction,
            " a function that is finite there"
        );
        Ok(value)
    }

    /// The same ends, for a run that goes on from the values at the nodes.
    pub(crate) fn continued(&self) -> Result<Self> {
        if self.are_lost() { Err(lost()) } else { Ok(Self { datum: None, ..self.clone() }) }
    }
}

fn lost() -> crate::Error {
    InvalidInput::new(
        "the run was on an interval, and a file cannot store its ends; give them again, as in \
         Problem::between(run.equation().clone(), run.grid(), run.last().to_owned(), left, right), \
         or likewise to Problem::bounded",
    )
    .into()
}

impl std::fmt::Debug for Ends {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Ends({})", self.grid)
    }
}
