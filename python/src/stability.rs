//! `kdv.Stability`.

use kdv::analysis::{Amplification, Linearisation};
use kdv::num_complex::Complex64;
use kdv::plot;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::figure::Drawing;
use crate::interruption::Interruption;
use crate::{equation, memory, schemes};

#[derive(FromPyObject)]
pub struct Analysis<'py> {
    scheme: Bound<'py, PyAny>,
    equation: Bound<'py, PyAny>,
    spacing: f64,
    background: f64,
}

impl Analysis<'_> {
    fn make<T>(self, work: impl FnOnce(&Amplification) -> kdv::Result<T>) -> PyResult<T> {
        let (py, interruption) = (self.scheme.py(), Interruption::default());
        let equation = equation::read_alone(&self.equation, &interruption)?;
        let linear = Linearisation::new(&equation, self.background, self.spacing);
        let linear = interruption.resolve(py, linear.map_err(Into::into))?;
        interruption.resolve(py, work(&schemes::amplification(&self.scheme, &linear)?))
    }
}

#[pyfunction]
pub fn largest_stable_step(analysis: Analysis<'_>) -> PyResult<f64> {
    analysis.make(|amplification| Ok(amplification.largest_stable_step()))
}

#[derive(IntoPyObject)]
pub struct Mode {
    factor: Complex64,
    exact_factor: Complex64,
    growth: f64,
    phase_velocity: f64,
    exact_phase_velocity: f64,
    group_velocity: f64,
    exact_group_velocity: f64,
}

#[pyfunction]
pub fn modes(
    analysis: Analysis<'_>,
    angles: PyReadonlyArray1<'_, f64>,
    step: f64,
) -> PyResult<Vec<Mode>> {
    let (py, angles) = (angles.py(), angles.as_array());
    memory::for_list(py, angles.len(), "angles", memory::PER_ITEM)?;
    analysis.make(|amplification| {
        let mode = |w| {
            let (roots, wave) = (amplification.roots(w, step)?, amplification.dispersion(w, step)?);
            Ok(Mode {
                factor: roots.physical(),
                exact_factor: amplification.exact(w, step)?,
                growth: roots.growth(),
                phase_velocity: wave.phase_velocity(),
                exact_phase_velocity: wave.exact_phase_velocity(),
                group_velocity: wave.group_velocity(),
                exact_group_velocity: wave.exact_group_velocity(),
            })
        };
        angles.iter().copied().map(mode).collect()
    })
}

#[pyfunction]
pub fn stability_figure<'py>(
    py: Python<'py>,
    analysis: Analysis<'_>,
    largest_step: f64,
) -> PyResult<Drawing<'py>> {
    let figure = analysis.make(|amplification| plot::stability(amplification, largest_step))?;
    Ok(Drawing::new(py, figure))
}
