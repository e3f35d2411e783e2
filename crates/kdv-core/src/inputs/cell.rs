//! One cell of a scan in time: 13 even samples and two probes, and what they say of each function.

use ndarray::{Array1, ArrayView2, s};

use super::{Span, lagrange, probe};
use crate::values::{EMPTY_RANGE, Range, hull, magnitude, max_abs, range, root_mean_square};

/// When the spacing is halved, the fifth difference of a smooth function falls 32 times. It falls
/// at most 4 times if the function or one of its first two derivatives jumps. This lies between.
const SMOOTH_FALL: f64 = 8.0;

/// The seven samples around a probe miss a function that they resolve by at most 0.08 of its fifth
/// difference. One that they miss by more than this share is aliased.
const ALIASED_MISFIT: f64 = 0.25;

/// A jump has a fifth difference of about this many times its height.
const JUMP_DIFFERENCE: f64 = 6.0;

/// A wave that is too fast to count as smooth has a fifth difference of at least this many times
/// its height.
const WAVE_DIFFERENCE: f64 = 3.0;

/// Rounding alone makes a fifth difference of up to this many units in the last place.
const ROUNDING: f64 = 64.0;

/// Where times are coarse, noise is measured this many roundings to each side of a probe.
const NOISE_DISTANCE: f64 = 37.0;

/// The intervals in half a cell.
const HALF: usize = Cell::INTERVALS / 2;

/// The rows of a cell's values are its even samples, its probes, and any that measure noise.
const PROBES: usize = Cell::INTERVALS + 1;
const NOISE: usize = PROBES + 2;

/// What one function does in one cell. Its size at a time is the root mean square of its values.
#[derive(Clone, Copy, Debug)]
pub struct Behaviour {
    /// The range of all its values.
    pub range: Range,
    /// The size of its largest fifth difference, less what rounding explains. If it is aliased,
    /// that of a jump as high as what the samples miss.
    pub difference: f64,
    /// The sizes of its largest differences of the [`Self::ORDERS`], or 0 if all are rounding. A
    /// wave that turns by θ between two samples has a height of at most one of these over θ to that
    /// order.
    pub higher_differences: [f64; 3],
    /// Whether the fifth difference falls with the spacing as a smooth function's does.
    pub is_smooth: bool,
    /// Whether a probe has found something of which the even samples show no trace.
    pub is_hidden: bool,
    /// The size of what the samples miss all through the cell, and not just at one point.
    pub unresolved: f64,
    /// The size of the noise that it makes of the rounding of t.
    pub noise: f64,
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
    /// How often it has been divided.
    pub depth: u32,
    /// One for each function.
    pub functions: Vec<Behaviour>,
    /// The time of the probe in each half.
    pub(super) probes: [f64; 2],
    /// The [`Self::change`] over each interval.
    pub(super) changes: [f64; Self::INTERVALS],
    /// The spacing of the cell that it was cut from, if that showed no change within it.
    pub(super) seems_constant: Option<f64>,
}

impl Cell {
    /// The intervals between the samples of a cell. With 12, every other sample still gives two
    /// fifth differences.
    pub const INTERVALS: usize = 12;

    /// A cell that has yet to be sampled. It keeps the probes of a `parent` that lie within it, so
    /// that nothing is lost which only they have seen.
    pub(super) fn new(ends: [f64; 2], parent: Option<&Self>, seed: usize) -> Self {
        let ([from, to], middle) = (ends, ends[0].midpoint(ends[1]));
        let probes = [(0, from..middle), (1, middle..to)].map(|(half, times)| {
            let mut inherited = parent.into_iter().flat_map(|parent| parent.probes);
            let share = probe(2 * seed + half, HALF) / HALF as f64;
            let own = times.start + share * (times.end - times.start);
            inherited.find(|time| times.contains(time)).unwrap_or(own)
        });
        let depth = parent.map_or(0, |parent| parent.depth + 1);
        let (functions, changes) = (Vec::new(), [0.0; Self::INTERVALS]);
        Self { ends, depth, functions, probes, changes, seems_constant: None }
    }

