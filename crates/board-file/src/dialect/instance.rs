//! Joins the pins and the blocked cells of an instance, which a file lists apart.

use queens_core::{Queens, Shape};

use crate::document::Document;
use crate::error::{Refusal, Result};
use crate::options::{Base, ReadOptions};
use crate::placement::stated::assume_base;
use crate::reading::BoardReading;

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
            shape: options.shape.or(Some(Shape::Board)),
            ..options.clone()
        };
        let pins = pins.map(|pins| only(pins(&options)?)).transpose()?;
        options.n = options.n.or(pins.as_ref().map(|pins| pins.queens.n()));
        if options.n.is_none() {
            return Err(
                document.refuse(part, "the file has blocked cells but no size; pass ‹size=N›")
            );
        }
        let options = ReadOptions { instance: true, all_blocked: true, ..options };
        let blocked = into_blocked(only(blocked(&options)?)?)?;
        let Some(pins) = pins else { return Ok(blocked) };
        let bases = if pins.bases.is_empty() { blocked.bases } else { pins.bases };
        Ok(BoardReading {
            blocked: blocked.blocked,
            bases,
            note: pins.note.or(blocked.note),
            ..pins
        })
    };
    if let Some(base) = options.base {
        return Ok(vec![read_from(base)?]);
    }
    match [Base::Zero, Base::One].map(read_from) {
        [Ok(zero), Ok(one)] if (&zero.queens, &zero.blocked) != (&one.queens, &one.blocked) => {
            let (first, note) = assume_base(document, part, options)?;
            Ok(vec![if first == 0 { zero } else { one }.noting(note)])
        }
        [zero, one] => one.or(zero).map(|instance| vec![instance]),
    }
}

/// A text that lists only blocked cells, which were read as queens unless a grid has crosses.
pub(crate) fn into_blocked(found: BoardReading) -> Result<BoardReading> {
    if !found.blocked.is_empty() && found.queens.cells().len() > 0 {
        return Err(has_queens(&found));
    }
    let queens = Queens::new(found.queens.shape(), found.queens.n(), Vec::new())?;
    let blocked = found.queens.cells().chain(found.blocked).collect();
    Ok(BoardReading { queens, blocked, ..found })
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
