//! The part of a long circle that stands for the whole line.

use std::f64::consts::{PI, TAU};

use kdv::ndarray::{Array1, s};
use kdv::prelude::*;

use super::extras::Profile;

/// A level, a step down from behind, and two humps or packets, as functions of x − π.
#[derive(Clone, Copy, Debug, Default)]
pub struct Datum {
    pub level: f64,
    pub step: f64,
    /// Its sign says which side is behind.
    pub step_width: f64,
    pub humps: [Profile; 2],
}

impl Datum {
    pub fn at(self, x: f64) -> f64 {
        let humps: f64 = self.humps.iter().map(|hump| hump.at(x.clamp(0.0, TAU))).sum();
        self.level + humps + self.step_at(x - PI)
    }

    /// It falls faster than tanh, so that it sends out no very short waves.
    pub fn step_at(self, x: f64) -> f64 {
        let z = x / self.step_width;
        0.5 * self.step * (1.0 - (z + 0.08 * z.powi(3)).tanh())
    }
}

/// The part of the circle that is the window, and how the datum is given.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub first: usize,
    pub points: usize,
    pub stride: usize,
    pub spacing: f64,
    pub datum: Datum,
    pub is_function: bool,
}

impl Window {
    /// The problem in these units of `length` and `height`.
    pub fn problem(self, equation: Equation, length: f64, height: f64) -> kdv::Result<Problem> {
        let node = |j: usize| (self.first + j * self.stride) as f64 * self.spacing * length;
        let grid = Grid::bounded(node(0), node(self.points - 1), self.points)?;
        let datum = move |x: f64| height * self.datum.at(x / length);
        match self.is_function {
            true => Problem::on_line_from_fn(equation, grid, datum),
            false => Problem::on_line(equation, grid, grid.sample(datum)),
        }
    }

    pub fn of(self, values: &Array1<f64>) -> Array1<f64> {
        values.slice(s![self.first..; self.stride]).slice(s![..self.points]).to_owned()
    }
}
