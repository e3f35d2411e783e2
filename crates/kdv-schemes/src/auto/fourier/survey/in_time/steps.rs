//! The steps that the functions of t allow.
//!
//! An Adams step τ errs by about 0.33 τ ∇⁵N, with the fifth difference on steps of that size. A
//! function adds its own fifth difference to that, times its weight. Where it is smooth this goes
//! as τ⁶, which gives the step for any local error. The steps end at a jump. A kink is closed in
//! on, until the error of a step across it is negligible.

use kdv_core::internal::{Behaviour, Cell, magnitude};

use super::{DT_DS, InTime};
use crate::Result;
use crate::auto::fourier::bounds::ORDER;
use crate::auto::fourier::time_axis::{Segment, TimeAxis};
use crate::auto::tuning::LOSING_ANGLE;
use crate::kernels::semilinear::Medium;

/// The error constant γ₅ of the Adams–Bashforth predictor.
const ERROR_CONSTANT: f64 = 95.0 / 288.0;

impl InTime<'_> {
    /// The steps that the cells allow, and the relative error that is left of what is not smooth.
    /// Pieces of it `may_be_held` if the nodes see all that the forcing does.
    pub(in crate::auto::fourier::survey) fn axis(
        &self,
        weights: &[f64],
        negligible: f64,
        may_be_held: bool,
    ) -> Result<(TimeAxis, f64)> {
        let Some((Medium { rescaling, .. }, scan)) = &self.scanned else {
            return Ok((TimeAxis::steady(self.span), 0.0));
        };
        let (mut segments, mut rescaled, mut breaks, root) =
            (Vec::new(), 0.0, 0.0_f64, (ORDER as f64).recip());
        let (mut unresolved, mut reached, mut rate_before) = (0.0, 0.0, 0.0);
        let is_rescaled = rescaling.leading().is_some();
        for cell @ &Cell { ends: [from, to], .. } in scan.cells() {
            let ([smooth, rough], rate) = (local_errors(cell, weights), least_rate(cell));
            // A step may span more than one sample where that stays negligible as if it were
            // smooth. The error at a kink then grows as the square of the step, and at a jump only
            // as the step. The signs of those errors depend on where the steps happen to fall. The
            // roots are taken apart, since the quotient overflows in the far tail of a pulse.
            let lengthening = (negligible.powf(root) / rough.powf(root)).max(1.0);
            breaks =
                breaks.hypot(if rough > 0.0 { rough * lengthening * lengthening } else { 0.0 });
            // A jump lies somewhere in the gap before the cell, and rounded times make noise in it.
            let full_rate = weighed(cell, weights, |f| magnitude(f.range));
            let by_jump =
                (from - reached) * (full_rate + std::mem::replace(&mut rate_before, full_rate));
            breaks =
                breaks.hypot(by_jump).hypot(cell.length() * weighed(cell, weights, |f| f.noise));
            unresolved += cell.length() * weighed(cell, weights, |f| f.unresolved);

            let step = rate * cell.spacing();
            let (unit_step, longest) = (step / smooth.powf(root), step * lengthening);
            let losing_steps = std::array::from_fn(|i| {
                let difference =
                    |f: &Behaviour| if f.is_smooth { f.higher_differences[i] } else { 0.0 };
                let effect = self.span.length() * weighed(cell, weights, difference);
                LOSING_ANGLE * step / effect.powf((Behaviour::ORDERS[i] as f64).recip())
            });
            rescaled = if is_rescaled { rescaled + (from - reached) * rate } else { from };
            let is_constant = cell.is_constant();
            segments.push(Segment {
                elapsed: from,
                rescaled,
                until: to,
                is_constant,
                unit_step,
                losing_steps,
                longest,
                rate,
            });
            (rescaled, reached) = (rescaled + rescaling.between(from, to)?, to);
        }
        let span = if is_rescaled { rescaled } else { self.span.length() };
        Ok((TimeAxis::new(self.span, rescaling, segments, span, may_be_held), breaks + unresolved))
    }
}

/// The rate at which some `part` of each function in a `cell` changes the solution.
pub(super) fn weighed(cell: &Cell, weights: &[f64], part: impl Fn(&Behaviour) -> f64) -> f64 {
    let parts = cell.functions.iter().map(part).zip(weights).filter(|(part, _)| *part > 0.0);
    least_rate(cell) * parts.map(|(part, weight)| part * weight).sum::<f64>()
}

/// The local errors of a step from one sample of a `cell` to the next: from the functions that are
/// smooth there, and from the others.
pub(super) fn local_errors(cell: &Cell, weights: &[f64]) -> [f64; 2] {
    [true, false].map(|is_smooth| {
        let difference = |f: &Behaviour| if f.is_smooth == is_smooth { f.difference } else { 0.0 };
        ERROR_CONSTANT * cell.spacing() * weighed(cell, weights, difference)
    })
}

/// The least ds/dt in a `cell`.
fn least_rate(cell: &Cell) -> f64 {
    cell.functions[DT_DS].range[1].recip()
}
