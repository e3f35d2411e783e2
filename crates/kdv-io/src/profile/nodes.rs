//! From a column x, perhaps rounded, to the exact grid that it was printed from.

use std::f64::consts::PI;
use std::ops::Range;

use kdv_core::Result;
use kdv_grid::Grid;
use kdv_grid::check::Short;

use super::digits::Digits;

/// Rounding may move a node by this share of the spacing. Any more could hide a missing row.
const MOST_ROUNDING: f64 = 0.2;

/// Nodes within this share of the spacing were not rounded: 0, 1, …, 21 means 22, not 7π.
const EXACT: f64 = 1e-9;

/// Nodes may stray by this share of the spacing whatever their digits, as when steps are added up.
const HARMLESS: f64 = 2e-4;

/// The errors of a few operations in double and in single precision, relative to the largest x.
const DOUBLE: f64 = 1e-13;
const SINGLE: f64 = 1.5 * f32::EPSILON as f64;

/// The share of the first of those that the last few bits of a number make.
const LAST_BITS: f64 = 0.01;

/// A length with more digits than this is not one that somebody chose.
const MOST_CHOSEN_DIGITS: i32 = 6;

/// A round length counts if an arbitrary one would be as round with less than this chance, divided
/// by the number of grains in it, since people choose lengths of few digits more often.
const COINCIDENCE: f64 = 3e-3;

/// Increasing positions that are evenly spaced as far as their digits tell.
pub(super) struct Nodes<'a> {
    x: &'a [f64],
    /// The line through them.
    left: f64,
    spacing: f64,
    /// How far they may be from where they were meant, for each run that is rounded alike. Only
    /// these nodes are held against a grid. Of exact ones, the two ends speak for all.
    slack: Vec<(Range<usize>, f64)>,
    /// One node in this many is held against its mirror image.
    stride: usize,
}

/// The row at which x is not evenly spaced, and what it does there.
pub(super) struct Uneven {
    pub(super) row: usize,
    pub(super) finding: String,
}

/// The roundest length that fits some nodes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Roundness {
    pub(super) length: f64,
    /// The coarsest unit that it is a multiple of, or 0 if it is not round at all.
    pub(super) grain: f64,
    /// Whether the nodes have enough digits to rule out a coincidence.
    pub(super) is_telling: bool,
    /// Whether the first node is a multiple of a tenth of the grain.
    pub(super) starts_round: bool,
}

impl<'a> Nodes<'a> {
    /// Checks the spacing of at least two finite positions.
    pub(super) fn new(x: &'a [f64]) -> Result<Self, Uneven> {
        Self::exact(x).map_or_else(|| Self::rounded(x), Ok)
    }

    /// Positions that lie on a line to their last few bits, as computed ones do.
    fn exact(x: &'a [f64]) -> Option<Self> {
        let (left, last) = (x[0], x.len() - 1);
        let (spacing, slack) =
            ((x[last] - left) / last as f64, DOUBLE * left.abs().max(x[last].abs()));
        let is_on_line =
            |(j, at): (usize, &f64)| (at - (left + j as f64 * spacing)).abs() <= LAST_BITS * slack;
        let is_exact = slack < EXACT * spacing && x.iter().enumerate().all(is_on_line);
        let slack = vec![(0..1, slack), (last..last + 1, slack)];
        is_exact.then_some(Self { x, left, spacing, slack, stride: last })
    }

    fn rounded(x: &'a [f64]) -> Result<Self, Uneven> {
        let n = x.len() as f64;
        let (middle, mean) = (0.5 * (n - 1.0), x.iter().map(|other| other - x[0]).sum::<f64>() / n);
        let moments = x.iter().enumerate().map(|(j, at)| (j as f64 - middle) * (at - x[0] - mean));
        let spacing = moments.sum::<f64>() / (n * (n * n - 1.0) / 12.0);
        let mut nodes =
            Self { x, left: x[0] + mean - middle * spacing, spacing, slack: Vec::new(), stride: 1 };

        let scatter = (0..x.len()).map(|j| nodes.residual(j)).fold(0.0, f64::max);
        let largest = x[0].abs().max(x[x.len() - 1].abs());
        let (digits, most) = (Digits::of(x), MOST_ROUNDING * spacing.abs());
        let rounding =
            |x: f64| if scatter < EXACT * spacing { scatter } else { digits.rounding(x) };
        let coarsest = rounding(x.iter().fold(0.0, |top, x| x.abs().max(top)));
        nodes.check((coarsest + SINGLE * largest).min(most))?;
        // Since x increases, there are at most two runs for each power of ten.
        let mut runs: Vec<(Range<usize>, f64)> = Vec::new();
        for (j, rounding) in x.iter().map(|&x| rounding(x)).enumerate() {
            match runs.last_mut() {
                Some((run, same)) if *same == rounding => run.end += 1,
                _ => runs.push((j..j + 1, rounding)),
            }
        }
        // Blame the arithmetic for no more than the digits leave unexplained.
        let least = if digits.are_single(x) && scatter > 0.0 { SINGLE } else { DOUBLE };
        for noise in [least * largest, SINGLE * largest, 2.0 * scatter] {
            nodes.slack =
                runs.iter().map(|(run, it)| (run.clone(), (it + noise).min(most))).collect();
            if nodes.are_explained() {
                break;
            }
        }
        Ok(nodes)
    }

