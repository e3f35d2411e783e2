use kdv_grid::{InvalidInput, require};
use num_complex::Complex64;

const MOST_FUNCTIONS: usize = 21;

/// The first `N` of the functions φ₀(z) = eᶻ, φ₁(z) = (eᶻ − 1)/z, …, accurate to rounding.
///
/// ```text
/// φ_j(z) = Σ_i zⁱ/(i + j)!,      φ_j(z) = z φ_{j+1}(z) + 1/j!
/// ```
///
/// They are the weights of exponential integrators, and are complex for a dispersive equation.
/// `N` is at most 21.
///
/// ```
/// # use {kdv_spectral::phi_functions, num_complex::Complex64};
/// let [_, phi1, phi2] = phi_functions(Complex64::new(0.0, 1e-9))?;
/// assert!((phi1.im - 0.5e-9).abs() < 1e-24 && (phi2.re - 0.5).abs() < 1e-16);
/// # Ok::<(), kdv_grid::InvalidInput>(())
/// ```
pub fn phi_functions<const N: usize>(z: Complex64) -> Result<[Complex64; N], InvalidInput> {
    require!(
        N <= MOST_FUNCTIONS,
        "{N} φ-functions were asked for; ask for at most {MOST_FUNCTIONS}"
    );
    require!(
        z.is_finite() && z.re < 709.0,
        "φ({z}) is not finite; give a finite z with real part below 709"
    );
    let mut values = [Complex64::ZERO; N];
    fill_phi(z, &mut values);
    Ok(values)
}

/// 1/j!, as far as the series for the last function needs.
pub(crate) const INVERSE_FACTORIALS: [f64; 96] = {
    let (mut table, mut factorial, mut j) = ([1.0; 96], 1.0, 1);
    while j < table.len() {
        factorial *= j as f64;
        table[j] = 1.0 / factorial;
        j += 1;
    }
    table
};

/// Sets `values[j]` to φ_j(z).
///
/// The recurrence loses nothing upwards while j ≤ |z|, and nothing downwards while j > |z|. So the
/// low functions come up from eᶻ, and the high ones down from the tail of the series.
pub fn fill_phi(z: Complex64, values: &mut [Complex64]) {
    let Some(last) = values.len().checked_sub(1) else { return };
    let radius = z.norm_sqr().sqrt();
    let from_below = last.min(radius as usize);
    values[0] = z.exp();
    if from_below > 0 {
        let inverse = if radius < 1e150 { z.inv() } else { z.finv() };
        values[1] = exp_minus_one(z, values[0]) * inverse;
        for j in 1..from_below {
            values[j + 1] = (values[j] - INVERSE_FACTORIALS[j]) * inverse;
        }
    }
    if from_below < last {
        let mut phi = Complex64::ZERO;
        for j in (from_below + 1..=series_end(last, radius)).rev() {
            phi = z * phi + INVERSE_FACTORIALS[j];
            if j <= last {
                values[j] = phi;
            }
        }
    }
}

/// The index at which the series for φ_`last` has converged, within this `radius`.
#[inline]
fn series_end(last: usize, radius: f64) -> usize {
    let (mut end, mut power) = (last, 1.0);
    while power * INVERSE_FACTORIALS[end] > 1e-17 * INVERSE_FACTORIALS[last] {
        (end, power) = (end + 1, power * radius);
    }
    end
}

/// eᶻ − 1, without cancellation near the zeros 2πi·m.
fn exp_minus_one(z: Complex64, exp: Complex64) -> Complex64 {
    if (exp - 1.0).norm_sqr() > 0.25 {
        return exp - 1.0;
    }
    Complex64::new(z.re.exp_m1() * z.im.cos() - 2.0 * (0.5 * z.im).sin().powi(2), exp.im)
}
