//! What the problem gives during one step: its signals and its forcing at the stages.

use kdv_core::internal::Instant;

use super::legendre::{NODES, TABLES, norm};
use super::mapped::{MappedProblem, SIGNALS, STEADY_FORCING};
use super::mesh::Cell;
use super::radau::RADAU;
use super::stages::{STAGES, Stages};
use crate::Result;

/// Functions are read this many roundings of t inside a step, so that one which jumps just where
/// two steps meet is smooth in both.
const NUDGE: f64 = 8.0 * f64::EPSILON;

/// The rounding of t counts as that of no more than this many times the time since the start. A
/// nudge by the rounding of a Unix time would be an error of its own.
const LATEST_START: f64 = 1e3;

#[derive(Default)]
pub(crate) struct Conditions {
    pub(crate) signals: [Stages; SIGNALS],
    /// The largest uncertainty in the slope.
    pub(crate) slope_uncertainty: f64,
    /// The time at which the start of the step is read, and how far from their stages times are
    /// read.
    pub(crate) first_time: Instant,
    pub(crate) nudge: f64,
    /// Each coefficient times the step, and then the step.
    pub(super) coefficients: [Stages; STEADY_FORCING + 1],
    /// An unsteady forcing at every node, the x of those nodes, and room for one stage.
    forcing: Vec<Stages>,
    x: Vec<f64>,
    buffer: Vec<f64>,
}

impl Conditions {
    pub(super) fn set_cells(&mut self, mapped: &MappedProblem, cells: &[Cell]) {
        if mapped.has_unsteady_forcing() {
            let nodes = |cell: &Cell| TABLES.nodes.map(|xi| mapped.x(cell.position(xi)));
            self.x = cells.iter().flat_map(nodes).collect();
            self.forcing.resize(self.x.len(), Stages::ZERO);
            self.buffer.resize(self.x.len(), 0.0);
        }
    }

    /// Reads the `step` that begins `elapsed` after the `start`.
    pub(super) fn read(
        &mut self,
        mapped: &MappedProblem,
        start: f64,
        elapsed: f64,
        step: f64,
    ) -> Result<()> {
        self.nudge = NUDGE * (start.abs().min(LATEST_START * (elapsed + step)) + elapsed + step);
        let nudge = self.nudge.min(0.01 * step);
        (self.first_time, self.slope_uncertainty) = (Instant::after(start, elapsed + nudge), 0.0);
        for stage in 0..STAGES {
            let time =
                Instant::after(start, elapsed + (RADAU.times.0[stage] * step).min(step - nudge));
            let (signals, uncertainty) = mapped.signals(time)?;
            self.signals.iter_mut().zip(signals).for_each(|(all, one)| all.0[stage] = one);
            self.slope_uncertainty = self.slope_uncertainty.max(uncertainty);
            if !self.x.is_empty() {
                mapped.forcing(&self.x, time, &mut self.buffer)?;
                self.forcing
                    .iter_mut()
                    .zip(&self.buffer)
                    .for_each(|(all, one)| all.0[stage] = *one);
            }
        }
        self.coefficients = std::array::from_fn(|i| match i {
            STEADY_FORCING => Stages::all(step),
            _ => self.signals[i] * step,
        });
        Ok(())
    }

    /// The unsteady forcing at the nodes of element `index`, or nothing.
    pub(super) fn forcing(&self, index: usize) -> &[Stages] {
        self.forcing.get(index * NODES..(index + 1) * NODES).unwrap_or(&[])
    }

    /// For each of the `cells`, two L² norms of what the stages miss of an unsteady forcing: of its
    /// difference at the start of the step from their polynomial, and of its top two modes in y.
    pub(crate) fn forcing_misfits(
        &mut self,
        mapped: &MappedProblem,
        cells: &[Cell],
    ) -> Result<Vec<[f64; 2]>> {
        if self.x.is_empty() {
            return Ok(Vec::new());
        }
        mapped.forcing(&self.x, self.first_time, &mut self.buffer)?;
        let misfits = |(index, cell): (usize, &Cell)| {
            let (stages, first) = (self.forcing(index), &self.buffer[index * NODES..]);
            let jumps =
                stages.iter().zip(first).map(|(f, first)| (f.dot(&RADAU.to_start) - first).abs());
            let mut top = [0.0; NODES];
            for stage in [0, STAGES / 2, STAGES - 1] {
                let values = std::array::from_fn(|q| stages[q].0[stage]);
                let rounding = 64.0
                    * f64::EPSILON
                    * stages.iter().fold(0.0, |peak, f| f.0[stage].abs().max(peak));
                for k in [NODES - 2, NODES - 1] {
                    top[k] = (TABLES.coefficient(k, &values).abs() - rounding).max(top[k]);
                }
            }
            [jumps.fold(0.0, f64::max) * (0.5 * cell.width).sqrt(), norm(&top, cell.width)]
        };
        Ok(cells.iter().enumerate().map(misfits).collect())
    }
}