    fn residual(&self, j: usize) -> f64 {
        (self.x[j] - (self.left + j as f64 * self.spacing)).abs()
    }

    fn most_slack(&self) -> f64 {
        self.slack.iter().map(|&(_, slack)| slack).fold(0.0, f64::max)
    }

    fn slack_at(&self, j: usize) -> f64 {
        self.slack[self.slack.partition_point(|(run, _)| run.end <= j)].1
    }

    /// The index, the position and the slack of each node that is held against a grid.
    fn witnesses(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        self.slack.iter().flat_map(|(run, slack)| run.clone().map(|j| (j, self.x[j], *slack)))
    }

    /// The worst step names the culprit; the line then catches a slow stretch.
    fn check(&self, most_slack: f64) -> Result<(), Uneven> {
        let (x, spacing) = (self.x, self.spacing);
        let allowed = (2.0 * most_slack).max(HARMLESS * spacing.abs());
        let excess = |j: &usize| (x[*j] - x[j - 1] - spacing).abs();
        let row = (1..x.len()).max_by(|a, b| excess(a).total_cmp(&excess(b))).unwrap_or(1);
        if !(spacing > 0.0 && excess(&row) <= 1.1 * allowed) {
            let finding = format!(
                "it steps by {:.6} to {}, where the mean step is {:.6}; restore any missing row, \
                 print more digits, or resample on an even grid",
                Short(x[row] - x[row - 1]),
                Short(x[row]),
                Short(spacing)
            );
            return Err(Uneven { row, finding });
        }
        (0..x.len()).find(|&row| self.residual(row) > allowed).map_or(Ok(()), |row| {
            let (found, even) = (Short(x[row]), Short(self.left + row as f64 * spacing));
            let finding = format!("it is {found}, not {even:.6}; resample on an even grid");
            Err(Uneven { row, finding })
        })
    }

    /// The node that pushes a grid of this `spacing` furthest up, the one that holds it furthest
    /// down, and the room between them, which is negative if no such grid fits.
    fn room(&self, spacing: f64) -> (usize, usize, f64) {
        let (mut floor, mut ceiling) = ((0, f64::NEG_INFINITY), (0, f64::INFINITY));
        self.witnesses().for_each(|(j, x, slack)| {
            let left = x - j as f64 * spacing;
            if left - slack > floor.1 {
                floor = (j, left - slack);
            }
            if left + slack < ceiling.1 {
                ceiling = (j, left + slack);
            }
        });
        (floor.0, ceiling.0, ceiling.1 - floor.1)
    }

    /// Whether any even grid is within the slack. The room is concave in the spacing, so bisect.
    fn are_explained(&self) -> bool {
        let reach = 4.0 * self.most_slack() / (self.x.len() - 1) as f64;
        let (mut low, mut high) = (self.spacing - reach, self.spacing + reach);
        (0..50).any(|_| {
            let middle = 0.5 * (low + high);
            let (floor, ceiling, room) = self.room(middle);
            *(if floor > ceiling { &mut low } else { &mut high }) = middle;
            room >= 0.0
        })
    }

    /// Whether these are the first nodes of the periodic grid with this many `points`.
    pub(super) fn fit(&self, domain: [f64; 2], points: usize) -> bool {
        self.are_within(domain, points, HARMLESS * self.spacing)
    }

    fn are_within(&self, [left, right]: [f64; 2], points: usize, more_slack: f64) -> bool {
        let spacing = (right - left) / points as f64;
        self.witnesses()
            .all(|(j, x, slack)| (x - (left + j as f64 * spacing)).abs() <= slack + more_slack)
    }

