//! What the three explicit two-step schemes share: storage, ends, the first step and the limit.

use std::marker::PhantomData;
use std::ops::Range;

use kdv_analysis::{Amplification, Linearisation, theory};
use kdv_core::internal::range;
use kdv_grid::{InvalidInput, require};
use kdv_spectral::engine::Aligned;
use kdv_spectral::vectorized;

use super::exact_ends::boundary_is_the_solution;
use super::source::Source;
use crate::{Problem, Result, Step, StepLimit};

/// Room on each side of the nodes for periodic copies. A whole cache line keeps the nodes aligned.
const MARGIN: usize = 8;

/// The coefficients of 2τF and 2τB, the two discretisations of (a + εu)u_x + βu_xxx.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Differences {
    /// aτ/h, ετ/h, ετ/(3h) and βτ/h³.
    advection: f64,
    nonlinearity: f64,
    third_of_nonlinearity: f64,
    dispersion: f64,
}

impl Differences {
    /// 2τF_j, from v_{j−2}, …, v_{j+2}.
    #[inline(always)]
    pub(crate) fn centred(&self, v: &[f64]) -> f64 {
        let slope = v[3] - v[1];
        let speed = (self.advection - 2.0 * self.dispersion)
            + self.third_of_nonlinearity * (v[1] + v[2] + v[3]);
        speed * slope + self.dispersion * (v[4] - v[0])
    }

    /// 2τB_j, from v_{j−1}, …, v_{j+2}.
    #[inline(always)]
    pub(crate) fn boxed(&self, v: &[f64]) -> f64 {
        let slope = v[2] - v[1];
        let speed =
            (2.0 * self.advection - 6.0 * self.dispersion) + self.nonlinearity * (v[1] + v[2]);
        speed * slope + 2.0 * self.dispersion * (v[3] - v[0])
    }

    /// o₁ − `share`·2τF₁ + `push`, from v₀, …, v₃, where F₁ takes v₋₁ = 2v₀ − v₁ for the node it lacks.
    ///
    /// That leaves a term in v₁ itself, through which waves give up their energy at the end. A
    /// leapfrog step would amplify such a term, so it is taken at the mean of the old and new levels.
    fn beside_the_end(&self, share: f64, v: &[f64], old: f64, push: f64) -> f64 {
        let speed = self.advection + 0.5 * self.nonlinearity * (v[1] + v[2]);
        let (own, others) = if self.dispersion == 0.0 && speed < 0.0 {
            // Without dispersion an outflow takes no value at all: difference upwind.
            (-2.0 * speed, 2.0 * speed * v[2])
        } else {
            (self.dispersion, self.centred(&[2.0 * v[0], v[0], v[1], v[2], v[3]]))
        };
        let half = 0.5 * share * own;
        ((1.0 - half) * old - share * others + push) / (1.0 + half)
    }
}

/// The formula of one scheme.
pub(crate) trait Formula: Send + 'static {
    /// Whether the stencil leans to one side.
    const ONE_SIDED: bool;

    /// The formula for node j is centred between the two nodes that are this far beyond it. A forcing
    /// is taken there, at the present level.
    const CENTRE: [usize; 2];

    fn analysis(linear: &Linearisation) -> Result<Amplification, InvalidInput>;

    /// v⁺_j, from v_{j−2}, …, v_{j+3} and o_j, o_{j+1}, o_{j+2}.
    fn update(differences: &Differences, v: &[f64], o: &[f64]) -> f64;
}

/// The von Neumann limit over the range of the datum, with a default that leaves it room to grow.
pub(crate) fn step_limit<F: Formula>(problem: &Problem) -> Result<Option<StepLimit>> {
    let grid = problem.grid();
    require!(
        grid.is_periodic() || grid.points() >= 5,
        "the stencil spans 5 nodes, more than {grid}; use more points"
    );
    let mut limit = f64::INFINITY;
    for background in range(problem.initial()) {
        let linear = Linearisation::new(problem.equation(), background, grid.spacing())?;
        // Without dispersion the stencil leans against the mean flow, and fails where u opposes it.
        let leans_wrongly = F::ONE_SIDED
            && theory::is_mirrored(problem.equation(), background) != is_mirrored(problem);
        limit = limit.min(if leans_wrongly {
            0.0
        } else {
            F::analysis(&linear)?.largest_stable_step()
        });
    }
    // Prescribed ends make the one-sided schemes grow from about 0.7 of the limit.
    let share = if F::ONE_SIDED && !grid.is_periodic() { 0.5 } else { 0.8 };
    Ok(Some(StepLimit::new("the von Neumann limit", limit).with_default_step(share * limit)))
}

