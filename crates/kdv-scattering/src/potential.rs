//! The samples as a smooth potential q on [0, 1].
//!
//! Inside this crate the window is the unit of length, so no scale of x or u leaves the range of
//! f64. Wavenumbers are L times the user's, and q and E are L² times.

use std::f64::consts::TAU;

use kdv_grid::check::Short;
use kdv_grid::{Grid, InvalidInput, require};
use kdv_model::Equation;
use kdv_model::tables::Taker;
use kdv_spectral::engine::{Modes, RealTransform, peak};
use ndarray::{ArrayRef1, s};
use num_complex::Complex64;

use crate::warning::{NOTICEABLE, Warning};

/// The most radians that ψ may turn, or e-folds that it may grow, across the window. It keeps the
/// memory below about 500 MB.
pub(crate) const MOST_PHASE: f64 = 1e6;

/// Top modes whose root mean square is below this share of max |q| are rounding. Without them,
/// oversampled data cost no more than their one transform.
const NEGLIGIBLE: f64 = 1e-15;

/// An end is judged by up to this many nodes, in case a ripple crosses zero at the last.
const END_NODES: usize = 8;

/// Rounding acts like a change in q of up to this share of the largest |q| or |E| in play.
pub(crate) const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// The trigonometric interpolant of q = L²u/s.
#[derive(Clone, Debug)]
pub(crate) struct Potential {
    /// q = Re Σ A_m e^{2πimx}.
    amplitudes: Vec<Complex64>,
    /// The least and the greatest sample.
    pub(crate) range: [f64; 2],
    /// The mean of |q|.
    pub(crate) mean_size: f64,
    /// The height of the top tenth of the modes, which stands for what the samples leave open.
    pub(crate) ripple: f64,
    /// The largest |q| at the last few nodes on each side.
    pub(crate) ends: f64,
}

/// s = 6β/ε, if the equation is KdV.
pub(crate) fn unit_of_u(equation: &Equation) -> Result<f64, InvalidInput> {
    Taker::PlainKdv.check(equation, "the scattering transform")?;
    let unit = 6.0 * equation.dispersion() / equation.nonlinearity();
    require!(
        unit.is_normal(),
        "the scattering transform is not defined for {equation}; give a non-zero nonlinearity and \
         dispersion"
    );
    Ok(unit)
}

impl Potential {
    /// The right end of a bounded grid counts only towards [`Self::ends`].
    pub(crate) fn new(
        equation: &Equation,
        grid: Grid,
        u: &ArrayRef1<f64>,
    ) -> Result<Self, InvalidInput> {
        let unit = unit_of_u(equation)?;
        grid.check("u", u)?;
        let area = grid.length().powi(2);
        let to_q = |u: f64| u / unit * area;
        let largest = |u: &ArrayRef1<f64>| u.fold(0.0, |top: f64, u| top.max(u.abs()));
        let size = to_q(largest(u)).abs();
        require!(
            size.sqrt() <= MOST_PHASE,
            "the profile is too deep for its window: L√|εu/6β| is {:.3}, and the limit is {}; \
             check the units of u and the coefficients, or shorten the window",
            Short(size.sqrt()),
            Short(MOST_PHASE)
        );
        let edge = (grid.points() / 100).clamp(1, END_NODES);
        let ends = largest(&u.slice(s![..edge])).max(largest(&u.slice(s![u.len() - edge..])));

        let n = grid.points() - usize::from(!grid.is_periodic());
        let (mut range, mut sum) = ([f64::INFINITY, f64::NEG_INFINITY], 0.0);
        let modes = RealTransform::new(n).into_modes(|values| {
            for (q, &u) in values.iter_mut().zip(u) {
                *q = to_q(u);
                range = [range[0].min(*q), range[1].max(*q)];
                sum += q.abs();
            }
        });
        let amplitudes = significant_amplitudes(&modes, n, size);
        let ripple = ripple(&amplitudes, n);
        Ok(Self { amplitudes, range, mean_size: sum / n as f64, ripple, ends: to_q(ends).abs() })
    }

    /// max |q|.
    pub(crate) fn size(&self) -> f64 {
        self.range[1].max(-self.range[0])
    }

    /// The highest mode whose amplitude is at least `least`.
    pub(crate) fn highest_mode(&self, least: f64) -> usize {
        self.amplitudes.iter().rposition(|a| a.norm_sqr() >= least * least).unwrap_or(0)
    }

    /// q at each of these `fractions` of every one of `cells` equal cells.
    pub(crate) fn sample<const N: usize>(
        &self,
        cells: usize,
        fractions: [f64; N],
    ) -> [Vec<f64>; N] {
        let (mut transform, mut modes) = (RealTransform::new(cells), Modes::zeros(cells));
        fractions.map(|fraction| {
            let angle = TAU * fraction / cells as f64;
            let shifted = (self.amplitudes.iter().enumerate())
                .map(|(m, amplitude)| amplitude * Complex64::cis(m as f64 * angle));
            modes.set_to_samples_of(cells, shifted);
            transform.inverse(&modes).to_vec()
        })
    }

    pub(crate) fn under_resolved(&self) -> Option<Warning> {
        let range = self.range[1] - self.range[0];
        (self.ripple > (NOTICEABLE * range).max(ROUNDING * self.size()))
            .then(|| Warning::UnderResolved { ripple: self.ripple / range })
    }
}

/// The amplitudes of the `modes` of `n` samples, up to the last that is more than rounding.
fn significant_amplitudes(modes: &Modes, n: usize, size: f64) -> Vec<Complex64> {
    let mut squares = 0.0;
    let highest = (1..=modes.highest()).rev().find(|&m| {
        squares += 2.0 * modes.mode(m).norm_sqr();
        squares > (NEGLIGIBLE * size).powi(2)
    });
    let copies = |m| if m == 0 || 2 * m == n { 1.0 } else { 2.0 };
    (0..=highest.unwrap_or(0)).map(|m| copies(m) * modes.mode(m)).collect()
}

fn ripple(amplitudes: &[Complex64], n: usize) -> f64 {
    // Two modes at least, since a symmetry may empty every other one.
    let first = (n / 2).saturating_sub((n / 20).max(1)).max(1);
    if amplitudes.len() <= first {
        return 0.0;
    }
    let top = amplitudes.iter().enumerate().map(|(m, a)| a * f64::from(m >= first));
    let mut modes = Modes::zeros(n);
    modes.set_to_samples_of(n, top);
    peak(RealTransform::new(n).inverse(&modes))
}
