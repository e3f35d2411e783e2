//! The error for bad input, and the checks that the `kdv` crates share.

use std::fmt;

pub use crate::message::{Message, Name};

/// A value that cannot be used. The message names the value, the limit and a remedy.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidInput(Message);

impl InvalidInput {
    /// An error with this message, for a scheme or an observer of your own.
    pub fn new(message: impl Into<String>) -> Self {
        Self(Message::new(message.into()))
    }
}

// Not a `From`, since a second conversion into the error would break type inference after `?`.
impl Message {
    /// The error with this message.
    pub fn into_error(self) -> InvalidInput {
        InvalidInput(self)
    }
}

impl From<InvalidInput> for Message {
    fn from(error: InvalidInput) -> Self {
        error.0
    }
}

/// Shows the message, because that is what `fn main() -> Result` prints.
impl fmt::Debug for InvalidInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

/// Returns an [`InvalidInput`] with a formatted message unless the condition holds. Further parts of
/// the [`Message`] may follow a semicolon.
#[doc(hidden)]
#[macro_export]
macro_rules! require {
    ($condition:expr, $text:literal $(, $argument:expr)* $(; $($part:expr),+)?) => {
        let holds: bool = $condition;
        if !holds {
            let message = $crate::check::Message::new(format!($text $(, $argument)*));
            return Err(message$($(.then($part))+)?.into_error().into());
        }
    };
}

/// Refuses NaN and the infinities.
pub fn finite(name: &str, value: f64) -> Result<f64, InvalidInput> {
    require!(value.is_finite(), "{name} is {value}; give a finite number");
    Ok(value)
}

/// Refuses all but finite numbers above zero.
pub fn positive(name: &str, value: f64) -> Result<f64, InvalidInput> {
    require!(
        value > 0.0 && value.is_finite(),
        "{name} is {}; give a finite number above 0",
        Short(value)
    );
    Ok(value)
}

/// Refuses all but finite numbers from zero up.
pub fn non_negative(name: &str, value: f64) -> Result<f64, InvalidInput> {
    require!(
        value >= 0.0 && value.is_finite(),
        "{name} is {}; give a finite number, 0 or above",
        Short(value)
    );
    Ok(value)
}

/// Refuses results that have overflowed although their input was finite.
pub fn representable<'a>(
    name: &str,
    results: impl IntoIterator<Item = &'a f64>,
) -> Result<(), InvalidInput> {
    require!(
        results.into_iter().all(|value| value.is_finite()),
        "{name} overflows the largest f64, 1.8e308; rescale the data or the domain"
    );
    Ok(())
}

/// Prints a number without noise: 0.025, not 0.025000000000000001, and 1e300, not 301 digits.
///
/// The precision counts significant digits, and is 10 unless given.
#[derive(Clone, Copy, Debug)]
pub struct Short(pub f64);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = f.precision().unwrap_or(10).saturating_sub(1);
        let rounded: f64 = format!("{:.decimals$e}", self.0).parse().unwrap_or(self.0);
        if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
            write!(f, "{rounded}")
        } else {
            write!(f, "{rounded:e}")
        }
    }
}
