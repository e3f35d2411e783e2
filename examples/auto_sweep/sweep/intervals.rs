//! Random problems on an interval, each with its solution.

use std::f64::consts::TAU;

use kdv::ndarray::{Array1, s};
use kdv::prelude::*;

use super::case::Case;
use super::dropped::Dropped;
use super::family::{AUTO_REFERENCE_TOLERANCE, Family, Reference};
use super::frames::{Frames, relative_error, time_with_frames_at};
use super::independent::{self, Precision};
use super::model::Model;
use super::random::Random;
use super::terms::Terms;

pub const FAMILIES: &[Family] = &[
    Family::new("passing solitons", Reference::Exact, passing_solitons),
    Family::new("cnoidal wave", Reference::Exact, cnoidal_wave),
    Family::new("weak fast inflow", Reference::Exact, weak_fast_inflow),
    Family::new("manufactured", Reference::Exact, manufactured),
    Family::new("walls", Reference::FixedSteps, walls),
    Family::new("wave maker", Reference::FixedSteps, wave_maker),
    Family::new("open ends", Reference::Independent, open_ends),
    Family::new("corners", Reference::Auto, corners),
    Family::new("measured inflow", Reference::Auto, measured_inflow),
];

/// A reference by fixed steps must agree this well with one of two thirds the steps and modes.
const AGREEMENT: f64 = 1e-9;

/// The work budget of a reference by `Auto` at an effort of 1: a second or two.
const AUTO_BUDGET: f64 = 3e8;

/// The start, and frames up to `end`: one, even, or random and at least `earliest` of the way.
fn times(random: &mut Random, end: f64, earliest: f64) -> Vec<f64> {
    let (count, is_even) = (random.pick(&[1, 1, 3, 10, 40, 200]), random.pick(&[true, false]));
    let mut share = |frame| match is_even {
        true => f64::from(frame) / f64::from(count),
        false => random.size(earliest, 1.0),
    };
    let mut times: Vec<f64> =
        (1..count).map(|frame| end * share(frame)).chain([0.0, end]).collect();
    times.sort_by(f64::total_cmp);
    times
}

fn grid(random: &mut Random, left: f64, right: f64) -> kdv::Result<Grid> {
    Ok(Grid::bounded(left, right, random.pick(&[9, 30, 101, 256, 1001]))?)
}

/// KdV with any signs, and sometimes advection.
fn kdv(random: &mut Random) -> Equation {
    let advection = random.between(-5.0, 5.0);
    Equation::kdv()
        .with_advection(random.once_in(2.0, advection))
        .with_nonlinearity(6.0 * random.sign())
        .with_dispersion(random.sign())
}

/// The same, and sometimes a cubic term, viscosity, damping or gain, or a bottom that shoals.
fn any_equation(random: &mut Random) -> Equation {
    let [cubic, viscosity, damping] =
        [random.between(-3.0, 3.0), random.size(0.01, 1.0), random.between(-0.3, 1.0)];
    let equation = kdv(random)
        .with_cubic(random.once_in(3.0, cubic))
        .with_viscosity(random.once_in(3.0, viscosity))
        .with_damping(random.once_in(3.0, damping));
    let (depth, centre) = (random.between(-0.6, 0.6), random.between(-4.0, 4.0));
    match random.pick(&[true, false, false]) {
        true => equation.vary_in_space(Coefficient::Dispersion, move |x| {
            1.0 + depth * (0.5 * (x - centre)).tanh()
        }),
        false => equation,
    }
}

/// The case whose datum and ends are those of an `exact` solution.
fn exactly(
    random: &mut Random,
    equation: Equation,
    [length, end]: [f64; 2],
    exact: impl Fn(f64, f64) -> f64 + Clone + Send + Sync + 'static,
) -> Result<Case, Dropped> {
    let (grid, times, datum) =
        (grid(random, -0.5 * length, 0.5 * length)?, times(random, end, 1e-7), exact.clone());
    let frames = Frames::sampled(times, |t| grid.sample(|x| exact(x, t)));
    let problem = Problem::bounded_from_fn(equation, grid, move |x| datum(x, 0.0), exact)?;
    Ok(Case::new(problem, frames, end))
}

fn passing_solitons(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (equation, count) = (kdv(random), random.pick(&[1, 2, 3]));
    let mut soliton =
        |i| (0.6 + 0.4 * f64::from(i) + random.between(0.0, 0.3), random.between(-3.0, 3.0));
    let exact = MultiSoliton::new(&equation, &(0..count).map(&mut soliton).collect::<Vec<_>>())?;
    let (length, end) = (random.size(8.0, 40.0), random.size(0.3, 6.0));
    let lead = random.between(0.0, 0.7);
    exactly(random, equation, [length, end], move |x, t| exact.value(x, t - lead))
}

fn cnoidal_wave(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (equation, period) = (kdv(random), random.size(4.0, 10.0));
    let wave = CnoidalWave::new(&equation, random.between(0.1, 0.99), period)?;
    let wave = wave.with_trough(random.between(-1.0, 1.0))?;
    let size = [period * random.size(0.2, 8.0), random.size(0.1, 10.0)];
    exactly(random, equation, size, move |x, t| wave.value(x, t))
}

