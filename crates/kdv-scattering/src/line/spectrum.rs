//! From roots to solitons, with their errors.

use kdv_grid::{Grid, InvalidInput};
use kdv_model::{Equation, Soliton};

use super::bound_state::BoundState;
use super::search::{self, Root, shift_of};
use crate::potential::{Potential, ROUNDING};
use crate::transfer::{error_of_finer, refine};
use crate::warning::{NOTICEABLE, Warning};

/// The cells are doubled until their error is this share of the largest κ,
const TARGET: f64 = 1e-10;

/// or this share of the error that the data leave.
const SHARE_OF_DATA_ERROR: f64 = 1e-3;

/// Norming constants err by the rounding of κ over the gap to a neighbour. States are a cluster if
/// their gap is below this many roundings.
const CLUSTER: f64 = 1e3;

/// A change in q of up to this share of its size is slight. Higher ends are part of the profile,
/// and a state that only their loss would remove is not barely bound.
const SLIGHT: f64 = 0.1;

/// The bound states in units of the window, on the last two sets of cells.
pub(super) struct Spectrum<'a> {
    potential: &'a Potential,
    coarse: Vec<Root>,
    fine: Vec<Root>,
    /// The multiply-adds spent.
    pub(super) cost: u64,
}

/// ℓ = ln(|κ₁ − κ₂|/(κ₁ + κ₂)). A collision moves each of the two solitons by ℓ/κ.
pub(super) fn interaction(first: f64, second: f64) -> f64 {
    ((first - second).abs() / (first + second)).max(f64::EPSILON).ln()
}

/// How far the potential may be from the user's profile, at the ends and between the samples.
pub(super) fn doubt(potential: &Potential) -> f64 {
    doubt_of_ends(potential) + potential.ripple
}

/// Ends above 0 may be a tail that was cut off, or a background under the profile. That doubt is
/// capped by the variation of q: a level q has no tail and nothing on top of it, so it is a box.
fn doubt_of_ends(potential: &Potential) -> f64 {
    potential.ends.min(potential.range[1] - potential.range[0])
}

impl<'a> Spectrum<'a> {
    pub(super) fn of(potential: &'a Potential) -> Result<Self, InvalidInput> {
        let mut cost = 0;
        let [coarse, fine] = refine(
            potential,
            search::energies(potential.range),
            |cells, before: Option<&Vec<Root>>| {
                let (roots, spent) = search::roots(potential, cells, before.map_or(&[], |v| v))?;
                cost += spent;
                Ok(roots)
            },
            |coarse, fine| {
                fine.iter().enumerate().all(|(n, root)| {
                    let of_data = SHARE_OF_DATA_ERROR * shift_of(root.kappa, doubt(potential));
                    error_of_cells(coarse, fine, n) <= of_data.max(TARGET * fine[0].kappa)
                })
            },
        )?;
        Ok(Self { potential, coarse, fine, cost })
    }

    /// The solitons in the user's units.
    pub(super) fn solitons(
        &self,
        equation: &Equation,
        grid: Grid,
    ) -> Result<Vec<BoundState>, InvalidInput> {
        let (length, middle) = (grid.length(), 0.5 * (grid.left() + grid.right()));
        let state = |(n, root): (usize, &Root)| {
            let wavenumber = root.kappa / length;
            let alone = Soliton::new(equation, wavenumber, 0.0)?;
            let place @ [centre, lead] = place(&self.fine, n);
            Ok(BoundState {
                wavenumber,
                height: alone.height(),
                speed: alone.speed(),
                centre: middle + length * centre,
                lead: equation.dispersion().signum() * length * lead,
                log_derivative: root.log_slope - (2.0 * wavenumber).ln(),
                wavenumber_error: self.wavenumber_error(n) / length,
                position_error: length * self.position_error(n, place)
                    + f64::EPSILON * middle.abs(),
            })
        };
        self.fine.iter().enumerate().map(state).collect()
    }

    pub(super) fn warnings(&self) -> Vec<Warning> {
        let (potential, states) = (self.potential, 0..self.fine.len());
        let ends = (potential.ends > NOTICEABLE * potential.size())
            .then(|| Warning::EndsNotDecayed { size: potential.ends / potential.size() });
        let joined: Vec<usize> = states.clone().filter(|&n| self.joins_next(n)).collect();
        let near_zero = (states.clone())
            .find(|&n| self.is_near_zero(n))
            .map(|first| Warning::NearZero { first });
        let of_data = ends.into_iter().chain(potential.under_resolved());
        of_data.chain(Warning::clusters(&joined, 1)).chain(near_zero).collect()
    }

    /// Whether state `n` is wider than the window, or a slight change in q could remove it.
    fn is_near_zero(&self, n: usize) -> bool {
        let (potential, kappa) = (self.potential, self.fine[n].kappa);
        let ends = doubt_of_ends(potential).min(SLIGHT * potential.size());
        let of_data = shift_of(kappa, ends + potential.ripple + self.rounding());
        kappa < (error_of_cells(&self.coarse, &self.fine, n) + of_data).max(1.0)
    }

    fn rounding(&self) -> f64 {
        ROUNDING * self.potential.size()
    }

    /// The error in κ that no number of cells removes.
    fn error_of_data(&self, n: usize) -> f64 {
        shift_of(self.fine[n].kappa, doubt(self.potential) + self.rounding())
    }

    fn wavenumber_error(&self, n: usize) -> f64 {
        error_of_cells(&self.coarse, &self.fine, n) + self.error_of_data(n)
    }

    /// Whether state `n` and the next are in a cluster.
    fn joins_next(&self, n: usize) -> bool {
        let kappa = self.fine[n].kappa;
        let least_gap = CLUSTER * shift_of(kappa, self.rounding());
        self.fine.get(n + 1).is_some_and(|next| kappa - next.kappa < least_gap)
    }

    fn position_error(&self, n: usize, [centre, lead]: [f64; 2]) -> f64 {
        if self.joins_next(n) || (n > 0 && self.joins_next(n - 1)) {
            return f64::INFINITY;
        }
        let kappa = self.fine[n].kappa;
        let of_cells = if n < self.coarse.len() {
            let before = place(&self.coarse, n);
            error_of_finer(centre - before[0]) + error_of_finer(lead - before[1])
        } else {
            1.0 / kappa
        };
        // An error in κ acts on ln|b| over the window, the soliton's width and each collision.
        let others = self.fine.iter().enumerate().filter(|&(m, _)| m != n);
        let collisions: f64 = others.map(|(_, other)| 2.0 / (kappa - other.kappa).abs()).sum();
        of_cells + self.error_of_data(n) / kappa * (1.0 + 1.0 / kappa + collisions)
    }
}

/// The error that the cells leave in κ. A state that the coarse cells lack may not be there at all.
fn error_of_cells(coarse: &[Root], fine: &[Root], n: usize) -> f64 {
    coarse.get(n).map_or(fine[n].kappa, |before| error_of_finer(fine[n].kappa - before.kappa))
}

/// The centre c and the lead d of soliton `n`, whose crest tends to c ± d + Vt as βt → ±∞.
///
/// ```text
/// 2κc = ln|b|,      2κd = 2 Σ ℓ − ln|2κα′|,      over the taller solitons
/// ```
fn place(roots: &[Root], n: usize) -> [f64; 2] {
    let Root { kappa, log_norming, log_slope } = roots[n];
    let overtaken: f64 = roots[..n].iter().map(|taller| interaction(taller.kappa, kappa)).sum();
    [log_norming, 2.0 * overtaken - log_slope].map(|phase| phase / (2.0 * kappa))
}
