//! Reads boards as people save them, and writes them in three plain formats.
//!
//! Reading is a pipeline over slices of one text, with no allocation for a token:
//!
//! 1. [`source`] takes in the bytes, within the size limit.
//! 2. [`json`] narrows a JSON object to its list of queens.
//! 3. [`rows`] cuts the text into rows, and [`fields`] cuts a row into fields.
//! 4. [`preamble`] passes the titles and finds the [`header`].
//! 5. [`layout`] tells a [`grid`] from a [`list`].
//! 6. [`placement`] decides the shape, size and base of a list.
//!
//! Every stage refuses what it would otherwise have to guess.

mod data;
mod decimal;
mod document;
mod fields;
mod grid;
mod header;
mod json;
mod kind;
mod layout;
mod list;
mod mark;
mod number;
mod placement;
mod preamble;
mod rows;
mod source;
#[doc(hidden)]
pub mod text;
mod write;

use std::io::{self, Read};
use std::str::FromStr;

use queens_core::{Queens, Shape};

use self::document::Document;
pub use self::write::{Format, write_board};

/// The number of the first row and column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// Coordinates run from 0 to N − 1.
    Zero,
    /// Coordinates run from 1 to N.
    One,
}

impl FromStr for Base {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim() {
            "0" => Ok(Self::Zero),
            "1" => Ok(Self::One),
            _ => Err(format!("unknown base `{text}`; choose 0 or 1")),
        }
    }
}

/// What the command knows about a file. A file that contradicts it is refused.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The numbering. Grids, chess squares and JSON that states its own ignore it.
    pub base: Option<Base>,
    /// The side.
    pub n: Option<usize>,
    /// Board or cube.
    pub shape: Option<Shape>,
    /// The file lists pins: it may be empty, and a lone line `4,1` is one cell, not two columns.
    pub pins: bool,
}

/// Why a board file was not read. The caller adds the name of the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BoardFileError {
    /// The source failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file is damaged, ambiguous or too large. The message gives the line and the mend, and
    /// marks each setting that it names: `‹base›`, or with a value `‹base=1›`.
    #[error("{0}")]
    Invalid(String),
}

type Result<T, E = BoardFileError> = std::result::Result<T, E>;

/// Reads a grid, a list of columns or a list of coordinates, in linear time.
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
/// When `source` fails or is over 2 GiB, or the file is damaged, ambiguous or at odds with
/// `options`.
pub fn read_board(source: impl Read, options: &ReadOptions) -> Result<Queens, BoardFileError> {
    let bytes = source::read(source)?;
    let text = text::decode(&bytes).map_err(BoardFileError::Invalid)?;
    // Some tools add a byte-order mark to a file that has one, or end it with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let document = Document::new(text);
    let (body, options) = json::narrow(document, options)?;
    layout::read(document, body, &options)
}
