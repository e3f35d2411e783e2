//! What an equation conserves.

use kdv_grid::Grid;
use kdv_model::{Coefficient, Equation, Term};

/// Which invariants hold for an equation. No other check decides this.
#[derive(Clone, Copy, Debug)]
pub(super) struct Laws {
    pub(super) keeps_mass: bool,
    pub(super) norm_cannot_grow: bool,
    pub(super) norm_cannot_fall: bool,
    pub(super) keeps_energy: bool,
}

impl Laws {
    pub(super) fn of(equation: &Equation, grid: Grid) -> Self {
        // A factor in x, even on a damping, lets the mean and the waves feed each other.
        let is_uniform = !equation.depends_on_space();
        let own = |mode| equation.custom_symbol(grid.wavenumber(mode)).re;
        let modes = || (1..=grid.points() / 2).take_while(|_| equation.has_term(Term::Symbol));
        let (damping, varies) = (equation.damping(), Term::FactorInTime(Coefficient::Damping));
        let cannot_grow =
            damping >= 0.0 && !equation.has_term(varies) && modes().all(|m| own(m) <= 0.0);
        let is_lossless =
            equation.viscosity() == 0.0 && damping == 0.0 && modes().all(|m| own(m) == 0.0);
        let keeps_mass = is_uniform && damping == 0.0 && own(0) == 0.0;
        Self {
            keeps_mass,
            norm_cannot_grow: is_uniform && cannot_grow,
            norm_cannot_fall: is_uniform && is_lossless,
            keeps_energy: keeps_mass && is_lossless && !equation.depends_on_time(),
        }
    }
}
