use kdv_core::internal::range;
use kdv_model::tables::Taker;

use crate::kernels::implicit_dispersion::ImplicitDispersion;
use crate::kernels::rusanov::RusanovStencil;
use crate::kernels::source::{Source, add};
use crate::{Problem, Result, Scheme, Step, StepLimit};
use kdv_analysis::theory;
use kdv_grid::check::Short;
use kdv_model::Term;
use kdv_spectral::engine::peak;

/// The finite-difference θ-scheme with Rusanov's flux, which converges even for rough data.
///
/// ```text
/// (I + θτβD₃)v⁺ = (I − (1 − θ)τβD₃)v + G,      G = τ(−δ⁰(av + εv²/2) + (ch/2)δ²v)
/// ```
///
/// where D₃ = D₊D₊D₋, or its mirror image D₊D₋D₋ when β < 0. Scheme (2) of Courtès, Lagoutière and
/// Rousset, *Numerical analysis with error estimates for the Korteweg-de Vries equation* (2017).
/// It is of first order for data in H⁶, and of order about s/6 for data in Hˢ.
///
/// The CFL condition is cτ ≤ h for θ ≥ ½, and [also involves h³](theory::theta_rusanov_cfl) below.
/// Start from θ = 1 and c = max|a + εu|. A step takes O(n) operations and no transform. A
/// forcing adds τf(t) to G.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let grid = Grid::periodic(0.0, 50.0, 1600)?;
/// let step_function = RoughDatum::new(0.5)?.sample(grid, 1)?;
/// let problem = Problem::new(Equation::kdv(), grid, step_function)?;
/// let solution = problem.solve(ThetaRusanov::new(1.0, 2.0), Time::until(0.1))?;
/// assert!(solution.drift()?.mass() < 1e-14);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ThetaRusanov {
    theta: f64,
    viscosity: Viscosity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Viscosity {
    Fixed(f64),
    Running,
    LaxFriedrichs,
}

impl ThetaRusanov {
    /// The scheme with 0 ≤ θ ≤ 1 and the Rusanov coefficient c ≥ 0.
    pub fn new(theta: f64, rusanov: f64) -> Self {
        Self { theta, viscosity: Viscosity::Fixed(rusanov) }
    }

    /// The scheme whose c is the largest |a + εv| of the run so far (their section 7).
    ///
    /// Each step is at the CFL bound of that c, which is h/c for θ ≥ ½, unless the step that you
    /// give is smaller. The last step before a frame is shortened.
    pub fn running(theta: f64) -> Self {
        Self { theta, viscosity: Viscosity::Running }
    }

    /// The Lax–Friedrichs scheme with implicit dispersion: θ = 1 and c = h/τ (their Remark 3).
    ///
    /// It needs τ·max|a + εu| ≤ h. A smaller step adds viscosity, so refine h and τ together.
    pub fn lax_friedrichs() -> Self {
        Self { theta: 1.0, viscosity: Viscosity::LaxFriedrichs }
    }
}

/// max |a + εu₀|.
fn top_speed(problem: &Problem) -> f64 {
    let equation = problem.equation();
    let [low, high] = range(problem.initial())
        .map(|u| (equation.advection() + equation.nonlinear_speed(u)).abs());
    low.max(high)
}

impl Scheme for ThetaRusanov {
    fn name(&self) -> String {
        match self.viscosity {
            Viscosity::Fixed(c) => {
                format!("ThetaRusanov(θ = {}, c = {})", Short(self.theta), Short(c))
            }
            Viscosity::Running => format!("ThetaRusanov(θ = {}, running c)", Short(self.theta)),
            Viscosity::LaxFriedrichs => "ThetaRusanov(Lax–Friedrichs)".into(),
        }
    }

    fn takes_term(&self, term: Term) -> bool {
        Taker::KdvFormula.takes(term)
    }

    fn check(&self, problem: &Problem) -> Result<Option<StepLimit>> {
        let (speed, h) = (top_speed(problem), problem.grid().spacing());
        let rusanov = if let Viscosity::Fixed(c) = self.viscosity { c } else { speed };
        let bound = theory::theta_rusanov_cfl(problem.equation(), self.theta, rusanov, h)?;
        let name = if self.theta < 0.5 {
            "the CFL bound 1/(c/h + 4(1 − 2θ)|β|/h³)"
        } else {
            "the CFL bound h/c"
        };
        // Without any speed nothing bounds the step, but the scheme is not exact: keep τ = O(h).
        let stable = if bound.is_finite() || speed > 0.0 {
            theory::rusanov_limit(rusanov, speed, h)
        } else {
            h
        };
        // A fixed step must leave the solution room to double in height.
        let margin = if self.viscosity == Viscosity::LaxFriedrichs { 0.5 } else { 1.0 };
        Ok(Some(StepLimit::new(name, bound).with_default_step(margin * stable)))
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        let mirrored = theory::is_mirrored(problem.equation(), 0.0);
        let v = problem.initial().to_vec();
        Ok(Box::new(ThetaStep {
            scheme: *self,
            problem: problem.clone(),
            speed: top_speed(problem),
            step: 0.0,
            solver: ImplicitDispersion::new(v.len(), 0.0, mirrored),
            mirrored,
            source: Source::of(problem),
            right_side: v.clone(),
            v,
        }))
    }
}

