//! The queens that a request supplies in files, such as a board to start from.

use std::path::Path;
use std::sync::Arc;

use queens_board_file::{Base, BoardReading, ReadOptions};
use queens_core::{Queens, Shape};

use super::Command;
use super::board_files::read_boards_file;
use super::paths::path;
use super::reader::Reader;
use super::request::FROM_CELLS;
use crate::error::{Result, usage};
use crate::options::values::{Coordinates, coordinates, named, spell_all};

/// The board or cube of `from`. A run keeps its cells, so that it outlives the file.
pub(super) fn read_from(
    reader: &mut Reader<'_>,
    shape: Shape,
    sizes: &[usize],
) -> Result<Option<Arc<Queens>>> {
    let path = reader.given("from", path)?;
    let stored = reader.given(FROM_CELLS, |text| {
        let cell = |Coordinates(at)| std::array::from_fn(|axis| at.get(axis).copied().unwrap_or(0));
        text.split_whitespace().map(|text| coordinates(text).map(cell)).collect()
    })?;
    let queens = match (path, stored, sizes) {
        (None, None, _) => return Ok(None),
        (_, Some(cells), &[n]) => Queens::new(shape, n, cells)?,
        (Some(path), _, &[n]) => {
            reader.check_may_read("from")?;
            let options = options_for(shape, n, reader.given("base", named)?);
            read_file(reader, &path, &options)?.queens
        }
        _ => return Err(usage!("‹from› gives a board of one size, so give only that size")),
    };
    if reader.command() != Command::Solve {
        reader.write_down(FROM_CELLS, spell_all(&queens).into());
    }
    Ok(Some(Arc::new(queens)))
}

pub(super) fn options_for(shape: Shape, n: usize, base: Option<Base>) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.shape, options.n, options.base) = (Some(shape), Some(n), base);
    options
}

/// The one board in a file.
pub(super) fn read_file(
    reader: &mut Reader<'_>,
    path: &Path,
    options: &ReadOptions,
) -> Result<BoardReading> {
    let mut boards = read_boards_file(path, options)?;
    if let Some(other) = boards.iter().find(|other| other.queens != boards[0].queens) {
        return Err(usage!(
            "{}: line {}: another of {} boards starts here; keep one board in the file",
            path.display(),
            other.line,
            boards.len()
        ));
    }
    let board = boards.swap_remove(0);
    warn_of_idle_base(reader, path, &board, options.base);
    Ok(board)
}

pub(super) fn warn_of_idle_base(
    reader: &mut Reader<'_>,
    path: &Path,
    file: &BoardReading,
    base: Option<Base>,
) {
    let is_used_elsewhere = ["pin", "block", "blocked"].into_iter().any(|key| reader.has(key));
    if base.is_some_and(|base| !file.bases.contains(&base)) && !is_used_elsewhere {
        let why = format_args!(" on {}, which shows by itself where its cells are", path.display());
        reader.has_no_effect("base", why);
    }
}
