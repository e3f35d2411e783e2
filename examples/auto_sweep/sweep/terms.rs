//! The constant coefficients of an equation.

use kdv::num_complex::Complex64;
use kdv::prelude::*;

use super::units::Units;

/// u_t + a u_x + ε u u_x + γ u² u_x + β u_xxx + δ u_xxxxx + iω(D)u = ν u_xx, with ω = c·kᵖ.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    pub advection: f64,
    pub nonlinearity: f64,
    pub cubic: f64,
    pub dispersion: f64,
    pub fifth_order: f64,
    pub viscosity: f64,
    pub relation: Option<(f64, f64)>,
}

impl Terms {
    pub fn symbol(&self, k: f64) -> Complex64 {
        let own = self.relation.map_or(0.0, |(factor, power)| factor * k.powf(power));
        let frequency =
            self.advection * k - self.dispersion * k.powi(3) + self.fifth_order * k.powi(5) + own;
        Complex64::new(-self.viscosity * k * k, -frequency)
    }

    pub fn equation(&self, Units { length, duration, height, .. }: Units) -> Equation {
        let speed = length / duration;
        let equation = Equation::kdv()
            .with_advection(self.advection * speed)
            .with_nonlinearity(self.nonlinearity * speed / height)
            .with_cubic(self.cubic * speed / height / height)
            .with_dispersion(self.dispersion * speed * length.powi(2))
            .with_fifth_order(self.fifth_order * speed * length.powi(4))
            .with_viscosity(self.viscosity * speed * length);
        match self.relation {
            Some((factor, power)) => equation
                .with_dispersion_relation(move |k| factor * (k * length).powf(power) / duration),
            None => equation,
        }
    }
}
