//! Plans, made once and shared by all runs and threads.

use std::collections::VecDeque;
use std::hint;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError, Weak};

/// Longer plans are not kept: they would hold much memory, and a run dwarfs their planning.
const LONGEST_KEPT: usize = 1 << 16;
const PLANS_KEPT: usize = 64;

/// A fork can leave a shelf locked for good, so there are spares.
const SHELVES: usize = 4;

/// A lock is tried this many times, which outlasts a look-up by another thread.
const TRIES: usize = 256;

/// The plans of one kind that are in use, and the last few short ones that were.
///
/// It never waits for a lock, because a forked process inherits the locks of threads that it does
/// not have. It passes over a shelf that stays locked, and at worst makes a plan again.
pub(super) struct Cache<T: ?Sized>([Mutex<Plans<T>>; SHELVES]);

struct Plans<T: ?Sized> {
    /// The most recently used comes first.
    short: VecDeque<(usize, Arc<T>)>,
    long: Vec<(usize, Weak<T>)>,
}

impl<T: ?Sized> Cache<T> {
    pub(super) const fn new() -> Self {
        Self([const { Mutex::new(Plans { short: VecDeque::new(), long: Vec::new() }) }; SHELVES])
    }

    /// The plan for this length, from `make` if there is none.
    pub(super) fn get(&self, len: usize, make: impl FnOnce() -> Arc<T>) -> Arc<T> {
        let shelves = || self.0.iter().filter_map(lock_if_free);
        if let Some(plan) = shelves().find_map(|mut shelf| shelf.find(len)) {
            return plan;
        }
        // Planning holds no lock. Two threads may then make the same plan, which does no harm.
        let plan = make();
        if let Some(mut shelf) = shelves().next() {
            shelf.insert(len, &plan);
        }
        plan
    }
}

fn lock_if_free<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    for _ in 0..TRIES {
        match mutex.try_lock() {
            Ok(guard) => return Some(guard),
            Err(TryLockError::Poisoned(poisoned)) => return Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => hint::spin_loop(),
        }
    }
    None
}

impl<T: ?Sized> Plans<T> {
    fn find(&mut self, len: usize) -> Option<Arc<T>> {
        if len > LONGEST_KEPT {
            let mut matches = self.long.iter().filter(|(known, _)| *known == len);
            return matches.find_map(|(_, plan)| plan.upgrade());
        }
        let (_, plan) =
            self.short.remove(self.short.iter().position(|(known, _)| *known == len)?)?;
        self.insert(len, &plan);
        Some(plan)
    }

    fn insert(&mut self, len: usize, plan: &Arc<T>) {
        if len > LONGEST_KEPT {
            self.long.retain(|(_, plan)| plan.strong_count() > 0);
            self.long.push((len, Arc::downgrade(plan)));
        } else {
            self.short.truncate(PLANS_KEPT - 1);
            self.short.push_front((len, Arc::clone(plan)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_plan_is_kept_until_it_is_the_oldest_of_too_many() {
        let cache = Cache::new();
        let get = |len, tag| *cache.get(len, || Arc::new(tag));
        (0..PLANS_KEPT).for_each(|len| assert_eq!(get(len, "first"), "first"));
        assert_eq!(get(0, "second"), "first");
        get(PLANS_KEPT, "first");
        assert_eq!([get(0, "second"), get(1, "second")], ["first", "second"]);
    }

    #[test]
    fn a_lock_that_is_never_released_stops_nothing() {
        let cache = Cache::new();
        let get = |tag| *cache.get(8, || Arc::new(tag));
        let _inherited = cache.0[0].lock();
        assert_eq!([get("first"), get("second")], ["first", "first"]);
        let _all: Vec<_> = cache.0[1..].iter().map(Mutex::lock).collect();
        assert_eq!(get("third"), "third");
    }

    #[test]
    fn a_long_plan_is_shared_only_while_it_is_in_use() {
        let cache = Cache::new();
        let get = |tag| cache.get(LONGEST_KEPT + 1, || Arc::new(tag));
        let held = get("first");
        assert_eq!(*get("second"), "first");
        drop(held);
        assert_eq!(*get("third"), "third");
    }
}
