//! The low modes of a function of x with jumps or kinks, from few of its values.
//!
//! Even samples misplace a jump by up to half a cell, and so every mode errs at first order. Here
//! the cells about such a break are sampled again, 16 times as closely, and so on. What the closer
//! samples add to the interpolant of the coarse ones is handed back to the coarse nodes, with the
//! weights of that interpolation. So it keeps its first six moments, and the mode k errs only by
//! about 0.003 (kh)⁶ of what the break gives it.

use std::ops::Range;

use super::lagrange;

/// The closer samples in one cell.
const REFINEMENT: usize = 16;

/// A cell is interpolated from this many nodes on each side.
const REACH: usize = 3;

/// A period is continued by this many nodes on each side, which is as far as a break has any
/// effect.
const MARGIN: usize = 4 * REACH;

/// A jump has a sixth difference of this many times its height, and errs by half a cell.
const DIFFERENCE_PER_ERROR: f64 = 20.0;

/// After this many refinements the points would be rounded.
const MOST_LEVELS: u32 = 9;

/// No more cells than this are refined at once, since a function with more breaks is noise.
const MOST_CELLS: usize = 1 << 13;

/// The weights that interpolate the nodes about a cell at each of its closer samples.
fn weights() -> [[f64; 2 * REACH]; REFINEMENT] {
    std::array::from_fn(|j| lagrange((REACH - 1) as f64 + j as f64 / REFINEMENT as f64))
}

/// How a function with breaks is projected onto its low modes.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    /// The least number of even samples.
    pub points: usize,
    /// The error that one break may leave in the function's integral.
    pub accuracy: f64,
}

/// Even samples from the position `first`.
struct Stretch {
    first: f64,
    values: Vec<f64>,
}

impl Projection {
    /// Corrects the `values` at the even nodes of one period. Returns the error that is left in
    /// their integral.
    pub(super) fn correct_period<E>(
        self,
        [left, length]: [f64; 2],
        values: &mut [f64],
        mut sample: impl FnMut(&[f64], &mut [f64]) -> Result<(), E>,
    ) -> Result<f64, E> {
        let (points, spacing) = (values.len(), length / values.len() as f64);
        let first = MARGIN * (points - 1);
        let mut longer: Vec<f64> =
            (0..points + 2 * MARGIN).map(|j| values[(first + j) % points]).collect();
        let left_over =
            self.correct([left - MARGIN as f64 * spacing, spacing], &mut longer, |x, out| {
                let wrapped: Vec<f64> =
                    x.iter().map(|x| left + (x - left).rem_euclid(length)).collect();
                sample(&wrapped, out)
            })?;
        values.copy_from_slice(&longer[MARGIN..MARGIN + points]);
        Ok(left_over)
    }

    /// The same for `values` from the position `first` at this `spacing`, with no break near an
    /// end.
    pub fn correct<E>(
        self,
        [first, spacing]: [f64; 2],
        values: &mut [f64],
        mut sample: impl FnMut(&[f64], &mut [f64]) -> Result<(), E>,
    ) -> Result<f64, E> {
        let mut all = [Stretch { first, values: values.to_vec() }];
        let left_over = self.refine(&mut all, spacing, MOST_LEVELS, &mut sample)?;
        values.copy_from_slice(&all[0].values);
        Ok(left_over)
    }

    fn refine<E>(
        self,
        stretches: &mut [Stretch],
        spacing: f64,
        levels: u32,
        sample: &mut impl FnMut(&[f64], &mut [f64]) -> Result<(), E>,
    ) -> Result<f64, E> {
        let (mut places, mut error) = (Vec::new(), 0.0);
        for (index, stretch) in stretches.iter().enumerate() {
            let (cells, own) = self.rough_cells(&stretch.values, spacing);
            places.extend(cells.into_iter().map(|cells| (index, cells)));
            error += own;
        }
        let count: usize = places.iter().map(|(_, cells)| cells.len()).sum();
        if count == 0 || count > MOST_CELLS || levels == 0 {
            return Ok(error);
        }

        let closer = spacing / REFINEMENT as f64;
        let points = |(index, cells): &(usize, Range<usize>)| {
            let first = stretches[*index].first;
            (REFINEMENT * cells.start..REFINEMENT * cells.end)
                .map(move |j| first + j as f64 * closer)
        };
        let x: Vec<f64> = places.iter().flat_map(points).collect();
        let (mut values, mut taken) = (vec![0.0; x.len()], 0);
        sample(&x, &mut values)?;
        let cut = |(_, cells): &(usize, Range<usize>)| {
            let own = taken..taken + REFINEMENT * cells.len();
            taken = own.end;
            Stretch { first: x[own.start], values: values[own].to_vec() }
        };
        let mut fine: Vec<Stretch> = places.iter().map(cut).collect();
        let left_over = self.refine(&mut fine, closer, levels - 1, sample)?;

        let coarse: Vec<Vec<f64>> =
            stretches.iter().map(|stretch| stretch.values.clone()).collect();
        let all_weights = weights();
        for ((index, cells), fine) in places.into_iter().zip(fine) {
            for (cell, fine) in cells.zip(fine.values.chunks(REFINEMENT)) {
                let nodes = cell + 1 - REACH..cell + 1 + REACH;
                let known = &coarse[index][nodes.clone()];
                for (value, weights) in fine.iter().zip(&all_weights) {
                    let expected: f64 =
                        known.iter().zip(weights).map(|(f, weight)| f * weight).sum();
                    let defect = (value - expected) / REFINEMENT as f64;
                    let own = stretches[index].values[nodes.clone()].iter_mut();
                    own.zip(weights).for_each(|(f, weight)| *f += weight * defect);
                }
            }
        }
        Ok(left_over)
    }

    /// The runs of cells whose interpolant spans a break, and the error of those breaks.
    fn rough_cells(self, values: &[f64], spacing: f64) -> (Vec<Range<usize>>, f64) {
        const SIXTH: [f64; 7] = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
        let (mut runs, mut sum) = (Vec::<Range<usize>>::new(), 0.0);
        for (node, values) in (REACH..).zip(values.windows(SIXTH.len())) {
            let difference: f64 = values.iter().zip(SIXTH).map(|(f, weight)| f * weight).sum();
            let error = difference.abs() * spacing / DIFFERENCE_PER_ERROR;
            if error > self.accuracy {
                sum += error;
                let cells = node.saturating_sub(REACH).max(REACH - 1)..node + REACH;
                match runs.last_mut() {
                    Some(run) if run.end >= cells.start => run.end = cells.end,
                    _ => runs.push(cells),
                }
            }
        }
        runs.iter_mut().for_each(|run| run.end = run.end.min(values.len() - REACH));
        (runs, sum)
    }
}
