//! A permutation, with a counter for each diagonal.
#![allow(unsafe_code)]

use queens_mcmc::{Draw, Problem, Segment, Stream, Walked};

use crate::geometry::{Blocked, ln_factorial};

/// What a cell adds to the energy by being blocked.
#[inline(always)]
pub(super) fn penalty(blocked: Option<&Blocked>, row: usize, column: usize) -> u32 {
    blocked.is_some_and(|blocked| blocked.contains(row, column)).into()
}

/// Queen `i` stands at `rows[i], columns[i]`; the pinned queens come last.
///
/// The step loop indexes without checks. It relies on `movable <= n`, on `n` rows and columns
/// that are all below `n`, and on `2n` counters of each kind; `new` establishes all three.
#[derive(Clone, Debug)]
pub(super) struct Permutation {
    pub(super) rows: Vec<u32>,
    pub(super) columns: Vec<u32>,
    pub(super) movable: usize,
    /// Whether queen `i` is in row `i`, as it is without pins.
    is_in_row_order: bool,
    /// Queens on each diagonal `row + column`. Even all N on one cannot wrap a counter.
    pub(super) sums: Vec<u32>,
    /// Queens on each diagonal `column − row + n`.
    pub(super) differences: Vec<u32>,
    pub(super) energy: u64,
}

impl Permutation {
    /// `None` unless the queens lie on their board.
    pub(super) fn new(
        rows: Vec<u32>,
        columns: Vec<u32>,
        movable: usize,
        blocked: Option<&Blocked>,
    ) -> Option<Self> {
        let n = rows.len();
        let inside = rows.iter().chain(&columns).all(|&at| (at as usize) < n);
        if !inside
            || columns.len() != n
            || movable > n
            || blocked.is_some_and(|blocked| blocked.n() != n)
        {
            return None;
        }
        let (mut sums, mut differences, mut energy) = (vec![0; 2 * n], vec![0; 2 * n], 0);
        for (&row, &column) in rows.iter().zip(&columns) {
            let (row, column) = (row as usize, column as usize);
            energy += u64::from(penalty(blocked, row, column));
            for count in [&mut sums[row + column], &mut differences[column + n - row]] {
                energy += u64::from(*count);
                *count += 1;
            }
        }
        let is_in_row_order = rows.iter().copied().eq(0..n as u32);
        Some(Self { rows, columns, movable, is_in_row_order, sums, differences, energy })
    }

    #[inline(always)]
    pub(super) fn n(&self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    pub(super) fn cell(&self, queen: usize) -> (usize, usize) {
        // SAFETY: every queen is drawn below `movable`, counted below `n`, or checked by `refresh`.
        unsafe {
            (*self.rows.get_unchecked(queen) as usize, *self.columns.get_unchecked(queen) as usize)
        }
    }

    #[inline(always)]
    pub(super) fn diagonals(&self, queen: usize) -> [usize; 2] {
        let (row, column) = self.cell(queen);
        [row + column, column + self.n() - row]
    }

    /// The queens on the two diagonals through a cell. One standing on it counts twice.
    #[inline(always)]
    pub(super) fn load(&self, row: usize, column: usize) -> u32 {
        // SAFETY: rows and columns are below n, so every offset is below 2n.
        unsafe {
            *self.sums.as_ptr().add(row).add(column)
                + *self.differences.as_ptr().add(self.n()).sub(row).add(column)
        }
    }

    /// ΔE, less its surcharge, of exchanging the columns of the queens on two cells.
    #[inline(always)]
    fn exchange(&self, (r1, c1): (usize, usize), (r2, c2): (usize, usize)) -> i32 {
        // The four old diagonals count the two queens themselves.
        let (new, old) =
            (self.load(r1, c2) + self.load(r2, c1), self.load(r1, c1) + self.load(r2, c2));
        (new + 4).wrapping_sub(old) as i32
    }

    #[inline(always)]
    fn count(&mut self, row: usize, column: usize, change: i32) {
        let n = self.n();
        // SAFETY: as in `load`.
        let counts = unsafe {
            [
                self.sums.get_unchecked_mut(row + column),
                self.differences.get_unchecked_mut(column + n - row),
            ]
        };
        for count in counts {
            *count = count.wrapping_add_signed(change);
        }
    }
}

/// The swap chain where no cell is blocked.
impl Problem for Permutation {
    type State = Vec<u32>;
    type Move = [usize; 2];

    fn state(&self) -> &Vec<u32> {
        &self.columns
    }

    #[inline(always)]
    fn energy(&self) -> u64 {
        self.energy
    }

    fn ln_states(&self) -> f64 {
        ln_factorial(self.movable)
    }

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        let first = draw.below(self.movable);
        [first, draw.below_except(self.movable, first)]
    }

    #[inline(always)]
    fn delta(&self, [first, second]: [usize; 2]) -> i64 {
        self.exchange(self.cell(first), self.cell(second)).into()
    }

    /// Queens that share a diagonal were counted twice on it, and share the crossing one after.
    #[inline(always)]
    fn surcharge(&self, [first, second]: [usize; 2]) -> i64 {
        let ((r1, c1), (r2, c2)) = (self.cell(first), self.cell(second));
        2 * i64::from(r1.abs_diff(r2) == c1.abs_diff(c2))
    }

    #[inline(always)]
    fn make(&mut self, [first, second]: [usize; 2], delta: i64) {
        let ((r1, c1), (r2, c2)) = (self.cell(first), self.cell(second));
        self.count(r1, c1, -1);
        self.count(r2, c2, -1);
        self.count(r1, c2, 1);
        self.count(r2, c1, 1);
        self.columns.swap(first, second);
        self.energy = self.energy.wrapping_add_signed(delta);
    }

    #[inline]
    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        if !self.is_in_row_order {
            return segment
                .run_sieved(self, stream, |board, draw| board.delta(board.propose(draw)) > 0);
        }
        segment.run_sieved(self, stream, |board, draw| {
            let [first, second] = board.propose(draw).map(|queen| (queen, board.cell(queen).1));
            board.exchange(first, second) > 0
        })
    }
}
