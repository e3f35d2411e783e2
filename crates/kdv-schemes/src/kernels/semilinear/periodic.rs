//! The semilinear system of a periodic problem.

use kdv_core::internal::max_abs;
use kdv_grid::Grid;
use kdv_model::tables::{Taker, check_symbol};
use kdv_model::{Equation, Term};
use kdv_spectral::engine::{Modes, RealTransform};
use kdv_spectral::modewise;
use num_complex::Complex64;

use super::System;
use super::medium::{Medium, Sponge};
use super::symbols::tabulate;
use super::varying::Varying;
use crate::{Problem, Result};

/// A datum below this size says nothing of the size of a solution that is forced.
const FAINTEST_SEED: f64 = 1e-30;

/// The equation for the modes of w = (u − ū)/A, seen from a frame that moves at the speed V:
///
/// ```text
/// ŵ_t = λ ŵ − ik F(w),      λ = symbol(k) − ik(Ū − V),      F = the modes of f(ū + Aw)/A − Ūw
/// ```
///
/// where f is the nonlinear flux, and Ū = mean(f′(u)) is the drift that it gives to short waves.
/// Any ū, Ū and V give the same equation; they only decide what the scheme treats exactly.
///
/// With a forcing or factors, λ has frozen coefficients, and the rest is [`Varying`].
pub(crate) struct Semilinear {
    split: Split,
    grid: Grid,
    /// λ and −ik.
    symbol: Modes,
    pub(super) gradient: Modes,
    pub(super) varying: Option<Box<Varying>>,
    pub(super) transform: RealTransform,
    scratch: Modes,
    /// Whether the transform still holds the result of [`Self::values`].
    pub(super) holds_values: bool,
}

/// What the system is on any grid.
#[derive(Clone)]
struct Split {
    /// The equation as the frame sees it: its advection is a + Ū − V.
    equation: Equation,
    mean: f64,
    /// A, a power of two near max|u₀|. It changes no bit of a result, but keeps w² in range.
    scale: f64,
    frame_speed: f64,
    /// The coefficients of w, w² and w³ in F.
    flux: [f64; 3],
    spread: f64,
    drift: f64,
    is_driven: bool,
}

impl Semilinear {
    /// The system with ū = Ū = V = 0, and the modes of the datum.
    pub(crate) fn plain(problem: &Problem, sponge: Option<Sponge>) -> Result<(Self, Modes)> {
        Self::new(problem, sponge, false, None)
    }

    /// The system with V = 0 whose linear part holds the datum's drift, and its mean if that is
    /// sure to be conserved. The solution may be known to reach another `height` than the datum's.
    pub(crate) fn about_the_mean(
        problem: &Problem,
        sponge: Option<Sponge>,
        height: Option<f64>,
    ) -> Result<(Self, Modes)> {
        Self::new(problem, sponge, true, height)
    }

    fn new(
        problem: &Problem,
        sponge: Option<Sponge>,
        is_centred: bool,
        height: Option<f64>,
    ) -> Result<(Self, Modes)> {
        let (medium, grid) = (Medium::of(problem, sponge)?, problem.grid());
        let equation = medium.as_ref().map_or(problem.equation().clone(), Medium::frozen_equation);
        let is_driven = medium.is_some() || Taker::SymbolAndFlux.first_refused(&equation).is_some();
        let (mut mean, mut drift) = (0.0, 0.0);
        if is_centred {
            let speeds = problem.initial().fold(0.0, |sum, &u| sum + equation.nonlinear_speed(u));
            drift = speeds / grid.points() as f64;
            mean = if is_driven { 0.0 } else { problem.initial().mean().unwrap_or(0.0) };
        }
        let (epsilon, gamma, peak) =
            (equation.nonlinearity(), equation.cubic(), max_abs(problem.initial()));
        let is_seed = equation.has_term(Term::Forcing) && peak < FAINTEST_SEED;
        let scale = power_of_two_below(height.unwrap_or(if is_seed { 1.0 } else { peak }));
        let linear =
            if gamma == 0.0 && !is_driven { 0.0 } else { equation.nonlinear_speed(mean) - drift };
        let flux = [linear, (epsilon / 2.0 + gamma * mean) * scale, gamma * scale * scale / 3.0];
        let speeds = problem.initial().mapv(|u| equation.nonlinear_speed(u) - drift);
        let spread = grid.norm_l2(&speeds).unwrap_or(f64::MAX) / grid.length().sqrt();
        let equation = equation.clone().with_advection(equation.advection() + drift);
        let split =
            Split { equation, mean, scale, frame_speed: 0.0, flux, spread, drift, is_driven };

        let (mut system, mut modes) = (Self::on(split, medium, grid)?, Modes::zeros(grid.points()));
        for (w, u) in system.transform.values().iter_mut().zip(problem.initial()) {
            *w = (u - mean) / scale;
        }
        system.transform.forward(&mut modes);
        Ok((system, modes))
    }

