//! The check of a user's functions beyond an open end, where a run takes them to be constant.

use kdv_model::{Coefficient, Term};

use super::sign::Diagnostic;
use crate::ends::{Ends, Side};
use crate::values::{max_abs, some_nodes};
use crate::{Result, Solution};

/// The functions are read at this many points, which reach as far from the end as the next number
/// of lengths of the interval.
const POINTS: usize = 1024;
const FURTHEST: f64 = 10.0;

/// A forcing is read at this many times.
const TIMES: u32 = 24;

/// A function that changes by less than this share of its height is as good as level.
const NOTICEABLE: f64 = 1e-4;

/// The signs for the open ones among these `ends`. A function that cannot be read there gives none.
pub(super) fn signs(solution: &Solution, ends: &Ends) -> Vec<Diagnostic> {
    let open = Side::BOTH.into_iter().filter(|&side| ends.is_open(side));
    open.filter_map(|side| sign(solution, ends, side)).collect()
}

fn sign(solution: &Solution, ends: &Ends, side: Side) -> Option<Diagnostic> {
    let (grid, equation, end) = (solution.grid(), solution.equation(), side.of(solution.grid()));
    // A gentle stretching keeps the points close for the first few lengths.
    let distance = |j: usize| FURTHEST * grid.length() * (j as f64 / POINTS as f64).powi(2);
    let beyond = (0..POINTS).map(|j| end - side.inwards() * distance(j));
    let x: Vec<f64> = beyond.chain(some_nodes(grid, POINTS)).collect();

    let look = |sample: &dyn Fn(&mut [f64]) -> Result<()>| {
        let mut values = vec![0.0; x.len()];
        // A formula may overflow far away, and its other values still count.
        let _ = sample(&mut values);
        let changes: Vec<f64> = values[..POINTS].iter().map(|value| value - values[0]).collect();
        [changes, values].map(|mut all| {
            all.retain(|value| value.is_finite());
            max_abs(&all).max(0.0)
        })
    };
    let sign = |function, [change, height]: [f64; 2]| {
        let change = change / height;
        (change > NOTICEABLE).then_some(Diagnostic::FrozenAtOpenEnd { x: end, function, change })
    };

    let of_datum = || {
        let datum = ends.datum()?;
        let sample = |out: &mut [f64]| {
            datum(&x, out);
            Ok(())
        };
        sign("datum", look(&sample))
    };
    let of_forcing = || {
        let (start, span) = (solution.times()[0], solution.final_time() - solution.times()[0]);
        let count = if equation.forcing_is_steady() { 1 } else { TIMES };
        let times = (0..count).map(|i| start + span * (f64::from(i) + 0.382) / f64::from(count));
        let sizes = times.map(|t| look(&|out| Ok(equation.sample_forcing(&x, t, out)?)));
        sign(
            "forcing",
            sizes.fold([0.0; 2], |top: [f64; 2], one| [0, 1].map(|i| top[i].max(one[i]))),
        )
    };
    let of_factor =
        |which| sign("factor", look(&|out| Ok(equation.sample_factor_in_space(which, &x, out)?)));
    let mut factors =
        Coefficient::ALL.into_iter().filter(|&which| equation.has_term(Term::FactorInSpace(which)));
    of_datum()
        .or_else(|| equation.has_term(Term::Forcing).then(of_forcing)?)
        .or_else(|| factors.find_map(of_factor))
}
