//! Signs that a solution is wrong. All the work is done when they are asked for.

mod conservation;
mod defect;
mod driven;
mod ends;
mod evidence;
mod interval;
mod laws;
mod line;
mod open_end;
mod reference;
mod seam;
mod sign;
mod spectrum;

pub use line::tapered;
pub use seam::seam_mismatch;
pub use sign::Diagnostic;

use crate::Solution;
use crate::domain::Domain;
use evidence::Evidence;

/// Flaws of the datum or the grid below this share of the solution are not reported.
const NOTICEABLE: f64 = 1e-6;

impl Solution {
    /// What looks wrong with this solution; empty if nothing does. The diagnostics also show when
    /// the solution is printed.
    ///
    /// They are set so that a run which is 10 % wrong gets at least one. Only
    /// [`NotPeriodic`](Diagnostic::NotPeriodic) and [`UnderResolved`](Diagnostic::UnderResolved),
    /// which start at 1e-6, are meant to show for a run that is right to 1e-5, and on an interval
    /// those about the datum. They and those about the equation's functions are the only ones for
    /// a solution with an [`error_estimate`](Self::error_estimate).
    ///
    /// On the whole line no invariant holds in the window, and the error of a fixed step is not
    /// looked for: only the datum's ends, the spectrum and the layer are checked.
    ///
    /// A call may transform every frame, and solve a few short stretches of the run again.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let is_unchecked = self.error_estimate().is_none() && self.times().len() > 1;
        let idle = self.equation().idle_factors();
        let mut signs: Vec<_> =
            idle.map(|coefficient| Diagnostic::IdleFactor { coefficient }).collect();
        match &self.domain {
            Domain::Periodic => signs.extend(self.periodic_signs(is_unchecked)),
            Domain::Line(line) => signs.extend(line::signs(self, line)),
            Domain::Interval(given) => {
                signs.extend(if is_unchecked {
                    interval::signs(&Evidence::new(self))
                } else {
                    Vec::new()
                });
                signs.extend(if given.are_lost() { Vec::new() } else { ends::signs(self, given) });
                signs.extend(open_end::signs(self, given));
            }
        }
        signs.extend(&self.signs);
        signs
    }

    fn periodic_signs(&self, is_unchecked: bool) -> Vec<Diagnostic> {
        let mut signs = Vec::new();
        if let Some(seam) = seam::seam(self.first()).filter(|seam| seam.mismatch > NOTICEABLE) {
            signs.push(Diagnostic::NotPeriodic { mismatch: seam.mismatch, is_kink: seam.is_kink });
        }
        signs.extend(seam::of_terms(self));
        if !is_unchecked && spectrum::is_plainly_resolved(self, NOTICEABLE) {
            return signs;
        }
        let evidence = Evidence::new(self);
        let (time, tail) = spectrum::worst_tail(&evidence);
        if tail > NOTICEABLE {
            signs.push(Diagnostic::UnderResolved { time, tail });
        }
        if is_unchecked {
            let mut errors = conservation::signs(&evidence);
            // Solving again is the costly check, and is for runs that look well so far.
            if errors.is_empty() && tail < spectrum::HOPELESS_TAIL {
                errors.extend(defect::sign(&evidence, tail));
            }
            // A full spectrum is harmless in a short run, so the cut is named only as a cause.
            if !errors.is_empty() {
                signs.extend(spectrum::reaches_cut(&evidence));
            }
            signs.append(&mut errors);
        }
        signs
    }
}
