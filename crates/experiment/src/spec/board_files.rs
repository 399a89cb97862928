//! Board files by their names, as text or as Parquet.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use itertools::Itertools;
use queens_board_file::{
    Base, BoardArray, BoardFileError, BoardReading, Claim, ReadOptions, check_length, read_blocked,
    read_board, read_boards, read_claim, read_instance,
};
use queens_core::{Cell, Queens, Shape};

use crate::error::{Error, Result, usage};
use crate::tables::{MAGIC, parquet_arrays};

/// A pipe has no length, so it is held to the limit after each such piece.
const CHUNK_BYTES: u64 = 1 << 24;

/// Reads a board file by name; `-` is standard input.
///
/// # Errors
/// As [`read_board`], with the name of the file in the message.
pub fn read_board_file(path: &Path, options: &ReadOptions) -> Result<Queens> {
    read_named(path, |source| read_board(source, options))
}

pub(super) fn read_boards_file(path: &Path, options: &ReadOptions) -> Result<Vec<BoardReading>> {
    read_either(path, options, Ok, |text| read_boards(text, options))
}

pub(crate) fn read_claim_file(path: &Path, options: &ReadOptions) -> Result<Claim> {
    read_either(path, options, |boards| Ok(Claim::Boards(boards)), |text| read_claim(text, options))
}

pub(super) fn read_instance_file(path: &Path, options: &ReadOptions) -> Result<BoardReading> {
    read_named(path, |source| read_instance(source, options))
}

pub(super) fn read_blocked_file(path: &Path, n: usize, base: Option<Base>) -> Result<Vec<Cell>> {
    let mut options = ReadOptions::default();
    (options.shape, options.n, options.base, options.pins) =
        (Some(Shape::Board), Some(n), base, true);
    let cells = |boards: Vec<BoardReading>| match &boards[..] {
        [only] => Ok(only.queens.cells().collect()),
        _ => Err(BoardFileError::Invalid("the table has several boards; keep one".to_owned())),
    };
    read_either(path, &options, cells, |text| read_blocked(text, n, base))
}

/// The boards of all the arrays, in their order.
pub(crate) fn boards_in(
    arrays: &[BoardArray],
    options: &ReadOptions,
) -> Result<Vec<BoardReading>, BoardFileError> {
    match arrays {
        [] => Err(BoardFileError::Invalid("there are no queens".to_owned())),
        _ => arrays.iter().map(|array| array.boards(options)).flatten_ok().collect(),
    }
}

/// Reads a file as a Parquet table of boards if it starts like one, and else as text.
fn read_either<T>(
    path: &Path,
    options: &ReadOptions,
    of_table: impl FnOnce(Vec<BoardReading>) -> Result<T, BoardFileError>,
    of_text: impl FnOnce(&mut dyn Read) -> Result<T, BoardFileError>,
) -> Result<T> {
    read_named(path, |source| {
        let mut bytes = Vec::new();
        source.take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
        if bytes != MAGIC {
            return of_text(&mut bytes.chain(source));
        }
        while source.take(CHUNK_BYTES).read_to_end(&mut bytes)? > 0 {
            check_length(bytes.len() as u64)?;
        }
        of_table(boards_in(&parquet_arrays(bytes).map_err(BoardFileError::Invalid)?, options)?)
    })
}

fn read_named<T>(
    path: &Path,
    read: impl FnOnce(&mut dyn Read) -> Result<T, BoardFileError>,
) -> Result<T> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { Path::new("standard input") } else { path };
    let open_and_read = || {
        if is_stdin {
            return read(&mut io::stdin().lock());
        }
        let mut file = File::open(path)?;
        check_length(file.metadata()?.len())?;
        read(&mut file)
    };
    open_and_read().map_err(|error| match error {
        BoardFileError::Io(error) => Error::reading_input(name, error),
        why => usage!("{}: {why}", name.display()),
    })
}
