//! `kdv.Problem`.

use kdv::ndarray::Array1;
use kdv::{End, Equation, Grid, Layer, Problem};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::functions::Function;
use crate::grid::Outline;
use crate::interruption::{Interruption, released};
use crate::{equation, memory};

/// All of a problem but its values at the nodes, which the members of a batch share.
pub struct Setting {
    equation: Equation,
    pub grid: Grid,
    domain: Domain,
    datum: Option<Function>,
    /// In a continuation on the line, the first datum, and its time and that of the last frame.
    past: Option<(Array1<f64>, [f64; 2])>,
}

enum Domain {
    Periodic,
    Line(Layer),
    Between([End; 2]),
    Bounded(Function),
}

#[derive(FromPyObject)]
enum Level<'py> {
    Fixed(f64),
    Open(#[expect(dead_code, reason = "only one word is allowed")] String),
    Measured(PyReadonlyArray1<'py, f64>, PyReadonlyArray1<'py, f64>),
    Moving(Bound<'py, PyAny>),
}

#[derive(FromPyObject)]
struct LayerOptions {
    pads: Option<(f64, f64)>,
    width: Option<f64>,
    strength: Option<f64>,
}

impl Setting {
    pub fn read(setting: &Bound<'_, PyAny>, interruption: &Interruption) -> PyResult<Self> {
        let grid = setting.getattr("grid")?.extract::<Outline>()?.grid(setting.py())?;
        memory::for_grid(setting.py(), grid.points(), memory::BASIC)?;
        let function = |name| -> PyResult<_> {
            let callable = Some(setting.getattr(name)?).filter(|callable| !callable.is_none());
            Ok(callable.map(|callable| Function::new(callable, interruption)))
        };
        let end = |side| read_end(&setting.getattr("ends")?.get_item(side)?, interruption);
        let domain = match &*setting.getattr("domain")?.extract::<String>()? {
            "periodic" => Domain::Periodic,
            "line" => Domain::Line(setting.getattr("layer")?.extract::<LayerOptions>()?.layer()),
            _ => match function("boundary")? {
                Some(boundary) => Domain::Bounded(boundary),
                None => Domain::Between([end(0)?, end(1)?]),
            },
        };
        let (equation, functions) =
            (setting.getattr("equation")?, setting.call_method0("functions")?);
        let equation = equation::read_with(&equation, &functions, grid, interruption)?;
        let past: Option<(PyReadonlyArray1<'_, f64>, _)> = setting.getattr("past")?.extract()?;
        let past = past.map(|(first, times)| (first.as_array().to_owned(), times));
        Ok(Self { equation, grid, domain, datum: function("datum")?, past })
    }

    /// The arrays, as long as the grid, that it takes to state the problem and to survey it.
    pub fn arrays(&self) -> usize {
        let is_plain =
            self.equation.extra_terms().next().is_none() && !matches!(self.domain, Domain::Line(_));
        memory::BASIC + if is_plain { 0 } else { memory::FUNCTIONS }
    }

    /// It may call the user's functions, so the GIL must have been released.
    pub fn problem(&self, u0: Array1<f64>) -> kdv::Result<Problem> {
        match &self.past {
            Some((first, times)) => self.first_problem(first.clone())?.continued(*times, u0),
            None => self.first_problem(u0),
        }
    }

    fn first_problem(&self, u0: Array1<f64>) -> kdv::Result<Problem> {
        let (equation, grid) = (self.equation.clone(), self.grid);
        let problem = match &self.domain {
            Domain::Periodic => Problem::new(equation, grid, u0),
            Domain::Line(layer) => Problem::on_line(equation, grid, u0)?.with_layer(*layer),
            Domain::Between([left, right]) => {
                Problem::between(equation, grid, u0, left.clone(), right.clone())
            }
            Domain::Bounded(boundary) => {
                Problem::bounded(equation, grid, u0, boundary.clone().of_boundary())
            }
        }?;
        match &self.datum {
            Some(datum) => problem.with_datum_function(datum.clone().of_space()),
            None => Ok(problem),
        }
    }
}

fn read_end(end: &Bound<'_, PyAny>, interruption: &Interruption) -> PyResult<End> {
    let of_time = |callable| Function::new(callable, interruption).of_time();
    let (level, slope): (Level<'_>, Option<Level<'_>>) = end.extract()?;
    let built = match level {
        Level::Fixed(level) => End::fixed(level),
        Level::Open(_) => End::open(),
        Level::Measured(times, levels) => {
            memory::for_list(end.py(), times.as_array().len(), "levels", memory::PER_ITEM)?;
            End::measured(times.as_array(), levels.as_array()).or_raise(end.py())?
        }
        Level::Moving(level) => End::moving(of_time(level)),
    };
    Ok(match slope {
        Some(Level::Fixed(slope)) => built.with_slope(move |_| slope),
        Some(Level::Moving(slope)) => built.with_slope(of_time(slope)),
        _ => built,
    })
}

impl LayerOptions {
    fn layer(self) -> Layer {
        let layer = self.pads.map_or(Layer::new(), |(left, right)| Layer::new().pads(left, right));
        let layer = self.width.map_or(layer, |width| layer.width(width));
        self.strength.map_or(layer, |strength| layer.strength(strength))
    }
}

/// Checks a problem. If asked to `denoise`, it returns the new datum and the report.
#[pyfunction]
pub fn check<'py>(
    setting: &Bound<'py, PyAny>,
    u0: PyReadonlyArray1<'py, f64>,
    denoise: bool,
) -> PyResult<Option<(Bound<'py, PyArray1<f64>>, String)>> {
    let (py, interruption) = (setting.py(), Interruption::default());
    let (setting, u0) = (Setting::read(setting, &interruption)?, u0.as_array().to_owned());
    memory::for_grid(py, setting.grid.points(), setting.arrays())?;
    let outcome = released(py, || {
        let problem = setting.problem(u0)?;
        denoise.then(|| problem.denoise()).transpose()
    });
    Ok(interruption.resolve(py, outcome)?.map(|denoised| {
        (denoised.problem().initial().to_owned().into_pyarray(py), denoised.to_string())
    }))
}
