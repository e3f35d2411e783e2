//! Random problems with jumps, kinks, seams and slow tails in their functions, at loose tolerances.

use std::f64::consts::{PI, TAU};

use kdv::num_complex::Complex64;
use kdv::prelude::*;

use super::case::Case;
use super::dropped::Dropped;
use super::extras::{Extras, Forcing, Profile, Signal};
use super::family::{Family, Reference};
use super::forced_modes::{Wave, solution};
use super::frames::Frames;
use super::ingredients::{equation, field, sample, solved, times};
use super::model::Model;
use super::random::Random;

pub const FAMILIES: &[Family] = &[
    Family::new("held", Reference::Independent, held),
    Family::new("rough forcing", Reference::Exact, rough_forcing),
    Family::new("viscous step", Reference::Exact, viscous_step),
    Family::new("soliton of a box", Reference::Exact, soliton_of_a_box),
    Family::new("algebraic soliton", Reference::Exact, algebraic_soliton),
    Family::new("steady shock", Reference::Exact, steady_shock),
];

/// A rough forcing is summed over this many modes, which leaves 1e-9 of its effect.
const MODES: u32 = 2000;

/// A forcing or a factor that jumps at even times, by random amounts.
fn held(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (strength, end) = (random.size(0.05, 0.3), random.size(0.3, 3.0));
    let (period, seed) = (end / random.size(3.0, 600.0), random.between(1.0, 2.0));
    let signal = |base, height| Signal::Held { base, height, period, seed, until: end };
    let mut extras = Extras::default();
    match random.pick(&[None, None, Some(Coefficient::Dispersion), Some(Coefficient::Nonlinearity)])
    {
        Some(coefficient) => extras.in_time.push((coefficient, signal(1.0, 0.5))),
        None => {
            let profile = Profile {
                height: random.size(0.01, 3.0),
                sharpness: 1.0,
                carrier: 1.0,
                ..Profile::default()
            };
            let speed = random.once_in(3.0, 1.0);
            extras.forcing = Some(Forcing { profile, speed, signal: signal(0.0, 1.0) });
        }
    }
    let (terms, datum) = (equation(random, strength), field(random) * 0.5);
    solved(random, Model::new(terms, datum).with(extras), end, effort)
}

/// A box, a hat or a seam, which may move and may swing, in a linear equation.
fn rough_forcing(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (span, radius, middle) =
        (random.size(0.1, 3.0), random.size(0.05, 2.0), random.between(0.0, TAU));
    let (kind, height) = (random.pick(&["box", "hat", "seam"]), random.size(0.01, 3.0) / span);
    let (speed, swing) = (random.between(-1.0, 1.0) / span, random.size(1.0, 30.0) / span);
    let (speed, swing) = (random.once_in(4.0, speed), random.once_in(1.5, swing));
    let middle = if kind == "seam" { PI } else { middle };
    let shape = move |x: f64| match (kind, (x - middle + PI).rem_euclid(TAU) - PI) {
        ("box", y) => f64::from(y.abs() < radius),
        ("hat", y) => (1.0 - y.abs() / radius).max(0.0),
        (_, y) => y / PI,
    };
    // Its mean, and twice its modes.
    let mode = |k: f64| match (kind, k) {
        ("box", 0.0) => Complex64::from(radius / PI),
        ("hat", 0.0) => Complex64::from(radius / TAU),
        (_, 0.0) => Complex64::ZERO,
        ("box", _) => Complex64::cis(-k * middle) * 2.0 * (k * radius).sin() / (PI * k),
        ("hat", _) => {
            Complex64::cis(-k * middle) * 2.0 * (1.0 - (k * radius).cos()) / (PI * radius * k * k)
        }
        _ => Complex64::new(0.0, 2.0 / (PI * k)),
    };
    let halves =
        |k: f64| [swing, -swing].map(|own| Wave::new(k, own - k * speed, 0.5 * height * mode(k)));
    let forcing: Vec<Wave> = (0..MODES).map(f64::from).flat_map(halves).collect();

    let (points, viscosity) = (random.pick(&[32, 100, 256]), random.once_in(3.0, 0.1));
    let symbol = |k: f64| Complex64::new(-viscosity * k * k, k.powi(3));
    let frames =
        Frames::sampled(times(random, span), |t| solution((1.0, &forcing), symbol, points, t));
    let linear = Equation::kdv().with_nonlinearity(0.0).with_viscosity(viscosity);
    let equation = match (speed, swing, random.pick(&[true, false])) {
        (0.0, 0.0, true) => linear.with_steady_forcing(move |x| height * shape(x)),
        _ => linear.with_forcing(move |x, t| height * shape(x - speed * t) * (swing * t).cos()),
    };
    let problem =
        Problem::new(equation, Grid::periodic(0.0, TAU, points)?, sample(points, f64::cos))?;
    Ok(Case::new(problem, frames, span))
}

/// A few even frames up to `end`.
fn even_times(random: &mut Random, end: f64) -> Vec<f64> {
    let count = random.pick(&[1, 2, 5]);
    (0..=count).map(|frame| end * f64::from(frame) / f64::from(count)).collect()
}

