//! What a datum on an interval is taken to be between its nodes.

use ndarray::ArrayView1;

/// The most nodes that one polynomial passes through. With these, a wave of eight cells is right to
/// 1e-10.
const MOST_NODES: usize = 24;

/// The fewest, which beside an end all lie to one side. They magnify noise 50 times there.
const FEWEST_NODES: usize = 12;

/// In each cell, the polynomial through the nearest nodes. Positions count cells from node 0.
#[derive(Clone, Copy, Debug)]
pub struct BetweenNodes<'a>(pub ArrayView1<'a, f64>);

impl BetweenNodes<'_> {
    /// The value at a `position`.
    pub fn value(&self, position: f64) -> f64 {
        self.without(0, position)
    }

    /// The root mean square of what two nodes fewer would change in the middle of the cells,
    /// relative to the largest value.
    pub fn uncertainty(&self) -> f64 {
        let peak = self.0.fold(f64::MIN_POSITIVE, |peak, u| u.abs().max(peak));
        let cells = self.0.len() - 1;
        let change = |middle: f64| (self.value(middle) - self.without(2, middle)) / peak;
        let squares: f64 = (0..cells).map(|cell| change(cell as f64 + 0.5).powi(2)).sum();
        (squares / cells as f64).sqrt()
    }

    /// The barycentric formula, through `spared` nodes fewer than usual.
    fn without(&self, spared: usize, position: f64) -> f64 {
        let points = self.0.len();
        let cell = (position as usize).min(points - 2);
        let centred = 2 * (cell + 1).min(points - 1 - cell);
        let count = (centred.clamp(FEWEST_NODES, MOST_NODES).min(points) - spared).max(2);
        let first = (cell + 1).saturating_sub(count / 2).min(points - count);
        // Working with differences keeps a constant exact.
        let (mut weight, mut above, mut below) = (1.0, 0.0, 0.0);
        for i in 0..count {
            let distance = position - (first + i) as f64;
            if distance == 0.0 {
                return self.0[first + i];
            }
            above += weight / distance * (self.0[first + i] - self.0[cell]);
            below += weight / distance;
            weight *= -((count - 1 - i) as f64) / (i + 1) as f64;
        }
        self.0[cell] + above / below
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array1;

    use super::*;

    #[test]
    fn a_wave_is_followed_to_the_ends() {
        let wave = |position: f64| (0.15 * position + 1.0).sin();
        let nodes = Array1::from_shape_fn(60, |j| wave(j as f64));
        let datum = BetweenNodes(nodes.view());
        for position in (0..=590).map(|i| 0.1 * f64::from(i)) {
            assert!((datum.value(position) - wave(position)).abs() < 1e-11, "at {position}");
        }
        assert!(datum.uncertainty() < 1e-10);
        let parabola = Array1::from(vec![0.0, 1.0, 4.0]);
        assert!((BetweenNodes(parabola.view()).value(1.5) - 2.25).abs() < 1e-15);
    }
}
