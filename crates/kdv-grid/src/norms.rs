use ndarray::ArrayRef1;

use crate::{Grid, InvalidInput, check};

/// Discrete norms. Every node has weight h, the ends of a bounded grid included.
impl Grid {
    /// The discrete integral h Σ u_j.
    pub fn integral(&self, u: &ArrayRef1<f64>) -> Result<f64, InvalidInput> {
        self.check("u", u)?;
        self.quadrature("the integral", u.iter().copied())
    }

    /// The inner product ⟨u, v⟩ = h Σ u_j v_j.
    pub fn inner(&self, u: &ArrayRef1<f64>, v: &ArrayRef1<f64>) -> Result<f64, InvalidInput> {
        self.check("u", u)?;
        self.check("v", v)?;
        self.quadrature("the inner product", u.iter().zip(v).map(|(u, v)| u * v))
    }

    /// The L¹ norm h Σ |u_j|.
    pub fn norm_l1(&self, u: &ArrayRef1<f64>) -> Result<f64, InvalidInput> {
        self.check("u", u)?;
        self.quadrature("the L1 norm", u.iter().map(|u| u.abs()))
    }

    /// The L² norm (h Σ u_j²)^½.
    pub fn norm_l2(&self, u: &ArrayRef1<f64>) -> Result<f64, InvalidInput> {
        // Dividing by the largest value keeps the squares in range.
        let scale = self.norm_max(u)?.max(f64::MIN_POSITIVE);
        let norm =
            scale * self.quadrature("the L2 norm", u.iter().map(|u| (u / scale).powi(2)))?.sqrt();
        check::representable("the L2 norm", [&norm])?;
        Ok(norm)
    }

    /// The L∞ norm max |u_j|.
    pub fn norm_max(&self, u: &ArrayRef1<f64>) -> Result<f64, InvalidInput> {
        self.check("u", u)?;
        Ok(u.fold(0.0, |largest, u| u.abs().max(largest)))
    }

    /// h Σ terms, by Kahan's summation, so that a drift of 1e-15 can be measured on a large grid.
    fn quadrature(
        &self,
        name: &str,
        terms: impl Iterator<Item = f64>,
    ) -> Result<f64, InvalidInput> {
        let (sum, _) = terms.fold((0.0, 0.0), |(sum, excess), term| {
            let corrected = term - excess;
            let next = sum + corrected;
            (next, (next - sum) - corrected)
        });
        let integral = self.spacing() * sum;
        check::representable(name, [&integral])?;
        Ok(integral)
    }
}
