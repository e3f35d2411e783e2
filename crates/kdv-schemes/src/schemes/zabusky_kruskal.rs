use kdv_analysis::{Amplification, Linearisation};
use kdv_grid::InvalidInput;
use kdv_model::Term;
use kdv_model::tables::Taker;

use crate::kernels::leapfrog::{self, Differences, Formula};
use crate::{Problem, Result, Scheme, Step, StepLimit};

/// The leapfrog scheme with which Zabusky and Kruskal discovered solitons in 1965.
///
/// With v the present level and o the one before,
///
/// ```text
/// v⁺_j = o_j − 2τF_j
/// F_j = (a + ε(v_{j−1} + v_j + v_{j+1})/3)(v_{j+1} − v_{j−1})/(2h)
///       + β(v_{j+2} − 2v_{j+1} + 2v_{j−1} − v_{j−2})/(2h³)
/// ```
///
/// and the first step is v¹ = v⁰ − τF(v⁰). Scheme 1 of Aderogba and Appadu, *Classical and
/// multisymplectic schemes for linearized KdV equation*, Fluids 6 (2021) 214. It is of second order
/// in τ and h, and stable up to about τ = 0.38h³/|β|; the default step is 0.8 of the limit. Long
/// nonlinear runs blow up all the same.
///
/// Changes of step destabilise a two-step scheme, so when frames are unevenly spaced the run keeps
/// its longest step, and a frame between two levels is interpolated linearly.
///
/// # On an interval
///
/// For β > 0 the equation takes two values on the right but only one on the left; for β < 0 the
/// sides swap. The paper prescribes two nodes at both ends, from an exact solution. With any other
/// values that reflects waves as a sawtooth, and the run converges to something else. So:
///
/// - If the boundary function is the solution itself, that is, if at the start it equals the datum
///   and solves the equation to O(h²), the run is the paper's, and of second order. To find that
///   out, the function is called at inner nodes too, from the ends inwards, while it matches.
/// - Otherwise the second node is computed, with v₋₁ = 2v₀ − v₁, and waves leave as they should.
///   Once they reach an end the error is of first order in h.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let equation = Equation::kdv().with_advection(2.0).with_nonlinearity(0.0);
/// let wave = LinearWave::new(&equation, 1.0)?;
/// let grid = Grid::bounded(0.0, std::f64::consts::TAU, 21)?;
/// let problem =
///     Problem::bounded(equation, grid, wave.sample(grid, 0.0), move |x, t| wave.value(x, t))?;
/// let solution = problem.solve(ZabuskyKruskal::new(), Time::until(2.0).step(0.001))?;
/// assert!((grid.norm_max(&(wave.sample(grid, 2.0) - solution.last()))? - 0.017015).abs() < 1e-6);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ZabuskyKruskal {
    midpoint_start: bool,
}

impl ZabuskyKruskal {
    /// The scheme as published.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the first step by the midpoint rule, which excites the computational mode far less.
    #[must_use]
    pub fn second_order_start(self) -> Self {
        Self { midpoint_start: true }
    }
}

impl Formula for ZabuskyKruskal {
    const ONE_SIDED: bool = false;
    const CENTRE: [usize; 2] = [0, 0];

    fn analysis(linear: &Linearisation) -> Result<Amplification, InvalidInput> {
        Amplification::zabusky_kruskal(linear)
    }

    #[inline(always)]
    fn update(differences: &Differences, v: &[f64], o: &[f64]) -> f64 {
        o[0] - differences.centred(v)
    }
}

impl Scheme for ZabuskyKruskal {
    fn name(&self) -> String {
        super::name("ZabuskyKruskal", &[(self.midpoint_start, "second-order start")])
    }

    fn takes_term(&self, term: Term) -> bool {
        Taker::KdvFormula.takes(term)
    }

    fn takes_boundaries(&self) -> bool {
        true
    }

    fn check(&self, problem: &Problem) -> Result<Option<StepLimit>> {
        leapfrog::step_limit::<Self>(problem)
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        leapfrog::plan::<Self>(problem, self.midpoint_start, [1, 2])
    }
}
