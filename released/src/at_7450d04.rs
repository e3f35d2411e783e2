//! Every public item of release 7450d04, used as another crate could use it.
//!
//! Nothing here runs. If it stops compiling, a change has broken somebody's program: mend the
//! library. This file is never edited, and `.ci/run` holds its checksum.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::Read;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use kdv::ndarray::{Array1, Array2, ArrayRef1, ArrayView1, ArrayView2};
use kdv::num_complex::Complex64;

// A name that two of these give to different items is ambiguous, so each path is checked.
use self::{facade::*, members::*, prelude::*, shared::*};

mod facade {
    pub use kdv::analysis::{
        Amplification, Convergence, Dispersion, Linearisation, Roots, Stencil,
        theory::{
            conjectured_rate, lawson_rusanov_cfl, proved_rate, sufficient_rusanov,
            theta_rusanov_cfl, theta_rusanov_proved_step,
        },
    };
    pub use kdv::io::{
        Fault, FaultKind, Profile, ProfileReader, RightEnd, Stream, load, load_last, save,
    };
    pub use kdv::parallel::{solve_all, sweep};
    pub use kdv::plot::{
        Animation, Figure, HeatMap, Style, animation, bands, convergence, drift, profiles,
        solitons, space_time, spectrum, stability, waterfall,
    };
    pub use kdv::scattering::{
        Bands, BoundState, Mode, PeriodicSolitons, Radiation, Scattering, Split, Warning,
        on_circle, on_circle_with_modes, on_line,
    };
    pub use kdv::spectral::{Interpolant, Multiplier, phi_functions};
    pub use kdv::{
        Auto, CnoidalWave, Coefficient, Denoised, Diagnostic, Difference, Drift, End, Equation,
        Error, Etdrk4, EulerBox, ExactSolution, ExponentialAdams, Flow, Grid, HofmanovaSchratz,
        InvalidInput, Invariants, LawsonRusanov, Layer, LiWu, LinearWave, MaierhoferSchratz,
        Method, MultiSoliton, Observer, Obstacle, Preset, Problem, Progress, Result, RoughDatum,
        Scheme, Setting, Snapshot, Soliton, Solution, SpectralElements, Step, StepLimit, Stepper,
        Steps, Term, ThetaRusanov, Time, WangWangHu, WuZhao, ZabuskyKruskal, each_frame, each_step,
    };
}

mod members {
    pub use kdv_analysis::{
        Amplification, Convergence, Dispersion, Linearisation, Roots, Stencil,
        theory::{
            conjectured_rate, lawson_rusanov_cfl, proved_rate, sufficient_rusanov,
            theta_rusanov_cfl, theta_rusanov_proved_step,
        },
    };
    pub use kdv_grid::{Difference, Grid, InvalidInput};
    pub use kdv_io::{
        Fault, FaultKind, Profile, ProfileReader, RightEnd, Stream, load, load_last, save,
    };
    pub use kdv_model::{
        CnoidalWave, Coefficient, Drift, Equation, ExactSolution, Invariants, LinearWave,
        MultiSoliton, RoughDatum, Soliton, Term,
    };
    pub use kdv_plot::{
        Animation, Figure, HeatMap, Style, animation, bands, convergence, drift, profiles,
        solitons, space_time, spectrum, stability, waterfall,
    };
    pub use kdv_scattering::{
        Bands, BoundState, Mode, PeriodicSolitons, Radiation, Scattering, Split, Warning,
        on_circle, on_circle_with_modes, on_line,
    };
    pub use kdv_schemes::{
        Auto, Denoised, Diagnostic, End, Error, Etdrk4, EulerBox, ExponentialAdams, Flow,
        HofmanovaSchratz, LawsonRusanov, Layer, LiWu, MaierhoferSchratz, Method, Observer,
        Obstacle, Preset, Problem, Result, Scheme, Setting, Snapshot, Solution, SpectralElements,
        Step, StepLimit, Stepper, Steps, ThetaRusanov, Time, WangWangHu, WuZhao, ZabuskyKruskal,
        each_frame, each_step,
    };
    pub use kdv_spectral::{Interpolant, Multiplier, phi_functions};
}

// kdv-schemes exports these too.
mod shared {
    pub use kdv_core::{
        Denoised, Diagnostic, End, Error, Flow, Layer, Method, Observer, Obstacle, Problem, Result,
        Scheme, Setting, Snapshot, Solution, Step, StepLimit, Stepper, Steps, Time, each_frame,
        each_step,
    };
}

mod prelude {
    pub use kdv::prelude::{
        Auto, CnoidalWave, Coefficient, End, Equation, Etdrk4, EulerBox, ExactSolution,
        ExponentialAdams, Flow, Grid, HofmanovaSchratz, Invariants, LawsonRusanov, Layer, LiWu,
        LinearWave, MaierhoferSchratz, MultiSoliton, Observer, Preset, Problem, Scheme, Soliton,
        Solution, SpectralElements, Steps, ThetaRusanov, Time, WangWangHu, WuZhao, ZabuskyKruskal,
        each_frame, each_step,
    };
}

/// Every auto trait, and no borrow.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Plain for T {}

// kdv-grid

fn use_difference() {
    fn traits(it: Difference) -> impl Clone + Copy + Debug + Eq + PartialEq + Plain {
        it
    }
    let _: Difference = Difference::Forward;
    let _: Difference = Difference::Backward;
    let _: Difference = Difference::Central;
    let _: Difference = Difference::Second;
    let _: Difference = Difference::Third;
}

fn use_grid() {
    fn traits(it: Grid) -> impl Clone + Copy + Debug + Display + PartialEq + Plain {
        it
    }
    fn cell_averages(it: &Grid, f: impl FnMut(f64) -> f64) -> Array1<f64> {
        Grid::cell_averages(it, f)
    }
    let _: fn(&Grid, Difference, &ArrayRef1<f64>) -> Result<Array1<f64>, InvalidInput> =
        Grid::difference;
    let _: fn(&Grid, Difference, &ArrayRef1<f64>, &mut ArrayRef1<f64>) -> Result<(), InvalidInput> =
        Grid::difference_into;
    let _: fn(&Grid, Difference, &mut ArrayRef1<f64>) -> Result<(), InvalidInput> =
        Grid::difference_in_place;
    const MIN_POINTS: usize = Grid::MIN_POINTS;
    const MAX_POINTS: usize = Grid::MAX_POINTS;
    let _: fn(f64, f64, usize) -> Result<Grid, InvalidInput> = Grid::periodic;
    let _: fn(f64, f64, usize) -> Result<Grid, InvalidInput> = Grid::with_modes;
    let _: fn(f64, f64, usize) -> Result<Grid, InvalidInput> = Grid::bounded;
    let _: fn(&Grid) -> usize = Grid::points;
    let _: fn(&Grid) -> f64 = Grid::left;
    let _: fn(&Grid) -> f64 = Grid::right;
    let _: fn(&Grid) -> f64 = Grid::length;
    let _: fn(&Grid) -> f64 = Grid::spacing;
    let _: fn(&Grid) -> bool = Grid::is_periodic;
    let _: fn(&Grid, usize) -> f64 = Grid::node;
    let _: fn(&Grid) -> Array1<f64> = Grid::nodes;
    let _: fn(&Grid, usize) -> f64 = Grid::wavenumber;
    fn sample(it: &Grid, f: impl FnMut(f64) -> f64) -> Array1<f64> {
        Grid::sample(it, f)
    }
    let _: fn(&Grid, &str, &ArrayRef1<f64>) -> Result<(), InvalidInput> = Grid::check;
    let _: fn(&Grid, &ArrayRef1<f64>) -> Result<f64, InvalidInput> = Grid::integral;
    let _: fn(&Grid, &ArrayRef1<f64>, &ArrayRef1<f64>) -> Result<f64, InvalidInput> = Grid::inner;
    let _: fn(&Grid, &ArrayRef1<f64>) -> Result<f64, InvalidInput> = Grid::norm_l1;
    let _: fn(&Grid, &ArrayRef1<f64>) -> Result<f64, InvalidInput> = Grid::norm_l2;
    let _: fn(&Grid, &ArrayRef1<f64>) -> Result<f64, InvalidInput> = Grid::norm_max;
}

