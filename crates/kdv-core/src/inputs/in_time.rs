//! The scan of functions of t, which is closer wherever they are not smooth.
//!
//! The span is cut into cells of 13 even samples. Fifth differences tell whether a function is
//! smooth in a cell, and the caller has the cells halved in which it is not, if that matters.

use ndarray::{Array1, Array2, ArrayView2, s};

use crate::Result;
use crate::values::{EMPTY_RANGE, Range, hull, magnitude, range, root_mean_square};

/// The first pass has this many cells. It is a prime, so as not to fall in step with a period.
const FIRST_CELLS: usize = 89;

/// Cells are halved until there are this many, or until this many values have been taken.
const MOST_CELLS: usize = 1 << 17;
const MOST_VALUES: usize = 1 << 27;

/// When the spacing is halved, the fifth difference of a smooth function falls 32 times. It falls
/// at most 4 times if the function or one of its first two derivatives jumps. This lies between.
const SMOOTH_FALL: f64 = 8.0;

/// Rounding alone makes a fifth difference of up to this many units in the last place.
const ROUNDING: f64 = 64.0;

/// A search for ranges passes over a flaw whose integral is this share of the function's peak times
/// the span. It then finds the height of a pulse to within a few per cent.
const NEGLIGIBLE_FOR_RANGES: f64 = 1e-5;

/// The times that a run covers, and a bound on its step.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The time of the datum.
    pub start: f64,
    /// The final time.
    pub end: f64,
    /// The bound on the step, or infinity. A scan takes at least a sample for each such step.
    pub largest_step: f64,
}

impl Span {
    /// The time from the start to the end.
    pub fn length(self) -> f64 {
        self.end - self.start
    }

    /// The time t when this much has `elapsed`, which rounding does not carry past the end.
    pub fn time(self, elapsed: f64) -> f64 {
        (self.start + elapsed).min(self.end)
    }

    /// The rounding of a time.
    fn resolution(self) -> f64 {
        f64::EPSILON * self.start.abs().max(self.end.abs())
    }
}

/// What one function does in one cell. Its size at a time is the root mean square of its values.
#[derive(Clone, Copy, Debug)]
pub struct Behaviour {
    /// The range of all its values.
    pub range: Range,
    /// The size of its largest fifth difference, less what rounding explains.
    pub difference: f64,
    /// Whether that difference falls with the spacing as a smooth function's does.
    pub is_smooth: bool,
    /// Its largest size, and the time since the start at which it has that.
    pub peak: (f64, f64),
    /// The integral of its size.
    pub integral: f64,
    /// The integral of the size of its derivative.
    pub variation: f64,
}

/// A part of the span.
#[derive(Clone, Debug)]
pub struct Cell {
    /// Its ends, as times since the start.
    pub ends: [f64; 2],
    /// How often it has been halved.
    pub depth: u32,
    /// One for each function.
    pub functions: Vec<Behaviour>,
}

impl Cell {
    /// The intervals between the samples of a cell. With 12, every other sample still gives two
    /// fifth differences.
    pub const INTERVALS: usize = 12;

    /// The time between two samples.
    pub fn spacing(&self) -> f64 {
        (self.ends[1] - self.ends[0]) / Self::INTERVALS as f64
    }

    /// The time since the start of the sample with this `index`.
    pub fn elapsed(&self, index: usize) -> f64 {
        (self.ends[0] + index as f64 * self.spacing()).min(self.ends[1])
    }
}

/// A scan of several functions, each of which has some values at every time.
#[derive(Debug)]
pub struct TimeScan {
    span: Span,
    widths: Vec<usize>,
    /// The cells that have been sampled, in order, and those that await it.
    cells: Vec<Cell>,
    pending: Vec<Cell>,
    values_left: usize,
}

impl TimeScan {
    /// A scan that has yet to take its first pass, of functions with these numbers of values.
    pub fn new(span: Span, widths: Vec<usize>) -> Self {
        let by_step = span.length() / span.largest_step / Cell::INTERVALS as f64;
        let count = FIRST_CELLS.max(by_step.ceil() as usize).min(MOST_CELLS / 2);
        let cell = |index: usize| {
            let ends = [index, index + 1].map(|end| span.length() * (end as f64 / count as f64));
            Cell { ends, depth: 0, functions: Vec::new() }
        };
        let pending = (0..count).map(cell).collect();
        Self { span, widths, cells: Vec::new(), pending, values_left: MOST_VALUES }
    }