    fn on(split: Split, medium: Option<Medium>, grid: Grid) -> Result<Self> {
        let points = grid.points();
        let mut transform = RealTransform::new(points);
        let units = [split.scale, split.drift];
        let varying = medium.map(|medium| Varying::new(medium, units, grid, &mut transform));
        Ok(Self {
            symbol: tabulate(grid, |k| split.equation.symbol(k)),
            gradient: tabulate(grid, |k| Complex64::new(0.0, -k)),
            varying: varying.transpose()?.map(Box::new),
            split,
            grid,
            transform,
            scratch: Modes::zeros(points),
            holds_values: false,
        })
    }

    /// The same system on a grid of `points` nodes.
    pub(crate) fn on_grid_of(&self, points: usize) -> Result<Self> {
        let grid = Grid::periodic(self.grid.left(), self.grid.right(), points)?;
        Self::on(self.split.clone(), self.medium().cloned(), grid)
    }

    /// The same, for a grid that is to be stepped: its linear terms must be finite.
    pub(crate) fn checked_on_grid_of(&self, points: usize) -> Result<Self> {
        kdv_core::memory::check_grid(points, kdv_core::memory::SPECTRAL_RUN)?;
        check_symbol(self.equation(), self.grid, points / 2)?;
        self.on_grid_of(points)
    }

    /// Moves the frame with `w`: V minimises ‖w_t + V w_x‖, so that a travelling wave stands still.
    ///
    /// The frame stays at rest if the equation depends on x.
    pub(crate) fn follow(&mut self, w: &Modes) {
        if self.medium().is_some_and(|medium| medium.depends_on_space()) {
            return;
        }
        // Taking the advection out first keeps a large one from leaving its rounding in λ.
        self.accelerate(self.split.equation.advection());
        let change = self.time_derivative(w);
        let (mut along, mut slope) = (0.0, 0.0);
        for mode in 1..self.points().div_ceil(2) {
            let minus_w_x = Complex64::new(0.0, -(mode as f64)) * w.mode(mode);
            along += (change.mode(mode) * minus_w_x.conj()).re;
            slope += minus_w_x.norm_sqr();
        }
        let speed = along / slope / self.grid.wavenumber(1);
        if speed.is_finite() {
            self.accelerate(speed);
        }
    }

    /// Adds `speed` to V.
    pub(crate) fn accelerate(&mut self, speed: f64) {
        let Split { equation, frame_speed, .. } = &mut self.split;
        *equation = equation.clone().with_advection(equation.advection() - speed);
        *frame_speed += speed;
        self.symbol = tabulate(self.grid, |k| equation.symbol(k));
    }

    /// ŵ_t at the time of the datum.
    pub(crate) fn time_derivative(&mut self, w: &Modes) -> Modes {
        let mut change = w.clone();
        self.evaluate(w, 0.0, &mut change);
        let (symbol, multiplier) = (self.symbol(), self.multiplier());
        modewise!(change = |symbol, multiplier, w| (symbol * w).plus_product(multiplier, change));
        change
    }

    pub(crate) fn grid(&self) -> Grid {
        self.grid
    }

    pub(crate) fn points(&self) -> usize {
        self.grid.points()
    }

    /// The equation in the moving frame, with the drift in its advection.
    pub(crate) fn equation(&self) -> &Equation {
        &self.split.equation
    }

    /// A, the value of u − ū for which w is 1.
    pub(crate) fn scale(&self) -> f64 {
        self.split.scale
    }

