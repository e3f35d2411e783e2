//! One step: the polynomial in time that satisfies the equation at the eight stages.
//!
//! It is found by Newton's iteration with a frozen Jacobian, in which the nonlinear terms carry
//! everything at the speed of the mean level. That Jacobian sets only how fast the iteration ends.
//!
//! Near a steady state the steps could be far longer than it allows. There the Jacobian is the true
//! one of a recent state, which costs a matrix for every element.

use std::sync::Arc;

use kdv_core::internal::range;
use kdv_spectral::engine::fearless_simd::{f64x8, prelude::*};
use kdv_spectral::engine::peak;
use kdv_spectral::vectorized;

use super::banded::Banded;
use super::conditions::Conditions;
use super::legendre::{DEGREE, MEAN_SQUARE, MODES, series};
use super::mapped::{
    DAMPING, FIRST_END, INERTIA, LAST_END, MappedProblem, Profiles, SLOPE, STEADY_FORCING, UNIFORM,
    VISCOSITY,
};
use super::mesh::{Fate, Field, carried, element};
use super::radau::{RADAU, Radau};
use super::stages::{STAGES, Stages, load_all};
use super::weak_form::{Frozen, WeakForm};
use crate::Result;

/// No iteration aims below this share of the solution, and one that stalls within `NOISE` times as
/// much has met rounding.
const ROUNDING: f64 = 2e-16;
const NOISE: f64 = 1e3;

/// An iteration is never taken to shrink by more than this a round, whatever its first rounds did.
const BEST_CONTRACTION: f64 = 0.05;

/// The Jacobian is renewed when a coefficient has moved by this share, or after this many steps.
const LARGEST_DRIFT: f64 = 0.02;
const JACOBIAN_STEPS: u32 = 32;

/// A solution is nearly steady while a step changes it by less than this share of its range, and
/// its Jacobian is renewed once it has changed by as much.
const NEARLY_STEADY: f64 = 0.05;

/// The work of a matrix, and of all that a step does once: for each element and for none. The unit
/// is a round of one element.
const MATRIX_WORK: usize = 8;
const ELEMENT_WORK: usize = 2;
const STEP_WORK: usize = 10;

type Coefficients = [Stages; STEADY_FORCING + 1];

pub(crate) struct Collocation {
    pub(crate) mapped: MappedProblem,
    /// u at the start of the step, and its change by each stage.
    pub(crate) field: Field,
    pub(crate) change: Vec<Stages>,
    pub(crate) conditions: Conditions,
    /// Modes times stages times rounds, so far.
    pub(crate) work: f64,
    profiles: Vec<Option<Arc<Profiles>>>,
    correction: Vec<Stages>,
    /// The step that `change` belongs to, and whether it has been taken.
    last_step: (f64, bool),
    system: Banded,
    is_factorised: bool,
    /// The coefficients and the level of u in the Jacobian, and the steps for which it may serve.
    frozen: Coefficients,
    frozen_level: f64,
    jacobian_steps: u32,
    /// The change in the last step as a share of the range, and the sum of those since the Jacobian
    /// was taken, if it is the true one.
    last_change: f64,
    staleness: Option<f64>,
}

impl Collocation {
    pub(crate) fn new(mapped: MappedProblem, field: Field) -> Result<Self> {
        let mut collocation = Self {
            mapped,
            change: vec![Stages::ZERO; field.values.len()],
            conditions: Conditions::default(),
            work: 0.0,
            profiles: vec![None; field.cells.len()],
            field,
            correction: Vec::new(),
            last_step: (f64::INFINITY, false),
            system: Banded::default(),
            is_factorised: false,
            frozen: Default::default(),
            frozen_level: 0.0,
            jacobian_steps: 0,
            last_change: f64::INFINITY,
            staleness: None,
        };
        collocation.settle_in()?;
        // This allocates the system, so that no step has to.
        collocation.factorise();
        Ok(collocation)
    }

    /// Splits and joins elements, between two steps or before another attempt at one.
    pub(crate) fn remesh(&mut self, fates: &[Fate]) -> Result<()> {
        self.field.remesh(fates);
        self.change = carried(&self.change, fates);
        for (profiles, fate) in std::mem::take(&mut self.profiles).into_iter().zip(fates) {
            match fate {
                Fate::Stays => self.profiles.push(profiles),
                Fate::Splits => self.profiles.extend([None, None]),
                Fate::Joins => self.profiles.push(None),
                Fate::Goes => {}
            }
        }
        self.settle_in()
    }

