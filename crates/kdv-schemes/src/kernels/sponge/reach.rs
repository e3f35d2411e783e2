//! How far a disturbance gets against the stream of short waves.
//!
//! Short waves all travel one way, to the left if β > 0. The other way is called forwards. Under
//! u_t + c u_x + βu_xxx = νu_xx the norm of e^{μx}u grows no faster than at the rate
//! μc + νμ² + βμ³, so for any μ > 0 a disturbance is down by e^{−Λ} beyond the distance
//!
//! ```text
//! (Λ + ∫ max(0, μc + νμ² + βμ³) dt) / μ
//! ```

use kdv_core::internal::{product, range};
use kdv_model::{Coefficient, Equation};

use super::far_field::FarField;
use super::in_time::Period;

/// The speeds are sought among this many values between the least and the greatest of u.
const VALUES: u32 = 8;

/// A soliton outruns its level by up to this share of the speed of the hump that it comes from.
const SOLITON_SPEED: f64 = 2.0 / 3.0;

/// The coefficients in one part of the span, at their worst x and t. Speeds are forwards.
#[derive(Clone, Copy, Default)]
pub(super) struct Stream {
    duration: f64,
    pub(super) dispersion: f64,
    pub(super) viscosity: f64,
    /// The speeds of long waves at the left and the right level.
    pub(super) drifts: [f64; 2],
    /// The speed of the fastest soliton, and the largest of any value of u either way.
    pub(super) soliton: f64,
    pub(super) fastest: f64,
    /// The range of the speeds that the nonlinear terms give.
    pub(super) spread: f64,
}

pub(super) struct Reach {
    /// The side that is forwards: 0 is the left.
    pub(super) front: usize,
    streams: Vec<Stream>,
    span: f64,
}

impl Reach {
    pub(super) fn new(equation: &Equation, far_field: &FarField) -> Self {
        let front = usize::from(far_field.periods[0].2[Coefficient::Dispersion as usize][0] >= 0.0);
        let [low, high] = range(&far_field.datum[..]);
        let values = [low - far_field.forced_height, high + far_field.forced_height];
        let streams =
            far_field.periods.iter().map(|period| stream(far_field, front, values, period));
        let mut streams: Vec<Stream> = streams.collect();
        if !equation.depends_on_space() && streams.len() == 1 {
            let stream = &mut streams[0];
            let gain = soliton_gain(equation, far_field, front);
            stream.soliton = stream.soliton.min(stream.drifts[front] + gain);
        }
        Self { front, streams, span: far_field.span }
    }

    /// The largest value that some `part` of the stream takes.
    pub(super) fn largest(&self, part: impl Fn(&Stream) -> f64) -> f64 {
        self.streams.iter().map(part).fold(0.0, f64::max)
    }

    /// The distance on this `side` beyond which a disturbance has fallen by e to this `power`.
    ///
    /// Solitons set the speed in front. Behind, they count only if the stream can turn them back.
    pub(super) fn distance(&self, side: usize, power: f64) -> f64 {
        let has_solitons = side == self.front || self.streams.len() > 1;

        let for_weight = |mu: f64| {
            let growth = self.streams.iter().map(|stream| {
                let soliton = if has_solitons { stream.soliton } else { f64::NEG_INFINITY };
                let speed = stream.drifts[side].max(soliton);
                stream.duration
                    * (speed + mu * (stream.viscosity + mu * stream.dispersion)).max(0.0)
            });
            power / mu + growth.sum::<f64>()
        };
        let by_dispersion = (power / self.span).cbrt() / self.largest(|s| s.dispersion).cbrt();
        let by_viscosity = (power / self.span).sqrt() / self.largest(|s| s.viscosity).sqrt();
        let weights =
            (-8..40).map(|i| by_dispersion.min(by_viscosity) * (f64::from(i) / 4.0).exp2());
        weights.map(for_weight).fold(f64::INFINITY, f64::min)
    }
}

/// The stream in one part of the span, while u is between `low` and `high`.
fn stream(
    far_field: &FarField,
    front: usize,
    [low, high]: [f64; 2],
    &(duration, t, mut extremes): &Period,
) -> Stream {
    for factor in &far_field.factors {
        let extreme = &mut extremes[factor.coefficient as usize];
        *extreme = product(*extreme, factor.range);
    }
    let greatest = |which: Coefficient, times: f64, again: f64| {
        let [one, other] = extremes[which as usize].map(|value| value * times * again);
        one.max(other)
    };
    let speed = |u: f64, sign: f64| {
        greatest(Coefficient::Advection, sign, 1.0)
            + greatest(Coefficient::Nonlinearity, sign * u, 1.0)
            + greatest(Coefficient::Cubic, sign * u, u)
    };
    let forwards = if front == 1 { 1.0 } else { -1.0 };
    let levels = far_field.levels.map(|level| level.at(t));
    let values = (0..=VALUES).map(|i| low + (high - low) * f64::from(i) / f64::from(VALUES));
    let [ahead, behind] = [forwards, -forwards].map(|sign| {
        values.clone().chain(levels).map(|u| speed(u, sign)).fold(f64::NEG_INFINITY, f64::max)
    });
    let drifts = levels.map(|level| speed(level, forwards));
    Stream {
        duration,
        dispersion: greatest(Coefficient::Dispersion, forwards, 1.0).abs(),
        viscosity: greatest(Coefficient::Viscosity, 1.0, 1.0),
        drifts,
        soliton: drifts[front] + SOLITON_SPEED * (ahead - drifts[front]),
        fastest: ahead.max(behind),
        spread: ahead + behind,
    }
}

/// The most by which a soliton of KdV outruns the level in front: 4βκ², where κ³ ≤ (3/16)∫V² by the
/// inequality of Lieb and Thirring, with V = εu/6β. It is sharp for a single soliton.
fn soliton_gain(equation: &Equation, far_field: &FarField, front: usize) -> f64 {
    let (beta, level) = (equation.dispersion(), far_field.levels[front].value);
    let well =
        |u: f64| (equation.nonlinear_speed(u) - equation.nonlinear_speed(level)) / (6.0 * beta);
    let is_step =
        well(far_field.levels[1 - front].value) > 1e-6 * well(level + far_field.height).abs();
    if is_step || beta == 0.0 {
        return f64::INFINITY;
    }
    let cube = 3.0 / 16.0 * far_field.scan.integral(&far_field.datum, |u| well(u).max(0.0).powi(2));
    4.0 * beta.abs() * cube.cbrt().powi(2)
}
