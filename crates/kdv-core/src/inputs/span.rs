//! Times as they are measured from the start of a run, which may be a large number itself.

/// A time is taken for the nearest `f64` if it is within this share of the time since the start.
const NEAR_ENOUGH: f64 = 1e-13;

/// The times that a run covers, and a bound on its step.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The time of the datum.
    pub start: f64,
    /// The final time.
    pub end: f64,
    /// The bound on the step, or infinity. A scan takes at least a sample for each such step.
    pub largest_step: f64,
}

impl Span {
    /// The time from the start to the end.
    pub fn length(self) -> f64 {
        self.end - self.start
    }

    /// The time t when this much has `elapsed`, which rounding does not carry past the end.
    pub fn time(self, elapsed: f64) -> f64 {
        (self.start + elapsed).min(self.end)
    }

    /// The same without its rounding.
    pub fn instant(self, elapsed: f64) -> Instant {
        Instant::after(self.start, elapsed).not_after(self.end)
    }

    /// Whether its times are rounded by much more than those since its start are.
    pub fn is_coarse(self) -> bool {
        self.resolution() > NEAR_ENOUGH * self.length()
    }

    /// The rounding of a time.
    pub fn resolution(self) -> f64 {
        f64::EPSILON * self.start.abs().max(self.end.abs())
    }
}

/// A time that may lie between two neighbouring values of `f64`.
///
/// Unix time stamps are 2.4e-7 apart. A function that is read at the nearest of them is noisy, so
/// it is read at both and interpolated.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Instant {
    nearest: f64,
    neighbour: f64,
    /// The weight of the neighbour.
    share: f64,
}

impl Instant {
    /// The time when this much has `elapsed` since the `start`.
    pub fn after(start: f64, elapsed: f64) -> Self {
        let nearest = start + elapsed;
        let rest = elapsed - (nearest - start);
        if rest.abs() <= NEAR_ENOUGH * elapsed {
            return nearest.into();
        }
        let neighbour = if rest > 0.0 { nearest.next_up() } else { nearest.next_down() };
        Self { nearest, neighbour, share: rest / (neighbour - nearest) }
    }

    /// The earlier of this and the `end`.
    #[must_use]
    pub fn not_after(self, end: f64) -> Self {
        if self.nearest.max(self.neighbour) > end { end.into() } else { self }
    }

    /// The nearest time that can be written.
    pub fn nearest(self) -> f64 {
        self.nearest
    }

    /// The value of a `function` of t.
    pub fn read<E>(self, mut function: impl FnMut(f64) -> Result<f64, E>) -> Result<f64, E> {
        let value = function(self.nearest)?;
        if self.share == 0.0 {
            return Ok(value);
        }
        Ok(value + self.share * (function(self.neighbour)? - value))
    }

    /// Writes to `out` the values of a `function` of t that has several.
    pub fn read_into<E>(
        self,
        out: &mut [f64],
        mut function: impl FnMut(f64, &mut [f64]) -> Result<(), E>,
    ) -> Result<(), E> {
        function(self.nearest, out)?;
        if self.share > 0.0 {
            let mut others = out.to_vec();
            function(self.neighbour, &mut others)?;
            out.iter_mut().zip(others).for_each(|(out, other)| *out += self.share * (other - *out));
        }
        Ok(())
    }
}

impl From<f64> for Instant {
    fn from(time: f64) -> Self {
        Self { nearest: time, neighbour: time, share: 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_is_smooth_between_unix_time_stamps() {
        let span = Span { start: 1.7e9, end: 1.7e9 + 1.0, largest_step: f64::INFINITY };
        let read = |elapsed| span.instant(elapsed).read::<()>(|t| Ok((t - 1.7e9).sin())).unwrap();
        for elapsed in [0.0, 1e-8, 0.123_456_789, 0.7, 1.0] {
            assert!((read(elapsed) - elapsed.sin()).abs() < 1e-14, "{elapsed}");
        }
        assert_eq!(span.instant(1.0 + 1e-7), span.end.into());
    }
}
