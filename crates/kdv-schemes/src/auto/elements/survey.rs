//! What the ends, the factors and the forcing of an interval do, from a scan of them.
//!
//! Each step must agree with all the samples of the scan that it spans, and with every measurement.
//! What it misses of them counts as its error. Only a pulse between two samples can go unseen.
//! The steps end at each jump that the scan finds.

use kdv_core::internal::{
    Cell, EMPTY_RANGE, Ends, Range, Span, TimeScan, hull, magnitude, product, range,
};
use kdv_grid::require;
use ndarray::Array1;

use crate::auto::ledger::Ledger;
use crate::auto::report::Outcome;
use crate::kernels::elements::conditions::Conditions;
use crate::kernels::elements::legendre::NODES;
use crate::kernels::elements::mapped::{
    ADVECTION, COEFFICIENTS, CUBIC, DISPERSION, FIRST_END, FORCING_SAMPLE, LAST_END, MappedProblem,
    NONLINEARITY, SIGNALS, SLOPE, VISCOSITY,
};
use crate::kernels::elements::mesh::Field;
use crate::kernels::elements::radau::RADAU;
use crate::kernels::elements::stages::Stages;
use crate::{Diagnostic, Problem, Result};

/// The scan takes at least this many samples. They are cheap here, since each is a few numbers. It
/// is refined only to find jumps and what it has missed, since rejected steps close in on the rest.
const SAMPLES: f64 = 4096.0;

/// It passes over a flaw that is below this share of its signal.
const FAINTEST_JUMP: f64 = 1e-9;

/// The next pass of a scan, and the steps between the jumps that it finds, take about this many
/// times the work of the last.
const RUNS_PER_PASS: f64 = 30.0;

/// The range of a factor in x is sought at about this many points.
const RANGE_POINTS: usize = 512;

/// The first guess at the norm takes these shares of what the inflow could fill, and of what the
/// forcing could add up to. A low guess costs a few steps, and a high one a whole run.
const FED_SHARES: [f64; 2] = [0.1, 1e-3];

/// The rounding of a signal, after extrapolation.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// Noise below this share of a signal may be the rounding of its argument.
const NOISE_FLOOR: f64 = 1e-11;

type Sample = (f64, [f64; SIGNALS]);

pub(super) struct Survey {
    pub(super) mapped: MappedProblem,
    /// The times since the start, and the signals then. Empty if no signal ever changes.
    samples: Vec<Sample>,
    /// The times since the start of the measurements within the run.
    pub(super) knots: Vec<f64>,
    /// Those at which a signal jumps.
    pub(super) jumps: Vec<f64>,
    /// What the scan warns of.
    pub(super) sign: Option<Diagnostic>,
    /// Of each coefficient, over x and t.
    pub(super) ranges: [Range; COEFFICIENTS.len()],
    /// Of the datum and the ends.
    pub(super) levels: Range,
    /// A low guess at the largest norm that the ends and the forcing bring about.
    pub(super) fed_norm: f64,
}

/// How far each signal is from the polynomial of a step, and how much of that rounding explains.
pub(super) struct Misfit {
    pub(super) excess: [f64; SIGNALS],
    pub(super) rounding: [f64; SIGNALS],
}

