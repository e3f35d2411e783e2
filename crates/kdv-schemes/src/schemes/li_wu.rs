use kdv_model::Term;
use kdv_model::tables::Taker;
use kdv_spectral::engine::Modes;
use kdv_spectral::modewise;

use crate::kernels::resonance::{self, Cubic, Formula, Operators, Weights, multiply};
use crate::{Problem, Result, Scheme, Step, StepLimit};

/// The unfiltered low-regularity integrator of Li and Wu, for data that are rougher than H¹.
///
/// In the notation of [`WuZhao`](crate::WuZhao), and with f = D²F,
///
/// ```text
/// v⁺ = Sv + F + G + (σ/9)⟨v²⟩b − D²[f·b − S((S⁻¹f)·w)]/(27σ)
/// ```
///
/// Scheme (1.4) of *An unfiltered low-regularity integrator for the KdV equation with solutions
/// below H¹*, Found. Comput. Math. 26 (2026). For data in Hˢ, 0 < s ≤ 1, it converges in L² at
/// order s, up to a logarithm. On smooth data it shows order two. It has no CFL condition. A step
/// takes 12 transforms of twice the points, so that no product aliases, and removes the Nyquist
/// mode. A linear equation is solved exactly; a nonlinear one needs β ≠ 0.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
/// let grid = Grid::periodic(-30.0, 30.0, 256)?;
/// let problem = Problem::new(Equation::kdv(), grid, soliton.sample(grid, 0.0))?;
/// let solution = problem.solve(LiWu::new(), Time::until(2.0).step(0.005))?;
/// assert!(solution.error_against(&soliton)? < 1.3e-4);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LiWu;

impl LiWu {
    /// The scheme, which has no parameters.
    pub fn new() -> Self {
        Self
    }
}

impl Scheme for LiWu {
    fn name(&self) -> String {
        "LiWu".into()
    }

    fn takes_term(&self, term: Term) -> bool {
        Taker::KdvFormula.takes(term)
    }

    fn check(&self, problem: &Problem) -> Result<Option<StepLimit>> {
        resonance::check(self, problem, 3)
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        resonance::plan(problem, 3, |operators| {
            let weights = Weights { mean_square: 1.0 / 9.0, cube_before: 0.0, cube_after: 0.0 };
            let (mut dd, d) = (operators.zeros(), &operators.d);
            modewise!(dd = |d| d * d);
            Averaged { cubic: Cubic::new(operators, weights), dd_backwards: dd.clone(), dd }
        })
    }
}

/// Where Wu and Zhao sample the phase of the cubic term, this step averages it.
struct Averaged {
    cubic: Cubic,
    /// The symbols of D² and S⁻¹D².
    dd: Modes,
    dd_backwards: Modes,
}

impl Formula for Averaged {
    fn set_step(&mut self, operators: &Operators) {
        operators.backwards(&self.dd, &mut self.dd_backwards);
    }

    fn advance(&mut self, operators: &mut Operators, v: &mut Modes, _time: f64) -> Result<()> {
        let Self { cubic, dd, dd_backwards } = self;
        cubic.advance(operators, v);
        // The last term is of the order of σ, and for a smaller one would only magnify rounding.
        if operators.sigma.abs() * (operators.highest() as f64).powi(3) < f64::EPSILON {
            return Ok(());
        }
        let Operators { transform, r, sigma, s, .. } = operators;
        let Cubic { before, after, .. } = cubic;
        // The cubes have served, and their buffers are still in the cache.
        let (quadratic, fw, fb) = (&after.square, &mut before.cubes, &mut after.cubes);
        multiply(transform, &after.values, (dd, quadratic), fb);
        multiply(transform, &before.values, (dd_backwards, quadratic), fw);
        let weight = *r / (27.0 * *sigma);
        modewise!(v = |s, dd, fb, fw| v.plus_product(dd * weight, s * fw - fb));
        Ok(())
    }
}
