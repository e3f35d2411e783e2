use kdv_core::internal::PlanOnLine;
use kdv_model::Term;
use kdv_model::tables::Taker;
use kdv_spectral::engine::{Modes, in_chunks};
use kdv_spectral::{modewise, vectorized};
use num_complex::Complex64;

use crate::kernels::driven::{Exponential, in_time};
use crate::kernels::semilinear::{Semilinear, Sponge, System};
use crate::kernels::sponge::windowed;
use crate::{Problem, Result, Scheme, Step};

/// The fourth-order exponential Runge–Kutta method of Cox and Matthews, known as ETDRK4.
///
/// For û_t = λû + N(û), with z = τλ and Q = (τ/2)φ₁(z/2),
///
/// ```text
/// a = e^{z/2} û + Q N(û)      b = e^{z/2} û + Q N(a)      c = e^{z/2} a + Q (2N(b) − N(û))
/// û⁺ = eᶻû + τ [(φ₁ − 3φ₂ + 4φ₃) N(û) + (2φ₂ − 4φ₃)(N(a) + N(b)) + (4φ₃ − φ₂) N(c)]
/// ```
///
/// It is spectral in space and takes eight transforms a step. Dispersion sets no limit on the step;
/// start from τ = h/max|εu| and halve it. This is the plain method, as other libraries have it:
/// [`ExponentialAdams`](crate::ExponentialAdams) reaches a small error several times sooner.
///
/// It takes every [`Term`] but a dispersion that varies in x. What varies is explicit, and limits
/// the step: keep τ max|σ| below 2, and τνk² below 0.2 for the part of ν that varies.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
/// let grid = Grid::periodic(-30.0, 30.0, 256)?;
/// let problem = Problem::new(Equation::kdv(), grid, soliton.sample(grid, 0.0))?;
/// let solution = problem.solve(Etdrk4::new(), Time::until(2.0).step(0.005))?;
/// assert!(solution.error_against(&soliton)? < 1e-8);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Etdrk4 {
    dealiased: bool,
}

impl Etdrk4 {
    /// The method on all the modes of the grid.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the modes m < n/3, or m < n/4 with a cubic term, onto which no product aliases.
    /// The others are removed from the datum too.
    #[must_use]
    pub fn dealiased(self) -> Self {
        Self { dealiased: true }
    }
}

impl Scheme for Etdrk4 {
    fn name(&self) -> String {
        super::name("Etdrk4", &[(self.dealiased, "dealiased")])
    }

    fn takes_term(&self, term: Term) -> bool {
        Taker::Periodic.takes(term)
    }

    fn on_line(&self) -> Option<&dyn PlanOnLine> {
        Some(self)
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        self.plan_periodic(problem, None)
    }
}

impl PlanOnLine for Etdrk4 {
    fn plan_on_line(&self, problem: &Problem, step: f64) -> Result<(Box<dyn Step>, Problem)> {
        windowed::plan(problem, step, |padded, sponge| self.plan_periodic(padded, Some(sponge)))
    }
}

impl Etdrk4 {
    fn plan_periodic(&self, problem: &Problem, sponge: Option<Sponge>) -> Result<Box<dyn Step>> {
        let (system, mut u) = Semilinear::plain(problem, sponge)?;
        let n = system.points();
        let kept = if self.dealiased {
            n.div_ceil(if system.is_cubic() { 4 } else { 3 })
        } else {
            n / 2 + 1
        };
        (kept..=n / 2).for_each(|mode| u.set(mode, Complex64::ZERO));
        let zeros = |_| Modes::zeros(n);
        let method = || Method { kept, step: 0.0, tables: std::array::from_fn(zeros) };
        let is_rescaled =
            system.medium().is_some_and(|medium| medium.rescaling.leading().is_some());
        Ok(in_time(Etdrk4Step {
            system,
            method: method(),
            elapsed: 0.0,
            u,
            work: std::array::from_fn(zeros),
            aside: is_rescaled.then(|| (method(), Modes::zeros(n))),
        }))
    }
}

/// The weights for one size of step.
struct Method {
    kept: usize,
    step: f64,
    /// eᶻ − 1, e^{z/2}, then Q and the three weights, each times the multiplier of N.
    tables: [Modes; 6],
}

