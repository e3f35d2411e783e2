//! The conditions and rates of the papers' theorems.
//!
//! `rusanov` is the coefficient c of the artificial viscosity, and `spacing` is h.

use std::f64::consts::SQRT_2;

use kdv_grid::check::{self, Short};
use kdv_grid::{InvalidInput, require};
use kdv_model::Equation;
use kdv_model::tables::Taker;

/// The CFL bound h/c of the Lawson–Rusanov scheme (Ostermann and Su, Theorem 2.1). It is sharp.
pub fn lawson_rusanov_cfl(rusanov: f64, spacing: f64) -> Result<f64, InvalidInput> {
    Ok(check::positive("the spacing", spacing)? / check_rusanov(rusanov)?.abs())
}

/// The c above which Theorem 2.1 of Ostermann and Su proves convergence: √2·max|εu|.
///
/// `peak` is max|u| over the whole run. The condition is sufficient only: their soliton of height 3
/// converges with c = 3, so no solver refuses on it.
pub fn sufficient_rusanov(equation: &Equation, peak: f64) -> Result<f64, InvalidInput> {
    equation.check()?;
    check::non_negative("max|u|", peak)?;
    Ok(SQRT_2 * equation.nonlinear_speed(peak).abs().max(equation.nonlinear_speed(-peak).abs()))
}

/// The CFL bound of the θ-scheme: the largest τ with cτ/h + 4(1 − 2θ)₊|β|τ/h³ ≤ 1.
///
/// For θ ≥ ½ this is h/c. For θ < ½ the mode w = π needs the sum to be at most 1: it grows when
/// the two terms are each at most 1 but their sum is not.
pub fn theta_rusanov_cfl(
    equation: &Equation,
    theta: f64,
    rusanov: f64,
    spacing: f64,
) -> Result<f64, InvalidInput> {
    let hyperbolic = lawson_rusanov_cfl(rusanov, spacing)?;
    let dispersive = dispersive_bound(equation, theta, spacing)?;
    Ok(if dispersive.is_finite() {
        (hyperbolic.recip() + dispersive.recip()).recip()
    } else {
        hyperbolic
    })
}

/// The step below which Theorem 1 of Courtès, Lagoutière and Rousset proves convergence as h → 0:
/// (c + ½)τ < h and 4(1 − 2θ)|β|τ < h³.
pub fn theta_rusanov_proved_step(
    equation: &Equation,
    theta: f64,
    rusanov: f64,
    spacing: f64,
) -> Result<f64, InvalidInput> {
    Ok(lawson_rusanov_cfl(check_rusanov(rusanov)? + 0.5, spacing)?
        .min(dispersive_bound(equation, theta, spacing)?))
}

fn dispersive_bound(equation: &Equation, theta: f64, spacing: f64) -> Result<f64, InvalidInput> {
    Taker::KdvFormula.check(equation, "the θ-scheme")?;
    let explicit_share = (1.0 - 2.0 * check_theta(theta)?).max(0.0);
    Ok(spacing.powi(3) / (4.0 * explicit_share * equation.dispersion()).abs())
}

/// The order in h that Courtès, Lagoutière and Rousset prove for data in Hˢ (Theorem 2):
/// s/(12 − 2s) for ¾ ≤ s ≤ 3, min(s, 6)/6 above, and `None` below.
pub fn proved_rate(regularity: f64) -> Option<f64> {
    match regularity {
        0.75..=3.0 => Some(regularity / (12.0 - 2.0 * regularity)),
        3.0.. => conjectured_rate(regularity),
        _ => None,
    }
}

/// The order min(s, 6)/6 that they observe and conjecture for every s ≥ 0, or `None` below.
pub fn conjectured_rate(regularity: f64) -> Option<f64> {
    (regularity >= 0.0).then(|| regularity.min(6.0) / 6.0)
}

/// The largest τ with (Uτ/h)² ≤ cτ/h ≤ 1, where U is the `speed` of the explicit flux.
#[doc(hidden)]
pub fn rusanov_limit(rusanov: f64, speed: f64, spacing: f64) -> f64 {
    let cfl = spacing / rusanov.abs();
    if speed.abs() <= rusanov { cfl } else { rusanov * spacing / (speed * speed) }
}

/// Whether one-sided stencils must be mirrored. They are published for β > 0, where short waves
/// run to the left; without dispersion the advection of `background` sets the direction.
#[doc(hidden)]
pub fn is_mirrored(equation: &Equation, background: f64) -> bool {
    match equation.dispersion() {
        0.0 => equation.advection() + equation.nonlinear_speed(background) > 0.0,
        dispersion => dispersion < 0.0,
    }
}

pub(crate) fn check_rusanov(rusanov: f64) -> Result<f64, InvalidInput> {
    check::non_negative("the Rusanov coefficient c", rusanov)
}

pub(crate) fn check_theta(theta: f64) -> Result<f64, InvalidInput> {
    require!(
        (0.0..=1.0).contains(&theta),
        "theta is {}; give a value from 0 (explicit) to 1 (implicit)",
        Short(theta)
    );
    Ok(theta)
}