    /// Takes all the passes that find the range of each function, for at most twice the cost of the
    /// first. Each pass is told to `charge` before it is taken.
    pub fn find_ranges<E: From<crate::Error>>(
        &mut self,
        mut charge: impl FnMut(f64) -> Result<(), E>,
        mut sample: impl FnMut(f64, &mut [f64]) -> Result<()>,
    ) -> Result<(), E> {
        self.values_left = 2 * self.cost();
        while self.cost() > 0 {
            charge(self.cost() as f64)?;
            self.take_pass(&mut sample)?;
            let unit = NEGLIGIBLE_FOR_RANGES * self.span.length();
            let peaks: Vec<f64> = (0..self.widths.len()).map(|f| self.peak(f).0).collect();
            self.halve(|cell| {
                let mut functions = cell.functions.iter().zip(&peaks);
                functions
                    .any(|(f, peak)| !f.is_smooth && f.difference / peak * cell.spacing() > unit)
            });
        }
        Ok(())
    }

    /// The values that the next pass takes, which are none once the scan is done.
    pub fn cost(&self) -> usize {
        self.pending.len() * self.cost_of_a_cell()
    }

    fn cost_of_a_cell(&self) -> usize {
        (Cell::INTERVALS + 1) * self.widths.iter().sum::<usize>()
    }

    /// The times since the start at which the next pass samples, for a caller who keeps the samples.
    pub fn pending_times(&self) -> impl Iterator<Item = f64> {
        self.pending.iter().flat_map(|cell| (0..Cell::INTERVALS).map(|index| cell.elapsed(index)))
    }

    /// Samples the new cells. `sample(elapsed, row)` writes the values of all functions in turn.
    pub fn take_pass(
        &mut self,
        mut sample: impl FnMut(f64, &mut [f64]) -> Result<()>,
    ) -> Result<()> {
        self.values_left = self.values_left.saturating_sub(self.cost());
        let mut rows = Array2::zeros((Cell::INTERVALS + 1, self.widths.iter().sum()));
        for mut cell in std::mem::take(&mut self.pending) {
            for (index, mut row) in rows.rows_mut().into_iter().enumerate() {
                sample(cell.elapsed(index), row.as_slice_mut().expect("a row is contiguous"))?;
            }
            let mut first = 0;
            for width in &self.widths {
                let values = rows.slice(s![.., first..first + width]);
                cell.functions.push(Behaviour::of(values, &cell, self.span.resolution()));
                first += width;
            }
            self.cells.push(cell);
        }
        self.cells.sort_by(|a, b| a.ends[0].total_cmp(&b.ends[0]));
        Ok(())
    }

    /// Has the next pass halve each cell that `is_rough`, as far as there is room.
    pub fn halve(&mut self, is_rough: impl Fn(&Cell) -> bool) {
        // In a shorter cell the times of the samples would not all be distinct.
        let least_spacing = 8.0 * self.span.resolution();
        let room = if self.cells.len() > MOST_CELLS / 2 { 0 } else { self.values_left };
        let most = room / (2 * self.cost_of_a_cell());
        let rough =
            self.cells.extract_if(.., |cell| cell.spacing() > least_spacing && is_rough(cell));
        for Cell { ends: [from, to], depth, .. } in rough.take(most) {
            let halves = [[from, from.midpoint(to)], [from.midpoint(to), to]];
            self.pending.extend(halves.map(|ends| Cell {
                ends,
                depth: depth + 1,
                functions: Vec::new(),
            }));
        }
    }

