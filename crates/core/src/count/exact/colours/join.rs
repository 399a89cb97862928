//! Counting the pairs of placements, from the two quarters of one colour, that share no diagonal.
//!
//! Each lane has a list of one quarter's placements, a bit for each. A placement of the other quarter
//! meets all of them at once, by an OR over its queens' cells.

use super::grid::Set;
use super::quarter::{Placement, Placements};
use crate::simd::{Lanes, U32x16};

pub(super) const LANES: usize = 16;
/// The columns of a quarter.
const COLUMNS: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Attacks {
    /// For each 32 placements of the lists, those that attack each cell of the other quarter's rows.
    cells: Vec<[U32x16; COLUMNS]>,
    /// The rows of the other quarter.
    rows: usize,
    /// The length of each lane's list.
    lengths: U32x16,
}

/// The two diagonals of a cell, numbered below 64 among those of its colour.
#[inline(always)]
fn diagonals(row: usize, column: usize) -> [usize; 2] {
    [(row + column) / 2 % 32, 32 + (32 + row - column) / 2 % 32]
}

impl Attacks {
    /// Gives each lane the placements of `ours` on one of the `sets` of columns.
    #[inline(always)]
    pub(super) fn load(
        &mut self,
        lanes: impl Lanes,
        ours: &Placements,
        sets: impl Iterator<Item = Set>,
        other: &Placements,
    ) {
        let mut lists: [&[Placement]; LANES] = [&[]; LANES];
        lists.iter_mut().zip(sets).for_each(|(list, set)| *list = ours.on(set));
        (self.rows, self.lengths) = (other.rows.len(), U32x16(lists.map(|list| list.len() as u32)));
        self.cells.clear();
        for first in (0..lists.iter().map(|list| list.len()).max().unwrap_or(0)).step_by(32) {
            let mut lines = [U32x16::default(); 64];
            for (slot, &row) in ours.rows.iter().enumerate() {
                let mut queens = [U32x16::default(); COLUMNS];
                for (lane, list) in lists.iter().enumerate() {
                    for (bit, placement) in list.iter().skip(first).take(32).enumerate() {
                        queens[(placement >> (4 * slot)) as usize % COLUMNS].0[lane] |= 1 << bit;
                    }
                }
                for (number, queens) in queens.into_iter().enumerate() {
                    for line in diagonals(row, 2 * number + ours.parity) {
                        lines[line] = lanes.or(lines[line], queens);
                    }
                }
            }
            for &row in &other.rows {
                let mut cells = [U32x16::default(); COLUMNS];
                for (number, cell) in cells.iter_mut().enumerate() {
                    let [sum, difference] = diagonals(row, 2 * number + other.parity);
                    *cell = lanes.or(lines[sum], lines[difference]);
                }
                self.cells.push(cells);
            }
        }
    }

    /// The work of [`Self::peaceful_pairs`].
    #[inline(always)]
    pub(super) fn look_ups(&self, others: &[Placement]) -> u64 {
        (self.cells.len() * others.len()) as u64
    }

    /// For each lane, the pairs of one of its placements and one of `others` that share no diagonal.
    #[inline(always)]
    pub(super) fn peaceful_pairs(&self, lanes: impl Lanes, others: &[Placement]) -> U32x16 {
        // Four placements at a time share the loop over the rows, and keep the loads busy.
        let (fours, rest) = others.as_chunks::<4>();
        let mut clashes = U32x16::default();
        for cells in self.cells.chunks_exact(self.rows.max(1)) {
            for &placements in fours {
                clashes = add_clashes(lanes, clashes, cells, placements);
            }
            for &placement in rest {
                clashes = add_clashes(lanes, clashes, cells, [placement]);
            }
        }
        self.lengths.zip(clashes, |length, clashes| {
            length.wrapping_mul(others.len() as u32).wrapping_sub(clashes)
        })
    }
}

#[inline(always)]
fn add_clashes<const AT_ONCE: usize>(
    lanes: impl Lanes,
    mut clashes: U32x16,
    cells: &[[U32x16; COLUMNS]],
    mut placements: [Placement; AT_ONCE],
) -> U32x16 {
    let mut attackers = [U32x16::default(); AT_ONCE];
    for row in cells {
        for (attackers, placement) in attackers.iter_mut().zip(&mut placements) {
            *attackers = lanes.or(*attackers, row[*placement as usize % COLUMNS]);
            *placement >>= 4;
        }
    }
    for attackers in attackers {
        clashes = lanes.add_ones(clashes, attackers);
    }
    clashes
}
