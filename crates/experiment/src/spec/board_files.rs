//! Board files by their names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use queens_board_file::{
    BoardFileError, BoardReading, ReadOptions, check_length, read_board, read_boards, read_instance,
};
use queens_core::Queens;

use crate::error::{Error, Result, usage};

/// Reads a board file by name; `-` is standard input.
///
/// # Errors
/// As [`read_board`], with the name of the file in the message.
pub fn read_board_file(path: &Path, options: &ReadOptions) -> Result<Queens> {
    read_named(path, |source| read_board(source, options))
}

pub(super) fn read_boards_file(path: &Path, options: &ReadOptions) -> Result<Vec<BoardReading>> {
    read_named(path, |source| read_boards(source, options))
}

pub(super) fn read_instance_file(path: &Path, options: &ReadOptions) -> Result<BoardReading> {
    read_named(path, |source| read_instance(source, options))
}

pub(crate) fn read_named<T>(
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
