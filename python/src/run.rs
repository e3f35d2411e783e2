//! One run: its method, its times, and `kdv.solve`.

use std::sync::Arc;
use std::thread;

use kdv::{Auto, Error, Observer, Problem, Solution, Time};
use kdv_core::memory;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::errors::{OrRaise, exception};
use crate::grid::Outline;
use crate::interruption::{Interruption, POLL, Poller, abandonable, released};
use crate::memory::{PER_ITEM, for_list};
use crate::problem::Setting;
use crate::schemes::{self, AnyScheme};
use crate::solution::{Record, Signs, signs};

/// The diagnostics of more values than this take long enough for Ctrl-C to be wanted.
const QUICKLY_DIAGNOSED: usize = 1 << 20;

/// A call of a Python function takes about 5 µs, which is as long as this much of `Auto`'s work.
const CALL_WORK: f64 = 1000.0;

/// The numbers that a run keeps beside each frame: its time, in a few lists.
const PER_FRAME: usize = 8;

pub struct Run {
    method: Method,
    time: Time,
    /// The arrays that the method holds on the user's grid, beyond those of the problem.
    arrays: usize,
}

enum Method {
    Auto(Auto),
    Scheme(AnyScheme),
}

#[derive(FromPyObject)]
struct Options<'py> {
    start: f64,
    until: f64,
    frame_count: usize,
    frame_times: Option<PyReadonlyArray1<'py, f64>>,
    tolerance: f64,
    work_budget: Option<f64>,
    scheme: Option<Bound<'py, PyAny>>,
    step: Option<f64>,
    allow_unstable: bool,
    memory_limit: f64,
}

impl Run {
    pub fn read(run: &Bound<'_, PyAny>) -> PyResult<Self> {
        let options: Options<'_> = run.extract()?;
        let time = Time::between(options.start, options.until).frames(options.frame_count);
        let mut time = time.memory_limit(options.memory_limit as u64);
        if let Some(times) = options.frame_times {
            let times = times.as_array();
            for_list(run.py(), times.len(), "frames", PER_ITEM)?;
            time = time.frames_at(times.to_vec());
        }
        if let Some(step) = options.step {
            time = time.step(step);
        }
        if options.allow_unstable {
            time = time.allow_unstable();
        }
        let auto = Auto::tolerance(options.tolerance).call_work(CALL_WORK);
        let method = match &options.scheme {
            Some(scheme) => Method::Scheme(schemes::read(scheme)?),
            None => Method::Auto(options.work_budget.map_or(auto, |work| auto.work_budget(work))),
        };
        let arrays = options.scheme.as_ref().map_or(Ok(0), schemes::arrays)?;
        Ok(Self { method, time, arrays })
    }

    /// The times of the frames, once there is known to be room for them.
    pub fn times(&self) -> Vec<f64> {
        (0..=self.time.frame_count()).map(|frame| self.time.frame_time(frame)).collect()
    }

    /// Checks that there is room for this many `runs` at once. `Auto` asks again for each of its
    /// own grids.
    pub fn check_memory(&self, py: Python<'_>, setting: &Setting, runs: usize) -> PyResult<()> {
        // Times that cannot be meant get their own error from the run.
        let frames = self.time.check(setting.grid).map_or(0, |()| self.time.frame_count() + 1);
        let points = setting.grid.points();
        let stored = frames.saturating_mul(points + PER_FRAME);
        let each = memory::on_grid(points, setting.arrays() + self.arrays).saturating_add(stored);
        let what = || match runs {
            1 => format!("a run with {frames} frames of {points} points"),
            _ => format!("{runs} workers, each with {frames} frames of {points} points"),
        };
        memory::check(each.saturating_mul(runs), what).or_raise(py)
    }

    pub fn solve(&self, problem: &Problem, observer: impl Observer) -> kdv::Result<Solution> {
        match &self.method {
            Method::Auto(auto) => problem.solve_with(auto, self.time.clone(), observer),
            Method::Scheme(scheme) => problem.solve_with(scheme, self.time.clone(), observer),
        }
    }
}

/// The exception for an `error`, and the frames that it held.
pub fn split(py: Python<'_>, error: Error) -> (PyErr, Option<Solution>) {
    let raised = exception(py, &error);
    match error {
        Error::BlowUp { frames, .. }
        | Error::Interrupted { frames, .. }
        | Error::ToleranceNotMet { frames: Some(frames), .. } => (raised, Some(*frames)),
        _ => (raised, None),
    }
}

/// Returns the frames so far, and the exception to raise.
#[pyfunction]
pub fn solve<'py>(
    setting: &Bound<'py, PyAny>,
    u0: PyReadonlyArray1<'py, f64>,
    run: &Bound<'py, PyAny>,
    report: Option<Py<PyAny>>,
) -> PyResult<(Option<Record<'py>>, Option<PyErr>)> {
    let (py, interruption) = (setting.py(), Interruption::default());
    let (setting, run) = (Setting::read(setting, &interruption)?, Run::read(run)?);
    run.check_memory(py, &setting, 1)?;
    let (u0, poller) = (u0.as_array().to_owned(), Poller::new(&interruption, report.as_ref()));
    let outcome = released(py, || run.solve(&setting.problem(u0)?, poller));
    let (error, solution) = match outcome.map_err(|error| split(py, error)) {
        Ok(solution) => (None, Some(solution)),
        Err((error, frames)) => (Some(error), frames),
    };
    let record = solution.map(|solution| {
        let (solution, signs) = diagnose(py, solution, &interruption);
        Record::new(py, solution, signs)
    });
    Ok((record, interruption.take().or(error)))
}

fn diagnose(py: Python<'_>, solution: Solution, interruption: &Interruption) -> (Solution, Signs) {
    if interruption.check().is_err() {
        return (solution, Signs::new());
    }
    if solution.frames().len() <= QUICKLY_DIAGNOSED {
        let signs = released(py, || signs(&solution));
        return (solution, signs);
    }
    let solution = Arc::new(solution);
    let shared = Arc::clone(&solution);
    let signs = abandonable(py, interruption, move || signs(&shared));
    // It also fails if no thread can be started, and the signs must not be lost then.
    let signs = match signs {
        Err(_) if interruption.check().is_ok() => released(py, || self::signs(&solution)),
        signs => signs.unwrap_or_default(),
    };
    // After Ctrl-C the other thread still reads the frames. Without room for a copy, wait for it.
    let is_shared = || Arc::strong_count(&solution) > 1;
    if is_shared() && memory::check(solution.frames().len(), String::new).is_err() {
        py.detach(|| {
            while is_shared() {
                thread::sleep(POLL);
            }
        });
    }
    (Arc::unwrap_or_clone(solution), signs)
}

/// How many frames a `run` on this `grid` will have.
#[pyfunction]
pub fn frame_count(run: &Bound<'_, PyAny>, grid: Outline) -> PyResult<usize> {
    let (py, Run { time, .. }) = (run.py(), Run::read(run)?);
    time.check(grid.grid(py)?).or_raise(py)?;
    Ok(time.frame_count() + 1)
}
