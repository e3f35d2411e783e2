//! The elements of an interval, and a function on them.

use kdv_spectral::engine::fearless_simd::{f64x8, prelude::*};
use kdv_spectral::vectorized;

use super::legendre::{DEGREE, MEAN_SQUARE, MODES, TABLES, series, slope_series};
use super::stages::{Number, STAGES, Stages};

/// The most elements of any run, 2¹⁷ modes. With factors in x they take 200 MB.
pub(crate) const MOST_ELEMENTS: usize = 1 << 13;

/// The place of an element. The problem's interval is cut into roots of width 1, from y = 0 on, and
/// they may be halved again and again. Other roots lie beyond an open end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cell {
    pub(crate) left: f64,
    pub(crate) width: f64,
    /// A 1, and then a bit for each halving: 1 for the right half.
    path: u64,
}

impl Cell {
    pub(crate) fn root(left: f64, width: f64) -> Self {
        Self { left, width, path: 1 }
    }

    pub(crate) fn right(self) -> f64 {
        self.left + self.width
    }

    pub(crate) fn position(self, xi: f64) -> f64 {
        self.left + 0.5 * (1.0 + xi) * self.width
    }

    pub(crate) fn halves(self) -> [Self; 2] {
        let width = 0.5 * self.width;
        [0, 1].map(|i| Self { left: self.left + i as f64 * width, width, path: 2 * self.path + i })
    }

    /// The cell whose halves are this and the `next`, if there is one.
    pub(crate) fn joined(self, next: Self) -> Option<Self> {
        (self.path.is_multiple_of(2) && next.path == self.path + 1).then_some(Self {
            left: self.left,
            width: 2.0 * self.width,
            path: self.path / 2,
        })
    }

    /// The halvings that lead here from the root.
    pub(crate) fn depth(self) -> u32 {
        self.path.ilog2()
    }

    /// For each halving that leads here from the root, whether it takes the right half.
    pub(super) fn turns(self) -> impl Iterator<Item = bool> {
        (0..self.depth()).rev().map(move |bit| self.path >> bit & 1 == 1)
    }

    /// Whether the cell lies in a problem's interval of this many `roots`.
    pub(crate) fn is_inside(self, roots: usize) -> bool {
        (0.0..roots as f64).contains(&self.position(0.0))
    }
}

/// What becomes of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Stays,
    Splits,
    /// It joins the next one, whose fate is then [`Self::Goes`].
    Joins,
    Goes,
}

/// The numbers of element `index`, among those of a whole mesh.
#[inline(always)]
pub(crate) fn element<T>(values: &[T], index: usize) -> &[T; MODES] {
    values[index * DEGREE..].first_chunk().expect("a mesh has all its values")
}

/// The same polynomial on the two halves of an element.
pub(crate) fn split<T: Number>(whole: &[T; MODES]) -> [[T; MODES]; 2] {
    let slopes = slope_series(whole);
    let [mut left, mut right] =
        [false, true].map(|is_right| TABLES.half(&slopes, is_right).map(|w| w * 0.5));
    let middle = whole[0] + left[0] * 2.0;
    [left[0], left[DEGREE], right[0], right[DEGREE]] = [whole[0], middle, middle, whole[DEGREE]];
    [left, right]
}

/// One polynomial for two, with their outer values and their moments up to degree 14.
pub(crate) fn join<T: Number>(left: &[T; MODES], right: &[T; MODES]) -> [T; MODES] {
    let mut whole = TABLES.whole([&slope_series(left), &slope_series(right)]).map(|w| w * 2.0);
    [whole[0], whole[DEGREE]] = [left[0], right[DEGREE]];
    whole
}

/// The `values` of a mesh, after its elements have met their `fates`.
pub(super) fn carried<T: Number>(values: &[T], fates: &[Fate]) -> Vec<T> {
    let mut carried = Vec::with_capacity(values.len() + 4 * DEGREE);
    carried.push(values[0]);
    for (index, fate) in fates.iter().enumerate() {
        let own = element(values, index);
        match fate {
            Fate::Stays => carried.extend(&own[1..]),
            Fate::Splits => split(own).iter().for_each(|half| carried.extend(&half[1..])),
            Fate::Joins => carried.extend(&join(own, element(values, index + 1))[1..]),
            Fate::Goes => {}
        }
    }
    carried
}

/// A continuous function that is a polynomial on each cell.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) cells: Vec<Cell>,
    pub(crate) values: Vec<f64>,
}

