//! The time in which a dispersion that varies is constant.

use kdv_core::internal::Instant;
use kdv_grid::InvalidInput;
use kdv_model::{Coefficient, Equation, Term};

use crate::kernels::signed_factor::factor_of_one_sign;

type Result<T> = std::result::Result<T, InvalidInput>;

/// An integral is split while its two rules differ by this share of the whole. The better one is
/// then right to rounding, unless the factor has a kink there.
const AGREEMENT: f64 = 1e-12;

/// But no more often than this. A jump needs 40 splits, and noise would need millions.
const MOST_SPLITS: u32 = 200;

/// Newton's method errs by the square of its last move, so that need be no less than this share.
const LAST_MOVE: f64 = 1e-8;

/// It takes three moves, or up to this many if it has to bisect.
const MOST_MOVES: usize = 64;

/// The rescaled time s = ∫b dt since the start, where b is the factor on the highest odd
/// derivative, relative to its first value. Without such a factor, s is the time since the start.
///
/// It remembers the last point that it was asked for, and integrates from there.
#[derive(Clone)]
pub(crate) struct RescaledTime {
    equation: Equation,
    /// The coefficient whose factor is b, and that factor at the start.
    lead: Option<(Coefficient, f64)>,
    start: f64,
    /// No function is asked for a later time than this.
    end: f64,
    /// Nor for one outside these times since the start, which are those between two jumps.
    within: [f64; 2],
    last: Point,
}

#[derive(Clone, Copy)]
struct Point {
    /// The time since the start.
    elapsed: f64,
    rescaled: f64,
    rate: f64,
}

impl RescaledTime {
    pub(super) fn new(equation: &Equation, start: f64) -> Result<Self> {
        let highest = match equation.has_term(Term::FifthOrder) {
            true => Coefficient::FifthOrder,
            false => Coefficient::Dispersion,
        };
        let mut lead = None;
        if equation.has_term(Term::FactorInTime(highest)) {
            let first = equation.factor_in_time(highest, start)?;
            lead = Some((highest, factor_of_one_sign(equation, highest, start, first)?));
        }
        let last = Point { elapsed: 0.0, rescaled: 0.0, rate: 1.0 };
        Ok(Self {
            equation: equation.clone(),
            lead,
            start,
            end: f64::INFINITY,
            within: [0.0, f64::INFINITY],
            last,
        })
    }

    /// The coefficient that is constant in s, unless s is simply the time.
    pub(crate) fn leading(&self) -> Option<Coefficient> {
        self.lead.map(|(coefficient, _)| coefficient)
    }

    /// Keeps rounding from carrying a time past the `end` of the run.
    pub(crate) fn stop_at(&mut self, end: f64) {
        self.end = end;
    }

    /// Reads functions only `within` these times since the start, so that each jump is seen from
    /// one side. If they are equal, the functions are held at their values then. It is known that s
    /// is `rescaled` when so much time has `elapsed`.
    pub(crate) fn confine(
        &mut self,
        within: [f64; 2],
        [elapsed, rescaled]: [f64; 2],
    ) -> Result<()> {
        self.within = within;
        self.last = Point { elapsed, rescaled, rate: self.read_rate(elapsed)? };
        Ok(())
    }

    /// The same, knowing that s is `rescaled` when this much time has `elapsed`.
    pub(crate) fn knowing(&self, elapsed: f64, rescaled: f64) -> Result<Self> {
        Ok(Self { last: Point { elapsed, rescaled, rate: self.rate(elapsed)? }, ..self.clone() })
    }

    /// The time t, when this much of it has `elapsed`.
    pub(crate) fn time(&self, elapsed: f64) -> f64 {
        (self.start + elapsed).min(self.end)
    }

    /// The time at which functions are read when this much has `elapsed`.
    pub(crate) fn instant(&self, elapsed: f64) -> Instant {
        Instant::after(self.start, elapsed.clamp(self.within[0], self.within[1]))
            .not_after(self.end)
    }

    /// b, when this much time has `elapsed`.
    pub(crate) fn rate(&self, elapsed: f64) -> Result<f64> {
        if self.within[0] == self.within[1] { Ok(self.last.rate) } else { self.read_rate(elapsed) }
    }

    fn read_rate(&self, elapsed: f64) -> Result<f64> {
        let Some((lead, first)) = self.lead else { return Ok(1.0) };
        Ok(self.instant(elapsed).read(|t| factor_of_one_sign(&self.equation, lead, t, first))?
            / first)
    }

