//! Pictures as PNG and SVG, and animations as GIF, with no system fonts or C libraries.
//!
//! Each function but [`animation()`] makes a [`Figure`], which you can relabel or add to before you
//! save it.
//!
//! ```
//! # use kdv_schemes::*;
//! # let directory = std::env::temp_dir().join(format!("kdv-plot-{}", std::process::id()));
//! let preset = Preset::ZabuskyKruskal;
//! let solution = preset.problem().solve(Auto::tolerance(1e-4), preset.time().frames(100))?;
//! kdv_plot::space_time(&solution).title("Eight solitons").save(directory.join("solitons.png"))?;
//! # std::fs::remove_dir_all(directory)?;
//! # Ok::<(), Error>(())
//! ```
//!
//! The layout is this crate's own, so that logarithmic axes are true down to 1e-16.

mod animation;
mod axis;
mod drawing;
mod figure;
mod font;
#[doc(hidden)]
pub mod frames;
mod gif;
mod heat_map;
mod pictures;
mod scattering;
mod svg;

pub use animation::{Animation, animation};
pub use drawing::Style;
pub use figure::Figure;
pub use font::missing_glyphs;
pub use heat_map::HeatMap;
pub use pictures::{convergence, drift, profiles, space_time, spectrum, stability, waterfall};
pub use scattering::{bands, solitons};