fn is_mirrored(problem: &Problem) -> bool {
    theory::is_mirrored(problem.equation(), problem.initial().mean().unwrap_or(0.0))
}

/// Plans a run in which `pinned` nodes at the two ends of an interval take prescribed values.
pub(crate) fn plan<F: Formula>(
    problem: &Problem,
    midpoint_start: bool,
    pinned: [usize; 2],
) -> Result<Box<dyn Step>> {
    step_limit::<F>(problem)?;
    let (n, mirrored) = (problem.grid().points(), is_mirrored(problem));
    let mut run = LeapfrogStep::<F> {
        problem: problem.clone(),
        mirrored,
        midpoint_start,
        pinned,
        step: 0.0,
        differences: Differences::default(),
        source: Source::of(problem),
        started: false,
        levels: std::array::from_fn(|_| Aligned::zeros(n + 2 * MARGIN)),
        asked: 0.0,
        lead: 0.0,
        time: 0.0,
        formula: PhantomData,
    };
    let nodes = &mut run.levels[NEW][MARGIN..][..n];
    nodes.iter_mut().zip(problem.initial()).for_each(|(v, u)| *v = *u);
    if mirrored {
        nodes.reverse();
    }
    run.wrap();
    run.levels.rotate_left(1);
    Ok(Box::new(run))
}

const OLD: usize = 0;
const NOW: usize = 1;
const NEW: usize = 2;

/// A mirrored run stores its nodes in reverse, and so solves the equation with x → −x.
///
/// Each change of step pumps the short waves by some per cent, however the levels are adjusted, so
/// hundreds of uneven frames would blow a run up. The levels therefore keep the longest step so
/// far, and shorter ones are interpolated between them, which keeps the order.
struct LeapfrogStep<F> {
    problem: Problem,
    mirrored: bool,
    midpoint_start: bool,
    pinned: [usize; 2],
    step: f64,
    differences: Differences,
    source: Option<Source>,
    started: bool,
    levels: [Aligned; 3],
    /// The step that the driver takes, which is at most `step`.
    asked: f64,
    /// How far the present level is ahead of the driver's `time`.
    lead: f64,
    time: f64,
    formula: PhantomData<F>,
}

impl<F: Formula> LeapfrogStep<F> {
    /// Fills the new level, at `time`, with `update` of the other two, which spans `share`·2τ.
    /// It is centred at the time `present`, and in x as [`Formula::CENTRE`] has it.
    #[inline(always)]
    fn fill(
        &mut self,
        [left, right]: [usize; 2],
        share: f64,
        time: f64,
        (present, centre): (f64, [usize; 2]),
        update: impl Fn(&Differences, &[f64], &[f64]) -> f64,
    ) -> Result<()> {
        let (grid, differences) = (self.problem.grid(), self.differences);
        let n = grid.points();
        // The centred stencil cannot reach node 1, so unless that is pinned it has its own formula.
        let closes_end = !F::ONE_SIDED && !grid.is_periodic() && self.pinned[0] == 1;
        let first = if closes_end { 2 } else { left };
        let Range { start, end } = if grid.is_periodic() { 0..n } else { first..n - right };
        let [old, now, new] = &mut self.levels;
        let (o, v, out) = (
            &old[MARGIN + start..],
            &now[MARGIN + start - 2..],
            &mut new[MARGIN + start..MARGIN + end],
        );
        vectorized!(|_| sweep(differences, v, o, out, &update));
        let mut push_beside_the_end = 0.0;
        if let Some(source) = &mut self.source {
            let (f, weight) = (source.at(present)?, share * self.step);
            let at = |j: usize| if j == n { 0 } else { j };
            let f = |j: usize| f[if self.mirrored { n - 1 - at(j) } else { at(j) }];
            (start..end)
                .for_each(|j| new[MARGIN + j] += weight * (f(j + centre[0]) + f(j + centre[1])));
            push_beside_the_end = 2.0 * weight * f(1);
        }
        if closes_end {
            let (v, old) = (&now[MARGIN..], old[MARGIN + 1]);
            new[MARGIN + 1] = differences.beside_the_end(share, v, old, push_beside_the_end);
        }
        for j in (0..start - usize::from(closes_end)).chain(end..n) {
            new[MARGIN + j] = self
                .problem
                .boundary_value(grid.node(if self.mirrored { n - 1 - j } else { j }), time)?;
        }
        self.wrap();
        Ok(())
    }

