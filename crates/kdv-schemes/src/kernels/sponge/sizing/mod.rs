//! The pads and the layer that disturb the window by no more than a given share.

mod filter;
mod spectra;

use std::f64::consts::{FRAC_2_PI, PI};

use kdv_core::internal::{Line, LineDatum, Span};
use kdv_grid::check::Short;
use kdv_grid::require;

use super::far_field::FarField;
use super::low_pass::{Departure, LowPass};
use super::reach::Reach;
use super::tails::Tapers;
use crate::{Error, Obstacle, Problem, Result};
use spectra::ShortWaves;

/// A box may have this many points, or four times the window's if that is more.
const MOST_POINTS: usize = 1 << 22;

/// Shares outside this range are rounding, or leave too little of a layer.
const SHARES: [f64; 2] = [1e-15, 1e-3];

/// The layer is made for the wave at which the spectrum has fallen to this power of the share.
/// If it falls exponentially, that is the wave which comes nearest to passing.
const DESIGN_POWER: f64 = 2.0 / 3.0;

/// The layer's strength is this share of that wave's frequency, so that it does not shorten the
/// step.
const STRENGTH: f64 = 0.3;

/// A layer that is shorter than this share of the rest of the box is made longer and weaker. That
/// costs few points, and a strong layer limits the step.
const LEAST_LAYER: f64 = 0.12;

/// The layer's edges are this many times √Λ/k wide, so that the grid for the solution resolves them
/// too, and no fewer than the next number of cells.
const EDGE: f64 = 2.0;
const LEAST_EDGE_CELLS: f64 = 3.5;

/// The layer begins to act at about this many widths of its edge from the middle of that.
pub(super) const FOOT: f64 = 1.5;

/// The solution's spectrum is only guessed, so the layer absorbs this many times what that needs.
const MARGIN: f64 = 2.0;

/// The absorption is worked out for this many waves.
const WAVES: u32 = 32;

/// Where the box ends, and how it absorbs. Pairs are for the left and the right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Layout {
    /// The distances from the window to where the damping has half its strength.
    pub(crate) gaps: [f64; 2],
    /// The length between those two points, through the seam.
    pub(crate) plateau: f64,
    /// The width over which the damping rises.
    pub(crate) edge: f64,
    /// Its largest rate.
    pub(crate) strength: f64,
    /// The cells of the box in one of the window.
    pub(crate) stride: usize,
    /// What removes the shortest waves from the datum.
    pub(crate) low_pass: Option<LowPass>,
}

impl Layout {
    /// The plateau is at least this many edges long, so that it holds the ramp.
    pub(crate) const LEAST_PLATEAU: f64 = 4.0;

    /// The same absorption from no more than this `strength`.
    #[must_use]
    pub(crate) fn no_stronger_than(self, strength: f64) -> Self {
        let weakening = (self.strength / strength).max(1.0);
        Self { plateau: self.plateau * weakening, strength: self.strength / weakening, ..self }
    }
}

/// What is known of a problem on the line before any step.
pub(crate) struct Sizing {
    pub(super) problem: Problem,
    /// The time of the datum.
    pub(super) origin: f64,
    datum: LineDatum,
    pub(super) far_field: FarField,
    reach: Reach,
    /// Those of the datum, and of any forcing.
    spectra: Vec<ShortWaves>,
    /// A guess at the norm of the solution in the window, in units of the height.
    norm: f64,
    /// The share below which they are not known.
    negligible: f64,
    departure: Option<Departure>,
}

