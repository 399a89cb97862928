//! Queens that come as numbers, in an array or a table, and are read by the rules of a file.
//!
//! Each row of the array counts as a line.

use std::iter::repeat;

use itertools::Itertools;
use queens_core::{Cell, Queens, Shape};

use crate::document::{Bookmark, Document, counted, quoted};
use crate::error::{BoardFileError, Refusal, Result};
use crate::options::{Base, ReadOptions, cell_at};
use crate::placement::{Entries, matrix, series, survey};
use crate::prices::{PriceArray, PriceReading};
use crate::reading::{BoardReading, Form};
use crate::syntax::header::{Naming, select};
use crate::syntax::names::{axis_of, is_own, places_of};

const ARE_PRICES: &str = "these are prices, not cells";

/// Boards, cells or prices in memory.
///
/// ```
/// use queens_board_file::{BoardArray, ReadOptions};
///
/// let array = BoardArray::of_rows(vec![2, 4, 1, 3], 1);
/// let boards = array.boards(&ReadOptions::default())?;
/// assert_eq!(boards[0].queens.columns(), Some(&[1, 3, 0, 2][..]));
/// # Ok::<(), queens_board_file::BoardFileError>(())
/// ```
#[derive(Clone, Debug)]
pub struct BoardArray(Content);

#[derive(Clone, Debug)]
enum Content {
    Placed(BoardReading),
    Rows(Rows),
    Text(String),
    Prices(PriceArray),
}

/// Numbers whose size and base are still open.
#[derive(Clone, Debug)]
struct Rows {
    values: Vec<u32>,
    width: usize,
    naming: Naming,
    /// The row of a table that holds them all, as one board.
    line: Option<usize>,
}

/// The columns of a table that hold the coordinates.
#[derive(Clone, Debug)]
pub struct Axes {
    /// Their positions, in the order of the axes.
    pub places: Vec<usize>,
    naming: Naming,
}

impl Axes {
    /// Whether a column of this name holds a coordinate.
    pub fn is_name(name: &str) -> bool {
        places_of(&[name]).iter().any(Option::is_some)
    }

    /// Finds them as in the header of a file, among the `names` of the columns that hold numbers.
    ///
    /// # Errors
    /// When the names settle nothing, or two name one axis.
    pub fn among(names: &[&str]) -> Result<Self, BoardFileError> {
        let refuse = |fault: String| {
            BoardFileError::Invalid(format!(
                "{fault}; name them `row` and `col`, or `x`, `y` and `z`"
            ))
        };
        let found = places_of(names);
        let (places, naming) = match (select(found), found, names.len()) {
            (Some(selected), ..) => selected,
            (_, [None, Some(column), ..], 2) => (vec![1 - column, column], Naming::Clear),
            (_, [Some(row), None, ..], 2) => (vec![row, 1 - row], Naming::Clear),
            (_, [None, Some(at), ..], 1) => (vec![at], Naming::Clear),
            (_, [Some(at), None, ..], 1) => (vec![at], Naming::RowsOnly),
            _ => {
                let shown = names.iter().take(8).map(|name| quoted(name)).join(", ");
                return Err(refuse(format!(
                    "no coordinates among the columns of numbers ({shown})"
                )));
            }
        };
        let standing = |at: usize| Some((axis_of(names[at])?, is_own(names[at])));
        let are_rivals = |&(at, other): &_| {
            at != other && standing(at).is_some_and(|it| Some(it) == standing(other))
        };
        if let Some(pair) =
            places.iter().copied().cartesian_product(0..names.len()).find(are_rivals)
        {
            let [one, other] = [pair.0, pair.1].map(|at| quoted(names[at]));
            return Err(refuse(format!("the columns {one} and {other} name the same axis")));
        }
        Ok(Self { places, naming })
    }

    /// The cells in `values`, one after another. With a `line`, they are the board in that row.
    pub fn array(&self, values: Vec<u32>, line: Option<usize>) -> BoardArray {
        let (width, naming) = (self.places.len(), self.naming);
        BoardArray(Content::Rows(Rows { values, width, naming, line }))
    }
}

