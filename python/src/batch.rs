//! `kdv.solve_many`.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};

use kdv::ndarray::{ArrayView1, ArrayViewMut2};
use numpy::{PyReadonlyArray2, PyReadwriteArray3};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

use crate::interruption::{Interruption, POLL};
use crate::memory;
use crate::problem::Setting;
use crate::run::{Run, split};
use crate::solution::{Facts, Record, Signs, signs};

/// The numbers that the facts of a member take, with their text.
const PER_MEMBER: usize = 128;

/// What became of a member: the facts of its run, or its exception with any frames so far.
#[derive(IntoPyObject)]
pub enum Member<'py> {
    Solved(Facts),
    Failed((PyErr, Option<Record<'py>>)),
}

/// The times, each member unless it was never begun, and what interrupted them.
type Batch<'py> = (Vec<f64>, Vec<Option<Member<'py>>>, Option<PyErr>);

/// Solves from each row of `data` into `out`. No other thread may hold either array.
#[pyfunction]
pub fn solve_many<'py>(
    setting: &Bound<'py, PyAny>,
    data: PyReadonlyArray2<'py, f64>,
    run: &Bound<'py, PyAny>,
    report: Option<Py<PyAny>>,
    denoise: bool,
    workers: usize,
    mut out: PyReadwriteArray3<'py, f64>,
) -> PyResult<Batch<'py>> {
    let (py, interruption) = (setting.py(), Interruption::default());
    let (setting, run) = (Setting::read(setting, &interruption)?, Run::read(run)?);
    let (data, mut out) = (data.as_array(), out.as_array_mut());
    memory::for_list(py, data.nrows(), "members", PER_MEMBER)?;
    let members: Vec<_> = data.outer_iter().zip(out.outer_iter_mut().map(Mutex::new)).collect();

    let done = AtomicUsize::new(0);
    let solve = |u0: ArrayView1<'_, f64>, frames: &mut ArrayViewMut2<'_, f64>| {
        if interruption.check().is_err() {
            return Ok(None);
        }
        let problem = setting.problem(u0.to_owned())?;
        let problem = if denoise { problem.denoise()?.problem().clone() } else { problem };
        let solution = run.solve(&problem, interruption.clone())?;
        frames.assign(&solution.frames());
        Ok(Some(Facts::new(&solution, signs(&solution))))
    };
    let sweep = || {
        kdv::parallel::sweep(&members, |(u0, frames)| {
            let outcome = solve(*u0, &mut frames.lock().unwrap_or_else(PoisonError::into_inner));
            done.fetch_add(1, Ordering::Relaxed);
            outcome
        })
    };

    // A pool of its own has the threads that were asked for, and works in a forked process too.
    let pool = ThreadPoolBuilder::new().num_threads(workers).build();
    let pool = pool.map_err(|error| PyOSError::new_err(format!("{error}; give fewer workers")))?;
    run.check_memory(py, &setting, pool.current_num_threads().min(members.len()))?;
    let mut outcomes = Vec::new();
    py.detach(|| {
        let ((alive, watch), outcomes) = (mpsc::channel::<()>(), &mut outcomes);
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let _alive = alive;
                *outcomes = sweep();
            });
            while watch.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                let fraction = done.load(Ordering::Relaxed) as f64 / members.len() as f64;
                interruption.poll(report.as_ref(), fraction, None);
            }
        });
    });

    let failed = |error| {
        let (error, frames) = split(py, error);
        Some(Member::Failed((error, frames.map(|frames| Record::new(py, frames, Signs::new())))))
    };
    let members = outcomes
        .into_iter()
        .map(|outcome| outcome.map_or_else(failed, |facts| facts.map(Member::Solved)));
    Ok((run.times(), members.collect(), interruption.take()))
}
