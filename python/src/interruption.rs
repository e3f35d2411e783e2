//! How a Python exception gets out of Rust code that runs without the GIL.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, process, thread};

use kdv::{InvalidInput, Observer};
use kdv_core::internal::Forecast;
use pyo3::exceptions::{PyException, PySystemExit};
use pyo3::prelude::*;

use crate::errors::exception;

/// The time between two looks for Ctrl-C. Each takes the GIL, and may have to wait 5 ms for it.
pub const POLL: Duration = Duration::from_millis(100);

/// How many times all calls have been told to stop.
static STOPS: AtomicU32 = AtomicU32::new(0);

thread_local! {
    /// Whether an exception from a user's function is dropped, and only spoils that one call of it.
    static IS_LENIENT: Cell<bool> = const { Cell::new(false) };
}

/// Does some `work` that can go without a user's function if that raises, as a diagnostic can. A
/// table may be readable only where the run has read it, and the run must not be lost for that.
pub fn leniently<T>(work: impl FnOnce() -> T) -> T {
    let before = IS_LENIENT.replace(true);
    let outcome = work();
    IS_LENIENT.set(before);
    outcome
}

/// Ends each call that is under way with `SystemExit`, and keeps it from running Python code again.
#[pyfunction]
pub fn stop_all_calls() {
    STOPS.fetch_add(1, Ordering::Relaxed);
}

/// The first exception of one call: from a user's function, a progress bar, a signal or the exit.
#[derive(Clone, Default)]
pub struct Interruption(Arc<State>);

struct State {
    has_happened: AtomicBool,
    first: Mutex<Option<PyErr>>,
    /// The count of [`STOPS`] when the call began.
    stops: u32,
}

impl Default for State {
    fn default() -> Self {
        let stops = STOPS.load(Ordering::Relaxed);
        Self { has_happened: AtomicBool::new(false), first: Mutex::new(None), stops }
    }
}

impl Interruption {
    /// Runs Python code, unless some has already failed, and keeps its exception.
    pub fn attempt<T>(&self, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
        self.check().ok()?;
        let outcome = Python::try_attach(|py| match call(py) {
            Err(error) if IS_LENIENT.get() && error.is_instance_of::<PyException>(py) => Ok(None),
            outcome => outcome.map(Some),
        });
        let outcome = outcome.unwrap_or_else(|| Err(PySystemExit::new_err(())));
        outcome.map_err(|error| self.set(error)).ok()?
    }

    fn set(&self, error: PyErr) {
        if !self.0.has_happened.swap(true, Ordering::Relaxed) {
            *self.0.first.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
        }
    }

    /// An error for the solver to stop on, once there is an exception.
    pub fn check(&self) -> kdv::Result<()> {
        if self.0.stops != STOPS.load(Ordering::Relaxed) {
            self.set(PySystemExit::new_err(()));
        }
        match self.0.has_happened.load(Ordering::Relaxed) {
            true => Err(InvalidInput::new("the call was interrupted").into()),
            false => Ok(()),
        }
    }

    /// Runs the handlers of any signals, and tells a `report` of the `fraction` of a pass that is
    /// done, and of any `forecast` for the whole call.
    pub fn poll(&self, report: Option<&Py<PyAny>>, fraction: f64, forecast: Option<Forecast>) {
        let share = forecast.map_or(fraction, |forecast| forecast.share_done);
        let quick_tolerance = forecast.and_then(|forecast| forecast.quick_tolerance);
        self.attempt(|py| {
            py.check_signals()?;
            report.map(|report| report.call1(py, (fraction, share, quick_tolerance))).transpose()
        });
    }

    pub fn take(&self) -> Option<PyErr> {
        self.0.first.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// The `outcome` of work that may have been interrupted. The exception then is the cause of
    /// whatever the work made of it.
    pub fn resolve<T>(&self, py: Python<'_>, outcome: kdv::Result<T>) -> PyResult<T> {
        self.take().map_or_else(|| outcome.map_err(|error| exception(py, &error)), Err)
    }
}

/// Stops a run on another thread than Python's.
impl Observer for Interruption {
    fn watches_steps(&self) -> bool {
        false
    }

    fn check_in(&mut self) -> kdv::Result<()> {
        self.check()
    }
}

/// Polls from within a run on Python's own thread, which spares a short run the start of another.
pub struct Poller<'a> {
    interruption: &'a Interruption,
    report: Option<&'a Py<PyAny>>,
    fraction: f64,
    forecast: Option<Forecast>,
    last: Instant,
}

impl<'a> Poller<'a> {
    pub fn new(interruption: &'a Interruption, report: Option<&'a Py<PyAny>>) -> Self {
        Self { interruption, report, fraction: 0.0, forecast: None, last: Instant::now() }
    }
}

impl Observer for Poller<'_> {
    fn watches_steps(&self) -> bool {
        false
    }

    fn progress(&mut self, fraction: f64) {
        self.fraction = fraction;
    }

    fn forecast(&mut self, forecast: Forecast) {
        self.forecast = Some(forecast);
    }

    fn check_in(&mut self) -> kdv::Result<()> {
        if self.last.elapsed() >= POLL {
            self.interruption.poll(self.report, self.fraction, self.forecast);
            self.last = Instant::now();
        }
        self.interruption.check()
    }
}

/// Does `work` without the GIL.
pub fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
    py.detach(|| outside_a_dead_pool(work))
}

/// Does `work` without the GIL, and hands it a function to call often, which fails after Ctrl-C.
pub fn cancellable<T: Send>(
    py: Python<'_>,
    interruption: &Interruption,
    work: impl FnOnce(&(dyn Fn() -> kdv::Result<()> + Sync)) -> kdv::Result<T> + Send,
) -> PyResult<T> {
    let poller = Mutex::new(Poller::new(interruption, None));
    let check_in = || poller.lock().unwrap_or_else(PoisonError::into_inner).check_in();
    interruption.resolve(py, released(py, || work(&check_in)))
}

/// Does `work` that cannot be stopped on a thread of its own, and at Ctrl-C leaves that to finish.
pub fn abandonable<T: Send + 'static>(
    py: Python<'_>,
    interruption: &Interruption,
    work: impl FnOnce() -> T + Send + 'static,
) -> kdv::Result<T> {
    let (alive, watch) = mpsc::channel::<()>();
    let worker = thread::Builder::new().spawn(move || {
        let _alive = alive;
        outside_a_dead_pool(work)
    })?;
    py.detach(move || {
        while watch.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            interruption.poll(None, 0.0, None);
            interruption.check()?;
        }
        Ok(worker.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    })
}

/// A forked process inherits the global thread pool without its threads, and would wait for ever.
/// All work that may transform a large grid goes through here.
pub fn outside_a_dead_pool<T>(work: impl FnOnce() -> T) -> T {
    /// The first process that could have started the pool, or 0.
    static OWNER: AtomicU32 = AtomicU32::new(0);
    let owner = OWNER.compare_exchange(0, process::id(), Ordering::SeqCst, Ordering::SeqCst);
    let is_forked = owner.is_err_and(|owner| owner != process::id());
    if is_forked { kdv::spectral::engine::alone(work) } else { work() }
}
