use kdv_analysis::{Amplification, Linearisation};
use kdv_grid::InvalidInput;
use kdv_model::Term;
use kdv_model::tables::Taker;

use crate::kernels::leapfrog::{self, Differences, Formula};
use crate::{Problem, Result, Scheme, Step, StepLimit};

/// The explicit scheme of Wang, Wang and Hu, which allows the longest step of the three.
///
/// With v the present level, o the one before, and the F and the first step of
/// [`ZabuskyKruskal`](crate::ZabuskyKruskal),
///
/// ```text
/// v⁺_j = v_j − v_{j+2} + o_{j+2} − 2τF_{j+1}
/// ```
///
/// mirrored when β < 0. Scheme 3 of Aderogba and Appadu, Fluids 6 (2021) 214. Its error is
/// O(h² + τh). It is stable up to about τ = 0.7h³/β, provided that (a + εu)h² < 2β.
///
/// On an interval one node on the left and three on the right are prescribed, and the default step
/// is 0.5 of the limit, for the same reason as with [`EulerBox`](crate::EulerBox).
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
/// let grid = Grid::periodic(-20.0, 20.0, 400)?;
/// let problem = Problem::new(Equation::kdv(), grid, soliton.sample(grid, 0.0))?;
/// assert!(problem.solve(WangWangHu::new(), Time::until(1.0))?.error_against(&soliton)? < 0.03);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WangWangHu {
    midpoint_start: bool,
    second_node_pinned: bool,
}

impl WangWangHu {
    /// The scheme as published.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the first step by the midpoint rule.
    #[must_use]
    pub fn second_order_start(self) -> Self {
        Self { midpoint_start: true, ..self }
    }

    /// On an interval, prescribes two nodes on the left, as Table 6 of the paper appears to.
    ///
    /// That is one more than the equation takes, so use it only with the values of an exact solution.
    #[must_use]
    pub fn pin_second_node(self) -> Self {
        Self { second_node_pinned: true, ..self }
    }
}

impl Formula for WangWangHu {
    const ONE_SIDED: bool = true;
    const CENTRE: [usize; 2] = [1, 1];

    fn analysis(linear: &Linearisation) -> Result<Amplification, InvalidInput> {
        Amplification::wang_wang_hu(linear)
    }

    #[inline(always)]
    fn update(differences: &Differences, v: &[f64], o: &[f64]) -> f64 {
        o[2] - (v[4] - v[2]) - differences.centred(&v[1..])
    }
}

impl Scheme for WangWangHu {
    fn name(&self) -> String {
        let options = [
            (self.midpoint_start, "second-order start"),
            (self.second_node_pinned, "second node pinned"),
        ];
        super::name("WangWangHu", &options)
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
        leapfrog::plan::<Self>(
            problem,
            self.midpoint_start,
            [1 + usize::from(self.second_node_pinned), 3],
        )
    }
}
