//! Finds the line of any slice of a file, and words refusals.

use std::fmt::Display;

use super::BoardFileError;
use crate::text::line_at;

/// The whole text of a file. A slice of it knows its own place, so only a refusal counts lines.
#[derive(Clone, Copy)]
pub(super) struct Document<'a> {
    pub(super) text: &'a str,
}

impl<'a> Document<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text }
    }

    /// The line of the first visible character of `part`, which is a slice of the text.
    pub(super) fn line(self, part: &str) -> usize {
        let visible = if part.trim().is_empty() { part } else { part.trim_start() };
        line_at(self.text, visible.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()))
    }

    /// Refuses the file for a fault in `part`.
    pub(super) fn refuse(self, part: &str, fault: impl Display) -> BoardFileError {
        BoardFileError::Invalid(format!("line {}: {fault}", self.line(part)))
    }
}

/// `text` in backticks, short and safe to print on a terminal.
pub(super) fn quoted(text: &str) -> String {
    let mut symbols = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = symbols.by_ref().take(40).collect();
    format!("`{shown}{}`", if symbols.next().is_some() { "…" } else { "" })
}

/// `1 field`, `3 fields`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl From<queens_core::Invalid> for BoardFileError {
    fn from(invalid: queens_core::Invalid) -> Self {
        Self::Invalid(invalid.to_string())
    }
}
