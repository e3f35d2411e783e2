//! The one account of work, and the one forecast of it.
//!
//! A unit of work is an Adams step of one grid point, about five nanoseconds. Each value that a
//! user's function gives counts the same, and so does each that a scan studies.

use std::sync::Arc;

use kdv_model::tables::Calls;

use super::report::{Outcome, Termination};

/// A run is first held against its limit when it has spent this share of that, since its first
/// steps can be far shorter than the rest. After that it is whenever its work has doubled.
const FIRST_FORECAST: f64 = 0.01;

/// A run that cannot plan its steps is not extrapolated from fewer than this many.
const FEWEST_TO_EXTRAPOLATE: u64 = 16;

/// What a run knows of the work that it has left.
#[derive(Clone, Copy, Debug)]
pub(super) enum WorkLeft {
    /// That of the steps that it has planned.
    Planned(f64),
    /// Only that it should go on as it has so far, up to this time since the datum.
    AsSoFarUntil(f64),
}

/// All that a call of `Auto` has spent, and may spend.
#[derive(Debug)]
pub(super) struct Ledger {
    budget: f64,
    spent: f64,
    /// The calls of the user's functions that have yet to be entered, and the work of one beside
    /// its values.
    calls: Arc<Calls>,
    call_work: f64,
    /// The most work that a scan has gone without.
    denied: Option<f64>,
    /// What is kept back to repeat a run of another integrator.
    reserved: f64,
    /// The work of the present run, and the most that it may take.
    of_run: f64,
    limit: f64,
    /// The work of the run and its time since the datum at the last forecast.
    last_forecast: (f64, f64),
}

impl Ledger {
    /// A ledger whose whole `budget` is open to the scans that come before any run.
    pub(super) fn new(budget: f64, call_work: f64) -> Self {
        Self {
            budget,
            spent: 0.0,
            calls: Arc::default(),
            call_work,
            denied: None,
            reserved: 0.0,
            of_run: 0.0,
            limit: budget,
            last_forecast: (0.0, 0.0),
        }
    }

    pub(super) fn budget(&self) -> f64 {
        self.budget
    }

    pub(super) fn calls(&self) -> &Arc<Calls> {
        &self.calls
    }

    pub(super) fn denied(&self) -> Option<f64> {
        self.denied
    }

    /// Whether there is this much `work` to spare for something that could also be left undone.
    pub(super) fn grants(&mut self, work: f64) -> bool {
        let is_granted = self.require(work).is_ok();
        if !is_granted {
            self.denied = Some(self.denied.unwrap_or(0.0).max(work));
        }
        is_granted
    }

    pub(super) fn spent(&self) -> f64 {
        self.spent
    }

    pub(super) fn remaining(&self) -> f64 {
        self.budget - self.spent - self.reserved
    }

    /// Keeps back this much `work`, in place of what was kept back before.
    pub(super) fn reserve(&mut self, work: f64) {
        self.reserved = work;
    }

    pub(super) fn of_run(&self) -> f64 {
        self.of_run
    }

    /// Opens the account of a run that may take this much work.
    pub(super) fn begin_run(&mut self, limit: f64) {
        (self.of_run, self.limit) = (0.0, limit);
        self.last_forecast = (0.5 * FIRST_FORECAST * limit, 0.0);
    }

    /// Ends the run unless it can afford this much more `work`.
    pub(super) fn require(&self, work: f64) -> Outcome {
        match self.of_run + work {
            needed if needed <= self.limit => Ok(()),
            needed => Err(Termination::OutOfWork(needed).into()),
        }
    }

    /// Pays in advance for some `work`, or ends the run.
    pub(super) fn charge(&mut self, work: f64) -> Outcome {
        self.record(0.0);
        self.require(work)?;
        self.record(work);
        Ok(())
    }

    /// Enters `work` that has been done, and the calls since the last entry.
    pub(super) fn record(&mut self, work: f64) {
        let [calls, values] = self.calls.take();
        let work = work + values as f64 + calls as f64 * self.call_work;
        (self.spent, self.of_run) = (self.spent + work, self.of_run + work);
    }

    /// Ends a run that is beyond its limit, or is seen to be heading beyond it. It has taken these
    /// `steps` to the time `elapsed`.
    pub(super) fn forecast(
        &mut self,
        steps: u64,
        elapsed: f64,
        left: impl FnOnce() -> WorkLeft,
    ) -> Outcome {
        let (work, (work_then, then)) = (self.of_run, self.last_forecast);
        if work < (2.0 * work_then).min(self.limit) {
            return Ok(());
        }
        self.last_forecast = (work, elapsed);
        self.require(match left() {
            WorkLeft::Planned(left) => left,
            WorkLeft::AsSoFarUntil(_) if steps < FEWEST_TO_EXTRAPOLATE => 0.0,
            WorkLeft::AsSoFarUntil(end) => {
                // Steps that lengthen make the work grow as a lower power of the time.
                let power = ((work / work_then).ln() / (elapsed / then).ln()).clamp(0.0, 1.0);
                (work * ((end / elapsed).powf(power) - 1.0)).max(0.0)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::auto::report::Stop;

    /// What a run over a unit span has spent when it ends, if it needs `work(t)` up to the time t,
    /// and what it is said to need if it ends early.
    fn spent(limit: f64, work: fn(f64) -> f64) -> (f64, Option<f64>) {
        let mut ledger = Ledger::new(f64::INFINITY, 0.0);
        ledger.begin_run(limit);
        for (step, t) in (1..=100_000_u32).map(|step| (step, f64::from(step) / 1e5)) {
            ledger.record(work(t) - ledger.of_run());
            if let Err(Stop::Ended(Termination::OutOfWork(needed))) =
                ledger.forecast(step.into(), t, || WorkLeft::AsSoFarUntil(1.0))
            {
                return (ledger.spent(), Some(needed));
            }
        }
        (ledger.spent(), None)
    }

    #[test]
    fn a_run_that_cannot_finish_ends_early_and_says_what_it_needs() {
        let (spent, needed) = spent(1e3, |t| 2e3 * t);
        assert!(spent < 25.0 && (needed.unwrap() / 2e3 - 1.0).abs() < 0.01, "{spent}, {needed:?}");
    }

    #[test]
    fn a_costly_start_does_not_end_a_run_that_fits() {
        assert_eq!(spent(1e3, |t| 900.0 * t.sqrt()), (900.0, None));
    }

    #[test]
    fn a_run_that_slows_down_stops_at_its_limit() {
        assert!(spent(1e3, |t| 1e4 * t.powi(40)).0 < 1.001e3);
    }
}
