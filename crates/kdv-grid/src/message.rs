//! Messages that hold the options which they advise as data, so that each language words its own.

use std::fmt;

/// A part of the library's interface that a message can advise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "`in_rust` says what each one is")]
pub enum Name {
    AllowUnstable,
    Auto,
    BoundaryFunction,
    Denoise,
    DiscardFrames,
    DispersionRelation,
    Ends,
    FixedSteps,
    Interval,
    Layer,
    MemoryLimit,
    OnLine,
    Periodic,
    Room,
    Slope,
    Step,
    Symbol,
    VaryInTime,
    WorkBudget,
}

impl Name {
    /// How a Rust program writes it.
    pub fn in_rust(self) -> &'static str {
        match self {
            Self::AllowUnstable => "allow_unstable()",
            Self::Auto => "Auto",
            Self::BoundaryFunction | Self::Interval => "Problem::bounded",
            Self::Denoise => "denoise()",
            Self::DiscardFrames => "discard_frames()",
            Self::DispersionRelation => "with_dispersion_relation",
            Self::Ends => "Problem::between",
            Self::FixedSteps => "ExponentialAdams",
            Self::Layer => "Layer",
            Self::MemoryLimit => "memory_limit()",
            Self::OnLine => "Problem::on_line",
            Self::Periodic => "Grid::periodic",
            Self::Room => "with_room()",
            Self::Slope => "with_slope",
            Self::Step => "step()",
            Self::Symbol => "with_symbol",
            Self::VaryInTime => "vary_in_time",
            Self::WorkBudget => "work_budget()",
        }
    }
}

/// Text with [`Name`]s in it. It prints with their Rust forms.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Message {
    /// The text without the names, and the byte at which each of them belongs.
    text: String,
    names: Vec<(usize, Name)>,
}

impl Message {
    /// A message that begins with this `part`.
    pub fn new(part: impl Into<Self>) -> Self {
        part.into()
    }

    /// The message followed by another `part`.
    pub fn then(mut self, part: impl Into<Self>) -> Self {
        let Self { text, names } = part.into();
        self.names.extend(names.into_iter().map(|(at, name)| (self.text.len() + at, name)));
        self.text += &text;
        self
    }

    /// The names in it, in order.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.names.iter().map(|&(_, name)| name)
    }

    /// The text, with `word(name)` for each name.
    pub fn worded<'a>(&self, word: impl Fn(Name) -> &'a str) -> String {
        let mut text = self.text.clone();
        self.names.iter().rev().for_each(|&(at, name)| text.insert_str(at, word(name)));
        text
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, names: Vec::new() }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Name> for Message {
    fn from(name: Name) -> Self {
        Self { text: String::new(), names: vec![(0, name)] }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Name::in_rust))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_worded_and_text_that_resembles_one_is_not() {
        let remedy = Message::new("give ").then(Name::Step).then(" or ").then(Name::Auto);
        let message = Message::new("τ in `step()` is 0; ").then(remedy);
        assert_eq!(message.to_string(), "τ in `step()` is 0; give step() or Auto");
        assert_eq!(message.worded(|_| "--flag"), "τ in `step()` is 0; give --flag or --flag");
    }
}
