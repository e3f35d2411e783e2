use kdv_core::internal::PlanOnLine;
use kdv_grid::require;
use kdv_model::Term;
use kdv_model::tables::Taker;
use kdv_spectral::engine::Modes;
use ndarray::aview1;

use crate::kernels::adams::{Adams, HIGHEST_ORDER, Start, damping};
use crate::kernels::driven::{Exponential, in_time};
use crate::kernels::semilinear::{ExplicitLinear, Semilinear, Sponge, System};
use crate::kernels::sponge::windowed;
use crate::{Problem, Result, Scheme, Step, StepLimit};

/// A driven run measures what its damping depends on after this many steps, for one transform.
const MEASURING_STEPS: u32 = 32;

/// It works out the damping again when that has grown this many times.
const MARGIN: f64 = 1.2;

/// Exponential Adams methods of order q = 1 to 8: the fastest fixed-step route to a small error.
///
/// For û_t = λû + N(û), with z = τλ and the backward differences ∇ of N in time,
///
/// ```text
/// predictor   p  = eᶻû + τ Σ_{m<q−1} γ_m(z) ∇ᵐN
/// corrector   û⁺ = p + τ γ_{q−1}(z) ∇^{q−1}N⁺,      applied twice
/// γ_m(z) = ∫₀¹ e^{(1−s)z} s(s + 1)…(s + m − 1)/m! ds
/// ```
///
/// A step takes four transforms, half as many as [`Etdrk4`](crate::Etdrk4). The first q − 1 steps
/// are solved together by iteration, which keeps the order, and again whenever the step changes.
///
/// Start from order 6 and the smaller of h/(4 max|εu|) and 1/(4ω), where ω = |βk³ − ak| is the
/// frequency of the shortest waves that matter. Halve the step until two runs agree **and** their
/// [`diagnostics`](crate::Solution::diagnostics) are empty: two runs that both erase a fast wave,
/// as explained below, agree too. [`Etdrk4`](crate::Etdrk4) does not damp such waves.
///
/// It takes every [`Term`] but a dispersion that varies in x. What varies is explicit, and limits
/// the step: keep τ max|σ| below 0.7, and τνk² below 0.2 for the part of ν that varies. A span of
/// fewer than q − 1 steps asks the equation's functions for times beyond its end.
///
/// # Stability
///
/// The textbook method lets the empty modes of a fine grid grow from rounding, and the faster the
/// smaller the step. This one differs from it in two ways, neither of which changes the order.
///
/// - The mean of εu is moved into λ. It is most of what short waves feel, as they cross the domain.
/// - **Free short waves are damped**: those that turn by about a radian or more in a step, and so
///   cannot be followed. The part of a mode that is tied to the solution, such as the spectral tail
///   of a soliton, is left alone, and so is every wave of a linear equation. Noise in the datum
///   slowly fades. [`undamped`](Self::undamped) turns this off.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let soliton = Soliton::new(&Equation::kdv(), 0.5, 0.0)?;
/// let grid = Grid::periodic(-30.0, 30.0, 256)?;
/// let problem = Problem::new(Equation::kdv(), grid, soliton.sample(grid, 0.0))?;
/// let solution = problem.solve(ExponentialAdams::new(6), Time::until(2.0).step(0.01))?;
/// assert!(solution.error_against(&soliton)? < 1e-9);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExponentialAdams {
    order: usize,
    comoving: bool,
    damped: bool,
}

impl ExponentialAdams {
    /// The method of this `order`, from 1 to 8. Orders 7 and 8 need shorter steps, and pay only
    /// below about 1e-9.
    pub fn new(order: usize) -> Self {
        Self { order, comoving: false, damped: true }
    }

    /// Steps in the frame in which the datum changes most slowly, and shifts the results back.
    ///
    /// Where the waves mostly move one way this allows steps several times as long, and a single
    /// travelling wave is solved to rounding, so that it shows no order of convergence. An equation
    /// with a forcing or a factor in x keeps its own frame.
    #[must_use]
    pub fn comoving(self) -> Self {
        Self { comoving: true, ..self }
    }

    /// Leaves free short waves undamped, to study the instability. Long runs then blow up.
    #[must_use]
    pub fn undamped(self) -> Self {
        Self { damped: false, ..self }
    }
}

impl Scheme for ExponentialAdams {
    fn name(&self) -> String {
        let order = format!("order {}", self.order);
        super::name(
            "ExponentialAdams",
            &[(true, &order), (self.comoving, "comoving"), (!self.damped, "undamped")],
        )
    }

    fn takes_term(&self, term: Term) -> bool {
        Taker::Periodic.takes(term)
    }

    fn on_line(&self) -> Option<&dyn PlanOnLine> {
        Some(self)
    }

    fn check(&self, _problem: &Problem) -> Result<Option<StepLimit>> {
        require!(
            (1..=HIGHEST_ORDER).contains(&self.order),
            "ExponentialAdams has no order {}; choose from 1 to {HIGHEST_ORDER}",
            self.order
        );
        Ok(None)
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        self.plan_periodic(problem, None)
    }
}