fn use_invalid_input() {
    fn traits(
        it: InvalidInput,
    ) -> impl Clone + Debug + Display + Eq + PartialEq + std::error::Error + Plain {
        it
    }
    fn new(message: impl Into<String>) -> InvalidInput {
        InvalidInput::new(message)
    }
}

// kdv-spectral

fn use_interpolant() {
    fn traits(it: Interpolant) -> impl Clone + Debug + Plain {
        it
    }
    let _: fn(Grid, &ArrayRef1<f64>) -> Result<Interpolant, InvalidInput> = Interpolant::new;
    let _: fn(&Interpolant) -> ArrayView1<'_, Complex64> = Interpolant::coefficients;
    let _: fn(&Interpolant) -> Array1<f64> = Interpolant::wavenumbers;
    let _: fn(&Interpolant, f64) -> Result<f64, InvalidInput> = Interpolant::value_at;
    let _: fn(&Interpolant, Grid) -> Result<Array1<f64>, InvalidInput> = Interpolant::transfer;
    let _: fn(&Interpolant, f64) -> Result<f64, InvalidInput> = Interpolant::sobolev_norm;
}

fn use_multiplier() {
    fn traits(it: Multiplier) -> impl Debug + Send + Sync + Unpin + 'static {
        it
    }
    fn new(grid: Grid, symbol: impl Fn(f64) -> Complex64) -> Result<Multiplier, InvalidInput> {
        Multiplier::new(grid, symbol)
    }
    fn flow(
        grid: Grid,
        step: f64,
        symbol: impl Fn(f64) -> Complex64,
    ) -> Result<Multiplier, InvalidInput> {
        Multiplier::flow(grid, step, symbol)
    }
    let _: fn(Grid, f64) -> Result<Multiplier, InvalidInput> = Multiplier::propagator;
    let _: fn(Grid, u32) -> Result<Multiplier, InvalidInput> = Multiplier::derivative;
    let _: fn(Grid) -> Result<Multiplier, InvalidInput> = Multiplier::antiderivative;
    let _: fn(Grid, usize) -> Result<Multiplier, InvalidInput> = Multiplier::projection;
    let _: fn(Grid, f64) -> Result<Multiplier, InvalidInput> = Multiplier::mollifier;
    let _: fn(&mut Multiplier, &ArrayRef1<f64>) -> Result<Array1<f64>, InvalidInput> =
        Multiplier::apply;
    let _: fn(&mut Multiplier, &mut ArrayRef1<f64>) -> Result<(), InvalidInput> =
        Multiplier::apply_in_place;
}

fn spectral_functions() {
    fn call_phi_functions<const N: usize>(z: Complex64) -> Result<[Complex64; N], InvalidInput> {
        phi_functions::<N>(z)
    }
}

// kdv-model

fn use_cnoidal_wave() {
    fn traits(it: CnoidalWave) -> impl Clone + Copy + Debug + ExactSolution + PartialEq + Plain {
        it
    }
    let _: fn(&Equation, f64, f64) -> Result<CnoidalWave, InvalidInput> = CnoidalWave::new;
    let _: fn(CnoidalWave, f64) -> Result<CnoidalWave, InvalidInput> = CnoidalWave::with_position;
    let _: fn(CnoidalWave, f64) -> Result<CnoidalWave, InvalidInput> = CnoidalWave::with_trough;
    let _: fn(&CnoidalWave) -> f64 = CnoidalWave::wavenumber;
    let _: fn(&CnoidalWave) -> f64 = CnoidalWave::speed;
}

fn use_coefficient() {
    fn traits(
        it: Coefficient,
    ) -> impl Clone + Copy + Debug + Display + Eq + Hash + PartialEq + Plain {
        it
    }
    let _: Coefficient = Coefficient::Advection;
    let _: Coefficient = Coefficient::Nonlinearity;
    let _: Coefficient = Coefficient::Cubic;
    let _: Coefficient = Coefficient::Dispersion;
    let _: Coefficient = Coefficient::FifthOrder;
    let _: Coefficient = Coefficient::Viscosity;
    let _: Coefficient = Coefficient::Damping;
    let _: Coefficient = Coefficient::Rotation;
}

fn use_drift() {
    fn traits(it: Drift) -> impl Clone + Copy + Debug + Display + PartialEq + Plain {
        it
    }
    let _: fn(&Drift) -> f64 = Drift::mass;
    let _: fn(&Drift) -> f64 = Drift::momentum;
    let _: fn(&Drift) -> f64 = Drift::energy;
}

