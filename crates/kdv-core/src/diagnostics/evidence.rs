//! What the checks work from: the states of a solution, in a unit in which nothing overflows.

use kdv_grid::Grid;
use kdv_model::Equation;
use ndarray::{Array1, ArrayRef1, ArrayView1};

use super::laws::Laws;
use crate::Solution;
use crate::probes::{OPENINGS, WINDOW};
use crate::values::root_mean_square;

/// Errors are measured against the waves, that is, the solution less its mean. Waves that have
/// faded, or are ripples on a large mean, count as this share of the largest state.
pub(super) const FAINT: f64 = 0.05;

/// A time, and the values at the nodes as they are stored.
pub(super) type State<'a> = (f64, ArrayView1<'a, f64>);

/// Two states of a run, between which it can be checked.
pub(super) struct Window<'a> {
    pub(super) start: State<'a>,
    pub(super) end: State<'a>,
    /// How many times its own length of the run it stands for.
    pub(super) weight: f64,
}

impl Window<'_> {
    pub(super) fn length(&self) -> f64 {
        self.end.0 - self.start.0
    }
}

pub(super) struct Evidence<'a> {
    pub(super) solution: &'a Solution,
    pub(super) grid: Grid,
    /// The equation for u/`unit`, but for a forcing, which is still that of u.
    pub(super) equation: Equation,
    /// The size below which waves count as faint.
    pub(super) faint: f64,
    pub(super) laws: Laws,
    pub(super) unit: f64,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(solution: &'a Solution) -> Self {
        let unit = solution.peak().max(f64::MIN_POSITIVE);
        let equation = solution.equation();
        let equation = (equation.clone())
            .with_nonlinearity(equation.nonlinearity() * unit)
            .with_cubic(equation.cubic() * unit * unit);
        let sizes = solution.iter().map(|(_, u)| root_mean_square(u) / unit);
        let faint = FAINT * sizes.fold(0.0, f64::max);
        let laws = Laws::of(solution.equation(), solution.grid());
        Self { solution, grid: solution.grid(), equation, faint, laws, unit }
    }

    /// The values of a state, in the unit of [`Self::equation`].
    pub(super) fn values(&self, state: State<'_>) -> Array1<f64> {
        &state.1 / self.unit
    }

    /// The size that errors in these `values` are measured against.
    pub(super) fn scale(&self, values: &ArrayRef1<f64>) -> f64 {
        waves(values).max(self.faint)
    }

    pub(super) fn first(&self) -> State<'a> {
        (self.solution.times()[0], self.solution.first())
    }

    pub(super) fn last(&self) -> State<'a> {
        (self.solution.final_time(), self.solution.last())
    }

    /// The time from the first frame to the last.
    pub(super) fn span(&self) -> f64 {
        self.last().0 - self.first().0
    }

    /// The frames, and then the probes.
    pub(super) fn states(&self) -> impl Iterator<Item = State<'a>> + use<'a> {
        self.solution.iter().chain(self.probes())
    }

    /// The probes up to the last frame. A run that failed may have taken later ones.
    fn probes(&self) -> impl Iterator<Item = State<'a>> + use<'a> {
        let end = self.last().0;
        let probes = self.solution.probes.iter().take_while(move |(time, _)| *time <= end);
        probes.map(|(time, values)| (time, values.into()))
    }

    pub(super) fn has_probes(&self) -> bool {
        self.probes().next().is_some()
    }

    /// The windows that the run kept, or else the like from its frames.
    pub(super) fn windows(&self) -> Vec<Window<'a>> {
        let mut edges = vec![self.first()];
        if self.has_probes() {
            edges.extend(self.probes());
        } else {
            let frame_from = |time| self.solution.iter().find(|frame| frame.0 >= time);
            let closing =
                |opened: f64| frame_from((opened + WINDOW * self.span()).max(opened.next_up()));
            for share in &OPENINGS[1..] {
                let Some(closed) = closing(edges[edges.len() - 1].0) else { break };
                let opens = closed.0.max(self.first().0 + share * self.span());
                edges.extend([closed, frame_from(opens).unwrap_or(self.last())]);
            }
            edges.extend(closing(edges[edges.len() - 1].0));
        }
        // The last frame closes a window that is still open.
        edges.push(self.last());
        let pairs = edges.as_chunks().0.iter().filter(|[start, end]| end.0 > start.0);
        let next_starts = pairs.clone().skip(1).map(|[start, _]| start.0).chain([self.last().0]);
        let window = |(&[start, end], until): (&[State<'a>; 2], f64)| Window {
            start,
            end,
            weight: (until - start.0) / (end.0 - start.0),
        };
        pairs.zip(next_starts).map(window).collect()
    }

    /// The time and the value of the largest `measure` among some `states`.
    pub(super) fn worst<'s>(
        &self,
        states: impl Iterator<Item = State<'s>>,
        mut measure: impl FnMut(Array1<f64>) -> f64,
    ) -> (f64, f64) {
        let measured = states.map(|state| (state.0, measure(self.values(state))));
        measured.fold((0.0, 0.0), |worst, next| if next.1 > worst.1 { next } else { worst })
    }
}

/// The root mean square of `values` about their mean.
pub(super) fn waves(values: &ArrayRef1<f64>) -> f64 {
    root_mean_square(&(values - values.sum() / values.len() as f64))
}
