use std::fmt;

use kdv_grid::check::{Message, Name};

/// Something that the caller sets, and that an [`Error`](crate::Error) may advise them to change.
///
/// It prints as the Rust method that sets it. A program with other names for these, such as flags,
/// gives them to [`Error::message_with`](crate::Error::message_with).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// [`Time::step`](crate::Time::step).
    Step,
    /// [`Time::allow_unstable`](crate::Time::allow_unstable).
    AllowUnstable,
    /// [`Time::memory_limit`](crate::Time::memory_limit).
    MemoryLimit,
    /// [`Time::discard_frames`](crate::Time::discard_frames).
    DiscardFrames,
    /// `Auto::work_budget`.
    WorkBudget,
    /// [`Problem::denoise`](crate::Problem::denoise).
    Denoise,
    /// [`Problem::on_line`](crate::Problem::on_line).
    OnLine,
}

impl Setting {
    const ALL: [Self; 7] = [
        Self::Step,
        Self::AllowUnstable,
        Self::MemoryLimit,
        Self::DiscardFrames,
        Self::WorkBudget,
        Self::Denoise,
        Self::OnLine,
    ];

    fn name(self) -> Name {
        match self {
            Self::Step => Name::Step,
            Self::AllowUnstable => Name::AllowUnstable,
            Self::MemoryLimit => Name::MemoryLimit,
            Self::DiscardFrames => Name::DiscardFrames,
            Self::WorkBudget => Name::WorkBudget,
            Self::Denoise => Name::Denoise,
            Self::OnLine => Name::OnLine,
        }
    }

    /// The settings that a `message` names.
    pub(crate) fn named_in(message: &Message) -> Vec<Self> {
        Self::ALL.into_iter().filter(|s| message.names().any(|name| name == s.name())).collect()
    }

    /// A `message` with the caller's `word` for each setting that has one.
    pub(crate) fn worded<'a>(message: &Message, word: impl Fn(Self) -> Option<&'a str>) -> String {
        let setting = |name| Self::ALL.into_iter().find(|setting| setting.name() == name);
        message.worded(|name| setting(name).and_then(&word).unwrap_or(name.in_rust()))
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name().in_rust())
    }
}
