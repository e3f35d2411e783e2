//! The equation on one element, tested against each of its polynomials v.
//!
//! ```text
//! r(v) = ∫ (f − u_t − σu − (a + εu + γu²)u_y + νu_yy − βu_yyy) v dy
//!        + [(βu_yy − νu_y) v] + β (s − u_y) v_y |right
//! ```
//!
//! s is the slope that the element is given at its right end. A solution makes r vanish for the
//! polynomials inside each element, and the two r at each joint add up to zero.

use kdv_spectral::engine::fearless_simd::{f64x8, prelude::*};
use kdv_spectral::vectorized;

use super::legendre::{
    DEGREE, MEAN_SQUARE, MODES, NODES, TABLES, at_ends, derivative, series, slope_series,
};
use super::mapped::{
    ADVECTION, CUBIC, DAMPING, DISPERSION, INERTIA, NONLINEARITY, Profiles, STEADY_FORCING,
    VISCOSITY,
};
use super::mesh::Cell;
use super::stages::{Stages, load_all};

/// The equation on one element, with time counted in steps.
#[derive(Clone, Copy)]
pub(super) struct WeakForm<'a> {
    pub(super) cell: Cell,
    /// Each coefficient times the step, and the step itself as that of the forcing.
    pub(super) coefficients: &'a [Stages; STEADY_FORCING + 1],
    pub(super) profiles: &'a Profiles,
    pub(super) has_inertia: bool,
    pub(super) viscosity_varies: bool,
    pub(super) damping_varies: bool,
    /// An unsteady forcing at the nodes, or nothing.
    pub(super) forcing: &'a [Stages],
    /// The state about which the nonlinear terms are made linear, if they are.
    pub(super) frozen_at: Option<Frozen<'a>>,
}

/// The state at which a Jacobian is taken.
#[derive(Clone, Copy)]
pub(super) enum Frozen<'a> {
    Level(f64),
    Element(&'a [f64; MODES]),
}

impl WeakForm<'_> {
    /// r for the function that is 1 at the left end, for each ∫L_k, and for that of the right end.
    /// `rate` is u_t. Also returns the element's own slope at its left end.
    pub(super) fn residual(
        &self,
        u: &[Stages; MODES],
        rate: &[Stages; MODES],
        slope: &Stages,
        out: &mut [Stages; MODES],
    ) -> Stages {
        let (tables, profiles, per_xi) = (&*TABLES, &self.profiles.at_nodes, 2.0 / self.cell.width);
        let mut own_slope = Stages::ZERO;
        // The values and the slopes of that state at the nodes.
        let frozen = self.frozen_at.map(|frozen| match frozen {
            Frozen::Level(level) => [[level; NODES], [0.0; NODES]],
            Frozen::Element(u) => {
                [series(u), slope_series(u)].map(|series| tables.values_of(&series))
            }
        });
        vectorized!(|simd| {
            let [a, epsilon, gamma, beta, nu, sigma, step] = load_all(simd, self.coefficients);
            let (beta, nu) = (beta * (per_xi * per_xi), nu * per_xi);
            let u = load_all(simd, u);
            let first = slope_series(&u);
            let second = derivative(&first);
            let third = derivative(&second);
            let (u, rate) = (series(&u), series(&load_all(simd, rate)));

            // The terms that are formed at the nodes.
            let levels = match &frozen {
                Some([levels, _]) => levels.map(|level| f64x8::splat(simd, level)),
                None => tables.synthesise(simd, &u),
            };
            let mut terms = tables.synthesise(simd, &first);
            for q in 0..NODES {
                let steepening = (gamma * profiles[CUBIC][q])
                    .mul_add(levels[q], epsilon * profiles[NONLINEARITY][q]);
                let speed = steepening.mul_add(levels[q], a * profiles[ADVECTION][q]);
                terms[q] = (speed * -per_xi).mul_add(terms[q], step * profiles[STEADY_FORCING][q]);
            }
            if let (Some(Frozen::Element(_)), Some([_, slopes])) = (self.frozen_at, &frozen) {
                let change = tables.synthesise(simd, &u);
                for q in 0..NODES {
                    let steepening = (gamma * (2.0 * profiles[CUBIC][q]))
                        .mul_add(levels[q], epsilon * profiles[NONLINEARITY][q]);
                    terms[q] = (steepening * (-per_xi * slopes[q])).mul_add(change[q], terms[q]);
                }
            }
            for (q, forcing) in self.forcing.iter().enumerate() {
                terms[q] = (step * profiles[INERTIA][q]).mul_add(forcing.load(simd), terms[q]);
            }

            // Each of the others goes there only if it has a factor in x.
            let one = f64x8::splat(simd, 1.0);
            let others = [
                (&rate, -one, INERTIA, self.has_inertia),
                (&second, nu * per_xi, VISCOSITY, self.viscosity_varies),
                (&u, -sigma, DAMPING, self.damping_varies),
                (&third, beta * -per_xi, DISPERSION, false),
            ];
            let mut sum = [f64x8::splat(simd, 0.0); MODES];
            for (series, coefficient, index, varies) in others {
                if varies {
                    let values = tables.synthesise(simd, series);
                    for q in 0..NODES {
                        terms[q] = (coefficient * profiles[index][q]).mul_add(values[q], terms[q]);
                    }
                } else {
                    for k in 0..MODES {
                        sum[k] = coefficient.mul_add(series[k], sum[k]);
                    }
                }
            }
            let mut moments = tables.analyse(simd, &terms);
            for k in 0..MODES {
                moments[k] = (moments[k] + sum[k]) * (self.cell.width * MEAN_SQUARE[k]);
            }

            let (slopes, bends) = (at_ends(&first), at_ends(&second));
            let [nu_left, nu_right] = self.profiles.viscosity_at_ends;
            let left_flux = beta * bends[0] - nu * nu_left * slopes[0];
            let right_flux = beta * bends[1] - nu * nu_right * slopes[1];
            let kink = beta * (slope.load(simd) * (0.5 * self.cell.width) - slopes[1]);
            out[0].store((moments[0] - moments[1] - kink) * 0.5 - left_flux);
            for k in 1..DEGREE {
                out[k].store((moments[k + 1] - moments[k - 1]).mul_add(MEAN_SQUARE[k], kink));
            }
            out[DEGREE].store((moments[0] + moments[1] + kink) * 0.5 + right_flux);
            own_slope.store(slopes[0] * per_xi);
        });
        own_slope
    }
}
