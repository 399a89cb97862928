//! Board files by their names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use queens_board_file::{BoardFileError, ReadOptions, read_board};
use queens_core::Queens;

use crate::error::{Error, Result, usage};

/// Reads a board file by name; `-` is standard input.
///
/// # Errors
/// As [`read_board`], with the name of the file in the message.
pub fn read_board_file(path: &Path, options: &ReadOptions) -> Result<Queens> {
    let is_stdin = path == Path::new("-");
    let source: Box<dyn Read> = match is_stdin {
        true => Box::new(io::stdin().lock()),
        false => Box::new(File::open(path).map_err(|error| Error::reading_input(path, error))?),
    };
    let name = if is_stdin { Path::new("standard input") } else { path };
    read_board(source, options).map_err(|error| match error {
        BoardFileError::Io(error) => Error::reading_input(name, error),
        why => usage!("{}: {why}", name.display()),
    })
}
