//! The three kinds of domain, and what each needs of an equation.

use kdv_grid::check::{Message, Name};
use kdv_model::Equation;
use kdv_model::tables::Taker;

use crate::ends::Ends;
use crate::line::Line;

/// Where a problem is posed, with all that it has beside the values at its nodes.
#[derive(Clone, Debug)]
pub enum Domain {
    /// The grid is one period.
    Periodic,
    /// The grid is a window on the whole line.
    Line(Line),
    /// The grid runs from one end of an interval to the other.
    Interval(Ends),
}

impl Domain {
    /// The column of the table of terms for `Auto` on this domain.
    pub fn taker(&self) -> Taker {
        match self {
            Self::Periodic => Taker::Periodic,
            Self::Line(_) => Taker::Line,
            Self::Interval(_) => Taker::Interval,
        }
    }

    /// What to do when a method refuses an `equation` on this domain. Every such refusal ends so.
    pub fn remedy(&self, equation: &Equation) -> Message {
        match (self.taker().first_refused(equation), self) {
            (Some(term), _) => {
                Message::new(format!("no method of this library takes {term} here: "))
                    .then(self.taker().remedy(term))
            }
            (None, Self::Interval(_)) if !is_regularised(equation) => {
                "add a little viscosity, or between fixed ends use a difference scheme".into()
            }
            (None, _) => Message::new("use ").then(Name::Auto),
        }
    }
}

/// Whether an `equation` has dispersion or viscosity, without which its waves decide which end
/// takes a value.
pub fn is_regularised(equation: &Equation) -> bool {
    equation.dispersion() != 0.0 || equation.viscosity() > 0.0
}
