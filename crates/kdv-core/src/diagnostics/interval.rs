//! The checks of a run between two ends, where nothing is conserved and nothing can be solved again.

use std::f64::consts::FRAC_PI_2;

use kdv_model::Coefficient;
use kdv_model::tables::is_nonlocal;
use ndarray::{Array1, ArrayRef1, s};

use super::defect::{added_up, inaccurate};
use super::evidence::{Evidence, Window};
use super::sign::Diagnostic;
use super::spectrum::Analyser;
use crate::Result;
use crate::values::root_mean_square;

/// The share of the waves that may be a sawtooth. A sine wave of seven cells counts as this much.
const TOLERATED_SAWTOOTH: f64 = 1e-3;

/// The nodes on each side of the centre of a stencil.
const REACH: usize = 4;

/// With fewer nodes, stencils of that reach have too little room.
const FEWEST_POINTS: usize = 3 * REACH;

/// The centred differences of highest order on nine nodes, for h = 1: the weights of u_{j+1}, …,
/// u_{j+4}. They are far more accurate than any scheme here, so what remains is the scheme's error.
const FIRST: [f64; REACH] = [4.0 / 5.0, -1.0 / 5.0, 4.0 / 105.0, -1.0 / 280.0];
const SECOND: [f64; REACH] = [8.0 / 5.0, -1.0 / 5.0, 8.0 / 315.0, -1.0 / 560.0];
const THIRD: [f64; REACH] = [-61.0 / 30.0, 169.0 / 120.0, -3.0 / 10.0, 7.0 / 240.0];
const FIFTH: [f64; REACH] = [29.0 / 6.0, -13.0 / 3.0, 3.0 / 2.0, -1.0 / 6.0];

/// The share of the interval at each end over which values fade out before they are transformed.
const TAPER: f64 = 1.0 / 16.0;

pub(super) fn signs(evidence: &Evidence<'_>) -> Vec<Diagnostic> {
    let datum = evidence.values(evidence.first());
    let (time, share) = evidence.worst(evidence.states(), |u| {
        // A rough datum has done no harm while it has not moved.
        let change = root_mean_square(&(&u - &datum));
        shortest_waves(&u).min(change) / evidence.scale(&u)
    });
    if share > TOLERATED_SAWTOOTH {
        return vec![Diagnostic::Sawtooth { time, share }];
    }
    // These stencils are wide enough for a fifth derivative too.
    let is_local = !evidence.equation.extra_terms().any(is_nonlocal);
    // Frames are too far apart to give a time derivative.
    if !(is_local && evidence.has_probes() && evidence.grid.points() >= FEWEST_POINTS) {
        return Vec::new();
    }
    let error: Result<f64> =
        evidence.windows().iter().map(|window| error_of(evidence, window)).sum();
    error.ok().and_then(inaccurate).into_iter().collect()
}

/// The size of `u` after a filter that passes sin⁸(kh/2) of each wave, or sin²(kh/2) on a tiny grid.
fn shortest_waves(u: &ArrayRef1<f64>) -> f64 {
    let order = if u.len() < FEWEST_POINTS { 2 } else { 2 * REACH };
    let halved_difference = |u: Array1<f64>, _| 0.5 * (&u.slice(s![1..]) - &u.slice(s![..-1]));
    root_mean_square(&(0..order).fold(u.to_owned(), halved_difference))
}

/// What `window` adds to the relative error of the run, by its defect in the trapezoidal rule.
fn error_of(evidence: &Evidence<'_>, window: &Window<'_>) -> Result<f64> {
    let [start, end] = [window.start, window.end].map(|state| evidence.values(state));
    let inner = s![REACH..start.len() - REACH];
    let rates = time_derivative(evidence, &start, window.start.0)?
        + time_derivative(evidence, &end, window.end.0)?;
    let right = &start.slice(inner) + 0.5 * window.length() * rates;

    let n = right.len();
    let taper = Array1::from_shape_fn(n, |j| {
        let depth = (j.min(n - 1 - j) as f64 + 0.5) / (TAPER * n as f64);
        (FRAC_PI_2 * depth.min(1.0)).sin().powi(2)
    });
    let mut analyser = Analyser::new(n);
    let [computed, right] =
        [end.slice(inner), right.view()].map(|u| analyser.modes(&(&u * &taper)));
    Ok(added_up(&computed, &right, |_| window.weight) / evidence.scale(&end))
}

/// u_t by the equation, at the nodes that the stencils reach.
fn time_derivative(evidence: &Evidence<'_>, u: &ArrayRef1<f64>, t: f64) -> Result<Array1<f64>> {
    let (equation, h, x) =
        (&evidence.equation, evidence.grid.spacing(), evidence.grid.nodes().to_vec());
    let at_nodes = |which| -> Result<Array1<f64>> {
        let mut factors = vec![0.0; x.len()];
        equation.sample_factor_in_space(which, &x, &mut factors)?;
        Ok(Array1::from(factors)
            * (equation.coefficient(which) * equation.factor_in_time(which, t)?))
    };
    use Coefficient::{Advection, Cubic, Damping, Dispersion, FifthOrder, Nonlinearity, Viscosity};
    let [a, epsilon, gamma] = [at_nodes(Advection)?, at_nodes(Nonlinearity)?, at_nodes(Cubic)?];
    let [beta, delta] = [at_nodes(Dispersion)?, at_nodes(FifthOrder)?];
    let [nu, sigma] = [at_nodes(Viscosity)?, at_nodes(Damping)?];
    let mut forcing = vec![0.0; x.len()];
    equation.sample_forcing(&x, t, &mut forcing)?;
    let rate = |j: usize| {
        let sum = |weights: [f64; REACH], pair: &dyn Fn(usize) -> f64| -> f64 {
            weights.iter().zip(1..).map(|(weight, d)| weight * pair(d)).sum()
        };
        let (odd, even) = (|d| u[j + d] - u[j - d], |d| u[j + d] - 2.0 * u[j] + u[j - d]);
        nu[j] * sum(SECOND, &even) / h.powi(2) + forcing[j] / evidence.unit
            - sigma[j] * u[j]
            - (a[j] + u[j] * (epsilon[j] + gamma[j] * u[j])) * sum(FIRST, &odd) / h
            - beta[j] * sum(THIRD, &odd) / h.powi(3)
            - delta[j] * sum(FIFTH, &odd) / h.powi(5)
    };
    Ok((REACH..u.len() - REACH).map(rate).collect())
}

#[cfg(test)]
mod tests {
    use kdv_grid::Grid;
    use kdv_model::Equation;
    use ndarray::Axis;

    use super::*;
    use crate::Solution;

    #[test]
    fn the_stencils_give_every_term() -> crate::Result<()> {
        let equation =
            Equation::kdv().with_advection(2.0).with_viscosity(0.3).with_fifth_order(0.7);
        let grid = Grid::bounded(-1.0, 0.0, 21)?;
        let u = grid.sample(f64::exp);
        let frames = u.clone().insert_axis(Axis(0));
        let solution = Solution::from_frames(equation, grid, "", vec![0.0], frames)?;
        for (rate, u) in
            time_derivative(&Evidence::new(&solution), &u, 0.0)?.iter().zip(u.slice(s![4..]))
        {
            assert!((rate + (2.0 + u + 1.0 + 0.7 - 0.3) * u).abs() < 1e-6);
        }
        Ok(())
    }
}
