//! Joins the pins and the blocked cells of an instance, which a file lists apart.

use queens_core::{Cell, Queens, Shape};

use crate::document::{Document, quoted};
use crate::error::{Refusal, Result};
use crate::options::{Base, ReadOptions};
use crate::reading::{BoardReading, Form};

/// Reads a list with the options given, as one set of cells.
pub(super) type Cells<'r> = &'r dyn Fn(&ReadOptions) -> Result<Vec<BoardReading>>;

/// The instance whose first blocked cells are at `part`. Both lists count from the same base.
pub(super) fn join(
    document: Document<'_>,
    part: &str,
    pins: Option<Cells<'_>>,
    blocked: Cells<'_>,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    if !options.instance {
        return Err(document.refuse_blocked(part));
    }
    let read_from = |base| -> Result<BoardReading> {
        let mut options = ReadOptions {
            base: Some(base),
            instance: false,
            all_blocked: false,
            shape: Some(Shape::Board),
            ..options.clone()
        };
        let pins = pins.map(|pins| only(pins(&options)?)).transpose()?;
        options.n = options.n.or(pins.as_ref().map(|pins| pins.queens.n()));
        let n = options.n.ok_or_else(|| {
            document.refuse(part, "the file has blocked cells but no size; give N")
        })?;
        let blocked =
            only(blocked(&ReadOptions { instance: true, all_blocked: true, ..options })?)?;
        let none = BoardReading::new(
            Queens::new(Shape::Board, n, Vec::new())?,
            Form::Coordinates,
            blocked.line,
        );
        let pins = pins.unwrap_or(none);
        let bases = if pins.bases.is_empty() { blocked.bases.clone() } else { pins.bases.clone() };
        Ok(BoardReading { blocked: into_blocked(blocked)?, bases, ..pins })
    };
    if let Some(base) = options.base {
        return Ok(vec![read_from(base)?]);
    }
    match [Base::Zero, Base::One].map(read_from) {
        [Ok(zero), Ok(one)] if zero != one => {
            let fault = "may count from 0 or from 1; pass ‹base=0› or ‹base=1›";
            Err(document.refuse(part, format!("{} {fault}", quoted(part))))
        }
        [zero, one] => one.or(zero).map(|instance| vec![instance]),
    }
}

/// The cells of a text that lists only blocked ones. A grid may draw them as crosses or as ones.
pub(crate) fn into_blocked(found: BoardReading) -> Result<Vec<Cell>> {
    match (found.blocked.is_empty(), found.queens.cells().len()) {
        (true, _) => Ok(found.queens.cells().collect()),
        (false, 0) => Ok(found.blocked),
        _ => Err(has_queens(&found)),
    }
}

pub(crate) fn has_queens(found: &BoardReading) -> Refusal {
    let fault =
        "there are queens where only blocked cells are asked for; give the file as ‹instance›";
    Refusal::new(format!("line {}: {fault}", found.line))
}

pub(crate) fn only(mut boards: Vec<BoardReading>) -> Result<BoardReading> {
    match boards.get(1) {
        None => Ok(boards.swap_remove(0)),
        Some(other) => Err(Refusal::new(format!(
            "line {}: another board starts here; keep one instance in the file",
            other.line
        ))),
    }
}