    /// The cells in order. After a pass they cover the span.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// About [`FIRST_CELLS`] of the first pass, evenly spread, or all the cells of a later `pass`.
    pub fn cells_of_pass(&self, pass: u32) -> impl Iterator<Item = &Cell> {
        let stride = if pass == 0 { (self.cells.len() / FIRST_CELLS).max(1) } else { 1 };
        self.cells.iter().filter(move |cell| cell.depth == pass).step_by(stride)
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

impl Behaviour {
    /// From the `rows` of values at the times of a `cell`, which are rounded to this `resolution`.
    fn of(rows: ArrayView2<'_, f64>, cell: &Cell, resolution: f64) -> Self {
        let range = rows.rows().into_iter().map(range).fold(EMPTY_RANGE, hull);
        if range[0] >= range[1] {
            let size = magnitude(range).max(0.0);
            let (peak, integral) = ((size, cell.ends[1]), size * (cell.ends[1] - cell.ends[0]));
            return Self {
                range,
                difference: 0.0,
                is_smooth: true,
                peak,
                integral,
                variation: 0.0,
            };
        }
        const FIFTH: [f64; 6] = [-1.0, 5.0, -10.0, 10.0, -5.0, 1.0];
        let sizes: Vec<f64> = rows.rows().into_iter().map(root_mean_square).collect();
        let changes: Vec<f64> = sizes_of_differences(rows, &[-1.0, 1.0]).collect();
        let [fine, coarse] = [rows, rows.slice_move(s![..;2, ..])]
            .map(|rows| sizes_of_differences(rows, &FIFTH).fold(0.0, f64::max));
        let largest = (0..sizes.len()).max_by(|&a, &b| sizes[a].total_cmp(&sizes[b])).unwrap_or(0);
        // A jump is no slope, so the slope is that of the gentlest interval.
        let slope = changes.iter().copied().fold(f64::INFINITY, f64::min) / cell.spacing();
        let rounding = ROUNDING * (f64::EPSILON * sizes[largest] + resolution * slope);
        Self {
            range,
            difference: (fine - rounding).max(0.0),
            is_smooth: SMOOTH_FALL * fine <= coarse,
            peak: (sizes[largest], cell.elapsed(largest)),
            integral: cell.spacing() * sizes[1..].iter().sum::<f64>(),
            variation: changes.iter().sum(),
        }
    }
}

/// The size of each sum of neighbouring `rows` with these `weights`.
fn sizes_of_differences<'a>(
    rows: ArrayView2<'a, f64>,
    weights: &'a [f64],
) -> impl Iterator<Item = f64> + 'a {
    let mut sum = Array1::zeros(rows.ncols());
    (0..=rows.nrows() - weights.len()).map(move |first| {
        sum.fill(0.0);
        weights
            .iter()
            .zip(first..)
            .for_each(|(&weight, row)| sum.scaled_add(weight, &rows.row(row)));
        root_mean_square(&sum)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scan_of(function: impl Fn(f64) -> f64) -> TimeScan {
        let span = Span { start: 0.0, end: 1.0, largest_step: f64::INFINITY };
        let mut scan = TimeScan::new(span, vec![1]);
        let sample = |t, row: &mut [f64]| {
            row[0] = function(t);
            Ok(())
        };
        scan.find_ranges::<crate::Error>(|_| Ok(()), sample).unwrap();
        scan
    }

    #[test]
    fn a_smooth_function_takes_one_pass_and_has_its_fifth_derivative() {
        let scan = scan_of(|t| (100.0 * t).sin());
        let largest =
            scan.cells.iter().map(|cell| cell.functions[0].difference).fold(0.0, f64::max);
        assert_eq!(scan.cells.len(), FIRST_CELLS);
        assert!((largest / (100.0 * scan.cells[0].spacing()).powi(5) - 1.0).abs() < 0.01);
    }

    #[test]
    fn a_pulse_far_shorter_than_the_spacing_is_found_from_its_tail() {
        let scan = scan_of(|t| 3.0 * (-((t - 0.3719) / 5e-5).powi(2)).exp());
        let (height, when) = scan.peak(0);
        assert!((height - 3.0).abs() < 0.1 && (when - 0.3719).abs() < 1e-5, "{height} at {when}");
        assert!(scan.cells.windows(2).all(|pair| pair[0].ends[1] == pair[1].ends[0]));
    }

    #[test]
    fn noise_does_not_keep_the_scan_going() {
        assert!(scan_of(|t| (1e9 * t * t).sin()).cells.len() <= 2 * FIRST_CELLS);
    }
}
