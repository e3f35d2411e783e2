use num_complex::Complex64;

/// A linear scheme of one or two steps, by its coefficients.
///
/// ```text
/// Σ p_d v⁺_{j+d} = Σ q_d v_{j+d} + Σ r_d v⁻_{j+d}
/// ```
///
/// Each list holds pairs (d, coefficient). See
/// [`Amplification::stencil`](crate::Amplification::stencil).
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Stencil {
    next: Vec<(i32, f64)>,
    current: Vec<(i32, f64)>,
    previous: Vec<(i32, f64)>,
}

impl Stencil {
    /// The explicit one-step scheme with the coefficients q.
    pub fn new(current: impl Into<Vec<(i32, f64)>>) -> Self {
        Self { next: vec![(0, 1.0)], current: current.into(), previous: Vec::new() }
    }

    /// Makes the scheme implicit, with the coefficients p.
    pub fn with_next(self, next: impl Into<Vec<(i32, f64)>>) -> Self {
        Self { next: next.into(), ..self }
    }

    /// Makes it a two-step scheme, with the coefficients r.
    pub fn with_previous(self, previous: impl Into<Vec<(i32, f64)>>) -> Self {
        Self { previous: previous.into(), ..self }
    }

    /// The roots of pξ² = qξ + r in no particular order, or q/p alone for a one-step scheme.
    pub(crate) fn roots(&self, w: f64) -> (Complex64, Option<Complex64>) {
        let symbol = |terms: &Vec<(i32, f64)>| -> Complex64 {
            terms
                .iter()
                .map(|&(offset, weight)| weight * Complex64::cis(f64::from(offset) * w))
                .sum()
        };
        let [p, q, r] = [&self.next, &self.current, &self.previous].map(symbol);
        if self.previous.is_empty() {
            return (q / p, None);
        }
        let root = (q * q + 4.0 * p * r).sqrt();
        ((q + root) / (2.0 * p), Some((q - root) / (2.0 * p)))
    }

    /// The roots, with first the one that is reached continuously from 1 at w = 0.
    pub(crate) fn followed_roots(&self, w: f64) -> (Complex64, Option<Complex64>) {
        const STAGES: u32 = 256;
        let (mut physical, mut other, mut trend) = (Complex64::ONE, None, Complex64::ZERO);
        for stage in 0..=STAGES {
            // Extrapolating keeps to the smooth branch where the two roots cross.
            let expected = physical + trend;
            let (next, rest) = match self.roots(w * f64::from(stage) / f64::from(STAGES)) {
                (a, Some(b)) if (b - expected).norm_sqr() < (a - expected).norm_sqr() => {
                    (b, Some(a))
                }
                roots => roots,
            };
            (trend, physical, other) = (next - physical, next, rest);
        }
        (physical, other)
    }
}
