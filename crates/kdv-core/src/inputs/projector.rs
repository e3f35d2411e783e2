//! The projection of a function with breaks onto its low modes, again and again as it changes in
//! time.

use kdv_spectral::engine::{Modes, RealTransform};

use super::Projection;

/// It expects the breaks to stay where they are. So it reads the function at all the points that it
/// needed the last time in one call, and asks for more only if they have moved.
pub struct Projector {
    projection: Projection,
    /// The left end of the period, and its length.
    place: [f64; 2],
    transform: RealTransform,
    /// The points of the last time in the order in which they were needed, the nodes first.
    points: Vec<f64>,
    values: Vec<f64>,
    modes: Modes,
}

impl Projector {
    /// The projector onto at least this many `modes`, for a period with the `length` from `left`.
    pub fn new(projection: Projection, [left, length]: [f64; 2], modes: usize) -> Self {
        // The modes that are wanted are then at most half as high as the highest, and err by 4 %.
        let nodes = projection.points * (4 * modes).div_ceil(projection.points).next_power_of_two();
        let points = (0..nodes).map(|j| left + j as f64 * (length / nodes as f64)).collect();
        let (transform, modes) = (RealTransform::new(nodes), Modes::zeros(nodes));
        Self { projection, place: [left, length], transform, points, values: Vec::new(), modes }
    }

    /// The modes of the function whose values at some points `sample` writes.
    pub fn modes<E>(
        &mut self,
        mut sample: impl FnMut(&[f64], &mut [f64]) -> Result<(), E>,
    ) -> Result<&Modes, E> {
        let mut values = vec![0.0; self.points.len()];
        sample(&self.points, &mut values)?;
        if values != self.values {
            let (points, nodes) = (&mut self.points, self.transform.values());
            let mut used = nodes.len();
            nodes.copy_from_slice(&values[..used]);
            self.projection.correct_period(self.place, nodes, |x, out| {
                if !points[used..].starts_with(x) {
                    sample(x, out)?;
                    points.splice(used.., x.iter().copied());
                    values.splice(used.., out.iter().copied());
                }
                out.copy_from_slice(&values[used..used + x.len()]);
                used += x.len();
                Ok(())
            })?;
            points.truncate(used);
            values.truncate(used);
            self.values = values;
            self.transform.forward(&mut self.modes);
        }
        Ok(&self.modes)
    }
}

impl std::fmt::Debug for Projector {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Projector({:?})", self.projection)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use num_complex::Complex64;

    use super::*;

    fn projector() -> Projector {
        Projector::new(Projection { points: 256, accuracy: 1e-10 }, [0.0, TAU], 8)
    }

    /// The worst error in the first 8 modes of a `function`, and the calls that were made.
    fn error(
        projector: &mut Projector,
        function: impl Fn(f64) -> f64,
        exact: impl Fn(f64) -> Complex64,
    ) -> (f64, usize) {
        let mut calls = 0;
        let sample = |x: &[f64], out: &mut [f64]| {
            calls += 1;
            out.iter_mut().zip(x).for_each(|(out, &x)| *out = function(x));
            Ok::<_, ()>(())
        };
        let modes = projector.modes(sample).unwrap();
        let errors = (1..=8_u8).map(|k| (modes.mode(k.into()) - exact(k.into())).norm());
        (errors.fold(0.0, f64::max), calls)
    }

    #[test]
    fn a_seam_and_a_hat_have_their_exact_modes() {
        let hat = |k: f64| Complex64::cis(-2.0 * k) * 2.0 * (1.0 - k.cos()) / (TAU * k * k);
        assert!(error(&mut projector(), |x| x, |k| Complex64::I / k).0 < 1e-7);
        assert!(error(&mut projector(), |x| (1.0 - (x - 2.0).abs()).max(0.0), hat).0 < 1e-7);
    }

    #[test]
    fn a_box_takes_one_call_while_it_stands_and_is_followed_when_it_moves() {
        let mut projector = projector();
        let found = [(1.0, 1.0), (1.0, 0.7), (1.0, 0.7), (1.001, 0.7)].map(|(left, height)| {
            let exact = |k: f64| {
                (Complex64::cis(-left * k) - Complex64::cis(-2.5 * k))
                    / Complex64::new(0.0, TAU * k / height)
            };
            error(&mut projector, |x| height * f64::from(left < x && x < 2.5), exact)
        });
        assert!(found.iter().all(|&(error, _)| error < 1e-7), "{found:?}");
        assert_eq!(found.map(|(_, calls)| calls == 1), [false, true, true, false]);
    }
}
