//! The compiled half of the Python package: functions from plain data to plain data.
//!
//! The classes, their defaults and their docstrings are in `python/kdv`, which has checked the type
//! of every argument. No Python object holds a Rust one, so each pickles by itself.

mod batch;
mod equation;
mod errors;
mod exact;
mod figure;
mod functions;
mod grid;
mod interruption;
mod memory;
mod problem;
mod run;
mod scattering;
mod schemes;
mod solution;
mod stability;
mod wording;

/// The solver itself. It is not public API.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        batch::solve_many,
        equation::{describe, fractional_frequencies, whitham_frequencies},
        exact::{exact_properties, exact_values, soliton_gas},
        grid::place,
        interruption::stop_all_calls,
        problem::check,
        run::{frame_count, solve},
        scattering::{bands, bands_figure, discriminant, radiation, solitons, solitons_figure},
        solution::{animation, figure, invariants, load, save},
        stability::{largest_stable_step, modes, stability_figure},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