    /// How round the length of a grid of `points` with these nodes can be.
    pub(super) fn roundness(&self, points: usize) -> Roundness {
        let fitted = points as f64 * self.spacing;
        let fits = |length: f64| self.room(length / points as f64).2 >= 0.0;
        let top = fitted.log10().floor().clamp(-300.0, 300.0) as i32;
        let powers = (top - MOST_CHOSEN_DIGITS..=top + 1).map(|exponent| 10_f64.powi(exponent));
        let decimal = powers.flat_map(|power| [power, power / 2.0, power / 3.0]);
        // A chosen multiple of π is short: 0.665π is what 2π/3 leaves without one of 400 nodes.
        let turns = [1.0, 3.0, 10.0].map(|parts| PI * 10_f64.powi(top) / parts);
        // Lengths such as 64 are chosen too, though less often than 100.
        let binary = 0.5 * fitted.log2().round().exp2();
        let mut grains: Vec<f64> = decimal.chain(turns).chain([binary]).collect();
        grains.sort_by(|a, b| b.total_cmp(a));
        let roundest = grains.into_iter().find_map(|grain| {
            let length = (fitted / grain).round() * grain;
            let margin = COINCIDENCE * grain * grain / length;
            let start = (10.0 * self.x[0] / grain).round() * grain / 10.0;
            fits(length).then(|| Roundness {
                length,
                grain,
                is_telling: !fits(length - margin) && !fits(length + margin),
                starts_round: (self.x[0] - start).abs() <= self.slack_at(0),
            })
        });
        roundest.unwrap_or_default()
    }

    /// Whether a grid of `points` with these nodes has its domain centred on 0.
    pub(super) fn are_centred(&self, points: usize) -> bool {
        let rows = self.x.len();
        (points + 1 - rows..rows).step_by(self.stride).all(|j| {
            (self.x[j] + self.x[points - j]).abs() <= self.slack_at(j) + self.slack_at(points - j)
        })
    }

    /// Whether these are the centres of cells that start at 0.
    pub(super) fn start_half_a_step_in(&self) -> bool {
        (self.x[0] - 0.5 * self.spacing).abs() <= 2.0 * self.slack_at(0)
    }

    /// The simplest domain of a grid of `points` that has these nodes.
    pub(super) fn domain(&self, points: usize) -> [f64; 2] {
        let round = Some(self.roundness(points)).filter(|roundness| roundness.is_telling);
        let length = round.map_or(points as f64 * self.spacing, |round| round.length);
        let left = self.left + 0.5 * (points as f64 * self.spacing - length);
        let keeps_length = |[left, right]: [f64; 2]| {
            round.is_none() || (right - left - length).abs() <= DOUBLE * left.abs().max(right.abs())
        };
        let mut candidates = roundings([left, left + length]);
        candidates
            .find(|&domain| keeps_length(domain) && self.are_within(domain, points, 0.0))
            .unwrap_or([left, left + length])
    }

    /// The share of the length by which rounding may have moved a node.
    pub(super) fn uncertainty(&self) -> f64 {
        self.most_slack() / (self.x.len() as f64 * self.spacing)
    }
}

/// Whether these could be a column x that increases.
pub(super) fn is_even(values: &[f64]) -> bool {
    values.len() >= Grid::MIN_POINTS
        && values.iter().all(|value| value.is_finite())
        && Nodes::new(values).is_ok()
}

/// Whether these could be a column x in either direction. They are left as they were.
pub(super) fn is_straight(values: &mut [f64]) -> bool {
    values.reverse();
    let is_falling = is_even(values);
    values.reverse();
    is_falling || is_even(values)
}

/// A pair rounded to 1, 2, … digits of its larger member, in units of 1 and of π.
fn roundings(pair: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
    (1..=15).flat_map(move |digits| {
        [1.0, PI].map(|unit| {
            let top = (pair[0].abs().max(pair[1].abs()) / unit).log10().floor();
            let exponent = top.clamp(-400.0, 400.0) as i32 + 1 - digits;
            let round = |x: f64| {
                format!("{:.0}e{exponent}", x / unit / 10_f64.powi(exponent))
                    .parse()
                    .unwrap_or(f64::NAN)
            };
            pair.map(|x| unit * round(x) + 0.0)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(length: f64, points: u32, decimals: usize) -> Vec<f64> {
        let nodes = (0..points).map(|j| length * f64::from(j) / f64::from(points));
        nodes.map(|x| format!("{x:.decimals$}").parse().unwrap()).collect()
    }

    #[test]
    fn a_round_length_tells_only_if_the_digits_rule_out_chance() {
        let roundness = |length, decimals| {
            let x = printed(length, 64, decimals);
            let roundness = Nodes::new(&x).ok().unwrap().roundness(64);
            (roundness.grain, roundness.is_telling)
        };
        assert_eq!(roundness(20.0, 3), (10.0, true));
        assert_eq!(roundness(2.0 * PI, 4), (PI, true));
        assert_eq!(roundness(37.3, 8), (0.1, true));
        assert!(!roundness(37.3, 2).1);
        assert!(!roundness(24.413_774, 5).1);
    }
}