/// A long wave, and a weak one so short and fast that elements and steps for the first would lose it.
fn weak_fast_inflow(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let equation = kdv(random).with_nonlinearity(0.0);
    let long = LinearWave::new(&equation, random.size(0.1, 1.0))?;
    let (k, amplitude) = (random.size(3.0, 20.0), random.size(1e-9, 1e-2));
    let short = LinearWave::new(&equation, k)?;
    let size = [random.size(2.0, 30.0), random.size(10.0, 1000.0) / k.powi(3)];
    exactly(random, equation, size, move |x, t| long.value(x, t) + amplitude * short.value(x, t))
}

/// Every term with factors in x and t, and the forcing under which two sine waves are the solution.
fn manufactured(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    use Coefficient::{Advection, Cubic, Damping, Dispersion, Nonlinearity, Viscosity};
    let mut equation = any_equation(random);
    if equation.viscosity() > 0.2 && random.pick(&[true, false]) {
        equation = equation.with_dispersion(0.0);
    }
    let terms = [Advection, Nonlinearity, Cubic, Dispersion, Viscosity, Damping];
    for which in terms {
        let [depth, rate, phase] = [0.7, 1.0, 6.0].map(|most| random.between(0.0, most));
        let factor = move |at: f64| 1.0 + depth * (rate * at + phase).sin();
        equation = match random.pick(&["x", "t", "both", "none"]) {
            "x" => equation.vary_in_space(which, factor),
            "t" => equation.vary_in_time(which, factor),
            "both" => equation.vary_in_space(which, factor).vary_in_time(which, factor),
            _ => equation,
        };
    }
    let waves = [(); 2].map(|()| [0.4, 2.0, 4.0, 3.0].map(|most| random.between(-most, most)));
    // The solution, its first three derivatives in x, and that in t.
    let exact = move |x: f64, t: f64| {
        waves.iter().fold(Array1::<f64>::zeros(5), |sum, &[height, k, frequency, phase]| {
            let (sin, cos) = (k * x - frequency * t + phase).sin_cos();
            sum + Array1::from(vec![sin, k * cos, -k * k * sin, -k.powi(3) * cos, -frequency * cos])
                * height
        })
    };
    let unforced = equation.clone();
    let forced = equation.with_forcing_array(move |x, t, out| {
        let (solution, mut factors) =
            (x.iter().map(|&x| exact(x, t)).collect::<Vec<_>>(), x.to_vec());
        out.iter_mut().zip(&solution).for_each(|(f, u)| *f = u[4]);
        for (i, which) in terms.into_iter().enumerate() {
            let size =
                unforced.coefficient(which) * unforced.factor_in_time(which, t).unwrap_or(f64::NAN);
            unforced
                .sample_factor_in_space(which, x, &mut factors)
                .expect("the factors are finite");
            for ((f, u), factor) in out.iter_mut().zip(&solution).zip(&factors) {
                *f += size * factor * [u[1], u[0] * u[1], u[0] * u[0] * u[1], u[3], -u[2], u[0]][i];
            }
        }
    });
    let size = [random.size(1.0, 15.0), random.size(0.1, 3.0)];
    exactly(random, forced, size, move |x, t| exact(x, t)[0])
}

/// The case of a smooth `problem`, by fixed steps and equal elements.
fn by_fixed_steps(
    random: &mut Random,
    problem: Problem,
    end: f64,
    [modes, steps]: [f64; 2],
) -> Result<Case, Dropped> {
    let time = time_with_frames_at(&times(random, end, 1e-3));
    let solve = |refinement: f64| {
        let scheme = SpectralElements::new((refinement * modes) as usize)
            .with_room(25.0 * end.cbrt() + 6.0 * end);
        let solution = problem.solve(scheme, time.clone().step(end / (refinement * steps)));
        solution.map(|solution| Frames::of(&solution, 1.0)).map_err(|_| Dropped::FixedStepsFailed)
    };
    let (coarse, fine) = (solve(1.0)?, solve(1.5)?);
    match relative_error(&coarse.values, &fine.values) < AGREEMENT {
        true => Ok(Case::new(problem, fine, end)),
        false => Err(Dropped::FixedStepsDisagree),
    }
}

fn hump(random: &mut Random) -> impl Fn(f64) -> f64 + Clone + use<> {
    let [height, width, centre] =
        [random.between(-1.0, 1.0), random.between(1.0, 1.6), random.between(-1.0, 1.0)];
    move |x| height * (-((x - centre) / width).powi(2)).exp()
}

fn walls(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (equation, grid, datum) = (any_equation(random), grid(random, -10.0, 10.0)?, hump(random));
    let problem = Problem::bounded_from_fn(equation, grid, datum, |_, _| 0.0)?;
    let end = random.size(0.1, 3.0);
    by_fixed_steps(random, problem, end, [256.0, 40.0 + 250.0 * end])
}

