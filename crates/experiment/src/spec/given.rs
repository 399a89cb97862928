//! The queens that a request supplies: pins, and a board to start from.

use std::path::Path;
use std::sync::Arc;

use queens_board_file::{Base, ReadOptions};
use queens_core::{Cell, Queens, Shape};

use super::Command;
use super::board_files::read_boards_file;
use super::paths::path;
use super::reader::Reader;
use super::request::FROM_CELLS;
use super::values::{Coordinates, coordinates, named, spell, spell_all};
use crate::error::{Result, usage};

/// The pins of every size.
pub(super) struct PinCells(Vec<Cell>);

impl PinCells {
    pub(super) const NONE: Self = Self(Vec::new());

    /// The pins must fit the smallest of the sizes, `n`.
    pub(super) fn read(reader: &mut Reader<'_>, n: usize) -> Result<Self> {
        let base = if reader.has("pin") || reader.has("pins") {
            reader.given("base", named)?
        } else {
            None
        };
        let first = u32::from(base == Some(Base::One));
        let fits =
            |at: &u32| (first as usize..n.saturating_add(first as usize)).contains(&(*at as usize));
        let mut cells = reader.all("pin", |text| match coordinates(text)?.0[..] {
            [row, column] if fits(&row) && fits(&column) => Ok([row - first, column - first, 0]),
            [_, _] => Err(format!(
                "{text} is outside a board of N = {n}, whose rows and columns run from {first} to {}",
                n - 1 + first as usize
            )),
            _ => Err(format!("`{text}` is not ROW,COLUMN, such as 4,1")),
        })?;
        for path in reader.all("pins", path)? {
            reader.check_may_read("pins")?;
            let mut options = options_for(Shape::Board, n, base);
            options.pins = true;
            let pins = read_file(reader, &path, &options)?;
            // A failed export or pipe must not pass for a question about the free board.
            if pins.cells().len() == 0 {
                return Err(usage!(
                    "‹pins› {} holds no queen; for no pins, leave it out",
                    path.display()
                ));
            }
            cells.extend(pins.cells());
        }
        cells.sort_unstable();
        cells.dedup();
        if !cells.is_empty() && reader.command() != Command::Solve {
            reader.write_down("pin", cells.iter().map(|cell| spell(cell, Shape::Board)).collect());
        }
        Ok(Self(cells))
    }

    pub(super) fn on_board(&self, n: usize) -> Result<Option<Arc<Queens>>> {
        let pins = (!self.0.is_empty()).then(|| Queens::new(Shape::Board, n, self.0.clone()));
        Ok(pins.transpose()?.map(Arc::new))
    }
}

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
            read_file(reader, &path, &options)?
        }
        _ => return Err(usage!("‹from› gives a board of one size, so give only that size")),
    };
    if reader.command() != Command::Solve {
        reader.write_down(FROM_CELLS, spell_all(&queens).into());
    }
    Ok(Some(Arc::new(queens)))
}

fn options_for(shape: Shape, n: usize, base: Option<Base>) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.shape, options.n, options.base) = (Some(shape), Some(n), base);
    options
}

/// The one board in a file.
fn read_file(reader: &mut Reader<'_>, path: &Path, options: &ReadOptions) -> Result<Queens> {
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
    if options.base.is_some_and(|base| !board.bases.contains(&base)) && !reader.has("pin") {
        let why =
            format_args!(" on {}, which shows by itself where its queens are", path.display());
        reader.has_no_effect("base", why);
    }
    Ok(board.queens)
}
