//! Reads the entries of a list: columns, pairs or triples, still in the file's own numbering.

use queens_core::Cell;

use super::preamble::is_prose;
use crate::document::{Document, counted, quoted};
use crate::error::{Refusal, Result};
use crate::options::ReadOptions;
use crate::placement::{Entries, matrix, series};
use crate::reading::{BoardReading, Form};
use crate::syntax::fields::{Separator, fields, filled, tokens};
use crate::syntax::header::{self, Header, Naming};
use crate::syntax::kind::{Kind, is_blank, resembles};
use crate::syntax::number::{digits, is_number, may_be_thousands, square, whole};
use crate::syntax::rows::Rows;

/// How the rows of a list hold its entries.
pub(super) enum Style {
    /// Each row is an entry, and all its fields are coordinates.
    Plain,
    /// Each row is an entry, and a header says which fields are coordinates.
    Headed(Header),
    /// Each row is an entry that names its coordinates.
    Labelled,
    /// The only row is a list of columns.
    Flat,
    /// Each row is a list of `width` columns or heights, after `skip` fields of index.
    Matrix { width: usize, skip: usize },
    /// Each row is a list of so many columns or heights, one digit each.
    Digits(usize),
    /// Each token is a chess square.
    Squares,
}

/// A list that can be walked again, so that no entry needs to remember its line.
struct List<'a> {
    document: Document<'a>,
    options: &'a ReadOptions,
    /// The number of coordinates in an entry: 1, 2 or 3.
    width: usize,
    style: Style,
    first: &'a str,
    rows: Rows<'a>,
}

