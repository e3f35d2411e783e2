//! Whether the solution itself ends before the final time.
//!
//! With viscosity, or a third or fifth derivative, it never does.

use kdv_grid::Grid;
use kdv_model::{Equation, Term};
use kdv_spectral::engine::Modes;

use super::datum::Datum;
use crate::Result;
use crate::kernels::semilinear::Semilinear;

/// The steepest slope is sought among this many points for each of the datum's.
const OVERSAMPLING: usize = 8;

/// A run has met no breakdown unless its grid has grown this many times.
const TELLING_GROWTH: usize = 8;

/// A dispersion relation is tried at this many times the wavenumbers that the run has reached.
const FAR_BEYOND: f64 = 1e6;

/// Without a dispersion relation, the characteristics must also be about to cross: within a share
/// of the time that the run has taken, or that a damping needs. The first share ends a run, and the
/// second explains why one has given up.
const IMMINENT: [f64; 2] = [0.02, 0.2];

fn never_breaks(equation: &Equation) -> bool {
    [equation.viscosity(), equation.dispersion(), equation.fifth_order()] != [0.0; 3]
}

/// The time at which characteristics first cross, if nothing but advection acts beside the flux:
/// 1/max(−∂ₓf′(u₀)).
pub(super) fn crossing_time(datum: &Datum) -> Result<Option<f64>> {
    let equation = datum.system.equation();
    if never_breaks(equation)
        || datum.system.is_driven()
        || equation.extra_terms().any(|term| term != Term::Cubic)
    {
        return Ok(None);
    }
    let points = (OVERSAMPLING * datum.system.points()).min(Grid::MAX_POINTS);
    let mut system = datum.system.on_grid_of(points)?;
    Ok(Some(time_to_cross(&mut system, &datum.modes_on(points))))
}

/// 1/max(−∂ₓf′(u)) for the state `w`.
fn time_to_cross(system: &mut Semilinear, w: &Modes) -> f64 {
    let (spacing, speeds) = (system.grid().spacing(), system.speeds(w));
    let drops = speeds.iter().zip(speeds.iter().cycle().skip(1)).map(|(here, next)| here - next);
    spacing / drops.fold(0.0, f64::max)
}

/// What a run has seen of a solution that may be steepening without end.
pub(super) struct Steepening {
    pub(super) elapsed: f64,
    /// The range of its speeds.
    pub(super) range: f64,
    pub(super) first_points: usize,
    pub(super) has_given_up: bool,
}

impl Steepening {
    /// How much longer the solution of an `equation` lasts from the state `w`, if it is about to
    /// break.
    ///
    /// A damping, a forcing and rotation are soon too slow to stop that. So is a dispersion
    /// relation, like Whitham's, under which the shortest waves part more slowly than the
    /// solution's speeds differ.
    pub(super) fn time_left(
        &self,
        equation: &Equation,
        system: &mut Semilinear,
        w: &Modes,
    ) -> Option<f64> {
        let grid = system.grid();
        if never_breaks(equation)
            || equation.has_term(Term::Symbol)
            || grid.points() < TELLING_GROWTH * self.first_points
        {
            return None;
        }
        let (left, k) = (time_to_cross(system, w), FAR_BEYOND * grid.wavenumber(grid.points() / 2));
        let speed = |k: f64| equation.dispersion_relation(k) / k;
        let damping = system.equation().damping().abs() + system.explicit().damping();
        let is_unchecked = match equation.has_term(Term::DispersionRelation) {
            true => self.has_given_up && (speed(2.0 * k) - speed(k)).abs() < 0.1 * self.range,
            false => {
                left * damping.max(self.elapsed.recip()) < IMMINENT[usize::from(self.has_given_up)]
            }
        };
        is_unchecked.then_some(left)
    }
}
