//! Profiles in, solutions out.
//!
//! - [`Profile`] reads an initial datum from text, `.npy`, `.npz` or `.mat`.
//! - [`save`] and [`load`] keep a solution as `.npz` or CSV, to the last bit.
//! - [`Stream`] writes the frames of a long run as they come.
//! - [`Fault`] tells a program why a file was refused.
//!
//! ```
//! # use kdv_schemes::*;
//! # let directory = tempfile::tempdir()?;
//! # let path = directory.path().join("run.npz");
//! let solution = Preset::ZabuskyKruskal
//!     .problem()
//!     .solve(Auto::tolerance(1e-6), Time::until(0.5).frames(10))?;
//! kdv_io::save(&solution, &path)?;
//!
//! let saved = kdv_io::load(&path)?;
//! let more = saved
//!     .continuation()?
//!     .solve(Auto::tolerance(1e-6), Time::between(saved.final_time(), 1.0))?;
//! assert_eq!(more.first(), solution.last());
//! # Ok::<(), Error>(())
//! ```
//!
//! `docs/files.md` in the repository describes the formats.

mod archive;
mod csv;
mod decode;
mod fault;
mod files;
mod functions;
mod header;
mod npy;
mod npz;
mod profile;
mod stream;

pub use fault::{Fault, FaultKind};
pub use files::{load, load_last, save, save_view};
pub use profile::{Profile, ProfileReader, RightEnd};
pub use stream::Stream;