    /// How much s grows between two times since the start.
    pub(crate) fn between(&self, from: f64, to: f64) -> Result<f64> {
        if self.lead.is_none() {
            return Ok(to - from);
        }
        self.whole_integral([from, to], [self.rate(from)?, self.rate(to)?])
    }

    /// The time since the start at which s is `rescaled`.
    pub(crate) fn elapsed_at(&mut self, rescaled: f64) -> Result<f64> {
        if self.lead.is_none() {
            return Ok(rescaled);
        }
        let least_move = LAST_MOVE * (rescaled - self.last.rescaled).abs() / self.last.rate;
        let (mut early, mut late) = (0.0, self.end - self.start);
        for _ in 0..MOST_MOVES {
            let Point { elapsed, rescaled: shown, rate } = self.last;
            *(if shown < rescaled { &mut early } else { &mut late }) = elapsed;
            let mut next = elapsed + (rescaled - shown) / rate;
            if (next - elapsed).abs() <= least_move.max(2.0 * f64::EPSILON * elapsed) {
                return Ok(next.max(0.0));
            }
            // Past the end of the run b stands still, so there the bracket is empty.
            if early < late && !(early < next && next < late) {
                next = early.midpoint(late);
            }
            let ends = [rate, self.rate(next)?];
            let rescaled = shown + self.whole_integral([elapsed, next], ends)?;
            self.last = Point { elapsed: next, rescaled, rate: ends[1] };
        }
        Ok(self.last.elapsed)
    }

    fn whole_integral(&self, times: [f64; 2], rates: [f64; 2]) -> Result<f64> {
        // A factor is no better than the rounding of t lets it be.
        let noise = 4.0 * f64::EPSILON * self.start.abs() * (rates[1] - rates[0]).abs();
        let tolerance =
            (AGREEMENT * (times[1] - times[0]).abs() * rates[0].max(rates[1])).max(noise);
        self.integral(times, rates, tolerance, &mut { MOST_SPLITS })
    }

    /// ∫b by Lobatto's rule of four points and its Kronrod extension of seven, which both see the
    /// ends.
    fn integral(
        &self,
        [from, to]: [f64; 2],
        [first, last]: [f64; 2],
        tolerance: f64,
        splits: &mut u32,
    ) -> Result<f64> {
        let (middle, radius) = (0.5 * (from + to), 0.5 * (to - from));
        let pair = |node: f64| -> Result<f64> {
            Ok(self.rate(middle - node * radius)? + self.rate(middle + node * radius)?)
        };
        let (outer, inner) = (pair((2.0f64 / 3.0).sqrt())?, pair(0.2f64.sqrt())?);
        let (ends, centre) = (first + last, self.rate(middle)?);
        let lobatto = (ends + 5.0 * inner) / 6.0;
        let kronrod = (77.0 * ends + 432.0 * outer + 625.0 * inner + 672.0 * centre) / 1470.0;
        if ((kronrod - lobatto) * radius).abs() <= tolerance || *splits == 0 {
            return Ok(kronrod * radius);
        }
        *splits -= 1;
        Ok(self.integral([from, middle], [first, centre], tolerance, splits)?
            + self.integral([middle, to], [centre, last], tolerance, splits)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The worst error of s for this `factor`, from t = 1, that is read back and forth.
    fn worst(factor: fn(f64) -> f64, integral: fn(f64) -> f64) -> f64 {
        let equation = Equation::kdv().vary_in_time(Coefficient::Dispersion, factor);
        let mut rescaling = RescaledTime::new(&equation, 1.0).unwrap();
        let errors = [0.01, 0.3, 0.2, 1.7, 0.0, 0.9, 1.1, 3.0].map(|elapsed| {
            let rescaled = (integral(1.0 + elapsed) - integral(1.0)) / factor(1.0);
            let forwards = (rescaling.between(0.0, elapsed).unwrap() - rescaled).abs();
            forwards.max((rescaling.elapsed_at(rescaled).unwrap() - elapsed).abs())
        });
        errors.into_iter().fold(0.0, f64::max)
    }

    #[test]
    fn rescaled_time_is_the_integral_of_the_factor() {
        assert!(worst(|t| -2.0 - (3.0 * t).sin(), |t| (3.0 * t).cos() / 3.0 - 2.0 * t) < 1e-13);
        let jump = |t| if t < 2.0 { 1.0 } else { 9.0 };
        assert!(worst(jump, |t| t + 8.0 * (t - 2.0).max(0.0)) < 1e-10);
    }
}
