//! The classes of `kdv.exact`.

use kdv::ndarray::Array1;
use kdv::prelude::*;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::interruption::{Interruption, cancellable};
use crate::{equation, memory};

/// Ctrl-C is looked for after this many values, which take 0.2 s in a gas of 1000 solitons.
const VALUES_AT_ONCE: usize = 128;

type Properties = Vec<(&'static str, f64)>;

fn read(wave: &Bound<'_, PyAny>) -> PyResult<(Box<dyn ExactSolution + Sync>, Properties)> {
    let (py, interruption) = (wave.py(), Interruption::default());
    let equation = &equation::read_alone(&wave.getattr("equation")?, &interruption)?;
    let number = |name| wave.getattr(name)?.extract::<f64>();
    Ok(match &*wave.getattr("_kind")?.extract::<String>()? {
        "Soliton" => {
            let soliton = Soliton::new(equation, number("wavenumber")?, number("position")?);
            let soliton = soliton.or_raise(py)?;
            (Box::new(soliton), vec![("height", soliton.height()), ("speed", soliton.speed())])
        }
        "MultiSoliton" => {
            let solitons: Vec<(f64, f64)> = wave.getattr("solitons")?.extract()?;
            (Box::new(MultiSoliton::new(equation, &solitons).or_raise(py)?), Vec::new())
        }
        "CnoidalWave" => {
            let (position, trough) = (number("position")?, number("trough")?);
            let wave = CnoidalWave::new(equation, number("parameter")?, number("period")?);
            let wave = wave.and_then(|wave| wave.with_position(position)?.with_trough(trough));
            let wave = wave.or_raise(py)?;
            (Box::new(wave), vec![("speed", wave.speed())])
        }
        _ => {
            let wave = LinearWave::new(equation, number("wavenumber")?).map_err(Into::into);
            (Box::new(interruption.resolve(py, wave)?), Vec::new())
        }
    })
}

/// Checks a wave, and names what is known of it.
#[pyfunction]
pub fn exact_properties(wave: &Bound<'_, PyAny>) -> PyResult<Properties> {
    Ok(read(wave)?.1)
}

/// The `wave` at the pairs of `x` and `t`, which are finite.
#[pyfunction]
pub fn exact_values<'py>(
    wave: &Bound<'py, PyAny>,
    x: PyReadonlyArray1<'py, f64>,
    t: PyReadonlyArray1<'py, f64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (py, (wave, _)) = (wave.py(), read(wave)?);
    let (x, t, wave) = (x.as_array(), t.as_array(), &*wave);
    memory::for_list(py, x.len(), "values", 1)?;
    let mut u = Array1::zeros(x.len());
    cancellable(py, &Interruption::default(), |check_in| {
        for (index, u) in u.iter_mut().enumerate() {
            *u = wave.value(x[index], t[index]);
            if index % VALUES_AT_ONCE == 0 {
                check_in()?;
            }
        }
        Ok(())
    })?;
    Ok(u.into_pyarray(py))
}

/// The wavenumbers and positions of a seeded gas.
#[pyfunction]
pub fn soliton_gas(
    equation: &Bound<'_, PyAny>,
    count: usize,
    wavenumbers: [f64; 2],
    centres: [f64; 2],
    seed: u64,
) -> PyResult<Vec<(f64, f64)>> {
    let built = equation::read_alone(equation, &Interruption::default())?;
    let gas = MultiSoliton::gas(&built, count, wavenumbers, centres, seed);
    Ok(gas.or_raise(equation.py())?.solitons())
}