impl Field {
    pub(crate) fn empty() -> Self {
        Self { cells: Vec::new(), values: vec![0.0] }
    }

    /// Adds an `element` on the right.
    pub(crate) fn push(&mut self, cell: Cell, element: &[f64; MODES]) {
        self.cells.push(cell);
        self.values.pop();
        self.values.extend(element);
    }

    /// Adds an element that has one `level`.
    pub(crate) fn push_level(&mut self, cell: Cell, level: f64) {
        self.push(cell, &std::array::from_fn(|k| if k % DEGREE == 0 { level } else { 0.0 }));
    }

    pub(super) fn remesh(&mut self, fates: &[Fate]) {
        self.values = carried(&self.values, fates);
        let old = std::mem::take(&mut self.cells);
        for (index, fate) in fates.iter().enumerate() {
            match fate {
                Fate::Stays => self.cells.push(old[index]),
                Fate::Splits => self.cells.extend(old[index].halves()),
                Fate::Joins => self.cells.extend(old[index].joined(old[index + 1])),
                Fate::Goes => {}
            }
        }
    }

    /// The mean over all cells.
    pub(super) fn mean(&self) -> f64 {
        let integral = |(index, cell): (usize, &Cell)| {
            let u = element(&self.values, index);
            cell.width * (0.5 * (u[0] + u[DEGREE]) - u[1] * MEAN_SQUARE[1])
        };
        let length: f64 = self.cells.iter().map(|cell| cell.width).sum();
        self.cells.iter().enumerate().map(integral).sum::<f64>() / length
    }

    /// Fills `out` with the values at even points from y = 0 to `roots`, both included.
    pub(crate) fn sample(&self, roots: usize, out: &mut [f64]) {
        let (spacing, mut done) = (roots as f64 / (out.len() - 1) as f64, 0);
        let inside = self.cells.iter().enumerate().filter(|(_, cell)| cell.is_inside(roots));
        for (index, cell) in inside {
            let is_last = cell.right() >= roots as f64;
            let end = if is_last { out.len() } else { (cell.right() / spacing).ceil() as usize };
            let u = element(&self.values, index);
            let first = 2.0 * (done as f64 * spacing - cell.left) / cell.width - 1.0;
            evaluate(&series(u), first, 2.0 * spacing / cell.width, &mut out[done..end]);
            if done == 0 {
                out[0] = u[0];
            }
            if is_last {
                out[end - 1] = u[DEGREE];
            }
            done = end;
        }
    }
}

/// The values of a Legendre `series` at ξ = `first`, `first` + `spacing`, …, by Clenshaw's sum.
fn evaluate(series: &[f64; MODES], first: f64, spacing: f64, out: &mut [f64]) {
    let lanes = Stages::from_fn(|lane| lane as f64);
    let ratios: [f64; MODES + 1] = std::array::from_fn(|k| k as f64 / (k + 1) as f64);
    vectorized!(|simd| for (chunk, out) in out.chunks_mut(STAGES).enumerate() {
        let xi = (lanes.load(simd) + (chunk * STAGES) as f64).mul_add(spacing, first);
        let [mut sum, mut before] = [f64x8::splat(simd, 0.0); 2];
        for k in (0..MODES).rev() {
            let rest = before.mul_add(-ratios[k + 1], series[k]);
            (sum, before) = ((xi * (1.0 + ratios[k])).mul_add(sum, rest), sum);
        }
        out.copy_from_slice(&sum.to_array()[..out.len()]);
    })
}

#[cfg(test)]
mod tests {
    use super::super::legendre::element_of;
    use super::*;

    #[test]
    fn halving_and_joining_keep_a_function() {
        let (cell, mut field) = (Cell::root(0.0, 1.0), Field::empty());
        let values = TABLES.nodes.map(|xi| cell.position(xi).exp());
        let series: [f64; MODES] = std::array::from_fn(|k| TABLES.coefficient(k, &values));
        field.push(cell, &element_of(&series, [1.0, 1_f64.exp()]));
        let (splits, stays) = (Fate::Splits, Fate::Stays);
        for fates in [&[splits][..], &[stays, splits], &[stays, Fate::Joins, Fate::Goes]] {
            field.remesh(fates);
            let mut sampled = [0.0; 21];
            field.sample(1, &mut sampled);
            for (j, u) in sampled.into_iter().enumerate() {
                assert!((u - (j as f64 / 20.0).exp()).abs() < 1e-14, "{u} at node {j}");
            }
        }
        assert_eq!(field.cells, cell.halves());
    }
}
