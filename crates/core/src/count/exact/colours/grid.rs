//! A board's open cells, by the parity of their lines. Line 2i + p is number i of parity p.

use std::iter::successors;

use serde::{Deserialize, Serialize};

use crate::Puzzle;
use crate::board::open::OpenCells;

pub(super) const EVEN: usize = 0;
pub(super) const ODD: usize = 1;

/// Some lines of one parity.
pub(super) type Set = u16;

/// From the whole down to the empty one.
pub(super) fn subsets(whole: Set) -> impl Iterator<Item = Set> {
    successors(Some(whole), move |set| Some(set.checked_sub(1)? & whole))
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Grid {
    pub(super) n: usize,
    /// Those without a pin, by parity.
    pub(super) rows: [Set; 2],
    pub(super) columns: [Set; 2],
    /// The open cells of each row, by the parity of their columns.
    pub(super) open: [[Set; 2]; 32],
    pub(super) is_empty: bool,
}

impl Grid {
    pub(super) fn of(puzzle: &Puzzle) -> Self {
        let insert = |sets: &mut [Set; 2], line: usize| sets[line % 2] |= 1 << (line / 2);
        let (left, mut lines, mut open) = (OpenCells::of(puzzle), [[0; 2]; 2], [[0; 2]; 32]);
        for &(kind, line) in &left.lines[..2 * left.size] {
            insert(&mut lines[usize::from(kind)], line as usize);
        }
        for [row, column] in left.cells.iter().map(|&cell| left.on_board(cell)) {
            insert(&mut open[row], column);
        }
        Self { n: puzzle.n(), rows: lines[0], columns: lines[1], open, is_empty: puzzle.is_empty() }
    }

    /// The light queens on odd lines, if so many are on even ones. The other even rows take odd
    /// columns, and these take the rest.
    pub(super) fn odd_queens(&self, even: u32) -> Option<u32> {
        let odd =
            (self.columns[ODD].count_ones() + even).checked_sub(self.rows[EVEN].count_ones())?;
        (odd <= self.rows[ODD].count_ones()).then_some(odd)
    }
}