fn use_equation() {
    fn traits(it: Equation) -> impl Clone + Debug + Display + Send + Sync + Unpin + 'static {
        it
    }
    fn with_forcing(
        it: Equation,
        forcing: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Equation {
        Equation::with_forcing(it, forcing)
    }
    fn with_forcing_array(
        it: Equation,
        forcing: impl Fn(&[f64], f64, &mut [f64]) + Send + Sync + 'static,
    ) -> Equation {
        Equation::with_forcing_array(it, forcing)
    }
    fn with_steady_forcing(
        it: Equation,
        forcing: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Equation {
        Equation::with_steady_forcing(it, forcing)
    }
    fn with_steady_forcing_array(
        it: Equation,
        forcing: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Equation {
        Equation::with_steady_forcing_array(it, forcing)
    }
    fn with_symbol(
        it: Equation,
        symbol: impl Fn(f64) -> Complex64 + Send + Sync + 'static,
    ) -> Equation {
        Equation::with_symbol(it, symbol)
    }
    fn vary_in_time(
        it: Equation,
        coefficient: Coefficient,
        factor: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Equation {
        Equation::vary_in_time(it, coefficient, factor)
    }
    fn vary_in_space(
        it: Equation,
        coefficient: Coefficient,
        factor: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Equation {
        Equation::vary_in_space(it, coefficient, factor)
    }
    fn vary_in_space_array(
        it: Equation,
        coefficient: Coefficient,
        factor: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Equation {
        Equation::vary_in_space_array(it, coefficient, factor)
    }
    let _: fn(&Equation, &[f64], f64, &mut [f64]) -> Result<(), InvalidInput> =
        Equation::sample_forcing;
    let _: fn(&Equation) -> bool = Equation::forcing_is_steady;
    let _: fn(&Equation, Coefficient, f64) -> Result<f64, InvalidInput> = Equation::factor_in_time;
    let _: fn(&Equation, Coefficient, &[f64], &mut [f64]) -> Result<(), InvalidInput> =
        Equation::sample_factor_in_space;
    let _: fn(&Equation, f64) -> Complex64 = Equation::custom_symbol;
    let _: fn() -> Equation = Equation::kdv;
    let _: fn() -> Equation = Equation::modified_kdv;
    let _: fn(f64) -> Equation = Equation::fractional_kdv;
    let _: fn() -> Equation = Equation::benjamin_ono;
    let _: fn() -> Equation = Equation::whitham;
    let _: fn(Equation, f64) -> Equation = Equation::with_advection;
    let _: fn(Equation, f64) -> Equation = Equation::with_nonlinearity;
    let _: fn(Equation, f64) -> Equation = Equation::with_dispersion;
    let _: fn(Equation, f64) -> Equation = Equation::with_cubic;
    let _: fn(Equation, f64) -> Equation = Equation::with_fifth_order;
    let _: fn(Equation, f64) -> Equation = Equation::with_viscosity;
    let _: fn(Equation, f64) -> Equation = Equation::with_damping;
    let _: fn(Equation, f64) -> Equation = Equation::with_rotation;
    fn with_dispersion_relation(
        it: Equation,
        frequency: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Equation {
        Equation::with_dispersion_relation(it, frequency)
    }
    let _: fn(&Equation) -> f64 = Equation::advection;
    let _: fn(&Equation) -> f64 = Equation::nonlinearity;
    let _: fn(&Equation) -> f64 = Equation::dispersion;
    let _: fn(&Equation) -> f64 = Equation::cubic;
    let _: fn(&Equation) -> f64 = Equation::fifth_order;
    let _: fn(&Equation) -> f64 = Equation::viscosity;
    let _: fn(&Equation) -> f64 = Equation::damping;
    let _: fn(&Equation) -> f64 = Equation::rotation;
    let _: fn(&Equation, Coefficient) -> f64 = Equation::coefficient;
    let _: fn(&Equation, f64) -> f64 = Equation::dispersion_relation;
    let _: fn(&Equation, Term) -> bool = Equation::has_term;
    fn extra_terms(
        it: &Equation,
    ) -> impl Iterator<Item = Term> + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + use<> {
        Equation::extra_terms(it)
    }
    let _: fn(&Equation, f64) -> Complex64 = Equation::symbol;
    let _: fn(&Equation, f64) -> f64 = Equation::nonlinear_speed;
    let _: fn(&Equation) -> Result<(), InvalidInput> = Equation::check;
}

fn use_exact_solution() {
    struct Least;
    impl ExactSolution for Least {
        fn value(&self, _: f64, _: f64) -> f64 {
            todo!()
        }
    }
    struct Most;
    impl ExactSolution for Most {
        fn value(&self, _: f64, _: f64) -> f64 {
            todo!()
        }
        fn sample(&self, _: Grid, _: f64) -> Array1<f64> {
            todo!()
        }
    }
    let _: Option<&dyn ExactSolution>;
    let _: fn(&Least, f64, f64) -> f64 = ExactSolution::value;
    let _: fn(&Least, Grid, f64) -> Array1<f64> = ExactSolution::sample;
}

fn use_invariants() {
    fn traits(it: Invariants) -> impl Clone + Copy + Debug + PartialEq + Plain {
        it
    }
    let _: fn(&Equation, Grid, &ArrayRef1<f64>) -> Result<Invariants, InvalidInput> =
        Invariants::of;
    let _: fn(&Equation, Grid, &ArrayRef1<f64>) -> Result<Invariants, InvalidInput> =
        Invariants::finite_difference;
    let _: fn(&Invariants) -> f64 = Invariants::mass;
    let _: fn(&Invariants) -> f64 = Invariants::momentum;
    let _: fn(&Invariants) -> f64 = Invariants::energy;
    let _: fn(&Invariants, &Invariants) -> Drift = Invariants::drift_from;
}

fn use_linear_wave() {
    fn traits(it: LinearWave) -> impl Clone + Copy + Debug + ExactSolution + PartialEq + Plain {
        it
    }
    let _: fn(&Equation, f64) -> Result<LinearWave, InvalidInput> = LinearWave::new;
}

fn use_multi_soliton() {
    fn traits(it: MultiSoliton) -> impl Clone + Debug + ExactSolution + PartialEq + Plain {
        it
    }
    let _: fn(&Equation, usize, [f64; 2], [f64; 2], u64) -> Result<MultiSoliton, InvalidInput> =
        MultiSoliton::gas;
    let _: fn(&Equation, &[(f64, f64)]) -> Result<MultiSoliton, InvalidInput> = MultiSoliton::new;
    let _: fn(&MultiSoliton) -> Vec<(f64, f64)> = MultiSoliton::solitons;
    let _: fn(&MultiSoliton, f64) -> [f64; 2] = MultiSoliton::extent;
}

fn use_rough_datum() {
    fn traits(it: RoughDatum) -> impl Clone + Debug + PartialEq + Plain {
        it
    }
    let _: fn(f64) -> Result<RoughDatum, InvalidInput> = RoughDatum::new;
    let _: fn(&RoughDatum, f64) -> f64 = RoughDatum::value;
    let _: fn(&RoughDatum, Grid, usize) -> Result<Array1<f64>, InvalidInput> = RoughDatum::sample;
}

fn use_soliton() {
    fn traits(it: Soliton) -> impl Clone + Copy + Debug + ExactSolution + PartialEq + Plain {
        it
    }
    let _: fn(&Equation, f64, f64) -> Result<Soliton, InvalidInput> = Soliton::new;
    let _: fn(&Soliton) -> f64 = Soliton::height;
    let _: fn(&Soliton) -> f64 = Soliton::speed;
    let _: fn(&Soliton, Grid, f64, f64) -> f64 = Soliton::wrapped;
}

fn use_term() {
    fn traits(it: Term) -> impl Clone + Copy + Debug + Display + Eq + PartialEq + Plain {
        it
    }
    let _: Term = Term::Cubic;
    let _: Term = Term::FifthOrder;
    let _: Term = Term::Viscosity;
    let _: Term = Term::DispersionRelation;
    let _: Term = Term::Damping;
    let _: Term = Term::Rotation;
    let _: Term = Term::Symbol;
    let _: Term = Term::Forcing;
    let _: fn(Coefficient) -> Term = Term::FactorInTime;
    let _: fn(Coefficient) -> Term = Term::FactorInSpace;
}

// kdv-core

fn use_denoised() {
    fn traits(it: Denoised) -> impl Clone + Debug + Display + Send + Sync + Unpin + 'static {
        it
    }
    let _: fn(&Denoised) -> &Problem = Denoised::problem;
    let _: fn(&Denoised) -> f64 = Denoised::removed;
    let _: fn(&Denoised) -> f64 = Denoised::noise;
    let _: fn(&Denoised) -> usize = Denoised::highest_mode;
}

fn use_diagnostic() {
    fn traits(it: Diagnostic) -> impl Clone + Copy + Debug + Display + PartialEq + Plain {
        it
    }
    let _ = |it: Diagnostic| {
        if let Diagnostic::NotPeriodic { mismatch, is_kink, .. } = it {
            let _: (f64, bool) = (mismatch, is_kink);
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::UnderResolved { time, tail, .. } = it {
            let _: (f64, f64) = (time, tail);
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::ReachesDealiasingCut { time, tail, .. } = it {
            let _: (f64, f64) = (time, tail);
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::InvariantDrift { time, invariant, change, .. } = it {
            let _: (f64, &'static str, f64) = (time, invariant, change);
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::Damped { time, lost, .. } = it {
            let _: (f64, f64) = (time, lost);
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::Sawtooth { time, share, .. } = it {
            let _: (f64, f64) = (time, share);
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::DisagreesWithEnd { x, datum, given, is_slope, .. } = it {
            let _: (f64, f64, f64, bool) = (x, datum, given, is_slope);
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::SlopesAtOpenEnd { x, slope, .. } = it {
            let _: (f64, f64) = (x, slope);
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::CoarseDatum { doubt, .. } = it {
            let _: f64 = doubt;
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::Inaccurate { error, .. } = it {
            let _: f64 = error;
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::StepsOverWaves { angle, .. } = it {
            let _: f64 = angle;
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::IdleFactor { coefficient, .. } = it {
            let _: Coefficient = coefficient;
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::NotLevel { change, .. } = it {
            let _: f64 = change;
        }
    };
    let _ = |it: Diagnostic| {
        if let Diagnostic::LayerLeaks { time, share, .. } = it {
            let _: (f64, f64) = (time, share);
        }
    };
}

fn use_end() {
    fn traits(it: End) -> impl Clone + Debug + Send + Sync + Unpin + 'static {
        it
    }
    let _: fn(f64) -> End = End::fixed;
    fn moving(level: impl Fn(f64) -> f64 + Send + Sync + 'static) -> End {
        End::moving(level)
    }
    fn measured<'a>(
        times: impl IntoIterator<Item = &'a f64>,
        levels: impl IntoIterator<Item = &'a f64>,
    ) -> Result<End> {
        End::measured(times, levels)
    }
    let _: fn() -> End = End::open;
    fn with_slope(it: End, slope: impl Fn(f64) -> f64 + Send + Sync + 'static) -> End {
        End::with_slope(it, slope)
    }
}

fn use_error() {
    fn traits(
        it: Error,
    ) -> impl Debug
    + Display
    + From<InvalidInput>
    + From<std::io::Error>
    + std::error::Error
    + Send
    + Sync
    + Unpin
    + 'static {
        it
    }
    let _: fn(&Error) -> Option<&Solution> = Error::frames;
    let _: fn(&Error) -> Vec<Setting> = Error::settings;
    fn message_with<'a>(it: &Error, name: impl Fn(Setting) -> Option<&'a str>) -> String {
        Error::message_with(it, name)
    }
    let _: fn(InvalidInput) -> Error = Error::Invalid;
    let _ = |it: Error| {
        if let Error::UnstableStep { step, limit, limit_name, .. } = it {
            let _: (f64, f64, String) = (step, limit, limit_name);
        }
    };
    let _ = |it: Error| {
        if let Error::BlowUp { time, frames, .. } = it {
            let _: (f64, Box<Solution>) = (time, frames);
        }
    };
    let _ = |it: Error| {
        if let Error::ToleranceNotMet {
            tolerance,
            reached,
            obstacle,
            frames,
            budget_needed,
            breakdown_time,
            ..
        } = it
        {
            let _: (f64, Option<f64>, Obstacle, Option<Box<Solution>>, Option<f64>, Option<f64>) =
                (tolerance, reached, obstacle, frames, budget_needed, breakdown_time);
        }
    };
    let _ = |it: Error| {
        if let Error::Interrupted { time, frames, cause, .. } = it {
            let _: (f64, Box<Solution>, Box<Error>) = (time, frames, cause);
        }
    };
    let _ = |it: Error| {
        if let Error::File { path, cause, .. } = it {
            let _: (Option<PathBuf>, std::io::Error) = (path, cause);
        }
    };
}

fn use_flow() {
    fn traits(it: Flow) -> impl Clone + Copy + Debug + Eq + PartialEq + Plain {
        it
    }
    let _: fn(bool) -> Flow = Flow::stop_if;
    let _: Flow = Flow::Continue;
    let _: Flow = Flow::Stop;
}

fn use_layer() {
    fn traits(it: Layer) -> impl Clone + Copy + Debug + Default + PartialEq + Plain {
        it
    }
    let _: fn() -> Layer = Layer::new;
    let _: fn(Layer, f64, f64) -> Layer = Layer::pads;
    let _: fn(Layer, f64) -> Layer = Layer::width;
    let _: fn(Layer, f64) -> Layer = Layer::strength;
    let _: fn(Layer, f64) -> Layer = Layer::lasting;
}

fn use_method() {
    let _: Option<&dyn Method>;
}

fn use_observer() {
    struct Least;
    impl Observer for Least {}
    struct Most;
    impl Observer for Most {
        fn start(&mut self, _: &Problem, _: &str, _: &Time) -> Result<()> {
            todo!()
        }
        fn watches_steps(&self) -> bool {
            todo!()
        }
        fn step(&mut self, _: Snapshot<'_>) -> Result<Flow> {
            todo!()
        }
        fn frame(&mut self, _: Snapshot<'_>) -> Result<Flow> {
            todo!()
        }
        fn progress(&mut self, _: f64) {
            todo!()
        }
        fn check_in(&mut self) -> Result<()> {
            todo!()
        }
        fn finish(&mut self) {
            todo!()
        }
    }
    let _: Option<&dyn Observer>;
    let _: fn(&mut Least, &Problem, &str, &Time) -> Result<()> = Observer::start;
    let _: fn(&Least) -> bool = Observer::watches_steps;
    let _: fn(&mut Least, Snapshot<'_>) -> Result<Flow> = Observer::step;
    let _: fn(&mut Least, Snapshot<'_>) -> Result<Flow> = Observer::frame;
    let _: fn(&mut Least, f64) = Observer::progress;
    let _: fn(&mut Least) -> Result<()> = Observer::check_in;
    let _: fn(&mut Least) = Observer::finish;
}

fn use_obstacle() {
    fn traits(it: Obstacle) -> impl Clone + Copy + Debug + Display + Eq + PartialEq + Plain {
        it
    }
    let _: Obstacle = Obstacle::NotPeriodic;
    let _: Obstacle = Obstacle::RoughData;
    let _: Obstacle = Obstacle::Rounding;
    let _: Obstacle = Obstacle::WorkBudget;
    let _: Obstacle = Obstacle::Breakdown;
    let _: Obstacle = Obstacle::GridLimit;
    let _: Obstacle = Obstacle::RoughTerms;
    let _: Obstacle = Obstacle::EndsDisagree;
    let _: Obstacle = Obstacle::RoughInput;
    let _: Obstacle = Obstacle::NotLevel;
}

fn use_problem() {
    fn traits(it: Problem) -> impl Clone + Debug + Send + Sync + Unpin + 'static {
        it
    }
    let _: fn(&Problem) -> Result<Denoised> = Problem::denoise;
    fn bounded(
        equation: Equation,
        grid: Grid,
        initial: impl Into<Array1<f64>>,
        boundary: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Problem> {
        Problem::bounded(equation, grid, initial, boundary)
    }
    fn bounded_from_fn(
        equation: Equation,
        grid: Grid,
        initial: impl Fn(f64) -> f64 + Send + Sync + 'static,
        boundary: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Problem> {
        Problem::bounded_from_fn(equation, grid, initial, boundary)
    }
    fn between(
        equation: Equation,
        grid: Grid,
        initial: impl Into<Array1<f64>>,
        left: End,
        right: End,
    ) -> Result<Problem> {
        Problem::between(equation, grid, initial, left, right)
    }
    fn between_from_fn(
        equation: Equation,
        grid: Grid,
        initial: impl Fn(f64) -> f64 + Send + Sync + 'static,
        left: End,
        right: End,
    ) -> Result<Problem> {
        Problem::between_from_fn(equation, grid, initial, left, right)
    }
    fn on_line(
        equation: Equation,
        window: Grid,
        initial: impl Into<Array1<f64>>,
    ) -> Result<Problem> {
        Problem::on_line(equation, window, initial)
    }
    fn on_line_from_fn(
        equation: Equation,
        window: Grid,
        initial: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Problem> {
        Problem::on_line_from_fn(equation, window, initial)
    }
    let _: fn(Problem, Layer) -> Result<Problem> = Problem::with_layer;
    let _: fn(&Problem) -> bool = Problem::is_on_line;
    fn new(equation: Equation, grid: Grid, initial: impl Into<Array1<f64>>) -> Result<Problem> {
        Problem::new(equation, grid, initial)
    }
    let _: fn(&Problem) -> &Equation = Problem::equation;
    let _: fn(&Problem) -> Grid = Problem::grid;
    let _: fn(&Problem) -> ArrayView1<'_, f64> = Problem::initial;
    let _: fn(&Problem, f64, f64) -> Result<f64> = Problem::boundary_value;
    fn solve(it: &Problem, method: impl Method, time: Time) -> Result<Solution> {
        Problem::solve(it, method, time)
    }
    fn solve_with(
        it: &Problem,
        method: impl Method,
        time: Time,
        observer: impl Observer,
    ) -> Result<Solution> {
        Problem::solve_with(it, method, time, observer)
    }
    fn stepper(it: &Problem, scheme: impl Scheme, steps: impl Into<Steps>) -> Result<Stepper> {
        Problem::stepper(it, scheme, steps)
    }
}

fn use_result() {
    let _: fn(std::result::Result<u8, Error>) -> Result<u8> = |it| it;
    let _: fn(std::result::Result<u8, i8>) -> Result<u8, i8> = |it| it;
}

fn use_scheme() {
    struct Least;
    impl Scheme for Least {
        fn name(&self) -> String {
            todo!()
        }
        fn plan(&self, _: &Problem) -> Result<Box<dyn Step>> {
            todo!()
        }
    }
    struct Most;
    impl Scheme for Most {
        fn name(&self) -> String {
            todo!()
        }
        fn takes_term(&self, _: Term) -> bool {
            todo!()
        }
        fn takes_boundaries(&self) -> bool {
            todo!()
        }
        fn check(&self, _: &Problem) -> Result<Option<StepLimit>> {
            todo!()
        }
        fn plan(&self, _: &Problem) -> Result<Box<dyn Step>> {
            todo!()
        }
    }
    let _: Option<&dyn Scheme>;
    let _: fn(&Least) -> String = Scheme::name;
    let _: fn(&Least, Term) -> bool = Scheme::takes_term;
    let _: fn(&Least) -> bool = Scheme::takes_boundaries;
    let _: fn(&Least, &Problem) -> Result<Option<StepLimit>> = Scheme::check;
    let _: fn(&Least, &Problem) -> Result<Box<dyn Step>> = Scheme::plan;
}

fn use_setting() {
    fn traits(it: Setting) -> impl Clone + Copy + Debug + Display + Eq + Hash + PartialEq + Plain {
        it
    }
    let _: Setting = Setting::Step;
    let _: Setting = Setting::AllowUnstable;
    let _: Setting = Setting::MemoryLimit;
    let _: Setting = Setting::DiscardFrames;
    let _: Setting = Setting::WorkBudget;
    let _: Setting = Setting::Denoise;
    let _: Setting = Setting::OnLine;
}

fn use_snapshot<'a>() {
    fn traits<'a>(
        it: Snapshot<'a>,
    ) -> impl Clone + Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {
        it
    }
    let _: fn(&Snapshot<'a>) -> f64 = Snapshot::time;
    let _: fn(&Snapshot<'a>) -> ArrayView1<'a, f64> = Snapshot::state;
}

fn use_solution() {
    fn traits(it: Solution) -> impl Clone + Debug + Display + Send + Sync + Unpin + 'static {
        it
    }
    let _: fn(&Solution) -> Vec<Diagnostic> = Solution::diagnostics;
    let _: fn(&Solution) -> bool = Solution::is_on_line;
    let _: fn(Solution) -> Solution = Solution::on_line;
    fn from_frames(
        equation: Equation,
        grid: Grid,
        scheme: impl Into<String>,
        times: Vec<f64>,
        frames: Array2<f64>,
    ) -> Result<Solution> {
        Solution::from_frames(equation, grid, scheme, times, frames)
    }
    let _: fn(&Solution) -> &Equation = Solution::equation;
    let _: fn(&Solution) -> Grid = Solution::grid;
    let _: fn(&Solution) -> &str = Solution::scheme;
    let _: fn(&Solution) -> Option<&str> = Solution::integrator;
    let _: fn(&Solution) -> &[f64] = Solution::times;
    let _: fn(&Solution) -> ArrayView2<'_, f64> = Solution::frames;
    let _: fn(Solution) -> Array2<f64> = Solution::into_frames;
    fn iter(
        it: &Solution,
    ) -> impl DoubleEndedIterator<Item = (f64, ArrayView1<'_, f64>)>
    + ExactSizeIterator
    + Send
    + Sync
    + Unpin
    + UnwindSafe
    + RefUnwindSafe {
        Solution::iter(it)
    }
    let _: fn(&Solution) -> ArrayView1<'_, f64> = Solution::first;
    let _: fn(&Solution) -> ArrayView1<'_, f64> = Solution::last;
    let _: fn(&Solution) -> f64 = Solution::final_time;
    let _: fn(&Solution) -> u64 = Solution::steps;
    let _: fn(&Solution) -> bool = Solution::stopped_early;
    let _: fn(&Solution) -> Option<f64> = Solution::error_estimate;
    fn error_against(it: &Solution, exact: &(impl ExactSolution + ?Sized)) -> Result<f64> {
        Solution::error_against(it, exact)
    }
    let _: fn(&Solution) -> Result<Vec<Invariants>> = Solution::invariants;
    let _: fn(&Solution) -> Result<Drift> = Solution::drift;
    let _: fn(&Solution) -> Result<Problem> = Solution::continuation;
}

fn use_step() {
    struct Least;
    impl Step for Least {
        fn set_step(&mut self, _: f64) -> Result<()> {
            todo!()
        }
        fn advance(&mut self, _: f64) -> Result<()> {
            todo!()
        }
        fn state(&mut self) -> &[f64] {
            todo!()
        }
    }
    struct Most;
    impl Step for Most {
        fn set_step(&mut self, _: f64) -> Result<()> {
            todo!()
        }
        fn advance(&mut self, _: f64) -> Result<()> {
            todo!()
        }
        fn state(&mut self) -> &[f64] {
            todo!()
        }
        fn running_limit(&mut self) -> Option<f64> {
            todo!()
        }
        fn transforms(&self) -> u64 {
            todo!()
        }
    }
    fn supertraits(it: impl Step) -> impl Send {
        it
    }
    let _: Option<&dyn Step>;
    let _: fn(&mut Least, f64) -> Result<()> = Step::set_step;
    let _: fn(&mut Least, f64) -> Result<()> = Step::advance;
    let _: fn(&mut Least) -> &[f64] = Step::state;
    let _: fn(&mut Least) -> Option<f64> = Step::running_limit;
    let _: fn(&Least) -> u64 = Step::transforms;
}

fn use_step_limit() {
    fn traits(it: StepLimit) -> impl Clone + Debug + PartialEq + Plain {
        it
    }
    fn new(name: impl Into<String>, largest: f64) -> StepLimit {
        StepLimit::new(name, largest)
    }
    let _: fn(StepLimit, f64) -> StepLimit = StepLimit::with_default_step;
    let _: fn(&StepLimit) -> f64 = StepLimit::largest_step;
    let _: fn(&StepLimit) -> f64 = StepLimit::default_step;
}

fn use_stepper() {
    fn traits(it: Stepper) -> impl Debug + Send + Unpin + 'static {
        it
    }
    let _: fn(&mut Stepper, u64) -> Result<()> = Stepper::advance;
    let _: fn(&Stepper) -> f64 = Stepper::time;
    let _: fn(&mut Stepper) -> ArrayView1<'_, f64> = Stepper::state;
    let _: fn(&Stepper) -> f64 = Stepper::step_size;
    let _: fn(&Stepper) -> u64 = Stepper::steps;
    let _: fn(&Stepper) -> u64 = Stepper::transforms;
}

fn use_steps() {
    fn traits(it: Steps) -> impl Clone + Copy + Debug + From<f64> + PartialEq + Plain {
        it
    }
    let _: fn(f64) -> Steps = Steps::of;
    let _: fn() -> Steps = Steps::stable;
    let _: fn(Steps, f64) -> Steps = Steps::starting_at;
    let _: fn(Steps) -> Steps = Steps::allow_unstable;
}

fn use_time() {
    fn traits(it: Time) -> impl Clone + Debug + PartialEq + Plain {
        it
    }
    let _: fn(f64) -> Time = Time::until;
    let _: fn(f64, f64) -> Time = Time::between;
    let _: fn(Time, f64) -> Time = Time::step;
    let _: fn(Time, usize) -> Time = Time::frames;
    fn frames_at(it: Time, times: impl IntoIterator<Item = f64>) -> Time {
        Time::frames_at(it, times)
    }
    let _: fn(Time) -> Time = Time::discard_frames;
    let _: fn(Time, u64) -> Time = Time::memory_limit;
    let _: fn(Time) -> Time = Time::allow_unstable;
    let _: fn(&Time) -> f64 = Time::start;
    let _: fn(&Time) -> f64 = Time::end;
}

fn core_functions() {
    fn call_each_frame(watch: impl FnMut(Snapshot<'_>) -> Flow) -> impl Observer {
        each_frame(watch)
    }
    fn call_each_step(watch: impl FnMut(Snapshot<'_>) -> Flow) -> impl Observer {
        each_step(watch)
    }
}

// kdv-analysis

fn use_amplification() {
    fn traits(it: Amplification) -> impl Clone + Debug + Send + Sync + Unpin + 'static {
        it
    }
    let _: fn(&Linearisation, f64) -> Result<Amplification, InvalidInput> =
        Amplification::lawson_rusanov;
    let _: fn(&Linearisation, f64, f64) -> Result<Amplification, InvalidInput> =
        Amplification::theta_rusanov;
    let _: fn(&Linearisation) -> Result<Amplification, InvalidInput> =
        Amplification::zabusky_kruskal;
    let _: fn(&Linearisation) -> Result<Amplification, InvalidInput> = Amplification::euler_box;
    let _: fn(&Linearisation) -> Result<Amplification, InvalidInput> = Amplification::wang_wang_hu;
    fn stencil(
        linear: &Linearisation,
        stencil: impl Fn(f64) -> Stencil + Send + Sync + 'static,
    ) -> Amplification {
        Amplification::stencil(linear, stencil)
    }
    let _: fn(&Amplification, f64, f64) -> Result<Roots, InvalidInput> = Amplification::roots;
    let _: fn(&Amplification, f64, f64) -> Result<Complex64, InvalidInput> = Amplification::exact;
    let _: fn(&Amplification) -> f64 = Amplification::largest_stable_step;
    let _: fn(&Amplification, f64, f64) -> Result<Dispersion, InvalidInput> =
        Amplification::dispersion;
}

fn use_convergence() {
    fn traits(it: Convergence) -> impl Clone + Debug + Display + PartialEq + Plain {
        it
    }
    fn new(runs: impl IntoIterator<Item = (f64, f64)>) -> Result<Convergence, InvalidInput> {
        Convergence::new(runs)
    }
    fn measure<E: From<InvalidInput>>(
        sizes: impl IntoIterator<Item = f64>,
        error: impl FnMut(f64) -> Result<f64, E>,
    ) -> Result<Convergence, E> {
        Convergence::measure::<E>(sizes, error)
    }
    let _: fn(&Convergence) -> &[f64] = Convergence::sizes;
    let _: fn(&Convergence) -> &[f64] = Convergence::errors;
    let _: fn(&Convergence) -> Vec<f64> = Convergence::orders;
    let _: fn(&Convergence) -> f64 = Convergence::slope;
}

fn use_dispersion() {
    fn traits(it: Dispersion) -> impl Clone + Copy + Debug + PartialEq + Plain {
        it
    }
    let _: fn(&Dispersion) -> f64 = Dispersion::phase;
    let _: fn(&Dispersion) -> f64 = Dispersion::dissipation;
    let _: fn(&Dispersion) -> Option<f64> = Dispersion::relative_phase_error;
    let _: fn(&Dispersion) -> f64 = Dispersion::phase_velocity;
    let _: fn(&Dispersion) -> f64 = Dispersion::exact_phase_velocity;
    let _: fn(&Dispersion) -> f64 = Dispersion::group_velocity;
    let _: fn(&Dispersion) -> f64 = Dispersion::exact_group_velocity;
}

fn use_linearisation() {
    fn traits(it: Linearisation) -> impl Clone + Debug + Send + Sync + Unpin + 'static {
        it
    }
    let _: fn(&Equation, f64, f64) -> Result<Linearisation, InvalidInput> = Linearisation::new;
}

fn use_roots() {
    fn traits(it: Roots) -> impl Clone + Copy + Debug + PartialEq + Plain {
        it
    }
    let _: fn(&Roots) -> Complex64 = Roots::physical;
    let _: fn(&Roots) -> Option<Complex64> = Roots::computational;
    let _: fn(&Roots) -> f64 = Roots::growth;
}

fn use_stencil() {
    fn traits(it: Stencil) -> impl Clone + Debug + PartialEq + Plain {
        it
    }
    fn new(current: impl Into<Vec<(i32, f64)>>) -> Stencil {
        Stencil::new(current)
    }
    fn with_next(it: Stencil, next: impl Into<Vec<(i32, f64)>>) -> Stencil {
        Stencil::with_next(it, next)
    }
    fn with_previous(it: Stencil, previous: impl Into<Vec<(i32, f64)>>) -> Stencil {
        Stencil::with_previous(it, previous)
    }
}

fn analysis_functions() {
    let _: fn(f64) -> Option<f64> = conjectured_rate;
    let _: fn(f64, f64) -> Result<f64, InvalidInput> = lawson_rusanov_cfl;
    let _: fn(f64) -> Option<f64> = proved_rate;
    let _: fn(&Equation, f64) -> Result<f64, InvalidInput> = sufficient_rusanov;
    let _: fn(&Equation, f64, f64, f64) -> Result<f64, InvalidInput> = theta_rusanov_cfl;
    let _: fn(&Equation, f64, f64, f64) -> Result<f64, InvalidInput> = theta_rusanov_proved_step;
}

// kdv-scattering

fn use_bands() {
    fn traits(it: Bands) -> impl Clone + Debug + Display + Send + Sync + Unpin + 'static {
        it
    }
    let _: fn(&Bands) -> &Equation = Bands::equation;
    let _: fn(&Bands) -> &[f64] = Bands::edges;
    let _: fn(&Bands) -> &[Mode] = Bands::modes;
    let _: fn(&Bands, f64) -> Result<PeriodicSolitons, InvalidInput> = Bands::solitons;
    let _: fn(&Bands, &ArrayRef1<f64>) -> Result<Array1<f64>, InvalidInput> = Bands::discriminant;
    let _: fn(&Bands) -> f64 = Bands::error_estimate;
    let _: fn(&Bands) -> &[Warning] = Bands::warnings;
}

fn use_bound_state() {
    fn traits(it: BoundState) -> impl Clone + Copy + Debug + PartialEq + Plain {
        it
    }
    let _: fn(&BoundState) -> f64 = BoundState::wavenumber;
    let _: fn(&BoundState) -> f64 = BoundState::height;
    let _: fn(&BoundState) -> f64 = BoundState::speed;
    let _: fn(&BoundState) -> f64 = BoundState::final_position;
    let _: fn(&BoundState) -> f64 = BoundState::past_position;
    let _: fn(&BoundState) -> f64 = BoundState::log_norming_constant;
    let _: fn(&BoundState) -> f64 = BoundState::log_derivative;
    let _: fn(&BoundState) -> f64 = BoundState::wavenumber_error;
    let _: fn(&BoundState) -> f64 = BoundState::position_error;
}

fn use_mode() {
    fn traits(it: Mode) -> impl Clone + Copy + Debug + PartialEq + Plain {
        it
    }
    let _: fn(&Mode) -> f64 = Mode::modulus;
    let _: fn(&Mode) -> f64 = Mode::amplitude;
}

fn use_periodic_solitons() {
    fn traits(it: PeriodicSolitons) -> impl Clone + Debug + PartialEq + Plain {
        it
    }
    let _: fn(&PeriodicSolitons) -> f64 = PeriodicSolitons::reference_level;
    let _: fn(&PeriodicSolitons) -> &[f64] = PeriodicSolitons::heights;
}

fn use_radiation() {
    fn traits(it: Radiation) -> impl Clone + Debug + PartialEq + Plain {
        it
    }
    let _: fn(&Radiation) -> ArrayView1<'_, Complex64> = Radiation::reflection;
    let _: fn(&Radiation) -> ArrayView1<'_, Complex64> = Radiation::transmission;
    let _: fn(&Radiation) -> f64 = Radiation::error_estimate;
}

fn use_scattering() {
    fn traits(it: Scattering) -> impl Clone + Debug + Display + Send + Sync + Unpin + 'static {
        it
    }
    let _: fn(&Scattering) -> &Equation = Scattering::equation;
    let _: fn(&Scattering) -> &[BoundState] = Scattering::solitons;
    let _: fn(&Scattering, &ArrayRef1<f64>) -> Result<Radiation, InvalidInput> =
        Scattering::radiation;
    let _: fn(&Scattering) -> Split = Scattering::mass;
    let _: fn(&Scattering) -> Split = Scattering::momentum;
    let _: fn(&Scattering) -> Split = Scattering::energy;
    let _: fn(&Scattering) -> f64 = Scattering::error_estimate;
    let _: fn(&Scattering) -> &[Warning] = Scattering::warnings;
    let _: fn(&Scattering, f64) -> Result<Scattering, InvalidInput> = Scattering::after;
    let _: fn(&Scattering) -> Result<MultiSoliton, InvalidInput> = Scattering::multi_soliton;
}

fn use_split() {
    fn traits(it: Split) -> impl Clone + Copy + Debug + PartialEq + Plain {
        it
    }
    let _: fn(&Split) -> f64 = Split::total;
    let _: fn(&Split) -> f64 = Split::solitons;
    let _: fn(&Split) -> f64 = Split::radiation;
    let _: fn(&Split) -> Option<f64> = Split::soliton_share;
}

fn use_warning() {
    fn traits(it: Warning) -> impl Clone + Copy + Debug + Display + PartialEq + Plain {
        it
    }
    let _ = |it: Warning| {
        if let Warning::EndsNotDecayed { size, .. } = it {
            let _: f64 = size;
        }
    };
    let _ = |it: Warning| {
        if let Warning::UnderResolved { ripple, .. } = it {
            let _: f64 = ripple;
        }
    };
    let _ = |it: Warning| {
        if let Warning::Cluster { first, last, .. } = it {
            let _: (usize, usize) = (first, last);
        }
    };
    let _ = |it: Warning| {
        if let Warning::NearZero { first, .. } = it {
            let _: usize = first;
        }
    };
}

fn scattering_functions() {
    let _: fn(&Equation, Grid, &ArrayRef1<f64>) -> Result<Bands, InvalidInput> = on_circle;
    let _: fn(&Equation, Grid, &ArrayRef1<f64>, usize) -> Result<Bands, InvalidInput> =
        on_circle_with_modes;
    let _: fn(&Equation, Grid, &ArrayRef1<f64>) -> Result<Scattering, InvalidInput> = on_line;
}

// kdv-schemes

fn use_auto() {
    fn traits(it: Auto) -> impl Clone + Copy + Debug + Method + PartialEq + Plain {
        it
    }
    let _: fn(f64) -> Auto = Auto::tolerance;
    let _: fn(Auto, f64) -> Auto = Auto::work_budget;
}

fn use_etdrk4() {
    fn traits(it: Etdrk4) -> impl Clone + Copy + Debug + Default + Eq + PartialEq + Scheme + Plain {
        it
    }
    let _: fn() -> Etdrk4 = Etdrk4::new;
    let _: fn(Etdrk4) -> Etdrk4 = Etdrk4::dealiased;
}

fn use_euler_box() {
    fn traits(
        it: EulerBox,
    ) -> impl Clone + Copy + Debug + Default + Eq + PartialEq + Scheme + Plain {
        it
    }
    let _: fn() -> EulerBox = EulerBox::new;
    let _: fn(EulerBox) -> EulerBox = EulerBox::second_order_start;
}

fn use_exponential_adams() {
    fn traits(it: ExponentialAdams) -> impl Clone + Copy + Debug + Eq + PartialEq + Scheme + Plain {
        it
    }
    let _: fn(usize) -> ExponentialAdams = ExponentialAdams::new;
    let _: fn(ExponentialAdams) -> ExponentialAdams = ExponentialAdams::comoving;
    let _: fn(ExponentialAdams) -> ExponentialAdams = ExponentialAdams::undamped;
}

fn use_hofmanova_schratz() {
    fn traits(it: HofmanovaSchratz) -> impl Clone + Copy + Debug + Eq + PartialEq + Scheme + Plain {
        it
    }
    let _: fn() -> HofmanovaSchratz = HofmanovaSchratz::first_order;
    let _: fn() -> HofmanovaSchratz = HofmanovaSchratz::second_order;
}

fn use_lawson_rusanov() {
    fn traits(it: LawsonRusanov) -> impl Clone + Copy + Debug + PartialEq + Scheme + Plain {
        it
    }
    let _: fn(f64) -> LawsonRusanov = LawsonRusanov::new;
    let _: fn() -> LawsonRusanov = LawsonRusanov::from_data;
    let _: fn(&LawsonRusanov, &Problem) -> Result<f64> = LawsonRusanov::rusanov;
}

fn use_li_wu() {
    fn traits(it: LiWu) -> impl Clone + Copy + Debug + Default + Eq + PartialEq + Scheme + Plain {
        it
    }
    let _: fn() -> LiWu = LiWu::new;
}

fn use_maierhofer_schratz() {
    fn traits(
        it: MaierhoferSchratz,
    ) -> impl Clone + Copy + Debug + Default + Eq + PartialEq + Scheme + Plain {
        it
    }
    let _: fn() -> MaierhoferSchratz = MaierhoferSchratz::new;
}

fn use_preset() {
    fn traits(it: Preset) -> impl Clone + Copy + Debug + Display + Eq + PartialEq + Plain {
        it
    }
    const ALL: &[Preset] = Preset::ALL;
    let _: fn(Preset) -> Problem = Preset::problem;
    let _: fn(Preset, usize) -> Result<Problem> = Preset::problem_on;
    let _: fn(Preset) -> Time = Preset::time;
    let _: Preset = Preset::TwoSoliton;
    let _: Preset = Preset::ZabuskyKruskal;
    let _: Preset = Preset::SmallDispersion;
}

fn use_spectral_elements() {
    fn traits(it: SpectralElements) -> impl Clone + Copy + Debug + PartialEq + Scheme + Plain {
        it
    }
    const MAX_MODES: usize = SpectralElements::MAX_MODES;
    let _: fn(usize) -> SpectralElements = SpectralElements::new;
    let _: fn(SpectralElements, f64) -> SpectralElements = SpectralElements::with_room;
}

fn use_theta_rusanov() {
    fn traits(it: ThetaRusanov) -> impl Clone + Copy + Debug + PartialEq + Scheme + Plain {
        it
    }
    let _: fn(f64, f64) -> ThetaRusanov = ThetaRusanov::new;
    let _: fn(f64) -> ThetaRusanov = ThetaRusanov::running;
    let _: fn() -> ThetaRusanov = ThetaRusanov::lax_friedrichs;
}

fn use_wang_wang_hu() {
    fn traits(
        it: WangWangHu,
    ) -> impl Clone + Copy + Debug + Default + Eq + PartialEq + Scheme + Plain {
        it
    }
    let _: fn() -> WangWangHu = WangWangHu::new;
    let _: fn(WangWangHu) -> WangWangHu = WangWangHu::second_order_start;
    let _: fn(WangWangHu) -> WangWangHu = WangWangHu::pin_second_node;
}

fn use_wu_zhao() {
    fn traits(it: WuZhao) -> impl Clone + Copy + Debug + Eq + PartialEq + Scheme + Plain {
        it
    }
    let _: fn() -> WuZhao = WuZhao::first_order;
    let _: fn() -> WuZhao = WuZhao::second_order;
}

fn use_zabusky_kruskal() {
    fn traits(
        it: ZabuskyKruskal,
    ) -> impl Clone + Copy + Debug + Default + Eq + PartialEq + Scheme + Plain {
        it
    }
    let _: fn() -> ZabuskyKruskal = ZabuskyKruskal::new;
    let _: fn(ZabuskyKruskal) -> ZabuskyKruskal = ZabuskyKruskal::second_order_start;
}

// kdv-io

fn use_fault() {
    fn traits(
        it: Fault,
    ) -> impl Clone + Debug + Display + Eq + PartialEq + std::error::Error + Plain {
        it
    }
    let _: fn(&Error) -> Option<&Fault> = Fault::of;
    let _: fn(&Fault) -> FaultKind = Fault::kind;
    let _: fn(&Fault) -> &str = Fault::finding;
    let _: fn(&Fault) -> Option<usize> = Fault::line;
    let _: fn(&Fault) -> &[String] = Fault::columns;
}

fn use_fault_kind() {
    fn traits(it: FaultKind) -> impl Clone + Copy + Debug + Eq + Hash + PartialEq + Plain {
        it
    }
    let _: FaultKind = FaultKind::DomainNeeded;
    let _: FaultKind = FaultKind::DomainMismatch;
    let _: FaultKind = FaultKind::RightEndUnclear;
    let _: FaultKind = FaultKind::ColumnsUnclear;
    let _: FaultKind = FaultKind::HeaderUnclear;
    let _: FaultKind = FaultKind::UnevenNodes;
    let _: FaultKind = FaultKind::TooLarge;
    let _: FaultKind = FaultKind::OutOfMemory;
    let _: FaultKind = FaultKind::SavedSolution;
    let _: FaultKind = FaultKind::NotASolution;
    let _: FaultKind = FaultKind::Malformed;
}

fn use_profile() {
    fn traits(it: Profile) -> impl Clone + Debug + PartialEq + Plain {
        it
    }
    fn read(path: impl AsRef<Path>) -> Result<Profile> {
        Profile::read(path)
    }
    let _: fn(&Profile) -> Grid = Profile::grid;
    let _: fn(&Profile) -> ArrayView1<'_, f64> = Profile::values;
    let _: fn(&Profile) -> bool = Profile::dropped_right_end;
    let _: fn(&Profile) -> &[String] = Profile::notes;
    let _: fn(&Profile) -> f64 = Profile::precision;
    let _: fn(&Profile, Equation) -> Result<Problem> = Profile::problem;
    let _: fn(&Profile, Equation) -> Result<Problem> = Profile::problem_on_line;
}

fn use_profile_reader() {
    fn traits(it: ProfileReader) -> impl Clone + Copy + Debug + Default + PartialEq + Plain {
        it
    }
    let _: fn() -> ProfileReader = ProfileReader::new;
    let _: fn(ProfileReader, f64, f64) -> ProfileReader = ProfileReader::domain;
    let _: fn(ProfileReader, RightEnd) -> ProfileReader = ProfileReader::right_end;
    let _: fn(ProfileReader, &str) -> ProfileReader = ProfileReader::u_column;
    let _: fn(ProfileReader, &str) -> ProfileReader = ProfileReader::x_column;
    let _: fn(ProfileReader, bool) -> ProfileReader = ProfileReader::header;
    let _: fn(ProfileReader, u64) -> ProfileReader = ProfileReader::size_limit;
    fn read(it: &ProfileReader, path: impl AsRef<Path>) -> Result<Profile> {
        ProfileReader::read(it, path)
    }
    fn read_from(it: &ProfileReader, source: impl Read) -> Result<Profile> {
        ProfileReader::read_from(it, source)
    }
    let _: fn(&ProfileReader, &[u8]) -> Result<Profile> = ProfileReader::read_bytes;
    let _: fn(&ProfileReader, Option<&ArrayRef1<f64>>, &ArrayRef1<f64>) -> Result<Profile> =
        ProfileReader::read_arrays;
}

fn use_right_end() {
    fn traits(it: RightEnd) -> impl Clone + Copy + Debug + Eq + PartialEq + Plain {
        it
    }
    let _: RightEnd = RightEnd::Excluded;
    let _: RightEnd = RightEnd::Repeated;
}

fn use_stream() {
    fn traits(it: Stream) -> impl Debug + Observer + Plain {
        it
    }
    fn to(path: impl Into<PathBuf>) -> Stream {
        Stream::to(path)
    }
}

fn io_functions() {
    fn call_load(path: impl AsRef<Path>) -> Result<Solution> {
        load(path)
    }
    fn call_load_last(path: impl AsRef<Path>) -> Result<Solution> {
        load_last(path)
    }
    fn call_save(solution: &Solution, path: impl AsRef<Path>) -> Result<()> {
        save(solution, path)
    }
}

// kdv-plot

fn use_animation<'a>() {
    fn traits<'a>(it: Animation<'a>) -> impl Clone + Debug + Send + Sync + Unpin {
        it
    }
    fn covariant<'a: 'b, 'b>(it: Animation<'a>) -> Animation<'b> {
        it
    }
    fn title<'a>(it: Animation<'a>, title: impl Into<String>) -> Animation<'a> {
        Animation::title(it, title)
    }
    let _: fn(Animation<'a>, f64) -> Animation<'a> = Animation::seconds;
    let _: fn(&Animation<'a>) -> Result<Vec<u8>> = Animation::to_gif;
    fn save<'a>(it: &Animation<'a>, path: impl AsRef<Path>) -> Result<()> {
        Animation::save(it, path)
    }
}

fn use_figure() {
    fn traits(it: Figure) -> impl Clone + Debug + Plain {
        it
    }
    fn new(x_label: impl Into<String>, y_label: impl Into<String>) -> Figure {
        Figure::new(x_label, y_label)
    }
    fn title(it: Figure, title: impl Into<String>) -> Figure {
        Figure::title(it, title)
    }
    fn labels(it: Figure, x_label: impl Into<String>, y_label: impl Into<String>) -> Figure {
        Figure::labels(it, x_label, y_label)
    }
    let _: fn(Figure) -> Figure = Figure::log_x;
    let _: fn(Figure) -> Figure = Figure::log_y;
    let _: fn(Figure, f64, f64) -> Figure = Figure::x_range;
    let _: fn(Figure, f64, f64) -> Figure = Figure::y_range;
    fn curve(
        it: Figure,
        style: Style,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Figure {
        Figure::curve(it, style, label, points)
    }
    let _: fn(Figure, HeatMap) -> Figure = Figure::heat_map;
    let _: fn(&Figure) -> String = Figure::to_csv;
    let _: fn(&Figure) -> Result<String> = Figure::to_svg;
    let _: fn(&Figure) -> Result<Vec<u8>> = Figure::to_png;
    fn save(it: &Figure, path: impl AsRef<Path>) -> Result<()> {
        Figure::save(it, path)
    }
}

fn use_heat_map() {
    fn traits(it: HeatMap) -> impl Clone + Debug + Plain {
        it
    }
    fn new(label: impl Into<String>, x: [f64; 2], y: [f64; 2], values: Array2<f64>) -> HeatMap {
        HeatMap::new(label, x, y, values)
    }
    fn from_fn<E>(
        label: impl Into<String>,
        x: [f64; 2],
        y: [f64; 2],
        f: impl FnMut(f64, f64) -> Result<f64, E>,
    ) -> Result<HeatMap, E> {
        HeatMap::from_fn::<E>(label, x, y, f)
    }
}

fn use_style() {
    fn traits(it: Style) -> impl Clone + Copy + Debug + Eq + PartialEq + Plain {
        it
    }
    let _: Style = Style::Line;
    let _: Style = Style::Dashed;
    let _: Style = Style::Points;
    let _: Style = Style::Marked;
    let _: Style = Style::Guide;
    let _: Style = Style::Ridge;
}

fn plot_functions() {
    let _: fn(&Solution) -> Animation<'_> = animation;
    let _: fn(&Bands) -> Result<Figure> = bands;
    fn call_convergence<'a, L: AsRef<str>>(
        studies: impl IntoIterator<Item = (L, &'a Convergence)>,
    ) -> Figure {
        convergence::<L>(studies)
    }
    let _: fn(&Solution) -> Result<Figure> = drift;
    let _: fn(&Solution) -> Figure = profiles;
    let _: fn(Grid, &ArrayRef1<f64>, &Scattering) -> Result<Figure> = solitons;
    let _: fn(&Solution) -> Figure = space_time;
    let _: fn(&Solution) -> Result<Figure> = spectrum;
    let _: fn(&Amplification, f64) -> Result<Figure> = stability;
    let _: fn(&Solution) -> Figure = waterfall;
}

// kdv

fn use_progress() {
    fn traits(it: Progress) -> impl Debug + Default + Observer + Plain {
        it
    }
    let _: fn() -> Progress = Progress::new;
}

fn kdv_functions() {
    fn call_solve_all(
        problems: &[Problem],
        method: impl Method + Clone + Sync,
        time: Time,
    ) -> Vec<Result<Solution>> {
        solve_all(problems, method, time)
    }
    fn call_sweep<P: Sync, T: Send>(
        parameters: &[P],
        run: impl Fn(&P) -> Result<T> + Sync,
    ) -> Vec<Result<T>> {
        sweep::<P, T>(parameters, run)
    }
}

// Across the crates

fn implementations_for_other_types() {
    fn from_fault_for_error(it: Error) -> impl From<Fault> {
        it
    }
    fn method_for_borrowed_auto(it: &Auto) -> impl Method {
        it
    }
    fn method_for_s<S: Scheme>(it: S) -> impl Method {
        it
    }
    fn observer_for_a_b<A: Observer, B: Observer>(it: (A, B)) -> impl Observer {
        it
    }
    fn observer_for_borrowed_o<O: Observer + ?Sized>(it: &mut O) -> impl Observer {
        it
    }
    fn observer_for_unit(it: ()) -> impl Observer {
        it
    }
    fn scheme_for_borrowed_s<S: Scheme + ?Sized>(it: &S) -> impl Scheme {
        it
    }
    fn scheme_for_box_s<S: Scheme + ?Sized>(it: Box<S>) -> impl Scheme {
        it
    }
    fn observers_keep_auto_traits(
        watch: impl FnMut(Snapshot<'_>) -> Flow + Copy + Plain,
    ) -> impl Plain {
        (each_step(watch), each_frame(watch))
    }
}

/// A user's type may borrow, and need not be `Sync`, `Clone` or `Debug`.
fn implementors_need_no_bounds() {
    struct Local<'a>(&'a std::rc::Rc<std::cell::Cell<f64>>);
    impl Observer for Local<'_> {}
    impl ExactSolution for Local<'_> {
        fn value(&self, _: f64, _: f64) -> f64 {
            todo!()
        }
    }
    impl Scheme for Local<'_> {
        fn name(&self) -> String {
            todo!()
        }
        fn plan(&self, _: &Problem) -> Result<Box<dyn Step>> {
            todo!()
        }
    }
    struct NotSync<'a>(&'a mut std::cell::Cell<f64>);
    impl Step for NotSync<'_> {
        fn set_step(&mut self, _: f64) -> Result<()> {
            todo!()
        }
        fn advance(&mut self, _: f64) -> Result<()> {
            todo!()
        }
        fn state(&mut self) -> &[f64] {
            todo!()
        }
    }
}
