//! A permutation, with a counter for each diagonal.
#![allow(unsafe_code)]

use std::convert::identity;
use std::hint::select_unpredictable;

use queens_mcmc::{Choices, Draw, Problem, Segment, Stream, Walked};

use crate::Blocked;
use crate::puzzle::{diagonals, ln_factorial};

/// With fewer queens than this for each attack, over a fifth of the swaps are accepted.
const HOT_QUEENS_PER_ATTACK: u64 = 4;

/// What a cell adds to the energy by being blocked.
#[inline(always)]
pub(super) fn penalty(blocked: Option<&Blocked>, row: usize, column: usize) -> u32 {
    blocked.is_some_and(|blocked| blocked.contains(row, column)).into()
}

/// How the diagonals are counted. Sums that a piece lacks all have 0. On the torus, diagonals that are N
/// apart are one line, and both have its count.
#[derive(Clone, Copy, Debug)]
pub(super) struct Diagonals {
    pub(super) has_sums: bool,
    pub(super) wrap: bool,
}

impl Diagonals {
    const ORDINARY: Self = Self { has_sums: true, wrap: false };
}

/// Queen `i` stands at `rows[i], columns[i]`; the pinned queens come last.
///
/// The counters are read without checks. That relies on `movable <= n`, on `n` rows and columns
/// that are all below `n`, and on `2n` counters of each kind. `new` establishes all three, and
/// nothing outside this file can change them.
#[derive(Clone, Debug)]
pub(super) struct Permutation {
    rows: Vec<u32>,
    columns: Vec<u32>,
    movable: usize,
    is_in_row_order: bool,
    /// The queens on each of the [`diagonals`]. Even all N on one cannot wrap a counter.
    counts: [Vec<u32>; 2],
    energy: u64,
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
        let cells = rows.iter().zip(&columns).filter(|_| blocked.is_some());
        let energy =
            cells.map(|(&r, &c)| u64::from(penalty(blocked, r as usize, c as usize))).sum();
        let is_in_row_order = rows.iter().copied().eq(0..n as u32);
        let counts = [vec![0; 2 * n], vec![0; 2 * n]];
        let mut board = Self { rows, columns, movable, is_in_row_order, counts, energy };
        board.energy += board.recount();
        Some(board)
    }

    #[inline(always)]
    pub(super) fn n(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn rows(&self) -> &[u32] {
        &self.rows
    }

    pub(super) fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// How many queens are not pinned.
    #[inline(always)]
    pub(super) fn movable(&self) -> usize {
        self.movable
    }

    #[inline(always)]
    pub(super) fn choices(&self) -> Choices {
        Choices::Distinct(self.movable)
    }

    /// Whether queen `i` is in row `i`, as it is without pins.
    pub(super) fn is_in_row_order(&self) -> bool {
        self.is_in_row_order
    }

    /// Whether so many swaps are accepted that a branch on it costs more than their writes.
    #[inline(always)]
    fn is_hot(&self) -> bool {
        self.energy * HOT_QUEENS_PER_ATTACK > self.movable as u64
    }

    #[inline(always)]
    pub(super) fn counts(&self) -> &[Vec<u32>; 2] {
        &self.counts
    }

    /// The row and column of a queen.
    #[inline(always)]
    pub(super) fn cell(&self, queen: usize) -> [usize; 2] {
        assert!(queen < self.n());
        // SAFETY: there are N rows and N columns.
        unsafe {
            [*self.rows.get_unchecked(queen) as usize, *self.columns.get_unchecked(queen) as usize]
        }
    }

    #[inline(always)]
    pub(super) fn diagonals(&self, queen: usize) -> [usize; 2] {
        let [row, column] = self.cell(queen);
        diagonals(self.n(), row, column)
    }

    /// The queens on the two diagonals through the cell in the row of one queen and the column of
    /// another. One standing on it counts twice.
    #[inline(always)]
    pub(super) fn load(&self, row_of: usize, column_of: usize) -> u32 {
        // SAFETY: the row and the column are those of queens.
        unsafe { self.load_unchecked(self.cell(row_of)[0], self.cell(column_of)[1]) }
    }

    /// # Safety
    /// `row` and `column` are below N.
    #[inline(always)]
    unsafe fn load_unchecked(&self, row: usize, column: usize) -> u32 {
        let ([sums, differences], [sum, difference]) = (&self.counts, diagonals(self.n(), row, 0));
        // SAFETY: diagonals are below 2N. Each row's pointers serve both columns of a swap.
        unsafe {
            *sums.as_ptr().add(sum).add(column) + *differences.as_ptr().add(difference).add(column)
        }
    }

    /// ΔE, less its surcharge, of exchanging the columns of the queens on two cells.
    ///
    /// # Safety
    /// The rows and columns are below N.
    #[inline(always)]
    unsafe fn exchange(&self, [r1, c1]: [usize; 2], [r2, c2]: [usize; 2]) -> i32 {
        // SAFETY: the caller's promise is passed on.
        let load = |row, column| unsafe { self.load_unchecked(row, column) };
        // The four old diagonals count the two queens themselves.
        (load(r1, c2) + load(r2, c1) + 4).wrapping_sub(load(r1, c1) + load(r2, c2)) as i32
    }

    /// Makes a swap but for the counters, which are wrong until [`Self::recount`].
    #[inline(always)]
    pub(super) fn swap_uncounted(&mut self, [first, second]: [usize; 2], delta: i64) {
        self.columns.swap(first, second);
        self.energy = self.energy.wrapping_add_signed(delta);
    }

    /// Sets the counters, and returns the attacking pairs.
    pub(super) fn recount(&mut self) -> u64 {
        self.recount_as(Diagonals::ORDINARY)
    }

    /// Likewise for any diagonals.
    #[inline(always)]
    pub(super) fn recount_as(&mut self, rule: Diagonals) -> u64 {
        let mut pairs = 0;
        self.counts.iter_mut().for_each(|counts| counts.fill(0));
        for queen in 0..self.n() {
            pairs += u64::from(self.load(queen, queen));
            // SAFETY: the cell is that of a queen.
            unsafe { self.count(rule, self.cell(queen), 1) };
        }
        pairs
    }

    /// # Safety
    /// `row` and `column` are below N.
    #[inline(always)]
    unsafe fn count(&mut self, rule: Diagonals, [row, column]: [usize; 2], change: u32) {
        let n = self.n();
        for (family, line) in diagonals(n, row, column).into_iter().enumerate() {
            // Unlike `skip`, this leaves no trace where the rule is a constant.
            if family == 0 && !rule.has_sums {
                continue;
            }
            let counts = &mut self.counts[family];
            // SAFETY: a diagonal is below 2N, and so is the one that is N from it.
            unsafe {
                let count = counts.get_unchecked(line).wrapping_add(change);
                *counts.get_unchecked_mut(line) = count;
                if rule.wrap {
                    *counts.get_unchecked_mut(line.wrapping_sub(n).min(line + n)) = count;
                }
            }
        }
    }

    /// Swaps two queens if `is_made`, and else writes back what there was, without a branch.
    #[inline(always)]
    pub(super) fn swap_if(
        &mut self,
        rule: Diagonals,
        is_made: bool,
        [first, second]: [usize; 2],
        delta: i64,
    ) {
        let ([r1, c1], [r2, c2]) = (self.cell(first), self.cell(second));
        let (less, more) = (u32::from(is_made).wrapping_neg(), u32::from(is_made));
        // SAFETY: the rows and columns are those of queens.
        unsafe {
            self.count(rule, [r1, c1], less);
            self.count(rule, [r2, c2], less);
            self.count(rule, [r1, c2], more);
            self.count(rule, [r2, c1], more);
        }
        let flipped = select_unpredictable(is_made, (c1 ^ c2) as u32, 0);
        // SAFETY: `cell` has checked both.
        unsafe {
            *self.columns.get_unchecked_mut(first) = c1 as u32 ^ flipped;
            *self.columns.get_unchecked_mut(second) = c2 as u32 ^ flipped;
        }
        self.energy = self.energy.wrapping_add_signed(select_unpredictable(is_made, delta, 0));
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
        self.choices().pick(draw)
    }

    #[inline(always)]
    fn delta(&self, [first, second]: [usize; 2]) -> i64 {
        // SAFETY: the cells are those of queens.
        unsafe { self.exchange(self.cell(first), self.cell(second)) }.into()
    }

    /// Queens that share a diagonal were counted twice on it, and share the crossing one after.
    #[inline(always)]
    fn surcharge(&self, [first, second]: [usize; 2]) -> i64 {
        let ([r1, c1], [r2, c2]) = (self.cell(first), self.cell(second));
        2 * i64::from((r1 + c1 == r2 + c2) | (r1 + c2 == r2 + c1))
    }

    #[inline(always)]
    fn make(&mut self, pair: [usize; 2], delta: i64) {
        self.swap_if(Diagonals::ORDINARY, true, pair, delta);
    }

    #[inline(always)]
    fn make_if(&mut self, is_accepted: bool, pair: [usize; 2], delta: i64) {
        if self.is_hot() {
            self.swap_if(Diagonals::ORDINARY, is_accepted, pair, delta);
        } else if is_accepted {
            self.make(pair, delta);
        }
    }

    #[inline]
    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        match self.choices() {
            _ if self.movable < 2 => segment.idle(),
            choices if self.is_hot() => segment.run_in_bulk(self, stream, choices, identity),
            choices => segment.run_screened(
                self,
                stream,
                choices,
                identity,
                #[inline(always)]
                |board, pair| board.delta(pair) as i32,
            ),
        }
    }
}
