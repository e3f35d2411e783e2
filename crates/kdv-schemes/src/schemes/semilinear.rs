//! The equation as the spectral schemes see it.

use kdv_grid::Grid;
use kdv_model::Equation;
use kdv_spectral::engine::{Modes, RealTransform, real_symbol};
use kdv_spectral::vectorized;
use num_complex::Complex64;

use crate::{Problem, Result};

/// The equation for the modes of w = u − ū, seen from a frame that moves at the speed V:
///
/// ```text
/// ŵ_t = λ ŵ − ik F(w),      λ = symbol(k) − ik(Ū − V),      F = the modes of f(ū + w) − Ūw
/// ```
///
/// where f is the nonlinear flux, and Ū = mean(f′(u)) is the drift that it gives to short waves.
/// Any ū, Ū and V give the same equation; they only decide what the scheme treats exactly.
pub(crate) struct Semilinear {
    equation: Equation,
    grid: Grid,
    mean: f64,
    drift: f64,
    spread: f64,
    frame_speed: f64,
    /// The coefficients of w, w² and w³ in F.
    flux: [f64; 3],
    transform: RealTransform,
    scratch: Modes,
    /// Whether the transform still holds the result of [`Self::values`].
    holds_values: bool,
}

impl Semilinear {
    /// The form with ū = Ū = V = 0, and the modes of the datum.
    pub(crate) fn plain(problem: &Problem) -> (Self, Modes) {
        Self::new(problem, 0.0, 0.0)
    }

    /// The form with V = 0 whose linear part holds the mean and its drift, which are conserved.
    pub(crate) fn about_the_mean(problem: &Problem) -> (Self, Modes) {
        let speeds =
            problem.initial().fold(0.0, |sum, &u| sum + problem.equation().nonlinear_speed(u));
        Self::new(problem, problem.mean(), speeds / problem.grid().points() as f64)
    }

    fn new(problem: &Problem, mean: f64, drift: f64) -> (Self, Modes) {
        let (equation, grid) = (problem.equation().clone(), problem.grid());
        let (epsilon, gamma) = (equation.nonlinearity(), equation.cubic());
        let linear = if gamma == 0.0 { 0.0 } else { equation.nonlinear_speed(mean) - drift };
        let flux = [linear, epsilon / 2.0 + gamma * mean, gamma / 3.0];
        let (mut transform, mut modes) =
            (RealTransform::new(grid.points()), Modes::zeros(grid.points()));
        transform.values().iter_mut().zip(problem.initial()).for_each(|(w, u)| *w = u - mean);
        transform.forward(&mut modes);
        let scratch = modes.clone();
        let squares = problem
            .initial()
            .fold(0.0, |sum, &u| sum + (equation.nonlinear_speed(u) - drift).powi(2));
        let spread = (squares / grid.points() as f64).sqrt();
        (
            Self {
                equation,
                grid,
                mean,
                drift,
                spread,
                frame_speed: 0.0,
                flux,
                transform,
                scratch,
                holds_values: false,
            },
            modes,
        )
    }

    /// The same form on a grid of `points` nodes.
    pub(crate) fn on_grid_of(&self, points: usize) -> Result<Self> {
        Ok(Self {
            equation: self.equation.clone(),
            grid: Grid::periodic(self.grid.left(), self.grid.right(), points)?,
            transform: RealTransform::new(points),
            scratch: Modes::zeros(points),
            holds_values: false,
            ..*self
        })
    }

    /// Moves the frame with `w`: V minimises ‖w_t + V w_x‖, so that a travelling wave stands still.
    pub(crate) fn follow(&mut self, w: &Modes) {
        let mut flux = w.clone();
        self.flux(w, &mut flux);
        let (mut along, mut slope) = (0.0, 0.0);
        for mode in 1..=w.highest() {
            let minus_w_x = self.gradient(mode) * w.mode(mode);
            let w_t = self.rate(mode) * w.mode(mode) + self.gradient(mode) * flux.mode(mode);
            along += (w_t * minus_w_x.conj()).re;
            slope += minus_w_x.norm_sqr();
        }
        if (along / slope).is_finite() {
            self.frame_speed += along / slope;
        }
    }

