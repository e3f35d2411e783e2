//! The pads and the layer that disturb the window by no more than a given share.

use std::f64::consts::{FRAC_2_PI, PI};

use kdv_core::internal::{Line, LineDatum, Span, Spectrum, Tails};
use kdv_grid::check::Short;
use kdv_grid::require;
use kdv_model::Term;
use kdv_spectral::engine::fast_length;

use super::far_field::FarField;
use super::reach::Reach;
use crate::{Error, Obstacle, Problem, Result};

/// A box may have this many points, or four times the window's if that is more.
const MOST_POINTS: usize = 1 << 22;

/// Shares outside this range are rounding, or leave too little of a layer.
const SHARES: [f64; 2] = [1e-15, 1e-3];

/// The layer is made for the wave at which the spectrum has fallen to this power of the share.
/// If it falls exponentially, that is the wave which comes nearest to passing.
const DESIGN_POWER: f64 = 2.0 / 3.0;

/// The layer's strength is this share of that wave's frequency, so that it does not shorten the step.
const STRENGTH: f64 = 0.3;

/// The layer's edges are this many times √Λ/k wide, so that the grid for the solution resolves them too,
/// and no fewer than the next number of cells.
const EDGE: f64 = 2.0;
const LEAST_EDGE_CELLS: f64 = 3.5;

/// The layer begins to act at about this many widths of its edge from the middle of that.
pub(super) const FOOT: f64 = 1.5;

/// The solution's spectrum is only guessed, so the layer absorbs this many times what that needs.
const MARGIN: f64 = 2.0;

/// The absorption is worked out for this many waves.
const WAVES: u32 = 32;

/// The spectrum of a function is taken from at least the first number of points, and from more until
/// it is resolved or has the second.
const SPECTRUM_POINTS: [usize; 2] = [1 << 10, 1 << 18];

/// Below this share a spectrum is rounding.
const ROUNDING: f64 = 1e-13;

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

/// The L² norms of the short waves that a datum has or a forcing makes, in units of the height.
struct ShortWaves {
    spectrum: Spectrum,
    tails: Tails,
}

impl ShortWaves {
    /// The least k from which on the waves are within `size`.
    fn band(&self, size: f64) -> f64 {
        self.spectrum.wavenumber(self.tails.band(size.max(ROUNDING * self.tails.from(0))).max(1))
    }

    /// The norm of the waves from `k` up. Aliasing may hide as much as the top quarter holds.
    fn beyond(&self, k: f64) -> f64 {
        self.tails
            .from(((k / self.spectrum.wavenumber(1)) as usize).min(3 * self.tails.modes() / 4))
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
}

impl Sizing {
    /// Scans a `problem` on a `line` from its origin, down to the share that is `negligible`. The
    /// values that this takes are told to `charge`.
    pub(crate) fn new<E: From<Error>>(
        problem: &Problem,
        line: &Line,
        span: Span,
        negligible: f64,
        mut charge: impl FnMut(f64) -> Result<(), E>,
    ) -> Result<Self, E> {
        let datum = line.datum().expect("a problem on the line has its datum").clone();
        let negligible = negligible.clamp(SHARES[0], SHARES[1]);
        let far_field = FarField::new(problem, &datum, span, negligible, &mut charge)?;
        let mut sizing = Self {
            problem: problem.clone(),
            origin: span.start,
            datum,
            reach: Reach::new(problem.equation(), &far_field),
            far_field,
            spectra: Vec::new(),
            norm: 0.0,
            negligible,
        };
        sizing.spectra = sizing.spectra(charge)?;

        let FarField { scan, datum, height, .. } = &sizing.far_field;
        let squares = datum[scan.window.clone()].iter().map(|u| (u / height).powi(2));
        let of_datum = (problem.grid().spacing() * squares.sum::<f64>()).sqrt();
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
        let cells = self.band_of(&self.spectra[0], share) * self.problem.grid().spacing() / PI;
        self.layout_with_stride(share, if self.datum.is_function() { cells.ceil() } else { 1.0 })
    }

    pub(super) fn layout_with_stride(&self, share: f64, stride: f64) -> Layout {
        let (window, power) = (self.problem.grid(), -share.ln());
        let k = self.band(share.powf(DESIGN_POWER));
        let edge = (EDGE * power.sqrt() / k).max(LEAST_EDGE_CELLS * window.spacing() / stride);
        let dispersion = self.reach.largest(|stream| stream.dispersion);
        let (viscosity, speed) =
            (self.reach.largest(|s| s.viscosity), self.reach.largest(|s| s.fastest));
        let strength = STRENGTH * k * (speed + k * (viscosity + k * dispersion));

        // A wave passes with the factor exp(−∫σ dx/|group velocity|).
        let needs = (0..WAVES).map(|i| {
            let excess = power * f64::from(i + 1) / f64::from(WAVES);
            let k = self.band(share * excess.exp());
            (speed + 3.0 * dispersion * k * k) * excess
        });
        let plateau =
            (MARGIN * needs.fold(0.0, f64::max) / strength).max(Layout::LEAST_PLATEAU * edge);

        // The damping in the window itself must come to nothing in the whole span.
        let least_gap = edge * (power + (strength * self.far_field.span).ln().max(0.0)).sqrt();
        let gaps = [0, 1].map(|side| (self.pad(side, share) + FOOT * edge).max(least_gap));
        Layout { gaps, plateau, edge, strength, stride: stride as usize }
    }

