//! The explicit part of an equation with a forcing or factors, whose functions can fail.

use kdv_grid::{Grid, InvalidInput};
use kdv_spectral::engine::{Modes, RealTransform};

use super::Medium;
use super::remainder::Remainder;
use crate::Result;

/// The [`Remainder`] of a system, and the first failure of a user's function in it.
///
/// An integrator's kernel cannot fail. So N turns into NaN, and whoever drives the kernel asks
/// `Semilinear::check` for the reason.
pub(super) struct Varying {
    pub(super) remainder: Remainder,
    /// The same between the nodes, once that has been needed.
    staggered: Option<Remainder>,
    pub(super) fault: Option<InvalidInput>,
}

impl Varying {
    /// `units` are the scale A and the drift Ū.
    pub(super) fn new(
        medium: Medium,
        units: [f64; 2],
        grid: Grid,
        transform: &mut RealTransform,
    ) -> Result<Self> {
        Ok(Self {
            remainder: Remainder::new(medium, units, (grid, 0.0), transform)?,
            staggered: None,
            fault: None,
        })
    }

    pub(super) fn multiplier(&self) -> Option<&Modes> {
        self.remainder.multiplier.as_ref()
    }

    /// Sets `out` to N, for a `state` w at a rescaled time.
    pub(super) fn evaluate(
        &mut self,
        transform: &mut RealTransform,
        gradient: &Modes,
        state: (&Modes, f64),
        out: &mut Modes,
    ) {
        if self.fault.is_none() {
            self.fault = self.remainder.evaluate(transform, gradient, state, out).err();
        }
        if self.fault.is_some() {
            out.set(0, f64::NAN.into());
        }
    }

    /// The same between the nodes, at the time of the last evaluation.
    pub(super) fn evaluate_staggered(
        &mut self,
        transform: &mut RealTransform,
        gradient: &Modes,
        w: &Modes,
        out: &mut Modes,
    ) -> Result<(), InvalidInput> {
        let staggered = match &mut self.staggered {
            Some(staggered) => staggered,
            none => none.insert(self.remainder.staggered(transform)?),
        };
        let place @ (_, [rescaled, _]) = self.remainder.place();
        staggered.go_back(place, transform)?;
        staggered.evaluate(transform, gradient, (w, rescaled), out)
    }
}
