//! The attack rule: the directions in which a piece attacks, and the number of each line.

use queens_mcmc::named;

use super::shape::Shape;

/// The step from one cell of a line to the next. Its first part that is not 0 is 1. The lines of
/// one direction are a *family*.
pub(crate) type Direction = [i64; 3];

const ROWS: Direction = [0, 1, 0];
const COLUMNS: Direction = [1, 0, 0];
/// The diagonals on which `row + column` is constant.
const SUMS: Direction = [1, -1, 0];
const DIFFERENCES: Direction = [1, 1, 0];

const KNIGHT: [[isize; 2]; 8] =
    [[-2, -1], [-2, 1], [-1, -2], [-1, 2], [1, -2], [1, 2], [2, -1], [2, 1]];

/// One of each opposite pair among the 26 steps to a neighbouring cell.
const IN_CUBE: [Direction; 13] = {
    let (mut directions, mut code) = ([[0; 3]; 13], 14);
    while code < 27 {
        directions[code as usize - 14] = [code / 9 - 1, code / 3 % 3 - 1, code % 3 - 1];
        code += 1;
    }
    directions
};

named! {
    /// What stands on the cells.
    #[non_exhaustive]
    #[derive(Default)]
    pub enum Piece: "piece" {
        /// It attacks along its row, its column and both diagonals.
        #[default]
        #[serde(alias = "Queen")]
        Queen,
        /// A queen without the diagonal on which `row + column` is constant.
        Semiqueen,
        /// A queen that also moves as a knight.
        Superqueen,
    }
}

impl Piece {
    pub(crate) fn directions(self, shape: Shape) -> &'static [Direction] {
        match (self, shape) {
            (_, Shape::Cube) => &IN_CUBE,
            (Self::Semiqueen, _) => &[ROWS, COLUMNS, DIFFERENCES],
            (Self::Queen | Self::Superqueen, _) => &[ROWS, SUMS, COLUMNS, DIFFERENCES],
        }
    }

    /// Whether it attacks along the diagonals on which `row + column` is constant.
    #[inline(always)]
    pub(crate) fn has_sums(self) -> bool {
        self != Self::Semiqueen
    }

    #[inline(always)]
    pub(crate) fn leaps(self) -> bool {
        self == Self::Superqueen
    }

    /// The other cells that it reaches from `cell` without a line, each once.
    #[inline(always)]
    pub(crate) fn leaps_from(
        self,
        n: usize,
        wrap: bool,
        cell: [usize; 2],
    ) -> impl Iterator<Item = [usize; 2]> + Clone + use<> {
        let leaps = &KNIGHT[..if self.leaps() { KNIGHT.len() } else { 0 }];
        leaps.iter().filter_map(
            #[inline(always)]
            move |&leap| {
                let to = landing(n, wrap, cell, leap);
                (to[0] < n && to[1] < n && (n > 4 || is_first_to(n, wrap, cell, leap)))
                    .then_some(to)
            },
        )
    }
}

/// Off the board, that has a coordinate of N or more.
#[inline(always)]
fn landing(n: usize, wrap: bool, [row, column]: [usize; 2], leap: [isize; 2]) -> [usize; 2] {
    let (row, column) = (row.wrapping_add_signed(leap[0]), column.wrapping_add_signed(leap[1]));
    if wrap && row.max(column) >= n {
        return [row.wrapping_add(2 * n) % n, column.wrapping_add(2 * n) % n];
    }
    [row, column]
}

/// On a torus of up to 4 rows, several leaps end on one cell, which may be where they began.
#[cold]
fn is_first_to(n: usize, wrap: bool, cell: [usize; 2], leap: [isize; 2]) -> bool {
    let to = landing(n, wrap, cell, leap);
    to != cell && KNIGHT.iter().find(|&&other| landing(n, wrap, cell, other) == to) == Some(&leap)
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