/// The case of an `exact` solution on the line, whose datum is given as a function.
fn on_line(
    (equation, window): (Equation, Grid),
    times: Vec<f64>,
    exact: impl Fn(f64, f64) -> f64 + Copy + Send + Sync + 'static,
) -> Result<Case, Dropped> {
    let (end, problem) = (
        times[times.len() - 1],
        Problem::on_line_from_fn(equation, window, move |x| exact(x, 0.0))?,
    );
    Ok(Case::new(problem, Frames::sampled(times, |t| window.sample(|x| exact(x, t))), end))
}

/// The Riemann problem of Burgers' equation, by the transformation of Cole and Hopf.
fn viscous_step(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (viscosity, end, at) =
        (random.size(0.05, 1.0), random.size(0.5, 8.0), random.between(-3.0, 3.0));
    let (left, right) = (random.between(-1.0, 1.0), random.between(-1.0, 1.0));
    let exact = move |x: f64, t: f64| {
        let (x, width) = (x - at, (4.0 * viscosity * t).sqrt());
        let weight = |level: f64, side: f64| {
            (level * (0.5 * level * t - x) / (2.0 * viscosity)).exp()
                * libm::erfc(side * (x - level * t) / width)
        };
        let (of_left, of_right) = (weight(left, 1.0), weight(right, -1.0));
        match t {
            0.0 => {
                if x < 0.0 {
                    left
                } else {
                    right
                }
            }
            _ => (left * of_left + right * of_right) / (of_left + of_right),
        }
    };
    let equation = Equation::kdv().with_dispersion(0.0).with_viscosity(viscosity);
    let window = Grid::bounded(-12.0, 12.0, random.pick(&[50, 241]))?;
    on_line((equation, window), even_times(random, end), exact)
}

/// The one soliton of a box under u_t + 6uu_x + u_xxx = 0, in a window that only it has reached.
fn soliton_of_a_box(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    // The bound state is cos px inside the box on [−1, 1], and falls as e^{−κ|x|} outside.
    let p: f64 = random.between(0.88, 1.0);
    let kappa = p * p.tan();
    let (height, inside) =
        (p * p + kappa * kappa, (1.0 + (2.0 * p).sin() / (2.0 * p)) / p.cos().powi(2));
    let norming = (2.0 * kappa).exp() / (inside + kappa.recip());
    let (speed, first) = (4.0 * kappa * kappa, (norming / (2.0 * kappa)).ln() / (2.0 * kappa));
    let exact = move |x: f64, t: f64| match t {
        0.0 => height * f64::from(x.abs() < 1.0),
        _ => 2.0 * (kappa / (kappa * (x - first - speed * t)).cosh()).powi(2),
    };
    // The radiation falls off as an Airy function ahead of the box, and is below 1e-8 here.
    let end = random.between(4.5, 6.0);
    let middle = first + speed * end;
    let window = Grid::bounded(middle - 2.0, middle + 4.0, 49)?;
    on_line((Equation::kdv().with_nonlinearity(6.0), window), vec![0.0, end], exact)
}

/// The soliton of mKdV that stands on a level, and has tails of 1/x².
fn algebraic_soliton(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (level, at, end) =
        (random.sign() * random.size(0.2, 0.6), random.between(-8.0, 8.0), random.size(0.3, 6.0));
    // The frame may undo the speed that the level gives to everything.
    let advection = -6.0 * level * level * random.pick(&[0.0, 1.0, 2.0]);
    let speed = 6.0 * level * level + advection;
    let exact = move |x: f64, t: f64| {
        level - 4.0 * level / (1.0 + (2.0 * level * (x - at - speed * t)).powi(2))
    };
    let equation = Equation::kdv().with_nonlinearity(0.0).with_cubic(6.0).with_advection(advection);
    on_line((equation, Grid::bounded(-15.0, 15.0, 151)?), even_times(random, end), exact)
}

/// Burgers' equation between two levels, long after its shock has come to rest. Where that is, is
/// exponentially sensitive to them.
fn steady_shock(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (viscosity, place) = (random.size(0.04, 0.3), random.between(0.3, 0.8));
    let steady = move |x: f64| -((x - place) / (2.0 * viscosity)).tanh();
    let ([left, right], grid) = ([-1.0, 1.0].map(steady), Grid::bounded(-1.0, 1.0, 201)?);
    let datum = grid.sample(|x| left + 0.5 * (right - left) * (1.0 + x));
    // The shock creeps at about the rate of its tail at the nearer end.
    let end = random.size(100.0, 1e4) * ((1.0 - place) / viscosity).exp();
    let frames = Frames { times: vec![0.0, end], values: vec![datum.clone(), grid.sample(steady)] };
    let equation = Equation::kdv().with_dispersion(0.0).with_viscosity(viscosity);
    Ok(Case::new(
        Problem::between(equation, grid, datum, End::fixed(left), End::fixed(right))?,
        frames,
        end,
    ))
}
