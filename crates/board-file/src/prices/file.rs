//! Reads the rows of a file as a list or as a matrix, and refuses one that is both.

use itertools::Itertools;
use queens_core::Shape;

use super::table::{Table, cells_of};
use super::{Entry, Extent, PriceReading, price};
use crate::document::{Document, counted, quoted};
use crate::error::{Refusal, Result};
use crate::options::Base;
use crate::syntax::fields::fields;
use crate::syntax::header::{Naming, is_ruler, select};
use crate::syntax::names::{axis_of, means_price, places_of, telling_words};
use crate::syntax::number::{may_be_thousands, real, whole};

pub(crate) fn read(
    document: Document<'_>,
    shape: Shape,
    n: usize,
    base: Option<Base>,
) -> Result<PriceReading> {
    let extent = Extent::new(shape, n, base)?;
    let file = File { document, extent, table: Table::of(document, n)? };
    if let Some(places) = file.named_places()? {
        return file.list(&file.table.rows, &places, |row| fields(row).collect());
    }
    let first = file.table.rows[0];
    let matrix = file.matrix();
    let list = file.unnamed_list().filter(|_| !(file.table.is_called_matrix && matrix.is_some()));
    match (list, matrix) {
        (Some(Ok(list)), Some(Ok(matrix))) if list.prices != matrix.prices => {
            let header = extent.header();
            let fault = format!(
                "these rows may be a matrix or a list of cells; put `# matrix` or the header \
                 `{header}` on a line above them"
            );
            Err(document.refuse(first, fault))
        }
        (Some(Ok(list)), _) => Ok(list),
        (_, Some(reading)) | (Some(reading), None) => reading,
        (None, None) => Err(file.misfit()),
    }
}

struct File<'a> {
    document: Document<'a>,
    extent: Extent,
    table: Table<'a>,
}

impl<'a> File<'a> {
    fn width(&self) -> usize {
        cells_of(self.table.rows[0]).len()
    }

    /// Which fields hold the coordinates and the price, if the header says so.
    fn named_places(&self) -> Result<Option<Vec<usize>>> {
        let Some(header) = self.table.header else { return Ok(None) };
        let (names, shape) = (fields(header).collect_vec(), self.extent.shape);
        let refuse = |fault: &str| {
            let fault = format!("{fault}; name the fields `{}`", self.extent.header());
            Err(self.document.refuse(header, fault))
        };
        let found = places_of(&names);
        let is_other = |at: &usize| !found.contains(&Some(*at));
        let priced =
            names.iter().positions(|name| means_price(name)).filter(is_other).collect_vec();
        let is_telling = |at: &usize| telling_words(names[*at]).next().is_some();
        let others = (0..names.len()).filter(is_other).filter(is_telling).collect_vec();
        let (mut places, price) = match (select(found), &priced[..], &others[..]) {
            // The columns of a matrix may be lettered.
            (Some(_), [], _) if self.matrix().is_some() && others.len() > 1 => return Ok(None),
            (Some((_, Naming::Cartesian)), ..) if shape == Shape::Board => {
                return refuse("`x` and `y` do not say which is the row");
            }
            (Some((places, _)), ..) if places.len() != shape.dimensions() => {
                let other = if shape == Shape::Board { "cube" } else { "board" };
                return refuse(&format!("these are the cells of a {other}, not of a {shape}"));
            }
            (Some((places, _)), [price], _) | (Some((places, _)), [], [price]) => (places, *price),
            (Some(_), ..) => return refuse("no one field is the price"),
            (None, ..) if self.is_out_of_order(header) => {
                return refuse("the order of the fields is unclear");
            }
            (None, ..) => return Ok(None),
        };
        places.push(price);
        // R gives its index no name at all.
        let used = |row| cells_of(row).len() + fields(row).take_while(|it| it.is_empty()).count();
        let shift = usize::from(used(self.table.rows[0]) == used(header) + 1 && self.is_indexed());
        let width = used(header) + shift;
        if let Some(long) = self.table.rows.iter().find(|row| used(row) > width) {
            return Err(self.document.blame(long, "has more fields than the header; mend it"));
        }
        Ok(Some(places.into_iter().map(|at| at + shift).collect()))
    }

    /// Whether a header that does not name every axis has a name where a list would not have it.
    fn is_out_of_order(&self, header: &str) -> bool {
        let (names, last) = (cells_of(header), self.extent.dimensions());
        let is_misplaced = |(at, name): (usize, &&str)| match axis_of(name) {
            // One letter says too little: `a,b,c`.
            Some(axis) => name.len() > 1 && axis % 3 != at,
            None => means_price(name) && at != last,
        };
        names.len() == last + 1
            && self.width() == last + 1
            && names.iter().enumerate().any(is_misplaced)
    }

    /// Whether the first field of each row only numbers it.
    fn is_indexed(&self) -> bool {
        counts_up(&self.table.rows)
    }

    /// `None` if the rows are too wide or too narrow for one.
    fn unnamed_list(&self) -> Option<Result<PriceReading>> {
        let (rows, width) = (&self.table.rows[..], self.extent.dimensions() + 1);
        // Without a header, an index could not be told from the first coordinate of a cube.
        let is_headed = self.table.header.is_some();
        let skip = usize::from(self.width() == width + 1 && is_headed && self.is_indexed());
        if self.width() != width + skip {
            return None;
        }
        let places = (skip..skip + width).collect_vec();
        let read = |rows| {
            self.check_width(rows, width + skip).and_then(|()| self.list(rows, &places, cells_of))
        };
        // pandas heads unnamed columns with `0,1,2`, which is a cell unless that comes again.
        let first = cells_of(rows[0]);
        let repeats = |row: &&str| cells_of(row).starts_with(&first[..width - 1]);
        let is_header = is_ruler(rows[0]) && rows[1..].iter().any(repeats);
        Some(read(&rows[usize::from(is_header)..]))
    }

