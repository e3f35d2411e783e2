//! The safety factors on which the error estimate rests, and the constants that integrators share.
//!
//! A factor is *derived* if an argument fixes its value, and *fitted* if it was chosen by trial, on
//! the sweep of `examples/auto_sweep` that is named. A constant that decides only the cost of a
//! run, and not what is claimed for it, stands beside the code that uses it.

// The comparison of two runs

/// The error that convergence predicts is multiplied by this, for runs that are not yet in the
/// asymptotic range. Fitted on the smooth sweep.
pub(super) const CONVERGENCE_SAFETY: f64 = 3.0;

/// The finer run is credited with no error below this share of its distance to the coarser, since a
/// small error of another kind could hide in that distance. Fitted on the smooth sweep.
pub(super) const LEAST_SHARE: f64 = 0.1;

/// That share for a method whose order may be near 0. At order 0.4, runs that are 4.24 times apart
/// differ by 1/1.25 of the finer one's error. Fitted on the rough sweep.
pub(super) const LOW_ORDER_SHARE: f64 = 1.25;

/// That share when errors do not converge. Two unrelated errors of one size are √2 times that size
/// apart, so this allows for runs that are three times closer by chance. Fitted on the smooth
/// sweep.
pub(super) const MOST_SHARE: f64 = 2.0;

/// Errors from resonances of the step are unrelated in two runs, and are taken to be at most this
/// many times the distance. Fitted on the wave trains of the smooth sweep.
pub(super) const STEP_RESONANCE_SHARE: f64 = 3.0;

/// A distance that grows this many times in the last quarter of a run grows exponentially. Derived:
/// growth as t³ gives 2.4, and as t⁷ gives 7.5.
pub(super) const EXPONENTIAL_GROWTH: f64 = 8.0;

/// A frame between two checkpoints may err by this share of the largest local error, which is
/// measured one order below the method's. Fitted on the smooth sweep.
pub(super) const LOCAL_SHARE: f64 = 0.3;

/// The errors that runs have in common are multiplied by this, because a wave that is lost would
/// have changed its size on crossing the solution. Fitted on the smooth sweep.
pub(super) const COMMON_SAFETY: f64 = 1.25;

// The Fourier integrator

/// A step misses all that is done to a wave which turns by this many radians in it. Derived: the
/// q-th difference of such a wave, (2 sin ½θ)^q times its size, has stopped falling with θ.
pub(super) const UNFOLLOWED_ANGLE: f64 = 2.0;

/// A wave in a forcing or a factor is counted as lost from this angle in a step up. That is less
/// than the last, because the step also damps the wave that it feeds. Fitted on the aliased sweep.
pub(super) const LOSING_ANGLE: f64 = 1.25;

/// A run that misses less than this share of what is done to a wave need not bound that, since the
/// coarser run misses several times more and their distance shows it. Fitted on the smooth sweep.
pub(super) const VISIBLE_MISS: f64 = 0.2;

/// The largest relative error of a wave whose phase is wrong. Derived: |e^{iθ} − 1| ≤ 2.
pub(super) const WHOLE_MISS: f64 = 2.0;

/// Two runs can alias a fast wave alike by chance, by as much as it does to other waves in this
/// many steps. Fitted on the wave trains of the smooth sweep.
pub(super) const ALIASED_STEPS: f64 = 4.0;

/// A wave that is driven from rest reaches this many times its steady height. Derived: the free
/// wave that cancels it at the start is as large.
pub(super) const OVERSHOOT: f64 = 2.0;

/// The shift of a frequency for lack of modes is multiplied by this. Derived: a harmonic reaches
/// its carrier in up to three ways, and aliasing adds a wrong partner for each missing one.
pub(super) const SHIFT_SAFETY: f64 = 6.0;

/// In a driven run the bounds are made for this many times the speeds that were measured, so that
/// they hold until the next audit. Fitted on the driven sweep.
pub(super) const SPEED_MARGIN: f64 = 1.25;

/// A factor is weighed as if the solution were this many times as high as is known before a run.
/// Fitted on the driven sweep.
pub(super) const GROWTH_MARGIN: f64 = 3.0;

/// What an unresolved function aliases into its low modes is at most this many times its largest
/// top mode. Fitted on forcings with a jump, whose modes fall as 1/k.
pub(super) const ALIASED_MODES: f64 = 3.0;

// The integrator for rough data

/// A step does not follow the third-order terms of a wave that turns by this many radians in it.
/// Fitted on the rough sweep.
pub(super) const THIRD_ORDER_ANGLE: f64 = 0.5;

/// The third-order shift of a frequency is multiplied by this, for the orders beyond it. Fitted on
/// the rough sweep.
pub(super) const THIRD_ORDER_SAFETY: f64 = 3.0;

// The spectral elements

/// A wave leaves an interval freely only if it is this many times faster than the solution. Slower
/// ones may be harmonics that a soliton carries with it. Fitted on the interval sweep.
pub(super) const ESCAPE_RATIO: f64 = 8.0;

/// The cut-off wavenumber is multiplied by this. Fitted on the corners of the interval sweep.
pub(super) const CUTOFF_SAFETY: f64 = 1.3;

/// The cut-off is blurred over this many units of the Airy function's scale, (βt)^−⅓. Fitted on the
/// corners of the interval sweep.
pub(super) const CUTOFF_BLUR: f64 = 2.0;

/// Viscosity has removed a wave after this many e-folds. Derived: e⁻³⁶ is the rounding of `f64`.
pub(super) const FOLDS: f64 = 36.0;

// What the integrators share

/// No step may err by more than this share of the waves, or its error would not be of its order.
/// Fitted on the smooth and the interval sweeps.
pub(super) const LARGEST_LOCAL: f64 = 3e-3;

/// What a user's function does below this share of the tolerance is not looked into. Fitted on the
/// driven sweep.
pub(super) const NEGLIGIBLE: f64 = 1e-3;

/// A run whose forcing or factors depend on t takes at least this many steps, which see what
/// changes slowly. Fitted on the driven sweep.
pub(super) const FEWEST_DRIVEN_STEPS: f64 = 32.0;

/// Rounding alone leaves nearly this share of the solution in its empty modes, so no run aims
/// lower.
pub(super) const ROUNDING_LEVEL: f64 = 2e-14;

/// Below this share of the solution, a local error or the tail of a datum is only rounding.
pub(super) const VALUE_ROUNDING: f64 = 1e-15;

/// The rounding of the datum, of its transform and of a frame, as a share of the solution.
pub(super) const FRAME_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// About this many steps pass between two audits of the errors that runs have in common. An audit
/// costs one or two steps.
pub(super) const AUDIT_STEPS: u64 = 32;

/// A Fourier grid grows by at least one point in this many, since a change costs about six steps.
pub(super) const GRID_INCREMENT: usize = 10;

/// No Fourier grid is smaller than this, since a step would be no cheaper.
pub(super) const FEWEST_POINTS: usize = 32;
