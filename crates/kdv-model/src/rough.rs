use kdv_grid::check::Short;
use kdv_grid::{Grid, InvalidInput, require};
use ndarray::Array1;

/// A periodic function of prescribed roughness, from Courtès, Lagoutière and Rousset (section 7).
///
/// It has period 1 and largest magnitude 1, and lies in Hʳ for every r below its regularity s.
///
/// - For s = l + ½ it is the indicator function of [0, ½), integrated and mirrored l times.
/// - For whole s it is y^{s−½}, less the polynomial that joins its first s − 1 derivatives up.
#[derive(Clone, Debug, PartialEq)]
pub struct RoughDatum(Family);

#[derive(Clone, Debug, PartialEq)]
enum Family {
    Indicator { integrals: i32 },
    SquareRoot { polynomial: Vec<f64>, scale: f64 },
}

impl RoughDatum {
    /// The datum of this `regularity` s, one of ½, 1, 3/2, …, 10.
    pub fn new(regularity: f64) -> Result<Self, InvalidInput> {
        require!(
            (0.5..=10.0).contains(&regularity) && (2.0 * regularity).fract() == 0.0,
            "there is no rough datum of regularity {}; give a multiple of 0.5 from 0.5 to 10",
            Short(regularity)
        );
        if regularity.fract() == 0.5 {
            return Ok(Self(Family::Indicator { integrals: regularity as i32 }));
        }
        let polynomial = joining_polynomial(regularity as usize);
        let scale = largest_magnitude(|y| square_root(&polynomial, y));
        Ok(Self(Family::SquareRoot { polynomial, scale }))
    }

    /// The value at `y`, taken modulo 1.
    pub fn value(&self, y: f64) -> f64 {
        let y = y.rem_euclid(1.0);
        match &self.0 {
            Family::Indicator { integrals: 0 } => f64::from(y < 0.5),
            Family::Indicator { integrals } => integrated_indicator(*integrals, y),
            Family::SquareRoot { polynomial, scale } => square_root(polynomial, y) / scale,
        }
    }

    /// The datum at the nodes of a periodic `grid`, repeated `periods` times across it.
    pub fn sample(&self, grid: Grid, periods: usize) -> Result<Array1<f64>, InvalidInput> {
        grid.require_periodic("a rough datum")?;
        require!(periods > 0, "a rough datum cannot have 0 periods; give at least 1");
        // Whole numbers put the singular points on nodes exactly.
        let n = grid.points() as u64;
        Ok((0..n).map(|j| self.value((periods as u64 % n * j % n) as f64 / n as f64)).collect())
    }
}

/// A spline whose l-th derivative follows the Thue–Morse signs.
fn integrated_indicator(l: i32, y: f64) -> f64 {
    let z = y.min(1.0 - y);
    // The second quarter mirrors the first, and the sum cancels far less there.
    if l > 1 && z > 0.25 {
        return 1.0 - integrated_indicator(l, 0.5 - z);
    }
    let sign = |i: i32| if i < 0 { 0.0 } else { (-1.0_f64).powi(i.count_ones() as i32) };
    let knots = (0..1 << (l - 1))
        .map(|i| (sign(i) - sign(i - 1)) * (z - f64::from(i) / 2.0_f64.powi(l)).max(0.0).powi(l));
    2.0_f64.powi(l * (l + 3) / 2 - 1) / factorial(l as usize) * knots.sum::<f64>()
}

/// The coefficients of y, y², …, yˢ.
fn joining_polynomial(s: usize) -> Vec<f64> {
    let mut b = vec![0.0; s + 1];
    for k in (0..s).rev() {
        let jump: f64 = (0..k).map(|i| (s - i) as f64 - 0.5).product();
        b[k + 1] = jump - (k + 2..=s).map(|i| b[i] / factorial(i - k)).sum::<f64>();
    }
    (1..=s).map(|i| b[i] / factorial(i)).collect()
}

fn square_root(polynomial: &[f64], y: f64) -> f64 {
    y.powf(polynomial.len() as f64 - 0.5)
        - polynomial.iter().rev().fold(0.0, |sum, coefficient| (sum + coefficient) * y)
}

/// max |f| on [0, 1], by ever finer scans round the best point so far.
fn largest_magnitude(f: impl Fn(f64) -> f64) -> f64 {
    let best = [0.5, 5e-3, 5e-5, 5e-7].into_iter().fold(0.5, |centre: f64, reach| {
        let points = (-100..=100).map(|i| (centre + reach * f64::from(i) / 100.0).clamp(0.0, 1.0));
        points.max_by(|&a, &b| f(a).abs().total_cmp(&f(b).abs())).unwrap_or(centre)
    });
    f(best).abs()
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|i| i as f64).product()
}
