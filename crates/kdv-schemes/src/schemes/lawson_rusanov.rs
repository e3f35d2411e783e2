use kdv_analysis::theory;
use kdv_core::internal::max_abs;
use kdv_grid::check::Short;
use kdv_grid::require;
use kdv_model::Term;
use kdv_model::tables::Taker;
use kdv_spectral::engine::{Convolution, real_symbol};
use ndarray::ArrayViewMut1;

use crate::kernels::rusanov::RusanovStencil;
use crate::kernels::source::{Source, add};
use crate::{Problem, Result, Scheme, Step, StepLimit};

/// The Lawson-type exponential integrator with Rusanov's artificial viscosity.
///
/// ```text
/// u⁺ = S [u − (ετ/2) δ⁰(u²) + (cτh/2) δ²u],      S = exp(−τ(β∂ₓ³ + a∂ₓ))
/// ```
///
/// Scheme (2.4) of Ostermann and Su, *A Lawson-type exponential integrator for the Korteweg–de
/// Vries equation*. It is of first order in τ + h for solutions in H³, under the sharp CFL
/// condition cτ ≤ h. A step takes two transforms. Viscosity and further dispersion join S, a
/// cubic term joins the flux, and a forcing adds τf(t) to the bracket.
///
/// A smaller c gives a smaller error, until it falls below max|εu| and the run blows up.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
/// let grid = Grid::periodic(-30.0, 30.0, 2400)?;
/// let problem = Problem::new(Equation::kdv(), grid, soliton.sample(grid, 0.0))?;
/// let solution = problem.solve(LawsonRusanov::new(4.0), Time::until(2.0))?;
/// assert!((solution.error_against(&soliton)? - 0.118598).abs() < 1e-6);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LawsonRusanov {
    rusanov: Option<f64>,
}

impl LawsonRusanov {
    /// The scheme with the Rusanov coefficient c ≥ 0.
    pub fn new(rusanov: f64) -> Self {
        Self { rusanov: Some(rusanov) }
    }

    /// The scheme with the c that Theorem 2.1 asks for if the datum doubles in height, as it can
    /// when it breaks up into solitons: c = 2√2·max|εu₀|.
    pub fn from_data() -> Self {
        Self { rusanov: None }
    }

    /// The coefficient c that is used for `problem`. Compare it with
    /// [`theory::sufficient_rusanov`].
    pub fn rusanov(&self, problem: &Problem) -> Result<f64> {
        require!(
            self.rusanov.is_some() || !problem.equation().has_term(Term::Forcing),
            "the datum does not tell how high a forced solution grows; give the scheme a Rusanov \
             coefficient above max|εu|"
        );
        Ok(self.rusanov.map_or_else(
            || theory::sufficient_rusanov(problem.equation(), 2.0 * max_abs(problem.initial())),
            Ok,
        )?)
    }
}

impl Scheme for LawsonRusanov {
    fn name(&self) -> String {
        self.rusanov.map_or("LawsonRusanov(c from the data)".into(), |c| {
            format!("LawsonRusanov(c = {})", Short(c))
        })
    }

    fn takes_term(&self, term: Term) -> bool {
        Taker::SymbolAndFlux.takes(term)
    }

    fn check(&self, problem: &Problem) -> Result<Option<StepLimit>> {
        let (rusanov, spacing) = (self.rusanov(problem)?, problem.grid().spacing());
        let limit =
            StepLimit::new("the CFL bound h/c", theory::lawson_rusanov_cfl(rusanov, spacing)?);
        let speed = problem
            .initial()
            .fold(0.0, |top: f64, &u| top.max(problem.equation().nonlinear_speed(u).abs()));
        Ok(Some(limit.with_default_step(theory::rusanov_limit(rusanov, speed, spacing))))
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        let mut flow = Convolution::new(problem.grid().points());
        ArrayViewMut1::from(flow.values()).assign(&problem.initial());
        let (rusanov, stencil) = (self.rusanov(problem)?, RusanovStencil::default());
        let source = Source::of(problem);
        Ok(Box::new(LawsonStep {
            problem: problem.clone(),
            rusanov,
            step: 0.0,
            stencil,
            source,
            flow,
        }))
    }
}

struct LawsonStep {
    problem: Problem,
    rusanov: f64,
    step: f64,
    stencil: RusanovStencil,
    source: Option<Source>,
    /// S, which also holds u.
    flow: Convolution,
}

impl Step for LawsonStep {
    fn set_step(&mut self, step: f64) -> Result<()> {
        let (equation, grid) = (self.problem.equation(), self.problem.grid());
        self.step = step;
        self.stencil = RusanovStencil::new(equation, self.rusanov, step / grid.spacing());
        self.flow.set_symbol(|mode| (step * real_symbol(grid, mode, |k| equation.symbol(k))).exp());
        Ok(())
    }

    fn advance(&mut self, time: f64) -> Result<()> {
        let forcing = self.source.as_mut().map(|source| source.at(time)).transpose()?;
        self.flow.apply(|u| {
            self.stencil.apply_in_place(u);
            forcing.into_iter().for_each(|f| add(u, self.step, f));
        });
        Ok(())
    }

    fn state(&mut self) -> &[f64] {
        self.flow.values()
    }

    fn transforms(&self) -> u64 {
        self.flow.count()
    }
}
