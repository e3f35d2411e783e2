//! Single runs, for the tests that hold each bound against the error that it bounds.

use kdv_core::internal::{Domain, Recorder, root_mean_square};
use ndarray::{Array1, ArrayView1};

use super::driver::Driver;
use super::elements::Elements;
use super::fourier::Fourier;
use super::integrator::Integrator;
use super::ledger::Ledger;
use super::line::OnLine;
use super::outputs::OutputTimes;
use super::plan::Plan;
use super::report::Errors;
use crate::{Etdrk4, Problem, Time};

/// What one run of a `plan` up to the time `end` says of its errors, and its last frame. The
/// problem's functions are scanned for this `tolerance`.
pub(super) fn one_run(
    problem: &Problem,
    end: f64,
    plan: &Plan,
    tolerance: f64,
) -> (Errors, Array1<f64>) {
    fn run(mut integrator: impl Integrator, plan: &Plan, driver: &mut Driver<'_>) -> Errors {
        driver.records = true;
        integrator.run(plan, None, driver).unwrap().errors
    }
    let (time, observer) = (Time::until(end), &mut ());
    let outputs = &OutputTimes::new(problem, &time);
    let recorder = Recorder::start(problem, "one run", &time, observer).unwrap();
    let mut driver = Driver::new(outputs, recorder, Ledger::new(f64::INFINITY, 0.0));
    let ledger = &mut driver.ledger;
    let errors = match problem.domain() {
        Domain::Periodic => {
            run(Fourier::new(problem, None, outputs, tolerance, ledger).unwrap(), plan, &mut driver)
        }
        Domain::Line(line) => {
            run(OnLine::new(problem, line, outputs, tolerance, ledger).unwrap(), plan, &mut driver)
        }
        Domain::Interval(_) => {
            run(Elements::new(problem, outputs, ledger).unwrap(), plan, &mut driver)
        }
    };
    (errors, driver.recorder.finish(Ok(()), end, 0).unwrap().last().to_owned())
}

/// The solution at the time `end` on the problem's own grid, by so many `steps` of another method.
pub(super) fn by_etdrk4(problem: &Problem, end: f64, steps: f64) -> Array1<f64> {
    problem.solve(Etdrk4::new(), Time::until(end).step(end / steps)).unwrap().last().to_owned()
}

/// The distance of `u` from the `exact` values, relative to the larger of those and the `datum`.
pub(super) fn relative_error(
    u: &Array1<f64>,
    exact: &Array1<f64>,
    datum: ArrayView1<'_, f64>,
) -> f64 {
    root_mean_square(&(u - exact)) / root_mean_square(exact).max(root_mean_square(datum))
}

/// The `bound` must hold, and be no more than `looseness` times the `error`.
#[track_caller]
pub(super) fn assert_bounds(bound: f64, error: f64, looseness: f64) {
    assert!(error <= bound && bound <= looseness * error, "bound {bound:.2e}, error {error:.2e}");
}
