//! Tells data from titles, one row at a time.

use super::fields::{Separator, filled, tokens};
use super::{header, mark, number};

/// What a row looks like, taken alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Nothing, bare separators, or a ruled line.
    Blank,
    /// `0, 4`
    Numbers,
    /// `row=0, col=4`
    Labelled,
    /// `b4 d3`
    Squares,
    /// `. Q . .`
    Marks,
    /// A title, a header or damage.
    Text,
}

impl Kind {
    pub(super) fn of(row: &str) -> Self {
        if is_blank(row) {
            Self::Blank
        } else if tokens(row).all(number::is_number) {
            Self::Numbers
        } else if mark::is_marks(row) {
            Self::Marks
        } else if tokens(row).all(|token| number::square(token).is_some()) {
            Self::Squares
        } else if header::labelled(row).is_some() {
            Self::Labelled
        } else {
            Self::Text
        }
    }

    pub(super) fn is_data(self) -> bool {
        !matches!(self, Self::Blank | Self::Text)
    }
}

pub(super) fn is_blank(row: &str) -> bool {
    row.chars().all(|c| c.is_whitespace() || matches!(c, '─'..='╿') || ",;|\"'`+-=:*~".contains(c))
}

/// Whether `text`, above or below the data, is more likely a damaged entry than a title.
pub(super) fn resembles(text: &str, entry: &str) -> bool {
    let missing = |token: &str| {
        ["nan", "na", "n/a", "#n/a", "<na>", "null", "none", "inf"]
            .iter()
            .any(|word| token.eq_ignore_ascii_case(word))
    };
    let is_word = |token: &str| token.chars().filter(|c| c.is_alphabetic()).count() > 1;
    let has_words = tokens(text).any(|token| is_word(token) && !missing(token));
    let has_numbers = tokens(text).any(number::is_number);
    let separator = Separator::of(text);
    let same_width = filled(text).count() == filled(entry).count();
    if has_words {
        let same_form = separator != Separator::Space && separator == Separator::of(entry);
        same_form && same_width && filled(text).any(number::is_number)
    } else {
        let starts_as_number = tokens(text).any(|token| token.starts_with(char::is_numeric));
        (has_numbers && separator != Separator::Space)
            || (same_width && starts_as_number)
            || tokens(text).all(missing)
    }
}