impl BoardArray {
    /// Rows of `width` numbers: columns, pairs, triples, or else whole boards or heights.
    pub fn of_rows(values: Vec<u32>, width: usize) -> Self {
        Self(Content::Rows(Rows {
            values,
            width: width.max(1),
            naming: Naming::Absent,
            line: None,
        }))
    }

    /// Queens whose size and cells are beyond doubt, as those of a grid are.
    pub fn of_queens(queens: Queens, form: Form) -> Self {
        let bases = if form == Form::Grid { Vec::new() } else { vec![Base::Zero] };
        Self(Content::Placed(BoardReading { bases, ..BoardReading::new(queens, form, 1) }))
    }

    /// What is no numbers, such as chess squares, as the text of a file.
    pub fn of_text(text: String) -> Self {
        Self(Content::Text(text))
    }

    /// Prices with these `dimensions`: one for each cell, or else rows of a cell and its price.
    /// `is_list` says that they are such rows, even where they could be a matrix.
    pub fn of_prices(values: Vec<f64>, dimensions: Vec<usize>, is_list: bool) -> Self {
        Self(Content::Prices(PriceArray { values, dimensions, is_list }))
    }

    /// The prices in it, for a board or cube of side `n`.
    ///
    /// # Errors
    /// As [`read_prices`](crate::read_prices).
    pub fn prices(
        &self,
        shape: Shape,
        n: usize,
        base: Option<Base>,
    ) -> Result<PriceReading, BoardFileError> {
        match &self.0 {
            Content::Prices(array) => Ok(array.read(shape, n, base)?),
            Content::Text(text) => crate::read_prices(text.as_bytes(), shape, n, base),
            _ => Err(BoardFileError::Invalid("these are cells, not prices".to_owned())),
        }
    }

    /// Every board or cube in it. There is at least one.
    ///
    /// # Errors
    /// When it is empty, ambiguous or at odds with `options`.
    pub fn boards(&self, options: &ReadOptions) -> Result<Vec<BoardReading>, BoardFileError> {
        match &self.0 {
            Content::Placed(board) => Ok(vec![agreed(board, options)?.clone()]),
            Content::Rows(rows) => Ok(options.in_preferred_shape(
                |options| rows.boards(options),
                |boards| boards[0].queens.shape() == Shape::Cube,
            )?),
            Content::Text(text) => crate::read_boards(text.as_bytes(), options),
            Content::Prices(_) => Err(BoardFileError::Invalid(ARE_PRICES.to_owned())),
        }
    }

    /// Its cells on a board or in a cube of side `n`, from 0. Like typed ones, they count from `base`.
    ///
    /// # Errors
    /// When they have too many or too few coordinates, or do not fit.
    pub fn cells(&self, shape: Shape, n: usize, base: Base) -> Result<Vec<Cell>, BoardFileError> {
        let options = ReadOptions { n: Some(n), shape: Some(shape), ..ReadOptions::default() };
        match &self.0 {
            Content::Placed(board) => {
                // A smaller board may stand in a corner, but a mask must cover the whole.
                let may_differ = board.form != Form::Grid && board.queens.n() < n;
                let options = ReadOptions { n: (!may_differ).then_some(n), ..options };
                Ok(agreed(board, &options)?.queens.cells().collect())
            }
            Content::Rows(rows) => Ok(rows.cells(shape, n, base.first())?),
            Content::Text(text) => {
                let options = ReadOptions { base: Some(base), all_blocked: true, ..options };
                Ok(crate::read_instance(text.as_bytes(), &options)?.blocked)
            }
            Content::Prices(_) => Err(BoardFileError::Invalid(ARE_PRICES.to_owned())),
        }
    }
}

