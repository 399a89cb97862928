//! Rows of N numbers: a board on each, or the heights of a cube.

use std::collections::HashSet;

use queens_core::Shape;

use super::Entries;
use super::stated::state_size;
use super::survey::place;
use crate::document::counted;
use crate::error::Result;
use crate::options::{Base, ReadOptions};
use crate::reading::{BoardReading, Form};
use crate::syntax::header::Naming;

/// All the solutions of N = 6 are four boards that share no cell. Five are rarely boards.
const TELLING_ROWS: usize = 5;

/// Reads single numbers that stand `n` to a row, starting with the row `top`.
pub(crate) fn place_rows(
    entries: Entries<'_, '_>,
    n: usize,
    top: &str,
    options: &ReadOptions,
) -> Result<Vec<BoardReading>> {
    let document = entries.document;
    let rows = entries.len() / n;
    if rows > n && entries.values.iter().take(n * n).filter(|&&at| at as usize > n).count() > 1 {
        let fault = format!(
            "has {n} fields, too many for a queen and too few for a board; name the \
             coordinates in a header, `row,col` or `x,y,z`"
        );
        return Err(document.blame(top, fault));
    }
    let mut options = options.clone();
    state_size(document, top, n, &mut options)?;
    let cube = || match rows == n {
        true => heights(entries, n, &options),
        false => {
            let fault = format!(
                "the cube {} queens: its heights have {} of {n}; make them square",
                if rows < n { "lacks" } else { "has too many" },
                counted(rows, "row")
            );
            Err(document.refuse(top, fault))
        }
    };
    if options.shape == Some(Shape::Cube) {
        return Ok(vec![cube()?]);
    }
    let boards: Vec<_> =
        entries.chunks(n).map(|row| place(row, &options)).collect::<Result<_>>()?;
    if options.shape.is_some() || n > Shape::Cube.max_n() || 2 * rows <= n || rows > n + 1 {
        return Ok(boards);
    }

    let mostly =
        |test: fn(&BoardReading) -> bool| 2 * boards.iter().filter(|b| test(b)).count() > rows;
    let is_latin = share_no_cell(&boards);
    let cube_or = |what: &str| {
        let fault =
            format!("{rows} rows of {n} numbers may be {rows} boards, or the heights of {what}");
        Err(document.refuse(top, fault).finally())
    };
    if rows == n && !is_latin && mostly(BoardReading::is_solution) {
        cube_or("a cube; pass ‹board› or ‹cube›")
    } else if rows == n {
        let note = format!("if the rows are {n} boards, pass ‹board›");
        Ok(vec![cube()?.noting(note)])
    } else if (rows >= TELLING_ROWS && is_latin)
        || (rows > 2 && !mostly(BoardReading::is_permutation))
    {
        cube_or(&format!("a cube, which needs {n} rows; pass ‹board›, or mend the heights"))
    } else {
        Ok(boards)
    }
}

/// Whether no cell has a queen on two of the boards, as with the slices of a good cube.
pub(crate) fn share_no_cell(boards: &[BoardReading]) -> bool {
    let mut taken = HashSet::new();
    boards.iter().flat_map(|board| board.queens.cells()).all(|cell| taken.insert(cell))
}

/// The cube whose queen at `x`, `y` has the height in row `x` and column `y`.
fn heights(entries: Entries<'_, '_>, n: usize, options: &ReadOptions) -> Result<BoardReading> {
    let n = n as u32;
    let from_one = entries.values.contains(&n) && !entries.values.contains(&0);
    let base = options.base.unwrap_or(if from_one { Base::One } else { Base::Zero });
    let cell = |(at, &height): (u32, &u32)| [at / n + base.first(), at % n + base.first(), height];
    let cells: Vec<_> = (0..).zip(entries.values).flat_map(cell).collect();
    let cells =
        Entries { form: Form::Heights, naming: Naming::Clear, width: 3, values: &cells, ..entries };
    place(cells, &ReadOptions { base: Some(base), ..options.clone() })
}
