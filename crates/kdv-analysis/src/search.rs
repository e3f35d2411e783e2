//! The largest stable step of a scheme for which no formula is known.

use std::f64::consts::PI;

/// Growth below this in one step is rounding.
const NEUTRAL: f64 = 1.0 + 1e-12;

/// The last value from `good` towards `bad` that passes `test`.
pub(crate) fn bisect(mut good: f64, mut bad: f64, test: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (good + bad);
        *(if test(middle) { &mut good } else { &mut bad }) = middle;
    }
    good
}

/// The least, over w, of the step at which `growth(w, step)` first passes 1.
///
/// Steps from 1e-5 to 1e13 times `scale` are tried: outside them the answer is 0 or infinity.
pub(crate) fn largest_stable_step(scale: f64, growth: impl Fn(f64, f64) -> f64) -> f64 {
    let limit = |w: f64| {
        let is_stable = |step| growth(w, step) <= NEUTRAL;
        let step = |doublings| 1e-5 * scale * 2.0_f64.powi(doublings);
        match (0..60).find(|&doublings| !is_stable(step(doublings))) {
            None => f64::INFINITY,
            Some(0) => 0.0,
            Some(doublings) => bisect(step(doublings - 1), step(doublings), is_stable),
        }
    };
    // The limit is smooth in w even where the growth is not, so ever finer scans converge on it.
    let mut best = (0.5 * PI, f64::INFINITY);
    for (reach, count) in [(0.5 * PI, 128), (PI / 256.0, 16), (PI / 4096.0, 16), (PI / 65536.0, 16)]
    {
        let centre = best.0;
        let angles = (-count..=count)
            .map(|i| (centre + reach * f64::from(i) / f64::from(count)).clamp(0.0, PI));
        best = angles
            .map(|w| (w, limit(w)))
            .fold(best, |best, next| if next.1 < best.1 { next } else { best });
    }
    // A growth that only fades with the step, as forward Euler's does, has no limit to find.
    if best.1.is_finite() && growth(best.0, 0.5 * best.1) > 1.0 + 2e-14 { 0.0 } else { best.1 }
}
