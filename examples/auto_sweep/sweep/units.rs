//! The units in which a run is posed. `Auto` must not care what they are.

use super::random::Random;

/// What a length, a duration and a height of 1 become, and what t = 0 becomes.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub length: f64,
    pub duration: f64,
    pub height: f64,
    pub start: f64,
}

impl Units {
    pub const PLAIN: Self = Self { length: 1.0, duration: 1.0, height: 1.0, start: 0.0 };

    /// Ordinary units, or ones whose squares are close to overflow, for a problem with this `end`.
    pub fn random(random: &mut Random, end: f64) -> Self {
        let ordinary = [random.size(1e-3, 1e5), random.size(1e-3, 1e5), random.size(1e-3, 1e3)];
        let (large, small): (f64, f64) = random.pick(&[(1e150, 1e-150), (1e-150, 1e150)]);
        let [length, duration, height] = match random.pick(&[0, 0, 0, 0, 1, 2, 3]) {
            0 => ordinary,
            1 => [1.0, 1.0, large],
            2 => [1.0, large, 1.0],
            _ => [large.powf(0.3), large.sqrt(), small.sqrt()],
        };
        Self { length, duration, height, start: random.once_in(3.0, -0.4 * end * duration) }
    }

    pub fn time(self, t: f64) -> f64 {
        self.start + t * self.duration
    }
}
