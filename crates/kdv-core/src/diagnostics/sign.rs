use std::fmt;

use kdv_grid::check::{Message, Name, Short};
use kdv_model::Coefficient;

/// A sign that a solution may not be the one that was meant.
///
/// A run is held against the problem's equation. If a scheme of your own adds a forcing or another
/// term, [`InvariantDrift`](Self::InvariantDrift), [`Damped`](Self::Damped) and
/// [`Inaccurate`](Self::Inaccurate) take that term for an error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Diagnostic {
    /// The datum has a jump or a kink where the ends of the domain meet.
    #[non_exhaustive]
    NotPeriodic {
        /// How far a value next to the join is from continuing the others, relative to the datum's
        /// range.
        mismatch: f64,
        /// Whether the ends do meet, but not smoothly.
        is_kink: bool,
    },
    /// The spectrum reaches the end of the grid.
    #[non_exhaustive]
    UnderResolved {
        /// The time of the worst frame.
        time: f64,
        /// The L² norm of its top tenth of the modes, relative to that of all but the mean.
        tail: f64,
    },
    /// The run is in error, and its spectrum reaches the mode at which dealiasing cuts it off.
    #[non_exhaustive]
    ReachesDealiasingCut {
        /// The time of the worst state.
        time: f64,
        /// The L² norm of the top tenth of its modes below the cut, relative to that of the waves.
        tail: f64,
    },
    /// A quantity that the equation conserves has changed by more than 1 %.
    #[non_exhaustive]
    InvariantDrift {
        /// The time of the largest change.
        time: f64,
        /// "mass", "L² norm" or "energy".
        invariant: &'static str,
        /// The relative change.
        change: f64,
    },
    /// The waves have lost more than 1 % of their L² norm, which the equation conserves.
    #[non_exhaustive]
    Damped {
        /// The time of the largest loss.
        time: f64,
        /// The share of the norm that was lost.
        lost: f64,
    },
    /// On an interval, the solution has a sawtooth, or other waves only a few cells long.
    #[non_exhaustive]
    Sawtooth {
        /// The time of the worst state.
        time: f64,
        /// The L² norm of those waves, relative to that of all waves.
        share: f64,
    },
    /// On an interval, the datum does not have the value or the slope that is given at an end.
    #[non_exhaustive]
    DisagreesWithEnd {
        /// The end.
        x: f64,
        /// What the datum has there.
        datum: f64,
        /// What is given at the start.
        given: f64,
        /// Whether these are slopes.
        is_slope: bool,
    },
    /// The datum has not levelled off at an open end, beyond which it is taken to be level.
    #[non_exhaustive]
    SlopesAtOpenEnd {
        /// The end.
        x: f64,
        /// The datum's slope there.
        slope: f64,
    },
    /// On an interval, the nodes are too far apart to say what the datum is between them.
    #[non_exhaustive]
    CoarseDatum {
        /// How much another interpolation would change it, relative to its largest value.
        doubt: f64,
    },
    /// The run strays from the equation, as when its waves travel at the wrong speed.
    #[non_exhaustive]
    Inaccurate {
        /// The relative L² error that this would add up to, at most 1. It is an order of magnitude.
        error: f64,
    },
    /// The step is too long to follow the waves of a nonlinear run, and the run too long to check.
    #[non_exhaustive]
    StepsOverWaves {
        /// The angle by which the waves turn in a step, in radians.
        angle: f64,
    },
    /// The equation has a factor on a coefficient of 0, so the term is absent.
    #[non_exhaustive]
    IdleFactor {
        /// That coefficient.
        coefficient: Coefficient,
    },
    /// On the whole line, the datum has not levelled off at an end of the window.
    #[non_exhaustive]
    NotLevel {
        /// How much it changes over its last few nodes, relative to its range.
        change: f64,
    },
    /// On the whole line, a fixed-step run has waves that pass its [`Layer`](crate::Layer), or a
    /// soliton or a front that runs into it.
    #[non_exhaustive]
    LayerLeaks {
        /// The time of the largest leak.
        time: f64,
        /// Its height, relative to that of the solution.
        share: f64,
    },
    /// The forcing was 0 wherever `Auto` sampled it, so a brief or narrow one may have been missed.
    IdleForcing,
    /// A function of t switches to and fro at uneven times, so `Auto` may have missed its briefest
    /// switches.
    #[non_exhaustive]
    RandomSwitches {
        /// The shortest time between two jumps that were found.
        shortest: f64,
        /// The longest time between two samples.
        spacing: f64,
    },
    /// The forcing or a factor jumps where the ends of the period meet. A factor on the damping is
    /// not reported, since a sponge often does that on purpose.
    #[non_exhaustive]
    TermNotPeriodic {
        /// The coefficient that the factor is on, or `None` for the forcing.
        coefficient: Option<Coefficient>,
        /// How far a value next to the join is from continuing the others, relative to their range.
        mismatch: f64,
    },
    /// The datum, the forcing or a factor is a function that changes beyond an open end, where the
    /// run has kept the value that it has at the end.
    #[non_exhaustive]
    FrozenAtOpenEnd {
        /// The end.
        x: f64,
        /// "datum", "forcing" or "factor".
        function: &'static str,
        /// The largest change, relative to the function's height.
        change: f64,
    },
}

/// A user's scheme may solve more than the equation that it was given.
const UNLESS_MEANT: &str = "unless the scheme adds a term of its own";

