//! What the caller has said about a profile.

use arrayvec::ArrayString;

use super::right_end::RightEnd;
use crate::fault::{Fault, FaultKind};

/// The start of a column's name. It is held in place because the reader is `Copy`.
pub(super) type Name = ArrayString<64>;

pub(super) fn name(text: &str) -> Name {
    let mut name = Name::new();
    // What does not fit is left off, here and in the names that this is compared with.
    let _ = text.chars().try_for_each(|character| name.try_push(character));
    name
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Options {
    pub(super) domain: Option<[f64; 2]>,
    pub(super) right_end: Option<RightEnd>,
    pub(super) x_column: Option<Name>,
    pub(super) u_column: Option<Name>,
    pub(super) header: Option<bool>,
    pub(super) size_limit: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            domain: None,
            right_end: None,
            x_column: None,
            u_column: None,
            header: None,
            size_limit: 256 << 20,
        }
    }
}

impl Options {
    pub(super) fn check_size(&self, bytes: u64) -> Result<(), Fault> {
        self.check_size_of("the data", bytes)
    }

    pub(super) fn check_size_of(&self, what: &str, bytes: u64) -> Result<(), Fault> {
        let limit = self.size_limit;
        if bytes <= limit {
            return Ok(());
        }
        let finding = format!("{what} has {bytes} bytes or more, over the limit of {limit}");
        Err(Fault::new(FaultKind::TooLarge, finding))
    }
}