    /// Prepares for new cells.
    fn settle_in(&mut self) -> Result<()> {
        for (profiles, &cell) in self.profiles.iter_mut().zip(&self.field.cells) {
            if profiles.is_none() {
                *profiles = self.mapped.profiles(cell)?;
            }
        }
        self.conditions.set_cells(&self.mapped, &self.field.cells);
        self.correction.resize(self.change.len(), Stages::ZERO);
        self.is_factorised = false;
        Ok(())
    }

    /// Solves for the `step` that begins `elapsed` after the `start`, to a `tolerance` in L².
    /// Says whether it has converged within `most_rounds`.
    pub(crate) fn attempt(
        &mut self,
        [start, elapsed, step]: [f64; 3],
        tolerance: f64,
        most_rounds: usize,
    ) -> Result<bool> {
        self.conditions.read(&self.mapped, start, elapsed, step)?;
        self.predict(step);
        self.hold_the_ends();
        let has_drifted =
            self.conditions.coefficients.iter().zip(&self.frozen).any(|(now, then)| {
                (now.0[STAGES / 2] - then.last()).abs() > LARGEST_DRIFT * then.last().abs()
            });
        if has_drifted || self.jacobian_steps == 0 {
            self.freeze();
        }
        if !self.is_factorised {
            self.factorise();
        }
        self.jacobian_steps -= 1;
        self.spend(ELEMENT_WORK * self.field.cells.len() + STEP_WORK);
        let has_converged = self.iterate(tolerance, most_rounds);
        if !has_converged {
            self.change.fill(Stages::ZERO);
            if self.last_change < NEARLY_STEADY && self.staleness != Some(0.0) {
                (self.staleness, self.jacobian_steps) = (Some(0.0), 0);
            }
        }
        Ok(has_converged)
    }

    /// Moves on to the end of the last attempt.
    pub(crate) fn accept(&mut self) {
        self.field.values.iter_mut().zip(&self.change).for_each(|(u, change)| *u += change.last());
        self.last_step.1 = true;

        let change = self.change.iter().fold(0.0, |top, change| change.last().abs().max(top));
        let [low, high] = range(&self.field.values);
        self.last_change = change / (high - low);
        if let Some(staleness) = self.staleness.map(|before| before + self.last_change) {
            self.staleness = (self.last_change < 4.0 * NEARLY_STEADY).then_some(staleness);
            if staleness > NEARLY_STEADY {
                self.jacobian_steps = 0;
            }
        }
    }

    /// The solution at this `share` of an attempt that has not been accepted yet.
    pub(crate) fn field_at(&self, share: f64) -> Field {
        let (weights, mut field) = (RADAU.through_start_and_stages(share), self.field.clone());
        field
            .values
            .iter_mut()
            .zip(&self.change)
            .for_each(|(u, change)| *u += change.dot(&weights));
        field
    }

    fn spend(&mut self, rounds: usize) {
        self.work += (rounds * DEGREE * STAGES) as f64;
    }

    fn form<'a>(&'a self, index: usize, coefficients: &'a Coefficients) -> WeakForm<'a> {
        WeakForm {
            cell: self.field.cells[index],
            coefficients,
            profiles: self.profiles[index].as_deref().unwrap_or(&UNIFORM),
            has_inertia: self.mapped.has_profile(INERTIA),
            viscosity_varies: self.mapped.has_profile(VISCOSITY),
            damping_varies: self.mapped.has_profile(DAMPING),
            forcing: self.conditions.forcing(index),
            frozen_at: None,
        }
    }

    fn freeze(&mut self) {
        self.frozen = self.conditions.coefficients.map(|stages| Stages::all(stages.0[STAGES / 2]));
        (self.frozen_level, self.jacobian_steps) = (self.field.mean(), JACOBIAN_STEPS);
        self.staleness = self.staleness.map(|_| 0.0);
        self.system.forget();
        self.is_factorised = false;
    }

    fn factorise(&mut self) {
        let (mut unforced, is_true) = (self.frozen, self.staleness.is_some());
        unforced[STEADY_FORCING] = Stages::ZERO;
        let mut system = std::mem::take(&mut self.system);
        let forms = (0..self.field.cells.len()).map(|index| WeakForm {
            forcing: &[],
            frozen_at: Some(match is_true {
                true => Frozen::Element(element(&self.field.values, index)),
                false => Frozen::Level(self.frozen_level),
            }),
            ..self.form(index, &unforced)
        });
        let matrices = system.factorise(
            forms,
            !is_true && !self.mapped.varies_in_space(),
            self.mapped.open_ends()[1],
        );
        (self.system, self.is_factorised) = (system, true);
        self.spend(MATRIX_WORK * matrices);
    }

