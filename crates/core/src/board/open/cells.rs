//! The cells that are not blocked, pinned or attacked by a pin.

use serde::{Deserialize, Serialize};

use crate::Puzzle;
use crate::bits::{Bits, ones};
use crate::puzzle::diagonals;

/// Lists of more cells than this would take over 250 MB.
const MOST_CELLS: usize = 1 << 25;

/// A cell by its four lines: its row, column, sum and difference, as [`OpenCells`] numbers them.
/// A semiqueen has its difference twice.
pub(crate) type OpenCell = [u16; 4];

/// What is left to decide of an instance. A published completion has N in the thousands, and
/// twenty open rows.
///
/// The lines are numbered without gaps: first the open rows, then as many open columns, then the
/// diagonals that have an open cell.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OpenCells {
    /// The number of open rows.
    pub(crate) size: usize,
    /// Row by row.
    pub(crate) cells: Vec<OpenCell>,
    /// For each line, its kind, as the position in an [`OpenCell`], and its number on the board.
    /// Differences count from 0, as in a [`Proof`](crate::Proof).
    pub(crate) lines: Vec<(u8, u32)>,
}

impl OpenCells {
    /// Whether an instance is surely small enough to list.
    pub(crate) fn can_hold(puzzle: &Puzzle) -> bool {
        let size = puzzle.free();
        let diagonals = (2 * puzzle.n()).min(size * size);
        size * size <= MOST_CELLS && 2 * (size + diagonals) < usize::from(u16::MAX)
    }

    pub(crate) fn of(puzzle: &Puzzle) -> Self {
        Self::with_queens(puzzle, &[])
    }

    /// What is left once `queens` stand beside the pins.
    pub(crate) fn with_queens(puzzle: &Puzzle, queens: &[[usize; 2]]) -> Self {
        let (n, variation, mut leaps) = (puzzle.n(), puzzle.variation(), Vec::new());
        let (has_sums, period) =
            (variation.piece.has_sums(), if variation.wrap { n } else { 2 * n });
        let [mut rows, mut columns, mut sums, mut differences] =
            [n, n, 2 * n, 2 * n].map(Bits::full);
        for [row, column] in puzzle.pinned().chain(queens.iter().copied()) {
            let [sum, difference] = diagonals(n, row, column);
            rows.toggle(row);
            columns.toggle(column);
            let images = |line: usize| (line % period..2 * n).step_by(period);
            images(sum).filter(|_| has_sums).for_each(|line| sums.toggle(line));
            images(difference).for_each(|line| differences.toggle(line));
            leaps.extend(puzzle.leaps_from([row, column]));
        }
        leaps.sort_unstable();
        let mut open = Self { size: rows.count(), cells: Vec::new(), lines: Vec::new() };
        let mut numbers = [n, n, 2 * n, 2 * n].map(|lines| vec![u16::MAX; lines]);
        let mut number = |kind: usize, line: usize| {
            if numbers[kind][line] == u16::MAX {
                numbers[kind][line] = open.lines.len() as u16;
                open.lines.push((kind as u8, line as u32));
            }
            numbers[kind][line]
        };
        rows.iter().for_each(|row| _ = number(0, row));
        columns.iter().for_each(|column| _ = number(1, column));
        let starts: Vec<usize> = (0..n).step_by(64).filter(|&at| columns.window(at) != 0).collect();
        for (row, &start) in rows.iter().flat_map(|row| starts.iter().map(move |at| (row, at))) {
            let [sum, difference] = diagonals(n, row, start);
            let free = columns.window(start)
                & sums.window(sum)
                & differences.window(difference)
                & !puzzle.blocked().map_or(0, |blocked| blocked.window(row, start));
            let is_spared = |&offset: &usize| leaps.binary_search(&[row, start + offset]).is_err();
            open.cells.extend(ones(free).filter(is_spared).map(|offset| {
                let lines = [row, start + offset, sum + offset, difference + offset - 1];
                let kinds = [0, 1, if has_sums { 2 } else { 3 }, 3];
                kinds.map(|kind| number(kind, lines[kind].min(lines[kind].wrapping_sub(period))))
            }));
        }
        open
    }

    /// The row and column of a cell on the board.
    pub(crate) fn on_board(&self, cell: OpenCell) -> [usize; 2] {
        [0, 1].map(|kind| self.lines[usize::from(cell[kind])].1 as usize)
    }

    /// Sets `left` to the cells that share no line with any of `taken`. `is_taken` is scratch for a
    /// mark on each line.
    pub(crate) fn left_by(
        &self,
        taken: &[OpenCell],
        is_taken: &mut Vec<bool>,
        left: &mut Vec<OpenCell>,
    ) {
        is_taken.clear();
        is_taken.resize(self.lines.len(), false);
        taken.as_flattened().iter().for_each(|&line| is_taken[usize::from(line)] = true);
        left.resize(self.cells.len(), [0; 4]);
        let mut kept = 0;
        for cell in &self.cells {
            left[kept] = *cell;
            kept += usize::from(
                !cell.iter().fold(false, |any, &line| any | is_taken[usize::from(line)]),
            );
        }
        left.truncate(kept);
    }
}
