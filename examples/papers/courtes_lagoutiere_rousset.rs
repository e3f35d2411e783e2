//! Courtès, Lagoutière and Rousset, Numerical analysis with error estimates for the Korteweg-de
//! Vries equation (2017).
//!
//! The paper does not give the set-up behind its tables. This one was recovered by fitting.

use std::f64::consts::TAU;

use kdv::RoughDatum;
use kdv::ndarray::{Array1, s};
use kdv::prelude::*;

use super::{number, rows};

/// The dispersion μ of the cnoidal wave.
const MU: f64 = 1.0 / 576.0;

#[derive(Clone, Copy)]
pub enum Datum {
    Cosine,
    Cnoidal,
    /// The regularity s, the amplitude A, and the periods p in the domain.
    Rough(f64, f64, usize),
}

/// Figures 1 to 12: the datum, the J from which the slope is fitted, and the printed slope.
pub const FIGURES: [(Datum, usize, f64); 12] = [
    (Datum::Cosine, 1600, 1.0081),
    (Datum::Cnoidal, 1600, 0.99553),
    (Datum::Rough(3.5, 125.0 / 128.0, 1), 12800, 0.66016),
    (Datum::Rough(4.5, 1.0, 4), 1600, 0.78307),
    (Datum::Rough(4.0, 0.5, 8), 3200, 0.67225),
    (Datum::Rough(5.0, 0.5, 10), 3200, 0.86032),
    (Datum::Rough(0.5, 1.0 / 6.0, 1), 6400, 0.087948),
    (Datum::Rough(1.5, 1.0 / 6.0, 1), 3200, 0.25500),
    (Datum::Rough(2.5, 125.0 / 128.0, 1), 3200, 0.42595),
    (Datum::Rough(1.0, 0.5, 4), 1600, 0.16984),
    (Datum::Rough(2.0, 0.5, 4), 1600, 0.33806),
    (Datum::Rough(3.0, 0.5, 8), 6400, 0.50173),
];

/// The data of Figure 13 that have a printed slope but no table to fit a set-up to.
pub const UNTABULATED: [(Datum, f64); 6] = [
    (Datum::Rough(5.5, 1.0, 1), 0.97340),
    (Datum::Rough(6.0, 0.5, 4), 0.98708),
    (Datum::Rough(7.0, 0.5, 4), 0.99485),
    (Datum::Rough(8.0, 0.5, 4), 1.0060),
    (Datum::Rough(9.0, 0.5, 4), 1.0148),
    (Datum::Rough(10.0, 0.5, 4), 1.0062),
];

/// The rows (J, error) of a figure's table.
pub fn printed(figure: u32) -> Vec<(usize, f64)> {
    let table = rows(include_str!("courtes_lagoutiere_rousset.csv"));
    table
        .filter(|row| number::<u32>(row[0]) == figure)
        .map(|row| (number(row[1]), number(row[2])))
        .collect()
}

impl Datum {
    pub fn length(self) -> f64 {
        if matches!(self, Self::Cnoidal) { 1.0 } else { 50.0 }
    }

    /// The error of the tables on a grid of this many `cells`.
    pub fn error(self, cells: usize) -> kdv::Result<f64> {
        match self {
            Self::Cosine => {
                distance_from_refined(cells, |grid| Ok(grid.sample(|x| (TAU * x / 50.0).cos())))
            }
            Self::Cnoidal => cnoidal_error(cells, 0.1 * MU.powf(0.4)),
            Self::Rough(s, amplitude, periods) => distance_from_refined(cells, |grid| {
                Ok(amplitude * RoughDatum::new(s)?.sample(grid, periods)?)
            }),
        }
    }
}

/// The largest L² distance from a run on twice the cells, over the whole steps τ = h up to T = 0.1.
fn distance_from_refined(
    cells: usize,
    datum: impl Fn(Grid) -> kdv::Result<Array1<f64>>,
) -> kdv::Result<f64> {
    let stepper = |grid: Grid| {
        Problem::new(Equation::kdv(), grid, datum(grid)?)?
            .stepper(ThetaRusanov::new(1.0, 1.0), grid.spacing())
    };
    let grid = Grid::periodic(0.0, 50.0, cells)?;
    let (mut coarse, mut fine) = (stepper(grid)?, stepper(Grid::periodic(0.0, 50.0, 2 * cells)?)?);
    (0..(0.1 / grid.spacing()) as usize).try_fold(0.0, |largest: f64, _| {
        coarse.advance(1)?;
        fine.advance(2)?;
        Ok(largest.max(grid.norm_l2(&(&coarse.state() - &fine.state().slice(s![..;2])))?))
    })
}

/// The L² error of the cnoidal wave after the whole steps τ = h/max|v| that fit before `end`.
pub fn cnoidal_error(cells: usize, end: f64) -> kdv::Result<f64> {
    let (equation, grid) = (Equation::kdv().with_dispersion(MU), Grid::periodic(0.0, 1.0, cells)?);
    let wave = CnoidalWave::new(&equation, 0.9, 0.5)?.with_position(0.5)?;
    let mut stepper = Problem::new(equation, grid, wave.sample(grid, 0.0))?
        .stepper(ThetaRusanov::running(1.0), Steps::stable())?;
    while stepper.time() + stepper.step_size() <= end {
        stepper.advance(1)?;
    }
    Ok(grid.norm_l2(&(wave.sample(grid, stepper.time()) - stepper.state()))?)
}
