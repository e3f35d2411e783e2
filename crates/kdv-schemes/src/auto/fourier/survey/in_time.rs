//! What the coefficients and the forcing do in time, and the steps that they allow.
//!
//! An Adams step τ errs by about 0.33 τ ∇⁵N, with the fifth difference on steps of that size. A
//! function adds its own fifth difference to that, times its weight. Where it is smooth this goes as
//! τ⁶, which gives the step for any local error. A jump or a kink is instead closed in on, until the
//! error of a step across it is negligible.

use kdv_core::internal::{Cell, Range, Span, TimeScan, magnitude};
use kdv_grid::check::Short;
use kdv_grid::{Grid, require};
use kdv_model::{Coefficient, Equation};
use kdv_spectral::engine::fast_length;

use super::in_space::{InSpace, modes_to_see};
use crate::Result;
use crate::auto::fourier::bounds::ORDER;
use crate::auto::fourier::datum::Datum;
use crate::auto::fourier::time_axis::{Segment, TimeAxis};
use crate::auto::ledger::Ledger;
use crate::auto::report::Outcome;
use crate::auto::tuning::FEWEST_POINTS;
use crate::kernels::semilinear::Medium;

/// The forcing is followed at the user's nodes, but at no more than this many.
const MOST_NODES: usize = 1 << 14;

/// Its spectrum is taken in the cells of this many passes after the first. By then a pulse that was
/// seen at all fills a cell.
const SPECTRAL_PASSES: u32 = 4;

/// The error constant γ₅ of the Adams–Bashforth predictor.
const ERROR_CONSTANT: f64 = 95.0 / 288.0;

/// A dispersion that is this many times weaker than at first has vanished.
const VANISHED: f64 = 1e8;

/// The functions that are scanned are each coefficient, then dt/ds, and then the forcing.
const DT_DS: usize = Coefficient::ALL.len();
const FORCING: usize = DT_DS + 1;

pub(super) struct InTime<'a> {
    equation: &'a Equation,
    span: Span,
    /// The medium and its scan, if anything in it depends on t.
    scanned: Option<(&'a Medium, TimeScan)>,
    passes: u32,
    nodes: Vec<f64>,
}

impl<'a> InTime<'a> {
    /// Takes the first pass. A forcing that depends on t is added to its spectrum `in_space`.
    pub(super) fn new(
        datum: &'a Datum,
        span: Span,
        in_space: &mut InSpace,
        ledger: &mut Ledger,
    ) -> Outcome<Self> {
        let (equation, grid) = (datum.problem.equation(), datum.problem.grid());
        let mut in_time = Self { equation, span, scanned: None, passes: 0, nodes: Vec::new() };
        let Some(medium) = datum.system.medium().filter(|medium| medium.depends_on_time()) else {
            return Ok(in_time);
        };
        if !equation.forcing_is_steady() {
            // The nodes must see what a few close looks find, at times that no period divides.
            for share in [0.0, 1.0, 2.0].map(|look| (look + std::f64::consts::FRAC_1_SQRT_2) / 3.0)
            {
                in_space.add_forcing(
                    span.time(share * span.length()),
                    in_space.close_points,
                    ledger,
                )?;
            }
            let points = grid.points().max(2 * modes_to_see(&in_space.forcing));
            let points = fast_length(points.clamp(FEWEST_POINTS, MOST_NODES));
            in_time.nodes = Grid::periodic(grid.left(), grid.right(), points)?.nodes().to_vec();
        }
        let widths = [1; FORCING].into_iter().chain([in_time.nodes.len()]).collect();
        in_time.scanned = Some((medium, TimeScan::new(span, widths)));
        in_time.take_pass(in_space, ledger)?;
        Ok(in_time)
    }

    /// Halves the cells in which what is not smooth is not yet `negligible`, and says if there were
    /// any. A unit of each function changes the solution at the rate of its weight.
    pub(super) fn refine(
        &mut self,
        weights: &[f64],
        negligible: f64,
        in_space: &mut InSpace,
        ledger: &mut Ledger,
    ) -> Outcome<bool> {
        let Some((_, scan)) = &mut self.scanned else { return Ok(false) };
        scan.halve(|cell| local_errors(cell, weights)[1] > negligible);
        let has_more = scan.cost() > 0;
        self.take_pass(in_space, ledger)?;
        Ok(has_more)
    }

