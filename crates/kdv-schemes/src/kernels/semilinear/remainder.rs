//! The explicit part N of an equation with a forcing or factors.

use std::collections::VecDeque;

use kdv_core::internal::{Instant, NEGLIGIBLE_MEAN, Projector};
use kdv_grid::check::Short;
use kdv_grid::{Grid, InvalidInput, require};
use kdv_model::{Coefficient, Term};
use kdv_spectral::engine::{Modes, RealTransform};
use kdv_spectral::modewise;
use num_complex::Complex64;

use super::medium::{Medium, Moment, uncarried};
use super::profiles::Profiles;
use super::symbols::{own_symbols, tabulate};
use super::{ExplicitLinear, KnownModes, RescaledTime};
use crate::kernels::adams::HIGHEST_ORDER;

type Result<T> = std::result::Result<T, InvalidInput>;

/// A forcing's mean may be the alias of modes beyond the grid, up to this many times its top half.
const ALIASED_MEAN: f64 = 10.0;

/// All that the equation has beyond the frozen λ, on one grid.
///
/// While no factor depends on x, the nonlinear terms are a flux, and the rest are diagonal:
///
/// ```text
/// N = −ik F(w, t) + Σ (c(t) − c(0)) symbol_c(k) ŵ + f̂
/// ```
///
/// Otherwise [`Profiles`] forms the products point by point.
pub(super) struct Remainder {
    pub(super) medium: Medium,
    /// A, and the speed Ū that λ holds beside the frozen advection.
    scale: f64,
    drift: f64,
    /// The grid, how far to the right of its nodes N is formed, and those points.
    place_of_nodes: (Grid, f64),
    nodes: Vec<f64>,
    /// The rescaled time, and the time since the start, for which the latest moment and the
    /// forcing hold.
    rescaled: f64,
    elapsed: f64,
    /// The time at which the functions were read for them.
    instant: Option<Instant>,
    /// What finds the modes of an unsteady forcing that has jumps or kinks.
    projector: Option<Projector>,
    /// Its last few results, since a start goes over the same times again and again.
    projected: VecDeque<(Instant, KnownModes)>,
    profiles: Option<Profiles>,
    /// The modes of the forcing, unless `profiles` holds its values.
    forcing: Option<Modes>,
    /// The symbol of each diagonal term that varies. That of the user's own has no coefficient.
    diagonals: Vec<(Option<Coefficient>, Modes)>,
    /// 1 for each mode, unless N is a flux alone and has the multiplier −ik.
    pub(super) multiplier: Option<Modes>,
}

impl Remainder {
    /// The remainder at the nodes of `grid`, moved right by `offset`.
    pub(super) fn new(
        medium: Medium,
        [scale, drift]: [f64; 2],
        (grid, offset): (Grid, f64),
        transform: &mut RealTransform,
    ) -> Result<Self> {
        let (equation, points) = (&medium.equation, grid.points());
        let nodes: Vec<f64> = (0..points).map(|j| grid.node(j) + offset).collect();
        let profiles = Profiles::new(&medium, (grid, offset), &nodes, transform)?;
        let is_diagonal = |&which: &Coefficient| {
            medium.drifts(which) && !profiles.as_ref().is_some_and(|profiles| profiles.holds(which))
        };
        let mut diagonals: Vec<_> = (uncarried().filter(is_diagonal))
            .map(|which| (Some(which), tabulate(grid, |k| which.symbol(k))))
            .collect();
        if medium.own_symbols_drift() {
            diagonals.push((None, tabulate(grid, |k| own_symbols(equation, k))));
        }
        let forcing =
            (equation.has_term(Term::Forcing) && profiles.is_none()).then(|| Modes::zeros(points));
        let is_flux = profiles.is_none() && forcing.is_none() && diagonals.is_empty();
        let is_fed = |mode| medium.feeds_nyquist || 2 * mode != points;
        let mut remainder = Self {
            scale,
            drift,
            place_of_nodes: (grid, offset),
            nodes,
            rescaled: f64::NAN,
            elapsed: 0.0,
            instant: None,
            projected: VecDeque::new(),
            projector: medium
                .projection
                .map(|by| Projector::new(by, [grid.left(), grid.length()], points / 2)),
            profiles,
            forcing,
            diagonals,
            multiplier: (!is_flux)
                .then(|| Modes::from_fn(points, |mode| f64::from(is_fed(mode)).into())),
            medium,
        };
        if remainder.medium.equation.forcing_is_steady() {
            remainder.sample_forcing(remainder.medium.rescaling.instant(0.0), transform)?;
        }
        Ok(remainder)
    }

