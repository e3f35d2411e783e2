//! The library's pictures as plain data, which `kdv._plot` draws on matplotlib's axes.

use kdv::ndarray::Array2;
use kdv::plot::{Figure, HeatMap};
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;

use crate::errors::variant;

/// The label, whether it is logarithmic, and any fixed range.
type Axis = (String, bool, Option<[f64; 2]>);

/// The style, the label and the points as rows (x, y).
type Curve<'py> = (String, String, Bound<'py, PyArray2<f64>>);

/// The label, the ranges of x and y, and the values from the bottom row up.
type Colours<'py> = (String, [f64; 2], [f64; 2], Bound<'py, PyArray2<f64>>);

#[derive(IntoPyObject)]
pub struct Drawing<'py> {
    title: String,
    x: Axis,
    y: Axis,
    curves: Vec<Curve<'py>>,
    heat_map: Option<Colours<'py>>,
}

impl<'py> Drawing<'py> {
    pub fn new(py: Python<'py>, figure: Figure) -> Self {
        let drawing = figure.into_drawing();
        let [x, y] = [drawing.x, drawing.y].map(|axis| (axis.label, axis.log, axis.range));
        let (curves, heat_map) =
            (drawing.curves.into_iter(), drawing.heat_map.map(HeatMap::into_parts));
        Self {
            title: drawing.title,
            x,
            y,
            curves: curves
                .map(|curve| {
                    (variant(&curve.style), curve.label, rows(&curve.points).into_pyarray(py))
                })
                .collect(),
            heat_map: heat_map.map(|(label, x, y, values)| (label, x, y, values.into_pyarray(py))),
        }
    }
}

fn rows(points: &[(f64, f64)]) -> Array2<f64> {
    Array2::from_shape_fn((points.len(), 2), |(row, column)| <[f64; 2]>::from(points[row])[column])
}
