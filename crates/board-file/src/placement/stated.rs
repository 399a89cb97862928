//! Holds the size and shape that a file states against what is already known.

use queens_core::{Queens, Shape};

use crate::document::{Document, counted};
use crate::error::Result;
use crate::options::{Base, ReadOptions};
use crate::reading::BoardReading;
use crate::syntax::prose::{self, Stated};

/// Takes in the size that `part` of the file states, unless another is known.
pub(crate) fn state_size(
    document: Document<'_>,
    part: &str,
    n: usize,
    options: &mut ReadOptions,
) -> Result<()> {
    match options.n.replace(n) {
        Some(known) if known != n => {
            let fault = format!("the file says N = {n}, not N = {known}; make the sizes agree");
            Err(document.refuse(part, fault))
        }
        _ => Ok(()),
    }
}

/// Where the cells at `part` fit either base, gives that of their language with a note, or else
/// refuses them.
pub(crate) fn assume_base(
    document: Document<'_>,
    part: &str,
    options: &ReadOptions,
) -> Result<(u32, String)> {
    let fault =
        "may count from 0 or from 1, for no coordinate is 0 or N; pass ‹base=0› or ‹base=1›";
    // A few queens often leave the edges empty, and this program writes them from 0.
    let usual = options.usual_base.or(options.is_free.then_some(Base::Zero));
    let usual = usual.ok_or_else(|| document.blame(part, fault))?.first();
    let other = 1 - usual;
    Ok((
        usual,
        format!(
            "base {usual} is usual in this form; if it counts from {other}, pass ‹base={other}›"
        ),
    ))
}

/// Refuses a size that no board or cube can have, before any arithmetic is done with it.
pub(crate) fn check_size(shape: Shape, n: usize) -> Result<()> {
    Ok(Queens::new(shape, n, Vec::new()).map(drop)?)
}

/// Refuses the shape that `part` of the file shows, if another is known.
pub(crate) fn check_shape(
    document: Document<'_>,
    part: &str,
    shape: Shape,
    options: &ReadOptions,
) -> Result<()> {
    let mend = match options.shape {
        Some(Shape::Board) if shape == Shape::Cube && options.pins => {
            "a board; name two of the fields `row` and `col` in a header"
        }
        Some(Shape::Board) if shape == Shape::Cube => {
            "a board; pass ‹cube›, or name two of the fields `row` and `col` in a header"
        }
        Some(Shape::Cube) if shape == Shape::Board => "a cube; drop ‹cube›, or write `x,y,z` lines",
        _ => return Ok(()),
    };
    Err(document.blame(part, format!("belongs to a {shape}, not {mend}")))
}

/// Calls `read` with the size that the lines of `prose` state, and holds its boards to them.
pub(crate) fn under_titles(
    document: Document<'_>,
    prose: &[&str],
    options: &ReadOptions,
    read: impl FnOnce(&ReadOptions) -> Result<Vec<BoardReading>>,
) -> Result<Vec<BoardReading>> {
    let mut options = options.clone();
    for &line in prose {
        if let Some(Stated::Size(n)) = prose::stated(line) {
            state_size(document, line, n, &mut options)?;
        }
    }
    let boards = read(&options)?;
    confirm(document, prose, &boards)?;
    Ok(boards)
}

/// Refuses `boards` if a line of `prose` states another size.
pub(crate) fn confirm(
    document: Document<'_>,
    prose: &[&str],
    boards: &[BoardReading],
) -> Result<()> {
    for (line, stated) in prose.iter().filter_map(|line| Some((line, prose::stated(line)?))) {
        for BoardReading { queens, .. } in boards {
            let (n, count) = (queens.n(), queens.cells().len());
            let said = match stated {
                Stated::Size(size) if size != n => format!("N = {size}, not N = {n}"),
                Stated::Queens(number) if number != n && number != count => {
                    format!("{number} queens, but has {} for N = {n}", counted(count, "queen"))
                }
                _ => continue,
            };
            return Err(
                document.refuse(line, format!("the file says {said}; make the sizes agree"))
            );
        }
    }
    Ok(())
}
