//! The problem that goes on from a solution.

use kdv_grid::{Grid, require};
use kdv_model::Equation;
use ndarray::Array1;

use crate::domain::Domain;
use crate::{Problem, Result, Solution};

impl Solution {
    /// The problem that starts from the last frame. Solve it from [`final_time`](Self::final_time):
    /// any other start is refused if the equation or the ends may depend on t.
    ///
    /// A saved run cannot be continued until its functions, and on an interval its ends, are given
    /// again. Waves that have left through an open end are forgotten.
    ///
    /// On the line nothing outside the window is lost, because the new run begins again from the
    /// first datum, unseen. A saved run has only its window, and is refused.
    pub fn continuation(&self) -> Result<Problem> {
        let times = [self.times()[0], self.final_time()];
        continued(&self.domain, self.equation(), self.grid(), times, self.last().to_owned())
    }
}

impl Problem {
    /// The [continuation](Solution::continuation) of a run of this problem between two `times`,
    /// which ended with the `last` frame.
    #[doc(hidden)]
    pub fn continued(&self, times: [f64; 2], last: Array1<f64>) -> Result<Self> {
        continued(&self.domain, self.equation(), self.grid(), times, last)
    }
}

fn continued(
    domain: &Domain,
    equation: &Equation,
    grid: Grid,
    times: [f64; 2],
    last: Array1<f64>,
) -> Result<Problem> {
    let domain = match domain {
        Domain::Periodic => Domain::Periodic,
        Domain::Line(line) => {
            require!(
                line.datum().is_some(),
                "the run is on the whole line, but only its window was saved, so all that was \
                 outside is lost; solve again from the first datum, or take the solution to be \
                 level outside, with Problem::on_line(run.equation().clone(), run.grid(), \
                 run.last().to_owned())"
            );
            Domain::Line(line.continued(equation, times))
        }
        Domain::Interval(ends) => Domain::Interval(ends.continued()?),
    };
    Problem::on(domain, equation.clone(), grid, last)?.starting_at(times[1])
}
