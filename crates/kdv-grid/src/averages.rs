use ndarray::Array1;

use crate::Grid;

/// The five-point Gauss–Legendre rule on [−1, 1]: nodes and weights.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189_08),
    (-0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.0, 128.0 / 225.0),
    (0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.906_179_845_938_664, 0.236_926_885_056_189_08),
];

impl Grid {
    /// The mean of `f` over each cell [x_j, x_j + h].
    ///
    /// The rule is exact for polynomials of degree 9 and never evaluates `f` at a node, so a jump
    /// at a node costs no accuracy. The last cell of a bounded grid lies beyond its right end.
    pub fn cell_averages(&self, mut f: impl FnMut(f64) -> f64) -> Array1<f64> {
        let half = 0.5 * self.spacing();
        self.sample(|x| {
            GAUSS.iter().map(|(node, weight)| 0.5 * weight * f(x + half * (1.0 + node))).sum()
        })
    }
}
