//! `kdv.Solution`, both ways, and what is made from one.

use std::path::PathBuf;

use kdv::ndarray::Array2;
use kdv::plot::{self, Animation, frames};
use kdv::{Solution, io};
use kdv_core::internal::SolutionView;
use kdv_core::memory::{check, check_grid, on_grid};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::equation::{self, Saved};
use crate::errors::{OrRaise, variant};
use crate::figure::Drawing;
use crate::grid::{Outline, nodes};
use crate::interruption::{Interruption, abandonable, cancellable, leniently};
use crate::memory::{BASIC, PER_ITEM};
use crate::wording::worded;

/// The kind and the message of each diagnostic.
pub type Signs = Vec<(String, String)>;

pub fn signs(solution: &Solution) -> Signs {
    leniently(|| solution.diagnostics()).iter().map(|sign| (variant(sign), worded(*sign))).collect()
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
    #[pyo3(item("_end_conditions"))]
    end_conditions: Option<String>,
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
            end_conditions: solution.end_conditions(),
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
    #[pyo3(attribute("_frames"))]
    frames: (PyReadonlyArray1<'py, f64>, PyReadonlyArray2<'py, f64>),
    scheme: String,
    integrator: Option<String>,
    steps: u64,
    error_estimate: Option<f64>,
    stopped_early: bool,
}

impl Given<'_> {
    /// Does `work` on the frames where they lie, with room for this many more `arrays` of a frame's
    /// length. Ctrl-C stops it.
    fn make<T: Send>(
        self,
        arrays: usize,
        work: impl FnOnce(SolutionView<'_>) -> kdv::Result<T> + Send,
    ) -> PyResult<T> {
        let (py, interruption) = (self.equation.py(), Interruption::default());
        let (times, frames) = (self.frames.0.as_slice()?, self.frames.1.as_array());
        let (grid, count) = (self.grid.grid(py)?, times.len());
        let numbers =
            on_grid(grid.points(), BASIC + arrays).saturating_add(count.saturating_mul(PER_ITEM));
        check(numbers, || format!("the work on {count} frames of {grid}")).or_raise(py)?;

        let equation = equation::read(&self.equation, grid, &interruption)?;
        let blank = Array2::zeros((1, grid.points()));
        let run = Solution::from_frames(equation, grid, self.scheme, vec![0.0], blank)
            .or_raise(py)?
            .with_record(self.steps, self.error_estimate, self.integrator, self.stopped_early);
        let run = if self.domain == "line" { run.on_line() } else { run };
        cancellable(py, &interruption, |check_in| {
            work(SolutionView::new(&run, times, frames.view(), check_in)?)
        })
    }
}

#[pyfunction]
pub fn save(solution: Given<'_>, path: PathBuf) -> PyResult<()> {
    // A dispersion relation that raises stops the writing at its first frame, like Ctrl-C.
    solution.make(0, |solution| io::save_view(solution, &path))
}

/// The equation, the grid, its nodes, whether it is a window on the line, and the frames.
#[derive(IntoPyObject)]
pub struct Loaded<'py>(Saved<'py>, Outline, Bound<'py, PyArray1<f64>>, bool, Record<'py>);

#[pyfunction]
pub fn load(py: Python<'_>, path: PathBuf, last: bool) -> PyResult<Loaded<'_>> {
    let read = move || -> kdv::Result<_> {
        let solution = if last { io::load_last(path) } else { io::load(path) }?;
        check_grid(solution.grid().points(), BASIC)?;
        Ok((signs(&solution), solution))
    };
    let interruption = Interruption::default();
    let (signs, solution) =
        interruption.resolve(py, abandonable(py, &interruption, read).flatten())?;
    let grid = solution.grid();
    Ok(Loaded(
        equation::saved(py, solution.equation(), grid)?,
        Outline::of(grid),
        nodes(py, grid),
        solution.is_on_line(),
        Record::new(py, solution, signs),
    ))
}

/// The mass, momentum and energy, each as a row over the frames.
#[pyfunction]
pub fn invariants<'py>(
    py: Python<'py>,
    solution: Given<'_>,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let all = solution.make(0, |solution| solution.invariants())?;
    let value = |(row, frame): (usize, usize)| {
        let frame = &all[frame];
        [frame.mass(), frame.momentum(), frame.energy()][row]
    };
    Ok(Array2::from_shape_fn((3, all.len()), value).into_pyarray(py))
}

#[pyfunction]
pub fn figure<'py>(py: Python<'py>, solution: Given<'_>, kind: &str) -> PyResult<Drawing<'py>> {
    // A curve is an array of x and one of u. The few of the other pictures fit in the basic room.
    let ridges = if kind == "waterfall" { solution.frames.0.as_array().len() } else { 0 };
    let figure = solution.make(2 * ridges.min(frames::RIDGES), |solution| match kind {
        "profiles" => Ok(frames::profiles(solution)),
        "space_time" => Ok(frames::space_time(solution)),
        "waterfall" => Ok(frames::waterfall(solution)),
        "spectrum" => frames::spectrum(solution),
        _ => frames::drift(solution),
    })?;
    Ok(Drawing::new(py, figure))
}

/// Saves a GIF. Returns the characters of the `title` that its font lacks.
#[pyfunction]
pub fn animation(
    solution: Given<'_>,
    path: PathBuf,
    seconds: f64,
    title: Option<&str>,
) -> PyResult<String> {
    solution.make(0, |solution| {
        let animation = Animation::of(solution).seconds(seconds);
        title.into_iter().fold(animation, Animation::title).save(path)
    })?;
    Ok(title.map(plot::missing_glyphs).unwrap_or_default())
}
