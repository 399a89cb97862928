//! Writes queens in one of three plain formats, in constant memory, or as a picture.

mod decimal;
mod picture;
mod rules;
mod shading;

use std::fmt;
use std::io::{self, BufWriter, Read, Write};
use std::str::FromStr;

use queens_core::{Lister, Queens, Shape};

use self::decimal::push_decimals;
pub use self::picture::Picture;
pub use self::rules::rules_of;
pub use self::shading::Shading;

const BUFFER: usize = 1 << 16;
/// In a line of columns, a row with no queen.
pub(crate) const EMPTY_ROW: &str = "-1";

/// How queens are written. Coordinates count from 0, and every line ends in `\n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// N lines of N characters, `.` and `Q`.
    Board,
    /// The column of each row, one on a line.
    Columns,
    /// `row,col` or `x,y,z` lines, without a header.
    Csv,
    /// A [`Picture`].
    Svg,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Board => "board",
            Self::Columns => "columns",
            Self::Csv => "csv",
            Self::Svg => "svg",
        })
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        [Self::Board, Self::Columns, Self::Csv, Self::Svg]
            .into_iter()
            .find(|format| format.to_string().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| format!("unknown format `{text}`; choose from board, columns, csv, svg"))
    }
}

/// Writes `queens` to `out`, which needs no buffer of its own, and flushes it.
///
/// # Errors
/// When `out` fails. [`io::ErrorKind::InvalidInput`], with nothing written, when the format cannot
/// hold the queens: only `Csv` and `Svg` hold a cube, and `Columns` needs one queen in each row.
pub fn write_board(queens: &Queens, format: Format, out: impl Write) -> io::Result<()> {
    let unfit = |what: &str| {
        let message = format!("the {format} format cannot hold {what}; use ‹format=csv›");
        io::Error::new(io::ErrorKind::InvalidInput, message)
    };
    match (format, queens.shape()) {
        (Format::Csv, shape) => write_lines(out, queens.cells(), |text, cell| {
            push_decimals(text, &cell[..shape.dimensions()], b',');
        }),
        (Format::Svg, _) => {
            let mut out = BufWriter::with_capacity(BUFFER, out);
            write!(out, "{}", Picture::of(queens)).and_then(|()| out.flush())
        }
        (_, Shape::Cube) => Err(unfit("a cube")),
        (Format::Columns, Shape::Board) => {
            let columns =
                queens.columns().ok_or_else(|| unfit("a board without one queen in each row"))?;
            write_lines(out, columns.chunks(1 << 14), |text, run| push_decimals(text, run, b'\n'))
        }
        (Format::Board, Shape::Board) => {
            write_grid(&mut BufWriter::with_capacity(BUFFER, out), queens)
        }
    }
}

/// Appends one board as a line of a list of boards: its columns, with spaces between.
/// [`Lister::EMPTY_ROW`] is written as −1.
///
/// ```
/// let mut text = Vec::new();
/// queens_board_file::push_line(&[1, 30, 0, 200], &mut text);
/// assert_eq!(text, b"1 30 0 200\n");
/// ```
pub fn push_line(columns: &[u32], text: &mut Vec<u8>) {
    for (at, run) in columns.split(|&column| column == Lister::EMPTY_ROW).enumerate() {
        if at > 0 {
            text.extend(EMPTY_ROW.bytes().chain([b' ']));
        }
        push_decimals(text, run, b' ');
    }
    text.truncate(text.len() - columns.len().min(1));
    text.push(b'\n');
}

/// The last separator that `push` adds becomes the end of a line.
fn write_lines<T>(
    mut out: impl Write,
    items: impl Iterator<Item = T>,
    push: impl Fn(&mut Vec<u8>, T),
) -> io::Result<()> {
    let mut text = Vec::with_capacity(2 * BUFFER);
    for item in items {
        push(&mut text, item);
        text.pop();
        text.push(b'\n');
        if text.len() >= BUFFER {
            out.write_all(&text)?;
            text.clear();
        }
    }
    out.write_all(&text)?;
    out.flush()
}

fn write_grid<W: Write>(out: &mut W, queens: &Queens) -> io::Result<()> {
    let dots = |out: &mut W, count: u32| io::copy(&mut io::repeat(b'.').take(count.into()), out);
    let n = queens.n() as u32;
    let mut cells = queens.cells().peekable();
    for row in 0..n {
        let mut written = 0;
        while let Some([_, column, _]) = cells.next_if(|cell| cell[0] == row) {
            dots(out, column - written)?;
            out.write_all(b"Q")?;
            written = column + 1;
        }
        dots(out, n - written)?;
        out.write_all(b"\n")?;
    }
    out.flush()
}