impl Survey {
    pub(super) fn new(
        problem: &Problem,
        ends: &Ends,
        span: Span,
        ledger: &mut Ledger,
    ) -> Outcome<Self> {
        let (mapped, duration) = (MappedProblem::new(problem, ends, span.start, 1)?, span.length());
        let mut knots: Vec<f64> = ends.knots().into_iter().map(|knot| knot - span.start).collect();
        knots.retain(|&knot| 0.0 < knot && knot < duration);
        knots.dedup();

        // The end of the run comes first, so that an error names it.
        let last = mapped.signals(span.end.into())?.0;
        let (mut samples, scan) = scan(&mapped, span, &knots, ledger)?;
        let (jumps, sign) = (scan.jumps().collect(), scan.sign(span.largest_step));
        let in_time: [Range; SIGNALS] = std::array::from_fn(|i| {
            samples.iter().fold([last[i]; 2], |range, (_, signals)| hull(range, [signals[i]; 2]))
        });
        if in_time.iter().all(|[low, high]| low == high) {
            samples = Vec::new();
        }
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut ranges = [[0.0; 2]; COEFFICIENTS.len()];
        for (i, range) in ranges.iter_mut().enumerate() {
            *range = product(in_time[i], in_space(&mapped, i)?);
        }
        require!(
            ranges[DISPERSION][0] > 0.0 || ranges[VISCOSITY][0] > 0.0,
            "Auto needs dispersion or viscosity throughout an interval, but both vanish somewhere \
             in {}; keep the factor on the viscosity above 0, or rescale the coefficients",
            problem.equation()
        );
        let ends = [FIRST_END, LAST_END].into_iter().zip(mapped.open_ends());
        let inflow =
            ends.filter(|(_, is_open)| !is_open).map(|(i, _)| in_time[i]).fold(EMPTY_RANGE, hull);
        let levels = hull(range(problem.initial()), inflow);

        let layer =
            (ranges[DISPERSION][0] * duration).cbrt() + (ranges[VISCOSITY][0] * duration).sqrt();
        let height = magnitude(inflow).max(magnitude(in_time[SLOPE]) * layer.min(1.0) / 4.0);
        let by_forcing = FED_SHARES[1] * magnitude(in_time[FORCING_SAMPLE]) * duration;
        let fed_norm = (FED_SHARES[0] * height * layer.min(1.0).sqrt()).max(by_forcing);
        Ok(Self { mapped, samples, knots, jumps, sign, ranges, levels, fed_norm })
    }

    /// A `field` at this many even `points`.
    pub(super) fn sampled(&self, field: &Field, points: usize) -> Array1<f64> {
        let mut values = vec![0.0; points];
        self.mapped.sample(field, &mut values);
        values.into()
    }

    /// The range of a + εu + γu² for u within these `levels`.
    pub(super) fn speeds(&self, levels: Range) -> Range {
        let linear = product(self.ranges[NONLINEARITY], levels);
        let cubic = product(product(self.ranges[CUBIC], levels), levels);
        [0, 1].map(|i| self.ranges[ADVECTION][i] + linear[i] + cubic[i])
    }

    /// The largest |ε + 2γu| for u within these `levels`.
    pub(super) fn steepening(&self, levels: Range) -> f64 {
        magnitude(self.ranges[NONLINEARITY])
            + 2.0 * magnitude(self.ranges[CUBIC]) * magnitude(levels)
    }

    /// Holds the `conditions` of a `step` from the time `elapsed` against the samples within it,
    /// and against one at its start.
    pub(super) fn misfit(
        &self,
        conditions: &Conditions,
        elapsed: f64,
        step: f64,
    ) -> Result<Misfit> {
        let (mut excess, signals) = ([0.0_f64; SIGNALS], &conditions.signals);
        let changes = signals.map(|signal| signal - Stages::all(signal.last()));
        let mut compare = |weights: Stages, sample: &[f64; SIGNALS]| {
            for (i, excess) in excess.iter_mut().enumerate() {
                *excess =
                    excess.max((changes[i].dot(&weights) - (sample[i] - signals[i].last())).abs());
            }
        };
        compare(RADAU.to_start, &self.mapped.signals(conditions.first_time)?.0);
        // A sample just where two steps meet may belong to either.
        let margin = 2.0 * conditions.nudge;
        let later =
            &self.samples[self.samples.partition_point(|(at, _)| *at <= elapsed + margin)..];
        for (at, sample) in later.iter().take_while(|(at, _)| *at < elapsed + step - margin) {
            compare(RADAU.through_stages((at - elapsed) / step), sample);
        }

        let mut rounding = std::array::from_fn(|i| match changes[i].peak() {
            0.0 => 0.0,
            change => ROUNDING * signals[i].peak() + change * (margin / step).min(1.0),
        });
        rounding[SLOPE] += conditions.slope_uncertainty;
        Ok(Misfit {
            excess: std::array::from_fn(|i| (excess[i] - 4.0 * rounding[i]).max(0.0)),
            rounding,
        })
    }
}

