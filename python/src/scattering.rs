//! `kdv.scattering`. Its results are plain data, so a question about one transforms it again.

use kdv::ndarray::Array1;
use kdv::num_complex::Complex64;
use kdv::scattering::{self, Bands, Scattering, Split, Warning};
use kdv::{Equation, Grid, plot};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::errors::variant;
use crate::figure::Drawing;
use crate::grid::Outline;
use crate::interruption::{Interruption, abandonable};
use crate::solution::Signs;
use crate::{equation, memory};

#[derive(FromPyObject)]
pub struct Profile<'py> {
    equation: Bound<'py, PyAny>,
    grid: Outline,
    u: PyReadonlyArray1<'py, f64>,
    modes: Option<usize>,
}

impl Profile<'_> {
    fn make<T: Send + 'static>(
        self,
        work: impl FnOnce(&Equation, Grid, Array1<f64>) -> kdv::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (py, interruption) = (self.u.py(), Interruption::default());
        let grid = self.grid.grid(py)?;
        memory::for_grid(py, grid.points(), memory::SCATTERING)?;
        let u = self.u.as_array().to_owned();
        // An equation with functions is refused before any is called.
        let equation = equation::read(&self.equation, grid, &interruption)?;
        let outcome = abandonable(py, &interruption, move || work(&equation, grid, u));
        interruption.resolve(py, outcome.flatten())
    }

    fn on_line<T: Send + 'static>(
        self,
        work: impl FnOnce(Scattering) -> kdv::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.make(|equation, grid, u| work(scattering::on_line(equation, grid, &u)?))
    }

    fn on_circle<T: Send + 'static>(
        self,
        work: impl FnOnce(Bands) -> kdv::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let modes = self.modes;
        self.make(move |equation, grid, u| match modes {
            Some(modes) => work(scattering::on_circle_with_modes(equation, grid, &u, modes)?),
            None => work(scattering::on_circle(equation, grid, &u)?),
        })
    }
}

fn signs(warnings: &[Warning]) -> Signs {
    warnings.iter().map(|warning| (variant(warning), warning.to_string())).collect()
}

#[derive(IntoPyObject)]
pub struct OnLine {
    solitons: Vec<BoundState>,
    /// The total and the two parts of the mass, the momentum and the energy.
    splits: [[f64; 3]; 3],
    error_estimate: f64,
    diagnostics: Signs,
    table: String,
}

#[derive(IntoPyObject)]
struct BoundState {
    wavenumber: f64,
    height: f64,
    speed: f64,
    final_position: f64,
    past_position: f64,
    log_norming_constant: f64,
    wavenumber_error: f64,
    position_error: f64,
}

#[pyfunction]
pub fn solitons(profile: Profile<'_>) -> PyResult<OnLine> {
    let found = profile.on_line(Ok)?;
    let solitons = found.solitons().iter().map(|soliton| BoundState {
        wavenumber: soliton.wavenumber(),
        height: soliton.height(),
        speed: soliton.speed(),
        final_position: soliton.final_position(),
        past_position: soliton.past_position(),
        log_norming_constant: soliton.log_norming_constant(),
        wavenumber_error: soliton.wavenumber_error(),
        position_error: soliton.position_error(),
    });
    let parts = |split: Split| [split.total(), split.solitons(), split.radiation()];
    Ok(OnLine {
        solitons: solitons.collect(),
        splits: [found.mass(), found.momentum(), found.energy()].map(parts),
        error_estimate: found.error_estimate(),
        diagnostics: signs(found.warnings()),
        table: found.to_string(),
    })
}

type Coefficients<'py> = Bound<'py, PyArray1<Complex64>>;

/// R, T and their error.
#[pyfunction]
pub fn radiation<'py>(
    profile: Profile<'_>,
    wavenumbers: PyReadonlyArray1<'py, f64>,
) -> PyResult<(Coefficients<'py>, Coefficients<'py>, f64)> {
    memory::for_list(
        wavenumbers.py(),
        wavenumbers.as_array().len(),
        "wavenumbers",
        memory::PER_ITEM,
    )?;
    let (py, wavenumbers) = (wavenumbers.py(), wavenumbers.as_array().to_owned());
    let found = profile.on_line(move |found| Ok(found.radiation(&wavenumbers)?))?;
    let [reflection, transmission] =
        [found.reflection(), found.transmission()].map(|part| part.to_owned().into_pyarray(py));
    Ok((reflection, transmission, found.error_estimate()))
}

#[pyfunction]
pub fn solitons_figure<'py>(py: Python<'py>, profile: Profile<'_>) -> PyResult<Drawing<'py>> {
    let figure = profile.make(|equation, grid, u| {
        plot::solitons(grid, &u, &scattering::on_line(equation, grid, &u)?)
    });
    Ok(Drawing::new(py, figure?))
}

#[derive(IntoPyObject)]
pub struct OnCircle {
    edges: Vec<f64>,
    moduli: Vec<f64>,
    amplitudes: Vec<f64>,
    soliton_heights: Vec<f64>,
    reference_level: f64,
    error_estimate: f64,
    diagnostics: Signs,
    table: String,
}

#[pyfunction]
pub fn bands(profile: Profile<'_>, threshold: f64) -> PyResult<OnCircle> {
    profile.on_circle(move |bands| {
        let solitons = bands.solitons(threshold)?;
        Ok(OnCircle {
            edges: bands.edges().to_vec(),
            moduli: bands.modes().iter().map(|mode| mode.modulus()).collect(),
            amplitudes: bands.modes().iter().map(|mode| mode.amplitude()).collect(),
            soliton_heights: solitons.heights().to_vec(),
            reference_level: solitons.reference_level(),
            error_estimate: bands.error_estimate(),
            diagnostics: signs(bands.warnings()),
            table: bands.to_string(),
        })
    })
}

#[pyfunction]
pub fn discriminant<'py>(
    profile: Profile<'_>,
    energies: PyReadonlyArray1<'py, f64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    memory::for_list(energies.py(), energies.as_array().len(), "energies", memory::PER_ITEM)?;
    let (py, energies) = (energies.py(), energies.as_array().to_owned());
    Ok(profile.on_circle(move |bands| Ok(bands.discriminant(&energies)?))?.into_pyarray(py))
}

#[pyfunction]
pub fn bands_figure<'py>(py: Python<'py>, profile: Profile<'_>) -> PyResult<Drawing<'py>> {
    Ok(Drawing::new(py, profile.on_circle(|bands| plot::bands(&bands))?))
}