    fn list(
        &self,
        rows: &[&'a str],
        places: &[usize],
        split: fn(&'a str) -> Vec<&'a str>,
    ) -> Result<PriceReading> {
        let (axes, priced) = (&places[..places.len() - 1], places[places.len() - 1]);
        let mut prices = Amounts::default();
        let mut entry = |&row: &&'a str| {
            let (fields, mut cell) = (split(row), [0; 3]);
            let field = |at: usize| fields.get(at).copied().unwrap_or(&row[row.len()..]);
            for (slot, &at) in cell.iter_mut().zip(axes) {
                *slot = whole(field(at)).map_err(|fault| match real(field(at)) {
                    Some(..0.0) => {
                        self.document.blame(row, "is off the board: it has a negative coordinate")
                    }
                    _ => self.document.refuse(row, fault),
                })?;
            }
            Ok(Entry { cell, price: prices.read(self.document, field(priced))? })
        };
        let entries = rows.iter().map(&mut entry).collect::<Result<Vec<_>>>()?;
        prices.check(self.document)?;
        self.extent.list(&entries, |at| format!("line {}", self.document.line(rows[at])))
    }

    /// `None` if the number or the width of the rows is not that of one.
    fn matrix(&self) -> Option<Result<PriceReading>> {
        let (Extent { n, .. }, cells, all) = (self.extent, self.extent.cells(), &self.table.rows);
        let layouts =
            [n, cells / n].into_iter().cartesian_product([0, 1]).cartesian_product([0, 1]);
        let (rows, skip) = layouts.into_iter().find_map(|((width, skip), rulers)| {
            let rows = &all[rulers..];
            let is_headed = self.table.header.is_some() || rulers == 1;
            let is_labelled = || rows.iter().all(|row| real(cells_of(row)[0]).is_none());
            // A narrow list may count up by chance.
            let has_index = || is_labelled() || ((is_headed || width > 3) && counts_up(rows));
            let fits = (rows.len() * width, self.width()) == (cells, width + skip)
                && (rulers == 0 || is_ruler(all[0]))
                && (skip == 0 || has_index());
            fits.then_some((rows, skip))
        })?;
        let mut prices = Amounts::default();
        let fields = rows.iter().flat_map(|row| cells_of(row).into_iter().skip(skip));
        let read = || {
            self.check_width(rows, self.width())?;
            let values = fields.map(|field| prices.read(self.document, field)).try_collect()?;
            prices.check(self.document)?;
            self.extent.matrix(values)
        };
        Some(read())
    }

    fn check_width(&self, rows: &[&str], width: usize) -> Result<()> {
        let Some(row) = rows.iter().find(|row| cells_of(row).len() != width) else { return Ok(()) };
        let own = counted(cells_of(row).len(), "field");
        Err(self.document.blame(row, format_args!("has {own}, not {width}; mend it")))
    }

    fn misfit(&self) -> Refusal {
        let (Extent { shape, n, .. }, rows) = (self.extent, &self.table.rows);
        let usual = cells_of(rows[rows.len() / 2]).len();
        self.check_width(rows, usual).err().unwrap_or_else(|| {
            let fault = format!(
                "the file has {} of {}, but the prices of a {shape} of N = {n} are rows of `{}`, or a \
                 matrix with {} of {n}",
                counted(rows.len(), "row"),
                counted(usual, "field"),
                self.extent.header(),
                counted(self.extent.cells() / n, "row"),
            );
            self.document.refuse(rows[0], fault)
        })
    }
}

fn counts_up(rows: &[&str]) -> bool {
    let indices = || rows.iter().map(|row| whole(cells_of(row)[0]));
    [0, 1].into_iter().any(|from| indices().zip(from..).all(|(index, at)| index == Ok(at)))
}

/// Whether `field` is like `1,050`.
fn is_grouped(field: &str) -> bool {
    field.rsplit_once(',').is_some_and(|(_, last)| last.len() == 3 && whole(last).is_ok())
}

/// Reads prices, and notes what tells whether `4.000` is four or four thousand.
#[derive(Default)]
struct Amounts<'a> {
    doubtful: Option<&'a str>,
    has_plain: bool,
}

impl<'a> Amounts<'a> {
    fn read(&mut self, document: Document<'_>, field: &'a str) -> Result<u32> {
        if field.is_empty() {
            return Err(document.refuse(field, "a price is missing; write 0 for a free cell"));
        }
        if is_grouped(field) {
            return Err(Self::thousands(document, field));
        }
        self.doubtful = self.doubtful.or(may_be_thousands(field).then_some(field));
        self.has_plain |= !field.contains('.');
        let number = real(field).or_else(|| real(&field.replace(',', "."))).unwrap_or(f64::NAN);
        price(number)
            .map_err(|fault| document.refuse(field, format!("the price {} {fault}", quoted(field))))
    }

    /// A program that writes three decimals does so throughout.
    fn check(&self, document: Document<'_>) -> Result<()> {
        let doubtful = self.doubtful.filter(|_| self.has_plain);
        doubtful.map_or(Ok(()), |field| Err(Self::thousands(document, field)))
    }

    fn thousands(document: Document<'_>, field: &str) -> Refusal {
        document.blame(field, "may have decimals or thousands; write it with neither")
    }
}
