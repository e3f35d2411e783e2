//! The search for the times at which a function jumps, by bisection down to the rounding of t.

use super::{Cell, Span};

/// A change that falls to this share of what it was, as the bracket shrinks, is no jump.
const FADED: f64 = 0.125;

/// Near t = 0 times have no rounding to speak of, and the search ends at this share of the span's.
const FINEST: f64 = 1e-6;

/// A jump is guessed to within this many roundings of t on each side.
const GUESS_MARGIN: f64 = 4.0;

/// The jumps so far. They often come at even times, and two samples then confirm the next.
#[derive(Debug, Default)]
pub(super) struct JumpFinder {
    /// The earliest, the latest and the last to be found, as times since the start.
    known: Option<[f64; 3]>,
    /// The least time between two that were found in a row.
    least_gap: Option<f64>,
}

/// The functions in one cell.
pub(super) struct Sampled<'a, F> {
    pub(super) cell: &'a Cell,
    pub(super) widths: &'a [usize],
    pub(super) span: Span,
    pub(super) sample: &'a mut F,
}

impl<E, F: FnMut(f64, &mut [f64]) -> Result<(), E>> Sampled<'_, F> {
    /// The time nearest to `elapsed` that needs no interpolation, and the values then.
    fn at(&mut self, elapsed: f64) -> Result<(f64, Vec<f64>), E> {
        let ([from, to], mut row) = (self.cell.ends, vec![0.0; self.widths.iter().sum()]);
        let elapsed = (self.span.time(elapsed) - self.span.start).clamp(from, to);
        (self.sample)(elapsed, &mut row)?;
        Ok((elapsed, row))
    }

    fn change(&self, a: &(f64, Vec<f64>), b: &(f64, Vec<f64>)) -> f64 {
        self.cell.change([&a.1, &b.1], self.widths)
    }

    /// The last time before a jump in this `interval` and the first after it, if there is one.
    fn bisect(&mut self, interval: usize) -> Result<Option<[f64; 2]>, E> {
        let mut before = self.at(self.cell.elapsed(interval))?;
        let mut after = self.at(self.cell.elapsed(interval + 1))?;
        while self.change(&before, &after) > FADED * self.cell.changes[interval] {
            let middle = self.at(before.0.midpoint(after.0))?;
            let is_finest = after.0 - before.0 <= FINEST * self.span.resolution();
            if is_finest || middle.0 <= before.0 || middle.0 >= after.0 {
                return Ok(Some([before.0, after.0]));
            }
            let is_early = self.change(&before, &middle) >= self.change(&middle, &after);
            *(if is_early { &mut after } else { &mut before }) = middle;
        }
        Ok(None)
    }

    /// The same for a jump that is expected at the time `guess`.
    fn confirm(&mut self, interval: usize, guess: f64) -> Result<Option<[f64; 2]>, E> {
        let margin = GUESS_MARGIN * f64::EPSILON * (self.span.start.abs() + guess);
        let (before, after) = (self.at(guess - margin)?, self.at(guess + margin)?);
        let is_there = self.change(&before, &after) > FADED * self.cell.changes[interval];
        Ok(is_there.then_some([before.0, after.0]))
    }
}

impl JumpFinder {
    /// The jumps in a cell in order, at most one to an interval, and whether they explain all the
    /// changes that its samples saw. It stops at the first change that is no jump.
    pub(super) fn find<E, F: FnMut(f64, &mut [f64]) -> Result<(), E>>(
        &mut self,
        mut functions: Sampled<'_, F>,
    ) -> Result<(Vec<[f64; 2]>, bool), E> {
        let changes = functions.cell.changes;
        let mut intervals: Vec<usize> =
            (0..Cell::INTERVALS).filter(|&i| changes[i] > 0.0).collect();
        let largest = (0..intervals.len())
            .max_by(|&a, &b| changes[intervals[a]].total_cmp(&changes[intervals[b]]));
        if let Some(largest) = largest {
            intervals[..=largest].rotate_right(1);
        }

        let mut jumps = Vec::new();
        for &interval in &intervals {
            let guess = self.guess([interval, interval + 1].map(|i| functions.cell.elapsed(i)));
            let guess = guess.filter(|_| !functions.span.is_coarse());
            let confirmed = guess.map_or(Ok(None), |guess| functions.confirm(interval, guess))?;
            let found = match confirmed {
                Some(jump) => Some(jump),
                None => functions.bisect(interval)?.inspect(|jump| self.remember(jump[1])),
            };
            let Some(jump) = found else { break };
            jumps.push(jump);
        }
        jumps.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let explains_all = jumps.len() == intervals.len();
        Ok((jumps, explains_all))
    }

    fn remember(&mut self, time: f64) {
        let [earliest, latest, last] = self.known.unwrap_or([time; 3]);
        if time != last {
            self.least_gap = Some(self.least_gap.unwrap_or(f64::INFINITY).min((time - last).abs()));
        }
        self.known = Some([earliest.min(time), latest.max(time), time]);
    }

    /// Where between two times the next jump is, if all are evenly spaced.
    fn guess(&self, [from, to]: [f64; 2]) -> Option<f64> {
        let [earliest, latest, _] = self.known?;
        let period = (latest - earliest) / ((latest - earliest) / self.least_gap?).round();
        let guess = latest + period * ((from.midpoint(to) - latest) / period).round();
        (from..=to).contains(&guess).then_some(guess)
    }
}
