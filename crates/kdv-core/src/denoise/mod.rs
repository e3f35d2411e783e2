//! Removing noise from a datum, when asked.

mod floor;
mod spread;
mod window;

use std::fmt;

use kdv_grid::check::Short;

use kdv_spectral::engine::{Modes, RealTransform};
use ndarray::{Array1, ArrayViewMut1};
use num_complex::Complex64;

use crate::values::{euclidean_norm, max_abs};
use crate::{Problem, Result};
use floor::Floor;
use window::Levels;

/// A problem whose datum has lost its noise, and what was removed. It prints as a short report.
#[derive(Clone, Debug)]
pub struct Denoised {
    problem: Problem,
    removed: f64,
    noise: f64,
    highest_mode: usize,
}

impl Problem {
    /// Finds the noise floor in the datum's spectrum, and removes the modes that are lost in it.
    ///
    /// Noise, or the rounding of a file's digits, makes a flat floor under the spectrum. Its short
    /// waves are what makes a small tolerance costly. Nothing calls this for you, since the result
    /// is another problem. The mean is kept, and so is any wave that stands clear of the floor.
    ///
    /// A datum with no such floor comes back bit for bit. That is so for one that is smooth, that
    /// has a few jumps or kinks, or whose spectrum is still falling at the end of the grid. The
    /// floor must fill the top quarter of the modes, and at least 24 of them.
    ///
    /// On the line it takes the values in the window, whose two levels may differ. Where the datum
    /// is level but for its noise, it comes back exactly level at the end of the window.
    ///
    /// ```
    /// # use {kdv_grid::Grid, kdv_model::Equation, kdv_schemes::*};
    /// let grid = Grid::periodic(-30.0, 30.0, 1024)?;
    /// let rounded = grid.sample(|x| (2e3 * (-x * x / 8.0).exp()).round() / 1e3);
    /// let denoised = Problem::new(Equation::kdv(), grid, rounded)?.denoise()?;
    /// assert!(denoised.removed() < 4e-4 && denoised.highest_mode() < 40, "{denoised}");
    /// let solution = denoised.problem().solve(Auto::tolerance(1e-9), Time::until(2.0))?;
    /// # Ok::<(), Error>(())
    /// ```
    pub fn denoise(&self) -> Result<Denoised> {
        let (grid, peak) = (self.grid(), max_abs(self.initial()).max(f64::MIN_POSITIVE));
        if !self.is_on_line() {
            grid.require_periodic("denoising")?;
        }
        let (points, datum) = (grid.points(), self.initial().mapv(|u| u / peak));
        let levels = self.is_on_line().then(|| Levels::of(datum.view()));
        let ramp = levels.map_or(Array1::zeros(points), |levels| levels.ramp(points));
        let mut transform = RealTransform::new(points);
        let mut modes = Modes::zeros(points);
        ArrayViewMut1::from(transform.values()).assign(&(&datum - &ramp));
        transform.forward(&mut modes);

        let Some(floor) = Floor::find(&modes, &mut transform) else {
            let problem = self.clone();
            return Ok(Denoised { problem, removed: 0.0, noise: 0.0, highest_mode: points / 2 });
        };
        floor.lost_modes().for_each(|mode| modes.set(mode, Complex64::ZERO));
        let mut signal = Array1::from_iter(transform.inverse(&modes).iter().copied());
        if levels.is_some() {
            window::level_the_ends(&mut signal, floor.deviation());
        }
        signal += &ramp;
        Ok(Denoised {
            removed: euclidean_norm(&(&datum - &signal)) / euclidean_norm(&datum),
            problem: self.with_initial(signal * peak)?,
            noise: peak * floor.deviation(),
            highest_mode: floor.highest_kept(),
        })
    }
}

impl Denoised {
    /// The problem that starts from what is left.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The L² norm of what was removed, relative to that of the datum. It is 0 if nothing was.
    pub fn removed(&self) -> f64 {
        self.removed
    }

    /// The standard deviation at a node of white noise with the floor that was found, or 0.
    pub fn noise(&self) -> f64 {
        self.noise
    }

    /// The highest mode that was kept.
    pub fn highest_mode(&self) -> usize {
        self.highest_mode
    }
}

impl fmt::Display for Denoised {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.removed == 0.0 {
            return f.write_str("the datum shows no noise floor, and is unchanged");
        }
        write!(
            f,
            "removed {:.1e} of the datum's norm as noise of about {:.2} at each node; the highest \
             mode left is {} of {}",
            self.removed,
            Short(self.noise),
            self.highest_mode,
            self.problem.grid().points() / 2
        )
    }
}
