//! The explicit terms of an equation whose coefficients depend on x.

use kdv_core::internal::range;
use kdv_grid::{Grid, InvalidInput};
use kdv_model::{Coefficient, Term};
use kdv_spectral::engine::{Aligned, Modes, RealTransform};
use kdv_spectral::vectorized;

use super::medium::{ByCoefficient, CARRYING, Medium, Moment, uncarried};
use super::symbols::tabulate;
use crate::kernels::source::add;

/// A factor with jumps or kinks keeps this many modes for each point of the grid. All of them would
/// alias to the longest waves. Those between 1/2 and this alias only to the shortest, where they do
/// little harm and show what the grid lacks.
const KEPT_OF_A_ROUGH_FACTOR: f64 = 0.625;

/// The factors in x at the nodes, from which N is formed as the equation is written:
///
/// ```text
/// N = −(a + εw + γw²) w_x − σw + ν w_xx + r ∂ₓ⁻¹w + f
/// ```
///
/// Each coefficient is less its part in λ. That takes three transforms, and one more for each of ν
/// and r that depends on x.
pub(super) struct Profiles {
    factors: ByCoefficient<Option<(Vec<f64>, Extent)>>,
    /// The damping of a layer, and its source.
    layer: Option<(Vec<f64>, Extent, Vec<f64>)>,
    /// The moment for which the next three hold.
    moment: Option<Moment>,
    speed: Speed,
    damping: Vec<f64>,
    /// The symbols and the values of ν and r.
    others: Vec<(Coefficient, Modes, Vec<f64>)>,
    /// f, and f with the terms of ν and r.
    source: Vec<f64>,
    sum: Vec<f64>,
    values: Aligned,
}

/// The least, the greatest and the mean of a function of x.
pub(super) type Extent = [f64; 3];

fn extent(values: &[f64]) -> Extent {
    let [low, high] = range(values);
    [low, high, values.iter().sum::<f64>() / values.len() as f64]
}

/// The coefficients of 1, w and w² in the speed.
enum Speed {
    Uniform([f64; 3]),
    Varying([Vec<f64>; 3]),
}

impl Profiles {
    /// The profiles at these `nodes`, if the equation has any.
    pub(super) fn new(
        medium: &Medium,
        (grid, offset): (Grid, f64),
        nodes: &[f64],
        transform: &mut RealTransform,
    ) -> Result<Option<Self>, InvalidInput> {
        let equation = &medium.equation;
        let varies = |which: &Coefficient| equation.has_term(Term::FactorInSpace(*which));
        if medium.sponge.is_none() && !Coefficient::ALL.iter().any(varies) {
            return Ok(None);
        }
        let zeros = || vec![0.0; nodes.len()];
        let mut factors = ByCoefficient::default();
        for which in Coefficient::ALL.into_iter().filter(varies) {
            let projected = medium.factor_modes[which as usize].as_ref().map(|known| {
                let end = (KEPT_OF_A_ROUGH_FACTOR * nodes.len() as f64) as usize;
                transform.inverse(&known.seen_from((grid, offset), end)).to_vec()
            });
            // A viscosity that rings below 0 would be ill-posed.
            let is_posed =
                |factor: &Vec<f64>| which != Coefficient::Viscosity || range(factor)[0] >= 0.0;
            let mut factor = zeros();
            match projected.filter(is_posed) {
                Some(projected) => factor = projected,
                None => equation.sample_factor_in_space(which, nodes, &mut factor)?,
            }
            let extent = extent(&factor);
            factors[which as usize] = Some((factor, extent));
        }
        let layer = medium.sponge.as_ref().map(|sponge| {
            let (damping, source): (Vec<_>, _) =
                nodes.iter().map(|&x| <(f64, f64)>::from(sponge(x))).unzip();
            let extent = extent(&damping);
            (damping, extent, source)
        });
        let others: Vec<_> = uncarried()
            .filter(|which| *which != Coefficient::Damping && varies(which))
            .map(|which| (which, tabulate(grid, |k| which.symbol(k)), zeros()))
            .collect();
        Ok(Some(Self {
            factors,
            layer,
            moment: None,
            speed: match CARRYING.iter().any(varies) {
                true => Speed::Varying([zeros(), zeros(), zeros()]),
                false => Speed::Uniform([0.0; 3]),
            },
            damping: zeros(),
            source: zeros(),
            sum: if others.is_empty() { Vec::new() } else { zeros() },
            others,
            values: transform.spare_values(),
        }))
    }

    /// Whether the term of this linear `coefficient` is formed here.
    pub(super) fn holds(&self, coefficient: Coefficient) -> bool {
        coefficient == Coefficient::Damping || self.factors[coefficient as usize].is_some()
    }

    /// The extents of the factor on a `coefficient`, and of what a layer adds to it.
    pub(super) fn extents(&self, coefficient: Coefficient) -> [Extent; 2] {
        let layer = self.layer.as_ref().filter(|_| coefficient == Coefficient::Damping);
        let factor = self.factors[coefficient as usize].as_ref();
        [factor.map_or([1.0; 3], |factor| factor.1), layer.map_or([0.0; 3], |layer| layer.1)]
    }

