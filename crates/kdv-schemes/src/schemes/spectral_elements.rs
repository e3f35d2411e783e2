use kdv_core::internal::{Ends, Side};
use kdv_grid::check::{self, Name, Short};
use kdv_grid::require;
use kdv_model::Term;
use kdv_model::tables::Taker;

use crate::kernels::elements::Collocation;
use crate::kernels::elements::legendre::{DEGREE, element_of};
use crate::kernels::elements::mapped::MappedProblem;
use crate::kernels::elements::mesh::{Cell, Field, MOST_ELEMENTS};
use crate::{Problem, Result, Scheme, Step, StepLimit};

/// An iteration that needs more rounds than this is too near to diverging.
const MOST_ROUNDS: usize = 100;

/// Legendre spectral elements with Radau collocation in time, for a problem on an interval.
///
/// For β > 0, u is continuous, is a polynomial of degree 16 on each element, and takes the given
/// values at the ends. For every such v that vanishes at the ends,
///
/// ```text
/// ∫ (u_t + (a + εu + γu²)u_x + σu − f) v + ν ∫ u_x v_x = β Σ ∫ u_xx v_x + β Σ (u_x⁺ − u_x⁻) v_x⁻
/// ```
///
/// The sums are over the elements, and − and + are the two sides of an element's right end; at the
/// last, u_x⁺ is the given slope. So each element takes its slope from upstream, as the interval
/// does. A negative β is the mirror image, and a factor in x on β is divided out first. With v = u
/// and both ends at rest, the dispersion can only take energy away:
///
/// ```text
/// d/dt ∫ u² = −β u_x(left)² − β Σ (u_x⁺ − u_x⁻)²
/// ```
///
/// Within a step, u is the polynomial of degree 8 in t that satisfies this at the eight Radau
/// points. That is the method Radau IIA, which keeps the inequality for every step and every mesh.
/// Its order is 15 between ends at rest, and at least 8 with ends that move.
///
/// A step is solved by an iteration, in time proportional to the modes. Dispersion sets no limit on
/// it, but the nonlinear terms do: start from τ = 4h/max|εu|, where h is the length over the modes.
/// A step that is too long gives an error. [`Auto`](crate::Auto) runs this method with elements and
/// steps that follow the solution.
///
/// ```
/// # use {kdv_grid::Grid, kdv_model::*, kdv_schemes::*};
/// let equation = Equation::kdv().with_nonlinearity(6.0);
/// let (soliton, grid) = (Soliton::new(&equation, 1.0, -7.0)?, Grid::bounded(-6.0, 6.0, 241)?);
/// let passing = Problem::bounded(equation, grid, soliton.sample(grid, 0.0), move |x, t| soliton.value(x, t))?;
/// let solution = passing.solve(SpectralElements::new(128), Time::until(3.0).step(0.03))?;
/// assert!(solution.error_against(&soliton)? < 1e-9);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpectralElements {
    modes: usize,
    room: Option<f64>,
}

impl SpectralElements {
    /// The most modes that a run can have, 2¹⁷.
    pub const MAX_MODES: usize = MOST_ELEMENTS * DEGREE;

    /// The method with at least this many `modes` on the interval, in equal elements of 16 each.
    /// The problem's grid serves only for the datum and the frames.
    pub fn new(modes: usize) -> Self {
        Self { modes, room: None }
    }

    /// Goes on for this `length` beyond each [open](crate::End::open) end, in more such elements.
    /// Make it more than any wave travels in the run; `Auto` does that by itself.
    #[must_use]
    pub fn with_room(self, length: f64) -> Self {
        Self { room: Some(length), ..self }
    }

