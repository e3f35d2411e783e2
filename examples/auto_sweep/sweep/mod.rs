//! Seeded random runs of `Auto`, each checked at every frame.
//!
//! [`Sweep::draw`] makes the problems, their references and their runs. That takes most of the
//! time, and what it returns can be checked again and again by [`Report::of`]. Both work in
//! parallel, and neither's result depends on the number of threads.

mod aliased;
mod case;
mod draw;
mod driven;
mod dropped;
mod extras;
mod family;
mod forced_modes;
mod frames;
mod imperfect;
mod independent;
mod ingredients;
mod intervals;
mod line;
mod model;
mod random;
mod report;
mod rough;
mod run;
mod score;
mod smooth;
mod suite;
mod table;
mod terms;
#[cfg(test)]
mod tests;
mod units;
mod unstable;
mod window;

pub use draw::Sweep;
pub use report::Report;
pub use suite::{ALIASED, DRIVEN, IMPERFECT, INTERVALS, LINE, ROUGH, SMOOTH, Suite, UNSTABLE};
