//! The terms of the second Duhamel iteration, which Wu–Zhao and Li–Wu share.

use kdv_spectral::engine::{Aligned, Modes, RealTransform, in_chunks_of_values};
use kdv_spectral::{modewise, vectorized};

use super::operators::{Operators, f, multiply};

/// The coefficients by which the schemes differ. A cube with no weight costs no transform.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weights {
    /// Of σ⟨v²⟩b.
    pub(crate) mean_square: f64,
    /// Of −σ DS(v³).
    pub(crate) cube_before: f64,
    /// Of −σ D((Sv)³).
    pub(crate) cube_after: f64,
}

/// The step Sv + F + G and the terms that have [`Weights`], where
///
/// ```text
/// w = Dv,      b = Sw,      F = (b² − S(w²))/6,      G = b·DF/3 − D(b³ − S(w³))/54
/// ```
///
/// It takes eight transforms, and one more for each cube of v.
pub(crate) struct Cubic {
    weights: Weights,
    /// The powers of w and of b. A step leaves F in place of b², and b·DF in place of w².
    pub(crate) before: Powers,
    pub(crate) after: Powers,
    spare: Aligned,
}

/// What is made of the potential at one end of a step.
pub(crate) struct Powers {
    pub(crate) values: Aligned,
    pub(crate) square: Modes,
    /// Its cube over 54, and that of v with its weight. They have one symbol, so one transform.
    pub(crate) cubes: Modes,
}

impl Cubic {
    pub(crate) fn new(operators: &Operators, weights: Weights) -> Self {
        let (values, zeros) = (|| operators.transform.spare_values(), || operators.zeros());
        let powers = || Powers { values: values(), square: zeros(), cubes: zeros() };
        let (before, after) = (powers(), powers());
        Self { weights, before, after, spare: values() }
    }

    pub(crate) fn advance(&mut self, operators: &mut Operators, v: &mut Modes) {
        let Operators { transform, r, sigma, kept, s, d, sd, .. } = operators;
        let Self { weights, before, after, spare } = self;
        let (r, sigma) = (*r, *sigma);

        before.take(transform, spare, v, d, (-sigma * weights.cube_before, None));
        after.take(transform, spare, v, sd, (sigma * weights.cube_after, Some(s)));
        let (w2, b2) = (&mut before.square, &mut after.square);
        modewise!(b2 = |s, w2| f(r, s, w2, b2));
        let (quadratic, mixed) = (&*b2, w2);
        multiply(transform, &after.values, (d, quadratic), mixed);

        let shift = sigma * weights.mean_square * v.norm_from(1).powi(2);
        let (w3, b3) = (&before.cubes, &after.cubes);
        modewise!(
            v = |kept, s, d, quadratic, mixed, w3, b3| (s * v)
                .plus_product(kept, quadratic + mixed * (r / 3.0))
                .plus_product(d * (r * r), s * (w3 + v * shift) - b3)
        );
    }
}

impl Powers {
    /// Takes the powers of the potential, `symbol` times `v`. The cube of `v` is added with a
    /// `weight`, after any `flow`.
    fn take(
        &mut self,
        transform: &mut RealTransform,
        spare: &mut Aligned,
        v: &Modes,
        symbol: &Modes,
        (weight, flow): (f64, Option<&Modes>),
    ) {
        transform.inverse_of_product(symbol, v);
        transform.swap_values(&mut self.values);
        let cubes = match flow {
            _ if weight == 0.0 => transform.values(),
            Some(flow) => transform.inverse_of_product(flow, v),
            None => transform.inverse(v),
        };
        let (squares, w) = (&mut spare[..cubes.len()], &self.values[..cubes.len()]);
        in_chunks_of_values((cubes, squares, w), |(cubes, squares, w)| {
            let points = cubes.iter_mut().zip(squares).zip(w);
            vectorized!(|_| if weight == 0.0 {
                points.for_each(|((cube, square), w)| {
                    (*square, *cube) = (w * w, w * w * w * (1.0 / 54.0));
                });
            } else {
                points.for_each(move |((v, square), w)| {
                    (*square, *v) = (w * w, w * w * w * (1.0 / 54.0) + *v * *v * *v * weight);
                });
            })
        });
        transform.forward(&mut self.cubes);
        transform.swap_values(spare);
        transform.forward(&mut self.square);
    }
}
