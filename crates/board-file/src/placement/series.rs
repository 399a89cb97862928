//! A list that runs on from one board into the next, with nothing between them.

use itertools::Itertools;
use queens_core::Shape;

use super::Entries;
use super::survey::place;
use crate::error::Result;
use crate::options::ReadOptions;
use crate::reading::BoardReading;

/// Too few queens could fall into boards by chance.
pub(crate) const MIN_SIDE: usize = 4;

/// The board in `entries`, or each of several.
pub(crate) fn place_all(
    entries: Entries<'_, '_>,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    match several(entries, options) {
        Some(boards) => Ok(boards),
        None => Ok(vec![place(entries, options)?]),
    }
}

/// The boards, if the entries fill their span several times over, and each run does so once.
fn several(entries: Entries<'_, '_>, options: &ReadOptions) -> Option<Vec<BoardReading>> {
    let (&low, &high) = entries.values.iter().minmax().into_option()?;
    let n = options.n.unwrap_or(high as usize + 1 - low.min(1) as usize);
    let length = if entries.width == 3 { n.checked_mul(n)? } else { n };
    let count = entries.len();
    let is_one = options.pins || options.is_free;
    if is_one || n < MIN_SIDE || count <= length || !count.is_multiple_of(length) {
        return None;
    }
    let options = ReadOptions { n: Some(n), ..options.clone() };
    let fills_span = |board: &BoardReading| match board.queens.shape() {
        Shape::Board => board.queens.columns().is_some(),
        Shape::Cube => board.queens.cells().map(|[x, ..]| x).dedup().count() == n,
    };
    let boards = entries.chunks(length).map(|run| place(run, &options).ok().filter(fills_span));
    let boards: Vec<_> = boards.collect::<Option<_>>()?;
    // Any run of columns fills the rows, so that is no evidence.
    (entries.width > 1 || boards.iter().any(BoardReading::is_permutation)).then_some(boards)
}
