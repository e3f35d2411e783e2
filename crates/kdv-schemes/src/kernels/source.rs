//! The forcing at the nodes, for the schemes that take no other function.

use kdv_model::{Equation, Term};

use crate::{Problem, Result};

pub(crate) struct Source {
    equation: Equation,
    nodes: Vec<f64>,
    values: Vec<f64>,
    is_sampled: bool,
}

impl Source {
    /// The source of a `problem`, if it has a forcing.
    pub(crate) fn of(problem: &Problem) -> Option<Self> {
        let (equation, grid) = (problem.equation(), problem.grid());
        equation.has_term(Term::Forcing).then(|| Self {
            equation: equation.clone(),
            nodes: grid.nodes().to_vec(),
            values: vec![0.0; grid.points()],
            is_sampled: false,
        })
    }

    /// Whether [`Self::at`] would give what it gave before.
    pub(crate) fn is_known(&self) -> bool {
        self.is_sampled && self.equation.forcing_is_steady()
    }

    /// f at the nodes, at this `time`.
    pub(crate) fn at(&mut self, time: f64) -> Result<&[f64]> {
        if !self.is_known() {
            self.equation.sample_forcing(&self.nodes, time, &mut self.values)?;
            self.is_sampled = true;
        }
        Ok(&self.values)
    }
}

/// Adds `factor` times the `terms` to a `sum`.
pub(crate) fn add(sum: &mut [f64], factor: f64, terms: &[f64]) {
    kdv_spectral::vectorized!(|_| {
        sum.iter_mut().zip(terms).for_each(move |(sum, term)| *sum += factor * term);
    });
}
