//! The rows of a file from its first entry on.

use queens_core::Shape;

use crate::document::Document;
use crate::error::Result;
use crate::options::ReadOptions;
use crate::syntax::fields::{filled, tokens};
use crate::syntax::kind::{Kind, is_blank};
use crate::syntax::mark::cells_in;
use crate::syntax::number::{is_number, whole};
use crate::syntax::rows::{Rows, holds_data};

/// The data of a file.
#[derive(Clone)]
pub(super) struct Data<'a> {
    /// The rows from `first` on.
    pub(super) rows: Rows<'a>,
    /// The same, with the blank rows above, which may be part of a grid.
    pub(super) padded: Rows<'a>,
    pub(super) first: &'a str,
    pub(super) second: Option<&'a str>,
    /// Whether `first` is an item of an enclosing list.
    nested: bool,
}

impl<'a> Data<'a> {
    pub(super) fn starting(rows: Rows<'a>) -> Option<Self> {
        let mut ahead = rows.clone();
        let first = ahead.find_map(|row| row.ok().filter(|row| !is_blank(row)))?;
        let nested = ahead.is_nested();
        let second = ahead.flatten().find(|row| Kind::of(row).is_data());
        Some(Self { padded: rows.clone(), rows, first, second, nested })
    }

    pub(super) fn padded_from(self, padded: Rows<'a>) -> Self {
        Self { padded, ..self }
    }

    /// Splits a lone row such as `0,1 1,3`, `0 1; 1 3` or `".Q", "Q."` into the rows it holds.
    pub(super) fn regroup(self, document: Document<'a>, marks: bool) -> Result<Self> {
        let pieces = |separator| Rows::pieces(document, self.first, separator);
        let is_grouped_by = |separator: &char| {
            let mut groups = pieces(*separator).flatten().filter(|piece| !is_blank(piece));
            // A comma at the end of a line continues a wrapped list.
            let width = |group: &str| match tokens(group).count() {
                _ if marks => tokens(group).filter_map(cells_in).sum(),
                _ if group.trim_end().ends_with(',') => 0,
                width => width,
            };
            let first = groups.next().map_or(0, width);
            let square = || groups.clone().count() + 1 == first;
            let fits = |token| whole(token).is_ok_and(|value| value as usize <= first);
            match first {
                0 | 1 => false,
                2 | 3 if !marks => groups.next().map(width) == Some(first),
                _ => square() && (marks || tokens(self.first).all(fits)),
            }
        };
        let Some(separator) = [';', '|', '\n', '\t', ',', ' '].into_iter().find(is_grouped_by)
        else {
            return Ok(self);
        };
        for row in self.rows.clone() {
            let row = row?;
            let is_data = holds_data(row) || tokens(row).next().is_some_and(is_number);
            if !std::ptr::eq(row, self.first) && is_data {
                let fault = "follows the list; join it, or remove it";
                return Err(document.blame(row, fault));
            }
        }
        Ok(Self::starting(pieces(separator)).unwrap_or(self))
    }

    /// Whether a lone row is the coordinates of one queen, rather than the columns of a few.
    pub(super) fn is_one_cell(&self, options: &ReadOptions) -> bool {
        let width = filled(self.first).take(4).count();
        let shape = options.shape.map(Shape::dimensions);
        if !matches!(width, 2 | 3) {
            return false;
        }
        if options.pins || self.nested || options.shape == Some(Shape::Cube) {
            return true;
        }
        match options.n {
            _ if shape.is_some_and(|dimensions| dimensions != width) => false,
            Some(n) => n != width,
            // `0,0` and `0,0,0` are the `csv` format for N = 1.
            None => !self.rows.in_brackets() && filled(self.first).all(|field| field == "0"),
        }
    }
}
