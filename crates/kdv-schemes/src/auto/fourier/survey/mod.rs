//! What the terms that drive a solution will do, from scans of their functions. It tells each run
//! its longest steps and its smallest grid.

mod in_space;
mod in_time;
mod weights;

use kdv_core::internal::{Span, Tails, is_refracting, lasting, max_abs, product};
use kdv_model::{Coefficient, Term};
use kdv_spectral::engine::fast_length;

use super::datum::Datum;
use super::time_axis::TimeAxis;
use crate::Diagnostic;
use crate::auto::ledger::Ledger;
use crate::auto::report::Outcome;
use crate::auto::tuning::{ALIASED_MODES, NEGLIGIBLE};
use in_space::{InSpace, modes_to_see};
use in_time::{InTime, forced_tails};
use weights::Weights;

/// Modes that grow are sought up to this one, or to the end of the user's grid.
const GROWTH_SEARCH: usize = 2048;

/// Sizes are root mean squares, in the units of the modes.
pub(super) struct Survey {
    /// The norm of the datum, one that the forcing is likely to reach, and the larger of the two.
    pub(super) datum_norm: f64,
    pub(super) forced_norm: f64,
    pub(super) first_norm: f64,
    /// Whether the linear terms can make an error grow, and the fastest rate at which λ does.
    pub(super) amplifies: bool,
    pub(super) growth: f64,
    /// What the modes of the forcing beyond a grid would add to the solution.
    forcing: Tails,
    /// The same for each function that multiplies it, with the modes that suffice to see that.
    factors: Vec<(Tails, usize)>,
    /// The modes up to the last that outgrows the longest wave.
    growing_modes: usize,
    /// The step in which they turn by a radian. A longer one would damp them while they are faint.
    pub(super) growing_step: f64,
    /// What no run can remove: the error from what is not smooth in t, and from functions that were
    /// not resolved in x.
    breaks: f64,
    aliased: f64,
    pub(super) is_rough: bool,
    pub(super) sign: Option<Diagnostic>,
}

impl Survey {
    /// Surveys the problem of a `datum`, and tells its system what all runs should know.
    pub(super) fn new(
        datum: &mut Datum,
        span: Span,
        tolerance: f64,
        ledger: &mut Ledger,
    ) -> Outcome<(Self, TimeAxis)> {
        let negligible = (NEGLIGIBLE * tolerance).clamp(1e-15, 1e-5);
        let mut in_space = InSpace::new(datum, span.start, negligible, ledger)?;
        datum.system.medium_mut().into_iter().for_each(|medium| medium.rescaling.stop_at(span.end));
        let found = Self::of(datum, span, [tolerance, negligible], &mut in_space, ledger)?;
        if let Some(medium) = datum.system.medium_mut() {
            medium.projection =
                in_space.forcing.projection().filter(|_| in_space.forcing_modes.is_none());
            (medium.forcing_modes, medium.factor_modes) =
                (in_space.forcing_modes, in_space.factor_modes);
            medium.feeds_nyquist = false;
        }
        Ok(found)
    }

