//! The instance that a request describes: a size, rules, pins and blocked cells.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use queens_board_file::{Base, BoardReading, ReadOptions, cell_at};
use queens_core::{Blocked, Cell, Puzzle, Queens, Shape, Space};

use super::board_files::read_instance_file;
use super::given::{options_for, read_arrays, read_file, warn_of_idle_base};
use super::paths::path;
use super::reader::Reader;
use super::request::{BLOCKED_CELLS, SIZES};
use super::variation::read_rules;
use super::{Command, Request, account, packed, respell};
use crate::error::{Error, Result, usage};
use crate::options::values::{coordinates, named, spell, switch, whole};

/// The settings that give cells, and so are numbered from `base`.
const OF_CELLS: [&str; 5] = ["pin", "pins", "block", "blocked", "instance"];

/// The file of `instance`, and what it holds.
pub(super) type InstanceFile = (PathBuf, BoardReading);

/// What a board is judged by.
pub(crate) struct Posed {
    pub(crate) puzzle: Puzzle,
    pub(crate) target: Option<u64>,
    pub(crate) warnings: Vec<String>,
}

impl Request {
    /// The puzzle of a request for `solve`, whether or not any method takes it.
    pub(crate) fn posed(&self) -> Result<Posed> {
        let mut reader = Reader::new(self);
        let shape = read_shape(&mut reader)?;
        let (sizes, file) = read_sizes(&mut reader, shape)?;
        Puzzle::new(shape, sizes[0]).check()?;
        let puzzle = read_puzzles(&mut reader, shape, &sizes, file)?.remove(0);
        puzzle.check()?;
        let target = reader.given("target", whole(0..=u64::MAX))?;
        // The base may be the board's alone, and any cube lies in the free space.
        reader.given("base", named::<Base>)?;
        if reader.given("space", named::<Space>)?.is_some_and(|space| space != Space::Free) {
            return Err(usage!("check takes queens on any cells, so ‹space› can only be free"));
        }
        Ok(Posed { puzzle, target, warnings: reader.finish("check")?.1 })
    }
}

pub(super) fn read_shape(reader: &mut Reader<'_>) -> Result<Shape> {
    Ok(if reader.given("cube", switch)? == Some(true) { Shape::Cube } else { Shape::Board })
}

