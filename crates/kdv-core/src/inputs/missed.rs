//! What a scan in time may have missed, to judge by what it has found.

use super::{Cell, TimeScan};
use crate::Diagnostic;

/// No sign of missed pulses makes the spacing everywhere less than this share of the span, which is
/// a 32nd of that of the first pass.
const FINEST_EVERYWHERE: f64 = 3e-5;

/// More than this many boxes are a pattern.
const SEVERAL_BOXES: usize = 3;

/// A spacing is finer than another if it is below this share of it, and not just by rounding.
const FINER: f64 = 0.95;

/// Boxes of random lengths are sought down to this share of the shortest so far.
const BELOW_THE_SHORTEST: f64 = 0.125;

impl TimeScan {
    /// The spacing that the samples should have everywhere, from what they have been seen to miss
    /// in cells that `matter`. It is infinite if there is no such sign.
    ///
    /// What only a probe has found may be in any other cell too. So may a box, if there are several
    /// that are shorter than the spacing.
    pub fn needed_spacing(&self, matter: impl Fn(&Cell) -> bool) -> f64 {
        let hides = |cell: &&Cell| cell.functions.iter().any(|f| f.is_hidden) && matter(cell);
        let by_probes = self.cells().iter().filter(hides).map(|cell| FINER * cell.spacing());
        let by_boxes = self.box_lengths().get(SEVERAL_BOXES).map(|length| length / FINER);
        let by_chance = self.shortest_random_box().map(|length| BELOW_THE_SHORTEST * length);
        let least = by_probes.chain(by_boxes).chain(by_chance).fold(f64::INFINITY, f64::min);
        least.max(FINEST_EVERYWHERE * self.span.length())
    }

    /// The warning for a function that switches to and fro at random times, since no spacing is
    /// sure to see all its boxes. There is none if they are seen to last for a `step` that the user
    /// has given.
    pub fn sign(&self, step: f64) -> Option<Diagnostic> {
        let shortest = self.shortest_random_box().filter(|&shortest| shortest < step)?;
        let spacing = self.cells().iter().map(Cell::widest_gap).fold(0.0, f64::max);
        Some(Diagnostic::RandomSwitches { shortest, spacing })
    }

    /// The cells between each two jumps.
    fn boxes(&self) -> Vec<&[Cell]> {
        let mut pieces: Vec<_> =
            self.cells().chunk_by(|a, b| a.ends[1] == b.ends[0]).skip(1).collect();
        pieces.pop();
        pieces
    }

    /// Their lengths, shortest first.
    fn box_lengths(&self) -> Vec<f64> {
        let length = |cells: &[Cell]| cells[cells.len() - 1].ends[1] - cells[0].ends[0];
        let mut lengths: Vec<f64> = self.boxes().into_iter().map(length).collect();
        lengths.sort_by(f64::total_cmp);
        lengths
    }

    /// The shortest length, if there are several and none is a least one, and if some function
    /// comes back to its level after a box. Otherwise the two ends of a box that is missed would
    /// differ, and show it.
    fn shortest_random_box(&self) -> Option<f64> {
        let (boxes, lengths) = (self.boxes(), self.box_lengths());
        let (shortest, later) = (*lengths.first()?, *lengths.get(2 * SEVERAL_BOXES)?);
        let comes_back = |three: &[&[Cell]]| {
            let [before, inside, after] = [three[0].last(), three[1].first(), three[2].first()]
                .map(|cell| cell.map_or(&[][..], |cell| &cell.functions));
            let mut ranges = before.iter().zip(inside).zip(after);
            ranges.any(|((before, inside), after)| {
                before.range == after.range && before.range != inside.range
            })
        };
        (shortest < FINER * later && boxes.windows(3).any(comes_back)).then_some(shortest)
    }
}
