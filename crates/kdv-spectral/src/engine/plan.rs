//! Complex transforms, planned once and shared.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::Aligned;

/// Longer plans are not kept: they would hold much memory, and a run dwarfs their planning.
const LONGEST_KEPT: usize = 1 << 16;
const PLANS_KEPT: usize = 64;

type Plan = Arc<dyn rustfft::Fft<f64>>;

/// A forward complex transform with its scratch space.
///
/// There is no inverse: callers reverse the order of the modes, which costs them nothing and
/// keeps a second table of twiddle factors out of the cache.
pub(crate) struct Fft {
    plan: Plan,
    scratch: Aligned,
}

impl Fft {
    pub(crate) fn new(len: usize) -> Self {
        Self::from_plan(if len <= LONGEST_KEPT { shared_plan(len) } else { fresh_plan(len) })
    }

    fn from_plan(plan: Plan) -> Self {
        Self { scratch: Aligned::zeros(2 * plan.get_outofplace_scratch_len()), plan }
    }

    /// Another transform with the same plan.
    pub(crate) fn share(&self) -> Self {
        Self::from_plan(Arc::clone(&self.plan))
    }

    pub(crate) fn len(&self) -> usize {
        self.plan.len()
    }

    /// Transforms the start of `input`, which is left undefined, into the start of `output`.
    pub(crate) fn run(&mut self, input: &mut [Complex64], output: &mut [Complex64]) {
        let len = self.plan.len();
        self.plan.process_outofplace_with_scratch(
            &mut input[..len],
            &mut output[..len],
            self.scratch.complex(),
        );
    }
}

impl fmt::Debug for Fft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Fft({})", self.plan.len())
    }
}

fn fresh_plan(len: usize) -> Plan {
    FftPlanner::new().plan_fft_forward(len)
}

fn shared_plan(len: usize) -> Plan {
    static RECENT: Mutex<VecDeque<Plan>> = Mutex::new(VecDeque::new());
    let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = recent.iter().position(|plan| plan.len() == len).and_then(|i| recent.remove(i));
    let plan = kept.unwrap_or_else(|| fresh_plan(len));
    recent.push_front(Arc::clone(&plan));
    recent.truncate(PLANS_KEPT);
    plan
}

/// The least length from `at_least` up whose real transform is fast: 16·2ᵃ times 1, 3, 5, 9, 15 or
/// 27.
pub fn fast_length(at_least: usize) -> usize {
    let candidates =
        [1, 3, 5, 9, 15, 27].map(|odd| odd * at_least.div_ceil(odd).next_power_of_two().max(16));
    candidates.into_iter().fold(usize::MAX, usize::min)
}

/// Whether `len` has no prime factor above 31, the largest that rustfft has a butterfly for.
pub(crate) fn is_smooth(mut len: usize) -> bool {
    for factor in 2..=31 {
        while len.is_multiple_of(factor) {
            len /= factor;
        }
    }
    len == 1
}
