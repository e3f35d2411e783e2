//! The projection of a function of y on the polynomials of any cell.
//!
//! Sampling a function at the nodes of a wide cell could miss a narrow feature, and would misplace
//! a jump. So it is first fitted on cells as small as it needs, from which the wider ones follow.

use super::legendre::{NODES, TABLES, at_ends, norm};
use super::mesh::Cell;
use crate::Result;

/// No fit spans more cells of the problem's grid than this, so that it sees each of them.
const WIDEST_IN_CELLS: f64 = 16.0;

/// Rounding alone leaves a misfit of nearly this share of the function.
const LEAST_MISFIT: f64 = 2e-14;

/// A small cell may keep any misfit whose integral is this share of the accuracy, as at a jump.
const NEGLIGIBLE_SHARE: f64 = 1e-3;

/// Noise would have cells halved without end. They stop at this many beyond those of the grid.
const MOST_FITS: usize = 1 << 17;

/// The Legendre series of a function on a cell, and the L² norm of what that leaves out.
#[derive(Clone, Copy)]
pub(crate) struct Fit {
    pub(crate) series: [f64; NODES],
    pub(crate) left_out: f64,
}

/// Writes the values of a function at some positions.
pub(crate) type Sampler<'a> = &'a dyn Fn(&[f64], &mut [f64]) -> Result<()>;

pub(crate) struct Piecewise {
    /// Each fit, with the indices of those of its halves.
    tree: Vec<(Fit, Option<[usize; 2]>)>,
    roots: Vec<usize>,
    /// The largest value so far.
    peak: f64,
    /// The root mean square of the misfits that were given up, relative to the peak.
    uncertainty: f64,
}

struct Demand<'a> {
    function: Sampler<'a>,
    widest: f64,
    accuracy: f64,
    most_fits: usize,
    length: f64,
}

impl Piecewise {
    /// Fits a `function` on this many `roots`, which hold a grid of this many `points`, to an
    /// `accuracy` relative to its largest value.
    pub(crate) fn new(
        function: Sampler,
        roots: usize,
        points: usize,
        accuracy: f64,
    ) -> Result<Self> {
        let length = roots as f64;
        let demand = Demand {
            function,
            widest: WIDEST_IN_CELLS * length / (points - 1) as f64,
            accuracy: accuracy.max(LEAST_MISFIT),
            most_fits: MOST_FITS + points / 4,
            length,
        };
        let mut values = [0.0; NODES];
        function(&TABLES.nodes.map(|xi| Cell::root(0.0, length).position(xi)), &mut values)?;
        let peak = values.iter().fold(f64::MIN_POSITIVE, |peak, value| value.abs().max(peak));
        let mut fitted = Self { tree: Vec::new(), roots: Vec::new(), peak, uncertainty: 0.0 };
        for root in 0..roots {
            let index = fitted.fit(Cell::root(root as f64, 1.0), &demand)?;
            fitted.roots.push(index);
        }
        Ok(fitted)
    }

    /// How far the fits may be from the function, beyond their accuracy.
    pub(crate) fn uncertainty(&self) -> f64 {
        self.uncertainty
    }

    /// About how many values of the function were taken.
    pub(crate) fn cost(&self) -> f64 {
        (self.tree.len() * NODES / 2) as f64
    }

    /// The projection on a `cell` inside the interval.
    pub(crate) fn on(&self, cell: Cell) -> Fit {
        let (mut fit, mut halves) = self.tree[self.roots[cell.left as usize]];
        for is_right in cell.turns() {
            (fit, halves) = match halves {
                Some(halves) => self.tree[halves[usize::from(is_right)]],
                None => (Fit { series: TABLES.half(&fit.series, is_right), left_out: 0.0 }, None),
            };
        }
        fit
    }

    /// Adds the fit of a `cell` to the tree, and returns its index.
    fn fit(&mut self, cell: Cell, demand: &Demand) -> Result<usize> {
        if cell.width <= demand.widest {
            let (series, misfit) = self.sample(cell, demand.function)?;
            let share = cell.width / demand.length;
            let is_close = misfit * (share / NEGLIGIBLE_SHARE).min(1.0) <= demand.accuracy;
            let is_last = self.tree.len() >= demand.most_fits || share < 4.0 * f64::EPSILON;
            if is_close || is_last {
                self.uncertainty =
                    self.uncertainty.hypot(if is_close { 0.0 } else { misfit * share.sqrt() });
                self.tree.push((Fit { series, left_out: 0.0 }, None));
                return Ok(self.tree.len() - 1);
            }
        }
        let [left, right] = cell.halves();
        let halves = [self.fit(left, demand)?, self.fit(right, demand)?];
        let fits = halves.map(|index| &self.tree[index].0);
        let series = TABLES.whole(fits.map(|fit| &fit.series));
        let left_out = fits.iter().zip([false, true]).fold(0.0, |sum: f64, (fit, is_right)| {
            let kept = TABLES.half(&series, is_right);
            let lost: [f64; NODES] = std::array::from_fn(|k| fit.series[k] - kept[k]);
            sum.hypot(norm(&lost, left.width)).hypot(fit.left_out)
        });
        self.tree.push((Fit { series, left_out }, Some(halves)));
        Ok(self.tree.len() - 1)
    }

    /// The series through the nodes of a `cell`, and its misfit relative to the peak. The ends are
    /// tried too, since a jump could hide between them and the nodes.
    fn sample(&mut self, cell: Cell, function: Sampler) -> Result<([f64; NODES], f64)> {
        let (mut values, mut ends) = ([0.0; NODES], [0.0; 2]);
        function(&TABLES.nodes.map(|xi| cell.position(xi)), &mut values)?;
        function(&[cell.left, cell.right()], &mut ends)?;
        self.peak = values.iter().chain(&ends).fold(self.peak, |peak, value| value.abs().max(peak));
        let series: [f64; NODES] = std::array::from_fn(|k| TABLES.coefficient(k, &values));
        let [left, right] = at_ends(&series);
        let at_the_ends = ((left - ends[0]).abs() + (right - ends[1]).abs()) / NODES as f64;
        let misfit = at_the_ends.max(series[NODES - 2].abs() + series[NODES - 1].abs());
        Ok((series, misfit / self.peak))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_top_hat_has_its_area_and_its_norm() -> Result<()> {
        let hat = |y: &[f64], out: &mut [f64]| {
            out.iter_mut().zip(y).for_each(|(out, y)| *out = f64::from((0.3..0.303).contains(y)));
            Ok(())
        };
        let fitted = Piecewise::new(&hat, 1, 501, 1e-10)?;
        let fit = fitted.on(Cell::root(0.0, 1.0));
        assert!((fit.series[0] - 0.003).abs() < 1e-11 && fitted.uncertainty() == 0.0);
        assert!((norm(&fit.series, 1.0).hypot(fit.left_out).powi(2) - 0.003).abs() < 1e-10);
        Ok(())
    }
}
