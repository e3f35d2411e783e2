//! A solution at some times, and the distance between two.

use kdv::ndarray::Array1;
use kdv::prelude::*;

/// The first is the datum.
pub struct Frames {
    pub times: Vec<f64>,
    pub values: Vec<Array1<f64>>,
}

impl Frames {
    /// Those of a `solution`, in this unit of `height`.
    pub fn of(solution: &Solution, height: f64) -> Self {
        let values = solution.iter().map(|(_, u)| &u / height).collect();
        Self { times: solution.times().to_vec(), values }
    }

    pub fn sampled(times: Vec<f64>, solution: impl Fn(f64) -> Array1<f64>) -> Self {
        Self { values: times.iter().map(|&t| solution(t)).collect(), times }
    }

    pub fn truncate(&mut self, count: usize) {
        self.times.truncate(count);
        self.values.truncate(count);
    }
}

/// The span from the first of these `times` to the last, with a frame at each.
pub fn time_with_frames_at(times: &[f64]) -> Time {
    Time::between(times[0], times[times.len() - 1]).frames_at(times[1..].iter().copied())
}

/// The L² error of the worst frame, relative to the largest of the `right` ones. This is what
/// `Auto`'s tolerance bounds.
pub fn relative_error(found: &[Array1<f64>], right: &[Array1<f64>]) -> f64 {
    assert_eq!(found.len(), right.len());
    let errors = found.iter().zip(right).map(|(found, right)| (found - right).pow2().sum());
    (largest(errors) / largest(right.iter().map(|u| u.pow2().sum()))).sqrt()
}

/// The largest of these `sizes`, or 0. It is NaN if any of them is, which `f64::max` would hide.
pub fn largest(sizes: impl Iterator<Item = f64>) -> f64 {
    sizes.fold(0.0, |most, size| if size > most || size.is_nan() { size } else { most })
}