    /// V.
    pub(crate) fn frame_speed(&self) -> f64 {
        self.split.frame_speed
    }

    /// The root mean square of f′(u₀) − Ū.
    pub(crate) fn spread(&self) -> f64 {
        self.split.spread
    }

    /// Whether the equation can change the norm and the mean at will, or the speeds of the waves,
    /// so that what the datum says of them does not last.
    pub(crate) fn is_driven(&self) -> bool {
        self.split.is_driven
    }

    /// The coefficients of w, w² and w³ in F, with the frozen coefficients.
    pub(crate) fn flux_coefficients(&self) -> [f64; 3] {
        self.split.flux
    }

    /// Whether F has a cubic part.
    pub(crate) fn is_cubic(&self) -> bool {
        self.split.flux[2] != 0.0 || self.medium().is_some_and(|m| m.equation.cubic() != 0.0)
    }

    /// [`System::evaluate`], written over `w`.
    pub(crate) fn evaluate_in_place<'a>(&mut self, w: &'a mut Modes, elapsed: f64) -> &'a Modes {
        self.holds_values = false;
        match &mut self.varying {
            None => self.transform.polynomial_in_place(w, self.split.flux),
            Some(varying) => {
                std::mem::swap(w, &mut self.scratch);
                varying.evaluate(&mut self.transform, &self.gradient, (&self.scratch, elapsed), w);
            }
        }
        w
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

    /// Moves the function with these `modes` to the right by `distance`.
    pub(crate) fn shift(&self, modes: &mut Modes, distance: f64) {
        shift(modes, &self.gradient, distance % self.grid.length());
    }

    /// The modes of u, when the frame has been moving for the time `elapsed`.
    pub(crate) fn modes_of_u(&mut self, w: &Modes, elapsed: f64) -> &Modes {
        let Self { scratch, split: Split { mean, scale, frame_speed, .. }, .. } = self;
        let scale = *scale;
        modewise!(scratch = |w| w * scale);
        if *frame_speed != 0.0 {
            shift(scratch, &self.gradient, *frame_speed * elapsed % self.grid.length());
        }
        scratch.set(0, scratch.mode(0) + *mean);
        scratch
    }

    /// The modes of u in the moving frame, for a state `w` on any grid.
    pub(crate) fn modes_of_u_in_frame(&self, w: &Modes) -> Modes {
        let (&Split { mean, scale, .. }, mut u) = (&self.split, w.clone());
        modewise!(u = |w| w * scale);
        u.set(0, u.mode(0) + mean);
        u
    }

    /// u at the nodes, when the frame has been moving for the time `elapsed`.
    pub(crate) fn values(&mut self, w: &Modes, elapsed: f64) -> &[f64] {
        if !self.holds_values {
            self.modes_of_u(w, elapsed);
            self.transform.inverse(&self.scratch);
            self.holds_values = true;
        }
        self.transform.values()
    }

    /// [`Self::values`] of a state that is not the run's own.
    pub(crate) fn values_once(&mut self, w: &Modes, elapsed: f64) -> &[f64] {
        self.holds_values = false;
        self.modes_of_u(w, elapsed);
        self.transform.inverse(&self.scratch)
    }
}

impl System for Semilinear {
    fn symbol(&self) -> &Modes {
        &self.symbol
    }

    fn multiplier(&self) -> &Modes {
        self.varying.as_ref().and_then(|varying| varying.multiplier()).unwrap_or(&self.gradient)
    }

    fn evaluate(&mut self, w: &Modes, elapsed: f64, out: &mut Modes) {
        self.holds_values = false;
        match &mut self.varying {
            None => self.transform.polynomial(w, self.split.flux, out),
            Some(varying) => {
                varying.evaluate(&mut self.transform, &self.gradient, (w, elapsed), out)
            }
        }
    }
}

fn shift(modes: &mut Modes, gradient: &Modes, distance: f64) {
    modewise!(modes = |gradient| modes * (gradient * distance).exp());
}

/// The greatest normal power of two up to `size`, or 1 if that is zero.
fn power_of_two_below(size: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    match size {
        0.0 => 1.0,
        _ => f64::from_bits(size.to_bits() & EXPONENT_BITS).max(f64::MIN_POSITIVE),
    }
}
