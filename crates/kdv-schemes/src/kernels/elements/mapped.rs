//! A problem as the elements see it: in the position y, and divided by any factor in x on β.
//!
//! That division leaves the third derivative with a constant coefficient, and so keeps the method
//! stable. The factor's inverse then stands before u_t, as an inertia.

use std::sync::Arc;

use kdv_core::internal::{BetweenNodes, Domain, Ends, Instant, Side, check_terms, is_regularised};
use kdv_grid::check::{Message, Short};
use kdv_grid::require;
use kdv_model::tables::Taker;
use kdv_model::{Coefficient, Term};

use super::legendre::{NODES, TABLES};
use super::mesh::{Cell, Field};
use super::piecewise::Piecewise;
use crate::kernels::signed_factor::factor_of_one_sign;
use crate::{Problem, Result};

/// The coefficients, in the order of the indices below.
pub(crate) const COEFFICIENTS: [Coefficient; 6] = [
    Coefficient::Advection,
    Coefficient::Nonlinearity,
    Coefficient::Cubic,
    Coefficient::Dispersion,
    Coefficient::Viscosity,
    Coefficient::Damping,
];
pub(crate) const ADVECTION: usize = 0;
pub(crate) const NONLINEARITY: usize = 1;
pub(crate) const CUBIC: usize = 2;
pub(crate) const DISPERSION: usize = 3;
pub(crate) const VISCOSITY: usize = 4;
pub(crate) const DAMPING: usize = 5;

/// Among [`Profiles`], the place of the dispersion holds the inertia, and a steady forcing follows.
pub(super) const INERTIA: usize = DISPERSION;
pub(super) const STEADY_FORCING: usize = 6;
const PROFILES: usize = 7;

/// The signals are the numbers that depend on t alone: the coefficients, then u at the two ends,
/// the slope, and a sample of an unsteady forcing.
pub(crate) const FIRST_END: usize = 6;
pub(crate) const LAST_END: usize = 7;
pub(crate) const SLOPE: usize = 8;
pub(crate) const FORCING_SAMPLE: usize = 9;
pub(crate) const SIGNALS: usize = 10;

/// That sample is a sum with signs, and about the forcing's root mean square. It takes as many
/// points as the problem has, within this range.
const SAMPLE_POINTS: [usize; 2] = [32, 128];

/// The functions of x on one element, at its nodes.
pub(super) struct Profiles {
    pub(super) at_nodes: [[f64; NODES]; PROFILES],
    pub(super) viscosity_at_ends: [f64; 2],
}

pub(super) static UNIFORM: Profiles = {
    let mut at_nodes = [[1.0; NODES]; PROFILES];
    at_nodes[STEADY_FORCING] = [0.0; NODES];
    Profiles { at_nodes, viscosity_at_ends: [1.0; 2] }
};

#[derive(Clone)]
pub(crate) struct MappedProblem {
    problem: Problem,
    ends: Ends,
    /// The interval is 0 ≤ y ≤ `roots`.
    pub(crate) roots: usize,
    /// The end at y = 0.
    first: Side,
    /// dx/dy.
    unit: f64,
    /// The factors on β at the start and at y = 0, whose signs must last.
    dispersion_factors: [f64; 2],
    /// The coefficients without their factors in t.
    constants: [f64; COEFFICIENTS.len()],
    varies_in_time: [bool; COEFFICIENTS.len()],
    has_profile: [bool; PROFILES],
    fits: Arc<[Option<Piecewise>]>,
}

