//! The one way in which a term is refused, and the check of the symbol.

use kdv_grid::check::{Message, Name, Short};
use kdv_grid::{Grid, InvalidInput, require};

use super::{Equation, Taker, Term};

/// The error for a `user` that cannot take this `term` of an `equation`.
pub fn refuse_term(equation: &Equation, user: &str, term: Term, remedy: Message) -> InvalidInput {
    Message::new(format!("{user} cannot take {term}, as in {equation}; ")).then(remedy).into_error()
}

impl Taker {
    /// The first term of an `equation` that it does not take.
    pub fn first_refused(self, equation: &Equation) -> Option<Term> {
        equation.extra_terms().find(|&term| !self.takes(term))
    }

    /// Checks an `equation`, and refuses any term that it does not take on behalf of a `user`.
    pub fn check(self, equation: &Equation, user: &str) -> Result<(), InvalidInput> {
        equation.check()?;
        let refusal = |term| refuse_term(equation, user, term, self.remedy(term));
        self.first_refused(equation).map(refusal).map_or(Ok(()), Err)
    }
}

/// Checks that the linear terms of an `equation` are finite for the modes of a periodic grid as long
/// as this one, up to the `highest`.
pub fn check_symbol(equation: &Equation, grid: Grid, highest: usize) -> Result<(), InvalidInput> {
    // Polynomial terms are largest at the end; only a user's function can fail in between.
    let lowest = if equation.extra_terms().next().is_some() { 0 } else { highest };
    for k in (lowest..=highest).map(|mode| grid.wavenumber(mode)) {
        let function = || match equation.custom_symbol(k).is_finite() {
            true => Message::new(Name::DispersionRelation)
                .then(" a function that is finite for all k > 0"),
            false => Message::new(Name::Symbol).then(" a function that is finite for all k ≥ 0"),
        };
        require!(
            equation.symbol(k).is_finite(),
            "the linear terms are not finite at k = {}; give ",
            Short(k);
            function(),
            ", or rescale the coefficients"
        );
    }
    Ok(())
}
