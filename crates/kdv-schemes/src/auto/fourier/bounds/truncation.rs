//! What a grid leaves out, measured rather than guessed.
//!
//! On n points, the mode k of the flux between n/2 and n shows as the mode k − n. When the nodes
//! move by half a cell, that alias changes its sign and the true modes do not. So half the
//! difference of the two fluxes is what lies beyond the grid, and [`ModeBounds`] says how large a
//! wave that can drive.

use kdv_spectral::engine::Modes;
use kdv_spectral::modewise;

use super::modes::ModeBounds;
use crate::kernels::semilinear::{Semilinear, System};

/// The tail of a grid is its top modes: one in this many, and at least two, since a symmetry may
/// empty every other one.
const TAIL_FRACTION: usize = 16;

/// The size of the modes of `w` that are at or beyond the tail of a grid of `points`.
pub(crate) fn tail(w: &Modes, points: usize) -> f64 {
    w.norm_from(points / 2 - (points / 2 / TAIL_FRACTION).max(2))
}

/// The error in `w` for lack of the modes beyond the grid of `system`. Sizes below the share `floor`
/// of the solution are rounding, and count as nothing.
///
/// Unlike the tail, this sees a harmonic that leaps over the tail, as those of a single wave do.
pub(crate) fn truncation(
    system: &mut Semilinear,
    bounds: &ModeBounds,
    w: &Modes,
    free: &[f64],
    elapsed: f64,
    floor: f64,
) -> f64 {
    let (points, half_cell) = (system.points(), 0.5 * system.grid().spacing());
    let mut flux = w.clone();
    system.evaluate(w, elapsed, &mut flux);
    let mut aliased = match system.is_flux() {
        true => flux_on_moved_nodes(system, w, elapsed, half_cell),
        false => system.between_nodes(w),
    };
    modewise!(aliased = |flux| (flux - aliased) * 0.5);
    if system.is_cubic() && system.is_flux() {
        // A cube reaches the mode that aliases to the mean, whose sine part vanishes on both grids.
        let quarter = flux_on_moved_nodes(system, w, elapsed, 0.5 * half_cell).mode(0).re;
        let cosine = aliased.mode(0).re;
        aliased.set(0, (0.5 * cosine.hypot(quarter - flux.mode(0).re + cosine)).into());
    }

    let size = |modes: &Modes| modes.norm_from(1) + modes.mode(0).re.abs();
    if size(&aliased) <= floor * size(&flux) {
        return tail(w, points);
    }
    let beyond = match system.is_flux() {
        true => bounds.response(system, &aliased),
        false => bounds.response_to_source(system, &aliased),
    };
    let beyond = beyond.max(tail(w, points));

    let (field, factor) = if system.is_cubic() || system.medium().is_some() {
        system.speeds(w);
        system.transform().forward(&mut flux);
        (&flux, 1.0)
    } else {
        (w, 2.0 * system.flux_coefficients()[1])
    };
    beyond.max(bounds.shifted(system, w, free, |mode| (factor * field.mode(mode)).norm_sqr()))
}

fn flux_on_moved_nodes(system: &mut Semilinear, w: &Modes, elapsed: f64, distance: f64) -> Modes {
    let mut flux = w.clone();
    system.shift(&mut flux, distance);
    system.evaluate_in_place(&mut flux, elapsed);
    system.shift(&mut flux, -distance);
    flux
}
