//! One end of an interval.

use std::fmt;
use std::sync::Arc;

use kdv_grid::check::{Message, Name, Short};
use kdv_grid::require;
use kdv_model::tables::Calls;

use super::Side;
use super::spline::Spline;
use crate::Result;

type Signal = Arc<dyn Fn(f64) -> f64 + Send + Sync>;

/// What happens at one end of an interval, for [`Problem::between`](crate::Problem::between).
///
/// The equation needs u at both ends, and u_x at one: the right if the dispersion is positive, and
/// the left if it is negative. That slope is 0 unless [`with_slope`](Self::with_slope) gives it.
#[derive(Clone)]
#[must_use]
pub struct End {
    level: Level,
    slope: Option<Signal>,
}

#[derive(Clone)]
enum Level {
    Fixed(f64),
    Moving(Signal),
    Measured(Arc<Spline>),
    Open,
}

impl End {
    /// An end at which u stays at this `level`.
    pub fn fixed(level: f64) -> Self {
        Self { level: Level::Fixed(level), slope: None }
    }

    /// An end at which u is `level(t)`.
    pub fn moving(level: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { level: Level::Moving(Arc::new(level)), slope: None }
    }

    /// An end at which u follows the cubic spline through these `levels`, measured at increasing
    /// `times`. They need not be evenly spaced, but must cover the run.
    ///
    /// ```
    /// # use kdv_schemes::End;
    /// let tide = End::measured(&[0.0, 3.1, 6.2, 9.3, 12.4], &[0.0, 1.2, 0.1, -1.1, 0.0])?;
    /// # Ok::<(), kdv_schemes::Error>(())
    /// ```
    pub fn measured<'a>(
        times: impl IntoIterator<Item = &'a f64>,
        levels: impl IntoIterator<Item = &'a f64>,
    ) -> Result<Self> {
        let spline = Spline::new(
            times.into_iter().copied().collect(),
            levels.into_iter().copied().collect(),
        );
        Ok(Self { level: Level::Measured(Arc::new(spline?)), slope: None })
    }

    /// An end through which waves leave: the solution is that on the half-line.
    ///
    /// Beyond it the datum, the coefficients and the forcing keep the values that they have at it.
    /// If your functions do something else there, the solution has a
    /// [warning](crate::Diagnostic::FrozenAtOpenEnd).
    pub fn open() -> Self {
        Self { level: Level::Open, slope: None }
    }

    /// Gives u_x at this end as `slope(t)`.
    pub fn with_slope(self, slope: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { slope: Some(Arc::new(slope)), ..self }
    }

    pub(super) fn count_calls(&mut self, calls: &Arc<Calls>) {
        let level = if let Level::Moving(level) = &mut self.level { Some(level) } else { None };
        for signal in level.into_iter().chain(&mut self.slope) {
            *signal = calls.of_time(Arc::clone(signal));
        }
    }

    /// Its conditions in words, which include a slope if it `takes_slope`.
    pub(super) fn describe(&self, takes_slope: bool) -> String {
        let level = match &self.level {
            Level::Fixed(level) => format!("u = {}", Short(*level)),
            Level::Moving(_) => "u as given".into(),
            Level::Measured(_) => "u as measured".into(),
            Level::Open => return "open".into(),
        };
        match (takes_slope, self.has_slope()) {
            (false, _) => level,
            (true, true) => level + ", and u_x as given",
            (true, false) => level + ", and u_x = 0, since no slope was given",
        }
    }

    pub(super) fn is_open(&self) -> bool {
        matches!(self.level, Level::Open)
    }

    pub(super) fn is_steady(&self) -> bool {
        matches!(self.level, Level::Fixed(_) | Level::Open) && !self.has_slope()
    }

    pub(super) fn has_slope(&self) -> bool {
        self.slope.is_some()
    }

    pub(super) fn knots(&self) -> &[f64] {
        if let Level::Measured(spline) = &self.level { spline.times() } else { &[] }
    }

    pub(super) fn value(&self, side: Side, t: f64) -> Result<f64> {
        let value = match &self.level {
            Level::Fixed(level) => *level,
            Level::Moving(level) => level(t),
            Level::Measured(spline) => spline.value(t)?,
            Level::Open => {
                let text = format!("the {} end is open and has no value; use ", side.name());
                return Err(Message::new(text).then(Name::Auto).into_error().into());
            }
        };
        finite("level", value, side, t)
    }

    pub(super) fn slope(&self, side: Side, t: f64) -> Result<f64> {
        finite("slope", self.slope.as_ref().map_or(0.0, |slope| slope(t)), side, t)
    }
}

fn finite(name: &str, value: f64, side: Side, t: f64) -> Result<f64> {
    require!(
        value.is_finite(),
        "the {name} at the {} end is {value} at t = {}; give one that is finite throughout the run",
        side.name(),
        Short(t)
    );
    Ok(value)
}

impl fmt::Debug for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.level {
            Level::Fixed(level) => write!(f, "End(fixed at {}", Short(*level))?,
            Level::Moving(_) => f.write_str("End(moving")?,
            Level::Measured(spline) => write!(f, "End(measured {} times", spline.times().len())?,
            Level::Open => f.write_str("End(open")?,
        }
        f.write_str(if self.has_slope() { ", with a slope)" } else { ")" })
    }
}
