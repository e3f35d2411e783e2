//! What the resonance-based schemes share.
//!
//! They integrate the oscillations in Duhamel's formula exactly, by k³ − p³ − q³ = 3kpq for
//! k = p + q, and so need not follow the fast waves. All are written for the standard form
//!
//! ```text
//! v_σ + v_xxx = ½(v²)_x,      v = −(ε/β)(u − ū),      σ = βt
//! ```
//!
//! in a frame that moves at a + εū.

mod cubic;
mod forcing;
mod operators;

use kdv_grid::check::{Name, Short};
use kdv_grid::require;
use kdv_spectral::Multiplier;
use kdv_spectral::engine::{Modes, fast_length};

use super::semilinear::Semilinear;
use crate::{Problem, Result, Scheme, Step, StepLimit};
pub(crate) use cubic::{Cubic, Weights};
use forcing::{Forcing, unforced};
pub(crate) use operators::Operators;
pub(crate) use operators::{combine, f, multiply};

/// The most that rounding may change the solution in one step.
const MOST_ROUNDING: f64 = 1e-3;

/// One step of a scheme, with the buffers that it needs.
pub(crate) trait Formula: Send + 'static {
    /// Prepares for the step that the `operators` have just been set to.
    fn set_step(&mut self, _operators: &Operators) {}

    /// Takes the modes `v` through the step that starts at `time`.
    fn advance(&mut self, operators: &mut Operators, v: &mut Modes, time: f64) -> Result<()>;
}

/// Refuses a problem that rounding would swamp, for a `scheme` with products of this `degree`.
pub(crate) fn check(
    scheme: &dyn Scheme,
    problem: &Problem,
    degree: i32,
) -> Result<Option<StepLimit>> {
    // The formulas subtract terms of this size, relative to the solution.
    let grid = problem.grid();
    let potential = grid.norm_max(&Multiplier::antiderivative(grid)?.apply(&problem.initial())?)?;
    let ratio = operators::ratio(problem.equation());
    let cancelling = (ratio * potential / grid.wavenumber(1)).abs().powi(degree - 1);
    require!(
            cancelling * f64::EPSILON < MOST_ROUNDING,
            "{} divides by the dispersion, and at {} rounding would swamp it; use ",
     scheme.name(),
     Short(problem.equation().dispersion());
     Name::Auto,
     ", Etdrk4 or LawsonRusanov"
    );
    Ok(None)
}

/// Plans a run whose products are taken on the problem's own grid.
pub(crate) fn plan_aliased<F: Formula>(
    problem: &Problem,
    formula: impl FnOnce(&Operators) -> F,
) -> Result<Box<dyn Step>> {
    let (system, v) = unforced(problem)?;
    let operators = Operators::new(&system, system.points(), highest(problem));
    let forcing = Forcing::of(problem, &v);
    Ok(Box::new(ResonanceStep {
        formula: formula(&operators),
        operators,
        system,
        v,
        unpadded: None,
        forcing,
    }))
}

/// Plans a run on a grid so fine that no product of this `degree` aliases onto a mode that is kept.
pub(crate) fn plan<F: Formula>(
    problem: &Problem,
    degree: i32,
    formula: impl FnOnce(&Operators) -> F,
) -> Result<Box<dyn Step>> {
    let (system, datum) = unforced(problem)?;
    let points = fast_length((degree as usize + 1) * highest(problem) + 1);
    let operators = Operators::new(&system, points, highest(problem));
    let v = datum.resized(system.points(), points);
    let forcing = Forcing::of(problem, &v);
    Ok(Box::new(ResonanceStep {
        formula: formula(&operators),
        operators,
        system,
        v,
        unpadded: Some(datum),
        forcing,
    }))
}

/// The highest mode that is kept, which is below any Nyquist mode.
fn highest(problem: &Problem) -> usize {
    (problem.grid().points() - 1) / 2
}

struct ResonanceStep<F> {
    formula: F,
    operators: Operators,
    system: Semilinear,
    v: Modes,
    forcing: Option<Forcing>,
    /// The modes on the problem's grid, if the products are taken on another.
    unpadded: Option<Modes>,
}

impl<F: Formula> Step for ResonanceStep<F> {
    fn set_step(&mut self, step: f64) -> Result<()> {
        self.operators.set_step(step);
        self.forcing.iter_mut().for_each(|forcing| forcing.step = step);
        self.formula.set_step(&self.operators);
        Ok(())
    }

    fn advance(&mut self, time: f64) -> Result<()> {
        self.system.forget_values();
        let Self { formula, operators, system, v, forcing, .. } = self;
        match forcing {
            None => formula.advance(operators, v, time),
            Some(forcing) => {
                forcing.around(system, v, time, |v| formula.advance(operators, v, time))
            }
        }
    }

    fn state(&mut self) -> &[f64] {
        let Some(unpadded) = &mut self.unpadded else { return self.system.values(&self.v, 0.0) };
        // Before any step the state is the datum, with its Nyquist mode.
        if self.operators.transform.count() > 0 {
            (0..=unpadded.highest()).for_each(|mode| unpadded.set(mode, self.v.mode(mode)));
        }
        self.system.values(unpadded, 0.0)
    }

    fn transforms(&self) -> u64 {
        self.operators.transform.count() + self.system.transforms()
    }
}
