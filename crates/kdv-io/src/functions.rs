//! The names under which a file records the functions that it cannot store.

use kdv_grid::InvalidInput;
use kdv_model::tables::{all_terms, key};
use kdv_model::{Equation, Term};

const STEADY_FORCING: &str = "steady_forcing";

/// The names of the functions of an `equation`, with spaces between them.
pub(crate) fn names(equation: &Equation) -> String {
    let named = |term| match term {
        Term::Forcing if equation.forcing_is_steady() => Some(STEADY_FORCING.into()),
        _ => name(term),
    };
    equation.extra_terms().filter_map(named).collect::<Vec<String>>().join(" ")
}

/// The `equation` with a place for each function among these `names`, which the user must fill.
pub(crate) fn with_lost(equation: Equation, names: &str) -> Result<Equation, InvalidInput> {
    names.split_whitespace().try_fold(equation, |equation, word| {
        if word == STEADY_FORCING {
            return Ok(equation.with_lost(Term::Forcing, true));
        }
        let term = all_terms().find(|&term| name(term).is_some_and(|name| name == word));
        term.map(|term| equation.with_lost(term, false)).ok_or_else(|| {
            InvalidInput::new(format!(
                "the run had a function `{word}`, which is not known; update kdv"
            ))
        })
    })
}

fn name(term: Term) -> Option<String> {
    match term {
        Term::Forcing => Some("forcing".into()),
        Term::Symbol => Some("symbol".into()),
        Term::FactorInTime(coefficient) => Some(format!("{}_in_time", key(coefficient))),
        Term::FactorInSpace(coefficient) => Some(format!("{}_in_space", key(coefficient))),
        _ => None,
    }
}
