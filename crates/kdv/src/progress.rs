use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::{Observer, Problem, Result, Time};

const TICKS: u64 = 1000;

/// An observer that shows a bar and the time remaining on standard error.
///
/// It is silent when that is not a terminal, and clears itself at the end. Under
/// [`Auto`](crate::Auto) the bar fills once for each pass.
///
/// ```
/// # use kdv::{Progress, prelude::*};
/// let preset = Preset::TwoSoliton;
/// let solution =
///     preset.problem().solve_with(Auto::tolerance(1e-6), preset.time(), Progress::new())?;
/// # Ok::<(), kdv::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Progress {
    bar: Option<ProgressBar>,
    ticks: u64,
    passes: u32,
}

impl Progress {
    /// A bar that appears once a run has started.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Observer for Progress {
    fn start(&mut self, _problem: &Problem, scheme: &str, _time: &Time) -> Result<()> {
        let target = ProgressDrawTarget::stderr_with_hz(10);
        let style =
            ProgressStyle::with_template("{prefix}{msg} {wide_bar} {percent:>3}%, {eta} left");
        let bar = style.ok().filter(|_| !target.is_hidden()).map(|style| {
            ProgressBar::with_draw_target(Some(TICKS), target)
                .with_style(style)
                .with_prefix(scheme.to_owned())
        });
        *self = Self { bar, ticks: 0, passes: 1 };
        Ok(())
    }

    fn watches_steps(&self) -> bool {
        false
    }

    fn progress(&mut self, fraction: f64) {
        let ticks = (fraction * TICKS as f64) as u64;
        let Some(bar) = self.bar.as_ref().filter(|_| ticks != self.ticks) else { return };
        if ticks < self.ticks {
            self.passes += 1;
            bar.reset_eta();
            bar.set_message(format!(", pass {}", self.passes));
        }
        self.ticks = ticks;
        // A run that is over in a blink needs no bar.
        if bar.elapsed() > Duration::from_millis(100) {
            bar.set_position(ticks);
        }
    }

    fn finish(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}