/// An `inflow` at either end of still water, and at the other a wall or none.
fn tank(random: &mut Random, inflow: End) -> kdv::Result<Problem> {
    let (equation, grid) = (any_equation(random), grid(random, -5.0, 5.0)?);
    let other = if random.pick(&[true, false]) { End::open() } else { End::fixed(0.0) };
    let [left, right] = if random.pick(&[true, false]) { [inflow, other] } else { [other, inflow] };
    Problem::between_from_fn(equation, grid, |_| 0.0, left, right)
}

/// A packet of waves, and a weak pulse that is far shorter than a step for them.
fn wave_maker(random: &mut Random, _effort: f64) -> Result<Case, Dropped> {
    let (end, height, frequency) =
        (random.size(2.0, 5.0), random.size(0.01, 0.4), random.size(0.3, 6.0));
    let (pulse, when) = (height * random.size(1e-7, 1e-1), random.between(0.3, 0.9));
    let paddle = End::moving(move |t| {
        let bump = |centre: f64, width: f64| (-((t / end - centre) / width).powi(2)).exp();
        height * (frequency * t).cos() * bump(0.6, 0.11) + pulse * bump(when, 0.005)
    });
    let problem = tank(random, paddle)?;
    by_fixed_steps(random, problem, end, [160.0, 500.0])
}

/// The reference is on a circle so wide that no wave comes round.
fn open_ends(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    /// The humps hold nothing faster: at k = 15 their spectrum is below rounding, and this is 3k².
    const TOP_SPEED: f64 = 675.0;
    const SPACING: f64 = 0.125;
    /// The cells on either side of x = 0 that are in the interval.
    const CELLS: usize = 80;

    let (viscosity, datum, end) = (random.size(0.01, 1.0), hump(random), random.size(0.05, 1.5));
    let equation = kdv(random).with_viscosity(random.once_in(3.0, viscosity));
    let middle = 2 * CELLS + (0.5 * TOP_SPEED * end / SPACING) as usize;
    let unit = TAU / (2.0 * middle as f64 * SPACING);
    let terms = Terms {
        advection: equation.advection() * unit,
        nonlinearity: equation.nonlinearity() * unit,
        dispersion: equation.dispersion() * unit.powi(3),
        viscosity: equation.viscosity() * unit.powi(2),
        ..Terms::default()
    };
    let values = Array1::from_shape_fn(2 * middle, |j| datum((j as f64 - middle as f64) * SPACING));
    let (circle, times) = (Model::new(terms, values), times(random, end, 1e-3));
    let mut frames = independent::solve(&circle, &times, Precision::FULL, effort)?;
    for u in &mut frames.values {
        *u = u.slice(s![middle - CELLS..=middle + CELLS]).to_owned();
    }
    let half = CELLS as f64 * SPACING;
    let grid = Grid::bounded(-half, half, 2 * CELLS + 1)?;
    let problem = Problem::between_from_fn(equation, grid, datum, End::open(), End::open())?;
    Ok(Case::new(problem, frames, end))
}

/// The case of a rough `problem`, by `Auto`. It is kept even if `Auto` refuses.
fn by_itself(random: &mut Random, problem: Problem, end: f64, effort: f64) -> Case {
    let times = times(random, end, 0.02);
    let auto = Auto::tolerance(AUTO_REFERENCE_TOLERANCE).work_budget(effort * AUTO_BUDGET);
    let reference = match problem.solve(auto, time_with_frames_at(&times)) {
        Ok(solution) => Ok(Frames::of(&solution, 1.0).values),
        Err(refusal) => Err(refusal.to_string()),
    };
    Case { setup: problem.into(), times, reference, planned_end: end }
}

/// A datum that disagrees with its ends in value or slope, and may have a jump of its own.
fn corners(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (equation, grid, datum) = (any_equation(random), grid(random, -2.0, 2.0)?, hump(random));
    let [left, right, step, place] = [0.3, 0.3, 0.3, 2.0].map(|most| random.between(-most, most));
    let step = random.once_in(3.0, step);
    let datum = move |x| datum(x) + if x < place { step } else { 0.0 };
    let problem =
        Problem::between_from_fn(equation, grid, datum, End::fixed(left), End::fixed(right));
    let end = random.size(0.1, 3.0);
    Ok(by_itself(random, problem?, end, effort))
}

/// A noisy record at uneven times.
fn measured_inflow(random: &mut Random, effort: f64) -> Result<Case, Dropped> {
    let (end, count, noise) =
        (random.size(1.0, 5.0), random.pick(&[5, 20, 100]), random.size(1e-6, 0.03));
    let jitter = |i| (f64::from(i) + random.between(-0.3, 0.3)) * end / f64::from(count);
    let times: Vec<f64> = (-1..=count + 1).map(jitter).collect();
    let levels: Vec<f64> =
        times.iter().map(|t| 0.2 * (2.0 * t).sin() + random.between(-noise, noise)).collect();
    let problem = tank(random, End::measured(&times, &levels)?)?;
    Ok(by_itself(random, problem, end, effort))
}
