//! The whole line as a periodic problem in a wider box, whose seam lies in an absorbing layer.
//!
//! ```text
//! | layer ‥ pad ‥‥‥‥ [ window ] ‥‥‥‥ pad ‥ layer |
//! ```
//!
//! The [`far_field`] says where the problem comes to rest, a [`Sizing`] makes a [`Layout`] from
//! that, and [`Padded`] is the problem in the box. It leaves out what cannot matter to the window:
//! slow [`tails`], and by a [`low_pass`] the waves that have left before the first frame.

mod altered;
mod far_field;
mod in_time;
mod low_pass;
mod padded;
mod profile;
mod reach;
mod sizing;
mod tails;
pub(crate) mod windowed;

pub(crate) use padded::Padded;
pub(crate) use sizing::{Layout, Sizing};
