//! The norm of a spectrum from each mode up.

use kdv_spectral::engine::peak;

/// The norm of the modes of a function from each one up.
#[derive(Debug)]
pub struct Tails(Vec<f64>);

impl Tails {
    /// From the `sizes` of the modes.
    pub fn of(mut sizes: Vec<f64>) -> Self {
        let (unit, mut sum) = (peak(&sizes).clamp(f64::MIN_POSITIVE, f64::MAX), 0.0);
        for size in sizes.iter_mut().rev() {
            sum += (*size / unit).powi(2);
            *size = unit * sum.sqrt();
        }
        Self(sizes)
    }

    /// The tails that a `function` of each mode and its tail gives, which is called from the
    /// highest mode down.
    #[must_use]
    pub fn map_from_the_top(mut self, mut function: impl FnMut(usize, f64) -> f64) -> Self {
        let mut above = 0.0_f64;
        for (mode, tail) in self.0.iter_mut().enumerate().rev().filter(|(_, tail)| **tail > 0.0) {
            above = above.max(function(mode, *tail));
            *tail = above;
        }
        self
    }

    /// How many modes are known.
    pub fn modes(&self) -> usize {
        self.0.len()
    }

    /// The norm of the modes from this one up.
    pub fn from(&self, mode: usize) -> f64 {
        self.0.get(mode).copied().unwrap_or(0.0)
    }

    /// The lowest mode from which on the norm is within `size`.
    pub fn band(&self, size: f64) -> usize {
        self.0.partition_point(|&tail| tail > size)
    }
}
