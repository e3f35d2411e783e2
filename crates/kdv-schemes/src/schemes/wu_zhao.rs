use kdv_model::Term;
use kdv_model::tables::Taker;
use kdv_spectral::engine::Modes;

use crate::kernels::resonance::{self, Cubic, Formula, Operators, Weights};
use crate::{Problem, Result, Scheme, Step, StepLimit};

/// The embedded exponential-type low-regularity integrators of Wu and Zhao, for rough data.
///
/// With v = −(ε/β)(u − ū), σ = βτ, S = exp(−τ(β∂ₓ³ + (a + εū)∂ₓ)), D = ∂ₓ⁻¹, and ⟨·⟩ the mean,
///
/// ```text
/// w = Dv,      b = Sw,      F = (b² − S(w²))/6,      G = b·DF/3 − D(b³ − S(w³))/54
///
/// order 1   v⁺ = Sv + F + G + (σ/6)⟨v²⟩b − (σ/18) DS(v³)
/// order 2   v⁺ = order 1 + (σ/36) D(S(v³) − (Sv)³)
/// ```
///
/// They have no CFL condition, and need not follow the fast waves. In L², the first shows its order
/// from data in H¹ on, and the second from H³; on rougher data both still converge. A step takes 9
/// and 10 transforms of twice the points, so that no product aliases, and removes the Nyquist mode.
/// A linear equation is solved exactly; a nonlinear one needs β ≠ 0.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let grid = Grid::periodic(-30.0, 30.0, 1024)?;
/// let problem = Problem::new(Equation::kdv(), grid, grid.sample(|x| f64::from(x.abs() < 3.0)))?;
/// // The fastest wave turns by 1500 radians in the longer step.
/// let solve = |step| problem.solve(WuZhao::second_order(), Time::until(2.0).step(step));
/// assert!(grid.norm_l2(&(&solve(0.01)?.last() - &solve(0.002)?.last()))? < 1e-3);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WuZhao {
    order: i32,
}

impl WuZhao {
    /// The scheme of order one.
    pub fn first_order() -> Self {
        Self { order: 1 }
    }

    /// The scheme of order two, which is the one to choose.
    pub fn second_order() -> Self {
        Self { order: 2 }
    }

    /// The step. The orders integrate D(v³)/18 over it by the rectangle and the trapezoidal rule.
    pub(crate) fn formula(self, operators: &Operators) -> Cubic {
        let cube_after = if self.order == 1 { 0.0 } else { 1.0 / 36.0 };
        let cube_before = 1.0 / 18.0 - cube_after;
        Cubic::new(operators, Weights { mean_square: 1.0 / 6.0, cube_before, cube_after })
    }
}

impl Scheme for WuZhao {
    fn name(&self) -> String {
        format!("WuZhao(order {})", self.order)
    }

    fn takes_term(&self, term: Term) -> bool {
        Taker::KdvFormula.takes(term)
    }

    fn check(&self, problem: &Problem) -> Result<Option<StepLimit>> {
        resonance::check(self, problem, 3)
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        resonance::plan(problem, 3, |operators| self.formula(operators))
    }
}

impl Formula for Cubic {
    fn advance(&mut self, operators: &mut Operators, v: &mut Modes, _time: f64) -> Result<()> {
        Cubic::advance(self, operators, v);
        Ok(())
    }
}
