//! Board files by their names, as text or as Parquet.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use itertools::Itertools;
use queens_board_file::{
    BoardArray, BoardFileError, BoardReading, Claim, ReadOptions, check_length, read_board,
    read_boards, read_claim, read_instance,
};
use queens_core::{Queens, Shape};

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
    read_named(path, |source| read_either(source, options, Ok, |text| read_boards(text, options)))
}

pub(super) fn read_instance_file(path: &Path, options: &ReadOptions) -> Result<BoardReading> {
    let of_table = |boards| {
        let mut board = only(boards)?;
        if options.all_blocked {
            let none = Queens::new(board.queens.shape(), board.queens.n(), Vec::new())?;
            board.blocked = std::mem::replace(&mut board.queens, none).cells().collect();
        }
        Ok(board)
    };
    let mut of_pins = options.clone();
    of_pins.pins = true;
    of_pins.shape.get_or_insert(Shape::Board);
    read_named(path, |source| {
        read_either(source, &of_pins, of_table, |text| read_instance(text, options))
    })
}

pub(crate) fn read_any_claim(
    source: &mut dyn Read,
    options: &ReadOptions,
) -> Result<Claim, BoardFileError> {
    let of_table = |boards| Ok(Claim::Boards(boards));
    read_either(source, options, of_table, |text| read_claim(text, options))
}

/// The first of `boards`, if the others only repeat it.
pub(super) fn only(mut boards: Vec<BoardReading>) -> Result<BoardReading, BoardFileError> {
    match boards.iter().find(|other| other.queens != boards[0].queens) {
        None => Ok(boards.swap_remove(0)),
        Some(BoardReading { line, .. }) => Err(BoardFileError::Invalid(format!(
            "line {line}: another of {} boards starts here; keep one board",
            boards.len()
        ))),
    }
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
    source: &mut dyn Read,
    options: &ReadOptions,
    of_table: impl FnOnce(Vec<BoardReading>) -> Result<T, BoardFileError>,
    of_text: impl FnOnce(&mut dyn Read) -> Result<T, BoardFileError>,
) -> Result<T, BoardFileError> {
    let mut bytes = Vec::new();
    source.take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
    if bytes != MAGIC {
        return of_text(&mut bytes.chain(source));
    }
    while source.take(CHUNK_BYTES).read_to_end(&mut bytes)? > 0 {
        check_length(bytes.len() as u64)?;
    }
    of_table(boards_in(&parquet_arrays(bytes).map_err(BoardFileError::Invalid)?, options)?)
}

/// As a message names a file.
pub(super) fn name_of(path: &Path) -> &Path {
    if path == "-" { Path::new("standard input") } else { path }
}

pub(crate) fn read_named<T>(
    path: &Path,
    read: impl FnOnce(&mut dyn Read) -> Result<T, BoardFileError>,
) -> Result<T> {
    let name = name_of(path);
    let open_and_read = || {
        if path == "-" {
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