    /// Guesses the change from the polynomial of the last attempt. Beyond its own step that is an
    /// asymptotic series, so each element stops at its smallest term.
    fn predict(&mut self, step: f64) {
        let (last_step, was_taken) = std::mem::replace(&mut self.last_step, (step, false));
        let (radau, origin) = (&*RADAU, f64::from(was_taken));
        let onwards =
            Radau::from_series(origin, &(Stages::all(origin) + radau.times * (step / last_step)));
        let growth = Stages(onwards.map(|column| column.peak()));
        vectorized!(|simd| for own in self.change[1..].chunks_exact_mut(DEGREE) {
            let mut sizes = f64x8::splat(simd, 0.0);
            for change in own.iter_mut() {
                let series = change.mixed(simd, &radau.to_series);
                sizes += series.abs();
                change.store(series);
            }
            let terms = (sizes * growth.load(simd)).to_array();
            let mut smallest = 0;
            for k in 1..STAGES {
                smallest = if terms[k] <= terms[smallest] { k } else { smallest };
            }
            let mut kept = onwards;
            if smallest < STAGES - 1 && was_taken {
                kept[smallest..].fill(Stages::ZERO);
            }
            for change in own {
                change.store(change.mixed(simd, &kept));
            }
        })
    }

    /// Beyond an open first end u keeps its level, and beyond an open last end it is free.
    fn hold_the_ends(&mut self) {
        let (signals, [first_is_open, last_is_open]) =
            (&self.conditions.signals, self.mapped.open_ends());
        let change =
            |signal: usize, index: usize| signals[signal] - Stages::all(self.field.values[index]);
        self.change[0] = if first_is_open { Stages::ZERO } else { change(FIRST_END, 0) };
        if !last_is_open {
            let last = self.change.len() - 1;
            self.change[last] = change(LAST_END, last);
        }
    }

    fn iterate(&mut self, tolerance: f64, most_rounds: usize) -> bool {
        let (mut rounding, mut before) = (0.0, f64::INFINITY);
        for round in 1..=most_rounds {
            self.find_correction();
            self.spend(self.field.cells.len());
            if round == 1 {
                let changes = self.change.iter().zip(&self.correction);
                let height = changes.fold(peak(&self.field.values), |top, (change, correction)| {
                    top.max((change.last() + correction.last()).abs())
                });
                rounding =
                    (ROUNDING * height * (self.mapped.roots as f64).sqrt()).max(f64::MIN_POSITIVE);
            }
            let aim = tolerance.max(rounding);
            let size = self.correct(aim.recip());
            let contraction = if round == 1 { 0.5 } else { (size / before).max(BEST_CONTRACTION) };
            let has_stalled = contraction > 0.5 && size * aim <= NOISE * rounding;
            if size * contraction <= 1.0 - contraction || has_stalled {
                return true;
            }
            // The first rounds may grow, as the terms of an exponential do.
            if !size.is_finite() || contraction > 1.0 && round > 3 {
                break;
            }
            before = size;
        }
        false
    }

    fn find_correction(&mut self) {
        let mut residual = std::mem::take(&mut self.correction);
        let (radau, mut slope, mut joint) = (&*RADAU, self.conditions.signals[SLOPE], Stages::ZERO);
        let [mut u, mut rate] = [[Stages::ZERO; MODES]; 2];
        for index in (0..self.field.cells.len()).rev() {
            let (first, change) =
                (element(&self.field.values, index), element(&self.change, index));
            vectorized!(|simd| for k in 0..MODES {
                u[k].store(change[k].load(simd) + first[k]);
                rate[k].store(change[k].mixed(simd, &radau.rate));
            });
            let out = residual[index * DEGREE..].first_chunk_mut().expect("it has all values");
            slope =
                self.form(index, &self.conditions.coefficients).residual(&u, &rate, &slope, out);
            (out[DEGREE], joint) = (out[DEGREE] + joint, out[0]);
        }
        self.system.solve(&mut residual);
        self.correction = residual;
    }

    /// Adds the correction to the change, and returns its largest L² norm times `unit`.
    fn correct(&mut self, unit: f64) -> f64 {
        let mut squares = Stages::ZERO;
        vectorized!(|simd| {
            for (change, correction) in self.change.iter_mut().zip(&self.correction) {
                change.store(change.load(simd) + correction.load(simd));
            }
            let mut sum = f64x8::splat(simd, 0.0);
            for (index, cell) in self.field.cells.iter().enumerate() {
                let series = series(&load_all(simd, element(&self.correction, index)));
                let mut own = f64x8::splat(simd, 0.0);
                for k in 0..MODES {
                    let term = series[k] * unit;
                    own = (term * MEAN_SQUARE[k]).mul_add(term, own);
                }
                sum = own.mul_add(cell.width, sum);
            }
            squares.store(sum);
        });
        peak(&squares.0).sqrt()
    }
}
