//! Finds the line of any slice of a file, and words refusals.

use std::cell::Cell;
use std::fmt::Display;

use crate::error::Refusal;
use crate::text::line_ends;

/// The whole text of a file. A slice of it knows its own place, so no entry carries its line.
#[derive(Clone, Copy)]
pub(crate) struct Document<'a> {
    pub(crate) text: &'a str,
    /// `#` draws a cell, so a line of nothing but marks has no comment.
    pub(crate) hash_is_cell: bool,
    bookmark: &'a Bookmark,
}

/// The last offset whose line was asked for, and the line ends before it. Counting on from there
/// keeps a file of many boards linear.
#[derive(Default)]
pub(crate) struct Bookmark(Cell<(usize, usize)>);

impl<'a> Document<'a> {
    pub(crate) fn new(text: &'a str, bookmark: &'a Bookmark) -> Self {
        Self { text, hash_is_cell: false, bookmark }
    }

    /// A document of `text`, which stands for `part` of this one, line for line.
    pub(crate) fn rewritten<'b>(
        self,
        part: &str,
        text: &'b str,
        bookmark: &'b Bookmark,
    ) -> Document<'b> {
        bookmark.0.set((0, self.line(&part[..0]) - 1));
        Document::new(text, bookmark)
    }

    /// Where `part`, which is a slice of the text, starts.
    pub(crate) fn offset(self, part: &str) -> usize {
        offset_in(self.text, part)
    }

    /// The line of the first visible character of `part`.
    pub(crate) fn line(self, part: &str) -> usize {
        let offset = self.offset(if part.trim().is_empty() { part } else { part.trim_start() });
        let (marked, above) = self.bookmark.0.get();
        let above =
            above + line_ends(self.text, marked..offset) - line_ends(self.text, offset..marked);
        self.bookmark.0.set((offset, above));
        above + 1
    }

    /// Refuses the file for a fault in `part`.
    pub(crate) fn refuse(self, part: &str, fault: impl Display) -> Refusal {
        Refusal::new(format!("line {}: {fault}", self.line(part)))
    }

    /// Refuses the file with a sentence that starts by quoting `part`.
    pub(crate) fn blame(self, part: &str, predicate: impl Display) -> Refusal {
        self.refuse(part, format_args!("{} {predicate}", quoted(part)))
    }

    /// Refuses the blocked cells in `part`, where queens or pins are asked for.
    pub(crate) fn refuse_blocked(self, part: &str) -> Refusal {
        let fault = format!(
            "the file has blocked cells, at {}, but only queens are asked for; remove them, or give it as ‹instance›",
            quoted(part)
        );
        self.refuse(part, fault).finally()
    }

    /// A copy of the text with spaces in place of `parts`. All else keeps its place and line.
    pub(crate) fn without<'p>(self, parts: impl IntoIterator<Item = &'p str>) -> String {
        let mut bytes = self.text.as_bytes().to_vec();
        for part in parts {
            let erased = bytes[self.offset(part)..][..part.len()].iter_mut();
            erased.filter(|byte| !matches!(byte, b'\n' | b'\r')).for_each(|byte| *byte = b' ');
        }
        String::from_utf8(bytes).expect("whole characters were replaced")
    }
}

/// Where the slice `part` starts in `text`.
pub(crate) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr().saturating_sub(text.as_ptr().addr()).min(text.len())
}

/// What stands before the slice `part` in `text`, and what after.
pub(crate) fn around<'a>(text: &'a str, part: &str) -> (&'a str, &'a str) {
    let (before, from) = text.split_at(offset_in(text, part));
    (before, &from[part.len().min(from.len())..])
}

/// `text` in backticks, short and safe to print on a terminal. It cannot pass for a setting's mark.
pub(crate) fn quoted(text: &str) -> String {
    let mut symbols = text.trim().chars().map(|symbol| match symbol {
        '‹' => '<',
        '›' => '>',
        _ if symbol.is_control() => ' ',
        _ => symbol,
    });
    let shown: String = symbols.by_ref().take(40).collect();
    format!("`{shown}{}`", if symbols.next().is_some() { "…" } else { "" })
}

/// `1 field`, `3 fields`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