fn agreed<'a>(board: &'a BoardReading, options: &ReadOptions) -> Result<&'a BoardReading> {
    let (shape, n) = (board.queens.shape(), board.queens.n());
    match (options.shape.unwrap_or(shape), options.n.unwrap_or(n)) {
        (other, _) if other != shape => Err(Refusal::new(match shape {
            Shape::Cube if options.n.is_some() => "this is a cube, not a board; pass ‹cube›".into(),
            _ => format!("this is a {shape}, not a {other}"),
        })),
        (_, other) if other != n => {
            Err(Refusal::new(format!("this has N = {n}, not N = {other}; make the sizes agree")))
        }
        _ => Ok(board),
    }
}

impl Rows {
    /// Whether each row is a board or the heights of a slice. Three cells are no full cube.
    fn is_matrix(&self, options: &ReadOptions) -> bool {
        let is_small_cube = (options.shape, self.width, self.values.len())
            == (Some(Shape::Cube), 3, 9)
            && options.n.is_none();
        self.naming == Naming::Absent && (self.width > Shape::Cube.dimensions() || is_small_cube)
    }

    fn boards(&self, options: &ReadOptions) -> Result<Vec<BoardReading>> {
        if self.values.is_empty() {
            return Err(Refusal::new("there are no queens"));
        }
        let options = &ReadOptions { usual_base: Some(Base::Zero), ..options.clone() };
        let place = |text: &str| self.place(Document::new(text, &Bookmark::default()), options);
        // Only a refusal needs the text of the entries.
        let mut boards = place("").or_else(|_| place(&self.text(options)))?;
        let mut line = self.line.unwrap_or(1);
        for board in &mut boards {
            board.line = line;
            line += if self.is_matrix(options) { 1 } else { board.queens.cells().len() };
        }
        Ok(boards)
    }

    /// The file that would hold these rows, with white space between its entries.
    fn text(&self, options: &ReadOptions) -> String {
        let between = if self.is_matrix(options) { " " } else { "," };
        let mut rows = self.values.chunks(self.width).map(|row| row.iter().format(between));
        match self.line {
            Some(line) => "\n".repeat(line - 1) + &rows.join(" "),
            None => rows.join("\n"),
        }
    }

    fn place<'a>(
        &self,
        document: Document<'a>,
        options: &ReadOptions,
    ) -> Result<Vec<BoardReading>> {
        let (text, is_matrix) = (document.text, self.is_matrix(options));
        let width = if is_matrix { 1 } else { self.width };
        let form = match (self.naming, width) {
            (Naming::Absent, 1) => Form::Columns,
            (Naming::Absent, _) => Form::Coordinates,
            _ => Form::Table,
        };
        let texts = || text.split_whitespace().chain(repeat(text)).take(self.values.len() / width);
        let walk = &|visit: &mut dyn FnMut(&'a str)| texts().for_each(visit);
        let first = texts().next().unwrap_or(text);
        let Self { values, naming, .. } = self;
        let entries =
            Entries { document, form, naming: *naming, width, values, first, walk, skipped: 0 };
        if is_matrix {
            matrix::place_rows(entries, self.width, text.lines().next().unwrap_or(text), options)
        } else if width == 1 || self.line.is_some() {
            Ok(vec![survey::place(entries, options)?])
        } else {
            series::place_all(entries, options)
        }
    }

    fn cells(&self, shape: Shape, n: usize, first: u32) -> Result<Vec<Cell>> {
        if self.naming == Naming::Cartesian {
            let fault = "`x` and `y` do not say which is the row; name them `row` and `col`";
            return Err(Refusal::new(fault));
        }
        if self.line > Some(1) {
            return Err(Refusal::new("the table has several boards; choose one row of it"));
        }
        let wanted = match shape {
            Shape::Board => "a row and a column for each cell, or an N × N mask",
            Shape::Cube => "x, y and z for each cell, or an N × N × N mask",
        };
        let cell = |entry: &[u32]| match entry.len() == shape.dimensions() {
            true => cell_at(entry, shape, n, first),
            false => Err(format!(
                "{} has {}; give {wanted}",
                quoted(&entry.iter().join(",")),
                counted(entry.len(), "number")
            )),
        };
        self.values.chunks(self.width).map(cell).try_collect().map_err(Refusal::new)
    }
}
