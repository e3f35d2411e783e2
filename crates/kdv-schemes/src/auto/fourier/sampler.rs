//! From modes on any grid to values at the user's nodes.

use kdv_spectral::engine::{Modes, RealTransform};

/// It plans its transform when it is first used, since most runs show no frames.
pub(crate) struct Sampler {
    points: usize,
    plan: Option<(RealTransform, Modes)>,
}

impl Sampler {
    pub(crate) fn new(points: usize) -> Self {
        Self { points, plan: None }
    }

    /// The function with the modes `u`, at the nodes.
    pub(crate) fn at_nodes(&mut self, u: &Modes) -> &[f64] {
        let points = self.points;
        let (transform, modes) =
            self.plan.get_or_insert_with(|| (RealTransform::new(points), Modes::zeros(points)));
        if u.highest() <= modes.highest() {
            modes.set_to_lowest(u.highest(), u);
        } else {
            let amplitude = |mode| u.mode(mode) * if mode == 0 { 1.0 } else { 2.0 };
            modes.set_to_samples_of(points, (0..u.highest()).map(amplitude));
        }
        transform.inverse(modes)
    }
}
