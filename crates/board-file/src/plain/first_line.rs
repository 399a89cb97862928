//! A first line of numbers that holds no queen: the size above another layout, or the `0,1,2,3`
//! with which pandas heads a matrix.

use itertools::Itertools;

use super::data::Data;
use crate::document::{Document, quoted};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::placement::series::MIN_SIDE;
use crate::placement::stated::state_size;
use crate::reading::{BoardReading, Form};
use crate::syntax::fields::tokens;
use crate::syntax::header::is_ruler;
use crate::syntax::kind::{Kind, is_blank};
use crate::syntax::number::{digits, whole};

type Boards = Result<Vec<BoardReading>>;

/// Reads `data` by `whole`, or else what follows its first line by `below`.
pub(super) fn read(
    document: Document<'_>,
    data: &Data<'_>,
    options: &ReadOptions,
    whole: impl FnOnce() -> Boards,
    below: impl FnOnce(&ReadOptions) -> Boards,
) -> Boards {
    let first = data.first;
    if options.header == Some(false) || !data.rows.are_lines() {
        return whole();
    }
    let next = data.rows.clone().flatten().filter(|row| !is_blank(row)).nth(1);
    let Some(next) = next else { return whole() };
    let noted = |noun: &str, boards: Vec<BoardReading>| {
        let note = format!("line {} is {noun}", document.line(first));
        boards
            .into_iter()
            .map(|board| match board.note {
                None => board.noting(note.clone()),
                Some(_) => board,
            })
            .collect()
    };
    if let Some(n) = size_above(first, next) {
        let mut sized = options.clone();
        let boards = state_size(document, first, n, &mut sized).and_then(|()| below(&sized));
        // A pair that has lost a number looks the same, so something must bear the size out.
        let is_sure = options.n.is_some() || options.header.is_some();
        let bears_out =
            |board: &BoardReading| is_sure || board.queens.is_full() || board.form == Form::Grid;
        return match boards {
            Ok(boards) if boards.iter().all(bears_out) => Ok(noted("the size", boards)),
            Err(refusal) if refusal.is_final => Err(refusal),
            Err(refusal) if tokens(next).nth(MIN_SIDE - 1).is_some() => whole().or(Err(refusal)),
            _ => whole(),
        };
    }
    let width = tokens(first).count();
    if width < MIN_SIDE || Kind::of(first) != Kind::Numbers {
        return whole();
    }
    if options.header == Some(true) {
        return Ok(noted("a header", below(options)?));
    }
    if !is_ruler(first) || tokens(next).count() != width {
        return whole();
    }
    let is_one = |boards: &[BoardReading]| matches!(boards[0].form, Form::Grid | Form::Heights);
    match (whole(), below(options)) {
        (Ok(boards), _) if is_one(&boards) => Ok(boards),
        (_, Ok(boards)) if is_one(&boards) => Ok(noted("a header", boards)),
        (Ok(_), Ok(_)) if first.contains([',', ';', '\t']) => {
            let fault = "may be a board or a header; pass ‹header=false› or ‹header=true›";
            Err(document.refuse(first, format!("{} {fault}", quoted(first))).finally())
        }
        (whole, _) => whole,
    }
}

/// The size that `first` states, as `8`, `8 8` or `8 8 8`, if `next` is not an entry like it.
fn size_above(first: &str, next: &str) -> Option<usize> {
    let sides: Vec<_> = tokens(first).take(4).map(|token| whole(token).ok()).collect();
    let n = sides.iter().all_equal_value().ok()?.filter(|&n| n > 1 && sides.len() < 4)?;
    let is_packed =
        digits(next).is_some_and(|digits| digits.len() == n as usize && n as usize >= MIN_SIDE);
    let is_unlike =
        Kind::of(next) != Kind::Numbers || tokens(next).count() != sides.len() || is_packed;
    is_unlike.then_some(n as usize)
}