impl PlanOnLine for ExponentialAdams {
    fn plan_on_line(&self, problem: &Problem, step: f64) -> Result<(Box<dyn Step>, Problem)> {
        windowed::plan(problem, step, |padded, sponge| self.plan_periodic(padded, Some(sponge)))
    }
}

impl ExponentialAdams {
    fn plan_periodic(&self, problem: &Problem, sponge: Option<Sponge>) -> Result<Box<dyn Step>> {
        self.check(problem)?;
        let (mut system, w) = Semilinear::about_the_mean(problem, sponge, None)?;
        if self.comoving {
            system.follow(&w);
            system.check()?;
        }
        // A loop over a fixed number of past values unrolls.
        macro_rules! of_order {
            ($($order:literal)*) => {
                match self.order {
                    $($order => in_time(AdamsStep::<$order>::new(system, w, self.damped)),)*
                    _ => in_time(AdamsStep::<HIGHEST_ORDER>::new(system, w, self.damped)),
                }
            };
        }
        Ok(of_order!(1 2 3 4 5 6 7))
    }
}

struct AdamsStep<const Q: usize> {
    system: Semilinear,
    adams: Adams<Q>,
    start: Start<Q>,
    started: bool,
    /// The most that the root mean square of the speeds, and the linear terms, have been from λ.
    spread: f64,
    explicit: ExplicitLinear,
    /// The steps until they are measured again, if they can change.
    until_measuring: Option<u32>,
    /// Room for a state between two steps, which only a rescaled time needs.
    aside: Option<Modes>,
}

impl<const Q: usize> AdamsStep<Q> {
    fn new(system: Semilinear, w: Modes, damped: bool) -> Self {
        let is_rescaled =
            system.medium().is_some_and(|medium| medium.rescaling.leading().is_some());
        Self {
            aside: is_rescaled.then(|| w.clone()),
            adams: Adams::new(w, system.points()),
            start: Start::new(system.points()),
            started: false,
            spread: if damped { system.spread() } else { 0.0 },
            explicit: ExplicitLinear::default(),
            until_measuring: (damped && system.is_driven()).then_some(0),
            system,
        }
    }

    fn tabulate(&mut self, step: f64) {
        let Self { system, spread, explicit, .. } = self;
        let is_explicit = *explicit != ExplicitLinear::default();
        self.adams.set_step(system, step, |mode| {
            let k = system.gradient().mode(mode).im.abs();
            let linear =
                if is_explicit { step * explicit.explicit_rate(system.equation(), k) } else { 0.0 };
            damping(Q, step * system.symbol().mode(mode).im.abs(), step * k * *spread + linear)
        });
    }

    /// Keeps the damping in step with a solution and coefficients that the datum does not foretell.
    fn measure(&mut self) {
        let speeds = self.system.speeds(self.adams.modes());
        let spread = (aview1(speeds).dot(&aview1(speeds)) / speeds.len() as f64).sqrt();
        let mean = aview1(speeds).sum() / speeds.len() as f64;
        let explicit = self.system.explicit().carried_at(mean);
        if spread > MARGIN * self.spread || explicit.exceeds(&self.explicit, MARGIN) {
            (self.spread, self.explicit) =
                (self.spread.max(spread), self.explicit.covering(&explicit, 1.0));
            self.tabulate(self.adams.step());
        }
    }
}

impl<const Q: usize> Exponential for AdamsStep<Q> {
    fn system(&mut self) -> &mut Semilinear {
        &mut self.system
    }

    fn adjust_step(&mut self, step: f64) -> Result<()> {
        self.tabulate(step);
        Ok(())
    }

    fn state_after(&mut self, lag: f64) -> &[f64] {
        let Self { system, adams, aside, .. } = self;
        let Some(w) = aside else { return system.values(adams.modes(), adams.elapsed()) };
        adams.extrapolate(system, lag / adams.step(), w);
        system.values_once(w, adams.elapsed() + lag)
    }
}

impl<const Q: usize> Step for AdamsStep<Q> {
    fn set_step(&mut self, step: f64) -> Result<()> {
        self.tabulate(step);
        // The new step may be any multiple of the old, so the history is of no use.
        self.started = false;
        Ok(())
    }

    fn advance(&mut self, _time: f64) -> Result<()> {
        if let Some(steps) = self.until_measuring {
            self.until_measuring = Some(steps.checked_sub(1).unwrap_or(MEASURING_STEPS - 1));
            if steps == 0 {
                self.measure();
            }
        }
        if !std::mem::replace(&mut self.started, true) {
            self.start.forget();
            self.start.run(&mut self.adams, &mut self.system);
        }
        self.adams.advance(&mut self.system);
        self.system.forget_values();
        Ok(())
    }

    fn state(&mut self) -> &[f64] {
        self.system.values(self.adams.modes(), self.adams.elapsed())
    }

    fn transforms(&self) -> u64 {
        self.system.transforms()
    }
}