    /// The same remainder, formed halfway between the nodes.
    pub(super) fn staggered(&self, transform: &mut RealTransform) -> Result<Self> {
        let grid = self.place_of_nodes.0;
        Self::new(
            self.medium.clone(),
            [self.scale, self.drift],
            (grid, 0.5 * grid.spacing()),
            transform,
        )
    }

    /// Sets `out` to N(w) at this `rescaled` time.
    pub(super) fn evaluate(
        &mut self,
        transform: &mut RealTransform,
        gradient: &Modes,
        (w, rescaled): (&Modes, f64),
        out: &mut Modes,
    ) -> Result<()> {
        self.move_to(rescaled, transform)?;
        let Self { medium, scale, drift, .. } = self;
        let moment = &medium.latest;
        let share = moment.dt_ds / *scale;
        if let Some(profiles) = &mut self.profiles {
            profiles.set(medium, moment, [*scale, *drift]);
            profiles.evaluate(transform, gradient, (w, share), out);
        } else {
            let [linear, square, cube] = self.speed_coefficients(&self.medium.latest);
            transform.polynomial(w, [linear, square / 2.0, cube / 3.0], out);
            match (&self.forcing, &self.multiplier) {
                (Some(f), _) => {
                    modewise!(out = |gradient, f| (f * share).plus_product(gradient, out))
                }
                (None, Some(_)) => modewise!(out = |gradient| gradient * out),
                (None, None) => return Ok(()),
            }
        }
        for (coefficient, symbol) in &self.diagonals {
            let change = coefficient.map_or(self.medium.latest.dt_ds - 1.0, |which| {
                self.medium.latest.of(which) - self.medium.frozen[which as usize]
            });
            modewise!(out = |symbol, w| out.plus_product(symbol * change, w));
        }
        // Ostrovsky's equation is this one differentiated in x, which knows of no mean.
        if self.medium.equation.rotation() != 0.0 {
            out.set(0, Complex64::ZERO);
        }
        Ok(())
    }

    /// Turns values of w into the speed at which N carries them, as of its last evaluation.
    pub(super) fn speeds(&mut self, values: &mut [f64]) {
        let moment = &self.medium.latest;
        let [linear, square, cube] = self.speed_coefficients(moment);
        match &mut self.profiles {
            Some(profiles) => {
                profiles.set(&self.medium, moment, [self.scale, self.drift]);
                profiles.speeds(values);
            }
            None => values.iter_mut().for_each(|w| *w = linear + *w * (square + cube * *w)),
        }
    }

    /// How far the linear terms are from λ at the last evaluation of N.
    pub(super) fn explicit(&self) -> ExplicitLinear {
        let (moment, mut explicit) = (&self.medium.latest, ExplicitLinear::default());
        for which in uncarried() {
            let [factors, [_, highest_layer, mean_layer]] = (self.profiles.as_ref())
                .map_or([[1.0; 3], [0.0; 3]], |profiles| profiles.extents(which));
            let frozen = self.medium.frozen[which as usize];
            let [low, high, mean] =
                factors.map(|factor| (factor * moment.of(which) - frozen).abs());
            explicit.worst[which as usize] = low.max(high) + highest_layer * moment.dt_ds;
            explicit.mean[which as usize] = mean + mean_layer * moment.dt_ds;
        }
        if self.medium.own_symbols_drift() {
            let own = (moment.dt_ds - 1.0).abs();
            (explicit.worst[ExplicitLinear::OWN], explicit.mean[ExplicitLinear::OWN]) = (own, own);
        }
        explicit
    }

