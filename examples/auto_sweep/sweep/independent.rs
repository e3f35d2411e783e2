//! A solver that shares no numerical code with kdv: rustfft, the equation in the interaction
//! picture, and the extrapolated midpoint rule of Gragg, Bulirsch and Stoer. It follows every wave.

use std::f64::consts::TAU;
use std::sync::Arc;

use kdv::ndarray::Array1;
use kdv::num_complex::Complex64;
use kdv::prelude::Coefficient;
use rustfft::{Fft, FftPlanner};

use super::dropped::Dropped;
use super::extras::Extras;
use super::frames::Frames;
use super::model::Model;
use super::terms::Terms;

/// How well a reference is computed.
#[derive(Clone, Copy)]
pub struct Precision {
    /// The relative error of each step, and the most that the top modes may hold.
    pub step: f64,
    pub tail: f64,
    /// At an effort of 1, the solver stops after this many points times evaluations.
    pub most_work: f64,
}

impl Precision {
    /// Close to rounding, for at most about a second.
    pub const FULL: Self = Self { step: 1e-13, tail: 1e-12, most_work: 4e7 };
}

/// The substeps of the midpoint rule, which extrapolate to order 12.
const SUBSTEPS: [usize; 6] = [2, 4, 6, 8, 10, 12];

type Modes = Array1<Complex64>;

struct Solver<'a> {
    terms: Terms,
    extras: &'a Extras,
    /// The factors in x at the nodes.
    profiles: Vec<(Coefficient, Array1<f64>)>,
    fft: Arc<dyn Fft<f64>>,
    buffers: [Vec<Complex64>; 2],
    rate: Modes,
    work: usize,
}

/// The solution from the interpolant of the datum, at the same nodes, at `times` that start with 0.
///
/// If the work runs out, the frames end with one at the time that was reached.
pub fn solve(
    model: &Model,
    times: &[f64],
    precision: Precision,
    effort: f64,
) -> Result<Frames, Dropped> {
    let Model { terms, ref extras, ref datum, .. } = *model;
    let mut modes = modes_of(datum);
    let mut size = norm(&modes);
    let band =
        modes.iter().rposition(|mode| mode.norm() > 0.01 * precision.tail * size).unwrap_or(0);

    // The harmonics of a narrow band are this far apart, and must not leap over the empty modes.
    let strongest = (1..modes.len()).max_by(|&a, &b| modes[a].norm().total_cmp(&modes[b].norm()));
    let strongest = strongest.filter(|_| size > 0.0).unwrap_or(0);
    // So must those of a faint wave that stands alone.
    let stands_alone = |&k: &usize| {
        let below = modes[k - 1].norm().max(modes[k - 2].norm());
        modes[k].norm() > (100.0 * below).max(0.1 * precision.tail.sqrt() * size)
    };
    let carrier = strongest.max((2..modes.len()).rfind(stands_alone).unwrap_or(0));
    let leap = carrier * if terms.cubic == 0.0 { 1 } else { 2 };

    let mut solver = Solver::new(terms, extras, (band + leap).max(3 * extras.band() / 2) + 8, 0);
    modes = solver.holding(&modes);
    let end = times[times.len() - 1];
    // A forcing may start from nothing, so errors are relative to at least this.
    let least = extras.forcing.map_or(0.0, |forcing| 1e-7 * forcing.profile.height.abs() * end);
    let (mut now, mut step) = (0.0, 1e-4 * end);
    let mut frames = Frames { times: vec![0.0], values: vec![datum.clone()] };
    let stops = extras.stops().into_iter().filter(|&stop| stop < end).map(|stop| (stop, false));
    let mut stops: Vec<_> = times[1..].iter().map(|&time| (time, true)).chain(stops).collect();
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (time, is_frame) in stops {
        while now < time && (solver.work as f64) < effort * precision.most_work {
            let size_of_step = f64::min(step, time - now);
            let (next, error) = solver.step(&modes, now, size_of_step);
            size = size.max(norm(&modes)).max(least);
            let empty = (next.len() / 3).max(leap);
            let top = next.iter().rev().take(empty).map(|mode| mode.norm()).fold(0.0, f64::max);
            let factor = (0.8 * (precision.step * size / error).powf(1.0 / 11.0)).clamp(0.2, 2.0);
            if error.is_nan() || error > precision.step * size {
                step = size_of_step * factor.min(0.8);
            } else if top > precision.tail * size {
                solver = Solver::new(terms, extras, 5 * modes.len() / 4, solver.work);
                modes = solver.holding(&modes);
            } else {
                now = if size_of_step < step { time } else { now + step };
                step = if size_of_step < step { step } else { step * factor };
                modes = next;
            }
        }
        let is_out_of_work = now < time;
        if is_out_of_work && (now == 0.0 || size <= least) {
            return Err(Dropped::OutOfWork);
        }
        let reached = now.min(time);
        if (is_frame || is_out_of_work) && frames.times.last() != Some(&reached) {
            frames.times.push(reached);
            frames.values.push(values_of(&modes, datum.len()));
        }
        if is_out_of_work {
            break;
        }
    }
    Ok(frames)
}

