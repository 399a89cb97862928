//! The instance that a request describes: a size, pins and blocked cells.

use std::path::Path;
use std::sync::Arc;

use queens_board_file::{Base, BoardReading, ReadOptions};
use queens_core::{Blocked, Cell, Puzzle, Queens, Shape};

use super::board_files::read_instance_file;
use super::given::{options_for, read_arrays, read_file, warn_of_idle_base};
use super::paths::path;
use super::reader::Reader;
use super::request::{BLOCKED_CELLS, SIZES};
use super::{Command, account, packed, respell};
use crate::error::{Error, Result, usage};
use crate::options::values::{coordinates, named, spell};

/// The settings that give cells, and so are numbered from `base`.
const OF_CELLS: [&str; 5] = ["pin", "pins", "block", "blocked", "instance"];

/// The sizes, ascending, and the file of `instance`, which may be what states the size.
pub(super) fn read_sizes(reader: &mut Reader<'_>) -> Result<(Vec<usize>, Option<BoardReading>)> {
    let Some(path) = reader.given("instance", path)? else { return Ok((reader.sizes()?, None)) };
    reader.check_may_read("instance")?;
    let mut options = ReadOptions::default();
    options.base = reader.given("base", named)?;
    if reader.has(SIZES) {
        let [n] = reader.sizes()?[..] else {
            return Err(usage!("‹instance› has one size, so give only that size, or none"));
        };
        options.n = Some(n);
    }
    let file = read_instance_file(&path, &options).map_err(without_size_flag)?;
    account::give(reader, &path, &file);
    warn_of_idle_base(reader, &path, &file, options.base);
    reader.write_down(SIZES, vec![file.queens.n()].into());
    Ok((vec![file.queens.n()], Some(file)))
}

/// Only `check` has a flag for the size. To the other commands it is an argument.
fn without_size_flag(error: Error) -> Error {
    let Error::Usage(message) = error else { return error };
    Error::Usage(respell(&message, |name, value| match (name, value) {
        ("size", Some(n)) => format!("{n} as the size"),
        (_, Some(value)) => format!("‹{name}={value}›"),
        (_, None) => format!("‹{name}›"),
    }))
}

/// The puzzle of each size. Its cells must fit the smallest.
pub(super) fn read_puzzles(
    reader: &mut Reader<'_>,
    shape: Shape,
    sizes: &[usize],
    file: Option<BoardReading>,
) -> Result<Vec<Puzzle>> {
    let [pins, blocked] = match (shape, file) {
        (Shape::Board, file) => read_cells(reader, sizes[0], file)?,
        (Shape::Cube, None) => Default::default(),
        (Shape::Cube, Some(_)) => return Err(usage!("‹instance› is a board; leave out ‹cube›")),
    };
    let puzzle = |&n: &usize| {
        let pins = (!pins.is_empty()).then(|| Queens::new(shape, n, pins.clone())).transpose()?;
        let cells = blocked.iter().map(|&[row, column, _]| [row, column]);
        let blocked = (!blocked.is_empty()).then(|| Blocked::new(n, cells)).transpose()?;
        Ok(Puzzle::new(shape, n).with_pins(pins.map(Arc::new)).with_blocked(blocked.map(Arc::new)))
    };
    sizes.iter().map(puzzle).collect()
}

/// The pins and the blocked cells, each sorted. A run keeps them, so that it outlives the files.
fn read_cells(
    reader: &mut Reader<'_>,
    n: usize,
    file: Option<BoardReading>,
) -> Result<[Vec<Cell>; 2]> {
    let has_cells = OF_CELLS.into_iter().any(|key| reader.has(key));
    let base = if has_cells { reader.given("base", named)? } else { None };
    let first = u32::from(base == Some(Base::One));
    let mut pins = read_typed(reader, "pin", n, first)?;
    let mut blocked = read_typed(reader, "block", n, first)?;
    pins.extend(read_arrays(reader, "pin", n, base)?);
    blocked.extend(read_arrays(reader, "block", n, base)?);
    let mut options = options_for(Shape::Board, n, base);
    options.pins = true;
    let mut files =
        read_files(reader, "pins", "queen", |reader, path| read_file(reader, path, &options))?;
    options.all_blocked = true;
    files.extend(read_files(reader, "blocked", "cell", |_, path| {
        read_instance_file(path, &options)
    })?);
    blocked.extend(reader.given(BLOCKED_CELLS, packed::unpack)?.unwrap_or_default());
    for file in files.into_iter().chain(file) {
        pins.extend(file.queens.cells());
        blocked.extend(file.blocked);
    }
    for cells in [&mut pins, &mut blocked] {
        cells.sort_unstable();
        cells.dedup();
    }
    if let Some(pin) = pins.iter().find(|pin| blocked.binary_search(pin).is_ok()) {
        let [row, column, _] = pin.map(|at| at + first);
        return Err(usage!("the pin {row},{column} is on a blocked cell (counting from {first})"));
    }
    let is_kept = matches!(reader.command(), Command::Count | Command::Sweep);
    if is_kept && !pins.is_empty() {
        reader.write_down("pin", pins.iter().map(|cell| spell(cell, Shape::Board)).collect());
    }
    if is_kept && !blocked.is_empty() {
        reader.write_down(BLOCKED_CELLS, packed::pack(&blocked).into());
    }
    Ok([pins, blocked])
}

/// Cells that are given one by one, with rows and columns counted from `first`.
fn read_typed(
    reader: &mut Reader<'_>,
    key: &'static str,
    n: usize,
    first: u32,
) -> Result<Vec<Cell>> {
    let fits = |at: u32| at.checked_sub(first).is_some_and(|at| (at as usize) < n);
    reader.all(key, |text| match coordinates(text)?.0[..] {
        [row, column] if fits(row) && fits(column) => Ok([row - first, column - first, 0]),
        [_, _] => Err(format!(
            "{text} is outside a board of N = {n}, whose rows and columns run from {first} to {}",
            n - 1 + first as usize
        )),
        _ => Err(format!("`{text}` is not ROW,COLUMN, such as 4,1")),
    })
}

fn read_files(
    reader: &mut Reader<'_>,
    key: &'static str,
    noun: &str,
    read: impl Fn(&mut Reader<'_>, &Path) -> Result<BoardReading>,
) -> Result<Vec<BoardReading>> {
    let mut all = Vec::new();
    for path in reader.all(key, path)? {
        reader.check_may_read(key)?;
        let file = read(reader, &path)?;
        // A failed export or pipe must not pass for a question about the free board.
        if file.queens.cells().len() == 0 && file.blocked.is_empty() {
            return Err(usage!(
                "‹{key}› {} holds no {noun}; for none, leave it out",
                path.display()
            ));
        }
        account::give(reader, &path, &file);
        all.push(file);
    }
    Ok(all)
}
