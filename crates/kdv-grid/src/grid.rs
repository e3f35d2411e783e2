use std::f64::consts::TAU;
use std::fmt;

use ndarray::{Array1, ArrayRef1};

use crate::check::{self, Short};
use crate::{InvalidInput, require};

/// Equally spaced nodes x_j = x₀ + jh, j = 0, …, n − 1, on a circle or on an interval.
///
/// Every method that takes values on the grid takes any `ndarray` array or view, and returns an
/// error unless there is one finite value for each node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    left: f64,
    right: f64,
    points: usize,
    periodic: bool,
}

impl Grid {
    /// The fewest nodes that a grid can have.
    pub const MIN_POINTS: usize = 3;

    /// The most nodes that a grid can have, 2²⁷.
    pub const MAX_POINTS: usize = 1 << 27;

    /// `points` nodes on the periodic domain [`left`, `right`). The right end is not a node.
    pub fn periodic(left: f64, right: f64, points: usize) -> Result<Self, InvalidInput> {
        Self { left, right, points, periodic: true }.checked()
    }

    /// The periodic grid of Ostermann and Su: 2N + 1 nodes, which carry the modes −N, …, N.
    pub fn with_modes(left: f64, right: f64, highest_mode: usize) -> Result<Self, InvalidInput> {
        Self::periodic(left, right, highest_mode.saturating_mul(2).saturating_add(1))
    }

    /// `points` nodes on the interval [`left`, `right`]. Both ends are nodes.
    pub fn bounded(left: f64, right: f64, points: usize) -> Result<Self, InvalidInput> {
        Self { left, right, points, periodic: false }.checked()
    }

    fn checked(self) -> Result<Self, InvalidInput> {
        let left = check::finite("the left end of the grid", self.left)?;
        let right = check::finite("the right end of the grid", self.right)?;
        require!(
            left < right,
            "the grid's left end {} is not below its right end {}; give the smaller one first",
            Short(left),
            Short(right)
        );
        require!(
            (Self::MIN_POINTS..=Self::MAX_POINTS).contains(&self.points),
            "a grid cannot have {} points; use from {} to 2^27 = {}",
            self.points,
            Self::MIN_POINTS,
            Self::MAX_POINTS
        );
        // Fifth derivatives divide by h⁵, which must stay in range.
        let h = self.spacing();
        require!(
            (1e-50..=1e50).contains(&h),
            "the grid spacing {} is outside 1e-50 to 1e50; rescale x",
            Short(h)
        );
        require!(
            h > 2.0 * f64::EPSILON * left.abs().max(right.abs()),
            "nodes {} apart cannot be told apart near x = {}; use fewer points or shift x towards \
             0",
            Short(h),
            Short(left)
        );
        Ok(self)
    }

    /// The number of nodes, n.
    pub fn points(&self) -> usize {
        self.points
    }

    /// The left end of the domain, which is node 0.
    pub fn left(&self) -> f64 {
        self.left
    }

    /// The right end of the domain.
    pub fn right(&self) -> f64 {
        self.right
    }

    /// The length of the domain, L.
    pub fn length(&self) -> f64 {
        self.right - self.left
    }

    /// The distance between nodes, h: L/n on a periodic grid and L/(n − 1) on a bounded one.
    pub fn spacing(&self) -> f64 {
        self.length() / (self.points - usize::from(!self.periodic)) as f64
    }

    /// Whether the ends of the domain are joined.
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }

    /// The position x_j = x₀ + jh.
    pub fn node(&self, j: usize) -> f64 {
        self.left + j as f64 * self.spacing()
    }

    /// The positions of all nodes.
    pub fn nodes(&self) -> Array1<f64> {
        self.sample(|x| x)
    }

    /// The wavenumber k = 2πm/L of mode m.
    pub fn wavenumber(&self, mode: usize) -> f64 {
        TAU * mode as f64 / self.length()
    }

    /// The values of `f` at the nodes.
    pub fn sample(&self, mut f: impl FnMut(f64) -> f64) -> Array1<f64> {
        Array1::from_shape_fn(self.points, |j| f(self.node(j)))
    }

    /// Checks that `values` holds one finite number for each node. The error calls them `name`.
    pub fn check(&self, name: &str, values: &ArrayRef1<f64>) -> Result<(), InvalidInput> {
        self.check_length(name, values)?;
        match values.iter().position(|value| !value.is_finite()) {
            None => Ok(()),
            Some(j) => Err(InvalidInput::new(format!(
                "{name} is {} at node {j} (x = {}); give a finite value at every node",
                values[j],
                Short(self.node(j))
            ))),
        }
    }

    pub(crate) fn check_length(
        &self,
        name: &str,
        values: &ArrayRef1<f64>,
    ) -> Result<(), InvalidInput> {
        require!(
            values.len() == self.points,
            "{name} has {} values but the grid has {} points; give one value for each node{}",
            values.len(),
            self.points,
            if self.periodic { " (the right end is not a node)" } else { "" }
        );
        Ok(())
    }

    /// Refuses a bounded grid on behalf of an `operation` that wraps round.
    #[doc(hidden)]
    pub fn require_periodic(&self, operation: &str) -> Result<(), InvalidInput> {
        require!(
            self.periodic,
            "{operation} needs a periodic grid, not {self}; use ";
            check::Name::Periodic
        );
        Ok(())
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bracket = if self.periodic { ')' } else { ']' };
        write!(
            f,
            "{} points on [{:.6}, {:.6}{bracket}",
            self.points,
            Short(self.left),
            Short(self.right)
        )
    }
}