    /// Copies the new level's ends round the circle. On an interval the copies are never used.
    fn wrap(&mut self) {
        let (n, new) = (self.problem.grid().points(), &mut *self.levels[NEW]);
        new.copy_within(MARGIN + n - 2..MARGIN + n, MARGIN - 2);
        new.copy_within(MARGIN..MARGIN + 3, MARGIN + n);
    }

    /// v¹ = v⁰ − τF(v⁰), or the midpoint rule v¹ = v⁰ − τF(v⁰ − (τ/2)F(v⁰)).
    fn first_step(&mut self, time: f64) -> Result<()> {
        let is_centred_on_interval = !F::ONE_SIDED && !self.problem.grid().is_periodic();
        if is_centred_on_interval && boundary_is_the_solution(&self.problem, time, self.step) {
            self.pinned[0] = 2;
        }
        let [old, now, _] = &mut self.levels;
        old.copy_from_slice(now);
        let mut present = time;
        if self.midpoint_start {
            present += 0.5 * self.step;
            self.fill([2, 2], 0.25, present, (time, [0, 0]), |d, v, o| o[0] - 0.25 * d.centred(v))?;
            self.levels.swap(NOW, NEW);
        }
        self.fill([2, 2], 0.5, time + self.step, (present, [0, 0]), |d, v, o| {
            o[0] - 0.5 * d.centred(v)
        })?;
        self.levels.swap(OLD, NOW);
        Ok(())
    }
}

#[inline(always)]
fn sweep(
    differences: Differences,
    v: &[f64],
    o: &[f64],
    out: &mut [f64],
    update: &impl Fn(&Differences, &[f64], &[f64]) -> f64,
) {
    for ((out, v), o) in out.iter_mut().zip(v.windows(6)).zip(o.windows(3)) {
        *out = update(&differences, v, o);
    }
}

impl<F: Formula> Step for LeapfrogStep<F> {
    fn set_step(&mut self, step: f64) -> Result<()> {
        self.asked = step;
        if step <= self.step {
            return Ok(());
        }
        if self.started {
            let ([old, now, _], ratio) = (&mut self.levels, step / self.step);
            old.iter_mut().zip(now.iter()).for_each(|(o, v)| *o = v + ratio * (*o - v));
        }
        let (equation, h) = (self.problem.equation(), self.problem.grid().spacing());
        let ratio = if self.mirrored { -step / h } else { step / h };
        self.differences = Differences {
            advection: ratio * equation.advection(),
            nonlinearity: ratio * equation.nonlinearity(),
            third_of_nonlinearity: ratio * equation.nonlinearity() / 3.0,
            dispersion: ratio * equation.dispersion() / (h * h),
        };
        self.step = step;
        Ok(())
    }

    fn advance(&mut self, time: f64) -> Result<()> {
        if self.lead < self.asked {
            if self.started {
                let present = time + self.lead;
                self.fill(self.pinned, 1.0, present + self.step, (present, F::CENTRE), F::update)?;
            } else {
                self.first_step(time)?;
                self.started = true;
            }
            self.levels.swap(OLD, NOW);
            self.levels.swap(NOW, NEW);
            self.lead += self.step - self.asked;
        } else {
            self.lead -= self.asked;
        }
        self.time = time + self.asked;
        Ok(())
    }

    fn state(&mut self) -> &[f64] {
        let (grid, [left, right]) = (self.problem.grid(), self.pinned);
        let (n, [old, now, shown]) = (grid.points(), &mut self.levels);
        let (old, now, shown) =
            (&old[MARGIN..][..n], &now[MARGIN..][..n], &mut shown[MARGIN..][..n]);
        if self.lead == 0.0 && !self.mirrored {
            return now;
        }
        let back = self.lead / self.step;
        shown.iter_mut().zip(now.iter().zip(old)).for_each(|(u, (v, o))| *u = v + back * (o - v));
        if self.mirrored {
            shown.reverse();
        }
        if self.lead > 0.0 && !grid.is_periodic() {
            for j in
                (0..left).chain(n - right..n).map(|j| if self.mirrored { n - 1 - j } else { j })
            {
                shown[j] = self.problem.boundary_value(grid.node(j), self.time).unwrap_or(shown[j]);
            }
        }
        shown
    }
}
