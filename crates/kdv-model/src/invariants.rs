use std::fmt;

use kdv_grid::{Grid, InvalidInput, check};
use kdv_spectral::Interpolant;
use ndarray::{Array1, ArrayRef1};

use crate::equation::Taker;
use crate::{Equation, Term};

/// The three quantities that the equation conserves on a periodic domain.
///
/// ```text
/// mass ∫u        momentum ½∫u²        energy ∫(½βu_x² − εu³/6)
/// ```
///
/// The extra terms add −∫(γu⁴/12 + ½δu_xx² + ½u (ω/k) u) to the energy, where ω includes
/// rotation and the imaginary part of a custom symbol. Viscosity conserves only the mass, and
/// damping or a forcing nothing. Factors in t or x are left out of the energy.
#[derive(Clone, Copy, PartialEq)]
pub struct Invariants {
    /// A power of two near max |u|. In this unit of u no square or cube leaves the range of f64.
    unit: f64,
    /// The mass over `unit`, and the other two over its square.
    values: [f64; 3],
    /// What each value would be if nothing in it cancelled.
    sizes: [f64; 3],
}

impl Invariants {
    /// The invariants of `u`, with spectral derivatives.
    ///
    /// A bounded grid has none, and gets the [finite-difference forms](Self::finite_difference).
    pub fn of(equation: &Equation, grid: Grid, u: &ArrayRef1<f64>) -> Result<Self, InvalidInput> {
        Self::for_drift(equation, grid, u)?.representable()
    }

    /// [`Self::of`], even if the values overflow: their drift does not.
    #[doc(hidden)]
    pub fn for_drift(
        equation: &Equation,
        grid: Grid,
        u: &ArrayRef1<f64>,
    ) -> Result<Self, InvalidInput> {
        if grid.is_periodic() {
            Self::by_modes(equation, grid, u)
        } else {
            Self::by_cells(equation, grid, u)
        }
    }

    /// The finite-difference forms (5)–(7) of Aderogba and Appadu, summed over the cells:
    ///
    /// ```text
    /// h Σ u_j        ½h Σ ((u_j + u_{j−1})/2)²        h Σ (½β(D₋u_j)² − εu_j³/6)
    /// ```
    pub fn finite_difference(
        equation: &Equation,
        grid: Grid,
        u: &ArrayRef1<f64>,
    ) -> Result<Self, InvalidInput> {
        Self::by_cells(equation, grid, u)?.representable()
    }

    fn by_modes(equation: &Equation, grid: Grid, u: &ArrayRef1<f64>) -> Result<Self, InvalidInput> {
        equation.check()?;
        if equation.has_lost(Term::Symbol) {
            equation.require_functions()?;
        }
        let (unit, v) = in_own_unit(grid, u)?;
        let interpolant = Interpolant::new(grid, &v)?;
        let paired_modes = interpolant
            .coefficients()
            .into_iter()
            .enumerate()
            .take(grid.points().div_ceil(2))
            .skip(1);
        let dispersive = paired_modes.map(|(mode, coefficient)| {
            let k = grid.wavenumber(mode);
            let frequency = equation.dispersion_relation(k) + equation.rotation() / k
                - equation.custom_symbol(k).im;
            let weight =
                k * k * (equation.dispersion() - k * k * equation.fifth_order()) - frequency / k;
            grid.length() * weight * coefficient.norm_sqr()
        });
        let nonlinear = v.iter().map(|&v| grid.spacing() * nonlinear_energy(equation, unit, v));
        Self::from_parts(
            unit,
            (grid.integral(&v)?, grid.norm_l1(&v)?),
            0.5 * grid.inner(&v, &v)?,
            total(dispersive.chain(nonlinear)),
        )
    }