    fn take_pass(&mut self, in_space: &mut InSpace, ledger: &mut Ledger) -> Outcome {
        let Self { equation, span, scanned: Some((medium, scan)), passes, nodes } = self else {
            return Ok(());
        };
        ledger.charge(scan.cost() as f64)?;
        scan.take_pass(|elapsed, row| {
            let (moment, t) = (medium.moment(elapsed)?, span.time(elapsed));
            require!(
                moment.dt_ds() < VANISHED,
                "the dispersion vanishes near t = {:.6}; give a factor that stays away from 0, or \
                 end the run sooner",
                Short(t)
            );
            row[..DT_DS].copy_from_slice(&Coefficient::ALL.map(|which| moment.of(which)));
            row[DT_DS] = moment.dt_ds();
            if !nodes.is_empty() {
                equation.sample_forcing(nodes, t, &mut row[FORCING..])?;
            }
            Ok(())
        })?;
        for cell in scan.cells_of_pass(*passes).filter(|_| *passes <= SPECTRAL_PASSES) {
            let (size, strongest) = cell.functions[FORCING].peak;
            for elapsed in [strongest, cell.elapsed(Cell::INTERVALS / 2 - 1)]
                .into_iter()
                .filter(|_| size > 0.0)
            {
                in_space.add_forcing(span.time(elapsed), nodes.len(), ledger)?;
            }
        }
        *passes += 1;
        Ok(())
    }

    /// The range of a coefficient, without its factor in x.
    pub(super) fn range(&self, which: Coefficient) -> Range {
        let constant = [self.equation.coefficient(which); 2];
        self.scanned.as_ref().map_or(constant, |(_, scan)| scan.range(which as usize))
    }

    /// The largest magnitude of a coefficient.
    pub(super) fn largest(&self, which: Coefficient) -> f64 {
        magnitude(self.range(which))
    }

    /// The largest root mean square of a forcing that depends on t, and about how long it keeps
    /// pushing one way.
    pub(super) fn forcing(&self) -> (f64, f64) {
        let Some((_, scan)) = &self.scanned else { return (0.0, f64::INFINITY) };
        let (size, cells) =
            (scan.peak(FORCING).0, scan.cells().iter().map(|cell| cell.functions[FORCING]));
        let variation = cells.clone().map(|forcing| forcing.variation).sum::<f64>().max(size);
        let integral: f64 = cells.map(|forcing| forcing.integral).sum();
        (size, if variation > 0.0 { integral / variation } else { f64::INFINITY })
    }

    /// The steps that the cells allow, and the relative error that is left at jumps and kinks.
    pub(super) fn axis(&self, weights: &[f64], negligible: f64) -> Result<(TimeAxis, f64)> {
        let Some((Medium { rescaling, .. }, scan)) = &self.scanned else {
            return Ok((TimeAxis::steady(self.span), 0.0));
        };
        let (mut segments, mut rescaled, mut breaks, root) =
            (Vec::new(), 0.0, 0.0_f64, (ORDER as f64).recip());
        for cell @ &Cell { ends: [from, to], .. } in scan.cells() {
            let ([smooth, rough], rate) = (local_errors(cell, weights), least_rate(cell));
            // A step may span more than one sample where that stays negligible as if it were smooth.
            // The error at a kink then grows as the square of the step, and at a jump only as the
            // step. The signs of those errors depend on where the steps happen to fall.
            // The roots are taken apart, since the quotient overflows in the far tail of a pulse.
            let lengthening = (negligible.powf(root) / rough.powf(root)).max(1.0);
            breaks =
                breaks.hypot(if rough > 0.0 { rough * lengthening * lengthening } else { 0.0 });
            let step = rate * cell.spacing();
            let (unit_step, longest) = (step / smooth.powf(root), step * lengthening);
            segments.push(Segment { elapsed: from, rescaled, unit_step, longest, rate });
            rescaled = if rescaling.leading().is_some() {
                rescaled + rescaling.between(from, to)?
            } else {
                to
            };
        }
        Ok((TimeAxis::new(self.span, rescaling, segments, rescaled), breaks))
    }
}

/// The least ds/dt in a `cell`.
fn least_rate(cell: &Cell) -> f64 {
    cell.functions[DT_DS].range[1].recip()
}

/// The local errors of a step from one sample of a `cell` to the next: from the functions that are
/// smooth there, and from the others.
fn local_errors(cell: &Cell, weights: &[f64]) -> [f64; 2] {
    let mut errors = [0.0; 2];
    for (function, weight) in cell.functions.iter().zip(weights).filter(|(f, _)| f.difference > 0.0)
    {
        errors[usize::from(!function.is_smooth)] += function.difference * weight;
    }
    errors.map(|error| ERROR_CONSTANT * least_rate(cell) * cell.spacing() * error)
}
