//! The tally of the calls that one solve makes of a user's functions.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::Equation;

/// What the functions have been asked since the tally was last [taken](Self::take).
#[derive(Debug, Default)]
pub struct Calls {
    calls: AtomicU64,
    values: AtomicU64,
    has_forced: AtomicBool,
}

impl Calls {
    /// Counts a call for this many `values`.
    pub fn count(&self, values: usize) {
        self.calls.fetch_add(1, Relaxed);
        self.values.fetch_add(values as u64, Relaxed);
    }

    /// The numbers of calls and of values, which then start from 0 again.
    pub fn take(&self) -> [u64; 2] {
        // Most steps make no call, and looking is cheaper than swapping.
        if self.calls.load(Relaxed) == 0 {
            return [0; 2];
        }
        [&self.calls, &self.values].map(|count| count.swap(0, Relaxed))
    }

    /// Whether the forcing has ever been anything but 0.
    pub fn has_forced(&self) -> bool {
        self.has_forced.load(Relaxed)
    }

    /// A `function` of t that is counted.
    pub fn of_time(
        self: &Arc<Self>,
        function: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
    ) -> Arc<dyn Fn(f64) -> f64 + Send + Sync> {
        let calls = Arc::clone(self);
        Arc::new(move |t| {
            calls.count(1);
            function(t)
        })
    }

    /// An `equation` whose forcing and factors are counted.
    pub fn of_equation(self: &Arc<Self>, mut equation: Equation) -> Equation {
        let Some(functions) = equation.functions.as_mut().map(Arc::make_mut) else {
            return equation;
        };
        let calls = Arc::clone(self);
        functions.forcing.wrap(|forcing| {
            Arc::new(move |x, t, out| {
                calls.count(x.len());
                forcing(x, t, out);
                if !calls.has_forced() && out.iter().any(|f| f.abs() > 0.0) {
                    calls.has_forced.store(true, Relaxed);
                }
            })
        });
        functions.in_time.iter_mut().for_each(|slot| slot.wrap(|factor| self.of_time(factor)));
        for slot in &mut functions.in_space {
            let calls = Arc::clone(self);
            slot.wrap(|factor| {
                Arc::new(move |x, out| {
                    calls.count(x.len());
                    factor(x, out);
                })
            });
        }
        equation
    }
}