    /// The elements on the interval, and beyond each open end.
    fn elements(&self, problem: &Problem, ends: &Ends) -> Result<[usize; 2]> {
        require!(
                   self.room.is_some() || !ends.has_open_end(),
                   "{} needs room beyond an open end; give it with ",
        self.name();
        Name::Room,
        ", or use ",
        Name::Auto
               );
        let room = self.room.map_or(Ok(0.0), |room| check::positive("the room", room))?;
        let inside = self.modes.div_ceil(DEGREE);
        let beyond = (inside as f64 * room / problem.grid().length()).ceil();
        let open_ends = Side::BOTH.into_iter().filter(|&side| ends.is_open(side));
        let all = open_ends.fold(inside as f64, |all, _| all + beyond);
        require!(
            (1.0..=MOST_ELEMENTS as f64).contains(&all),
            "SpectralElements cannot have {} modes; use from 1 to 2^17 = {}",
            Short(all * DEGREE as f64),
            Self::MAX_MODES
        );
        Ok([inside, beyond as usize])
    }

    /// The datum's projection on the elements.
    fn begin(&self, problem: &Problem) -> Result<Collocation> {
        let ends = MappedProblem::check(problem, &self.name())?;
        let [inside, beyond] = self.elements(problem, ends)?;
        let mapped = MappedProblem::new(problem, ends, problem.start(), inside)?.fit(0.0)?;
        let [before, after] = mapped.open_ends().map(|is_open| if is_open { beyond } else { 0 });
        let (datum, mut field) = (mapped.fit_datum(0.0)?, Field::empty());
        for root in 0..before + inside + after {
            let cell = Cell::root(root as f64 - before as f64, 1.0);
            let ends = [mapped.datum(cell.left)?, mapped.datum(cell.right())?];
            match cell.is_inside(inside) {
                true => field.push(cell, &element_of(&datum.on(cell).series, ends)),
                false => field.push_level(cell, ends[0]),
            }
        }
        Collocation::new(mapped, field)
    }
}

impl Scheme for SpectralElements {
    fn name(&self) -> String {
        let room = self.room.map_or(String::new(), |room| format!(", room {}", Short(room)));
        format!("SpectralElements({} modes{room})", self.modes)
    }

    fn takes_term(&self, term: Term) -> bool {
        Taker::Interval.takes(term)
    }

    fn takes_boundaries(&self) -> bool {
        true
    }

    fn check(&self, problem: &Problem) -> Result<Option<StepLimit>> {
        self.elements(problem, MappedProblem::check(problem, &self.name())?)?;
        Ok(None)
    }

    fn plan(&self, problem: &Problem) -> Result<Box<dyn Step>> {
        Ok(Box::new(ElementStep {
            name: self.name(),
            collocation: self.begin(problem)?,
            start: problem.start(),
            step: 0.0,
            values: problem.initial().to_vec(),
            has_moved: false,
        }))
    }
}

/// A mode takes as long to step as about this many nodes of a periodic grid.
const NODES_PER_MODE: usize = 64;

struct ElementStep {
    name: String,
    collocation: Collocation,
    start: f64,
    step: f64,
    /// u on the problem's grid, unless the solution has moved since.
    values: Vec<f64>,
    has_moved: bool,
}

impl Step for ElementStep {
    fn set_step(&mut self, step: f64) -> Result<()> {
        self.step = step;
        Ok(())
    }

    fn advance(&mut self, time: f64) -> Result<()> {
        require!(
            self.collocation.attempt([self.start, time - self.start, self.step], 0.0, MOST_ROUNDS)?,
            "the iteration of {} does not converge with a step of {:.6}; give a smaller one with ",
            self.name,
            Short(self.step);
            Name::Step,
            ", or use ",
            Name::Auto
        );
        self.collocation.accept();
        self.has_moved = true;
        Ok(())
    }

    fn state(&mut self) -> &[f64] {
        if std::mem::take(&mut self.has_moved) {
            self.collocation.mapped.sample(&self.collocation.field, &mut self.values);
        }
        &self.values
    }

    fn work(&self) -> Option<usize> {
        Some(NODES_PER_MODE * DEGREE * self.collocation.field.cells.len())
    }
}
