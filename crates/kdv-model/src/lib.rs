//! The Korteweg–de Vries equation and its relatives, their invariants, exact solutions and data.
//!
//! ```
//! use kdv_grid::Grid;
//! use kdv_model::{Equation, ExactSolution, Invariants, Soliton};
//!
//! let equation = Equation::kdv();
//! let grid = Grid::periodic(-30.0, 30.0, 256)?;
//! let u = Soliton::new(&equation, 0.5, 0.0)?.sample(grid, 0.0);
//! assert!((Invariants::of(&equation, grid, &u)?.mass() - 12.0).abs() < 1e-10);
//! # Ok::<(), kdv_grid::InvalidInput>(())
//! ```

mod equation;
mod exact;
mod invariants;
#[doc(hidden)]
pub mod random;
mod rough;

pub use equation::{Coefficient, Equation, Term};
pub use exact::{CnoidalWave, ExactSolution, LinearWave, MultiSoliton, Soliton};
pub use invariants::{Drift, Invariants};
pub use rough::RoughDatum;

/// The tables of terms and coefficients, for the other crates. It is not public API.
#[doc(hidden)]
pub mod tables {
    pub use crate::equation::{
        Calls, Taker, all_terms, check_symbol, is_nonlocal, key, refuse_term,
    };
}
