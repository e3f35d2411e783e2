use kdv_grid::check::Short;
use kdv_grid::{InvalidInput, require};

use super::{ExactSolution, Soliton, unit_height};
use crate::Equation;

/// A value costs 2ᴺ terms.
const MOST_SOLITONS: usize = 16;

/// N solitons that pass through one another, on the whole line.
///
/// ```text
/// u = (12β/ε) ∂²ₓ ln Σ_S exp W_S,      over the subsets S of the solitons,
/// W_S = Σ_{i∈S} 2κ_i(x − x_i − V_i t) + Σ_{i<j∈S} 2 ln(|κ_i − κ_j|/(κ_i + κ_j))
/// ```
///
/// The second derivative is the variance of Σ_{i∈S} 2κ_i under the weights softmax(W). It is
/// computed in that form, which neither overflows nor cancels at large |x| and |t|.
#[derive(Clone, Debug, PartialEq)]
pub struct MultiSoliton {
    unit_height: f64,
    solitons: Vec<(f64, Soliton)>,
    /// For each subset, as a bit mask: Σ 2κ_i, and the sum over its pairs.
    subsets: Vec<(f64, f64)>,
}

impl MultiSoliton {
    /// From 1 to 16 solitons, each given as (κ_i, x_i), with different wavenumbers κ_i > 0.
    ///
    /// While soliton i is the leftmost, its crest is at x_i + V_i t.
    pub fn new(equation: &Equation, solitons: &[(f64, f64)]) -> Result<Self, InvalidInput> {
        let count = solitons.len();
        require!(
            (1..=MOST_SOLITONS).contains(&count),
            "{count} solitons were given; give from 1 to {MOST_SOLITONS}"
        );
        let solitons = solitons
            .iter()
            .map(|&(kappa, position)| Ok((kappa, Soliton::new(equation, kappa, position)?)));
        let solitons = solitons.collect::<Result<Vec<_>, InvalidInput>>()?;

        let mut subsets = vec![(0.0, 0.0)];
        for (i, &(kappa, _)) in solitons.iter().enumerate() {
            require!(
                solitons[..i].iter().all(|(other, _)| *other != kappa),
                "two solitons have the wavenumber {}; give each its own",
                Short(kappa)
            );
            for subset in 0..subsets.len() {
                let (slope, pairs) = subsets[subset];
                let shifts = members(&solitons, subset)
                    .map(|(other, _)| 2.0 * ((kappa - other).abs() / (kappa + other)).ln());
                subsets.push((slope + 2.0 * kappa, pairs + shifts.sum::<f64>()));
            }
        }
        Ok(Self { unit_height: unit_height(equation, "the soliton")?, solitons, subsets })
    }
}

fn members<T>(items: &[T], subset: usize) -> impl Iterator<Item = &T> {
    items.iter().enumerate().filter(move |(i, _)| subset >> i & 1 == 1).map(|(_, item)| item)
}

impl ExactSolution for MultiSoliton {
    fn value(&self, x: f64, t: f64) -> f64 {
        // Exponents are taken relative to the subset of solitons left of x, so that the huge phase
        // of a distant soliton never enters the terms that matter.
        let (mut depths, mut passed) = ([0.0; MOST_SOLITONS], 0);
        for (i, (kappa, soliton)) in self.solitons.iter().enumerate() {
            let phase = 2.0 * kappa * soliton.distance(x, t);
            depths[i] = phase.abs();
            passed |= usize::from(phase > 0.0) << i;
        }
        let exponent =
            |subset: usize| self.subsets[subset].1 - members(&depths, subset ^ passed).sum::<f64>();
        let exponents: Vec<f64> = (0..self.subsets.len()).map(exponent).collect();
        let top = (0..exponents.len())
            .max_by(|&a, &b| exponents[a].total_cmp(&exponents[b]))
            .unwrap_or(passed);

        let [mut total, mut first, mut second] = [0.0; 3];
        for (exponent, (slope, _)) in exponents.iter().zip(&self.subsets) {
            let (weight, slope) = ((exponent - exponents[top]).exp(), slope - self.subsets[top].0);
            total += weight;
            first += weight * slope;
            second += weight * slope * slope;
        }
        self.unit_height * (second / total - (first / total).powi(2))
    }
}
