//! The entries of a list, still in the file's own numbering.

use std::slice::ChunksExact;

use crate::document::Document;
use crate::reading::Form;
use crate::syntax::header::Naming;

/// Calls its argument with the text of each entry in turn.
type Walk<'e, 'a> = &'e dyn Fn(&mut dyn FnMut(&'a str));

/// Columns, pairs or triples. Only a refusal needs their text, so that is found by a second walk.
#[derive(Clone, Copy)]
pub(crate) struct Entries<'e, 'a> {
    pub(crate) document: Document<'a>,
    pub(crate) form: Form,
    pub(crate) naming: Naming,
    /// The number of coordinates in an entry: 1, 2 or 3.
    pub(crate) width: usize,
    pub(crate) values: &'e [u32],
    /// The text of the first entry.
    pub(crate) first: &'a str,
    pub(crate) walk: Walk<'e, 'a>,
    /// The entries that `walk` visits before the first of these.
    pub(crate) skipped: usize,
}

impl<'e, 'a> Entries<'e, 'a> {
    pub(super) fn len(&self) -> usize {
        self.values.len() / self.width
    }

    pub(super) fn iter(&self) -> ChunksExact<'e, u32> {
        self.values.chunks_exact(self.width)
    }

    /// The text of the first `N` entries that pass `test`.
    pub(super) fn find<const N: usize>(&self, test: impl Fn(&[u32]) -> bool) -> [&'a str; N] {
        let mut found = [self.first; N];
        let mut slots = found.iter_mut();
        let mut passes = std::iter::repeat_n(false, self.skipped).chain(self.iter().map(test));
        (self.walk)(&mut |text| {
            if let Some(slot) = (passes.next() == Some(true)).then(|| slots.next()).flatten() {
                *slot = text;
            }
        });
        found
    }

    /// Runs of `length` entries.
    pub(super) fn chunks(self, length: usize) -> impl Iterator<Item = Self> {
        let (mut firsts, mut walked) = (Vec::new(), 0);
        (self.walk)(&mut |text| {
            if walked >= self.skipped && (walked - self.skipped).is_multiple_of(length) {
                firsts.push((walked, text));
            }
            walked += 1;
        });
        let chunks = self.values.chunks(length * self.width).zip(firsts);
        chunks.map(move |(values, (skipped, first))| Self { values, first, skipped, ..self })
    }
}
