use kdv_analysis::{Amplification, Linearisation};
use kdv_grid::InvalidInput;
use kdv_model::Term;
use kdv_model::tables::Taker;

use crate::kernels::leapfrog::{self, Differences, Formula};
use crate::{Problem, Result, Scheme, Step, StepLimit};

/// The explicit multisymplectic Euler box scheme.
///
/// With v the present level and o the one before,
///
/// ```text
/// v⁺_j = v_j − v_{j+1} + o_{j+1} − 2τB_j
/// B_j = (a + ε(v_j + v_{j+1})/2)(v_{j+1} − v_j)/h + β(v_{j+2} − 3v_{j+1} + 3v_j − v_{j−1})/h³
/// ```
///
/// mirrored when β < 0, and started as [`ZabuskyKruskal`](crate::ZabuskyKruskal) is. Scheme 2 of
/// Aderogba and Appadu, Fluids 6 (2021) 214. Its error is O(h² + τh). It is stable for
/// τ(4β/h³ − (a + εu)/h) < 1, and for no step unless that bracket is positive.
///
/// On an interval one node on the left and two on the right are prescribed. Von Neumann's analysis
/// does not see the ends, and with them the run grows for most steps above about 0.7 of the limit.
/// So the default step is 0.5 of the limit there, not 0.8.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
/// let grid = Grid::periodic(-20.0, 20.0, 400)?;
/// let problem = Problem::new(Equation::kdv(), grid, soliton.sample(grid, 0.0))?;
/// assert!(problem.solve(EulerBox::new(), Time::until(1.0))?.error_against(&soliton)? < 0.01);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EulerBox {
    midpoint_start: bool,
}

impl EulerBox {
    /// The scheme as published.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the first step by the midpoint rule.
    #[must_use]
    pub fn second_order_start(self) -> Self {
        Self { midpoint_start: true }
    }
}

impl Formula for EulerBox {
    const ONE_SIDED: bool = true;
    const CENTRE: [usize; 2] = [0, 1];

    fn analysis(linear: &Linearisation) -> Result<Amplification, InvalidInput> {
        Amplification::euler_box(linear)
    }

    #[inline(always)]
    fn update(differences: &Differences, v: &[f64], o: &[f64]) -> f64 {
        o[1] - (v[3] - v[2]) - differences.boxed(&v[1..])
    }
}

impl Scheme for EulerBox {
    fn name(&self) -> String {
        super::name("EulerBox", &[(self.midpoint_start, "second-order start")])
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
