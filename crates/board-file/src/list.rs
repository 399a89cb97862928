//! Reads the entries of a list: columns, pairs or triples, still in the file's own numbering.

use queens_core::Cell;

use super::Result;
use super::document::{Document, counted, quoted};
use super::fields::{Separator, fields, filled, tokens};
use super::header::{self, Header, Naming};
use super::kind::{Kind, is_blank, resembles};
use super::number::{is_number, may_be_thousands, square, whole};
use super::rows::Rows;

/// How the rows of a list hold its entries.
pub(super) enum Form {
    /// Each row is an entry, and all its fields are coordinates.
    Plain,
    /// Each row is an entry, and a header says which fields are coordinates.
    Headed(Header),
    /// Each row is an entry that names its coordinates.
    Labelled,
    /// The only row is a list of columns.
    Flat,
    /// Each token is a chess square.
    Squares,
}

/// A list that can be walked again, so that no entry needs to remember its line.
pub(super) struct List<'a> {
    pub(super) document: Document<'a>,
    /// The number of coordinates in an entry: 1, 2 or 3.
    pub(super) width: usize,
    pub(super) naming: Naming,
    pub(super) form: Form,
    pub(super) first: &'a str,
    rows: Rows<'a>,
}

impl<'a> List<'a> {
    /// The list in `rows`, of which `first` is the first that is not blank.
    pub(super) fn new(
        document: Document<'a>,
        rows: Rows<'a>,
        first: &'a str,
        form: Form,
    ) -> Result<Self> {
        let (width, naming) = match &form {
            Form::Plain => (filled(first).count(), Naming::Absent),
            Form::Headed(header) => (header.places.len(), header.naming),
            Form::Labelled => header::labelled(first)
                .map_or((0, Naming::Absent), |(values, naming)| (values.len(), naming)),
            Form::Flat => (1, Naming::Absent),
            Form::Squares => (2, Naming::Clear),
        };
        if !(1..=3).contains(&width) {
            let fault = format!(
                "{} has {}, but a queen has at most 3 coordinates; keep one board in a file, and \
                 name the coordinates in a header, `row,col` or `x,y,z`",
                quoted(first),
                counted(width, "field")
            );
            return Err(document.refuse(first, fault));
        }
        Ok(Self { document, width, naming, form, first, rows })
    }

    /// Calls `visit` with the text and the coordinates of each entry. Unused coordinates are 0.
    pub(super) fn walk(&self, mut visit: impl FnMut(&'a str, Cell)) -> Result<()> {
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

    /// The text of the first `N` entries that pass `test`, for a refusal.
    pub(super) fn find<const N: usize>(&self, test: impl Fn(Cell) -> bool) -> [&'a str; N] {
        let mut found = [self.first; N];
        let mut slots = found.iter_mut();
        // The caller has walked the list once, so this walk does not fail.
        let _ = self.walk(|text, cell| {
            if let Some(slot) = test(cell).then(|| slots.next()).flatten() {
                *slot = text;
            }
        });
        found
    }

    fn read_row(&self, row: &'a str, visit: &mut impl FnMut(&'a str, Cell)) -> Result<()> {
        match &self.form {
            Form::Plain => match row.parse() {
                // The `columns` format, the one that runs to 10⁸ lines, needs no splitting.
                Ok(column) if self.width == 1 => visit(row, [column, 0, 0]),
                _ => visit(row, self.cell(row, filled(row))?),
            },
            Form::Headed(header) => visit(row, self.headed(row, header)?),
            Form::Labelled => {
                let (values, _) = header::labelled(row).ok_or_else(|| self.unlike_first(row))?;
                visit(row, self.cell(row, values.into_iter())?);
            }
            Form::Flat if !std::ptr::eq(row, self.first) => return Err(self.unlike_first(row)),
            Form::Flat => {
                let list = row.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
                for field in fields(list) {
                    visit(field, [self.number(field)?, 0, 0]);
                }
            }
            Form::Squares if Kind::of(row) != Kind::Squares => return Err(self.unlike_first(row)),
            Form::Squares => {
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
                let fault = format!(
                    "{} has more fields than its header; were two lines joined?",
                    quoted(row)
                );
                return Err(self.document.refuse(row, fault));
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
        if width == self.width {
            return Ok(cell);
        }
        let fault = format!(
            "{} has {}, but line {} has {}; {}",
            quoted(row),
            counted(width, "field"),
            self.document.line(self.first),
            self.width,
            if width > self.width { "were two lines joined?" } else { "is a number missing?" }
        );
        Err(self.document.refuse(row, fault))
    }

    fn number(&self, field: &str) -> Result<u32> {
        // Where fractions are written, the first entry has them too.
        if may_be_thousands(field) && !self.first.get(..256).unwrap_or(self.first).contains('.') {
            let fault = format!("{} may mean thousands; write it without the point", quoted(field));
            return Err(self.document.refuse(field, fault));
        }
        whole(field).map_err(|fault| self.document.refuse(field, fault))
    }

    fn unlike_first(&self, row: &str) -> super::BoardFileError {
        let fault = format!(
            "{} is unlike the first entry, on line {}; mend it, or start a comment line with #",
            quoted(row),
            self.document.line(self.first)
        );
        self.document.refuse(row, fault)
    }

    /// Whether `row` and all below it are prose, such as `Solved in 3 s`.
    fn is_footer(&self, row: &'a str, below: Rows<'a>) -> Result<bool> {
        let is_prose = |row: &str| {
            let starts_as_entry = filled(row).next().is_some_and(is_number);
            Kind::of(row) == Kind::Text
                && tokens(row).nth(1).is_some()
                && !starts_as_entry
                && !resembles(row, self.first)
        };
        if std::ptr::eq(row, self.first) || !is_prose(row) {
            return Ok(false);
        }
        for row in below {
            let row = row?;
            if !is_blank(row) && !is_prose(row) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
