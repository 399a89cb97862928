//! Reads a text as one board or, failing that, as several.

use itertools::Itertools;

use super::cuts::{self, Gap};
use super::layout;
use crate::document::{Document, around};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::placement::series::MIN_SIDE;
use crate::placement::stated::under_titles;
use crate::reading::{BoardReading, Form};
use crate::syntax::prose::lines;

pub(super) fn read<'a>(
    document: Document<'a>,
    body: &'a str,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let whole = layout::read(document, body, options);
    let is_settled = match whole.as_deref() {
        Ok([board]) => !may_be_joined(board),
        Ok(_) => true,
        Err(refusal) => refusal.is_final,
    };
    if is_settled {
        return whole;
    }
    let mut fault = None;
    for least in [Gap::Title, Gap::EmptyLine, Gap::Rule, Gap::LineEnd] {
        match read_parts(document, cuts::at_gaps(document, body, least), options) {
            Some(Ok(boards)) => return Ok(boards),
            Some(Err(refusal)) => fault = fault.or(Some(refusal)),
            None => {}
        }
    }
    if let Some(items) = cuts::items(body).filter(|_| whole.is_err())
        && let Some(boards) = read_parts(document, items.iter().copied(), options)
    {
        let titles = lines(around(body, items[0]).0).collect_vec();
        return under_titles(document, &titles, options, |_| boards);
    }
    fault.map_or(whole, Err)
}

/// Lists of columns that are run together make a valid list too, but it leaves most columns empty.
fn may_be_joined(board: &BoardReading) -> bool {
    let n = board.queens.n();
    let leaves_room =
        |columns: &[u32]| columns.iter().all(|&column| column as usize + MIN_SIDE <= n);
    board.form != Form::Grid && board.queens.columns().is_some_and(leaves_room)
}

/// The boards in `parts`, or the fault of one part beside a sound one. `None` if they are not
/// boards at all.
fn read_parts<'a>(
    document: Document<'a>,
    parts: impl Iterator<Item = &'a str>,
    options: &ReadOptions,
) -> Option<Result<Vec<BoardReading>>> {
    let read = |part| layout::read(document, part, options);
    let stand_alone = |boards: &[BoardReading]| boards.iter().all(stands_alone);
    let mut parts = parts.peekable();
    let first = parts.next()?;
    let &second = parts.peek()?;
    let mut boards = match read(first) {
        Ok(boards) => Some(boards).filter(|boards| stand_alone(boards))?,
        Err(refusal) => {
            return read(second).is_ok_and(|boards| stand_alone(&boards)).then_some(Err(refusal));
        }
    };
    for part in parts {
        match read(part) {
            Ok(more) if stand_alone(&more) => boards.extend(more),
            Ok(_) => {
                let fault = "this is no whole board, unlike the one above it; mend it or remove it";
                return Some(Err(document.refuse(part, fault)));
            }
            Err(refusal) => return Some(Err(refusal)),
        }
    }
    // A list that has lost an entry can be a smaller board, but rarely a permutation.
    let is_sure = |board: &&BoardReading| board.form != Form::Columns || board.is_permutation();
    let is_one_size = boards.iter().map(|board| board.queens.n()).all_equal();
    (is_one_size || boards.iter().all(|board| is_sure(&board))).then_some(Ok(boards))
}

/// Whether `board` is whole, and so no piece of a larger one.
fn stands_alone(board: &BoardReading) -> bool {
    let queens = &board.queens;
    let is_row_of_bits =
        queens.columns().is_some() && queens.cells().all(|[_, column, _]| column <= 1);
    match board.form {
        Form::Grid => queens.n() >= MIN_SIDE,
        _ => queens.is_full() && queens.cells().len() >= MIN_SIDE && !is_row_of_bits,
    }
}
