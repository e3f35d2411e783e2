//! `kdv.Solution`, both ways, and what is made from one.

use std::path::PathBuf;

use kdv::{Solution, io, plot};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::equation::{self, Saved};
use crate::errors::{OrRaise, variant};
use crate::figure::Drawing;
use crate::grid::{Outline, nodes};
use crate::interruption::{Interruption, abandonable, released};
use crate::wording::worded;

/// The kind and the message of each diagnostic.
pub type Signs = Vec<(String, String)>;

pub fn signs(solution: &Solution) -> Signs {
    solution.diagnostics().iter().map(|sign| (variant(sign), worded(*sign))).collect()
}

/// What a run says of itself.
#[derive(IntoPyObject)]
pub struct Facts {
    scheme: String,
    integrator: Option<String>,
    steps: u64,
    error_estimate: Option<f64>,
    error_parts: Vec<(String, f64)>,
    work: Option<f64>,
    stopped_early: bool,
    diagnostics: Signs,
}

impl Facts {
    pub fn new(solution: &Solution, diagnostics: Signs) -> Self {
        Self {
            scheme: solution.scheme().into(),
            integrator: solution.integrator().map(String::from),
            steps: solution.steps(),
            error_estimate: solution.error_estimate(),
            error_parts: solution
                .error_parts()
                .iter()
                .map(|(s, part)| (s.to_string(), *part))
                .collect(),
            work: solution.work(),
            stopped_early: solution.stopped_early(),
            diagnostics,
        }
    }
}

/// t, u and the facts. NumPy takes over the memory of the frames.
#[derive(IntoPyObject)]
pub struct Record<'py>(Bound<'py, PyArray1<f64>>, Bound<'py, PyArray2<f64>>, Facts);

impl<'py> Record<'py> {
    pub fn new(py: Python<'py>, solution: Solution, signs: Signs) -> Self {
        let (t, facts) = (PyArray1::from_slice(py, solution.times()), Facts::new(&solution, signs));
        Self(t, solution.into_frames().into_pyarray(py), facts)
    }
}

#[derive(FromPyObject)]
pub struct Given<'py> {
    equation: Bound<'py, PyAny>,
    #[pyo3(attribute("_grid"))]
    grid: Outline,
    domain: String,
    t: Vec<f64>,
    u: PyReadonlyArray2<'py, f64>,
    scheme: String,
    integrator: Option<String>,
    steps: u64,
    error_estimate: Option<f64>,
    stopped_early: bool,
}

impl Given<'_> {
    fn read(self, interruption: &Interruption) -> PyResult<Solution> {
        let (py, frames) = (self.u.py(), self.u.as_array().to_owned());
        let grid = self.grid.grid(py)?;
        let equation = equation::read(&self.equation, grid, interruption)?;
        let solution = Solution::from_frames(equation, grid, self.scheme, self.t, frames)
            .or_raise(py)?
            .with_record(self.steps, self.error_estimate, self.integrator, self.stopped_early);
        Ok(if self.domain == "line" { solution.on_line() } else { solution })
    }

    /// Does `work` on a copy of the solution, and leaves it at Ctrl-C.
    fn make<T: Send + 'static>(
        self,
        work: impl FnOnce(&Solution) -> kdv::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (py, interruption) = (self.u.py(), Interruption::default());
        let solution = self.read(&interruption)?;
        interruption.resolve(py, abandonable(py, move || work(&solution))?)
    }
}

#[pyfunction]
pub fn save(py: Python<'_>, solution: Given<'_>, path: PathBuf) -> PyResult<()> {
    let interruption = Interruption::default();
    let solution = solution.read(&interruption)?;
    let outcome = released(py, || {
        // The file holds the dispersion relation, which must not fail once the old file is gone.
        let (equation, grid) = (solution.equation(), solution.grid());
        (1..=grid.points() / 2).for_each(|m| _ = equation.dispersion_relation(grid.wavenumber(m)));
        interruption.check()?;
        io::save(&solution, path)
    });
    interruption.resolve(py, outcome)
}

#[derive(IntoPyObject)]
pub struct Loaded<'py> {
    equation: Saved<'py>,
    grid: Outline,
    x: Bound<'py, PyArray1<f64>>,
    is_on_line: bool,
    record: Record<'py>,
}

#[pyfunction]
pub fn load(py: Python<'_>, path: PathBuf, last: bool) -> PyResult<Loaded<'_>> {
    let read = move || -> kdv::Result<_> {
        let solution = if last { io::load_last(path) } else { io::load(path) }?;
        Ok((signs(&solution), solution))
    };
    let (signs, solution) = abandonable(py, read)?.or_raise(py)?;
    let grid = solution.grid();
    Ok(Loaded {
        equation: equation::saved(py, solution.equation(), grid)?,
        grid: Outline::of(grid),
        x: nodes(py, grid),
        is_on_line: solution.is_on_line(),
        record: Record::new(py, solution, signs),
    })
}

/// The mass, momentum and energy of each frame.
#[pyfunction]
pub fn invariants(solution: Given<'_>) -> PyResult<Vec<[f64; 3]>> {
    let all = solution.make(Solution::invariants)?;
    Ok(all.iter().map(|frame| [frame.mass(), frame.momentum(), frame.energy()]).collect())
}

#[pyfunction]
pub fn figure<'py>(py: Python<'py>, solution: Given<'_>, kind: String) -> PyResult<Drawing<'py>> {
    let figure = solution.make(move |solution| match &*kind {
        "profiles" => Ok(plot::profiles(solution)),
        "space_time" => Ok(plot::space_time(solution)),
        "waterfall" => Ok(plot::waterfall(solution)),
        "spectrum" => plot::spectrum(solution),
        _ => plot::drift(solution),
    })?;
    Ok(Drawing::new(py, figure))
}

/// The bytes of a GIF.
#[pyfunction]
pub fn animation(solution: Given<'_>, seconds: f64, title: Option<String>) -> PyResult<Vec<u8>> {
    solution.make(move |solution| {
        let animation = plot::animation(solution).seconds(seconds);
        title.into_iter().fold(animation, plot::Animation::title).to_gif()
    })
}
