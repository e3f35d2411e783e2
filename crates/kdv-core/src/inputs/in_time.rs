//! The scan of functions of t, which is closer wherever they are not smooth.
//!
//! The span is cut into [cells](Cell). The caller has those divided in which a function is not
//! smooth, if that matters: at its jumps if it has any, and otherwise in the middle.

use ndarray::Array2;

use super::jumps::{JumpFinder, Sampled};
use super::{Cell, Span};
use crate::values::{EMPTY_RANGE, Range, hull};

/// The first pass has this many even cells. It is a prime, so as not to fall in step with a period.
const FIRST_CELLS: usize = 89;

/// What starts a run is often brief. So the first cell is cut this many times, each time to the
/// share below of what is left of it. The shortest is 2e-9 of the span.
const EARLY_CELLS: i32 = 14;
const EARLY_SHARE: f64 = 1.0 / 3.0;

/// Cells are divided until there are this many.
const MOST_CELLS: usize = 1 << 17;

/// No cell is shorter than this many roundings of t, or its samples would not all be distinct.
const SHORTEST_CELL: f64 = 48.0;

/// A search for ranges passes over a flaw whose integral is this share of the function's peak times
/// the span. It then finds the height of a pulse to within a few per cent.
const NEGLIGIBLE_FOR_RANGES: f64 = 1e-5;

/// A scan of several functions, each of which has some values at every time.
///
/// They are read by a closure `sample(elapsed, row)`, which writes the values of all in turn.
#[derive(Debug)]
pub struct TimeScan {
    pub(super) span: Span,
    widths: Vec<usize>,
    /// The cells that have been sampled, in order, and those that await it.
    cells: Vec<Cell>,
    pending: Vec<Cell>,
    /// How many cells there have been, which seeds the probes of the next.
    made: usize,
    finder: JumpFinder,
}

impl TimeScan {
    /// A scan that has yet to take its first pass, of functions with these numbers of values.
    pub fn new(span: Span, widths: Vec<usize>) -> Self {
        let by_step = span.length() / span.largest_step / Cell::INTERVALS as f64;
        let count = FIRST_CELLS.max(by_step.ceil() as usize).min(MOST_CELLS / 2);
        let even = |index: usize| span.length() * (index as f64 / count as f64);
        let early = (1..=EARLY_CELLS).rev().map(|cuts| even(1) * EARLY_SHARE.powi(cuts));
        let early = early.filter(|&end| end > SHORTEST_CELL * span.resolution());
        let ends: Vec<f64> = [0.0].into_iter().chain(early).chain((1..=count).map(even)).collect();
        let cell = |(seed, ends): (usize, &[f64])| Cell::new([ends[0], ends[1]], None, seed);
        let pending: Vec<Cell> = ends.windows(2).enumerate().map(cell).collect();
        let (made, finder) = (pending.len(), JumpFinder::default());
        Self { span, widths, cells: Vec::new(), pending, made, finder }
    }

