//! The coefficients of an equation as they vary, and the constants about which they do.

use std::sync::Arc;

use kdv_core::internal::{Projection, range};
use kdv_grid::{Grid, InvalidInput};
use kdv_model::{Coefficient, Equation, Term};

use super::{KnownModes, RescaledTime};
use crate::Problem;
use crate::kernels::signed_factor::factor_of_one_sign;

type Result<T> = std::result::Result<T, InvalidInput>;

/// One number for each [`Coefficient`].
pub(super) type ByCoefficient<T = f64> = [T; Coefficient::ALL.len()];

/// The coefficients that make up the speed at which the solution is carried, by the power of u that
/// they multiply.
pub(super) const CARRYING: [Coefficient; 3] =
    [Coefficient::Advection, Coefficient::Nonlinearity, Coefficient::Cubic];

/// The other coefficients, whose terms are all linear.
pub(super) fn uncarried() -> impl Iterator<Item = Coefficient> {
    Coefficient::ALL.into_iter().filter(|which| !CARRYING.contains(which))
}

/// An absorbing layer, which gives [s, q] at x. It adds −su + q to the right-hand side, beside any
/// damping and forcing and free of their factors.
pub(crate) type Sponge = Arc<dyn Fn(f64) -> [f64; 2] + Send + Sync>;

/// The coefficients at one time, without their factors in x, and divided by b = ds/dt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Moment {
    pub(super) coefficients: ByCoefficient,
    /// 1/b, which multiplies the terms that have no coefficient.
    pub(super) dt_ds: f64,
}

impl Moment {
    pub(crate) fn of(&self, coefficient: Coefficient) -> f64 {
        self.coefficients[coefficient as usize]
    }

    pub(crate) fn dt_ds(&self) -> f64 {
        self.dt_ds
    }
}

/// An equation with a forcing or a factor, from the start of a run.
#[derive(Clone)]
pub(crate) struct Medium {
    pub(super) equation: Equation,
    pub(crate) sponge: Option<Sponge>,
    pub(crate) rescaling: RescaledTime,
    /// Which coefficients have a factor in t.
    in_time: ByCoefficient<bool>,
    /// The constants that λ is made from: each coefficient at the start, at a typical x.
    pub(super) frozen: ByCoefficient,
    /// The moment of the start, and that of the last evaluation.
    pub(super) first: Moment,
    pub(super) latest: Moment,
    /// Whether N feeds the Nyquist mode, which does not turn as its neighbours do.
    pub(crate) feeds_nyquist: bool,
    /// The modes of a steady forcing, if they are known better than a grid would sample them.
    pub(crate) forcing_modes: Option<KnownModes>,
    /// The same for each factor in x that has jumps or kinks.
    pub(crate) factor_modes: ByCoefficient<Option<KnownModes>>,
    /// How to find the modes of an unsteady forcing that has those.
    pub(crate) projection: Option<Projection>,
}

impl Medium {
    /// The medium of a `problem`, unless its equation is the same everywhere and always.
    pub(super) fn of(problem: &Problem, sponge: Option<Sponge>) -> Result<Option<Self>> {
        let (equation, start) = (problem.equation(), problem.start());
        if !equation.depends_on_time() && !equation.depends_on_space() && sponge.is_none() {
            return Ok(None);
        }
        let mut first = Moment { coefficients: [0.0; _], dt_ds: 1.0 };
        let mut frozen = first.coefficients;
        for which in Coefficient::ALL {
            let value = equation.coefficient(which) * equation.factor_in_time(which, start)?;
            first.coefficients[which as usize] = value;
            frozen[which as usize] = value * typical_factor(equation, which, problem.grid())?;
        }
        let in_time = Coefficient::ALL.map(|which| equation.has_term(Term::FactorInTime(which)));
        let rescaling = RescaledTime::new(equation, start)?;
        Ok(Some(Self {
            equation: equation.clone(),
            sponge,
            rescaling,
            in_time,
            frozen,
            first,
            latest: first,
            feeds_nyquist: true,
            forcing_modes: None,
            factor_modes: Default::default(),
            projection: None,
        }))
    }

    pub(crate) fn depends_on_time(&self) -> bool {
        self.equation.depends_on_time()
    }

    pub(crate) fn depends_on_space(&self) -> bool {
        self.sponge.is_some() || self.equation.depends_on_space()
    }

    /// The coefficients of 1, w and w² in the speed that λ does not hold, where no factor in x
    /// acts.
    pub(super) fn speed_coefficients(&self, moment: &Moment, [scale, drift]: [f64; 2]) -> [f64; 3] {
        [
            moment.of(Coefficient::Advection)
                - self.frozen[Coefficient::Advection as usize]
                - drift,
            moment.of(Coefficient::Nonlinearity) * scale,
            moment.of(Coefficient::Cubic) * scale * scale,
        ]
    }

    /// The equation with the frozen coefficients.
    pub(super) fn frozen_equation(&self) -> Equation {
        let frozen = Coefficient::ALL.into_iter().zip(self.frozen);
        frozen.fold(self.equation.clone(), |all, (which, value)| all.with_coefficient(which, value))
    }

    /// The coefficients when this much time has `elapsed`.
    pub(crate) fn moment(&self, elapsed: f64) -> Result<Moment> {
        let (equation, t) = (&self.equation, self.rescaling.instant(elapsed));
        let mut moment = Moment { dt_ds: self.rescaling.rate(elapsed)?.recip(), ..self.first };
        for which in Coefficient::ALL.into_iter().filter(|&which| self.drifts(which)) {
            let value = equation.coefficient(which);
            let factor = match which {
                _ if !self.in_time[which as usize] => 1.0,
                Coefficient::Dispersion => t.read(|t| {
                    factor_of_one_sign(equation, which, t, self.first.of(which) / value)
                })?,
                _ => t.read(|t| equation.factor_in_time(which, t))?,
            };
            moment.coefficients[which as usize] = value * factor * moment.dt_ds;
        }
        Ok(moment)
    }

    /// Whether a `coefficient` differs from one moment to the next.
    pub(super) fn drifts(&self, coefficient: Coefficient) -> bool {
        match self.rescaling.leading() {
            Some(lead) => lead != coefficient && self.equation.coefficient(coefficient) != 0.0,
            None => self.in_time[coefficient as usize],
        }
    }

    /// Whether the rescaling of time makes the user's own symbols differ from one moment to the
    /// next.
    pub(super) fn own_symbols_drift(&self) -> bool {
        self.rescaling.leading().is_some()
            && [Term::DispersionRelation, Term::Symbol].iter().any(|&t| self.equation.has_term(t))
    }
}

/// The constant that stands for the factor in x on a `coefficient`.
///
/// Short waves cross the domain and feel the mean. But a damping is often confined to a layer, and
/// the waves elsewhere are carried exactly only if λ holds no more of it than is everywhere.
fn typical_factor(equation: &Equation, coefficient: Coefficient, grid: Grid) -> Result<f64> {
    if !equation.has_term(Term::FactorInSpace(coefficient)) {
        return Ok(1.0);
    }
    let mut factor = vec![0.0; grid.points()];
    equation.sample_factor_in_space(coefficient, &grid.nodes().to_vec(), &mut factor)?;
    let [low, high] = range(&factor);
    Ok(match coefficient {
        Coefficient::Damping => 0f64.clamp(low, high),
        _ => factor.iter().sum::<f64>() / factor.len() as f64,
    })
}