impl Sizing {
    /// Scans a `problem` on a `line` from its origin, down to the share that is `negligible`. The
    /// window is first seen at the time `first_output` since then. The values that the scans take
    /// are told to `charge`.
    pub(crate) fn new<E: From<Error>>(
        problem: &Problem,
        line: &Line,
        span: Span,
        first_output: f64,
        negligible: f64,
        mut charge: impl FnMut(f64) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut datum = line.datum().expect("a problem on the line has its datum").clone();
        let (mut problem, negligible) = (problem.clone(), negligible.clamp(SHARES[0], SHARES[1]));
        let mut far_field = FarField::new(&problem, &datum, span, negligible, &mut charge)?;
        let (equation, window) = (problem.equation(), problem.grid());
        let place = ([window.left(), window.node(window.points() - 1)], window.spacing());
        if let Some(tapers) =
            Tapers::find(&far_field, &Reach::new(equation, &far_field), place, negligible)
        {
            datum = tapers.of_datum(&datum, &far_field);
            problem = Problem::on_line(
                tapers.of_equation(equation, &far_field),
                window,
                problem.initial().to_owned(),
            )?;
            far_field = FarField::new(&problem, &datum, span, negligible, &mut charge)?;
        }
        let mut sizing = Self {
            origin: span.start,
            datum,
            reach: Reach::new(problem.equation(), &far_field),
            far_field,
            spectra: Vec::new(),
            norm: 0.0,
            negligible,
            departure: Departure::new(problem.equation(), first_output),
            problem,
        };
        sizing.spectra = sizing.spectra(charge)?;

        let FarField { scan, datum, height, .. } = &sizing.far_field;
        let squares = datum[scan.window.clone()].iter().map(|u| (u / height).powi(2));
        let of_datum = (sizing.problem.grid().spacing() * squares.sum::<f64>()).sqrt();
        sizing.norm =
            sizing.spectra.iter().map(|waves| waves.tails.from(0)).fold(of_datum, f64::max);
        Ok(sizing)
    }

    /// The side on which solitons leave, and from which short waves would return: 0 is the left.
    pub(crate) fn front(&self) -> usize {
        self.reach.front
    }

    /// Which of the functions, if any, has a jump, a kink or noise that no grid resolves.
    pub(crate) fn roughness(&self) -> Option<Obstacle> {
        let mut kinds = self.spectra.iter().zip([Obstacle::RoughData, Obstacle::RoughTerms]);
        let is_function = |kind| kind == Obstacle::RoughTerms || self.datum.is_function();
        kinds.find_map(|(waves, kind)| {
            (is_function(kind) && waves.spectrum.unresolved() > 0.0).then_some(kind)
        })
    }

    /// The layout that should disturb the window by this `share` of the solution.
    pub(crate) fn layout(&self, share: f64) -> Layout {
        let share = share.clamp(SHARES[0], SHARES[1]);
        let (low_pass, spacing) = (self.low_pass(share), self.problem.grid().spacing());
        let cells = match low_pass {
            Some(filter) => filter.cutoff * spacing / filter.angle(),
            None => self.band_of(&self.spectra[0], share) * spacing / PI,
        };
        let layout = self.layout_with(
            share,
            if self.datum.is_function() { cells.ceil() } else { 1.0 },
            low_pass,
        );
        let rest = self.problem.grid().length() + layout.gaps[0] + layout.gaps[1];
        layout.no_stronger_than(layout.strength * layout.plateau / (LEAST_LAYER * rest))
    }

    pub(super) fn layout_with(&self, share: f64, stride: f64, low_pass: Option<LowPass>) -> Layout {
        let (window, power) = (self.problem.grid(), -share.ln());
        let k = self.band(share.powf(DESIGN_POWER), low_pass);
        let edge = (EDGE * power.sqrt() / k).max(LEAST_EDGE_CELLS * window.spacing() / stride);
        let dispersion = self.reach.largest(|stream| stream.dispersion);
        let (viscosity, speed) =
            (self.reach.largest(|s| s.viscosity), self.reach.largest(|s| s.fastest));
        let strength = STRENGTH * k * (speed + k * (viscosity + k * dispersion));

        // A wave passes with the factor exp(−∫σ dx/|group velocity|).
        let needs = (0..WAVES).map(|i| {
            let excess = power * f64::from(i + 1) / f64::from(WAVES);
            let k = self.band(share * excess.exp(), low_pass);
            (speed + 3.0 * dispersion * k * k) * excess
        });
        let plateau =
            (MARGIN * needs.fold(0.0, f64::max) / strength).max(Layout::LEAST_PLATEAU * edge);

        // The damping in the window itself must come to nothing in the whole span.
        let least_gap = edge * (power + (strength * self.far_field.span).ln().max(0.0)).sqrt();
        let spread = low_pass.map_or(0.0, LowPass::reach);
        let gaps = [0, 1].map(|side| (self.pad(side, share, spread) + FOOT * edge).max(least_gap));
        Layout { gaps, plateau, edge, strength, stride: stride as usize, low_pass }
    }