    /// Takes all the passes that find the range of each function, for at most twice the cost of the
    /// first.
    pub fn find_ranges<E>(
        &mut self,
        mut sample: impl FnMut(f64, &mut [f64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let most = 2 * self.pending.len();
        while !self.pending.is_empty() {
            self.take_pass(&mut sample)?;
            let unit = NEGLIGIBLE_FOR_RANGES * self.span.length();
            let peaks: Vec<f64> = (0..self.widths.len()).map(|f| self.peak(f).0).collect();
            let room = most.saturating_sub(self.made) / 2;
            let rough = self.take_cells(room, |cell| {
                let mut functions = cell.functions.iter().zip(&peaks);
                functions
                    .any(|(f, peak)| !f.is_smooth && f.difference / peak * cell.spacing() > unit)
            });
            rough.iter().for_each(|cell| self.halve(cell));
        }
        Ok(())
    }

    /// Samples the new cells.
    pub fn take_pass<E>(
        &mut self,
        mut sample: impl FnMut(f64, &mut [f64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (span, samples) = (self.span, Cell::samples(self.span));
        let mut rows = Array2::zeros((samples, self.widths.iter().sum()));
        for mut cell in std::mem::take(&mut self.pending) {
            let mut read = |rows: &mut Array2<f64>, row: usize| {
                let values = rows.row_mut(row).into_slice().expect("a row is contiguous");
                sample(cell.time_of_row(row, span), values)
            };
            Cell::TELLING_ROWS.into_iter().try_for_each(|row| read(&mut rows, row))?;
            let first = rows.row(0).to_owned();
            let is_constant = cell.seems_constant.is_some()
                && Cell::TELLING_ROWS.iter().all(|&row| rows.row(row) == first);
            for row in (0..samples).filter(|row| !Cell::TELLING_ROWS.contains(row)) {
                if is_constant { rows.row_mut(row).assign(&first) } else { read(&mut rows, row)? }
            }
            cell.seems_constant = cell.seems_constant.filter(|_| is_constant);
            cell.study(rows.view(), &self.widths, span);
            self.cells.push(cell);
        }
        self.cells.sort_by(|a, b| a.ends[0].total_cmp(&b.ends[0]));
        Ok(())
    }

    /// Divides each cell that `is_rough` for the next pass, and says if there were any.
    pub fn divide<E>(
        &mut self,
        is_rough: impl Fn(&Cell) -> bool,
        mut sample: impl FnMut(f64, &mut [f64]) -> Result<(), E>,
    ) -> Result<bool, E> {
        let rough = self.take_cells(usize::MAX, is_rough);
        for cell in &rough {
            let (widths, span) = (&self.widths[..], self.span);
            let (jumps, seems_constant) =
                self.finder.find(Sampled { cell, widths, span, sample: &mut sample })?;
            if jumps.is_empty() {
                self.halve(cell);
                continue;
            }
            let ends =
                [cell.ends[0]].into_iter().chain(jumps.into_iter().flatten()).chain([cell.ends[1]]);
            for &[from, to] in ends.collect::<Vec<_>>().as_chunks().0 {
                if to - from > SHORTEST_CELL * span.resolution() {
                    self.add([from, to], cell, seems_constant.then_some(cell.spacing()));
                }
            }
        }
        Ok(!rough.is_empty())
    }

    /// How often a `cell` must be halved before its first part no longer `is_rough`. That tells the
    /// cost of many cells like it, for the price of a few.
    pub fn halvings_needed<E>(
        &self,
        cell: &Cell,
        is_rough: impl Fn(&Cell) -> bool,
        mut sample: impl FnMut(f64, &mut [f64]) -> Result<(), E>,
    ) -> Result<u32, E> {
        let (widths, finder) = (self.widths.clone(), JumpFinder::default());
        let mut trial =
            Self { widths, cells: vec![cell.clone()], pending: Vec::new(), finder, ..*self };
        let mut halvings = 0;
        while let Some(cell) = trial.take_cells(1, &is_rough).pop() {
            trial.add([cell.ends[0], cell.elapsed(Cell::INTERVALS / 2)], &cell, None);
            trial.take_pass(&mut sample)?;
            halvings += 1;
        }
        Ok(halvings)
    }

    /// Removes up to the `most` cells that are rough and can be divided.
    fn take_cells(&mut self, most: usize, is_rough: impl Fn(&Cell) -> bool) -> Vec<Cell> {
        let most = if self.cells.len() > MOST_CELLS / 2 { 0 } else { most };
        let shortest = 2.0 * SHORTEST_CELL * self.span.resolution();
        let rough = self.cells.extract_if(.., |cell| cell.length() > shortest && is_rough(cell));
        rough.take(most).collect()
    }

    fn halve(&mut self, cell: &Cell) {
        let [from, to] = cell.ends;
        for ends in [[from, from.midpoint(to)], [from.midpoint(to), to]] {
            self.add(ends, cell, None);
        }
    }

    fn add(&mut self, ends: [f64; 2], parent: &Cell, seems_constant: Option<f64>) {
        self.made += 1;
        self.pending.push(Cell { seems_constant, ..Cell::new(ends, Some(parent), self.made) });
    }

    /// The cells in order. After a pass they cover the span, but for a gap of a few roundings at
    /// each jump.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The times since the start at which some function has been found to jump, in order.
    pub fn jumps(&self) -> impl Iterator<Item = f64> {
        let gaps = self.cells.windows(2).map(|pair| [pair[0].ends[1], pair[1].ends[0]]);
        gaps.filter(|[before, after]| before < after).map(|[before, after]| before.midpoint(after))
    }

    /// The range of a `function` over the whole span.
    pub fn range(&self, function: usize) -> Range {
        self.cells.iter().map(|cell| cell.functions[function].range).fold(EMPTY_RANGE, hull)
    }

    /// The largest size of a `function`, and the time since the start at which it has that.
    pub fn peak(&self, function: usize) -> (f64, f64) {
        let peaks = self.cells.iter().map(|cell| cell.functions[function].peak);
        peaks.fold((0.0, 0.0), |top, peak| if peak.0 > top.0 { peak } else { top })
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    const SPAN: Span = Span { start: 0.0, end: 1.0, largest_step: f64::INFINITY };
    const CELLS: usize = FIRST_CELLS + EARLY_CELLS as usize;

    fn ranges_of(function: impl Fn(f64) -> f64) -> TimeScan {
        let mut scan = TimeScan::new(SPAN, vec![1]);
        let sample = |t, row: &mut [f64]| {
            row[0] = function(t);
            Ok::<_, ()>(())
        };
        scan.find_ranges(sample).unwrap();
        scan
    }

    /// The scan that goes on until all is smooth, and the samples that it took.
    fn resolved(function: impl Fn(f64) -> f64) -> (TimeScan, usize) {
        let (mut scan, mut samples) = (TimeScan::new(SPAN, vec![1]), 0);
        let mut sample = |t, row: &mut [f64]| {
            (samples, row[0]) = (samples + 1, function(t));
            Ok::<_, ()>(())
        };
        let is_rough =
            |cell: &Cell| !cell.functions[0].is_smooth && cell.functions[0].difference > 1e-9;
        scan.take_pass(&mut sample).unwrap();
        while scan.divide(is_rough, &mut sample).unwrap() {
            scan.take_pass(&mut sample).unwrap();
        }
        (scan, samples)
    }

    fn jumps(scan: &TimeScan) -> Vec<f64> {
        scan.jumps().collect()
    }

    #[test]
    fn a_smooth_function_takes_one_pass_and_has_its_fifth_derivative() {
        let scan = ranges_of(|t| (100.0 * t).sin());
        let largest =
            scan.cells.iter().map(|cell| cell.functions[0].difference).fold(0.0, f64::max);
        assert_eq!(scan.cells.len(), CELLS);
        assert!((largest / (100.0 * scan.cells[CELLS - 1].spacing()).powi(5) - 1.0).abs() < 0.01);
    }

    #[test]
    fn a_pulse_far_shorter_than_the_spacing_is_found_from_its_tail() {
        let scan = ranges_of(|t| 3.0 * (-((t - 0.3719) / 5e-5).powi(2)).exp());
        let (height, when) = scan.peak(0);
        assert!((height - 3.0).abs() < 0.1 && (when - 0.3719).abs() < 1e-5, "{height} at {when}");
        assert!(scan.cells.windows(2).all(|pair| pair[0].ends[1] == pair[1].ends[0]));
    }

    #[test]
    fn a_box_at_the_start_is_found_however_brief() {
        for length in [1e-3, 1e-5, 1e-7] {
            let (scan, _) = resolved(|t| f64::from(length < t && t < 1.5 * length));
            let [on, off] = jumps(&scan)[..] else { panic!("{length}") };
            assert!((on - length).abs() < 1e-14 && (off - 1.5 * length).abs() < 1e-14);
        }
    }

    #[test]
    fn a_wave_that_is_in_step_with_the_samples_is_resolved() {
        for periods in [1068.0, 1068.3, 2136.0, 3200.0] {
            let (scan, _) = resolved(|t| (TAU * periods * t).cos());
            assert!(scan.cells.iter().all(|cell| cell.spacing() * periods < 0.3), "{periods}");
            assert_eq!(jumps(&scan), []);
        }
    }

    #[test]
    fn jumps_at_even_times_cost_few_samples() {
        let (scan, samples) = resolved(|t| (1000.0 * t).floor().powi(2).sin());
        let found = jumps(&scan);
        assert!(found.len() == 999 && samples < 10_000, "{} in {samples}", found.len());
        assert!(found.iter().zip(1..).all(|(t, i)| (t - f64::from(i) / 1e3).abs() < 1e-14));
    }

    #[test]
    fn a_small_jump_is_found_on_a_slope() {
        let (scan, _) = resolved(|t| (30.0 * t).sin() + 1e-5 * f64::from(t > 0.3));
        assert!(matches!(jumps(&scan)[..], [t] if (t - 0.3).abs() < 1e-14));
    }

    #[test]
    fn noise_does_not_keep_the_search_for_ranges_going() {
        assert!(ranges_of(|t| (1e9 * t * t).sin()).cells.len() <= 2 * CELLS);
    }
}
