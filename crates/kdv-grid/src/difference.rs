use ndarray::{Array1, ArrayRef1};

use crate::{Grid, InvalidInput, check};

/// A finite difference on a periodic grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Difference {
    /// D₊u = (u_{j+1} − u_j)/h.
    Forward,
    /// D₋u = (u_j − u_{j−1})/h.
    Backward,
    /// δ⁰u = (u_{j+1} − u_{j−1})/(2h).
    Central,
    /// δ²u = D₊D₋u = (u_{j+1} − 2u_j + u_{j−1})/h².
    Second,
    /// D₊D₊D₋u = (u_{j+2} − 3u_{j+1} + 3u_j − u_{j−1})/h³.
    Third,
}

impl Difference {
    fn of(self, [before, here, next, after_next]: [f64; 4], h: f64) -> f64 {
        match self {
            Self::Forward => (next - here) / h,
            Self::Backward => (here - before) / h,
            Self::Central => (next - before) / (2.0 * h),
            Self::Second => ((next - here) - (here - before)) / (h * h),
            Self::Third => ((after_next - before) - 3.0 * (next - here)) / (h * h * h),
        }
    }
}

/// Finite differences, which wrap round the period.
impl Grid {
    /// The difference of `u`, as a new array.
    pub fn difference(
        &self,
        difference: Difference,
        u: &ArrayRef1<f64>,
    ) -> Result<Array1<f64>, InvalidInput> {
        let mut result = u.to_owned();
        self.difference_in_place(difference, &mut result)?;
        Ok(result)
    }

    /// Writes the difference of `u` to `out`, without allocating.
    pub fn difference_into(
        &self,
        difference: Difference,
        u: &ArrayRef1<f64>,
        out: &mut ArrayRef1<f64>,
    ) -> Result<(), InvalidInput> {
        self.check_differentiable(difference, u)?;
        self.check_length("the output", out)?;
        out.assign(u);
        self.overwrite(difference, out);
        Ok(())
    }

    /// Replaces `u` with its difference, without allocating. On an error `u` is unchanged.
    pub fn difference_in_place(
        &self,
        difference: Difference,
        u: &mut ArrayRef1<f64>,
    ) -> Result<(), InvalidInput> {
        self.check_differentiable(difference, u)?;
        self.overwrite(difference, u);
        Ok(())
    }

    fn check_differentiable(
        &self,
        difference: Difference,
        u: &ArrayRef1<f64>,
    ) -> Result<(), InvalidInput> {
        self.require_periodic("a finite difference")?;
        let (peak, h) = (self.norm_max(u)?, self.spacing());
        let worst_cases = [[-peak, peak, -peak, peak], [-peak, -peak, peak, peak]];
        check::representable("the difference", &worst_cases.map(|window| difference.of(window, h)))
    }

    fn overwrite(&self, difference: Difference, u: &mut ArrayRef1<f64>) {
        let (n, h) = (self.points(), self.spacing());
        let wrapped = [u[0], u[1]];
        let mut window = [0.0, u[n - 1], u[0], u[1]];
        for j in 0..n {
            let incoming = if j + 2 < n { u[j + 2] } else { wrapped[j + 2 - n] };
            window = [window[1], window[2], window[3], incoming];
            u[j] = difference.of(window, h);
        }
    }
}
