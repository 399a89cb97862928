//! The queens that a request supplies in files or arrays, such as a board to start from.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use queens_board_file::{Base, BoardArray, BoardReading, ReadOptions};
use queens_core::{Cell, Puzzle, Queens, Quota, Shape};

use super::Command;
use super::board_files::{boards_in, only, read_boards_file};
use super::paths::path;
use super::reader::Reader;
use super::request::FROM_CELLS;
use crate::error::{Result, usage};
use crate::options::values::{Coordinates, coordinates, named, spell_all};

/// The board or cube of `from`. A run keeps its cells, so that it outlives the file.
pub(super) fn read_from(
    reader: &mut Reader<'_>,
    puzzles: &[Puzzle],
) -> Result<Option<Arc<Queens>>> {
    let path = reader.given("from", path)?;
    let stored = reader.given(FROM_CELLS, |text| {
        let cell = |Coordinates(at)| std::array::from_fn(|axis| at.get(axis).copied().unwrap_or(0));
        text.split_whitespace().map(|text| coordinates(text).map(cell)).collect()
    })?;
    if !reader.has("from") && stored.is_none() {
        return Ok(None);
    }
    let Ok((shape, n)) = puzzles.iter().map(|it| (it.shape(), it.n())).all_equal_value() else {
        return Err(usage!("‹from› gives a board of one size, so give only that size"));
    };
    let is_free = puzzles.iter().any(|puzzle| puzzle.variation().queens != Quota::Usual);
    let options = |reader: &mut Reader<'_>| {
        let mut options = options_for(shape, n, reader.given("base", named)?);
        options.is_free = is_free;
        Result::<_>::Ok(options)
    };
    let queens = match (path, stored.filter(|_| !reader.has("from"))) {
        (_, Some(cells)) => Queens::new(shape, n, cells)?,
        (Some(path), _) => {
            reader.check_may_read("from")?;
            let options = options(reader)?;
            read_file(reader, &path, &options)?.queens
        }
        (None, _) => {
            let options = options(reader)?;
            let boards = arrays_of(reader, "from").map(|arrays| boards_in(arrays, &options));
            let board = boards.flatten_ok().try_collect().and_then(only);
            board.map_err(|why| usage!("‹from›: {why}"))?.queens
        }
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
    let board = only(read_boards_file(path, options)?)
        .map_err(|why| usage!("{}: {why} in the file", path.display()))?;
    warn_of_idle_base(reader, path, &board, options.base);
    Ok(board)
}

pub(super) fn arrays_of<'a>(
    reader: &'a Reader<'_>,
    key: &'a str,
) -> impl Iterator<Item = &'a [BoardArray]> {
    reader.request().arrays.iter().filter(move |given| given.0 == key).map(|given| &*given.1)
}

/// The cells that were given for `key` as numbers.
pub(super) fn read_arrays(
    reader: &Reader<'_>,
    key: &str,
    shape: Shape,
    n: usize,
    base: Option<Base>,
) -> Result<Vec<Cell>> {
    let cells =
        arrays_of(reader, key).flatten().map(|it| it.cells(shape, n, base.unwrap_or(Base::Zero)));
    cells.flatten_ok().try_collect().map_err(|why| usage!("‹{key}›: {why}"))
}

pub(super) fn warn_of_idle_base(
    reader: &mut Reader<'_>,
    path: &Path,
    file: &BoardReading,
    base: Option<Base>,
) {
    let is_used_elsewhere =
        ["pin", "block", "blocked", "prices"].into_iter().any(|key| reader.has(key));
    if base.is_some_and(|base| !file.bases.contains(&base)) && !is_used_elsewhere {
        let why = format_args!(" on {}, which shows by itself where its cells are", path.display());
        reader.has_no_effect("base", why);
    }
}
