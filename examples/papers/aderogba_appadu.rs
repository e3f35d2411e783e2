//! Aderogba and Appadu, Classical and multisymplectic schemes for linearized KdV equation,
//! Fluids 6 (2021) 214.

use std::f64::consts::{PI, TAU};

use kdv::analysis::{Amplification, Linearisation};
use kdv::ndarray::Array1;
use kdv::prelude::*;

use super::{number, rows};

/// One of the three schemes on one of the two experiments.
#[derive(Clone, Copy)]
pub struct Case {
    pub scheme: usize,
    pub experiment: usize,
}

/// One row of Tables 1 to 6.
pub struct Entry {
    pub table: u32,
    pub case: Case,
    pub step: f64,
    pub end: f64,
    /// The L1 and L∞ errors, each with the size of a unit in its last digit.
    pub printed: [(f64, f64); 2],
}

/// The tables, with the factor of ten in Table 4 taken out.
pub fn entries() -> impl Iterator<Item = Entry> {
    rows(include_str!("aderogba_appadu.csv")).map(|row| {
        let (table, end) = (number(row[0]), number(row[4]));
        let misprint = if table == 4 && end == 4.0 { 10.0 } else { 1.0 };
        let printed = [row[5], row[6]].map(|text| {
            // The paper prints five digits; this table has dropped trailing zeros.
            let value = number::<f64>(text) / misprint;
            (value, 10_f64.powf(value.log10().floor() - 4.0))
        });
        Entry {
            table,
            case: Case { scheme: number(row[1]), experiment: number(row[2]) },
            step: number(row[3]),
            end,
            printed,
        }
    })
}

impl Case {
    /// u_t + 2u_x + βu_xxx = 0, with β = 1 or 5.
    pub fn equation(self) -> Equation {
        Equation::kdv()
            .with_advection(2.0)
            .with_nonlinearity(0.0)
            .with_dispersion([1.0, 5.0][self.experiment - 1])
    }

    pub fn amplification(self) -> kdv::Result<Amplification> {
        let analyse =
            [Amplification::zabusky_kruskal, Amplification::euler_box, Amplification::wang_wang_hu];
        Ok(analyse[self.scheme - 1](&Linearisation::new(&self.equation(), 0.0, PI / 10.0)?)?)
    }

    /// The von Neumann limit, from an independent NumPy program.
    pub fn expected_limit(self) -> f64 {
        [[0.01276980, 0.00815395, 0.02314416], [0.00241866, 0.00156577, 0.00440418]]
            [self.experiment - 1][self.scheme - 1]
    }

    /// sin x on 21 nodes, with the exact solution wherever a stencil does not reach.
    pub fn problem(self) -> kdv::Result<(LinearWave, Problem)> {
        let (wave, grid) = (LinearWave::new(&self.equation(), 1.0)?, Grid::bounded(0.0, TAU, 21)?);
        Ok((
            wave,
            Problem::bounded(self.equation(), grid, wave.sample(grid, 0.0), move |x, t| {
                wave.value(x, t)
            })?,
        ))
    }

    /// The computed and the exact profile after the whole number of steps nearest to `end`.
    pub fn profiles(self, step: f64, end: f64) -> kdv::Result<[Array1<f64>; 2]> {
        let scheme: &dyn Scheme = match (self.scheme, self.experiment) {
            (1, _) => &ZabuskyKruskal::new(),
            (2, _) => &EulerBox::new(),
            (_, 1) => &WangWangHu::new(),
            // Table 6 is only approached this way.
            _ => &WangWangHu::new().pin_second_node(),
        };
        let (wave, problem) = self.problem()?;
        let mut stepper = problem.stepper(scheme, step)?;
        stepper.advance((end / step).round() as u64)?;
        Ok([stepper.state().to_owned(), wave.sample(problem.grid(), stepper.time())])
    }
}

impl Entry {
    /// The paper's L1 error, which is a plain sum without h, and the L∞ error.
    pub fn computed(&self) -> kdv::Result<[f64; 2]> {
        let [computed, exact] = self.case.profiles(self.step, self.end)?;
        let errors = (computed - exact).abs();
        Ok([errors.sum(), errors.fold(0.0, |largest, error| error.max(largest))])
    }
}
