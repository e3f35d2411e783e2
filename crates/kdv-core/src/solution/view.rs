//! A solution whose frames may lie in someone else's memory.

use std::fmt;

use kdv_grid::check::{self, Short};
use kdv_grid::{Grid, require};
use kdv_model::{Equation, Invariants};
use ndarray::{ArrayBase, ArrayView1, ArrayView2, Axis, Ix2, ViewRepr};

use crate::{Result, Solution};

/// What files and pictures are made from, so that frames which NumPy owns need no copy.
#[derive(Clone, Copy)]
pub struct SolutionView<'a> {
    run: &'a Solution,
    times: &'a [f64],
    /// An `ArrayView2`, spelt out because that alias would make the view invariant in its lifetime.
    frames: ArrayBase<ViewRepr<&'a f64>, Ix2, f64>,
    check_in: &'a (dyn Fn() -> Result<()> + Sync),
}

impl Solution {
    /// A view of its own frames.
    #[doc(hidden)]
    pub fn view(&self) -> SolutionView<'_> {
        SolutionView { run: self, times: self.times(), frames: self.frames(), check_in: &|| Ok(()) }
    }
}

impl<'a> SolutionView<'a> {
    /// A `run` with these `frames` in the place of its own. Long work on them calls `check_in`
    /// often, and stops at its error.
    pub fn new(
        run: &'a Solution,
        times: &'a [f64],
        frames: ArrayView2<'a, f64>,
        check_in: &'a (dyn Fn() -> Result<()> + Sync),
    ) -> Result<Self> {
        check_frames(run.grid(), times, frames, check_in)?;
        Ok(Self { run, times, frames, check_in })
    }

    /// What the run says of itself. Its own frames may be others.
    pub fn run(self) -> &'a Solution {
        self.run
    }

    /// The equation that was solved.
    pub fn equation(self) -> &'a Equation {
        self.run.equation()
    }

    /// The grid of the frames.
    pub fn grid(self) -> Grid {
        self.run.grid()
    }

    /// The time of each frame.
    pub fn times(self) -> &'a [f64] {
        self.times
    }

    /// The time of the last frame.
    pub fn final_time(self) -> f64 {
        self.times[self.times.len() - 1]
    }

    /// All the values, as u[frame, node].
    pub fn frames(self) -> ArrayView2<'a, f64> {
        self.frames
    }

    /// The frame with this `index`, and its time.
    pub fn frame(self, index: usize) -> (f64, ArrayView1<'a, f64>) {
        (self.times[index], self.frames.index_axis_move(Axis(0), index))
    }

    /// Each frame with its time, or the error that cancels the work.
    pub fn each_frame(self) -> impl Iterator<Item = Result<(f64, ArrayView1<'a, f64>)>> {
        (0..self.times.len()).map(move |index| self.check_in().map(|()| self.frame(index)))
    }

    /// An error if the work is to be cancelled.
    pub fn check_in(self) -> Result<()> {
        (self.check_in)()
    }

    /// The invariants of each frame.
    pub fn invariants(self) -> Result<Vec<Invariants>> {
        let nodes = self.run.nodes();
        self.each_frame()
            .map(|frame| Ok(Invariants::of(self.equation(), nodes, &frame?.1)?))
            .collect()
    }
}

impl fmt::Debug for SolutionView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SolutionView({}, {}, {} frames)", self.equation(), self.grid(), self.times.len())
    }
}

/// Checks that there is a frame of finite values on the `grid` for each of the increasing `times`.
pub(super) fn check_frames(
    grid: Grid,
    times: &[f64],
    frames: ArrayView2<'_, f64>,
    check_in: impl Fn() -> Result<()>,
) -> Result<()> {
    require!(
        !times.is_empty() && times.len() == frames.nrows(),
        "there are {} times for {} frames; give one time for each frame, and at least one",
        times.len(),
        frames.nrows()
    );
    for (index, (&time, frame)) in times.iter().zip(frames.rows()).enumerate() {
        check::finite("the time of a frame", time)?;
        require!(
            index == 0 || time > times[index - 1],
            "frame {index} is at t = {}; give increasing times",
            Short(time)
        );
        grid.check("a frame", &frame)?;
        check_in()?;
    }
    Ok(())
}
