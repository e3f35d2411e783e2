//! The shape of the layer, and the ramp inside it that joins the two levels.

use std::f64::consts::FRAC_2_SQRT_PI;

use kdv_grid::Grid;
use kdv_model::{Coefficient, Equation};
use libm::erfc;

use super::Layout;
use super::far_field::{Factor, Level};

/// An edge of the layer is down to 1e-12 at this many of its widths from its middle.
pub(super) const FAINT_EDGE: f64 = 5.0;

/// From this many widths on, an edge is 0 or 1 to rounding.
const END_OF_EDGE: f64 = 6.5;

/// Functions of the distance d from the seam, which is positive at the left end of the box.
///
/// ```text
/// σ = ½S (erf((d + P/2)/w) − erf((d − P/2)/w))        g = R + (L − R) · ½erfc(−d/w)
/// ```
pub(super) struct Profile {
    pub(super) grid: Grid,
    pub(super) layout: Layout,
    pub(super) levels: [Level; 2],
    pub(super) factors: Vec<Factor>,
    pub(super) equation: Equation,
}

/// The far values of each coefficient, and the levels, at one time.
pub(super) struct Terms {
    coefficients: [[f64; 2]; Coefficient::ALL.len()],
    levels: [f64; 2],
}

/// A step from 0 to 1 as `z` passes 0.
fn rise(z: f64) -> f64 {
    if z.abs() < END_OF_EDGE { 0.5 * erfc(-z) } else { f64::from(z > 0.0) }
}

impl Profile {
    /// d/w.
    fn depth(&self, x: f64) -> f64 {
        let (from_left, from_right) = (x - self.grid.left(), x - self.grid.right());
        (if from_left < -from_right { from_left } else { from_right }) / self.layout.edge
    }

    fn half_plateau(&self) -> f64 {
        0.5 * self.layout.plateau / self.layout.edge
    }

    /// σ.
    pub(super) fn damping(&self, x: f64) -> f64 {
        let (z, half) = (self.depth(x).abs(), self.half_plateau());
        self.layout.strength * (rise(half - z) - rise(-half - z))
    }

    /// What is left at `x` of a function's departure from its level, which must not reach the seam.
    pub(super) fn taper(&self, x: f64) -> f64 {
        rise(2.0 * (self.depth(x).abs() - self.half_plateau()))
    }

    /// The ramp between the two `far` values.
    fn ramp(&self, x: f64, [left, right]: [f64; 2]) -> f64 {
        let z = self.depth(x);
        if z > 0.0 { left + (right - left) * rise(-z) } else { right + (left - right) * rise(z) }
    }

    /// The `value` at `x` of a function with these `far` values, made periodic.
    pub(super) fn joined(&self, x: f64, value: f64, far: [f64; 2]) -> f64 {
        let (level, ramp) = (far[usize::from(self.depth(x) < 0.0)], self.ramp(x, far));
        value - (value - level) * (1.0 - self.taper(x)) + (ramp - level)
    }

    /// g.
    pub(super) fn rest(&self, x: f64, t: f64) -> f64 {
        self.ramp(x, self.levels.map(|level| level.at(t)))
    }

    pub(super) fn terms(&self, t: f64) -> Terms {
        // A factor that fails is reported where the equation itself uses it.
        let coefficients = Coefficient::ALL.map(|which| {
            let factor = self.equation.factor_in_time(which, t).unwrap_or(0.0);
            let in_space = self.factors.iter().find(|factor| factor.coefficient == which);
            let far = in_space.map_or([1.0; 2], |factor| factor.far);
            far.map(|far| far * factor * self.equation.coefficient(which))
        });
        Terms { coefficients, levels: self.levels.map(|level| level.at(t)) }
    }

    /// The source for which g solves the equation with the layer.
    pub(super) fn source(&self, &Terms { coefficients, levels }: &Terms, x: f64) -> f64 {
        let (jump, decays) = (levels[0] - levels[1], self.levels.map(|level| level.decay));
        let width = self.layout.edge;
        let z = self.depth(x);
        if z.abs() >= self.half_plateau() + END_OF_EDGE {
            return 0.0;
        }
        let share = rise(z);
        let blend = |[left, right]: [f64; 2]| right + (left - right) * share;
        let (g, of) = (blend(levels), |which: Coefficient| blend(coefficients[which as usize]));
        let slope = jump * 0.5 * FRAC_2_SQRT_PI * (-z * z).exp() / width;
        let speed = of(Coefficient::Advection)
            + g * (of(Coefficient::Nonlinearity) + of(Coefficient::Cubic) * g)
            + of(Coefficient::Viscosity) * 2.0 * z / width
            + of(Coefficient::Dispersion) / width * (4.0 * z * z - 2.0) / width;
        let uneven_decay = share * (1.0 - share) * (decays[1] - decays[0]) * jump;
        self.damping(x) * g + speed * slope + uneven_decay
    }
}
