//! How far a periodic run strays from its equation, by solving its windows again.

use kdv_grid::Grid;
use kdv_model::{Coefficient, Term};
use kdv_spectral::engine::{Modes, fast_length};

use super::driven::Driven;
use super::evidence::{Evidence, FAINT, Window, waves};
use super::reference::Reference;
use super::sign::Diagnostic;
use super::spectrum::Analyser;
use crate::growth::lasting;
use crate::values::root_mean_square;

/// Midway between 1e-5 and 10 %, since an estimate can be 50 times off either way.
const TOLERATED_ERROR: f64 = 1e-3;

/// On a grid that is nearly full, aliased modes look like errors of up to this many times the tail,
/// although the values at the nodes are right. The tail has a sign of its own.
const ALIASING: f64 = 20.0;

/// Viscosity erases errors in short waves, but not before this share has passed to long ones.
const PASSED_ON: f64 = 0.02;

/// What a drift of the norm does to the phase is known only roughly, and counts from this size.
const TOLERATED_LAG: f64 = 1e-2;

/// A window that adds no more than this needs no closer look.
const HARMLESS: f64 = TOLERATED_ERROR / 8.0;

/// Modes that together hold less than this share of a state are not solved again.
const NEGLIGIBLE: f64 = 1e-7;

/// Steps in which waves turn by more radians than this miss what they do to each other, and two
/// such runs can agree.
const LARGEST_TURN: f64 = 2.0;

/// The work of planning a solve, in steps.
const PLANNING: f64 = 10.0;

/// The sign for an estimated `error`, if it is large enough.
pub(super) fn inaccurate(error: f64) -> Option<Diagnostic> {
    (error > TOLERATED_ERROR).then(|| Diagnostic::Inaccurate { error: error.min(1.0) })
}

/// The root mean square that the difference between two states adds up to, if that of each mode
/// counts `weight` times.
///
/// However wrong its phase, a mode errs by no more than its two sizes together. That keeps faint
/// fast waves, which no scheme follows, from counting many times.
pub(super) fn added_up(computed: &Modes, right: &Modes, weight: impl Fn(usize) -> f64) -> f64 {
    let square = |mode| {
        let (a, b) = (computed.mode(mode), right.mode(mode));
        let weight = weight(mode);
        let grown = weight * weight * (a - b).norm_sqr();
        let most = 2.0 * (a.norm_sqr() + b.norm_sqr());
        // Not `min`, which would drop a NaN.
        if most < grown { most } else { grown }
    };
    (square(0) + 2.0 * (1..=computed.highest()).map(square).sum::<f64>()).sqrt()
}

/// The sign for a run whose frames have this spectral `tail`.
pub(super) fn sign(evidence: &Evidence<'_>, tail: f64) -> Option<Diagnostic> {
    // A saved run may have lost the functions of its equation.
    evidence.equation.require_functions().ok()?;
    let mut audit = Audit::new(evidence);
    let windows = evidence.windows();
    let error: f64 = windows.iter().filter_map(|window| audit.error_of(window)).sum();
    // Windows misjudge a frame that comes before the first closes, since viscosity may yet erase
    // its error, and one that viscosity has left little of. Such a first frame is solved for.
    let is_damped = !evidence.laws.norm_cannot_fall;
    let early = evidence.solution.iter().nth(1).filter(|&frame| {
        frame.0 < windows[0].end.0 || is_damped && waves(&evidence.values(frame)) < evidence.faint
    });
    let early = early.map(|end| Window { start: evidence.first(), end, weight: 1.0 });
    let early = early.and_then(|window| audit.error_of(&window)).unwrap_or(0.0);
    let error = error.max(early).max(audit.lag());
    inaccurate(error).filter(|_| error > ALIASING * tail).or(audit.suspicion)
}

struct Audit<'a> {
    evidence: &'a Evidence<'a>,
    analyser: Analyser,
    /// The work that is left, in points times steps.
    budget: f64,
    /// The run's mean step, or infinity if it is not known.
    step: f64,
    /// The most that the nonlinear terms add to the frequency of the waves, in any window.
    frequency_shift: f64,
    /// What can be said about a window that was too costly to solve.
    suspicion: Option<Diagnostic>,
}

impl<'a> Audit<'a> {
    fn new(evidence: &'a Evidence<'a>) -> Self {
        let (points, steps) = (evidence.grid.points(), evidence.solution.steps() as f64);
        let work = points as f64 * steps;
        Self {
            evidence,
            analyser: Analyser::new(points),
            // A run with far too few steps is cheap, and costs much more to check. 1e7 is about a
            // tenth of a second; only a costly run may take longer.
            budget: (2000.0 * work).clamp(2e6, 2e7) + work.min(1e8),
            step: evidence.span() / steps,
            frequency_shift: 0.0,
            suspicion: None,
        }
    }

