//! Seeded random runs of `Auto`, each checked at every frame.
//!
//! [`Sweep::draw`] makes the problems, their references and their runs. That takes most of the time,
//! and what it returns can be checked again and again by [`Report::of`]. Both work in parallel, and
//! neither's result depends on the number of threads.

mod case;
mod draw;
mod driven;
mod dropped;
mod extras;
mod family;
mod frames;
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
mod window;

pub use draw::Sweep;
pub use report::Report;
pub use suite::{DRIVEN, INTERVALS, LINE, ROUGH, SMOOTH, Suite};