    pub(crate) fn points(&self) -> usize {
        self.grid.points()
    }

    /// The root mean square of f′(u₀) − Ū.
    pub(crate) fn spread(&self) -> f64 {
        self.spread
    }

    /// −ik.
    pub(crate) fn gradient(&self, mode: usize) -> Complex64 {
        real_symbol(self.grid, mode, |k| Complex64::new(0.0, -k))
    }

    /// λ.
    pub(crate) fn rate(&self, mode: usize) -> Complex64 {
        real_symbol(self.grid, mode, |k| self.equation.symbol(k))
            + self.gradient(mode) * (self.drift - self.frame_speed)
    }

    /// The fastest that a part of the linear rate turns this mode, before any cancellation.
    pub(crate) fn gross_frequency(&self, mode: usize) -> f64 {
        let k = self.grid.wavenumber(mode);
        self.equation.symbol(k).im.abs() + k * (self.drift.abs() + self.frame_speed.abs())
    }

    /// Sets `out` to F(w), in two transforms.
    pub(crate) fn flux(&mut self, w: &Modes, out: &mut Modes) {
        self.flux_at_nodes(w).forward(out);
    }

    /// Replaces `w` with F(w).
    pub(crate) fn flux_in_place<'a>(&mut self, w: &'a mut Modes) -> &'a Modes {
        self.flux_at_nodes(w).forward(w);
        w
    }

    fn flux_at_nodes(&mut self, w: &Modes) -> &mut RealTransform {
        let (flux, transform) = (self.flux, self.transform());
        let values = transform.inverse(w);
        vectorized!(|_| match flux {
            [0.0, square, 0.0] => values.iter_mut().for_each(move |w| *w = square * w.powi(2)),
            [linear, square, cube] =>
                values.iter_mut().for_each(move |w| *w *= linear + *w * (square + cube * *w)),
        });
        transform
    }

    /// Whether F has a cubic part.
    pub(crate) fn is_cubic(&self) -> bool {
        self.flux[2] != 0.0
    }

    pub(crate) fn transform(&mut self) -> &mut RealTransform {
        self.holds_values = false;
        &mut self.transform
    }

    pub(crate) fn transforms(&self) -> u64 {
        self.transform.count()
    }

    /// Forgets the values that were last asked for, after a step that took no transform.
    pub(crate) fn forget_values(&mut self) {
        self.holds_values = false;
    }

    /// u at the nodes, when the frame has been moving for the time `elapsed`.
    pub(crate) fn values(&mut self, w: &Modes, elapsed: f64) -> &[f64] {
        if !self.holds_values {
            self.scratch.copy_from_slice(w);
            self.scratch.set(0, w.mode(0) + self.mean);
            if self.frame_speed != 0.0 {
                for (mode, turn) in (0..self.points().div_ceil(2)).zip(self.turns(elapsed)).skip(1)
                {
                    self.scratch.set(mode, w.mode(mode) * turn);
                }
            }
            self.transform.inverse(&self.scratch);
            self.holds_values = true;
        }
        self.transform.values()
    }

    /// The amplitudes A_m of u = Re Σ A_m e^{ik_m x}, when the frame has been moving for `elapsed`.
    pub(crate) fn amplitudes<'a>(
        &self,
        w: &'a Modes,
        elapsed: f64,
    ) -> impl Iterator<Item = Complex64> + use<'a> {
        let waves = (0..self.points().div_ceil(2)).zip(self.turns(elapsed)).skip(1);
        std::iter::once(w.mode(0) + self.mean)
            .chain(waves.map(|(mode, turn)| 2.0 * w.mode(mode) * turn))
    }

    /// e^{−ikVt} for the modes 0, 1, …, as products that are renewed before their rounding adds up.
    fn turns(&self, elapsed: f64) -> impl Iterator<Item = Complex64> + use<> {
        let angle = -self.grid.wavenumber(1) * (self.frame_speed * elapsed % self.grid.length());
        let unit = Complex64::cis(angle);
        (0_usize..).scan(Complex64::ONE, move |turn, mode| {
            *turn = if mode % 32 == 0 { Complex64::cis(angle * mode as f64) } else { *turn * unit };
            Some(*turn)
        })
    }
}
