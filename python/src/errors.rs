//! Errors as the exceptions of `kdv._errors`.

use std::fmt::Debug;

use kdv::Error;
use kdv::io::Fault;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::wording;

/// The exception for an `error`, without its frames.
pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    build(py, error).map_or_else(|failure| failure, PyErr::from_value)
}

/// For the `?` of a function that Python calls.
pub trait OrRaise<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T>;
}

impl<T, E: Into<Error>> OrRaise<T> for Result<T, E> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T> {
        self.map_err(|error| exception(py, &error.into()))
    }
}

/// The name of an enum's variant.
pub fn variant(value: &impl Debug) -> String {
    format!("{value:?}").chars().take_while(char::is_ascii_alphanumeric).collect()
}

fn build<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let fields = PyDict::new(py);
    let mut cause = error;
    while let Error::Interrupted { cause: deeper, .. } = cause {
        cause = deeper;
    }
    let class = match cause {
        Error::UnstableStep { step, limit, .. } => {
            fields.set_item("step", step)?;
            fields.set_item("limit", limit)?;
            "UnstableStepError"
        }
        Error::BlowUp { time, .. } => {
            fields.set_item("time", time)?;
            "BlowUpError"
        }
        Error::ToleranceNotMet { reached, obstacle, budget_needed, breakdown_time, .. } => {
            fields.set_item("reached", reached)?;
            fields.set_item("obstacle", variant(obstacle))?;
            fields.set_item("budget_needed", budget_needed)?;
            fields.set_item("breakdown_time", breakdown_time)?;
            "ToleranceError"
        }
        Error::File { cause: failure, .. } if Fault::of(cause).is_none() => {
            let class = PyErr::from(std::io::Error::from(failure.kind())).get_type(py);
            return class.call1((wording::of_error(error),));
        }
        _ => "InputError",
    };
    let errors = py.import("kdv._errors")?;
    errors.call_method(
        "from_rust",
        (errors.getattr(class)?, wording::of_error(error)),
        Some(&fields),
    )
}