/// The sizes, ascending, and the file of `instance`, which may be what states the size.
pub(super) fn read_sizes(
    reader: &mut Reader<'_>,
    shape: Shape,
) -> Result<(Vec<usize>, Option<InstanceFile>)> {
    let Some(path) = reader.given("instance", path)? else { return Ok((reader.sizes()?, None)) };
    reader.check_may_read("instance")?;
    let mut options = ReadOptions::default();
    (options.shape, options.base) = (Some(shape), reader.given("base", named)?);
    if reader.has(SIZES) {
        let [n] = reader.sizes()?[..] else {
            return Err(usage!("‹instance› has one size, so give only that size, or none"));
        };
        options.n = Some(n);
    }
    let file = read_instance_file(&path, &options).map_err(without_size_flag)?;
    warn_of_idle_base(reader, &path, &file, options.base);
    reader.write_down(SIZES, vec![file.queens.n()].into());
    Ok((vec![file.queens.n()], Some((path, file))))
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

/// The puzzle of each size and variation, by size. Its cells must fit the smallest.
pub(super) fn read_puzzles(
    reader: &mut Reader<'_>,
    shape: Shape,
    sizes: &[usize],
    file: Option<InstanceFile>,
) -> Result<Vec<Puzzle>> {
    let rules = read_rules(reader, shape, sizes)?;
    let variations = rules.len() / sizes.len();
    let [pins, blocked] = read_cells(reader, &rules[..variations], file)?;
    let mut puzzles = Vec::new();
    for (&n, rules) in sizes.iter().zip(rules.chunks(variations)) {
        let pins = (!pins.is_empty()).then(|| Queens::new(shape, n, pins.clone()).map(Arc::new));
        let cells = blocked.iter().copied();
        let blocked = (!blocked.is_empty()).then(|| Blocked::of(shape, n, cells).map(Arc::new));
        let (pins, blocked) = (pins.transpose()?, blocked.transpose()?);
        let posed = |it: &Puzzle| it.clone().with_pins(pins.clone()).with_blocked(blocked.clone());
        puzzles.extend(rules.iter().map(posed));
    }
    Ok(puzzles)
}

/// The pins and the blocked cells, each sorted, for the `rules` of one size. A run keeps them, so
/// that it outlives the files.
fn read_cells(
    reader: &mut Reader<'_>,
    rules: &[Puzzle],
    file: Option<InstanceFile>,
) -> Result<[Vec<Cell>; 2]> {
    let (shape, n) = (rules[0].shape(), rules[0].n());
    let has_cells = OF_CELLS.into_iter().any(|key| reader.has(key));
    let base = if has_cells { reader.given("base", named)? } else { None };
    let first = u32::from(base == Some(Base::One));
    let mut pins = read_typed(reader, "pin", shape, n, first)?;
    let mut blocked = read_typed(reader, "block", shape, n, first)?;
    pins.extend(read_arrays(reader, "pin", shape, n, base)?);
    blocked.extend(read_arrays(reader, "block", shape, n, base)?);
    let mut options = options_for(shape, n, base);
    options.pins = true;
    let mut files =
        read_files(reader, "pins", "queen", |reader, path| read_file(reader, path, &options))?;
    options.all_blocked = true;
    files.extend(read_files(reader, "blocked", "cell", |_, path| {
        read_instance_file(path, &options)
    })?);
    blocked.extend(reader.given(BLOCKED_CELLS, packed::unpack)?.unwrap_or_default());
    for (path, file) in file.into_iter().chain(files) {
        account::give(reader, &path, &file, rules);
        pins.extend(file.queens.cells());
        blocked.extend(file.blocked);
    }
    for cells in [&mut pins, &mut blocked] {
        cells.sort_unstable();
        cells.dedup();
    }
    if let Some(pin) = pins.iter().find(|pin| blocked.binary_search(pin).is_ok()) {
        let pin = spell(&pin.map(|at| at + first), shape);
        return Err(usage!("the pin {pin} is on a blocked cell (counting from {first})"));
    }
    let is_kept = matches!(reader.command(), Command::Count | Command::Sweep);
    if is_kept && !pins.is_empty() {
        reader.write_down("pin", pins.iter().map(|cell| spell(cell, shape)).collect());
    }
    if is_kept && !blocked.is_empty() {
        reader.write_down(BLOCKED_CELLS, packed::pack(&blocked, shape).into());
    }
    Ok([pins, blocked])
}

/// Cells that are given one by one, with rows and columns counted from `first`.
fn read_typed(
    reader: &mut Reader<'_>,
    key: &'static str,
    shape: Shape,
    n: usize,
    first: u32,
) -> Result<Vec<Cell>> {
    reader.all(key, |text| match (&coordinates(text)?.0[..], shape) {
        (given, _) if given.len() == shape.dimensions() => cell_at(given, shape, n, first),
        ([_, _, _], _) => {
            Err(format!("`{text}` is not ROW,COLUMN, such as 4,1; X,Y,Z needs ‹cube›"))
        }
        (_, Shape::Board) => Err(format!("`{text}` is not ROW,COLUMN, such as 4,1")),
        (_, Shape::Cube) => Err(format!("`{text}` is not X,Y,Z, such as 4,1,0, as a ‹cube› needs")),
    })
}

fn read_files(
    reader: &mut Reader<'_>,
    key: &'static str,
    noun: &str,
    read: impl Fn(&mut Reader<'_>, &Path) -> Result<BoardReading>,
) -> Result<Vec<InstanceFile>> {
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
        all.push((path, file));
    }
    Ok(all)
}
