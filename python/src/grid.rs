//! From the user's x to a grid.

use kdv::Grid;
use kdv::io::{ProfileReader, RightEnd};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::interruption::outside_a_dead_pool;
use crate::memory;

/// A grid as Python keeps it: its two ends, its points, and whether it is periodic.
#[derive(Clone, Copy, FromPyObject, IntoPyObject)]
pub struct Outline(f64, f64, usize, bool);

impl Outline {
    pub fn of(grid: Grid) -> Self {
        Self(grid.left(), grid.right(), grid.points(), grid.is_periodic())
    }

    pub fn grid(self, py: Python<'_>) -> PyResult<Grid> {
        let Self(left, right, points, is_periodic) = self;
        (if is_periodic { Grid::periodic } else { Grid::bounded })(left, right, points).or_raise(py)
    }
}

pub fn nodes(py: Python<'_>, grid: Grid) -> Bound<'_, PyArray1<f64>> {
    // Rounding can put the last node of an interval just outside it.
    grid.sample(|x| x.min(grid.right())).into_pyarray(py)
}

/// Judges `x` and `u` as the columns of a file. Returns the grid, its nodes and the reader's notes.
#[pyfunction]
pub fn place<'py>(
    x: PyReadonlyArray1<'py, f64>,
    u: PyReadonlyArray1<'py, f64>,
    is_periodic: bool,
    endpoint: Option<bool>,
) -> PyResult<(Outline, Bound<'py, PyArray1<f64>>, Vec<String>)> {
    let (py, reader) = (x.py(), ProfileReader::new());
    // The last node of a window or an interval is its right end.
    let reader = match if is_periodic { endpoint } else { Some(true) } {
        Some(true) => reader.right_end(RightEnd::Repeated),
        Some(false) => reader.right_end(RightEnd::Excluded),
        None => reader,
    };
    let (x, u) = (x.as_array(), u.as_array());
    memory::for_list(py, x.len().max(u.len()), "nodes", memory::BASIC)?;
    let profile = outside_a_dead_pool(|| reader.read_arrays(Some(&x), &u)).or_raise(py)?;
    let mut grid = profile.grid();
    if !is_periodic {
        grid = Grid::bounded(grid.left(), grid.right(), grid.points() + 1).or_raise(py)?;
    }
    Ok((Outline::of(grid), nodes(py, grid), profile.notes().to_vec()))
}
