//! Boards with empty rows, as lists and samples of them are written: a line of columns for each,
//! with −1 where a row has no queen.

use queens_core::{Queens, Shape};

use crate::document::Document;
use crate::error::Result;
use crate::options::{Base, ReadOptions};
use crate::placement::stated::{check_shape, state_size};
use crate::reading::{BoardReading, Form};
use crate::syntax::fields::tokens;
use crate::syntax::number::{is_number, whole};
use crate::syntax::rows::Rows;
use crate::write::EMPTY_ROW;

pub(super) fn read(
    document: Document<'_>,
    options: &ReadOptions,
) -> Option<Result<Vec<BoardReading>>> {
    let lines = Rows::lines(document, document.text).flatten();
    let lines = lines.filter(|line| tokens(line).next().is_some());
    let has_gap =
        |line| tokens(line).all(is_number) && tokens(line).any(|token| token == EMPTY_ROW);
    lines.clone().next().filter(|&first| options.is_free && has_gap(first))?;
    Some(lines.map(|line| board(document, line, options)).collect())
}

fn board(document: Document<'_>, line: &str, options: &ReadOptions) -> Result<BoardReading> {
    let (n, base) = (tokens(line).count(), options.base.unwrap_or(Base::Zero));
    check_shape(document, line, Shape::Board, options)?;
    state_size(document, line, n, &mut options.clone())?;
    let cell = |(row, token): (u32, &str)| {
        let column = whole(token).map_err(|fault| document.refuse(token, fault))?;
        let column = column.checked_sub(base.first()).filter(|&column| (column as usize) < n);
        let outside = || document.blame(token, format_args!("is outside a board of N = {n}"));
        Ok([row, column.ok_or_else(outside)?, 0])
    };
    let cells = (0..).zip(tokens(line)).filter(|entry| entry.1 != EMPTY_ROW).map(cell);
    let queens = Queens::new(Shape::Board, n, cells.collect::<Result<_>>()?)?;
    let board = BoardReading::new(queens, Form::Columns, document.line(line));
    Ok(BoardReading { bases: vec![base], ..board })
}
