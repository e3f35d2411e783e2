//! The sets of families, and how each is run.

use super::family::Family;
use super::{aliased, driven, imperfect, intervals, line, rough, smooth, unstable};

#[derive(Clone, Copy)]
pub struct Suite {
    /// It is also the program's flag for the suite.
    pub name: &'static str,
    pub families: &'static [Family],
    /// The least and the largest.
    pub tolerances: [f64; 2],
    /// A reference costs far more than a run, so it serves this many, at different tolerances.
    pub runs_per_problem: usize,
    /// The references are good to about this, so a smaller error says nothing about an estimate.
    pub reference_error: f64,
}

pub const SMOOTH: Suite = Suite {
    name: "smooth",
    families: smooth::FAMILIES,
    tolerances: [3e-10, 3e-2],
    runs_per_problem: 4,
    reference_error: 2e-11,
};

pub const DRIVEN: Suite = Suite { name: "driven", families: driven::FAMILIES, ..SMOOTH };

pub const LINE: Suite = Suite { name: "line", families: line::FAMILIES, ..SMOOTH };

pub const INTERVALS: Suite = Suite { name: "intervals", families: intervals::FAMILIES, ..SMOOTH };

pub const ROUGH: Suite = Suite {
    name: "rough",
    families: rough::FAMILIES,
    tolerances: [1e-6, 3e-2],
    runs_per_problem: 8,
    reference_error: 1e-7,
};

/// The flow amplifies the errors of the references too.
pub const UNSTABLE: Suite = Suite {
    name: "unstable",
    families: unstable::FAMILIES,
    tolerances: [1e-5, 3e-2],
    runs_per_problem: 8,
    reference_error: 3e-7,
};

pub const ALIASED: Suite =
    Suite { name: "aliased", families: aliased::FAMILIES, tolerances: [1e-7, 3e-2], ..SMOOTH };

pub const IMPERFECT: Suite = Suite {
    name: "imperfect",
    families: imperfect::FAMILIES,
    tolerances: [1e-4, 3e-2],
    runs_per_problem: 4,
    reference_error: 3e-8,
};