    /// Takes the forcing from `sample`, which writes its values.
    pub(super) fn set_forcing(
        &mut self,
        sample: impl FnOnce(&mut [f64]) -> Result<(), InvalidInput>,
    ) -> Result<(), InvalidInput> {
        sample(&mut self.source)?;
        if let Some((_, _, source)) = &self.layer {
            add(&mut self.source, 1.0, source);
        }
        Ok(())
    }

    /// Brings the coefficients to this `moment`, for a system with this `scale` A and `drift` Ū.
    pub(super) fn set(&mut self, medium: &Medium, moment: &Moment, [scale, drift]: [f64; 2]) {
        let before = self.moment.replace(*moment);
        if before.as_ref() == Some(moment) {
            return;
        }
        // Sets `out` to the coefficient less a `constant`, in this `unit`.
        let fill = |out: &mut [f64], which: Coefficient, constant: f64, unit: f64| {
            let (value, constant) = (moment.of(which) * unit, constant * unit);
            match &self.factors[which as usize] {
                Some((factor, _)) => vectorized!(|_| (out.iter_mut().zip(factor))
                    .for_each(move |(out, factor)| *out = value * factor - constant)),
                None => out.fill(value - constant),
            }
        };
        let has_moved = |which| before.is_none_or(|before| before.of(which) != moment.of(which));
        let frozen = |which: Coefficient| medium.frozen[which as usize];
        match &mut self.speed {
            Speed::Uniform(speed) => *speed = medium.speed_coefficients(moment, [scale, drift]),
            Speed::Varying(speed) => {
                let constants = [frozen(Coefficient::Advection) + drift, 0.0, 0.0];
                for (power, which) in CARRYING.into_iter().enumerate() {
                    if has_moved(which) {
                        fill(&mut speed[power], which, constants[power], scale.powi(power as i32));
                    }
                }
            }
        }
        if has_moved(Coefficient::Damping)
            || self.layer.is_some() && medium.rescaling.leading().is_some()
        {
            fill(&mut self.damping, Coefficient::Damping, frozen(Coefficient::Damping), 1.0);
            if let Some((layer, ..)) = &self.layer {
                add(&mut self.damping, moment.dt_ds, layer);
            }
        }
        for (which, _, values) in self.others.iter_mut().filter(|(which, ..)| has_moved(*which)) {
            fill(values, *which, frozen(*which), 1.0);
        }
    }

    /// Sets `out` to N(w), with this `share` of the forcing.
    pub(super) fn evaluate(
        &mut self,
        transform: &mut RealTransform,
        gradient: &Modes,
        (w, mut share): (&Modes, f64),
        out: &mut Modes,
    ) {
        let mut source = &self.source;
        if !self.others.is_empty() {
            self.sum.fill(0.0);
            add(&mut self.sum, share, source);
            for (_, symbol, coefficient) in &self.others {
                let terms = transform.inverse_of_product(symbol, w).iter().zip(coefficient);
                vectorized!(|_| self
                    .sum
                    .iter_mut()
                    .zip(terms)
                    .for_each(|(sum, (w, c))| *sum += w * c));
            }
            (source, share) = (&self.sum, 1.0);
        }
        transform.inverse(w);
        transform.swap_values(&mut self.values);
        // It holds −w_x, and then N.
        let result = transform.inverse_of_product(gradient, w);
        let n = result.len();
        let (w, damping, source) = (&self.values[..n], &self.damping[..n], &source[..n]);
        match &self.speed {
            &Speed::Uniform([a, b, c]) => {
                combine(result, [w, damping, source], share, move |_, w| a + w * (b + c * w));
            }
            Speed::Varying([a, b, c]) => {
                let (a, b, c) = (&a[..n], &b[..n], &c[..n]);
                combine(result, [w, damping, source], share, move |j, w| {
                    a[j] + w * (b[j] + c[j] * w)
                });
            }
        }
        transform.forward(out);
    }

    /// Turns values of w into the speed at which N carries them.
    pub(super) fn speeds(&self, values: &mut [f64]) {
        for (j, w) in values.iter_mut().enumerate() {
            let [a, b, c] = match &self.speed {
                Speed::Uniform(speed) => *speed,
                Speed::Varying(speed) => speed.each_ref().map(|values| values[j]),
            };
            *w = a + *w * (b + c * *w);
        }
    }
}

/// Replaces −w_x in `result` by N, where `speed(j, w)` is the speed at node j.
#[inline(always)]
fn combine(
    result: &mut [f64],
    [w, damping, source]: [&[f64]; 3],
    share: f64,
    speed: impl Fn(usize, f64) -> f64 + Copy,
) {
    vectorized!(|_| {
        let (n, share, speed) = (result.len(), share, speed);
        let (w, damping, source) = (&w[..n], &damping[..n], &source[..n]);
        for j in 0..n {
            result[j] = speed(j, w[j]) * result[j] - damping[j] * w[j] + share * source[j];
        }
    });
}