/// Reads the list in `rows`, of which `first` is the first that is not blank.
pub(super) fn read<'a>(
    document: Document<'a>,
    rows: Rows<'a>,
    first: &'a str,
    style: Style,
    options: &'a ReadOptions,
) -> Result<Vec<BoardReading>> {
    let (width, naming) = match &style {
        Style::Plain => (filled(first).count(), Naming::Absent),
        Style::Headed(header) => (header.places.len(), header.naming),
        Style::Labelled => header::labelled(first)
            .map_or((0, Naming::Absent), |(values, naming)| (values.len(), naming)),
        Style::Flat | Style::Matrix { .. } | Style::Digits(_) => (1, Naming::Absent),
        Style::Squares => (2, Naming::Clear),
    };
    if !(1..=3).contains(&width) {
        return Err(document.refuse(first, format!("cannot read {} as a queen", quoted(first))));
    }
    let form = match style {
        Style::Headed(_) => Form::Table,
        Style::Digits(_) => Form::Digits,
        Style::Squares => Form::Squares,
        _ if width == 1 => Form::Columns,
        _ => Form::Coordinates,
    };
    let list = List { document, options, width, style, first, rows };
    let mut values = Vec::new();
    list.walk(|_, cell| values.extend_from_slice(&cell[..width]))?;
    // The first walk did not fail, so no later one does.
    let walk = &|visit: &mut dyn FnMut(&'a str)| _ = list.walk(|text, _| visit(text));
    let entries =
        Entries { document, form, naming, width, values: &values, first, walk, skipped: 0 };
    match list.style {
        Style::Matrix { width: n, .. } | Style::Digits(n) => {
            matrix::place_rows(entries, n, first, options)
        }
        _ => series::place_all(entries, options),
    }
}

impl<'a> List<'a> {
    /// Calls `visit` with the text and the coordinates of each entry. Unused coordinates are 0.
    fn walk(&self, mut visit: impl FnMut(&'a str, Cell)) -> Result<()> {
        let mut rows = self.rows.clone();
        while let Some(row) = rows.next().transpose()? {
            if is_blank(row) {
                continue;
            }
            if let Err(error) = self.read_row(row, &mut visit) {
                return if self.is_footer(row, rows)? { Ok(()) } else { Err(error) };
            }
        }
        Ok(())
    }

    fn read_row(&self, row: &'a str, visit: &mut impl FnMut(&'a str, Cell)) -> Result<()> {
        match &self.style {
            Style::Plain => match row.parse() {
                // The `columns` format, the one that runs to 10⁸ lines, needs no splitting.
                Ok(column) if self.width == 1 => visit(row, [column, 0, 0]),
                _ => visit(row, self.cell(row, filled(row))?),
            },
            Style::Headed(header) => visit(row, self.headed(row, header)?),
            Style::Labelled => {
                let (values, _) = header::labelled(row).ok_or_else(|| self.unlike_first(row))?;
                visit(row, self.cell(row, values.into_iter())?);
            }
            Style::Flat if !std::ptr::eq(row, self.first) => return Err(self.unlike_first(row)),
            Style::Flat => {
                let list = row.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
                for field in fields(list) {
                    visit(field, [self.number(field)?, 0, 0]);
                }
            }
            &Style::Matrix { width, skip } => {
                // Looking ahead keeps the numbers in a footer out of the list.
                filled(row).take(skip + 1).try_for_each(|field| self.number(field).map(drop))?;
                self.check_width(row, filled(row).count(), skip + width)?;
                for field in filled(row).skip(skip) {
                    visit(field, [self.number(field)?, 0, 0]);
                }
            }
            &Style::Digits(width) => {
                let digits = digits(row).ok_or_else(|| self.unlike_first(row))?;
                self.check_width(row, digits.len(), width)?;
                for (at, digit) in digits.bytes().enumerate() {
                    visit(&digits[at..=at], [u32::from(digit - b'0'), 0, 0]);
                }
            }
            Style::Squares if Kind::of(row) != Kind::Squares => return Err(self.unlike_first(row)),
            Style::Squares => {
                for token in tokens(row) {
                    square(token)
                        .into_iter()
                        .for_each(|[rank, file]| visit(token, [rank, file, 0]));
                }
            }
        }
        Ok(())
    }

    fn headed(&self, row: &'a str, header: &Header) -> Result<Cell> {
        let mut values = [&row[..0]; 3];
        for (place, field) in header.separator.split(row).enumerate() {
            if let Some(axis) = header.places.iter().position(|&wanted| wanted == place) {
                values[axis] = field;
            } else if place >= header.width && !field.is_empty() {
                let fault = "has more fields than its header; were two lines joined?";
                return Err(self.document.blame(row, fault));
            }
        }
        // Between spaces, a missing field moves the others out of their places.
        if header.separator == Separator::Space && tokens(row).count() < header.width {
            return Err(self.unlike_first(row));
        }
        self.cell(row, values.into_iter().take(self.width))
    }

    fn cell(&self, row: &str, values: impl Iterator<Item = &'a str>) -> Result<Cell> {
        let mut cell = [0; 3];
        let mut width = 0;
        for value in values {
            let number = self.number(value)?;
            if let Some(slot) = cell.get_mut(width) {
                *slot = number;
            }
            width += 1;
        }
        self.check_width(row, width, self.width).map(|()| cell)
    }

    fn check_width(&self, row: &str, width: usize, wanted: usize) -> Result<()> {
        if width == wanted {
            return Ok(());
        }
        let fault = format!(
            "has {}, but line {} has {}; {}",
            counted(width, "field"),
            self.document.line(self.first),
            wanted,
            if width > wanted {
                "were two lines joined?"
            } else {
                "is a number missing, or the file cut short?"
            }
        );
        Err(self.document.blame(row, fault))
    }

    fn number(&self, field: &str) -> Result<u32> {
        // Where fractions are written, the first entry has them too.
        if may_be_thousands(field) && !self.first.get(..256).unwrap_or(self.first).contains('.') {
            let fault = "may mean thousands; write it without the point";
            return Err(self.document.blame(field, fault));
        }
        whole(field).map_err(|fault| self.document.refuse(field, fault))
    }

    fn unlike_first(&self, row: &str) -> Refusal {
        let fault = format!(
            "is unlike the first entry, on line {}; mend it, or start a comment line with #",
            self.document.line(self.first)
        );
        self.document.blame(row, fault)
    }

    /// Whether `row` and all below it are prose, such as `Solved in 3 s`.
    fn is_footer(&self, row: &'a str, below: Rows<'a>) -> Result<bool> {
        let is_remark = |row: &str| {
            let starts_as_entry = filled(row).next().is_some_and(is_number);
            Kind::of(row) == Kind::Text
                && tokens(row).nth(1).is_some()
                && !starts_as_entry
                && is_prose(row, self.options)
                && !resembles(row, self.first)
        };
        if std::ptr::eq(row, self.first) || !is_remark(row) {
            return Ok(false);
        }
        for row in below {
            let row = row?;
            if !is_blank(row) && !is_remark(row) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
