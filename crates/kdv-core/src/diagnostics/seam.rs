//! The join between the ends of a periodic datum, forcing or factor.

use kdv_model::{Coefficient, Term};
use ndarray::{ArrayView1, aview1};

use super::{Diagnostic, NOTICEABLE};
use crate::Solution;
use crate::values::range;

/// The fourth differences on each side that the join is compared with.
const NEIGHBOURS: usize = 8;

/// A forcing is read at these shares of the span, which no period divides.
const LOOKS: [f64; 3] = [0.236, 0.569, 0.902];

/// A flaw at the join.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seam {
    /// Its size, relative to the range of the datum.
    pub(super) mismatch: f64,
    /// Whether the two sides meet within the cell that joins them.
    pub(super) is_kink: bool,
}

/// The size of a defect at the join, if fourth differences there dwarf those on both sides of it.
pub fn seam_mismatch(u: ArrayView1<'_, f64>) -> Option<f64> {
    seam(u).map(|seam| seam.mismatch)
}

/// The forcing and the factors that jump at the join. A sponge is left out, since it is often meant
/// to.
pub(super) fn of_terms(solution: &Solution) -> Vec<Diagnostic> {
    let (equation, start) = (solution.equation(), solution.times()[0]);
    let sign = |coefficient: Option<Coefficient>, share: f64| {
        let x = solution.grid().nodes().to_vec();
        let (t, mut values) = (start + share * (solution.final_time() - start), x.clone());
        match coefficient {
            Some(which) => equation.sample_factor_in_space(which, &x, &mut values).ok()?,
            None => equation.sample_forcing(&x, t, &mut values).ok()?,
        }
        let jump =
            seam(aview1(&values)).filter(|seam| !seam.is_kink && seam.mismatch > NOTICEABLE)?;
        Some(Diagnostic::TermNotPeriodic { coefficient, mismatch: jump.mismatch })
    };
    let signs = equation.extra_terms().filter_map(|term| match term {
        Term::Forcing => LOOKS.into_iter().find_map(|share| sign(None, share)),
        Term::FactorInSpace(which) if which != Coefficient::Damping => sign(Some(which), 0.0),
        _ => None,
    });
    signs.collect()
}

pub(super) fn seam(u: ArrayView1<'_, f64>) -> Option<Seam> {
    let n = u.len();
    if n < 2 * NEIGHBOURS {
        return None;
    }
    let fourth = |first: usize| -> f64 {
        [1.0, -4.0, 6.0, -4.0, 1.0].iter().zip(first..).map(|(c, j)| c * u[j % n]).sum()
    };
    let largest = |top: f64, first| top.max(fourth(first).abs());
    let across = (n - 4..n).fold(0.0, largest);
    let beside = (0..NEIGHBOURS).chain(n - 4 - NEIGHBOURS..n - 4).fold(0.0, largest);
    // Continue each side as a cubic: these are the gaps between the two at both ends of the cell.
    let gaps = [-fourth(n - 1), fourth(n - 4)];
    let touch = gaps[0].abs().min(gaps[1].abs()) < beside + 0.05 * across;
    let is_kink = touch || (gaps[0] < 0.0) != (gaps[1] < 0.0);
    let [low, high] = range(u);
    // A jump of 1 has a fourth difference of 3.
    (across > 10.0 * beside && high > low)
        .then(|| Seam { mismatch: across / (3.0 * (high - low)), is_kink })
}

#[cfg(test)]
mod tests {
    use ndarray::Array1;

    use super::*;

    fn is_kink(left: f64, right: f64, u: fn(f64) -> f64) -> Option<bool> {
        let u = Array1::from_shape_fn(64, |j| u(left + (right - left) * j as f64 / 64.0));
        seam(u.view()).map(|seam| seam.is_kink)
    }

    #[test]
    fn jumps_are_told_from_kinks() {
        assert_eq!(is_kink(0.0, std::f64::consts::TAU, f64::sin), None);
        assert_eq!(is_kink(-2.0, 2.0, f64::sin), Some(false));
        assert_eq!(is_kink(-2.0, 2.5, f64::cos), Some(false));
        assert_eq!(is_kink(-2.0, 2.0, f64::cos), Some(true));
        // The same, sampled at the centres of the cells.
        assert_eq!(is_kink(-2.0 + 1.0 / 32.0, 2.0 + 1.0 / 32.0, f64::cos), Some(true));
    }
}
