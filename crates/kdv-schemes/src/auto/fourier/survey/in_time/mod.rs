//! What the coefficients and the forcing do in time, from a scan of them.

mod response;
mod steps;

use kdv_core::internal::{Cell, Range, Span, TimeScan, magnitude};
use kdv_grid::check::Short;
use kdv_grid::{Grid, require};
use kdv_model::{Coefficient, Equation};
use kdv_spectral::engine::fast_length;

use super::in_space::{InSpace, modes_to_see};
use crate::auto::fourier::datum::Datum;
use crate::auto::ledger::Ledger;
use crate::auto::report::Outcome;
use crate::auto::tuning::{FEWEST_POINTS, ROUNDING_LEVEL};
use crate::kernels::semilinear::Medium;
use crate::{Diagnostic, Result};
pub(super) use response::forced_tails;
use steps::{local_errors, weighed};

/// The forcing is followed at the user's nodes, but at no more than this many.
const MOST_NODES: usize = 1 << 14;

/// Its spectrum is taken in the cells of this many passes after the first. By then a pulse that was
/// seen at all fills a cell.
const SPECTRAL_PASSES: u32 = 4;

/// It is taken in about this many cells of a pass, or the next number if the forcing is rough in x,
/// which makes each spectrum costly.
const SPECTRA: [usize; 2] = [89, 6];

/// What the samples miss all through a cell may be a wave in resonance, whose effect adds up over
/// the whole span. That sum may be this many times what is negligible in a step.
const NEGLIGIBLE_STEPS: f64 = 20.0;

/// A lone flaw may be the far tail of a high pulse, so it is looked into for this many passes
/// however faint it is. A flaw is lone if the rest of its cell has no more than the next share of
/// it.
const LONE_PASSES: u32 = 3;
const LONE: f64 = 1e-3;

/// The runs take about this many times the work of the pass that resolves their functions.
const RUNS_PER_PASS: f64 = 4.0;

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
    /// The work of a cell in the first pass.
    cell_work: f64,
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
        let mut in_time =
            Self { equation, span, scanned: None, passes: 0, cell_work: 0.0, nodes: Vec::new() };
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

    /// Divides the cells in which what is not smooth is not yet `negligible`, and says if there
    /// were any. A unit of each function changes the solution at the rate of its weight.
    ///
    /// It leaves them as they are if the budget would not do for the runs that follow.
    pub(super) fn refine(
        &mut self,
        weights: &[f64],
        negligible: f64,
        in_space: &mut InSpace,
        ledger: &mut Ledger,
    ) -> Outcome<bool> {
        let Self { equation, span, scanned: Some((medium, scan)), cell_work, nodes, .. } = self
        else {
            return Ok(false);
        };
        let functions = Functions { equation, medium, span: *span, nodes };
        let is_unresolved = |cell: &Cell| {
            weighed(cell, weights, |f| f.unresolved) * span.length() > NEGLIGIBLE_STEPS * negligible
        };
        let spacing = scan.needed_spacing(|cell| local_errors(cell, weights)[1] > negligible);
        let is_rough = |cell: &Cell| {
            let is_lone = weighed(cell, weights, |f| f.unresolved)
                <= LONE * weighed(cell, weights, |f| f.difference);
            let faintest =
                if is_lone && cell.depth < LONE_PASSES { ROUNDING_LEVEL } else { negligible };
            local_errors(cell, weights)[1] > faintest
                || is_unresolved(cell)
                || cell.widest_gap() > spacing
        };

        let unresolved: Vec<&Cell> =
            scan.cells().iter().filter(|cell| is_unresolved(cell)).collect();
        let halvings = match unresolved.get(unresolved.len() / 2) {
            Some(cell) => scan.halvings_needed(cell, is_unresolved, functions.reader(ledger))?,
            None => 0,
        };
        let rough = scan.cells().iter().filter(|cell| is_rough(cell)).count();
        let cells = (unresolved.len() as f64 * f64::from(halvings).exp2()).max(2.0 * rough as f64);
        if !ledger.grants(RUNS_PER_PASS * cells * *cell_work)
            || !scan.divide(is_rough, functions.reader(ledger))?
        {
            return Ok(false);
        }
        self.take_pass(in_space, ledger).map(|()| true)
    }

    fn take_pass(&mut self, in_space: &mut InSpace, ledger: &mut Ledger) -> Outcome {
        let Self { equation, span, scanned: Some((medium, scan)), passes, cell_work, nodes } = self
        else {
            return Ok(());
        };
        let spent = ledger.spent();
        scan.take_pass(Functions { equation, medium, span: *span, nodes }.reader(ledger))?;
        if *passes == 0 {
            *cell_work = (ledger.spent() - spent) / scan.cells().len() as f64;
        }
        let is_new = |cell: &&Cell| cell.depth == *passes && *passes <= SPECTRAL_PASSES;
        let peak = |cell: &Cell| cell.functions[FORCING].peak;
        let cells: Vec<&Cell> =
            scan.cells().iter().filter(is_new).filter(|cell| peak(cell).0 > 0.0).collect();
        let strongest = cells.iter().max_by(|a, b| peak(a).0.total_cmp(&peak(b).0));
        let mut spectra = 0;
        for (index, cell) in strongest.into_iter().chain(&cells).enumerate() {
            let wanted = SPECTRA[usize::from(in_space.forcing.unresolved() > 0.0)];
            if spectra * cells.len() <= index * wanted {
                spectra += 1;
                for elapsed in [peak(cell).1, cell.elapsed(Cell::INTERVALS / 2 - 1)] {
                    in_space.add_forcing(span.time(elapsed), nodes.len(), ledger)?;
                }
            }
        }
        *passes += 1;
        Ok(())
    }

    /// What the scan warns of.
    pub(super) fn sign(&self) -> Option<Diagnostic> {
        self.scanned.as_ref()?.1.sign(self.span.largest_step)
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
}

/// What is scanned.
#[derive(Clone, Copy)]
struct Functions<'a> {
    equation: &'a Equation,
    medium: &'a Medium,
    span: Span,
    nodes: &'a [f64],
}

impl Functions<'_> {
    /// The closure by which a scan reads them, and pays for that.
    fn reader(self, ledger: &mut Ledger) -> impl FnMut(f64, &mut [f64]) -> Outcome {
        move |elapsed, row| {
            ledger.charge(row.len() as f64)?;
            Ok(self.read(elapsed, row)?)
        }
    }

    fn read(self, elapsed: f64, row: &mut [f64]) -> Result<()> {
        let (moment, t) = (self.medium.moment(elapsed)?, self.span.instant(elapsed));
        require!(
            moment.dt_ds() < VANISHED,
            "the dispersion vanishes near t = {:.6}; give a factor that stays away from 0, or end \
             the run sooner",
            Short(t.nearest())
        );
        row[..DT_DS].copy_from_slice(&Coefficient::ALL.map(|which| moment.of(which)));
        row[DT_DS] = moment.dt_ds();
        if !self.nodes.is_empty() {
            t.read_into(&mut row[FORCING..], |t, f| {
                self.equation.sample_forcing(self.nodes, t, f)
            })?;
        }
        Ok(())
    }
}
