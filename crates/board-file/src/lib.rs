//! Reads boards, instances and prices as people save them, and writes boards as text or as pictures.
//!
//! The reader accounts for all of a file: a line is data, a header, a title or a comment, or the
//! file is refused. It works on slices of one text, and each layer uses only those before it:
//!
//! 1. `source` and `text` take in the bytes and decode them.
//! 2. `syntax` cuts text into rows and fields, and tells data from prose.
//! 3. `placement` decides the shape, size and base of a list of numbers.
//! 4. `plain` reads grids, lists and tables, one board or several.
//! 5. `dialect` recognises what other programs write, and hands the lists in it to `plain`.
//!
//! `prices` needs only the first two.

mod arrays;
mod dialect;
mod document;
mod error;
mod instances;
mod options;
mod placement;
mod plain;
mod prices;
mod reading;
mod source;
mod syntax;
#[doc(hidden)]
pub mod text;
mod write;

use std::io::Read;

use queens_core::{Cell, Queens, Shape};

pub use self::arrays::{Axes, BoardArray};
use self::document::{Bookmark, Document};
pub use self::error::BoardFileError;
pub use self::instances::Claim;
pub use self::options::{Base, ReadOptions, cell_at};
pub use self::prices::PriceReading;
pub use self::reading::{BoardReading, Form};
pub use self::source::check_length;
pub use self::write::{Format, Picture, Shading, push_line, rules_of, write_board};

/// Reads the one board or cube in a file, in linear time.
///
/// ```
/// use queens_board_file::{ReadOptions, read_board};
///
/// let queens = read_board("[2, 4, 1, 3]".as_bytes(), &ReadOptions::default())?;
/// assert_eq!(queens.columns(), Some(&[1, 3, 0, 2][..]));
/// # Ok::<(), queens_board_file::BoardFileError>(())
/// ```
///
/// # Errors
/// As [`read_boards`], and when the file has boards that differ.
pub fn read_board(source: impl Read, options: &ReadOptions) -> Result<Queens, BoardFileError> {
    let mut boards = read_boards(source, options)?;
    match boards.iter().find(|other| other.queens != boards[0].queens) {
        None => Ok(boards.swap_remove(0).queens),
        Some(other) => Err(BoardFileError::Invalid(format!(
            "line {}: another of {} boards starts here; keep one board in the file",
            other.line,
            boards.len()
        ))),
    }
}

/// Reads every board or cube in a file, in linear time. There is at least one.
///
/// ```
/// use queens_board_file::{Form, ReadOptions, read_boards};
///
/// let boards = read_boards("1Q2/3Q/Q3/2Q1\n2Q1/Q3/3Q/1Q2\n".as_bytes(), &ReadOptions::default())?;
/// assert_eq!((boards[1].form, boards[1].line), (Form::Fen, 2));
/// assert_eq!(boards[1].queens.columns(), Some(&[2, 0, 3, 1][..]));
/// # Ok::<(), queens_board_file::BoardFileError>(())
/// ```
///
/// # Errors
/// When `source` fails or is over 2 GiB, or the file is damaged, ambiguous or at odds with
/// `options`, or has blocked cells.
pub fn read_boards(
    source: impl Read,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>, BoardFileError> {
    with_document(source, |document| dialect::read(document, options))
}

/// Reads an instance: its size, its pins, which may be none, and its blocked cells.
///
/// ```
/// let file = "letting n = 8\nletting blocks = [[1, 8]]";
/// let instance = queens_board_file::read_instance(file.as_bytes(), &Default::default())?;
/// assert_eq!((instance.queens.n(), instance.blocked), (8, vec![[0, 7, 0]]));
/// # Ok::<(), queens_board_file::BoardFileError>(())
/// ```
///
/// # Errors
/// As [`read_board`], when a pin is on a blocked cell, and when nothing tells pins from blocked cells.
pub fn read_instance(
    source: impl Read,
    options: &ReadOptions,
) -> Result<BoardReading, BoardFileError> {
    with_document(source, |document| instances::instance(document, options))
}

/// Reads a file of nothing but blocked cells, for a board of side `n`. They come ascending.
///
/// # Errors
/// As [`read_board`], and when the file has queens beside them.
pub fn read_blocked(
    source: impl Read,
    n: usize,
    base: Option<Base>,
) -> Result<Vec<Cell>, BoardFileError> {
    let options = ReadOptions { n: Some(n), base, all_blocked: true, ..ReadOptions::default() };
    Ok(read_instance(source, &options)?.blocked)
}

/// Reads the prices of a board or cube of side `n`: rows of a cell and its price, or a matrix.
///
/// ```
/// use queens_core::Shape;
///
/// let file = "row,col,price\n1,0,4.0\n";
/// let reading = queens_board_file::read_prices(file.as_bytes(), Shape::Board, 2, None)?;
/// assert_eq!(reading.prices.values(), [0, 0, 4, 0]);
/// # Ok::<(), queens_board_file::BoardFileError>(())
/// ```
///
/// # Errors
/// When a price is negative, fractional, too high, off the board or given twice, or the file can be
/// read in two ways.
pub fn read_prices(
    source: impl Read,
    shape: Shape,
    n: usize,
    base: Option<Base>,
) -> Result<PriceReading, BoardFileError> {
    with_document(source, |document| prices::read(document, shape, n, base))
}

/// Reads a file that is to be checked: boards, which may come with blocked cells, or a proof.
///
/// # Errors
/// As [`read_boards`].
pub fn read_claim(source: impl Read, options: &ReadOptions) -> Result<Claim, BoardFileError> {
    let is_cube = |it: &_| matches!(it, Claim::Boards(all) if all[0].queens.shape() == Shape::Cube);
    with_document(source, |document| {
        options.in_preferred_shape(|options| instances::claim(document, options), is_cube)
    })
}

fn with_document<T>(
    source: impl Read,
    read: impl FnOnce(Document<'_>) -> error::Result<T>,
) -> Result<T, BoardFileError> {
    let bytes = source::read(source)?;
    let text = text::decode(&bytes).map_err(BoardFileError::Invalid)?;
    // Some tools add a byte-order mark to a file that has one, or end it with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(read(Document::new(text, &Bookmark::default()))?)
}
