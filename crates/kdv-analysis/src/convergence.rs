use std::fmt;

use kdv_grid::check::{self, Short};
use kdv_grid::{InvalidInput, require};

/// Errors at several step or grid sizes, and the orders of convergence that they show.
///
/// It prints as a table.
///
/// ```
/// # use kdv_analysis::Convergence;
/// let study = Convergence::new([(0.1, 3e-2), (0.05, 7.5e-3), (0.025, 1.875e-3)])?;
/// assert!((study.slope() - 2.0).abs() < 1e-12);
/// println!("{study}");
/// # Ok::<(), kdv_grid::InvalidInput>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Convergence {
    sizes: Vec<f64>,
    errors: Vec<f64>,
}

impl Convergence {
    /// A study of two or more pairs (size, error), all positive, with different sizes.
    pub fn new(runs: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, InvalidInput> {
        let (sizes, errors): (Vec<f64>, Vec<f64>) = runs.into_iter().unzip();
        require!(sizes.len() >= 2, "a convergence study has {} runs; give at least 2", sizes.len());
        for (i, (&size, &error)) in sizes.iter().zip(&errors).enumerate() {
            check::positive("a size in a convergence study", size)?;
            check::positive(&format!("the error at size {}", Short(size)), error)?;
            let is_new = sizes[..i].iter().all(|earlier| earlier.ln() != size.ln());
            require!(
                is_new,
                "the size {} appears twice in a convergence study; give each run its own",
                Short(size)
            );
        }
        Ok(Self { sizes, errors })
    }

    /// Runs `error` at each of the `sizes`.
    pub fn measure<E: From<InvalidInput>>(
        sizes: impl IntoIterator<Item = f64>,
        mut error: impl FnMut(f64) -> Result<f64, E>,
    ) -> Result<Self, E> {
        let runs = sizes.into_iter().map(|size| Ok((size, error(size)?)));
        Ok(Self::new(runs.collect::<Result<Vec<_>, E>>()?)?)
    }

    /// The sizes, in the order given.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// The error at each size.
    pub fn errors(&self) -> &[f64] {
        &self.errors
    }

    /// The order ln(e_i/e_{i+1}) / ln(h_i/h_{i+1}) between each run and the next.
    pub fn orders(&self) -> Vec<f64> {
        let logs = self.logs();
        logs.windows(2).map(|pair| (pair[0].1 - pair[1].1) / (pair[0].0 - pair[1].0)).collect()
    }

    /// The slope of the least-squares line through (ln size, ln error).
    pub fn slope(&self) -> f64 {
        let logs = self.logs();
        let mean = logs.iter().map(|(x, _)| x).sum::<f64>() / logs.len() as f64;
        let covariance: f64 = logs.iter().map(|(x, y)| (x - mean) * y).sum();
        covariance / logs.iter().map(|(x, _)| (x - mean).powi(2)).sum::<f64>()
    }

    fn logs(&self) -> Vec<(f64, f64)> {
        self.sizes.iter().zip(&self.errors).map(|(size, error)| (size.ln(), error.ln())).collect()
    }
}

impl fmt::Display for Convergence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:>12} {:>13} {:>7}", "size", "error", "order")?;
        let orders = std::iter::once(String::new())
            .chain(self.orders().into_iter().map(|order| format!(" {order:7.3}")));
        for ((size, error), order) in self.sizes.iter().zip(&self.errors).zip(orders) {
            writeln!(f, "{size:12.5e} {error:13.6e}{order}")?;
        }
        write!(f, "fitted slope {:.3}", self.slope())
    }
}