    fn of(
        datum: &Datum,
        span: Span,
        [tolerance, negligible]: [f64; 2],
        in_space: &mut InSpace,
        ledger: &mut Ledger,
    ) -> Outcome<(Self, TimeAxis)> {
        let duration = span.length();
        let (equation, grid, system) =
            (datum.problem.equation(), datum.problem.grid(), &datum.system);
        let datum_norm = if max_abs(datum.problem.initial()) > 0.0 { datum.norm } else { 0.0 };

        let mut in_time = InTime::new(datum, span, in_space, ledger)?;
        let weights = loop {
            let weights = Weights::new(datum, datum_norm, duration, in_space, &in_time);
            if !in_time.refine(&weights.of_functions, negligible, in_space, ledger)? {
                break weights;
            }
        };
        let (axis, breaks) = in_time.axis(
            &weights.of_functions,
            negligible,
            in_space.forcing.unresolved() == 0.0,
        )?;

        // What a unit of each factor does to the solution in the whole span.
        let effects = in_space.profiles.iter().map(|(which, profile)| {
            let rate = which
                .map_or(1.0, |which| weights.of_functions[which as usize] * in_time.largest(which));
            (profile, rate / profile.peak() * axis.span() * weights.norm)
        });
        let factors = effects.clone().map(|(profile, effect)| {
            (profile.tails(|_| effect), modes_to_see(profile).max(grid.points() / 2))
        });
        // A run measures what aliases of a factor that it samples, but not of one that is
        // projected.
        let projected = effects.filter(|(profile, _)| profile.projection().is_some());
        let aliased = projected.map(|(profile, effect)| profile.aliased() * effect).sum::<f64>()
            + in_space.forcing.aliased() * duration / system.scale();
        let (growth, growing_modes) = growth(datum, axis.span());
        let frequency = |mode| system.equation().symbol(grid.wavenumber(mode)).im.abs();
        let damping =
            in_space.profile(Coefficient::Damping).map_or([1.0; 2], |profile| profile.range());
        let gains = product(in_time.range(Coefficient::Damping), damping)[0] < 0.0;
        let survey = Self {
            datum_norm,
            forced_norm: weights.forced_norm,
            first_norm: weights.norm,
            amplifies: gains || growth > 0.0 || is_refracting(equation),
            growth,
            forcing: forced_tails(datum, duration, &in_space.forcing, &in_time, weights.speed),
            aliased: ALIASED_MODES * aliased,
            factors: factors.collect(),
            growing_modes,
            growing_step: (0..growing_modes).map(frequency).fold(0.0, f64::max).recip(),
            breaks: breaks * weights.norm,
            sign: in_time.sign(),
            is_rough: breaks > 0.1 * tolerance || in_space.is_rough(),
        };
        Ok((survey, axis))
    }

    /// The smallest grid on which the functions of x err by no more than this `error`, or at least
    /// are seen.
    pub(super) fn least_points(&self, error: f64) -> usize {
        let factors = self.factors.iter().map(|(tails, seen)| tails.band(error).min(*seen));
        let least = self.forcing.band(error.max(self.aliased)).max(self.growing_modes);
        fast_length(2 * factors.fold(least, usize::max) + 2)
    }

    /// The share of the norm by which any run errs for what is not smooth in t.
    pub(super) fn doubt(&self) -> f64 {
        self.breaks / self.first_norm
    }

    /// How many times the linear terms may have amplified an error, if the norm has had this
    /// `growth`.
    pub(super) fn gain(&self, growth: f64) -> f64 {
        if self.amplifies { growth } else { 1.0 }
    }

    /// What no run on at least this many `points` can see, if its norm has grown by this factor,
    /// and what no run at all can.
    pub(super) fn left_out(&self, points: usize, growth: f64) -> [f64; 2] {
        let gain = self.gain(growth);
        [self.forcing.from(points / 2) * gain, self.aliased * gain + self.breaks * growth]
    }
}

/// The fastest growth in λ, and how many modes a grid needs so that none beyond it outgrows the
/// rest within this `span`.
fn growth(datum: &Datum, span: f64) -> (f64, usize) {
    let (equation, grid) = (datum.problem.equation(), datum.problem.grid());
    if !equation.has_term(Term::Symbol) {
        return (0.0, 0);
    }
    let [viscosity, damping] =
        [Coefficient::Viscosity, Coefficient::Damping].map(|which| lasting(equation, which));
    let last = GROWTH_SEARCH.max(grid.points() / 2);
    let rate = |k: f64| equation.custom_symbol(k).re - viscosity * k * k - damping;
    let rates: Vec<f64> = (0..=last).map(|mode| rate(grid.wavenumber(mode))).collect();
    let outgrows = |&rate: &f64| rate > rates[1].clamp(0.0, rate.max(0.0)) + span.recip();
    let modes = match rates.iter().rposition(outgrows) {
        Some(mode) if mode == last => grid.points() / 2,
        mode => mode.map_or(0, |mode| mode + 1),
    };
    (rates.into_iter().fold(0.0, f64::max), modes)
}
