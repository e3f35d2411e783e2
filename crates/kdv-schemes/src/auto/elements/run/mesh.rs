//! Mesh adaptation: the choice of the elements for the datum, and after each step.

use super::{Accepted, ElementRun, HOPELESS_AT, MINOR_SHARE, SpaceErrors};
use crate::auto::elements::cutoff::{Contribution, Cutoff};
use crate::auto::elements::indicators::{Indicators, end_slopes, tail};
use crate::auto::ledger::Ledger;
use crate::auto::report::{Outcome, Termination};
use crate::kernels::elements::Collocation;
use crate::kernels::elements::legendre::{DEGREE, MODES, NODES, element_of, norm, series};
use crate::kernels::elements::mesh::{Cell, Fate, Field, MOST_ELEMENTS, element, join, split};

/// This many elements share a threshold between them before each gets less.
const FREE_ELEMENTS: f64 = 8.0;

/// An element that errs beyond its threshold is halved for the next step. Beyond this many
/// thresholds the step is rejected too.
const REJECTED_AT: f64 = 4.0;

/// Two elements are joined if the result would be within this share of its threshold.
const JOINED_AT: f64 = 0.1;

/// Joins are tried once in this many steps.
const JOINING_STEPS: u64 = 4;

/// Rounding in the system of an element grows as the square of its distance from the nearer end over
/// its width. Beyond this ratio the iteration would stall.
const FINEST_INSIDE: f64 = 2e6;

/// After more halvings the positions of an element would be rounded.
const MOST_HALVINGS: u32 = 40;

/// A forcing is rough if it asks for elements narrower than this share of the widest that see it.
const ROUGH_WIDTH: f64 = 1e-3;

/// What the nodes miss of a forcing matters to frames about this share of the run later.
const FORCING_LAG: f64 = 0.1;

fn can_split(cell: Cell) -> bool {
    let from_an_end = cell.left.abs().min((1.0 - cell.right()).abs());
    cell.depth() < MOST_HALVINGS && cell.width > from_an_end / FINEST_INSIDE
}