struct ThetaStep {
    scheme: ThetaRusanov,
    problem: Problem,
    mirrored: bool,
    /// The largest |a + εv| so far.
    speed: f64,
    step: f64,
    solver: ImplicitDispersion,
    source: Option<Source>,
    v: Vec<f64>,
    right_side: Vec<f64>,
}

impl ThetaStep {
    /// τ|β|/h³.
    fn dispersion_number(&self) -> f64 {
        self.step * self.problem.equation().dispersion().abs()
            / self.problem.grid().spacing().powi(3)
    }

    fn add_forcing(&mut self, time: f64) -> Result<()> {
        if let Some(source) = &mut self.source {
            add(&mut self.right_side, self.step, source.at(time)?);
        }
        Ok(())
    }

    /// Subtracts (1 − θ)τβD₃v from the right side.
    fn subtract_explicit_dispersion(&mut self) {
        let weight = (1.0 - self.scheme.theta) * self.dispersion_number();
        // Both stencils cover four nodes; the mirrored one updates the third, with the other sign.
        let (weight, centre) = if self.mirrored { (-weight, 2) } else { (weight, 1) };
        let third = move |v: [f64; 4]| weight * ((v[3] - v[0]) - 3.0 * (v[2] - v[1]));
        let (v, out, n) = (&self.v[..], &mut self.right_side[..], self.v.len());
        for (out, v) in out[centre..].iter_mut().zip(v.windows(4)) {
            *out -= third([v[0], v[1], v[2], v[3]]);
        }
        for first in n - 3..n {
            out[(first + centre) % n] -= third([0, 1, 2, 3].map(|d| v[(first + d) % n]));
        }
    }
}

impl Step for ThetaStep {
    fn set_step(&mut self, step: f64) -> Result<()> {
        self.step = step;
        self.solver = ImplicitDispersion::new(
            self.v.len(),
            self.scheme.theta * self.dispersion_number(),
            self.mirrored,
        );
        Ok(())
    }

    fn advance(&mut self, time: f64) -> Result<()> {
        let (equation, theta) = (self.problem.equation(), self.scheme.theta);
        let (advection, nonlinearity) = (equation.advection(), equation.nonlinearity());
        let ratio = self.step / self.problem.grid().spacing();
        let rusanov = match self.scheme.viscosity {
            Viscosity::Fixed(c) => c,
            Viscosity::Running => self.speed,
            Viscosity::LaxFriedrichs => ratio.recip(),
        };
        let mut stencil = RusanovStencil::new(equation, rusanov, ratio);
        stencil.flux[0] = 0.5 * ratio * advection;

        if theta >= 0.5 {
            // v⁺ = A⁻¹(v/θ + G) − ((1 − θ)/θ)v never applies D₃,
            // which loses 7 digits at τ/h³ = 1e9.
            RusanovStencil { keep: theta.recip(), ..stencil }.apply(&self.v, &mut self.right_side);
            self.add_forcing(time)?;
            self.solver.solve(&mut self.right_side);
            if theta < 1.0 {
                let share = (1.0 - theta) / theta;
                self.right_side.iter_mut().zip(&self.v).for_each(|(next, v)| *next -= share * v);
            }
        } else {
            stencil.apply(&self.v, &mut self.right_side);
            self.subtract_explicit_dispersion();
            self.add_forcing(time)?;
            self.solver.solve(&mut self.right_side);
        }
        std::mem::swap(&mut self.v, &mut self.right_side);

        if self.scheme.viscosity == Viscosity::Running {
            self.right_side
                .iter_mut()
                .zip(&self.v)
                .for_each(|(speed, v)| *speed = advection + nonlinearity * v);
            self.speed = self.speed.max(peak(&self.right_side));
        }
        Ok(())
    }

    fn state(&mut self) -> &[f64] {
        &self.v
    }

    fn running_limit(&mut self) -> Option<f64> {
        if self.scheme.viscosity != Viscosity::Running {
            return None;
        }
        let (equation, h) = (self.problem.equation(), self.problem.grid().spacing());
        theory::theta_rusanov_cfl(equation, self.scheme.theta, self.speed, h)
            .ok()
            // A forced solution may start at rest, and then its speed sets no step.
            .map(|bound| if self.source.is_some() { bound.min(h) } else { bound })
            .filter(|bound| bound.is_finite())
    }
}
