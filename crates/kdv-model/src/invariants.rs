use std::fmt;

use kdv_grid::{Grid, InvalidInput, check};
use kdv_spectral::Interpolant;
use ndarray::ArrayRef1;

use crate::Equation;

/// The three quantities that the equation conserves on a periodic domain.
///
/// ```text
/// mass ∫u        momentum ½∫u²        energy ∫(½βu_x² − εu³/6)
/// ```
///
/// The extra terms add −∫(γu⁴/12 + ½δu_xx² + ½u (ω/k) u) to the energy. Viscosity conserves only
/// the mass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Invariants {
    values: [f64; 3],
    /// What each value would be if nothing in it cancelled.
    sizes: [f64; 3],
}

impl Invariants {
    /// The invariants of `u`, with spectral derivatives.
    ///
    /// A bounded grid has none, and gets the [finite-difference forms](Self::finite_difference).
    pub fn of(equation: &Equation, grid: Grid, u: &ArrayRef1<f64>) -> Result<Self, InvalidInput> {
        if !grid.is_periodic() {
            return Self::finite_difference(equation, grid, u);
        }
        equation.check()?;
        let interpolant = Interpolant::new(grid, u)?;
        let paired_modes = interpolant
            .coefficients()
            .into_iter()
            .enumerate()
            .take(grid.points().div_ceil(2))
            .skip(1);
        let dispersive = paired_modes.map(|(mode, coefficient)| {
            let k = grid.wavenumber(mode);
            let weight = k * k * (equation.dispersion() - k * k * equation.fifth_order())
                - equation.dispersion_relation(k) / k;
            grid.length() * weight * coefficient.norm_sqr()
        });
        let squares = u.mapv(|u| u * u);
        check::representable("the momentum", &squares)?;
        let nonlinear = u.iter().map(|&u| grid.spacing() * nonlinear_energy(equation, u));
        Self::from_parts(
            (grid.integral(u)?, grid.norm_l1(u)?),
            0.5 * grid.integral(&squares)?,
            total(dispersive.chain(nonlinear)),
        )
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
        equation.require_plain("the finite-difference energy")?;
        grid.check("u", u)?;
        let (n, h) = (grid.points(), grid.spacing());
        let cells = || (usize::from(!grid.is_periodic())..n).map(|j| (u[(j + n - 1) % n], u[j]));
        let energy = cells().flat_map(|(before, here)| {
            [
                0.5 * equation.dispersion() * (here - before).powi(2) / h,
                h * nonlinear_energy(equation, here),
            ]
        });
        let momentum = cells().map(|(before, here)| 0.125 * h * (before + here).powi(2)).sum();
        Self::from_parts(total(cells().map(|(_, here)| h * here)), momentum, total(energy))
    }

    fn from_parts(
        mass: (f64, f64),
        momentum: f64,
        energy: (f64, f64),
    ) -> Result<Self, InvalidInput> {
        let sizes = [mass.1, momentum, energy.1];
        check::representable("an invariant", &sizes)?;
        Ok(Self { values: [mass.0, momentum, energy.0], sizes })
    }

    /// ∫u.
    pub fn mass(&self) -> f64 {
        self.values[0]
    }

    /// ½∫u².
    pub fn momentum(&self) -> f64 {
        self.values[1]
    }

    /// ∫(½βu_x² − εu³/6), and the share of any extra terms.
    pub fn energy(&self) -> f64 {
        self.values[2]
    }

    /// How far these invariants have moved from `initial` ones.
    pub fn drift_from(&self, initial: &Self) -> Drift {
        Drift(std::array::from_fn(|i| {
            let size = if initial.sizes[i] > 0.0 { initial.sizes[i] } else { 1.0 };
            (self.values[i] - initial.values[i]).abs() / size
        }))
    }
}

fn nonlinear_energy(equation: &Equation, u: f64) -> f64 {
    -u.powi(3) * (equation.nonlinearity() / 6.0 + equation.cubic() * u / 12.0)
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