    /// The length on this `side` that must be free of damping.
    ///
    /// In front, nothing may reach the layer. Behind, what the layer does to the waves that enter
    /// it must not reach the window, or anything that is on its way there.
    fn pad(&self, side: usize, share: f64) -> f64 {
        let (power, outwards) = (-share.ln(), if side == 0 { -1.0 } else { 1.0 });
        let end = self.ends()[side];
        let from_deviation = (0..=8).filter_map(|eighths| {
            let fallen = (power * f64::from(eighths) / 8.0).max(1.0);
            let extent = self.far_field.extent(side, (-fallen).exp())?;
            let left = power - fallen;
            Some(outwards * (extent - end) + self.reach.distance(side, left.max(0.5)))
        });
        let from_window = if side == self.front() { 0.0 } else { self.reach.distance(side, power) };
        from_deviation.fold(from_window, f64::max)
    }

    /// The wavenumber beyond which the solution should have less than this `share`.
    fn band(&self, share: f64) -> f64 {
        // Steepening ends in solitons sech²κx, or in shocks tanh κx, whose spectra are known.
        let kappa = self.reach.largest(|stream| {
            let of_solitons = (stream.spread / 12.0).sqrt() / stream.dispersion.sqrt();
            of_solitons.min(stream.spread / (4.0 * stream.viscosity))
        });
        let bands = self.spectra.iter().map(|spectrum| self.band_of(spectrum, share));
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
    /// `ends`, and the waves of the datum that are too short for this `stride`.
    pub(super) fn left_out(&self, ends: [f64; 2], stride: usize) -> f64 {
        let window = self.problem.grid();
        let aliased = match self.datum.is_function() {
            true => 2.0 * self.spectra[0].beyond(PI * stride as f64 / window.spacing()),
            false => 0.0,
        };
        self.far_field.deviation_beyond(ends)
            + self.far_field.height * aliased / window.length().sqrt()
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

    /// The spectra on the window's nodes, continued until the deviation is negligible.
    fn spectra<E: From<Error>>(
        &self,
        mut charge: impl FnMut(f64) -> Result<(), E>,
    ) -> Result<Vec<ShortWaves>, E> {
        let (equation, FarField { height, span, strongest, .. }) =
            (self.problem.equation(), &self.far_field);
        let ([first, last], spacing) = (self.ends(), self.problem.grid().spacing());
        let left =
            self.far_field.extent(0, self.negligible).map_or(first, |extent| extent.min(first));
        let right =
            self.far_field.extent(1, self.negligible).map_or(last, |extent| extent.max(last));
        let left = first - ((first - left) / spacing).ceil() * spacing;
        let cells =
            fast_length(self.check_size(((right - left) / spacing).ceil() + 1.0, [left, right])?);
        let length = cells as f64 * spacing;

        type Sample<'a> = &'a dyn Fn(&[f64], &mut [f64]) -> Result<()>;
        let mut waves = |is_function: bool, sample: Sample<'_>, response: &dyn Fn(f64) -> f64| {
            let mut spectrum = Spectrum::levelled(left, length, self.negligible);
            let points =
                SPECTRUM_POINTS.map(|points| if is_function { points.max(cells) } else { cells });
            spectrum
                .add(points, |x, out| charge(x.len() as f64).and_then(|()| Ok(sample(x, out)?)))?;
            let tails = spectrum.tails(|k| response(k) * length.sqrt() / height);
            Ok::<_, E>(ShortWaves { spectrum, tails })
        };
        let mut spectra =
            vec![waves(self.datum.is_function(), &|x, u| self.sample_datum(x, u), &|_| 1.0)?];
        if equation.has_term(Term::Forcing) {
            // A steady forcing holds a fast wave at a height. Any other may be in step with it.
            let held =
                |k| if equation.forcing_is_steady() { equation.symbol(k).norm() } else { 0.0 };
            let forcing = |x: &[f64], f: &mut [f64]| Ok(equation.sample_forcing(x, *strongest, f)?);
            spectra.push(waves(true, &forcing, &|k| span.min(2.0 / held(k)))?);
        }
        Ok(spectra)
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
