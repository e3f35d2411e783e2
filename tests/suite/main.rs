//! The tests, as one program so that it links once. They use `kdv` as any other crate would.

#[path = "../../examples/papers/mod.rs"]
mod papers;
mod support;

mod accurate_schemes;
mod analysis;
mod auto;
mod bad_input;
mod between_ends;
mod denoise;
mod diagnostics;
mod driver;
mod files;
mod grid;
mod harness;
mod identities;
mod intervals;
mod line;
mod model;
mod oracles;
mod plot;
mod profile_arrays;
mod profile_formats;
mod profile_sweep;
mod profiles;
mod published;
mod rough_schemes;
mod saving;
mod scattering;
mod spectral;
mod terms;
mod threads;
mod wider_equations;
