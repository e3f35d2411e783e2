//! The spectra of the forcing and of the factors in x.

use kdv_core::internal::Spectrum;
use kdv_grid::Grid;
use kdv_model::{Coefficient, Equation, Term};
use kdv_spectral::engine::{Modes, fast_length};

use crate::Result;
use crate::auto::fourier::datum::Datum;
use crate::auto::ledger::Ledger;
use crate::auto::report::Outcome;
use crate::kernels::semilinear::KnownModes;

/// A close look takes at least this many points, and twice the user's, so that it finds a feature
/// which lies between their nodes.
const CLOSE_POINTS: usize = 1 << 12;

/// A function that is not resolved is sampled on up to this many points.
const MOST_POINTS: usize = 1 << 15;

/// A steady forcing is sampled on up to this many, since runs then use its modes.
const MOST_STEADY_POINTS: usize = 1 << 17;

/// A grid that holds all but this share of a function sees enough of it to measure what it lacks.
pub(super) const SEEN: f64 = 0.1;

pub(super) struct InSpace {
    equation: Equation,
    /// The points of a close look.
    pub(super) close_points: usize,
    /// That of the forcing, at all the times at which it has been added.
    pub(super) forcing: Spectrum,
    /// The modes of a steady forcing.
    pub(super) forcing_modes: Option<KnownModes>,
    /// Those of each factor that has jumps or kinks.
    pub(super) factor_modes: [Option<KnownModes>; Coefficient::ALL.len()],
    /// That of each factor with its coefficient, and those of an absorbing layer with none.
    pub(super) profiles: Vec<(Option<Coefficient>, Spectrum)>,
}

impl InSpace {
    pub(super) fn new(
        datum: &Datum,
        start: f64,
        negligible: f64,
        ledger: &mut Ledger,
    ) -> Outcome<Self> {
        let (equation, grid) = (datum.problem.equation(), datum.problem.grid());
        let close_points = fast_length(CLOSE_POINTS.max(2 * grid.points())).min(Grid::MAX_POINTS);
        let empty = || Spectrum::periodic(grid.left(), grid.length(), negligible);

        let (mut forcing, mut forcing_modes) = (empty(), None);
        if equation.has_term(Term::Forcing) && equation.forcing_is_steady() {
            let sample = |x: &[f64], f: &mut [f64]| Ok(equation.sample_forcing(x, start, f)?);
            let modes = add(&mut forcing, [close_points, MOST_STEADY_POINTS], ledger, sample)?;
            forcing_modes = Some(KnownModes::new(&modes));
        }
        let mut factor_modes: [_; Coefficient::ALL.len()] = Default::default();
        let (mut profiles, points) = (Vec::new(), [close_points, MOST_POINTS]);
        for which in
            Coefficient::ALL.into_iter().filter(|&c| equation.has_term(Term::FactorInSpace(c)))
        {
            let mut profile = empty();
            let modes = add(&mut profile, points, ledger, |x, out| {
                Ok(equation.sample_factor_in_space(which, x, out)?)
            })?;
            factor_modes[which as usize] = profile.projection().map(|_| KnownModes::new(&modes));
            profiles.push((Some(which), profile));
        }
        if let Some(sponge) = datum.system.medium().and_then(|medium| medium.sponge.as_ref()) {
            for part in 0..2 {
                let mut profile = empty();
                add(&mut profile, points, ledger, |x, out| {
                    out.iter_mut().zip(x).for_each(|(out, &x)| *out = sponge(x)[part]);
                    Ok(())
                })?;
                profiles.push((None, profile));
            }
        }
        Ok(Self {
            equation: equation.clone(),
            close_points,
            forcing,
            forcing_modes,
            factor_modes,
            profiles,
        })
    }

    /// Adds the forcing at the time `t`, from at least this many `points`.
    pub(super) fn add_forcing(&mut self, t: f64, points: usize, ledger: &mut Ledger) -> Outcome {
        let sample = |x: &[f64], f: &mut [f64]| Ok(self.equation.sample_forcing(x, t, f)?);
        add(&mut self.forcing, [points, MOST_POINTS], ledger, sample).map(drop)
    }

    /// The spectrum of the factor on a coefficient, if it has one.
    pub(super) fn profile(&self, which: Coefficient) -> Option<&Spectrum> {
        self.profiles.iter().find(|(of, _)| *of == Some(which)).map(|(_, profile)| profile)
    }

    /// Whether some function was not resolved.
    pub(super) fn is_rough(&self) -> bool {
        let mut all = self.profiles.iter().map(|(_, profile)| profile).chain([&self.forcing]);
        all.any(|spectrum| spectrum.unresolved() > 0.0)
    }
}

fn add(
    spectrum: &mut Spectrum,
    points: [usize; 2],
    ledger: &mut Ledger,
    sample: impl Fn(&[f64], &mut [f64]) -> Result<()>,
) -> Outcome<Modes> {
    spectrum.add(points, |x, out| {
        ledger.charge(x.len() as f64)?;
        Ok(sample(x, out)?)
    })
}

/// The modes that hold all but the share [`SEEN`] of the variation of a function.
pub(super) fn modes_to_see(spectrum: &Spectrum) -> usize {
    let tails = spectrum.tails(|_| 1.0);
    tails.band(SEEN * tails.from(1))
}
