//! Stability, dispersion and convergence of schemes for the Korteweg–de Vries equation.
//!
//! - [`Amplification`]: what a scheme does to one Fourier mode, and its largest stable step.
//! - [`theory`]: the conditions and rates of the papers' theorems.
//! - [`Convergence`]: measured orders of convergence.
//!
//! ```
//! use kdv_analysis::{Amplification, Linearisation};
//! use kdv_model::Equation;
//!
//! // u_t + 2u_x + u_xxx = 0 with h = π/10, the first experiment of Aderogba and Appadu.
//! let equation = Equation::kdv().with_advection(2.0);
//! let linear = Linearisation::new(&equation, 0.0, std::f64::consts::PI / 10.0)?;
//! let leapfrog = Amplification::zabusky_kruskal(&linear)?;
//! assert!((leapfrog.largest_stable_step() - 0.0127698).abs() < 1e-7);
//! assert!(leapfrog.roots(1.0, 0.013)?.growth() < 1.0 + 1e-12);
//! assert!(leapfrog.roots(2.1, 0.013)?.growth() > 1.2);
//! # Ok::<(), kdv_grid::InvalidInput>(())
//! ```

mod amplification;
mod convergence;
mod dispersion;
mod leapfrog;
mod linearisation;
mod search;
mod stencil;
pub mod theory;

pub use amplification::{Amplification, Roots};
pub use convergence::Convergence;
pub use dispersion::Dispersion;
pub use linearisation::Linearisation;
pub use stencil::Stencil;
