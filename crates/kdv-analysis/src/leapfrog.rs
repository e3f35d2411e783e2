//! The three two-step schemes of Aderogba and Appadu, which share one form of roots:
//!
//! ```text
//! ξ = e^{ipw/2} (−is ± √(1 − s²)),      p = 0, 1, 2 for Schemes 1, 2, 3
//! ```
//!
//! They are stable while |s(w)| < 1. With A = (a + U)/h and B = β/h³,
//!
//! ```text
//! Scheme 1    s = sin w (τA + 2τB(cos w − 1))
//! Scheme 2    s = σ (1 + 2τA − 8τBσ²),      σ = sin(w/2)
//! Scheme 3    s = sin w (1 + τA + 2τB(cos w − 1))
//! ```

use num_complex::Complex64;

use crate::Linearisation;
use crate::search::bisect;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Leapfrog {
    ZabuskyKruskal,
    EulerBox,
    WangWangHu,
}

impl Leapfrog {
    /// The physical root, then the computational one.
    pub(crate) fn roots(self, linear: &Linearisation, w: f64, step: f64) -> [Complex64; 2] {
        let w = linear.orientation() * w;
        let s = self.sine(rates(linear), w, step);
        let shift = Complex64::cis(0.5 * w * f64::from(self as u8));
        let cosine = Complex64::from((1.0 - s) * (1.0 + s)).sqrt();
        // Beyond the limit this keeps ξ(−w) the conjugate of ξ(w).
        let cosine = if w < 0.0 { cosine.conj() } else { cosine };
        [cosine, -cosine].map(|cosine| shift * (cosine - Complex64::new(0.0, s)))
    }

    pub(crate) fn largest_stable_step(self, linear: &Linearisation) -> f64 {
        let (a, b) = rates(linear);
        // s = 1 + τ·slope at w = π (Scheme 2) or w = π/2 (Scheme 3), and must stay within ±1.
        let slope = match self {
            Self::ZabuskyKruskal => return self.largest_sine((a, b), 1.0).recip(),
            _ if a == 0.0 && b == 0.0 => return f64::INFINITY,
            Self::EulerBox => 2.0 * a - 8.0 * b,
            Self::WangWangHu => a - 2.0 * b,
        };
        if slope >= 0.0 {
            return 0.0;
        }
        let is_stable = |step| self.largest_sine((a, b), step) <= 1.0 + 4.0 * f64::EPSILON;
        let necessary = -2.0 / slope;
        if is_stable(necessary) { necessary } else { bisect(0.0, necessary, is_stable) }
    }

    fn sine(self, (a, b): (f64, f64), w: f64, step: f64) -> f64 {
        let half = (0.5 * w).sin();
        let rate = step * (a - 4.0 * b * half * half);
        match self {
            Self::ZabuskyKruskal => w.sin() * rate,
            Self::EulerBox => half * (1.0 + 2.0 * rate),
            Self::WangWangHu => w.sin() * (1.0 + rate),
        }
    }

    /// max |s(w)|, from the critical points of s.
    fn largest_sine(self, (a, b): (f64, f64), step: f64) -> f64 {
        let cosines = match self {
            Self::EulerBox => [-1.0, 1.0 - (1.0 + 2.0 * step * a) / (12.0 * step * b)],
            Self::ZabuskyKruskal | Self::WangWangHu => {
                // The roots of 4τB cos²w + p cos w − 2τB.
                let p = f64::from(matches!(self, Self::WangWangHu)) + step * (a - 2.0 * b);
                let q = -0.5 * (p + p.hypot(32.0_f64.sqrt() * step * b).copysign(p));
                [q / (4.0 * step * b), -2.0 * step * b / q]
            }
        };
        let inside = cosines.into_iter().filter(|cosine| cosine.abs() <= 1.0);
        inside.map(|cosine| self.sine((a, b), cosine.acos(), step).abs()).fold(0.0, f64::max)
    }
}

/// A and B as the stencil sees them, after any mirroring.
fn rates(linear: &Linearisation) -> (f64, f64) {
    (
        linear.orientation() * linear.advection_rate(),
        linear.orientation() * linear.dispersion_rate(),
    )
}