/// The modes of the interpolant of these `values`, for k ≥ 0.
fn modes_of(values: &Array1<f64>) -> Modes {
    let n = values.len();
    let mut sums: Vec<_> = values.iter().map(Complex64::from).collect();
    FftPlanner::new().plan_fft_forward(n).process(&mut sums);
    // The Nyquist mode is shared between k and −k.
    (0..=n / 2).map(|k| sums[k] / if 2 * k == n { 2 * n } else { n } as f64).collect()
}

/// The values at `n` nodes, which may be too few to resolve the `modes`.
fn values_of(modes: &Modes, n: usize) -> Array1<f64> {
    let mut aliased = vec![Complex64::ZERO; n];
    modes.iter().enumerate().for_each(|(k, mode)| aliased[k % n] += mode);
    FftPlanner::new().plan_fft_inverse(n).process(&mut aliased);
    aliased.iter().map(|sum| 2.0 * sum.re - modes[0].re).collect()
}

fn norm(modes: &Modes) -> f64 {
    modes.iter().map(|mode| mode.norm_sqr()).sum::<f64>().sqrt()
}

impl<'a> Solver<'a> {
    /// A solver for at least this many `modes`. Only the top third of them, which stays empty, can
    /// be reached by aliasing.
    fn new(terms: Terms, extras: &'a Extras, modes: usize, work: usize) -> Self {
        let points_per_mode = if terms.cubic == 0.0 { 2.0 } else { 2.7 };
        let least = (points_per_mode * modes as f64) as usize + 1;
        let points = [2, 3, 5].map(|odd| odd * least.div_ceil(odd).next_power_of_two());
        let points = points.into_iter().min().unwrap();
        let modes = ((points - 1) as f64 / points_per_mode) as usize;
        let nodes = Array1::from_shape_fn(points, |j| TAU * j as f64 / points as f64);
        Self {
            terms,
            extras,
            profiles: extras
                .in_space
                .iter()
                .map(|&(c, factor)| (c, nodes.mapv(|x| factor.at(x))))
                .collect(),
            fft: FftPlanner::new().plan_fft_forward(points),
            buffers: [points, 2 * points].map(|len| vec![Complex64::ZERO; len]),
            rate: (0..=modes).map(|k| terms.symbol(k as f64) + extras.symbol(k as f64)).collect(),
            work,
        }
    }

    fn holding(&self, modes: &Modes) -> Modes {
        (0..self.rate.len()).map(|k| modes.get(k).copied().unwrap_or_default()).collect()
    }

    /// The derivative of this `order` at the nodes.
    fn derivative(&mut self, modes: &Modes, order: i32) -> Array1<f64> {
        let [values, scratch] = &mut self.buffers;
        let points = values.len();
        values.fill(Complex64::ZERO);
        for (k, mode) in modes.iter().enumerate() {
            let mode = mode * Complex64::new(0.0, k as f64).powi(order);
            (values[(points - k) % points], values[k]) = (mode, mode.conj());
        }
        self.fft.process_with_scratch(values, scratch);
        values.iter().map(|value| value.re).collect()
    }

