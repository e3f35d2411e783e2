//! Where a problem on the line comes to rest, and at which levels.

use kdv_core::internal::{LineDatum, ScanPoints, Span, hull, range};
use kdv_grid::check::Short;
use kdv_grid::require;
use kdv_model::{Coefficient, Equation, Term};

use super::in_time::{InTime, Period};
use crate::{Error, Problem, Result};

/// A forcing must be below this share of its peak at the ends of the scan.
const VANISHED: f64 = 1e-6;

/// A factor's departure from its far value counts this many times, as it acts all through the run.
const FACTOR_WEIGHT: f64 = 10.0;

/// Under a damping that varies in t, a level is kept steady if it is within this many times what is
/// negligible. The error of that shows as a leak.
const FAINT_LEVEL: f64 = 100.0;

/// A far level, which a damping makes decay.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) value: f64,
    pub(super) decay: f64,
    origin: f64,
}

impl Level {
    pub(super) fn at(self, t: f64) -> f64 {
        self.value * (self.decay * (self.origin - t)).exp()
    }
}

/// A factor in x, by its two far values and its least and greatest.
#[derive(Clone, Copy)]
pub(super) struct Factor {
    pub(super) coefficient: Coefficient,
    pub(super) far: [f64; 2],
    pub(super) range: [f64; 2],
    /// The points beyond which it may have overflowed.
    pub(super) finite: [f64; 2],
}

/// What the problem comes to far away, and how far that is. Pairs are for the left and the right.
pub(super) struct FarField {
    pub(super) scan: ScanPoints,
    /// The datum at its points.
    pub(super) datum: Vec<f64>,
    /// The parts of the span, of which there is one if nothing changes the speeds of the waves.
    pub(super) periods: Vec<Period>,
    pub(super) span: f64,
    pub(super) levels: [Level; 2],
    pub(super) factors: Vec<Factor>,
    /// Whether the levels, and the source that holds the ramp between them, are the same at all t.
    pub(super) is_steady: bool,
    /// A guess at the height of the waves that a forcing makes, and the time when it is strongest.
    pub(super) forced_height: f64,
    pub(super) strongest: f64,
    /// The points beyond which the forcing may overflow, since it has vanished half as far away.
    pub(super) finite_forcing: [f64; 2],
    /// The larger of that height and the datum's range.
    pub(super) height: f64,
    /// How far from rest the problem is at each point, as a share of the height.
    pub(super) deviation: [Vec<f64>; 2],
}

impl FarField {
    /// Scans a `problem` over a `span`. A level that is `negligible` is kept steady.
    pub(super) fn new<E: From<Error>>(
        problem: &Problem,
        datum: &LineDatum,
        span: Span,
        negligible: f64,
        charge: impl FnMut(f64) -> Result<(), E>,
    ) -> Result<Self, E> {
        let (equation, grid) = (problem.equation(), problem.grid());
        let is_wide = datum.is_function() || equation.depends_on_space();
        let scan = if is_wide { ScanPoints::wide(grid) } else { ScanPoints::narrow(grid) };
        let InTime { mut periods, forcing, strongest, .. } =
            InTime::scan(equation, &scan, span, charge)?;
        let (datum, origin, span) = (datum.over(&scan), span.start, span.length());
        check_vanishing(&forcing, &scan)?;
        let finite_forcing = twice_the_support(&forcing, &scan);
        let forced_height = forced_height(equation, &scan, &forcing, span);
        let [low, high] = range(&datum[..]);
        let heights = [(high - low).max(forced_height), high.max(-low), 1.0];
        let height = heights.into_iter().find(|&height| height > 0.0).unwrap_or(1.0);
        let (far, rounding) = (ends(&datum), 4.0 * f64::EPSILON * high.max(-low));
        let mut deviation = far.map(|level| {
            let of = |(u, f): (&f64, &f64)| ((u - level).abs() - rounding).max(f * span) / height;
            datum.iter().zip(&forcing).map(of).collect::<Vec<f64>>()
        });
        let factors = factors(equation, &scan, &mut deviation)?;

        let mut levels = far.map(|value| Level { value, decay: 0.0, origin });
        let is_unsteady = equation.has_term(Term::FactorInTime(Coefficient::Damping));
        let faint = if is_unsteady { FAINT_LEVEL * negligible } else { negligible };
        if far.iter().any(|level| level.abs() > faint * height) {
            let dampings = far_dampings(equation, &factors, far)?;
            levels.iter_mut().zip(dampings).for_each(|(level, decay)| level.decay = decay);
        }
        let has_ramp = (far[0] - far[1]).abs() > negligible * height;
        let drifts = equation.extra_terms().any(|term| matches!(term, Term::FactorInTime(_)));
        let is_steady = levels.iter().all(|level| level.decay == 0.0) && !(has_ramp && drifts);
        if is_steady && !drifts {
            periods = vec![(span, origin, periods[0].2)];
        }
        Ok(Self {
            scan,
            datum,
            periods,
            span,
            levels,
            factors,
            is_steady,
            forced_height,
            strongest,
            finite_forcing,
            height,
            deviation,
        })
    }