impl From<Diagnostic> for Message {
    fn from(diagnostic: Diagnostic) -> Self {
        let text = match diagnostic {
            Diagnostic::NotPeriodic { mismatch, is_kink: false } => format!(
                "the datum is not periodic: its ends miss each other by {mismatch:.1e} of its \
                 range; widen the domain or taper the ends, and leave out the right endpoint, or \
                 solve on the whole line with "
            ),
            Diagnostic::NotPeriodic { mismatch, is_kink: true } => format!(
                "the datum is not periodic: its ends meet in a kink, which moves a value by \
                 {mismatch:.1e} of its range; take a whole period without the right endpoint, \
                 widen the domain or taper the ends"
            ),
            Diagnostic::UnderResolved { time, tail } => format!(
                "the spectrum reaches the end of the grid: at t = {:.6} the top tenth of the \
                 modes holds {tail:.1e} of the solution; use more points, or smoother data",
                Short(time)
            ),
            Diagnostic::ReachesDealiasingCut { time, tail } => format!(
                "the spectrum reaches the dealiasing cut: at t = {:.6} the modes there hold \
                 {tail:.1e} of the solution; use more points",
                Short(time)
            ),
            Diagnostic::InvariantDrift { time, invariant, change } => format!(
                "the {invariant} has drifted by {change:.1e} of its size at t = {:.6}, which the \
                 equation does not allow; {UNLESS_MEANT}, use a smaller step or more points",
                Short(time)
            ),
            Diagnostic::Damped { time, lost } => format!(
                "the waves have lost {:.3} % of their norm by t = {:.6}, though the equation does \
                 not damp them; {UNLESS_MEANT}, use a smaller step, more points or a scheme that \
                 damps less",
                Short(100.0 * lost),
                Short(time)
            ),
            Diagnostic::Sawtooth { time, share } => format!(
                "the grid does not resolve the solution: at t = {:.6} a sawtooth or other waves \
                 of a few cells hold {share:.1e} of it; use more points, and end values that fit \
                 the datum",
                Short(time)
            ),
            Diagnostic::DisagreesWithEnd { x, datum, given, is_slope } => format!(
                "the datum disagrees with the end at x = {:.6}: its {} is {:.6} there, but the end \
                 starts with {:.6}; that sends out waves of every length, so unless it is meant, \
                 ramp the end up from the datum",
                Short(x),
                if is_slope { "slope" } else { "value" },
                Short(datum),
                Short(given)
            ),
            Diagnostic::SlopesAtOpenEnd { x, slope } => format!(
                "the datum has the slope {:.3} at the open end x = {:.6}, and is taken to be level \
                 beyond it; unless that is meant, move the end to where the datum is flat",
                Short(slope),
                Short(x)
            ),
            Diagnostic::CoarseDatum { doubt } => format!(
                "the nodes leave the datum in doubt between them, by {doubt:.1e} of its height, \
                 which the estimate does not count; use more points, or give it as a function"
            ),
            Diagnostic::Inaccurate { error } => format!(
                "the run strays from the equation, by enough for a relative error of the order of \
                 {error:.0e}; {UNLESS_MEANT}, use a smaller step or more points"
            ),
            Diagnostic::IdleFactor { coefficient } => format!(
                "the {coefficient} is 0, so the factor on it has no effect; set it to 1 if the \
                 factor is meant to be the whole coefficient"
            ),
            Diagnostic::NotLevel { change } => format!(
                "the datum has not levelled off at an end of the window: it still changes by \
                 {change:.1e} of its range there, and is taken to be constant beyond; widen the \
                 window, or give the datum as a function"
            ),
            Diagnostic::LayerLeaks { time, share } => format!(
                "waves pass the absorbing layer or run into it: at t = {:.6} they are {share:.1e} \
                 of the solution, and will reach the window; use a smaller step, more points, or \
                 longer pads and more width in a ",
                Short(time)
            ),
            Diagnostic::IdleForcing => {
                "the forcing was 0 wherever it was sampled; if it is brief, \
                 make sure that it is seen by giving a value below its duration to "
                    .into()
            }
            Diagnostic::RandomSwitches { shortest, spacing } => format!(
                "a function of t switches at uneven times, as little as {shortest:.1e} apart, and two \
                 switches within {spacing:.1e} would have been missed; give the least time between \
                 two to "
            ),
            Diagnostic::TermNotPeriodic { coefficient, mismatch } => format!(
                "{} is not periodic: its ends miss each other by {mismatch:.1e} of its range, and \
                 that seam sends out waves; unless it is meant, fit the function to the period",
                coefficient
                    .map_or("the forcing".into(), |which| format!("the factor on the {which}"))
            ),
            Diagnostic::FrozenAtOpenEnd { x, function, change } => format!(
                "beyond the open end x = {:.6} the {function} keeps the value that it has there, \
                 but your function changes by {change:.1e} of its height; unless that is meant, \
                 move the end further out, or solve on the whole line with ",
                Short(x)
            ),
            Diagnostic::StepsOverWaves { angle } => format!(
                "the waves turn by {angle:.1e} radians in a step, so their effect on each other \
                 may be lost, and the run is too long to check; use a smaller step"
            ),
        };
        match diagnostic {
            Diagnostic::NotPeriodic { is_kink: false, .. } | Diagnostic::FrozenAtOpenEnd { .. } => {
                Self::new(text).then(Name::OnLine)
            }
            Diagnostic::IdleForcing | Diagnostic::RandomSwitches { .. } => {
                Self::new(text).then(Name::Step)
            }
            Diagnostic::LayerLeaks { .. } => Self::new(text).then(Name::Layer),
            _ => text.into(),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Message::from(*self).fmt(f)
    }
}