    /// All but the constant linear terms at the time `t`.
    fn explicit(&mut self, modes: &Modes, t: f64) -> Modes {
        use Coefficient::*;
        let (terms, extras) = (self.terms, self.extras);
        if !extras.vary() {
            return self.nonlinear(modes);
        }
        let [u, u_x] = [0, 1].map(|order| self.derivative(modes, order));
        let (points, mut sum) = (u.len(), Array1::zeros(u.len()));
        if let Some(forcing) = extras.forcing {
            sum = Array1::from_shape_fn(points, |j| forcing.at(TAU * j as f64 / points as f64, t));
        }
        // Each coefficient as it stands on the left, and how much of it `rate` holds.
        for (which, value, held) in [
            (Advection, terms.advection, 1.0),
            (Nonlinearity, terms.nonlinearity, 0.0),
            (Cubic, terms.cubic, 0.0),
            (Dispersion, terms.dispersion, 1.0),
            (Viscosity, -terms.viscosity, 1.0),
            (Damping, extras.damping, 1.0),
        ] {
            let in_time =
                extras.in_time.iter().find(|(c, _)| *c == which).map_or(1.0, |(_, s)| s.at(t));
            let in_space = self.profiles.iter().position(|(c, _)| *c == which);
            if value == 0.0 || in_time == held && in_space.is_none() {
                continue;
            }
            let term = match which {
                Advection => u_x.clone(),
                Nonlinearity => &u * &u_x,
                Cubic => &u * &u * &u_x,
                Dispersion => self.derivative(modes, 3),
                Viscosity => self.derivative(modes, 2),
                _ => u.clone(),
            };
            match in_space {
                Some(i) => sum -= &((&self.profiles[i].1 * in_time - held) * value * term),
                None => sum.scaled_add((held - in_time) * value, &term),
            }
        }
        let [values, scratch] = &mut self.buffers;
        values.iter_mut().zip(sum).for_each(|(value, sum)| *value = (sum / points as f64).into());
        self.fft.process_with_scratch(values, scratch);
        self.work += 3 * points;
        values[..modes.len()].iter().copied().collect()
    }

    /// −∂ₓ(εu²/2 + γu³/3).
    fn nonlinear(&mut self, modes: &Modes) -> Modes {
        let ([values, scratch], Terms { nonlinearity, cubic, .. }) =
            (&mut self.buffers, self.terms);
        let points = values.len();
        values.fill(Complex64::ZERO);
        for (k, mode) in modes.iter().enumerate() {
            (values[(points - k) % points], values[k]) = (*mode, mode.conj());
        }
        self.fft.process_with_scratch(values, scratch);
        for u in values.iter_mut() {
            *u = (u.re * u.re * (nonlinearity / 2.0 + cubic * u.re / 3.0) / points as f64).into();
        }
        self.fft.process_with_scratch(values, scratch);
        self.work += points;
        (0..modes.len()).map(|k| Complex64::new(0.0, -(k as f64)) * values[k]).collect()
    }

    /// The modes after a `step` from the time `t`, and an estimate of their error.
    fn step(&mut self, modes: &Modes, t: f64, step: f64) -> (Modes, f64) {
        let first = self.explicit(modes, t);
        let mut table: Vec<Modes> = Vec::new();
        for (row, substeps) in SUBSTEPS.into_iter().enumerate() {
            let h = step / substeps as f64;
            let flow = self.rate.mapv(|rate| (h * rate).exp());
            let (mut before, mut now) = (modes.clone(), (&first * h + modes) * &flow);
            for i in 1..substeps {
                let next =
                    (self.explicit(&now, t + i as f64 * h) * (2.0 * h) + before * &flow) * &flow;
                (before, now) = (now, next);
            }
            for (column, entry) in table.iter_mut().enumerate() {
                let ratio = (substeps as f64 / SUBSTEPS[row - column - 1] as f64).powi(2);
                let better = (&now - &*entry) / (ratio - 1.0) + &now;
                (*entry, now) = (now, better);
            }
            table.push(now);
        }
        let best = table.pop().unwrap();
        let error = norm(&(&best - &table[table.len() - 1]));
        (best, error)
    }
}
