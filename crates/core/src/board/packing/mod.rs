//! Any board as a packing problem: choose some of its open cells, so that no two attack.
//!
//! A node of the search is the list of the cells that are still open. Where every line of a family
//! must have a queen, the search branches on the line with the fewest. On the torus that holds for
//! the diagonals too, which prunes far more. With fewer queens than rows, it branches on the topmost
//! of the queens to come.

mod beam;
mod leaves;
mod search;
mod tree;

use serde::{Deserialize, Serialize};

pub(crate) use self::beam::Beam;
pub(crate) use self::search::PackingSearch;
pub(crate) use self::tree::Tree;
use super::open::{OpenCell, OpenCells};
use crate::{Puzzle, Shape};

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Packing {
    open: OpenCells,
    /// The queens to place.
    needed: usize,
    /// How many of a cell's four lines are of families in which every line gets a queen.
    covered: usize,
    /// For a piece that leaps: for each open row and column, the two that are 1 away and the two that are
    /// 2 away. One that is not open has the number `u16::MAX`.
    near: Vec<[u16; 4]>,
}

impl Packing {
    /// With more open rows, a descent takes seconds.
    const MOST_ROWS: usize = 1000;

    /// Whether a puzzle is a board that is small enough for its tree to be of use beside another search.
    pub(crate) fn suits(puzzle: &Puzzle) -> bool {
        let open_rows = puzzle.n().saturating_sub(puzzle.pinned().count());
        puzzle.shape() == Shape::Board && open_rows <= 128 && puzzle.n() <= Self::max_n(puzzle)
    }

    /// The largest side at which a board with these pins can be held.
    pub(crate) fn max_n(puzzle: &Puzzle) -> usize {
        let open_rows = puzzle.n().saturating_sub(puzzle.pinned().count());
        if open_rows <= Self::MOST_ROWS { 10_000 } else { Self::MOST_ROWS }
    }

    /// What is left once `queens`, which begin a branch of its tree, stand beside the pins. The pins
    /// do not attack each other.
    pub(crate) fn of(puzzle: &Puzzle, queens: &[[usize; 2]]) -> Self {
        let (variation, mut open) = (puzzle.variation(), OpenCells::with_queens(puzzle, queens));
        let covered = match variation.wrap {
            _ if puzzle.queens() < puzzle.n() => 0,
            true => 3 + usize::from(variation.piece.has_sums()),
            false => 2,
        };
        if let Some(&[lowest, _]) = queens.last().filter(|_| covered == 0) {
            open.cells.retain(|cell| open.lines[usize::from(cell[0])].1 as usize > lowest);
        }
        let (n, crossing) = (puzzle.n() as u32, &open.lines[..2 * open.size]);
        let near = |&(kind, line): &(u8, u32)| {
            [-1, 1, -2, 2].map(|gap| {
                let other = line.wrapping_add_signed(gap);
                let other = if variation.wrap { other.wrapping_add(2 * n) % n } else { other };
                crossing.binary_search(&(kind, other)).map_or(u16::MAX, |number| number as u16)
            })
        };
        let near = crossing.iter().filter(|_| variation.piece.leaps()).map(near).collect();
        Self { open, needed: puzzle.free() - queens.len(), covered, near }
    }

    pub(crate) fn on_board(&self, cell: OpenCell) -> [usize; 2] {
        self.open.on_board(cell)
    }

    /// Whether some rows stay empty.
    pub(crate) fn has_slack(&self) -> bool {
        self.covered == 0
    }

    /// Whether the solutions below a node are few enough to hold in memory, and quick to list.
    pub(crate) fn is_small(&self, cells: usize, needed: usize) -> bool {
        match self.covered {
            _ if needed == 0 => true,
            0 => cells <= 81 && needed <= 5,
            2 => cells <= 100,
            3 => cells <= 144,
            _ => cells <= 256,
        }
    }

    /// The rows and the columns that are [near](Self::near) a cell's, if the piece leaps.
    #[inline(always)]
    fn near(&self, cell: OpenCell) -> Option<[[u16; 4]; 2]> {
        Some([*self.near.get(usize::from(cell[0]))?, *self.near.get(usize::from(cell[1]))?])
    }

    /// Whether `cell` is still open in the branch that puts a queen on `chosen`.
    #[inline(always)]
    fn spares(&self, chosen: OpenCell, cell: OpenCell) -> bool {
        const LOWEST: u64 = 0x0001_0001_0001_0001;
        let word = |[a, b, c, d]: OpenCell| {
            u64::from(a) | u64::from(b) << 16 | u64::from(c) << 32 | u64::from(d) << 48
        };
        // Only a quarter that is 0 borrows into its top bit.
        let differences = word(chosen) ^ word(cell);
        let shares_none = differences.wrapping_sub(LOWEST) & !differences & LOWEST << 15 == 0;
        let leaps = self.near(chosen).is_some_and(
            #[inline(always)]
            |[rows, columns]| {
                let is_among = |lines: &[u16], line| (lines[0] == line) | (lines[1] == line);
                (is_among(&rows[..2], cell[0]) & is_among(&columns[2..], cell[1]))
                    | (is_among(&rows[2..], cell[0]) & is_among(&columns[..2], cell[1]))
            },
        );
        shares_none & (!self.has_slack() | (cell[0] > chosen[0])) & !leaps
    }

    /// Sets the open cells of each row and column, and of any other line that must get a queen.
    #[inline(always)]
    fn measure(&self, cells: &[OpenCell], widths: &mut Vec<u16>) {
        widths.clear();
        widths.resize(if self.covered > 2 { self.open.lines.len() } else { 2 * self.open.size }, 0);
        let mut count = |families: usize| {
            cells.iter().for_each(
                #[inline(always)]
                |cell| cell[..families].iter().for_each(|&line| widths[usize::from(line)] += 1),
            );
        };
        match self.covered {
            4 => count(4),
            3 => count(3),
            _ => count(2),
        }
    }

    /// What to branch on at a node that needs a queen, or `None` if its lines show it to be dead.
    #[inline(always)]
    fn fork(&self, widths: &[u16], needed: usize) -> Option<Fork> {
        let open =
            |widths: &[u16]| widths.iter().map(|&it| u32::from(it > 0)).sum::<u32>() as usize;
        if self.has_slack() {
            let (rows, columns) = widths.split_at(self.open.size);
            let spare = open(rows).checked_sub(needed).filter(|_| open(columns) >= needed)?;
            let last = (0..).zip(rows).filter(|row| *row.1 > 0).nth(spare)?;
            return Some(Fork::RowsUpTo(last.0));
        }
        (open(widths) == self.covered * needed).then_some(())?;
        // A closed line wraps round to the largest key.
        let key = |(line, &width): (u32, &u16)| u32::from(width.wrapping_sub(1)) << 16 | line;
        (0..widths.len() as u32).zip(widths).map(key).min().map(|key| Fork::Line(key as u16))
    }
}

/// The cells among which a node's next queen stands.
#[derive(Clone, Copy)]
enum Fork {
    Line(u16),
    RowsUpTo(u16),
}

impl Fork {
    #[inline(always)]
    fn offers(self, cell: OpenCell) -> bool {
        match self {
            Self::Line(line) => cell.iter().fold(false, |any, &it| any | (it == line)),
            Self::RowsUpTo(last) => cell[0] <= last,
        }
    }
}
