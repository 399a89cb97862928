//! Writes queens in one of three plain formats, in constant memory.

use std::fmt;
use std::io::{self, BufWriter, Read, Write};
use std::str::FromStr;

use queens_core::{Queens, Shape};

/// How queens are written. Coordinates count from 0, and every line ends in `\n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// N lines of N characters, `.` and `Q`.
    Board,
    /// The column of each row, one on a line.
    Columns,
    /// `row,col` or `x,y,z` lines, without a header.
    Csv,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Board => "board",
            Self::Columns => "columns",
            Self::Csv => "csv",
        })
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        [Self::Board, Self::Columns, Self::Csv]
            .into_iter()
            .find(|format| format.to_string().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| format!("unknown format `{text}`; choose from board, columns, csv"))
    }
}

/// Writes `queens` to `out`, which needs no buffer of its own, and flushes it.
///
/// # Errors
/// When `out` fails. [`io::ErrorKind::InvalidInput`], with nothing written, when the format cannot
/// hold the queens: only `Csv` holds a cube, and `Columns` needs one queen in each row.
pub fn write_board(queens: &Queens, format: Format, out: impl Write) -> io::Result<()> {
    let unfit = |what: &str| {
        let message = format!("the {format} format cannot hold {what}; use --format csv");
        io::Error::new(io::ErrorKind::InvalidInput, message)
    };
    let mut out = BufWriter::with_capacity(1 << 16, out);
    match (format, queens.shape()) {
        (Format::Csv, shape) => {
            for cell in queens.cells() {
                let last = shape.dimensions() - 1;
                cell[..last].iter().try_for_each(|&at| write_number(&mut out, at, b','))?;
                write_number(&mut out, cell[last], b'\n')?;
            }
        }
        (_, Shape::Cube) => return Err(unfit("a cube")),
        (Format::Columns, Shape::Board) => {
            let columns =
                queens.columns().ok_or_else(|| unfit("a board without one queen in each row"))?;
            columns.iter().try_for_each(|&column| write_number(&mut out, column, b'\n'))?;
        }
        (Format::Board, Shape::Board) => write_grid(&mut out, queens)?,
    }
    out.flush()
}

#[inline]
fn write_number(out: &mut impl Write, number: u32, end: u8) -> io::Result<()> {
    out.write_all(itoa::Buffer::new().format(number).as_bytes())?;
    out.write_all(&[end])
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
    Ok(())
}
