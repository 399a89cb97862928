//! The fast solver: fill the rows greedily, then find room for the few queens left over.
//!
//! `columns` is always a permutation. A queen is *seated* once it is in the diagonal sets, and
//! seated queens never attack each other, so one bit for each diagonal is enough.

use serde::{Deserialize, Serialize};

use super::Pins;
use super::pins::rows_and_columns;
use crate::Queens;
use crate::bits::Bits;
use crate::chain::Walked;
use crate::stream::Stream;

/// From this size the diagonal sets leave the nearer caches.
const PREFETCH_FROM: usize = 1 << 19;
/// How many tries ahead to prefetch.
const PREFETCH_LEAD: usize = 48;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Greedy {
    columns: Vec<u32>,
    diagonals: Diagonals,
    pinned: Bits,
    /// Rows that were seated before the filling began: the pins, and what a given board had right.
    preset: Bits,
    /// The row being filled. Unused columns wait in the rows from here on.
    row: usize,
    /// The row whose column is tried next. It sweeps from `row` to the end, over and over.
    cursor: usize,
    /// `row` when the sweep began.
    sweep_row: usize,
    /// The rows that found no seat.
    standing: Vec<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Diagonals {
    n: usize,
    sums: Bits,
    differences: Bits,
}

impl Diagonals {
    #[inline(always)]
    fn are_free(&self, row: usize, column: usize) -> bool {
        !(self.sums.contains(row + column) | self.differences.contains(column + self.n - row))
    }

    #[inline(always)]
    fn toggle(&mut self, row: usize, column: usize) {
        self.sums.toggle(row + column);
        self.differences.toggle(column + self.n - row);
    }

    /// Takes the diagonals of a cell if `wanted` and both are free. It does not branch, because
    /// no predictor could guess the answer.
    #[inline(always)]
    fn seat_if(&mut self, row: usize, column: usize, wanted: bool) -> bool {
        let seated = wanted & self.are_free(row, column);
        self.sums.insert_if(row + column, seated);
        self.differences.insert_if(column + self.n - row, seated);
        seated
    }
}

impl Greedy {
    pub(super) fn new(pins: &Pins, from: Option<&Queens>, stream: &mut Stream) -> Self {
        let n = pins.n;
        let mut greedy = Self {
            columns: vec![0; n],
            diagonals: Diagonals { n, sums: Bits::new(2 * n), differences: Bits::new(2 * n) },
            pinned: pins.rows(),
            preset: Bits::new(n),
            row: 0,
            cursor: 0,
            sweep_row: 0,
            standing: Vec::with_capacity(256),
        };
        greedy.restart(pins, from, stream);
        greedy
    }

    pub(super) fn restart(&mut self, pins: &Pins, from: Option<&Queens>, stream: &mut Stream) {
        self.diagonals.sums.clear();
        self.diagonals.differences.clear();
        self.preset.clear();
        self.standing.clear();
        let mut used = Bits::new(pins.n);
        let given = pins.cells.iter().copied().chain(from.into_iter().flat_map(rows_and_columns));
        for [row, column] in given {
            let vacant = !self.preset.contains(row) && !used.contains(column);
            if self.diagonals.seat_if(row, column, vacant) {
                self.preset.toggle(row);
                used.toggle(column);
                self.columns[row] = column as u32;
            }
        }
        self.deal_columns(&used, stream);
        self.begin_sweep(0);
    }

    /// Deals the unused columns to the empty rows in a scrambled order. A keyed bijection writes
    /// memory in sequence, where a shuffle would miss the cache once for each row.
    fn deal_columns(&mut self, used: &Bits, stream: &mut Stream) {
        const BATCH: usize = 256;
        let n = self.columns.len();
        let range = n.next_power_of_two().max(BATCH);
        let (mask, shift) = ((range - 1) as u32, range.ilog2().div_ceil(2));
        let keys: [[u32; 2]; 3] =
            [(); 3].map(|()| [stream.bits() as u32 | 1, stream.bits() as u32]);
        let scramble = |index: u32| {
            keys.iter().fold(index, |value, &[factor, offset]| {
                let value = value.wrapping_mul(factor).wrapping_add(offset) & mask;
                value ^ value >> shift
            })
        };
        let any_used = used.iter().next().is_some();
        let mut row = 0;
        for start in (0..range).step_by(BATCH) {
            let mut batch: [u32; BATCH] = std::array::from_fn(|at| scramble((start + at) as u32));
            let mut kept = 0;
            for at in 0..BATCH {
                batch[kept % BATCH] = batch[at];
                kept += usize::from((batch[at] as usize) < n);
            }
            for &column in &batch[..kept] {
                if any_used && used.contains(column as usize) {
                    continue;
                }
                while self.preset.contains(row) {
                    row += 1;
                }
                self.columns[row] = column;
                row += 1;
            }
        }
    }

    fn begin_sweep(&mut self, mut row: usize) {
        while self.preset.contains(row) {
            row += 1;
        }
        (self.row, self.cursor, self.sweep_row) = (row, row, row);
    }

    pub(super) fn is_solved(&self) -> bool {
        self.row == self.columns.len() && self.standing.is_empty()
    }

    pub(super) fn columns(&self) -> &[u32] {
        &self.columns
    }

    pub(super) fn into_columns(self) -> Vec<u32> {
        self.columns
    }

    /// Makes up to `steps` tries, each of one column in one row.
    pub(super) fn advance(&mut self, steps: u64, stream: &mut Stream) -> Walked {
        let (n, mut walked) = (self.columns.len(), Walked::default());
        while walked.steps < steps && self.row < n {
            let end = n.min(self.cursor.saturating_add((steps - walked.steps) as usize));
            walked +=
                if n < PREFETCH_FROM { self.fill::<false>(end) } else { self.fill::<true>(end) };
            if self.cursor == n {
                let fruitless = self.row == self.sweep_row;
                if fruitless {
                    self.standing.push(self.row);
                }
                self.begin_sweep(self.row + usize::from(fruitless));
            }
        }
        while walked.steps < steps && !self.standing.is_empty() {
            walked += Walked { steps: 1, accepted: self.repair(stream).into() };
        }
        walked
    }

    /// Moves the cursor to `end`, seating each column that fits the row being filled.
    fn fill<const PREFETCH: bool>(&mut self, end: usize) -> Walked {
        let (columns, diagonals) = (&mut self.columns[..], &mut self.diagonals);
        let (mut row, mut accepted) = (self.row, 0);
        for cursor in self.cursor..end {
            if PREFETCH && let Some(&ahead) = columns.get(cursor + PREFETCH_LEAD) {
                // By then the row has moved on too little to change the cache line, as a rule.
                let row = row + PREFETCH_LEAD / 3;
                diagonals.sums.prefetch(row + ahead as usize);
                diagonals.differences.prefetch((ahead as usize + diagonals.n).wrapping_sub(row));
            }
            let (column, waiting) = (columns[cursor], columns[row]);
            let offered = (cursor >= row) & !self.preset.contains(cursor);
            let seated = diagonals.seat_if(row, column as usize, offered);
            columns[cursor] = std::hint::select_unpredictable(seated, waiting, column);
            columns[row] = std::hint::select_unpredictable(seated, column, waiting);
            row += usize::from(seated);
            accepted += u64::from(seated);
            if self.preset.contains(row) {
                row = (row..diagonals.n)
                    .find(|&row| !self.preset.contains(row))
                    .unwrap_or(diagonals.n);
                if row == diagonals.n {
                    let steps = (cursor + 1 - self.cursor) as u64;
                    (self.row, self.cursor) = (row, cursor + 1);
                    return Walked { steps, accepted };
                }
            }
        }
        let steps = (end - self.cursor) as u64;
        (self.row, self.cursor) = (row, end);
        Walked { steps, accepted }
    }

    /// Swaps the columns of a standing queen and a random other, if at least one of them then has
    /// a seat. The number standing never grows, and the walk among equals escapes dead ends.
    fn repair(&mut self, stream: &mut Stream) -> bool {
        let mut draw = stream.draw();
        let (slot, other) = (draw.below(self.standing.len()), draw.below(self.columns.len()));
        let row = self.standing[slot];
        let (column, other_column) = (self.columns[row] as usize, self.columns[other] as usize);
        if self.pinned.contains(other) {
            return false;
        }
        let was_seated = !self.standing.contains(&other);
        if was_seated {
            self.diagonals.toggle(other, other_column);
        }
        let row_seated = self.diagonals.seat_if(row, other_column, true);
        let other_seated = self.diagonals.seat_if(other, column, other != row);
        if !(row_seated || other_seated) {
            self.diagonals.seat_if(other, other_column, was_seated);
            return false;
        }
        self.columns.swap(row, other);
        self.standing.retain(|&standing| standing != row && standing != other);
        match (row_seated, other_seated) {
            (false, _) => self.standing.push(row),
            (_, false) if other != row => self.standing.push(other),
            _ => {}
        }
        true
    }
}
