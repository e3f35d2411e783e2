use std::f64::consts::PI;
use std::fmt;

use kdv_grid::Grid;
use kdv_model::Equation;

use crate::{Problem, Result, Time};

/// A standard problem, for benchmarks and for trying things out.
///
/// ```
/// # use kdv_schemes::*;
/// let preset = Preset::ZabuskyKruskal;
/// let solution = preset.problem().solve(Auto::tolerance(1e-8), preset.time())?;
/// assert!((solution.last()[256] + 0.5000839).abs() < 1e-7);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// A tall soliton overtakes a shorter one: u₀ = 1875 sech²(12.5(x + 2)) + 768 sech²(8(x + 1))
    /// with ε = β = 1, on 512 points of [−π, π), to T = 0.006.
    TwoSoliton,
    /// A cosine breaks into eight solitons: u₀ = cos πx with ε = 1 and β = 0.022², on 512 points
    /// of [0, 2), to T = 3.6/π.
    ZabuskyKruskal,
    /// A dispersive shock forms: u₀ = −sech²x with ε = 6 and β = 0.01, on 4096 points of
    /// [−5π, 5π), to T = 0.4.
    SmallDispersion,
}

impl Preset {
    /// Every preset.
    pub const ALL: &[Self] = &[Self::TwoSoliton, Self::ZabuskyKruskal, Self::SmallDispersion];

    /// The problem on its usual grid.
    pub fn problem(self) -> Problem {
        let points = if self == Self::SmallDispersion { 4096 } else { 512 };
        self.problem_on(points).expect("the presets are valid problems")
    }

    /// The problem on a grid of this many `points`.
    pub fn problem_on(self, points: usize) -> Result<Problem> {
        fn sech2(x: f64) -> f64 {
            x.cosh().powi(-2)
        }
        let kdv = Equation::kdv();
        let (equation, left, right, datum): (_, _, _, fn(f64) -> f64) = match self {
            Self::TwoSoliton => (kdv, -PI, PI, |x| {
                1875.0 * sech2(12.5 * (x + 2.0)) + 768.0 * sech2(8.0 * (x + 1.0))
            }),
            Self::ZabuskyKruskal => {
                (kdv.with_dispersion(0.022 * 0.022), 0.0, 2.0, |x| (PI * x).cos())
            }
            Self::SmallDispersion => {
                (kdv.with_nonlinearity(6.0).with_dispersion(0.01), -5.0 * PI, 5.0 * PI, |x| {
                    -sech2(x)
                })
            }
        };
        let grid = Grid::periodic(left, right, points)?;
        Problem::new(equation, grid, grid.sample(datum))
    }

    /// From 0 to the usual final time.
    pub fn time(self) -> Time {
        Time::until(match self {
            Self::TwoSoliton => 0.006,
            Self::ZabuskyKruskal => 3.6 / PI,
            Self::SmallDispersion => 0.4,
        })
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TwoSoliton => "two-soliton",
            Self::ZabuskyKruskal => "zabusky-kruskal",
            Self::SmallDispersion => "small-dispersion",
        })
    }
}