    /// What `window` adds to the relative error of the run, if that can be found.
    fn error_of(&mut self, window: &Window<'_>) -> Option<f64> {
        let (evidence, n) = (self.evidence, self.evidence.grid.points());
        let [start, end] = [window.start, window.end].map(|state| evidence.values(state));
        let (fading, weight) = self.viscous_discounts(window);
        let is_forced = evidence.equation.has_term(Term::Forcing);
        let scale = if evidence.laws.norm_cannot_grow || is_forced || fading < 1.0 {
            evidence.scale(&end).max(evidence.faint / fading)
        } else {
            // Under gain, the errors of a faint state grow with it.
            waves(&end).max(FAINT * root_mean_square(&end)).max(f64::MIN_POSITIVE)
        };
        let [start, end] = [start, end].map(|values| self.analyser.modes(&values));

        // Twice the modes that are in use, so that the reference has room where the run has none.
        let used = [&start, &end].map(|modes| highest_used(modes, NEGLIGIBLE * scale));
        let least = if evidence.equation.depends_on_space() { n } else { 0 };
        let points = fast_length((4 * used[0].max(used[1]).max(8)).max(least));
        let work = |count: f64| (count + PLANNING) * points as f64;
        if work(1.0) > self.budget {
            return None;
        }
        let grid = Grid::periodic(evidence.grid.left(), evidence.grid.right(), points).ok()?;
        let [start, end] = [start, end].map(|modes| modes.resized(n, points));
        let times = [window.start.0, window.end.0];
        let mut reference = match Driven::new(evidence, grid, times).ok()? {
            Some(terms) => Reference::driven(terms, grid, start, &end),
            None => Reference::new(&evidence.equation, grid, start),
        };
        // Weak waves shift each other's frequency only at second order.
        let strength = (reference.coupling / reference.frequency).min(1.0);
        self.frequency_shift = self.frequency_shift.max(strength * reference.coupling);

        let mut count = (window.length() * reference.frequency / LARGEST_TURN).floor() + 1.0;
        let (mut coarser, mut best) = (None, None);
        while work(count) <= self.budget {
            self.budget -= work(count);
            let right = reference.solve(window.length(), count as u64);
            let error = added_up(&end, &right, &weight) / scale;
            let uncertainty = coarser.map(|coarser| added_up(&coarser, &right, &weight) / scale);
            if error < HARMLESS || error.is_finite() && uncertainty.is_some_and(|d| d < 0.5 * error)
            {
                return Some(error);
            }
            // Short of proof, a reference with far shorter steps than the run's is believed.
            let is_finer = self.step.is_finite() && 4.0 * window.length() < count * self.step;
            best = Some(error).filter(|error| is_finer && error.is_finite());
            (coarser, count) = (Some(right), 2.0 * count);
        }
        if best.is_none() {
            self.suspect(&reference);
        }
        best
    }

    /// The error of phase that a drift of the norm causes, as waves of the wrong height travel at
    /// the wrong speed. It grows as t², so windows underrate it.
    fn lag(&self) -> f64 {
        let evidence = self.evidence;
        let [first, last] = [evidence.first(), evidence.last()].map(|state| evidence.values(state));
        let drift = (waves(&last) - waves(&first)).abs() / evidence.scale(&first);
        let lag = 0.5 * drift * self.frequency_shift * evidence.span();
        if evidence.laws.norm_cannot_fall && lag > TOLERATED_LAG { lag } else { 0.0 }
    }

    /// An error matters only as far as a frame shows it. This gives the share of the most lasting
    /// wave that lasts from `window` to the next frame, and the weight of each mode relative to that.
    fn viscous_discounts(&self, window: &Window<'_>) -> (f64, impl Fn(usize) -> f64 + use<>) {
        let Evidence { solution, equation, grid, .. } = self.evidence;
        let (length, weight, closed) = (window.length(), window.weight, window.end.0);
        let shown = solution.times().iter().copied().find(|&time| time >= closed).unwrap_or(closed);
        let (equation, grid) = (equation.clone(), *grid);
        let [viscosity, damping] =
            [Coefficient::Viscosity, Coefficient::Damping].map(|which| lasting(&equation, which));
        let decay = move |mode| {
            let k = grid.wavenumber(mode);
            (viscosity * k * k + damping - equation.custom_symbol(k).re).max(0.0)
        };
        let slowest = (1..=grid.points().div_ceil(2)).map(&decay).fold(f64::INFINITY, f64::min);
        // Errors are made for as long as the window stands for.
        let wait = (shown - (window.start.0 + weight * length)).max(0.0);
        let of_mode = move |mode: usize| {
            let faster = (decay(mode) - slowest).max(0.0);
            let lasting = weight.min(1.0 + (faster * length).recip()) * (-faster * wait).exp();
            lasting.max(PASSED_ON * weight)
        };
        ((-slowest * (shown - closed)).exp(), of_mode)
    }

    fn suspect(&mut self, reference: &Reference) {
        let angle = self.step * reference.frequency;
        // With less, the nonlinear terms could not move the solution by 10 % in the whole run.
        let matters = reference.coupling * self.evidence.span() > 0.1;
        let waves_last = self.evidence.laws.norm_cannot_fall;
        if angle.is_finite() && angle > LARGEST_TURN && matters && waves_last {
            self.suspicion = Some(Diagnostic::StepsOverWaves { angle });
        }
    }
}

/// The mode above which all the others together are `negligible`.
fn highest_used(modes: &Modes, negligible: f64) -> usize {
    let mut above = 0.0;
    let is_used = |mode: &usize| {
        above += modes.mode(*mode).norm_sqr();
        above > negligible * negligible
    };
    (0..=modes.highest()).rev().find(is_used).unwrap_or(0)
}