impl ElementRun<'_> {
    /// Halves the interval until it holds the datum.
    pub(in crate::auto::elements) fn start(&mut self, ledger: &mut Ledger) -> Outcome {
        let accuracy = MINOR_SHARE * self.errors.local_tolerance;
        let mapped = self.collocation.mapped.clone();
        let (datum, [first_is_open, last_is_open]) =
            (mapped.fit_datum(accuracy)?, mapped.open_ends());
        let whole = datum.on(Cell::root(0.0, 1.0));
        self.norm = self.norm.max(norm(&whole.series, 1.0).hypot(whole.left_out));
        let cutoff = self.coefficients().cutoff(self.next_output);

        let (mut field, mut cells) = (Field::empty(), vec![Cell::root(0.0, 1.0)]);
        if first_is_open {
            field.push_level(Cell::root(-self.room, self.room), mapped.datum(0.0)?);
        }
        while let Some(cell) = cells.pop().filter(|_| field.cells.len() < MOST_ELEMENTS) {
            let fit = datum.on(cell);
            let element =
                element_of(&fit.series, [mapped.datum(cell.left)?, mapped.datum(cell.right())?]);
            let kept = series(&element);
            let missed: [f64; NODES] =
                std::array::from_fn(|k| fit.series[k] - kept.get(k).unwrap_or(&0.0));
            let loss = norm(&missed, cell.width).hypot(fit.left_out) / self.scale();
            let top = tail(&element, cell.width) / self.scale();
            let contribution =
                cutoff.of_element(loss.hypot(top), cell.width, Contribution::FIRST_WEIGHT);
            let threshold = self.element_threshold(field.cells.len());
            if cell.width > self.widest()
                || contribution.weighed(Contribution::FIRST_WEIGHT) > threshold && can_split(cell)
            {
                cells.extend(cell.halves().into_iter().rev());
            } else {
                self.lost.add(cutoff.of_element(loss, cell.width, Contribution::FIRST_WEIGHT));
                field.push(cell, &element);
            }
        }
        if last_is_open {
            field.push_level(Cell::root(1.0, self.room), mapped.datum(1.0)?);
        }

        let uncertainties = [datum.uncertainty(), mapped.uncertainty()];
        self.lost.add(Contribution { direct: 0.0, indirect: uncertainties.iter().sum() });
        let is_hopeless =
            uncertainties.map(|uncertainty| uncertainty > HOPELESS_AT * self.threshold());
        self.has_rough_terms = is_hopeless[1];
        ledger.record(datum.cost() + mapped.cost_of_fits());
        if is_hopeless.contains(&true) || field.cells.len() >= MOST_ELEMENTS {
            return Err(Termination::OutOfPoints.into());
        }
        self.collocation = Collocation::new(mapped, field)?;
        self.narrowest_of_datum = self.narrowest();
        Ok(())
    }

    /// An unsteady forcing is known only at the nodes, so they must be as close as those of the
    /// problem's grid, or else a thousand in all.
    fn widest(&self) -> f64 {
        let cells = (self.problem.grid().points() - 1).min(1024) as f64;
        if self.survey.mapped.has_unsteady_forcing() {
            DEGREE as f64 / cells
        } else {
            f64::INFINITY
        }
    }

    fn element_threshold(&self, elements: usize) -> f64 {
        (self.planned_threshold() / (1.0 + elements as f64 / FREE_ELEMENTS).sqrt()).max(self.floor)
    }

    pub(super) fn errors_in_space(
        &mut self,
        indicators: &Indicators,
        forcing: &[[f64; 2]],
        cutoff: &Cutoff,
        step: f64,
    ) -> SpaceErrors {
        let (cells, span) = (&self.collocation.field.cells, self.outputs.span.length());
        let (threshold, unit) = (self.element_threshold(cells.len()), self.scale().recip());
        let weight = self.weight() * (1.0 + cells.len() as f64 / FREE_ELEMENTS).sqrt();
        let felt = match forcing {
            [] => 0.0,
            _ => self.coefficients().cutoff(FORCING_LAG * span).wavenumber / DEGREE as f64,
        };
        let (lost, tail, excesses) = Default::default();
        let mut errors = SpaceErrors { excesses, lost, tail };
        let mut missed_forcing = 0.0_f64;
        for (index, (cell, element)) in cells.iter().zip(&indicators.elements).enumerate() {
            let kink = cutoff.of_element(element.kink * unit, cell.width, weight);
            let tail =
                cutoff.of_element(element.tail * unit, cell.width, Contribution::FIRST_WEIGHT);
            // A misfit much narrower than the waves that last acts only through its integral.
            let source = forcing
                .get(index)
                .map_or(0.0, |[_, top]| top * span * unit * (felt * cell.width).min(1.0).sqrt());
            let contribution =
                kink.weighed(weight).max(tail.weighed(Contribution::FIRST_WEIGHT)).max(source);
            self.has_rough_terms |= source > threshold && cell.width < ROUGH_WIDTH * self.widest();
            missed_forcing += source * source;
            errors.excesses.push(contribution / threshold);
            errors.lost.add(kink);
            errors.tail.add(tail);
        }
        errors.lost.indirect += missed_forcing.sqrt() * step / span;
        errors
    }

    /// Whether a step with these `errors` must be taken again. If so, it halves the elements at fault.
    pub(super) fn rejects_mesh(&mut self, errors: &SpaceErrors) -> Outcome<bool> {
        let all = || self.collocation.field.cells.iter().zip(&errors.excesses);
        if all().any(|(&cell, &excess)| excess > HOPELESS_AT && !can_split(cell)) {
            return Err(Termination::OutOfPoints.into());
        }
        if !all().any(|(&cell, &excess)| excess > REJECTED_AT && can_split(cell)) {
            return Ok(false);
        }
        self.remesh(&self.splits(errors)).map(|()| true)
    }

    /// Splits and joins elements after a step that has been accepted.
    pub(super) fn adapt_mesh(&mut self, accepted: &Accepted) -> Outcome {
        let Accepted { step, in_space: ref errors, ref cutoff, .. } = *accepted;
        let mut fates = self.splits(errors);
        if self.steps.is_multiple_of(JOINING_STEPS) {
            let is_free = |index: usize| errors.excesses[index] < JOINED_AT;
            for index in (1..fates.len()).filter(|&index| is_free(index - 1) && is_free(index)) {
                if let Some(contribution) = self.loss_in_joining(index - 1, cutoff, step) {
                    self.lost.add(contribution);
                    (fates[index - 1], fates[index]) = (Fate::Joins, Fate::Goes);
                }
            }
        }
        if fates.iter().all(|&fate| fate == Fate::Stays) { Ok(()) } else { self.remesh(&fates) }
    }

    fn splits(&self, errors: &SpaceErrors) -> Vec<Fate> {
        let all = self.collocation.field.cells.iter().zip(&errors.excesses);
        all.map(
            |(&cell, &excess)| {
                if excess > 1.0 && can_split(cell) { Fate::Splits } else { Fate::Stays }
            },
        )
        .collect()
    }

    /// What joining element `index` to the next would lose, if they can be joined.
    fn loss_in_joining(&self, index: usize, cutoff: &Cutoff, step: f64) -> Option<Contribution> {
        let Field { cells, values } = &self.collocation.field;
        let cell = cells[index].joined(cells[index + 1])?;
        if cell.width > self.widest() && cell.is_inside(1) {
            return None;
        }
        let halves = [element(values, index), element(values, index + 1)];
        let whole = join(halves[0], halves[1]);
        let (mut loss, mut kink) = (0.0_f64, 0.0_f64);
        for (side, new) in split(&whole).iter().enumerate() {
            let change: [f64; MODES] = std::array::from_fn(|k| new[k] - halves[side][k]);
            loss = loss.hypot(norm(&series(&change), 0.5 * cell.width));
            kink = kink.hypot(end_slopes(&change, 0.5 * cell.width)[side]);
        }
        let kink = kink * (self.coefficients().dispersion[1] * step).sqrt();
        let contribution =
            |loss: f64, weight| cutoff.of_element(loss / self.scale(), cell.width, weight);
        let expected =
            contribution(loss.hypot(kink).hypot(tail(&whole, cell.width)), self.weight());
        let is_harmless =
            expected.weighed(self.weight()) < JOINED_AT * self.element_threshold(cells.len());
        is_harmless.then(|| contribution(loss, 1.0))
    }

    fn remesh(&mut self, fates: &[Fate]) -> Outcome {
        let count = |fate| fates.iter().filter(|&&other| other == fate).count();
        if fates.len() + count(Fate::Splits) - count(Fate::Goes) > MOST_ELEMENTS {
            self.has_too_many_elements = true;
            return Err(Termination::OutOfPoints.into());
        }
        self.collocation.remesh(fates)?;
        Ok(())
    }
}
