use kdv_model::Term;
use kdv_model::tables::Taker;
use kdv_spectral::engine::{Aligned, Modes};
use kdv_spectral::modewise;
use num_complex::Complex64;

use crate::kernels::resonance::{self, Formula, Operators, combine, f, multiply};
use crate::{Problem, Result, Scheme, Step, StepLimit};

/// The exponential-type integrators of Hofmanová and Schratz, which have no CFL condition.
///
/// With v = −(ε/β)(u − ū), σ = βτ, S = exp(−τ(β∂ₓ³ + (a + εū)∂ₓ)), D = ∂ₓ⁻¹, and q = ½v² less
/// its mean,
///
/// ```text
/// order 1   v⁺ = Sv + ⅙(SDv)² − ⅙S(Dv)²
/// order 2   v⁺ = order 1 + (σ/3)(SDv)(Sq) − (1/9)D[(SD²v)(SDq)] + (1/9)DS[(D²v)(Dq)]
/// ```
///
/// Schemes (10) and (17) of *An exponential-type integrator for the KdV equation*, Numer. Math. 136
/// (2017), with two misprints in (17) corrected. The first converges in H¹ for solutions in H³. The
/// second is formally of order two in Hʳ, r > ½, for solutions with five more derivatives. A step
/// takes 4 and 13 transforms, and removes the Nyquist mode. A linear equation is solved exactly; a
/// nonlinear one needs β ≠ 0.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
/// let grid = Grid::periodic(-30.0, 30.0, 256)?;
/// let problem = Problem::new(Equation::kdv(), grid, soliton.sample(grid, 0.0))?;
/// let solution = problem.solve(HofmanovaSchratz::second_order(), Time::until(2.0).step(0.005))?;
/// assert!(solution.error_against(&soliton)? < 3e-4);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HofmanovaSchratz {
    order: i32,
}

impl HofmanovaSchratz {
    /// Scheme (10).
    pub fn first_order() -> Self {
        Self { order: 1 }
    }

    /// Scheme (17).
    pub fn second_order() -> Self {
        Self { order: 2 }
    }
}

impl Scheme for HofmanovaSchratz {
    fn name(&self) -> String {
        format!("HofmanovaSchratz(order {})", self.order)
    }

    fn takes_term(&self, term: Term) -> bool {
        Taker::KdvFormula.takes(term)
    }

    fn check(&self, problem: &Problem) -> Result<Option<StepLimit>> {
        resonance::check(self, problem, self.order + 1)
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        match self.order {
            1 => resonance::plan_aliased(problem, FirstOrder::new),
            _ => resonance::plan_aliased(problem, SecondOrder::new),
        }
    }
}

struct FirstOrder {
    before: Modes,
    after: Modes,
}

impl FirstOrder {
    fn new(operators: &Operators) -> Self {
        Self { before: operators.zeros(), after: operators.zeros() }
    }
}

impl Formula for FirstOrder {
    fn advance(&mut self, operators: &mut Operators, v: &mut Modes, _time: f64) -> Result<()> {
        let Self { before, after } = self;
        operators.squares(v, before, after);
        let (r, s) = (operators.r, &operators.s);
        modewise!(v = |s, before, after| f(r, s, before, after).plus_product(s, v));
        drop_mean_and_nyquist(operators, v);
        Ok(())
    }
}

struct SecondOrder {
    /// The symbols of D² and SD².
    dd: Modes,
    sdd: Modes,
    /// v², which is 2q but for its mean.
    q: Modes,
    products: [Modes; 4],
    factor: Aligned,
}

impl SecondOrder {
    fn new(operators: &Operators) -> Self {
        let ([mut dd, sdd, q], d) = ([(); _].map(|()| operators.zeros()), &operators.d);
        modewise!(dd = |d| d * d);
        let products = [(); _].map(|()| operators.zeros());
        Self { dd, sdd, q, products, factor: operators.transform.spare_values() }
    }
}

impl Formula for SecondOrder {
    fn set_step(&mut self, operators: &Operators) {
        let (Self { dd, sdd, .. }, s) = (self, &operators.s);
        modewise!(sdd = |s, dd| s * dd);
    }

    fn advance(&mut self, operators: &mut Operators, v: &mut Modes, _time: f64) -> Result<()> {
        let Operators { transform, r, sigma, s, d, sd, .. } = operators;
        let Self { dd, sdd, q, factor, products: [before, after, cubic_before, cubic_after] } =
            self;
        let (r, weight) = (*r, *sigma * *r);

        transform.square_of_product(d, v, before);
        transform.polynomial(v, [0.0, 1.0, 0.0], q);
        q.set(0, Complex64::ZERO);
        // (SDv)² and (SDv)(Sq) share a transform.
        transform.inverse_of_product(sd, v);
        transform.swap_values(factor);
        combine(transform, factor, (s, q), move |sdv, sq| sdv * (sdv + weight * sq), after);
        for (first, second, product) in [(&*sdd, &*sd, &mut *cubic_after), (dd, d, cubic_before)] {
            transform.inverse_of_product(first, v);
            transform.swap_values(factor);
            multiply(transform, factor, (second, q), product);
        }
        modewise!(
            v = |s, d, before, after, cubic_before, cubic_after| f(r, s, before, after)
                .plus_product(s, v)
                .plus_product(d * (r * r / 18.0), s * cubic_before - cubic_after)
        );
        drop_mean_and_nyquist(operators, v);
        Ok(())
    }
}

fn drop_mean_and_nyquist(operators: &Operators, v: &mut Modes) {
    v.set(0, Complex64::ZERO);
    if operators.points().is_multiple_of(2) {
        v.set(v.highest(), Complex64::ZERO);
    }
}