/// A scan of the signals and its samples, with one more at each of the `knots`.
fn scan(
    mapped: &MappedProblem,
    span: Span,
    knots: &[f64],
    ledger: &mut Ledger,
) -> Outcome<(Vec<Sample>, TimeScan)> {
    let read = |ledger: &mut Ledger, elapsed: f64| -> Outcome<Sample> {
        ledger.charge(SIGNALS as f64)?;
        Ok((elapsed, mapped.signals(span.instant(elapsed))?.0))
    };
    let mut samples = knots.iter().map(|&knot| read(ledger, knot)).collect::<Outcome<Vec<_>>>()?;
    let largest_step = span.largest_step.min(span.length() / SAMPLES);
    let mut scan = TimeScan::new(Span { largest_step, ..span }, vec![1; SIGNALS]);
    let mut known_jumps = None;
    loop {
        let spent = ledger.spent();
        scan.take_pass(|elapsed, row| {
            read(ledger, elapsed).map(|sample @ (_, signals)| {
                samples.push(sample);
                row.copy_from_slice(&signals);
            })
        })?;
        let heights: [f64; SIGNALS] = std::array::from_fn(|i| magnitude(scan.range(i)));
        let has_flaw = |cell: &Cell| {
            let mut signals = cell.functions.iter().zip(heights);
            signals.any(|(own, height)| !own.is_smooth && own.difference > FAINTEST_JUMP * height)
        };
        let jumps = scan.jumps().count();
        let spacing = scan.needed_spacing(has_flaw);
        let is_too_coarse = |cell: &Cell| cell.widest_gap() > spacing;
        let is_rough = |cell: &Cell| has_flaw(cell) || is_too_coarse(cell);

        // It goes on for as long as that turns up more, and the budget has steps for it.
        let has_more =
            known_jumps.replace(jumps) != Some(jumps) || scan.cells().iter().any(is_too_coarse);
        let is_worthwhile =
            has_more && ledger.require(RUNS_PER_PASS * (ledger.spent() - spent)).is_ok();
        let reader = |elapsed, row: &mut [f64]| {
            read(ledger, elapsed).map(|(_, all)| row.copy_from_slice(&all))
        };
        if !is_worthwhile || !scan.divide(is_rough, reader)? {
            return Ok((samples, scan));
        }
    }
}

/// Whether some signal is as rough within a sixteenth of a `step` as across it, when this much of
/// the `span` has `elapsed`. A smooth one would be 16⁸ times smoother.
pub(super) fn has_noise(mapped: &MappedProblem, span: Span, elapsed: f64, step: f64) -> bool {
    let roughness = |width: f64| -> Result<[f64; SIGNALS]> {
        let (mut jumps, mut rounding) = (mapped.signals(span.instant(elapsed))?.0, [0.0; SIGNALS]);
        for (share, weight) in RADAU.times.0.into_iter().zip(RADAU.to_start.0) {
            for (i, signal) in
                mapped.signals(span.instant(elapsed + share * width))?.0.into_iter().enumerate()
            {
                jumps[i] -= weight * signal;
                rounding[i] += NOISE_FLOOR * signal.abs();
            }
        }
        Ok(std::array::from_fn(|i| (jumps[i].abs() - rounding[i]).max(0.0)))
    };
    let (Ok(across), Ok(within)) = (roughness(step), roughness(step / 16.0)) else { return false };
    across.into_iter().zip(within).any(|(across, within)| within > 0.01 * across)
}

/// The range of the factor in x on coefficient `index`.
fn in_space(mapped: &MappedProblem, index: usize) -> Result<Range> {
    let (mut found, mut factors) = (EMPTY_RANGE, [0.0; NODES]);
    let points = if mapped.has_profile(index) { RANGE_POINTS } else { 1 };
    for first in (0..points).step_by(NODES) {
        let y: [f64; NODES] = std::array::from_fn(|j| (first + j) as f64 / RANGE_POINTS as f64);
        mapped.factor(index, &y, &mut factors)?;
        found = hull(found, range(&factors));
    }
    Ok(found)
}
