//! `kdv.Equation`, both ways.

use kdv::{Coefficient, Equation, Grid, Term};
use kdv_model::tables::key;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::functions::Function;
use crate::interruption::Interruption;
use crate::memory;

/// Reads an `equation`, whose functions of k will mostly be asked for the modes of this `grid`.
pub fn read(
    equation: &Bound<'_, PyAny>,
    grid: Grid,
    interruption: &Interruption,
) -> PyResult<Equation> {
    read_with(equation, &equation.call_method0("_functions")?, grid, interruption)
}

/// [`read`] with these `functions` in the place of the equation's own.
pub fn read_with(
    equation: &Bound<'_, PyAny>,
    functions: &Bound<'_, PyAny>,
    grid: Grid,
    interruption: &Interruption,
) -> PyResult<Equation> {
    let mut built = Equation::kdv();
    for which in Coefficient::ALL {
        built = built.with_coefficient(which, equation.getattr(key(which))?.extract()?);
    }
    for entry in functions.try_iter()? {
        let (kind, name, callable): (String, String, _) = entry?.extract()?;
        let function = Function::new(callable, interruption);
        built = match &*kind {
            "dispersion_relation" => {
                let frequency = function.of_wavenumber(grid, 1);
                built.with_dispersion_relation(move |k| frequency(k).re)
            }
            "symbol" => built.with_symbol(function.of_wavenumber(grid, 0)),
            "forcing" => built.with_forcing_array(function.of_both()),
            "steady_forcing" => built.with_steady_forcing_array(function.of_space()),
            "in_time" => built.vary_in_time(coefficient(name)?, function.of_time()),
            _ => built.vary_in_space_array(coefficient(name)?, function.of_space()),
        };
    }
    Ok(built)
}

/// Reads an `equation` that belongs to no grid.
pub fn read_alone(equation: &Bound<'_, PyAny>, interruption: &Interruption) -> PyResult<Equation> {
    read(equation, Grid::periodic(0.0, 1.0, 4).expect("this is a grid"), interruption)
}

fn coefficient(name: String) -> PyResult<Coefficient> {
    let known = Coefficient::ALL.into_iter().find(|&which| key(which) == name);
    known.ok_or_else(|| PyKeyError::new_err(name))
}

/// What a file holds of an equation: its coefficients; the kind of each function that it had, with
/// the coefficient of a factor; and the dispersion relation at the modes from 1 up.
#[derive(IntoPyObject)]
pub struct Saved<'py>(
    Bound<'py, PyDict>,
    Vec<(&'static str, &'static str)>,
    Option<Bound<'py, PyArray1<f64>>>,
);

pub fn saved<'py>(py: Python<'py>, equation: &Equation, grid: Grid) -> PyResult<Saved<'py>> {
    let (coefficients, mut lost) = (PyDict::new(py), Vec::new());
    let forcing = if equation.forcing_is_steady() { "steady_forcing" } else { "forcing" };
    let mut note = |term, kind, name| lost.extend(equation.has_term(term).then_some((kind, name)));
    note(Term::Forcing, forcing, "");
    note(Term::Symbol, "symbol", "");
    for coefficient in Coefficient::ALL {
        let name = key(coefficient);
        coefficients.set_item(name, equation.coefficient(coefficient))?;
        note(Term::FactorInTime(coefficient), "in_time", name);
        note(Term::FactorInSpace(coefficient), "in_space", name);
    }
    let frequencies =
        (1..=grid.points() / 2).map(|m| equation.dispersion_relation(grid.wavenumber(m)));
    let has_relation = equation.has_term(Term::DispersionRelation);
    let relation = has_relation.then(|| PyArray1::from_iter(py, frequencies));
    Ok(Saved(coefficients, lost, relation))
}

#[pyfunction]
pub fn describe(equation: &Bound<'_, PyAny>) -> PyResult<String> {
    Ok(read_alone(equation, &Interruption::default())?.to_string())
}

#[pyfunction]
pub fn fractional_frequencies<'py>(
    exponent: f64,
    k: PyReadonlyArray1<'py, f64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    frequencies(&Equation::fractional_kdv(exponent), &k)
}

#[pyfunction]
pub fn whitham_frequencies(k: PyReadonlyArray1<'_, f64>) -> PyResult<Bound<'_, PyArray1<f64>>> {
    frequencies(&Equation::whitham(), &k)
}

fn frequencies<'py>(
    equation: &Equation,
    k: &PyReadonlyArray1<'py, f64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    memory::for_list(k.py(), k.as_array().len(), "frequencies", 1)?;
    Ok(k.as_array().mapv(|k| equation.dispersion_relation(k)).into_pyarray(k.py()))
}
