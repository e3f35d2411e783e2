//! A problem on the line as a periodic one in a box.

use std::sync::Arc;

use kdv_grid::Grid;
use kdv_model::Equation;
use ndarray::{ArrayView1, aview1, s};

use super::altered::altered;
use super::far_field::{Factor, FarField};
use super::profile::Profile;
use super::sizing::FOOT;
use super::{Layout, Sizing};
use crate::kernels::semilinear::Sponge;
use crate::{Problem, Result};

/// The strip that is watched lies just before the layer, and is this many of its edges long.
const STRIP: f64 = 2.0;

/// What is in the strip is a front if its mean is this share of its mean size. Waves average out.
const ONE_SIGNED: f64 = 0.8;

/// The box of one [`Layout`].
pub(crate) struct Padded {
    problem: Problem,
    sponge: Sponge,
    profile: Arc<Profile>,
    /// The node of the box that is the window's first, and how many that has.
    first: usize,
    points: usize,
    strip: [f64; 2],
    left_out: f64,
}

/// The departure from rest just before the layer in front, where there should be none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leak {
    /// Its root mean square.
    pub(crate) size: f64,
    /// Whether it is something that runs into the layer, rather than waves that have passed it.
    pub(crate) is_front: bool,
}

impl Padded {
    /// The box for this `layout`, whose gaps grow until it has a fast number of points.
    pub(crate) fn new(sizing: &Sizing, mut layout: Layout) -> Result<Self> {
        let (window, ends, far_field) = (sizing.problem.grid(), sizing.ends(), &sizing.far_field);
        let (spacing, half) = (window.spacing() / layout.stride as f64, 0.5 * layout.plateau);
        let [left, right] = layout.gaps.map(|gap| ((gap + half) / spacing - 1e-6).ceil());
        let inside = (window.points() - 1) as f64 * layout.stride as f64;
        let reached = [ends[0] - left * spacing, ends[1] + right * spacing];
        let least = sizing.check_size(left + inside + right, reached)?;
        let points = smooth_length(least);
        kdv_core::memory::check_grid(points, kdv_core::memory::SPECTRAL_RUN)?;
        let first = left as usize + (points - least) / 2;
        let left = ends[0] - first as f64 * spacing;
        let grid = Grid::periodic(left, left + points as f64 * spacing, points)?;
        let halfway = [grid.left() + half, grid.right() - half];
        layout.gaps = [ends[0] - halfway[0], halfway[1] - ends[1]];

        let (levels, factors) = (far_field.levels, far_field.factors.clone());
        let equation = sizing.problem.equation().clone();
        let profile = Arc::new(Profile { grid, layout, levels, factors, equation });
        let (nodes, mut datum) = (grid.nodes().to_vec(), vec![0.0; points]);
        sizing.sample_datum(&nodes, &mut datum)?;
        let misplaced = layout.low_pass.map(|low_pass| sizing.filter(low_pass, grid, &mut datum));
        for (&x, u) in nodes.iter().zip(&mut datum) {
            *u = profile.joined(x, *u, levels.map(|level| level.value));
        }
        let origin = sizing.origin;
        let problem = Problem::new(equation_in(&profile, far_field), grid, datum)?;

        let (shape, steady) =
            (Arc::clone(&profile), far_field.is_steady.then(|| profile.terms(origin)));
        let sponge = Arc::new(move |x| {
            [shape.damping(x), steady.as_ref().map_or(0.0, |terms| shape.source(terms, x))]
        });

        let feet = [halfway[0] + FOOT * layout.edge, halfway[1] - FOOT * layout.edge];
        let strip = match sizing.front() {
            0 => [feet[0], feet[0] + STRIP * layout.edge],
            _ => [feet[1] - STRIP * layout.edge, feet[1]],
        };
        let (problem, left_out) = (
            problem.starting_at(origin)?,
            sizing.left_out(feet, &layout) + misplaced.unwrap_or(Ok(0.0))?,
        );
        Ok(Self { problem, sponge, profile, first, points: window.points(), strip, left_out })
    }

    /// The absorbing layer, which the problem must be stepped with.
    pub(crate) fn sponge(&self) -> Sponge {
        Arc::clone(&self.sponge)
    }

    /// The periodic problem.
    pub(crate) fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The layout as it was built.
    pub(crate) fn layout(&self) -> Layout {
        self.profile.layout
    }

    /// The root mean square in the window of what the box does not hold of the problem.
    pub(crate) fn left_out(&self) -> f64 {
        self.left_out
    }

    /// Those of the box's `values` that are at the window's nodes.
    pub(crate) fn window<'a>(&self, values: ArrayView1<'a, f64>) -> ArrayView1<'a, f64> {
        let stride = self.layout().stride;
        values.slice_move(s![self.first..=self.first + (self.points - 1) * stride; stride])
    }

    /// The same for a box with the window's own spacing.
    pub(super) fn window_of<'a>(&self, values: &'a [f64]) -> &'a [f64] {
        &values[self.first..self.first + self.points]
    }

    /// The leak at the time `t`, from the `values` on any even grid of the box.
    pub(crate) fn leak(&self, values: &[f64], t: f64) -> Leak {
        let grid = self.problem.grid();
        let spacing = grid.length() / values.len() as f64;
        let [first, last] = self.strip.map(|x| ((x - grid.left()) / spacing) as usize);
        let strip = aview1(values).slice_move(s![first..=last.min(values.len() - 1)]);
        let (mut norm, mut sum, mut sizes) = (0.0_f64, 0.0_f64, 0.0);
        for (j, u) in (first..).zip(strip) {
            let departure = u - self.profile.rest(grid.left() + j as f64 * spacing, t);
            (norm, sum, sizes) = (norm.hypot(departure), sum + departure, sizes + departure.abs());
        }
        Leak { size: norm / (strip.len() as f64).sqrt(), is_front: sum.abs() > ONE_SIGNED * sizes }
    }
}

/// The user's equation with its functions of x made periodic. If the source of the layer varies in
/// time, it is a part of the forcing.
fn equation_in(profile: &Arc<Profile>, far_field: &FarField) -> Equation {
    let (shape, is_steady) = (Arc::clone(profile), far_field.is_steady);
    let factor = move |Factor { far, .. }: Factor, x: &[f64], values: &mut [f64]| {
        x.iter().zip(values).for_each(|(&x, value)| *value = shape.joined(x, *value, far));
    };
    let shape = Arc::clone(profile);
    let forcing = move |x: &[f64], t: f64, f: &mut [f64]| {
        x.iter().zip(&mut *f).filter(|(_, f)| **f != 0.0).for_each(|(&x, f)| *f *= shape.taper(x));
        if !is_steady {
            let terms = shape.terms(t);
            x.iter().zip(f).for_each(|(&x, f)| *f += shape.source(&terms, x));
        }
    };
    let equation = &profile.equation;
    altered(equation, far_field, factor, forcing, is_steady && equation.forcing_is_steady())
}

/// The least multiple of 8 from `at_least` up that has no prime factor above 5.
fn smooth_length(at_least: usize) -> usize {
    let odd =
        (0..5).flat_map(|threes| (0..4).map(move |fives| 3_usize.pow(threes) * 5_usize.pow(fives)));
    odd.map(|odd| odd * at_least.div_ceil(odd).next_power_of_two().max(8))
        .fold(usize::MAX, usize::min)
}
