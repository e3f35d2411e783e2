//! What the functions of t of a problem on the line do over a run.

use kdv_core::internal::{Range, ScanPoints, Span, TimeScan};
use kdv_model::{Coefficient, Equation, Term};

use crate::{Error, Result};

/// A forcing is followed at no more than about this many of the window's nodes. A bound on the step
/// gives the scan no more than as many samples.
const MOST_SAMPLES: usize = 2048;

/// Each sample of a forcing takes one in this many of the points outside the window, in turn.
const FAR_TURNS: usize = 4;

/// A part of the span: its length, a time within it, and the range of each coefficient in t.
pub(super) type Period = (f64, f64, [Range; Coefficient::ALL.len()]);

/// What the functions of t do over the span.
pub(super) struct InTime {
    pub(super) periods: Vec<Period>,
    /// The largest |f| at each point, and the time and the size of the largest of all.
    pub(super) forcing: Vec<f64>,
    pub(super) strongest: f64,
    peak: f64,
}

impl InTime {
    pub(super) fn scan<E: From<Error>>(
        equation: &Equation,
        points: &ScanPoints,
        span: Span,
        mut charge: impl FnMut(f64) -> Result<(), E>,
    ) -> Result<Self, E> {
        let (count, window) = (points.points.len(), points.window.clone());
        let constants = Coefficient::ALL.map(|which| [equation.coefficient(which); 2]);
        let periods = vec![(span.length(), span.start, constants)];
        let mut found =
            Self { periods, forcing: vec![0.0; count], strongest: span.start, peak: 0.0 };
        let mut nodes: Vec<usize> =
            window.clone().step_by(window.len().div_ceil(MOST_SAMPLES)).collect();
        let mut far: Vec<usize> = (0..count).filter(|j| !window.contains(j)).collect();
        if equation.forcing_is_steady() {
            let all = nodes.drain(..).chain(far.drain(..));
            found.sample_forcing(equation, points, all.collect(), span.start);
        }
        // A damping makes the far levels decay, and their speeds with them.
        if !equation.depends_on_time() && equation.damping() == 0.0 {
            return Ok(found);
        }

        let largest_step = span.largest_step.max(span.length() / MOST_SAMPLES as f64);
        let widths = Coefficient::ALL.iter().map(|_| 1).chain([nodes.len()]).collect();
        let (mut scan, mut samples) = (TimeScan::new(Span { largest_step, ..span }, widths), 0);
        scan.find_ranges::<E>(|elapsed, row| {
            charge(row.len() as f64)?;
            let (t, (coefficients, in_window)) =
                (span.time(elapsed), row.split_at_mut(constants.len()));
            for (which, value) in Coefficient::ALL.into_iter().zip(coefficients) {
                *value = equation.coefficient(which)
                    * equation.factor_in_time(which, t).map_err(Error::from)?;
            }
            samples += 1;
            let turn = far.iter().skip(samples % FAR_TURNS).step_by(FAR_TURNS);
            let values = found.sample_forcing(
                equation,
                points,
                nodes.iter().chain(turn).copied().collect(),
                t,
            );
            in_window.copy_from_slice(&values[..nodes.len()]);
            Ok(())
        })?;
        found.periods = (scan.cells().iter())
            .map(|cell| {
                let ([from, to], ranges) =
                    (cell.ends, std::array::from_fn(|i| cell.functions[i].range));
                (to - from, span.time(from.midpoint(to)), ranges)
            })
            .collect();
        Ok(found)
    }

    /// Takes note of the forcing at the points with these `indices`, and returns its values.
    fn sample_forcing(
        &mut self,
        equation: &Equation,
        points: &ScanPoints,
        indices: Vec<usize>,
        t: f64,
    ) -> Vec<f64> {
        if indices.is_empty() || !equation.has_term(Term::Forcing) {
            return Vec::new();
        }
        let x: Vec<f64> = indices.iter().map(|&j| points.points[j]).collect();
        let mut values = vec![0.0; x.len()];
        // A formula may overflow far away. If it does so within the box, the run reports it.
        let _ = equation.sample_forcing(&x, t, &mut values);
        for (j, f) in indices.into_iter().zip(&mut values) {
            *f = if f.is_finite() { *f } else { 0.0 };
            self.forcing[j] = self.forcing[j].max(f.abs());
            if f.abs() > self.peak {
                (self.peak, self.strongest) = (f.abs(), t);
            }
        }
        values
    }
}