    fn by_cells(equation: &Equation, grid: Grid, u: &ArrayRef1<f64>) -> Result<Self, InvalidInput> {
        Taker::Differences.check(equation, "the finite-difference energy")?;
        let (unit, v) = in_own_unit(grid, u)?;
        let (n, h) = (grid.points(), grid.spacing());
        let cells = || (usize::from(!grid.is_periodic())..n).map(|j| (v[(j + n - 1) % n], v[j]));
        let energy = cells().flat_map(|(before, here)| {
            [
                0.5 * equation.dispersion() * (here - before).powi(2) / h,
                h * nonlinear_energy(equation, unit, here),
            ]
        });
        let momentum = cells().map(|(before, here)| 0.125 * h * (before + here).powi(2)).sum();
        Self::from_parts(unit, total(cells().map(|(_, here)| h * here)), momentum, total(energy))
    }

    fn from_parts(
        unit: f64,
        mass: (f64, f64),
        momentum: f64,
        energy: (f64, f64),
    ) -> Result<Self, InvalidInput> {
        let sizes = [mass.1, momentum, energy.1];
        check::representable("an invariant", &sizes)?;
        Ok(Self { unit, values: [mass.0, momentum, energy.0], sizes })
    }

    fn representable(self) -> Result<Self, InvalidInput> {
        check::representable("an invariant", &self.values_in(1.0))?;
        Ok(self)
    }

    /// The values when u is measured in another `unit`.
    fn values_in(&self, unit: f64) -> [f64; 3] {
        let ([mass, momentum, energy], ratio) = (self.values, (self.unit / unit).min(f64::MAX));
        [mass * ratio, momentum * ratio * ratio, energy * ratio * ratio]
    }

    /// ∫u.
    pub fn mass(&self) -> f64 {
        self.values_in(1.0)[0]
    }

    /// ½∫u².
    pub fn momentum(&self) -> f64 {
        self.values_in(1.0)[1]
    }

    /// ∫(½βu_x² − εu³/6), and the share of any extra terms.
    pub fn energy(&self) -> f64 {
        self.values_in(1.0)[2]
    }

    /// How far these invariants have moved from `initial` ones.
    pub fn drift_from(&self, initial: &Self) -> Drift {
        let values = self.values_in(initial.unit);
        Drift(std::array::from_fn(|i| {
            if initial.sizes[i] > 0.0 {
                (values[i] - initial.values[i]).abs() / initial.sizes[i]
            } else {
                self.values_in(1.0)[i].abs()
            }
        }))
    }
}

impl fmt::Debug for Invariants {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [mass, momentum, energy] = self.values_in(1.0);
        write!(f, "Invariants(mass {mass:?}, momentum {momentum:?}, energy {energy:?})")
    }
}

/// The power of two at or below max |u|, and `u` divided by it, which rounds nothing.
fn in_own_unit(grid: Grid, u: &ArrayRef1<f64>) -> Result<(f64, Array1<f64>), InvalidInput> {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    let unit = f64::from_bits(grid.norm_max(u)?.max(f64::MIN_POSITIVE).to_bits() & EXPONENT_BITS);
    Ok((unit, u / unit))
}

/// −(εu³/6 + γu⁴/12)/`unit`², at u = `unit`·v.
fn nonlinear_energy(equation: &Equation, unit: f64, v: f64) -> f64 {
    -v.powi(3) * (unit * (equation.nonlinearity() / 6.0 + equation.cubic() * unit * v / 12.0))
}

/// The sum of the terms, and the sum of their magnitudes.
fn total(terms: impl Iterator<Item = f64>) -> (f64, f64) {
    terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
}

/// The relative changes of the three [`Invariants`].
///
/// Mass and energy can be zero by cancellation, so each change is divided by the sum of the
/// magnitudes of its terms at the start: ∫|u| for the mass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drift([f64; 3]);

impl Drift {
    /// The relative change of the mass.
    pub fn mass(&self) -> f64 {
        self.0[0]
    }

    /// The relative change of the momentum.
    pub fn momentum(&self) -> f64 {
        self.0[1]
    }

    /// The relative change of the energy.
    pub fn energy(&self) -> f64 {
        self.0[2]
    }
}

impl fmt::Display for Drift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "mass {:.1e}, momentum {:.1e}, energy {:.1e}",
            self.mass(),
            self.momentum(),
            self.energy()
        )
    }
}
