//! The attack rule: the directions in which a piece attacks, and the number of each line.

use serde::{Deserialize, Serialize};

use super::shape::Shape;

/// The step from one cell of a line to the next. Its first part that is not 0 is 1. The lines of
/// one direction are a *family*.
pub(crate) type Direction = [i64; 3];

const ROWS: Direction = [0, 1, 0];
const COLUMNS: Direction = [1, 0, 0];
/// The diagonals on which `row + column` is constant.
const SUMS: Direction = [1, -1, 0];
const DIFFERENCES: Direction = [1, 1, 0];

/// One of each opposite pair among the 26 steps to a neighbouring cell.
const IN_CUBE: [Direction; 13] = {
    let (mut directions, mut code) = ([[0; 3]; 13], 14);
    while code < 27 {
        directions[code as usize - 14] = [code / 9 - 1, code / 3 % 3 - 1, code % 3 - 1];
        code += 1;
    }
    directions
};

/// What stands on the cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Piece {
    #[default]
    Queen,
    /// The tests' proof that a piece needs nothing but its directions.
    #[cfg(test)]
    Semiqueen,
}

impl Piece {
    pub(super) fn directions(self, shape: Shape) -> &'static [Direction] {
        match (self, shape) {
            (_, Shape::Cube) => &IN_CUBE,
            (Self::Queen, Shape::Board) => &[ROWS, SUMS, COLUMNS, DIFFERENCES],
            #[cfg(test)]
            (Self::Semiqueen, Shape::Board) => &[ROWS, COLUMNS, DIFFERENCES],
        }
    }
}

/// Numbers the lines of a slope of −1, 0 or 1 in a plane, below 2N. The number rises by 1 with
/// `across`, which lets a kernel read the lines of neighbouring cells in one load.
#[inline(always)]
pub(super) fn intercept(n: usize, slope: i64, along: usize, across: usize) -> usize {
    match slope {
        ..0 => across + along,
        0 => across,
        1.. => across + n - along,
    }
}

/// The two diagonals of a cell, `row + column` and `column − row + N`, for the kernels that are
/// written for ordinary queens.
#[inline(always)]
pub(crate) fn diagonals(n: usize, row: usize, column: usize) -> [usize; 2] {
    [intercept(n, SUMS[1], row, column), intercept(n, DIFFERENCES[1], row, column)]
}
