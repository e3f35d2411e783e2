//! A problem with its reference solution.

use std::fmt;

use kdv::ndarray::Array1;
use kdv::prelude::*;

use super::frames::Frames;
use super::model::Model;

pub enum Setup {
    /// Each run poses it in units of its own.
    Scalable(Box<Model>),
    /// Each run takes it as it is.
    Posed(Box<Problem>),
}

impl From<Model> for Setup {
    fn from(model: Model) -> Self {
        Self::Scalable(Box::new(model))
    }
}

impl From<Problem> for Setup {
    fn from(problem: Problem) -> Self {
        Self::Posed(Box::new(problem))
    }
}

pub struct Case {
    pub setup: Setup,
    /// The times of the frames, from 0.
    pub times: Vec<f64>,
    /// The solution at those times, or the words with which `Auto` refused to compute it.
    pub reference: Result<Vec<Array1<f64>>, String>,
    /// The end that was drawn. The case ends sooner if its reference did not get there.
    pub planned_end: f64,
}

impl Case {
    /// The case that ends with the last of these `frames`.
    pub fn new(setup: impl Into<Setup>, frames: Frames, planned_end: f64) -> Self {
        Self { setup: setup.into(), times: frames.times, reference: Ok(frames.values), planned_end }
    }

    pub fn end(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// The share of its planned span that it has, if it was shortened.
    pub fn share_kept(&self) -> Option<f64> {
        (self.end() < self.planned_end).then(|| self.end() / self.planned_end)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.setup {
            Setup::Scalable(model) => write!(f, "{model}")?,
            Setup::Posed(problem) => write!(f, "{problem:?}")?,
        }
        write!(f, ", {} frames to {}", self.times.len() - 1, self.end())?;
        self.share_kept().map_or(Ok(()), |_| write!(f, ", shortened from {}", self.planned_end))
    }
}