    fn speed_coefficients(&self, moment: &Moment) -> [f64; 3] {
        self.medium.speed_coefficients(moment, [self.scale, self.drift])
    }

    fn move_to(&mut self, rescaled: f64, transform: &mut RealTransform) -> Result<()> {
        if rescaled == self.rescaled {
            return Ok(());
        }
        let elapsed = self.medium.rescaling.elapsed_at(rescaled)?;
        self.sample([rescaled, elapsed], transform)
    }

    /// The rescaling, with the last s and t.
    pub(super) fn place(&self) -> (RescaledTime, [f64; 2]) {
        (self.medium.rescaling.clone(), [self.rescaled, self.elapsed])
    }

    /// Returns to a [`Self::place`]. The rounding of s depends on the way that it came.
    pub(super) fn go_back(
        &mut self,
        (rescaling, times): (RescaledTime, [f64; 2]),
        transform: &mut RealTransform,
    ) -> Result<()> {
        self.medium.rescaling = rescaling;
        self.sample(times, transform)
    }

    fn sample(
        &mut self,
        [rescaled, elapsed]: [f64; 2],
        transform: &mut RealTransform,
    ) -> Result<()> {
        let instant = self.medium.rescaling.instant(elapsed);
        if self.instant.take() != Some(instant) {
            self.medium.latest = self.medium.moment(elapsed)?;
            if !self.medium.equation.forcing_is_steady() {
                self.sample_forcing(instant, transform)?;
            }
        }
        self.instant = Some(instant);
        (self.rescaled, self.elapsed) = (rescaled, elapsed);
        Ok(())
    }

    fn sample_forcing(&mut self, t: Instant, transform: &mut RealTransform) -> Result<()> {
        let equation = &self.medium.equation;
        let sample =
            |x: &[f64], f: &mut [f64]| t.read_into(f, |t, f| equation.sample_forcing(x, t, f));
        // Its modes may be known better than the nodes would say.
        let known = match &mut self.projector {
            Some(projector) => {
                if !self.projected.iter().any(|(time, _)| *time == t) {
                    self.projected.truncate(HIGHEST_ORDER);
                    self.projected.push_front((t, KnownModes::new(projector.modes(sample)?)));
                }
                self.projected.iter().find(|(time, _)| *time == t).map(|(_, modes)| modes.clone())
            }
            None => self.medium.forcing_modes.clone(),
        };
        let known =
            known.map(|known| known.seen_from(self.place_of_nodes, self.nodes.len().div_ceil(2)));
        if let Some(profiles) = &mut self.profiles {
            return profiles.set_forcing(|values| {
                let Some(modes) = &known else { return sample(&self.nodes, values) };
                values.copy_from_slice(transform.inverse(modes));
                Ok(())
            });
        }
        let Some(forcing) = &mut self.forcing else { return Ok(()) };
        match known {
            Some(modes) => *forcing = modes,
            None => {
                sample(&self.nodes, transform.values())?;
                transform.forward(forcing);
            }
        }
        let mean = forcing.mode(0).re;
        require!(
            equation.rotation() == 0.0
                || mean.abs() <= NEGLIGIBLE_MEAN * forcing.norm_from(1)
                || mean.abs() <= ALIASED_MEAN * forcing.norm_from(forcing.highest() / 2 + 1)
                // A forcing that passes through zero is left with the rounding of its terms.
                || mean.abs() <= 64.0 * f64::EPSILON * self.scale,
            "the forcing has the mean {} at t = {}, but rotation needs a mean of 0; subtract it \
             from the forcing",
            Short(mean),
            Short(t.nearest())
        );
        Ok(())
    }
}