impl Method {
    fn set_step(&mut self, system: &Semilinear, step: f64) {
        self.step = step;
        tabulate(system, step, &mut self.tables);
        for table in &mut self.tables {
            (self.kept..=table.highest()).for_each(|mode| table.set(mode, Complex64::ZERO));
        }
    }

    /// Takes `u` a step on from the time `elapsed`.
    fn advance(&self, system: &mut Semilinear, u: &mut Modes, elapsed: f64, work: &mut [Modes; 4]) {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| elapsed + share * self.step);
        let ([expm1, half, q, w1, w2, w3], [fu, a, fa, b]) = (&self.tables, work);
        system.evaluate(u, start, fu);
        modewise!(a = |half, u, q, fu| (half * u).plus_product(q, fu));
        system.evaluate(a, middle, fa);
        modewise!(b = |half, u, q, fa| (half * u).plus_product(q, fa));
        let fb = system.evaluate_in_place(b, middle);
        // c takes the place of a, so that a large grid stays in the cache.
        modewise!(a = |half, q, fb, fu| (half * a).plus_product(q, fb + fb - fu));
        let fc = system.evaluate_in_place(a, end);
        // Adding a change, rather than multiplying by a rounded eᶻ, keeps rounding from drifting.
        modewise!(
            u = |expm1, w1, w2, w3, fu, fa, fb, fc| {
                u + (expm1 * u).plus_product(w1, fu).plus_product(w2, fa + fb).plus_product(w3, fc)
            }
        );
    }
}

struct Etdrk4Step {
    system: Semilinear,
    method: Method,
    elapsed: f64,
    u: Modes,
    work: [Modes; 4],
    /// Room for a shorter step that leaves the run as it is, which only a rescaled time needs.
    aside: Option<(Method, Modes)>,
}

impl Exponential for Etdrk4Step {
    fn system(&mut self) -> &mut Semilinear {
        &mut self.system
    }

    fn state_after(&mut self, lag: f64) -> &[f64] {
        let Some((method, u)) = &mut self.aside else { return self.system.values(&self.u, 0.0) };
        // A step of 0 marks a state that is out of date.
        if method.step != lag {
            u.copy_from_slice(&self.u);
            method.set_step(&self.system, lag);
            self.system.aside(|system| method.advance(system, u, self.elapsed, &mut self.work));
        }
        self.system.values_once(u, 0.0)
    }
}

impl Step for Etdrk4Step {
    fn set_step(&mut self, step: f64) -> Result<()> {
        self.method.set_step(&self.system, step);
        Ok(())
    }

    fn advance(&mut self, _time: f64) -> Result<()> {
        self.method.advance(&mut self.system, &mut self.u, self.elapsed, &mut self.work);
        self.elapsed += self.method.step;
        if let Some((method, _)) = &mut self.aside {
            method.step = 0.0;
        }
        Ok(())
    }

    fn state(&mut self) -> &[f64] {
        self.system.values(&self.u, 0.0)
    }

    fn transforms(&self) -> u64 {
        self.system.transforms()
    }
}

/// Fills the `tables` of a run for this `step`.
fn tabulate(system: &Semilinear, step: f64, tables: &mut [Modes; 6]) {
    let arrays = (
        tables.each_mut().map(|table| &mut table[..]),
        &system.symbol()[..],
        &system.multiplier()[..],
    );
    in_chunks(arrays, |([expm1, half, q, w1, w2, w3], symbol, multiplier)| {
        vectorized!(|simd| for i in 0..symbol.len() {
            let (z, g) = ((symbol[i].load(simd) * step).bounded(), multiplier[i].load(simd) * step);
            let (mut whole, mut halves) = ([z; 4], [z; 2]);
            z.fill_phi(&mut whole);
            (z * 0.5).fill_phi(&mut halves);
            let [_, p1, p2, p3] = whole;
            expm1[i].store(z * p1);
            half[i].store(halves[0]);
            q[i].store(g * halves[1] * 0.5);
            w1[i].store(g * (p1 - p2 * 3.0 + p3 * 4.0));
            w2[i].store(g * (p2 * 2.0 - p3 * 4.0));
            w3[i].store(g * (p3 * 4.0 - p2));
        })
    });
}
