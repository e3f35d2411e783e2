//! A solution as a film.

use std::io::Write;
use std::path::Path;

use kdv_core::internal::SolutionView;
use kdv_core::{Result, Solution, disk};
use kdv_grid::check::Short;
use kdv_grid::require;

use crate::axis::Axis;
use crate::drawing::Style;
use crate::figure::Figure;
use crate::frames::{nearest, titled};
use crate::gif::Film;

/// A GIF counts time in hundredths of a second. Four of them make 25 pictures a second, and
/// browsers slow down a film that has many more.
const TICK: u16 = 4;

/// The last picture stays for a second longer, so that the start of the loop is plain.
const PAUSE: u16 = 100;

const DEFAULT_SECONDS: f64 = 6.0;
const SECONDS: std::ops::RangeInclusive<f64> = 0.1..=600.0;

/// u against x as time passes, on fixed axes. It looks best with 150 frames or more.
///
/// ```
/// # use kdv_schemes::*;
/// # let path = std::env::temp_dir().join(format!("kdv-plot-{}.gif", std::process::id()));
/// let preset = Preset::TwoSoliton;
/// let solution = preset.problem().solve(Auto::tolerance(1e-4), preset.time().frames(20))?;
/// kdv_plot::animation(&solution).save(&path)?;
/// # std::fs::remove_file(path)?;
/// # Ok::<(), Error>(())
/// ```
pub fn animation(solution: &Solution) -> Animation<'_> {
    Animation::of(solution.view())
}

/// A looping GIF of a solution, from [`animation`].
///
/// The solution's time passes at an even pace, however its frames are spaced. Every picture is a
/// stored frame: the nearest one, at 25 pictures a second.
#[derive(Clone, Debug)]
#[must_use]
pub struct Animation<'a> {
    solution: SolutionView<'a>,
    axes: Figure,
    seconds: f64,
}

impl<'a> Animation<'a> {
    /// [`animation`] for frames that lie elsewhere.
    #[doc(hidden)]
    pub fn of(solution: SolutionView<'a>) -> Self {
        Self { solution, axes: titled(solution, "x", "u"), seconds: DEFAULT_SECONDS }
    }

    /// Sets the title. A character that DejaVu Sans lacks is drawn as a box.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { axes: self.axes.title(title), ..self }
    }

    /// Sets how long the film runs, from 0.1 to 600 seconds. It is 6 unless you change it.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    /// The bytes of the GIF file.
    pub fn to_gif(&self) -> Result<Vec<u8>> {
        let (times, frames) = (self.solution.times(), self.solution.frames());
        require!(
            SECONDS.contains(&self.seconds),
            "an animation cannot last {} seconds; give from {} to {}",
            Short(self.seconds),
            SECONDS.start(),
            SECONDS.end()
        );
        require!(
            times.len() > 1,
            "an animation needs 2 frames or more, and the solution has 1; store more frames"
        );
        let [low, high] = Axis::around(frames.iter().copied(), false, 0.05).ends();
        let (axes, nodes) = (self.axes.clone().y_range(low, high), self.solution.grid().nodes());
        let shots = shots(times, self.seconds);
        let labels = labels(shots.iter().map(|&(frame, _)| times[frame]).collect());
        let mut film = Film::new();
        for ((frame, delay), label) in shots.into_iter().zip(labels) {
            self.solution.check_in()?;
            let points = nodes.iter().copied().zip(frames.row(frame).into_iter().copied());
            film.add(&axes.clone().curve(Style::Line, label, points).render(1.0)?, delay)?;
        }
        film.finish()
    }

    /// Saves the animation as `.gif`, creating any missing folders. A failure leaves an older file
    /// of that name whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        require!(
            disk::extension(path) == "gif",
            "an animation cannot be saved as {}; end the name in .gif",
            path.display()
        );
        let bytes = self.to_gif()?;
        disk::replace(path, |file| Ok(file.write_all(&bytes)?))
    }
}

/// The frames to show, each with its hundredths of a second.
fn shots(times: &[f64], seconds: f64) -> Vec<(usize, u16)> {
    let (last, ticks) = (times.len() - 1, (100.0 * seconds / f64::from(TICK)).round());
    let shown = |tick: u32| {
        let share = f64::from(tick) / ticks;
        nearest(times, (1.0 - share) * times[0] + share * times[last])
    };
    let frames: Vec<usize> = (0..=ticks as u32).map(shown).collect();
    let delay = |run: &[usize]| TICK * run.len() as u16 + if run[0] == last { PAUSE } else { 0 };
    frames.chunk_by(PartialEq::eq).map(|run| (run[0], delay(run))).collect()
}

/// Labels that tell the `times` apart. They have one length, so that all pictures have one size.
fn labels(times: Vec<f64>) -> Vec<String> {
    let gap = times.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
    let largest = times[0].abs().max(times[times.len() - 1].abs());
    // A gap of 0.1 that rounding has made a little shorter still needs only one decimal.
    let (place, top) = ((1.001 * gap).log10().floor(), largest.log10().floor());
    let label = |t: f64| match (-4.0..6.0).contains(&top) {
        true => format!("t = {t:.*}", (1.0 - place).clamp(0.0, 17.0) as usize),
        false => format!("t = {t:.*e}", (1.0 + top - place).clamp(0.0, 17.0) as usize),
    };
    let labels: Vec<String> = times.into_iter().map(label).collect();
    let width = labels.iter().map(String::len).max().unwrap_or(0);
    labels.iter().map(|label| format!("{label:width$}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uneven_frames_are_shown_for_as_long_as_they_are_the_nearest() {
        assert_eq!(shots(&[0.0, 0.22, 1.0], 1.0), [(0, 12), (1, 52), (2, 40 + PAUSE)]);
        let many: Vec<f64> = (0..=1000).map(f64::from).collect();
        let shown: Vec<usize> = shots(&many, 0.2).iter().map(|shot| shot.0).collect();
        assert_eq!(shown, [0, 200, 400, 600, 800, 1000]);
    }

    #[test]
    fn labels_have_one_length_and_enough_digits() {
        assert_eq!(labels(vec![0.0, 9.9, 10.0]), ["t = 0.00 ", "t = 9.90 ", "t = 10.00"]);
        assert_eq!(labels(vec![1e-9, 2e-9]), ["t = 1.0e-9", "t = 2.0e-9"]);
    }
}
