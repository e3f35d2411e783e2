//! Whether a periodic run keeps what its equation keeps.

use kdv_model::Invariants;

use super::evidence::{Evidence, waves};
use super::sign::Diagnostic;

/// The first-order schemes are meant to lose a little, so smaller changes are not called a drift.
const TOLERATED_DRIFT: f64 = 1e-2;

/// The energy weights short waves so heavily that noise can hold most of it. A change does not
/// count if the shortest waves could make it with this share of the norm.
const NOISE: f64 = 1e-4;

/// A loss of norm, and the largest drift that it does not explain.
pub(super) fn signs(evidence: &Evidence<'_>) -> Vec<Diagnostic> {
    let (equation, grid, laws) = (&evidence.equation, evidence.grid, evidence.laws);
    let datum = evidence.values(evidence.first());
    let Ok(initial) = Invariants::of(equation, grid, &datum) else { return Vec::new() };
    let (norm, scale) = (waves(&datum), evidence.scale(&datum));
    let shortest = grid.wavenumber(grid.points() / 2);
    let noise = NOISE * NOISE * initial.momentum() * equation.symbol(shortest).im.abs() / shortest;

    let mut worst = [(0.0, 0.0); 4];
    for state in evidence.states() {
        let u = evidence.values(state);
        let Ok(now) = Invariants::of(equation, grid, &u) else { continue };
        let (drift, gain) = (now.drift_from(&initial), (waves(&u) - norm) / scale);
        let is_above_noise = (now.energy() - initial.energy()).abs() > noise;
        let changes = [
            (laws.norm_cannot_fall, -gain),
            (laws.keeps_mass, drift.mass()),
            (laws.norm_cannot_grow, gain),
            (laws.keeps_energy && is_above_noise, drift.energy()),
        ];
        for (worst, (holds, change)) in worst.iter_mut().zip(changes) {
            if holds && change > TOLERATED_DRIFT.max(worst.1) {
                *worst = (state.0, change);
            }
        }
    }

    let [loss, mass, gain, energy] = worst.map(|worst| Some(worst).filter(|worst| worst.1 > 0.0));
    let drifts = [("mass", mass), ("L² norm", gain), ("energy", energy.filter(|_| loss.is_none()))];
    let drift = drifts.into_iter().find_map(|(invariant, worst)| {
        worst.map(|(time, change)| Diagnostic::InvariantDrift { time, invariant, change })
    });
    let damped = loss.map(|(time, lost)| Diagnostic::Damped { time, lost: lost * scale / norm });
    damped.into_iter().chain(drift).collect()
}
