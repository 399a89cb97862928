//! The knight's moves of superqueens, in a population that fills its rows in a fixed order.
//!
//! A row's queen matters until the rows within two of it are filled. A particle keeps its column in a
//! *slot* for that long, so rows that are filled outward from the centre need only a few.

use serde::{Deserialize, Serialize};

/// The rows and the columns between the two ends of each leap.
const GAPS: [(isize, usize); 4] = [(-2, 1), (-1, 2), (1, 2), (2, 1)];
const NONE: u32 = u32::MAX;

/// The default is for a piece that does not leap.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Leaps {
    /// For each row, its place in the order and its slot. A pinned row has neither.
    rows: Vec<[u32; 2]>,
    pub(super) slots: usize,
}

impl Leaps {
    pub(super) fn new(n: usize, order: &[usize]) -> Self {
        let (mut leaps, mut spare) = (Self { rows: vec![[NONE; 2]; n], slots: 0 }, Vec::new());
        (0..).zip(order).for_each(|(place, &row)| leaps.rows[row][0] = place);
        for (place, &row) in (0..).zip(order) {
            leaps.rows[row][1] = spare.pop().unwrap_or(leaps.slots as u32);
            leaps.slots = leaps.slots.max(leaps.rows[row][1] as usize + 1);
            for done in leaps.near(row).map(|near| near.0).chain([row]) {
                let last = leaps
                    .near(done)
                    .map(|near| near.0)
                    .chain([done])
                    .map(|it| leaps.rows[it][0])
                    .max();
                spare.extend((last == Some(place)).then_some(leaps.rows[done][1]));
            }
        }
        leaps
    }

    /// The rows without a pin that a leap from `row` reaches, each with the gap between the columns.
    #[inline(always)]
    fn near(&self, row: usize) -> impl Iterator<Item = (usize, usize)> {
        let near =
            GAPS.into_iter().map(move |(rows, columns)| (row.wrapping_add_signed(rows), columns));
        near.filter(|near| self.rows.get(near.0).is_some_and(|it| it[0] != NONE))
    }

    /// Where the column of `row` goes, if it is kept.
    #[inline(always)]
    pub(super) fn slot(&self, row: usize) -> Option<usize> {
        self.rows.get(row).map(|it| it[1] as usize)
    }

    /// The slots of those of the first `filled` rows whose queens leap into `row`, each with the gap
    /// between the columns.
    #[inline(always)]
    pub(super) fn reaching(
        &self,
        row: usize,
        filled: usize,
    ) -> impl Iterator<Item = (usize, usize)> {
        let filled = self.near(row).filter(move |near| (self.rows[near.0][0] as usize) < filled);
        filled.map(|(row, gap)| (self.rows[row][1] as usize, gap))
    }

    /// Takes the columns that those queens attack out of `open`. `slots` are those of one particle.
    #[inline(always)]
    pub(super) fn close(&self, [row, filled]: [usize; 2], slots: &[u64], open: &mut [u64]) {
        for (slot, gap) in self.reaching(row, filled) {
            for column in [(slots[slot] as usize).wrapping_sub(gap), slots[slot] as usize + gap] {
                open.get_mut(column / 64)
                    .into_iter()
                    .for_each(|word| *word &= !(1 << (column % 64)));
            }
        }
    }
}