impl MappedProblem {
    /// The ends of a `problem`, if the elements can take it. Errors name the `method`.
    pub(crate) fn check<'a>(problem: &'a Problem, method: &str) -> Result<&'a Ends> {
        let (equation, remedy) =
            (problem.equation(), || problem.domain().remedy(problem.equation()));
        let Domain::Interval(ends) = problem.domain() else {
            let text = format!("{method} needs an interval, not {}; ", problem.grid());
            return Err(Message::new(text).then(remedy()).into_error().into());
        };
        check_terms(problem, || method.into(), |term| Taker::Interval.takes(term))?;
        require!(
            is_regularised(equation),
            "{method} needs dispersion or viscosity on an interval: {equation} takes a value only \
             where its waves come in; ";
            remedy(), " such as ZabuskyKruskal"
        );
        Ok(ends)
    }

    /// The problem for a run from the time `start`. It needs [`Self::fit`] before any step.
    pub(crate) fn new(problem: &Problem, ends: &Ends, start: f64, roots: usize) -> Result<Self> {
        let (equation, grid) = (problem.equation(), problem.grid());
        let with_slope = Side::of_slope(equation, grid, start)?;
        ends.check_slopes(with_slope)?;
        let first = with_slope.map_or(Side::Left, Side::opposite);
        let unit = first.inwards() * grid.length() / roots as f64;
        let mut in_space = [0.0];
        equation.sample_factor_in_space(
            Coefficient::Dispersion,
            &[first.of(grid)],
            &mut in_space,
        )?;

        let derivatives = [1, 1, 1, 3, 2, 0];
        let mut constants: [f64; COEFFICIENTS.len()] = std::array::from_fn(|i| {
            (0..derivatives[i]).fold(equation.coefficient(COEFFICIENTS[i]), |value, _| value / unit)
        });
        constants[DISPERSION] *= in_space[0];
        let varies = |i: usize| equation.has_term(Term::FactorInSpace(COEFFICIENTS[i]));
        let has_profile = std::array::from_fn(|i| match i {
            STEADY_FORCING => equation.has_term(Term::Forcing) && equation.forcing_is_steady(),
            _ => varies(i) || varies(DISPERSION) && constants[i] != 0.0,
        });
        Ok(Self {
            problem: problem.clone(),
            ends: ends.clone(),
            roots,
            first,
            unit,
            dispersion_factors: [
                equation.factor_in_time(Coefficient::Dispersion, start)?,
                in_space[0],
            ],
            constants,
            varies_in_time: COEFFICIENTS.map(|which| equation.has_term(Term::FactorInTime(which))),
            has_profile,
            fits: Arc::new([]),
        })
    }

    /// The same, with its functions of x fitted to a relative `accuracy`.
    pub(crate) fn fit(&self, accuracy: f64) -> Result<Self> {
        let fit = |i: usize| {
            let profile = |y: &[f64], out: &mut [f64]| self.profile(i, y, out);
            Piecewise::new(&profile, self.roots, self.problem.grid().points(), accuracy)
        };
        let fits = (0..PROFILES).map(|i| self.has_profile[i].then(|| fit(i)).transpose());
        Ok(Self { fits: fits.collect::<Result<_>>()?, ..self.clone() })
    }

    /// How far those fits may be from their functions, beyond that accuracy.
    pub(crate) fn uncertainty(&self) -> f64 {
        self.fits.iter().flatten().map(Piecewise::uncertainty).sum()
    }

    /// About how many values of the functions those fits took.
    pub(crate) fn cost_of_fits(&self) -> f64 {
        self.fits.iter().flatten().map(Piecewise::cost).sum()
    }

    /// Fills `out` with the values of a `field` at even points from the left end to the right.
    pub(crate) fn sample(&self, field: &Field, out: &mut [f64]) {
        field.sample(self.roots, out);
        if self.is_mirrored() {
            out.reverse();
        }
    }

    /// Whether y runs against x.
    fn is_mirrored(&self) -> bool {
        self.first == Side::Right
    }

    /// Whether the first end is open, and whether the last is.
    pub(crate) fn open_ends(&self) -> [bool; 2] {
        [self.first, self.first.opposite()].map(|side| self.ends.is_open(side))
    }

    pub(crate) fn has_unsteady_forcing(&self) -> bool {
        !self.problem.equation().forcing_is_steady()
    }

    pub(crate) fn has_profile(&self, index: usize) -> bool {
        self.has_profile[index]
    }

    /// Whether any coefficient depends on x.
    pub(super) fn varies_in_space(&self) -> bool {
        self.has_profile[..STEADY_FORCING].contains(&true)
    }

    /// The x at which functions are read for the position `y`. Beyond an end it is that end.
    pub(crate) fn x(&self, y: f64) -> f64 {
        let grid = self.problem.grid();
        let x = (self.first.of(grid) + self.unit * y).clamp(grid.left(), grid.right());
        if y >= self.roots as f64 { self.first.opposite().of(grid) } else { x }
    }

    /// The datum at the position `y`.
    pub(crate) fn datum(&self, y: f64) -> Result<f64> {
        let mut value = [0.0];
        self.sample_datum(&[y], &mut value)?;
        Ok(value[0])
    }

    fn sample_datum(&self, y: &[f64], out: &mut [f64]) -> Result<()> {
        let Some(datum) = self.ends.datum() else {
            let cells = (self.problem.grid().points() - 1) as f64;
            for (y, out) in y.iter().zip(out) {
                let share = (y / self.roots as f64).clamp(0.0, 1.0);
                let share = if self.is_mirrored() { 1.0 - share } else { share };
                *out = BetweenNodes(self.problem.initial()).value(share * cells);
            }
            return Ok(());
        };
        let x: Vec<f64> = y.iter().map(|&y| self.x(y)).collect();
        datum(&x, out);
        for (&x, value) in x.iter().zip(out) {
            require!(
                value.is_finite(),
                "the initial datum is {value} at x = {}; give a function that is finite there",
                Short(x)
            );
        }
        Ok(())
    }

    /// The datum, fitted to a relative `accuracy`.
    pub(crate) fn fit_datum(&self, accuracy: f64) -> Result<Piecewise> {
        let datum = |y: &[f64], out: &mut [f64]| self.sample_datum(y, out);
        Piecewise::new(&datum, self.roots, self.problem.grid().points(), accuracy)
    }

    /// The forcing at the positions `x`.
    pub(crate) fn forcing(&self, x: &[f64], t: Instant, out: &mut [f64]) -> Result<()> {
        Ok(t.read_into(out, |t, out| self.problem.equation().sample_forcing(x, t, out))?)
    }

    /// The signals at the time `t`, and the uncertainty in the slope. Those of an open end are 0.
    pub(crate) fn signals(&self, t: Instant) -> Result<([f64; SIGNALS], f64)> {
        let (mut signals, mut uncertainty) = ([0.0; SIGNALS], 0.0);
        t.read_into(&mut signals, |t, out| {
            self.write_signals(t, out).map(|own| uncertainty = own)
        })?;
        Ok((signals, uncertainty))
    }

    fn write_signals(&self, t: f64, signals: &mut [f64]) -> Result<f64> {
        let equation = self.problem.equation();
        for (i, which) in COEFFICIENTS.into_iter().enumerate() {
            let factor = match i {
                _ if !self.varies_in_time[i] => 1.0,
                DISPERSION => factor_of_one_sign(equation, which, t, self.dispersion_factors[0])?,
                _ => equation.factor_in_time(which, t)?,
            };
            signals[i] = self.constants[i] * factor;
        }
        let (last, mut uncertainty) = (self.first.opposite(), 0.0);
        for (i, side) in [(FIRST_END, self.first), (LAST_END, last)] {
            signals[i] = if self.ends.is_open(side) { 0.0 } else { self.ends.value(side, t)? };
        }
        if self.constants[DISPERSION] != 0.0 {
            let slope = self.ends.slope(last, t)?;
            (signals[SLOPE], uncertainty) =
                (slope.value * self.unit, slope.uncertainty * self.unit.abs());
        }
        if self.has_unsteady_forcing() {
            signals[FORCING_SAMPLE] = self.sample_forcing(t)?;
        }
        Ok(uncertainty)
    }

    fn sample_forcing(&self, t: f64) -> Result<f64> {
        let points = self.problem.grid().points().clamp(SAMPLE_POINTS[0], SAMPLE_POINTS[1]);
        let position = |j: usize| self.x((j as f64 + 0.5) / points as f64 * self.roots as f64);
        let (x, mut forcing): ([f64; SAMPLE_POINTS[1]], _) =
            (std::array::from_fn(position), [0.0; SAMPLE_POINTS[1]]);
        self.forcing(&x[..points], t.into(), &mut forcing[..points])?;
        // Weights of no pattern, so that no symmetry of the forcing cancels.
        let terms =
            forcing.iter().zip(1..).map(|(f, j): (_, u32)| f * (f64::from(j * j * j % 37) - 15.5));
        Ok(terms.sum::<f64>() / (8.0 * (points as f64).sqrt()))
    }

    /// The factor in x of coefficient `index` at up to [`NODES`] positions, or the steady forcing.
    /// That of β is relative to its value at y = 0.
    pub(crate) fn factor(&self, index: usize, y: &[f64], out: &mut [f64]) -> Result<()> {
        // Leading with y = 0 lets the equation see a factor change its sign.
        let (mut x, mut values) = ([self.x(0.0); NODES + 1], [0.0; NODES + 1]);
        x[1..].iter_mut().zip(y).for_each(|(x, &y)| *x = self.x(y));
        let (x, values) = (&x[..=y.len()], &mut values[..=y.len()]);
        match COEFFICIENTS.get(index) {
            Some(&which) => self.problem.equation().sample_factor_in_space(which, x, values)?,
            None => self.forcing(x, 0.0.into(), values)?,
        }
        let unit = if index == DISPERSION { self.dispersion_factors[1] } else { 1.0 };
        out.iter_mut().zip(&values[1..]).for_each(|(out, value)| *out = value / unit);
        Ok(())
    }

    /// That factor over the one on β.
    fn profile(&self, index: usize, y: &[f64], out: &mut [f64]) -> Result<()> {
        let mut dispersion = [0.0; NODES];
        self.factor(DISPERSION, y, &mut dispersion)?;
        match index {
            INERTIA => out.fill(1.0),
            _ => self.factor(index, y, out)?,
        }
        out.iter_mut().zip(dispersion).for_each(|(out, factor)| *out /= factor);
        Ok(())
    }

    /// The functions of x on a `cell`, unless there are none.
    pub(super) fn profiles(&self, cell: Cell) -> Result<Option<Arc<Profiles>>> {
        if !self.has_profile.contains(&true) {
            return Ok(None);
        }
        let Profiles { mut at_nodes, mut viscosity_at_ends } = UNIFORM;
        for (i, (values, fit)) in at_nodes.iter_mut().zip(&*self.fits).enumerate() {
            match fit {
                Some(fit) if cell.is_inside(self.roots) => {
                    *values = TABLES.values_of(&fit.on(cell).series)
                }
                Some(_) => self.profile(i, &[cell.position(0.0); NODES], values)?,
                None => {}
            }
        }
        self.profile(VISCOSITY, &[cell.left, cell.right()], &mut viscosity_at_ends)?;
        Ok(Some(Arc::new(Profiles { at_nodes, viscosity_at_ends })))
    }
}
