//! The part of a file by which its dialect is known.

use crate::document::Document;
use crate::syntax::prose::lines;

/// As many lines as may stand above the data.
const MAX_LINES: usize = 1001;

/// The first lines, trimmed. A list of 10⁸ columns is not searched once for each dialect.
pub(super) fn opening(document: Document<'_>) -> impl Iterator<Item = &str> {
    lines(document.text).take(MAX_LINES).map(str::trim)
}

/// Splits `text` after the name that it starts with, if it does.
pub(super) fn split_name(text: &str) -> Option<(&str, &str)> {
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len());
    text.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| text.split_at(end))
}