    /// The length on this `side` that must be free of damping.
    ///
    /// In front, nothing may reach the layer. Behind, what the layer does to the waves that enter
    /// it must not reach the window, or anything that is on its way there. A filter has
    /// made the datum `spread` that much further.
    fn pad(&self, side: usize, share: f64, spread: f64) -> f64 {
        let (power, outwards) = (-share.ln(), if side == 0 { -1.0 } else { 1.0 });
        let end = self.ends()[side];
        let from_deviation = (0..=8).filter_map(|eighths| {
            let fallen = (power * f64::from(eighths) / 8.0).max(1.0);
            let extent = self.far_field.extent(side, (-fallen).exp())?;
            let left = power - fallen;
            Some(outwards * (extent - end) + self.reach.distance(side, left.max(0.5)).max(spread))
        });
        let from_window = if side == self.front() { 0.0 } else { self.reach.distance(side, power) };
        from_deviation.fold(from_window, f64::max)
    }

    /// The wavenumber beyond which the solution should have less than this `share`.
    fn band(&self, share: f64, low_pass: Option<LowPass>) -> f64 {
        // Steepening ends in solitons sech²κx, or in shocks tanh κx, whose spectra are known.
        let kappa = self.reach.largest(|stream| {
            let of_solitons = (stream.spread / 12.0).sqrt() / stream.dispersion.sqrt();
            of_solitons.min(stream.spread / (4.0 * stream.viscosity))
        });
        let kept = [low_pass.map_or(f64::INFINITY, |filter| filter.band(share)), f64::INFINITY];
        let bands =
            self.spectra.iter().zip(kept).map(|(waves, kept)| self.band_of(waves, share).min(kept));
        bands.fold(-share.ln() * FRAC_2_PI * kappa, f64::max)
    }

    fn band_of(&self, spectrum: &ShortWaves, share: f64) -> f64 {
        spectrum.band(share.max(self.negligible) * self.norm)
    }

    /// The window's first and last nodes.
    pub(super) fn ends(&self) -> [f64; 2] {
        let window = self.problem.grid();
        [window.left(), window.node(window.points() - 1)]
    }

    /// The root mean square in the window of what a box does not hold: the deviation beyond these
    /// `ends`, and the waves of the datum that are too short for this `layout`.
    pub(super) fn left_out(&self, ends: [f64; 2], layout: &Layout) -> f64 {
        let window = self.problem.grid();
        let aliased = match (layout.low_pass, self.datum.is_function()) {
            (Some(filter), _) => self.residue(filter),
            (None, true) => {
                2.0 * self.spectra[0].beyond(PI * layout.stride as f64 / window.spacing())
            }
            (None, false) => 0.0,
        };
        self.far_field.deviation_beyond(ends)
            + self.far_field.height * aliased / window.length().sqrt()
    }

    /// Whether the box of a `layout` is within the limit on its points.
    pub(crate) fn can_hold(&self, layout: Layout) -> bool {
        let (window, [left, right]) = (self.problem.grid(), layout.gaps);
        let cells = (window.length() + left + right + layout.plateau) / window.spacing();
        self.check_size(cells * layout.stride as f64, self.ends()).is_ok()
    }

    /// Refuses a box of this many `points`, between these `ends`, if it cannot be meant.
    pub(super) fn check_size(&self, points: f64, [left, right]: [f64; 2]) -> Result<usize> {
        let most = MOST_POINTS.max(4 * self.problem.grid().points());
        require!(
            points <= most as f64,
            "the line would have to be followed from x = {:.3} to {:.3}, on {:.2} points, which is \
             over the limit of {most}; use a coarser window, a shorter run, or data that are \
             smoother and level off sooner",
            Short(left),
            Short(right),
            Short(points)
        );
        Ok(points as usize)
    }

    /// Writes the datum at these `points` to `values`.
    pub(super) fn sample_datum(&self, points: &[f64], values: &mut [f64]) -> Result<()> {
        self.datum.sample(points, values);
        for (&x, u) in points.iter().zip(values) {
            require!(
                u.is_finite(),
                "the initial datum is {u} at x = {}; give a function that is finite on the whole \
                 line",
                Short(x)
            );
        }
        Ok(())
    }
}