    /// The point on this `side` beyond which the deviation is below `share`, if it is ever above.
    pub(super) fn extent(&self, side: usize, share: f64) -> Option<f64> {
        let (mut deviation, points) = (self.deviation[side].iter(), &self.scan.points);
        let beyond = match side {
            0 => deviation.position(|&size| size > share)?.saturating_sub(1),
            _ => deviation.rposition(|&size| size > share)? + 1,
        };
        Some(points[beyond.min(points.len() - 1)])
    }

    /// The largest departure from rest that lies outside these two `ends`.
    pub(super) fn deviation_beyond(&self, [left, right]: [f64; 2]) -> f64 {
        let points = &self.scan.points;
        let [first, last] = [left, right].map(|end| points.partition_point(|&x| x < end));
        let outside = self.deviation[0][..first].iter().chain(&self.deviation[1][last..]);
        self.height * outside.fold(0.0, |top: f64, &size| top.max(size))
    }
}

fn ends(values: &[f64]) -> [f64; 2] {
    [values[0], values[values.len() - 1]]
}

/// Refuses a forcing whose `largest` size at the outermost points of the `scan` is not negligible.
fn check_vanishing(largest: &[f64], scan: &ScanPoints) -> Result<()> {
    let (peak, count) = (range(largest)[1], largest.len());
    for j in (0..count.min(8)).flat_map(|j| [j, count - 1 - j]) {
        require!(
            largest[j] <= VANISHED * peak,
            "the forcing does not vanish far away: its size is {:.4} at x = {:.4}; on the whole \
             line, give one that tends to 0 on each side",
            Short(largest[j]),
            Short(scan.points[j])
        );
    }
    Ok(())
}

/// The points that are twice as far from the middle of the window as its ends, or as any at which
/// the `largest` size of a forcing has not vanished.
fn twice_the_support(largest: &[f64], scan: &ScanPoints) -> [f64; 2] {
    let (window, faint) = (&scan.points[scan.window.clone()], VANISHED * range(largest)[1]);
    let support = scan.points.iter().zip(largest).filter(|(_, size)| **size > faint);
    let [first, last] = ends(window);
    let reached = support.fold([first, last], |reached, (&x, _)| hull(reached, [x; 2]));
    reached.map(|x| 2.0 * x - first.midpoint(last))
}

/// A `forcing` builds up the solution for the whole `span`, or until the flux carries off as much.
fn forced_height(equation: &Equation, scan: &ScanPoints, forcing: &[f64], span: f64) -> f64 {
    let (supply, [_, peak]) = (scan.integral(forcing, |f| f), range(forcing));
    let by_square = supply.sqrt() / equation.nonlinearity().abs().sqrt();
    let by_cube = supply.cbrt() / equation.cubic().abs().cbrt();
    (peak * span).min(by_square).min(by_cube)
}

/// The factors in x. Where they differ from their far values is added to the `deviation`.
fn factors(
    equation: &Equation,
    scan: &ScanPoints,
    deviation: &mut [Vec<f64>; 2],
) -> Result<Vec<Factor>> {
    let varies = |&which: &Coefficient| equation.has_term(Term::FactorInSpace(which));
    let factor = |coefficient| {
        let (mut values, window) = (vec![0.0; scan.points.len()], scan.window.clone());
        // Only within the window must it be finite already.
        let _ = equation.sample_factor_in_space(coefficient, &scan.points, &mut values);
        let (nodes, in_window) = (&scan.points[window.clone()], &mut values[window]);
        equation.sample_factor_in_space(coefficient, nodes, in_window)?;
        let finite = scan.level_off(&format!("the factor on the {coefficient}"), &mut values)?;
        let (far, range @ [low, high]) = (ends(&values), range(&values[..]));
        for (deviation, far) in deviation.iter_mut().zip(far) {
            for (deviation, value) in deviation.iter_mut().zip(&values) {
                let departure = (value - far).abs() / high.max(-low) - 4.0 * f64::EPSILON;
                *deviation = deviation.max(FACTOR_WEIGHT * departure);
            }
        }
        Ok(Factor { coefficient, far, range, finite })
    };
    Coefficient::ALL.into_iter().filter(varies).map(factor).collect()
}

/// The rates at which the two far `levels` decay.
fn far_dampings(equation: &Equation, factors: &[Factor], levels: [f64; 2]) -> Result<[f64; 2]> {
    let factor = factors.iter().find(|factor| factor.coefficient == Coefficient::Damping);
    let dampings = factor.map_or([1.0; 2], |factor| factor.far).map(|far| far * equation.damping());
    require!(
        dampings == [0.0; 2] || !equation.has_term(Term::FactorInTime(Coefficient::Damping)),
        "the datum has the far levels {:.4} and {:.4}, but on the whole line a damping that varies \
         in t needs levels of 0; widen the window, or solve for u·exp(∫σ dt), which has no damping",
        Short(levels[0]),
        Short(levels[1])
    );
    Ok(dampings)
}
