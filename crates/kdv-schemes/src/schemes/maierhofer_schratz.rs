use kdv_grid::InvalidInput;
use kdv_grid::check::Short;
use kdv_model::Term;
use kdv_model::tables::Taker;
use kdv_spectral::engine::Modes;
use kdv_spectral::modewise;

use crate::kernels::resonance::{self, Formula, Operators, f};
use crate::{Problem, Result, Scheme, Step, StepLimit};

/// An iteration that gains a factor of 1.2 a sweep reaches rounding in this many.
const MOST_SWEEPS: usize = 200;

/// A change that has stopped falling is rounding, if it is within this factor of the expected one.
const ROUNDING_MARGIN: f64 = 16.0;

/// The resonance-based midpoint rule of Maierhofer and Schratz, for long runs from rough data.
///
/// In the notation of [`WuZhao`](crate::WuZhao),
///
/// ```text
/// v⁺ = Sv + F((v + S⁻¹v⁺)/2)
/// ```
///
/// From *Bridging the gap: symplecticity and low regularity in Runge–Kutta resonance-based
/// schemes*, arXiv:2205.05024. It is symplectic, keeps ∫u² to rounding, and shows order two on
/// smooth data. The equation for v⁺ is iterated to rounding. Each sweep takes 4 transforms of 3/2
/// the points, so that no product aliases. A step that is too long for the iteration gives
/// [`Error::Interrupted`](crate::Error::Interrupted), with the frames so far.
///
/// The first step removes the Nyquist mode, and its part of ∫u² with it. A linear equation is
/// solved exactly; a nonlinear one needs β ≠ 0.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let grid = Grid::periodic(-30.0, 30.0, 255)?;
/// let problem = Problem::new(Equation::kdv(), grid, grid.sample(|x| f64::from(x.abs() < 3.0)))?;
/// let solution = problem.solve(MaierhoferSchratz::new(), Time::until(50.0).step(0.05))?;
/// assert!(solution.drift()?.momentum() < 1e-12);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MaierhoferSchratz;

impl MaierhoferSchratz {
    /// The scheme, which has no parameters.
    pub fn new() -> Self {
        Self
    }
}

impl Scheme for MaierhoferSchratz {
    fn name(&self) -> String {
        "MaierhoferSchratz".into()
    }

    fn takes_term(&self, term: Term) -> bool {
        Taker::KdvFormula.takes(term)
    }

    fn check(&self, problem: &Problem) -> Result<Option<StepLimit>> {
        resonance::check(self, problem, 2)
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        resonance::plan(problem, 2, |operators| {
            let [backwards, middle, last, before, after] = [(); _].map(|()| operators.zeros());
            Midpoint { backwards, middle, last, before, after }
        })
    }
}

/// Iterates m = v + S⁻¹F(m)/2 for the midpoint m.
struct Midpoint {
    /// The symbol of S⁻¹ on the modes that are kept.
    backwards: Modes,
    /// m, and m one sweep earlier.
    middle: Modes,
    last: Modes,
    before: Modes,
    after: Modes,
}

impl Formula for Midpoint {
    fn set_step(&mut self, operators: &Operators) {
        operators.backwards(&operators.kept, &mut self.backwards);
    }

    fn advance(&mut self, operators: &mut Operators, v: &mut Modes, time: f64) -> Result<()> {
        let Self { backwards, middle, last, before, after } = self;
        let (r, size) = (operators.r, v.norm_from(1));
        let (mut rounding, mut previous) = (0.0, f64::INFINITY);
        middle.copy_from_slice(v);
        for sweep in 1..=MOST_SWEEPS {
            operators.squares(middle, before, after);
            std::mem::swap(middle, last);
            let s = &operators.s;
            modewise!(
                middle = |v, backwards, s, before, after| v
                    .plus_product(backwards, f(r, s, before, after) * 0.5)
            );
            if sweep == 1 {
                rounding = f64::EPSILON * (size + r.abs() * before.mode(0).re);
            }
            let change = middle.distance(last);
            let has_stalled = change >= previous && change <= ROUNDING_MARGIN * rounding;
            if change <= 0.5 * f64::EPSILON * size || has_stalled {
                modewise!(v = |s, middle| s * (middle * 2.0 - v));
                return Ok(());
            }
            // The true midpoint is no larger than v.
            if change.is_nan() || change > 4.0 * size {
                break;
            }
            previous = change;
        }
        Err(InvalidInput::new(format!(
            "the iteration of MaierhoferSchratz does not converge in the step of {:.6} from t = \
             {:.6}; use a smaller step, or WuZhao, which is explicit",
            Short(operators.step()),
            Short(time)
        ))
        .into())
    }
}