    /// Its length in time.
    pub fn length(&self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    /// The time between two samples.
    pub fn spacing(&self) -> f64 {
        self.length() / Self::INTERVALS as f64
    }

    /// The time since the start of the even sample with this `index`.
    pub fn elapsed(&self, index: usize) -> f64 {
        if index == Self::INTERVALS {
            self.ends[1]
        } else {
            self.ends[0] + index as f64 * self.spacing()
        }
    }

    /// The longest stretch of it in which no sample has been taken, but for the probes.
    pub fn widest_gap(&self) -> f64 {
        self.seems_constant.map_or(self.spacing(), |spacing| spacing.min(self.length()))
    }

    /// Whether no function changes in it.
    pub fn is_constant(&self) -> bool {
        self.functions.iter().all(|function| function.variation == 0.0 && function.is_smooth)
    }

    /// How many samples a cell takes in this `span`.
    pub(super) fn samples(span: Span) -> usize {
        if span.is_coarse() { NOISE + 2 } else { NOISE }
    }

    /// The rows that show whether a cell is constant.
    pub(super) const TELLING_ROWS: [usize; 4] = [0, PROBES, PROBES + 1, Self::INTERVALS];

    /// The time since the start for a `row` of its values.
    pub(super) fn time_of_row(&self, row: usize, span: Span) -> f64 {
        let distance = (NOISE_DISTANCE * span.resolution()).min(0.1 * self.spacing());
        match row {
            ..PROBES => self.elapsed(row),
            PROBES..NOISE => self.probes[row - PROBES],
            NOISE => (self.probes[0] - distance).max(self.ends[0]),
            _ => self.probes[0] + distance,
        }
    }

    /// Takes the `rows` of values of functions with these `widths`.
    pub(super) fn study(&mut self, rows: ArrayView2<'_, f64>, widths: &[usize], span: Span) {
        let columns = |(first, width)| rows.slice_move(s![.., first..first + width]);
        self.functions =
            places(widths).map(|place| Behaviour::of(columns(place), self, span)).collect();
        if self.functions.iter().any(|function| !function.is_smooth) {
            let row = |index| rows.index_axis_move(ndarray::Axis(0), index).to_vec();
            self.changes = std::array::from_fn(|i| self.change([&row(i), &row(i + 1)], widths));
        }
    }

    /// How far apart two `rows` are in the functions that are not smooth, each in units of its
    /// variation.
    pub(super) fn change(&self, [a, b]: [&[f64]; 2], widths: &[usize]) -> f64 {
        let functions = self.functions.iter().zip(places(widths));
        let rough =
            functions.filter(|(function, _)| !function.is_smooth && function.variation > 0.0);
        let share = |(function, (first, width)): (&Behaviour, (usize, usize))| {
            let change: Vec<f64> = (first..first + width).map(|j| b[j] - a[j]).collect();
            root_mean_square(&change) / function.variation
        };
        rough.map(share).sum()
    }
}

/// The first column and the width of each function.
fn places(widths: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    widths.iter().scan(0, |next, &width| Some((std::mem::replace(next, *next + width), width)))
}

impl Behaviour {
    /// The higher the order, the better it shows a faint fast wave beside a strong slow one, until
    /// it is lost in rounding.
    pub const ORDERS: [usize; 3] = [5, 8, 10];
    /// From all the `rows` of a `cell`.
    fn of(rows: ArrayView2<'_, f64>, cell: &Cell, span: Span) -> Self {
        let range = rows.rows().into_iter().map(range).fold(EMPTY_RANGE, hull);
        let size = if range[0] < range[1] {
            root_mean_square(rows.row(0))
        } else {
            magnitude(range).max(0.0)
        };
        let constant = Self {
            range,
            difference: 0.0,
            higher_differences: [0.0; 3],
            is_smooth: true,
            is_hidden: false,
            unresolved: 0.0,
            noise: 0.0,
            peak: (size, cell.ends[1]),
            integral: size * cell.length(),
            variation: 0.0,
        };
        if range[0] >= range[1] || rows.rows().into_iter().all(|row| row == rows.row(0)) {
            return constant;
        }

        let even = rows.slice(s![..PROBES, ..]);
        let sizes: Vec<f64> = rows.rows().into_iter().map(root_mean_square).collect();
        let differences = sizes_of_differences(even, Self::ORDERS[2]);
        let (changes, largest_of) =
            (&differences[0], |order: usize| max_abs(&differences[order - 1]));
        let fine = largest_of(5);
        let coarse = max_abs(&sizes_of_differences(even.slice_move(s![..;2, ..]), 5)[4]);
        let largest = (0..sizes.len()).max_by(|&a, &b| sizes[a].total_cmp(&sizes[b])).unwrap_or(0);
        // A jump is no slope, so the slope is that of the gentlest interval.
        let slope = changes.iter().copied().fold(f64::INFINITY, f64::min) / cell.spacing();
        let rounding = ROUNDING * (f64::EPSILON * sizes[largest] + span.resolution() * slope);

        let misfits = [0, 1].map(|half| (misfit(rows, cell, half) - rounding).max(0.0));
        let (least, most) = (misfits[0].min(misfits[1]), misfits[0].max(misfits[1]));
        let is_aliased = most > ALIASED_MISFIT * fine;
        let is_smooth = SMOOTH_FALL * fine <= coarse && !is_aliased;
        // A wave that is not smooth may still be near enough to its samples for the probes.
        let in_both_halves = max_abs(&differences[4][..2]).min(max_abs(&differences[4][HALF..]));
        // The lesser of two misfits is about half of a typical one.
        let least = (2.0 * least).max((in_both_halves - rounding) / WAVE_DIFFERENCE);
        let missed = if is_aliased { JUMP_DIFFERENCE * most } else { 0.0 };
        let noise = match rows.nrows() > NOISE {
            true => size_of_sum(rows, [(NOISE, 0.5), (PROBES, -1.0), (NOISE + 1, 0.5)]),
            false => 0.0,
        };
        Self {
            range,
            difference: (fine - rounding).max(missed),
            higher_differences: Self::ORDERS
                .map(|order| if fine > rounding { largest_of(order) } else { 0.0 }),
            is_smooth,
            is_hidden: most > fine,
            unresolved: if is_smooth { 0.0 } else { least },
            noise: noise.min(rounding),
            peak: (sizes[largest], cell.time_of_row(largest, span)),
            integral: cell.spacing() * sizes[1..PROBES].iter().sum::<f64>(),
            variation: changes.iter().sum(),
        }
    }
}

/// How far the probe in one `half` of a `cell` is from the polynomial through that half's samples.
fn misfit(rows: ArrayView2<'_, f64>, cell: &Cell, half: usize) -> f64 {
    let first = half * HALF;
    let place = (cell.probes[half] - cell.elapsed(first)) / cell.spacing();
    size_of_sum(rows, (first..).zip(lagrange::<{ HALF + 1 }>(place)).chain([(PROBES + half, -1.0)]))
}

/// The sizes of all differences of the `rows`, for each order from the first to the `highest`.
fn sizes_of_differences(rows: ArrayView2<'_, f64>, highest: usize) -> Vec<Vec<f64>> {
    let (mut table, width): (Vec<f64>, _) = (rows.iter().copied().collect(), rows.ncols());
    let next_order = |_| {
        let end = table.len() - width;
        (0..end).for_each(|j| table[j] = table[j + width] - table[j]);
        table.truncate(end);
        table.chunks(width).map(root_mean_square).collect()
    };
    (0..highest).map(next_order).collect()
}

/// The size of a sum of `rows`, whose `terms` are given by their indices and weights.
fn size_of_sum(rows: ArrayView2<'_, f64>, terms: impl IntoIterator<Item = (usize, f64)>) -> f64 {
    let mut sum = Array1::zeros(rows.ncols());
    terms.into_iter().for_each(|(row, weight)| sum.scaled_add(weight, &rows.row(row)));
    root_mean_square(&sum)
}
