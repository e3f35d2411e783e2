//! A forcing, by Strang's splitting: half of τf(t + τ/2) before a step, and half after it.

use kdv_core::internal::max_abs;
use kdv_spectral::engine::Modes;
use kdv_spectral::modewise;
use num_complex::Complex64;

use crate::kernels::semilinear::Semilinear;
use crate::kernels::source::Source;
use crate::{Problem, Result};

/// The system of a `problem` without its forcing, and the modes of its datum.
pub(super) fn unforced(problem: &Problem) -> Result<(Semilinear, Modes)> {
    if !problem.equation().depends_on_space() {
        return Semilinear::about_the_mean(problem, None, None);
    }
    let datum = problem.initial().to_owned();
    let unforced = Problem::new(problem.equation().unforced(), problem.grid(), datum)?;
    Semilinear::about_the_mean(&unforced, None, Some(max_abs(problem.initial()).max(1.0)))
}

pub(super) struct Forcing {
    pub(super) step: f64,
    source: Source,
    /// Its modes on the problem's grid, and on that of the products.
    sampled: Modes,
    f: Modes,
}

impl Forcing {
    /// The forcing of a `problem` whose state is held like `v`, if it has one.
    pub(super) fn of(problem: &Problem, v: &Modes) -> Option<Self> {
        let (source, mut f) = (Source::of(problem)?, v.clone());
        f.fill(Default::default());
        Some(Self { step: 0.0, source, sampled: Modes::zeros(problem.grid().points()), f })
    }

    /// Takes `v` through the step from `time`, where `advance` takes it through an unforced one.
    pub(super) fn around(
        &mut self,
        system: &mut Semilinear,
        v: &mut Modes,
        time: f64,
        advance: impl FnOnce(&mut Modes) -> Result<()>,
    ) -> Result<()> {
        let (grid, Self { step, source, sampled, f }) = (system.grid(), self);
        let kept = 0..grid.points().div_ceil(2);
        if !source.is_known() {
            system.transform().values().copy_from_slice(source.at(time + 0.5 * *step)?);
            system.transform().forward(sampled);
            kept.clone().for_each(|mode| f.set(mode, sampled.mode(mode)));
        }
        let half = 0.5 * *step / system.scale();
        modewise!(v = |f| v + f * half);
        // The formulas need a mean of zero. What the forcing has added to it only carries the waves.
        let mean = v.mode(0);
        v.set(0, Complex64::ZERO);
        advance(v)?;
        let distance = system.equation().nonlinearity() * system.scale() * mean.re * *step;
        for mode in kept {
            v.set(mode, v.mode(mode) * Complex64::cis(-grid.wavenumber(mode) * distance));
        }
        v.set(0, mean);
        modewise!(v = |f| v + f * half);
        Ok(())
    }
}
