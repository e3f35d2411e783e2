//! A problem on [0, 2π) as plain numbers, which both kdv and the independent solver can be given.

use std::f64::consts::TAU;
use std::fmt;

use kdv::ndarray::Array1;
use kdv::prelude::*;

use super::extras::Extras;
use super::terms::Terms;
use super::units::Units;
use super::window::Window;

pub struct Model {
    pub terms: Terms,
    pub extras: Extras,
    pub datum: Array1<f64>,
    /// What is seen, if the circle stands for the whole line.
    pub window: Option<Window>,
}

impl Model {
    /// A periodic problem with constant coefficients.
    pub fn new(terms: Terms, datum: Array1<f64>) -> Self {
        Self { terms, extras: Extras::default(), datum, window: None }
    }

    pub fn with(self, extras: Extras) -> Self {
        Self { extras, ..self }
    }

    pub fn problem(&self, units: Units) -> kdv::Result<Problem> {
        let equation = self.extras.add_to(self.terms.equation(units), units, self.window.is_some());
        if let Some(window) = self.window {
            return window.problem(equation, units.length, units.height);
        }
        let grid = Grid::periodic(0.0, TAU * units.length, self.datum.len())?;
        Problem::new(equation, grid, &self.datum * units.height)
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}, {:?}, ", self.terms, self.extras)?;
        match self.window {
            Some(window) => write!(f, "{window:?}"),
            None => write!(f, "{} points", self.datum.len()),
        }
    }
}
