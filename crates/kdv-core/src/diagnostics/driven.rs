//! The explicit terms of the reference, for an equation with a forcing, gain or factors.

use kdv_grid::{Grid, InvalidInput};
use kdv_model::{Coefficient, Equation, Term};
use kdv_spectral::engine::{Modes, RealTransform, real_symbol};
use ndarray::{Array1, ArrayViewMut1, aview1};
use num_complex::Complex64;

use super::evidence::Evidence;

/// All terms but the linear ones as they are, on average, in the middle of a window.
pub(super) struct Driven {
    equation: Equation,
    unit: f64,
    times: [f64; 2],
    nodes: Vec<f64>,
    /// The factors in x, and the coefficients that λ holds.
    profiles: [Array1<f64>; Coefficient::ALL.len()],
    held: [f64; Coefficient::ALL.len()],
    /// The symbols of the linear coefficients that vary, and −ik.
    symbols: Vec<(Coefficient, Modes)>,
    gradient: Modes,
    /// The speed of the nonlinear terms that λ holds too.
    pub(super) drift: f64,
}

impl Driven {
    /// The terms on `grid` between two `times`, unless the equation keeps its mean and is constant.
    pub(super) fn new(
        evidence: &Evidence<'_>,
        grid: Grid,
        times: [f64; 2],
    ) -> Result<Option<Self>, InvalidInput> {
        let equation = &evidence.equation;
        if !equation.depends_on_time()
            && !equation.depends_on_space()
            && !equation.has_term(Term::Symbol)
            && !equation.has_term(Term::Damping)
        {
            return Ok(None);
        }
        let tabulate = |which: Coefficient| {
            Modes::from_fn(grid.points(), |mode| real_symbol(grid, mode, |k| which.symbol(k)))
        };
        let mut terms = Self {
            equation: equation.clone(),
            unit: evidence.unit,
            times,
            nodes: grid.nodes().to_vec(),
            profiles: Default::default(),
            held: [0.0; _],
            symbols: Vec::new(),
            gradient: tabulate(Coefficient::Advection),
            drift: 0.0,
        };
        for which in Coefficient::ALL {
            let mut profile = vec![0.0; grid.points()];
            equation.sample_factor_in_space(which, &terms.nodes, &mut profile)?;
            let mean = aview1(&profile).sum() / profile.len() as f64;
            terms.held[which as usize] =
                mean * terms.coefficient(which, times[0].midpoint(times[1]))?;
            terms.profiles[which as usize] = profile.into();
            let factors = [Term::FactorInTime(which), Term::FactorInSpace(which)];
            if which.symbol(1.0) != Complex64::ZERO && factors.iter().any(|&t| equation.has_term(t))
            {
                terms.symbols.push((which, tabulate(which)));
            }
        }
        Ok(Some(terms))
    }

    fn coefficient(&self, which: Coefficient, t: f64) -> Result<f64, InvalidInput> {
        Ok(self.equation.coefficient(which) * self.equation.factor_in_time(which, t)?)
    }

    /// The speed at which the nonlinear terms carry the value `u`, on average.
    pub(super) fn nonlinear_speed(&self, u: f64) -> f64 {
        u * (self.held[Coefficient::Nonlinearity as usize]
            + self.held[Coefficient::Cubic as usize] * u)
    }

    /// A speed at which the frame may move, to take the advection out of λ.
    pub(super) fn frame_speed(&self) -> f64 {
        let speed = self.held[Coefficient::Advection as usize] + self.drift;
        if self.equation.depends_on_space() { 0.0 } else { speed }
    }

    /// λ.
    pub(super) fn rate(&self, k: f64) -> Complex64 {
        let changes = self.symbols.iter().map(|&(which, _)| {
            (self.held[which as usize] - self.equation.coefficient(which)) * which.symbol(k)
        });
        self.equation.symbol(k) + changes.sum::<Complex64>() - Complex64::new(0.0, k * self.drift)
    }

    /// Replaces the modes of `u` by those of N, when this much of the window has `elapsed`.
    pub(super) fn evaluate(
        &self,
        transform: &mut RealTransform,
        u: &mut Modes,
        elapsed: f64,
    ) -> Result<(), InvalidInput> {
        let t = (self.times[0] + elapsed).min(self.times[1]);
        let at_nodes = |which| Ok(&self.profiles[which as usize] * self.coefficient(which, t)?);
        self.equation.sample_forcing(&self.nodes, t, transform.values())?;
        let mut sum = &aview1(transform.values()) / self.unit;
        let values = aview1(transform.inverse(u)).to_owned();
        let speed = (at_nodes(Coefficient::Cubic)? * &values
            + at_nodes(Coefficient::Nonlinearity)?)
            * values;
        sum += &((speed - self.drift) * aview1(transform.inverse_of_product(&self.gradient, u)));
        for (which, symbol) in &self.symbols {
            let coefficient = at_nodes(*which)? - self.held[*which as usize];
            sum += &(coefficient * aview1(transform.inverse_of_product(symbol, u)));
        }
        ArrayViewMut1::from(transform.values()).assign(&sum);
        transform.forward(u);
        if self.equation.rotation() != 0.0 {
            u.set(0, Complex64::ZERO);
        }
        Ok(())
    }
}
