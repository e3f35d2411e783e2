use std::ops::{Deref, DerefMut};

use num_complex::Complex64;

const CACHE_LINE: usize = 64;

/// A buffer of reals that starts on a cache line, so that no vector load straddles two.
#[derive(Debug)]
pub struct Aligned {
    storage: Vec<f64>,
    start: usize,
    end: usize,
}

impl Aligned {
    /// `len` zeros.
    pub fn zeros(len: usize) -> Self {
        let slack = CACHE_LINE / size_of::<f64>();
        let storage = vec![0.0; len + slack];
        let start = storage.as_ptr().align_offset(CACHE_LINE).min(slack);
        Self { storage, start, end: start + len }
    }

    /// The buffer as complex numbers. Its length must be even.
    pub(crate) fn complex(&mut self) -> &mut [Complex64] {
        bytemuck::cast_slice_mut(self)
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.storage[self.start..self.end]
    }
}

impl DerefMut for Aligned {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..self.end]
    }
}
