//! The tables of a board with few attacks. They are bytes, to fit the fastest cache, and each queen
//! keeps its attackers, so that a rejected swap reads four counters and not eight.
#![allow(unsafe_code)]

use super::permutation::{Permutation, penalty};
use crate::Blocked;
use crate::puzzle::diagonals;

/// With no more queens on a diagonal, a swap's counters and attackers fit a signed byte.
const MOST_QUEENS: u8 = 30;

/// `counts` and `owners` have 2N sums and then 2N differences.
#[derive(Clone, Debug)]
pub(super) struct ColdTables {
    counts: Vec<u8>,
    /// The XOR of the queens on each diagonal, which names a queen that is alone there.
    owners: Vec<u16>,
    /// What each queen adds to the energy of the others.
    attackers: Vec<u8>,
    /// Whether they stand in for the counters of the permutation, which are then out of date.
    pub(super) are_used: bool,
}

#[inline(always)]
fn lines(n: usize, row: usize, column: usize) -> [usize; 2] {
    let [sum, difference] = diagonals(n, row, column);
    [sum, 2 * n + difference]
}

impl ColdTables {
    pub(super) fn new(n: usize) -> Self {
        let n = if n <= u16::MAX.into() { n } else { 0 };
        Self {
            counts: vec![0; 4 * n],
            owners: vec![0; 4 * n],
            attackers: vec![0; n],
            are_used: false,
        }
    }

    /// Takes over from the counters of `board`, if it fits.
    pub(super) fn take_over(&mut self, board: &Permutation, blocked: Option<&Blocked>) {
        let (n, [sums, differences]) = (board.n(), board.counts());
        let fullest = |counts: &[u32]| counts.iter().fold(0, |most, &count| count.max(most));
        self.are_used = self.attackers.len() == n
            && fullest(sums).max(fullest(differences)) < MOST_QUEENS.into();
        if self.are_used {
            for (bytes, counts) in self.counts.chunks_mut(2 * n).zip(board.counts()) {
                bytes.iter_mut().zip(counts).for_each(|(byte, &count)| *byte = count as u8);
            }
            self.owners.fill(0);
            for queen in 0..n {
                let [row, column] = board.cell(queen);
                lines(n, row, column)
                    .into_iter()
                    .for_each(|line| self.owners[line] ^= queen as u16);
            }
            self.recount_all(board, blocked);
        }
    }

    #[cold]
    pub(super) fn hand_back(&mut self, board: &mut Permutation) {
        if std::mem::take(&mut self.are_used) {
            board.recount();
        }
    }

    /// ΔE of a swap, less its surcharge and any blocked cells that it enters.
    ///
    /// # Safety
    /// The tables have been used with `board`, and both queens are below N. `ROW_ORDER` is false, or
    /// the board is in row order.
    #[inline(always)]
    pub(super) unsafe fn least_delta<const ROW_ORDER: bool>(
        &self,
        board: &Permutation,
        [first, second]: [usize; 2],
    ) -> i8 {
        // SAFETY: rows and columns are below N, so their diagonals lie in `counts`.
        unsafe {
            std::hint::assert_unchecked(first < board.n() && second < board.n());
            let ([r1, c1], [r2, c2]) = (board.cell(first), board.cell(second));
            let [r1, r2] = if ROW_ORDER { [first, second] } else { [r1, r2] };
            let [sums, differences] =
                lines(board.n(), 0, 0).map(|line| self.counts.as_ptr().add(line));
            let load = |row: usize, column: usize| {
                (*sums.add(row + column))
                    .wrapping_add(*differences.offset(column as isize - row as isize))
            };
            let lost = (*self.attackers.get_unchecked(first))
                .wrapping_add(*self.attackers.get_unchecked(second));
            load(r1, c2).wrapping_add(load(r2, c1)).wrapping_sub(lost) as i8
        }
    }

    /// ΔE of a swap, less its surcharge.
    #[inline(always)]
    pub(super) fn delta(
        &self,
        board: &Permutation,
        blocked: Option<&Blocked>,
        pair: [usize; 2],
    ) -> i64 {
        let ([r1, c1], [r2, c2]) = (board.cell(pair[0]), board.cell(pair[1]));
        assert!(self.are_used);
        // SAFETY: `cell` has checked both queens.
        let least = unsafe { self.least_delta::<false>(board, pair) };
        i64::from(least) + i64::from(penalty(blocked, r1, c2) + penalty(blocked, r2, c1))
    }

    #[inline(always)]
    pub(super) fn swap(
        &mut self,
        board: &mut Permutation,
        blocked: Option<&Blocked>,
        pair: [usize; 2],
        delta: i64,
    ) {
        let (n, [r1, c1], [r2, c2]) = (board.n(), board.cell(pair[0]), board.cell(pair[1]));
        assert!(self.are_used);
        board.swap_uncounted(pair, delta);
        let moves = [(r1, c1), (r2, c2), (r1, c2), (r2, c1)];
        // Most swaps take two peaceful queens to empty diagonals, which needs no reading.
        if i64::from(self.attackers[pair[0]] | self.attackers[pair[1]]) | delta == 0 {
            for (at, (row, column)) in moves.into_iter().enumerate() {
                for line in lines(n, row, column) {
                    // SAFETY: the tables are in use, so they have the diagonals of any cell.
                    let (count, owners) = unsafe { self.line(line) };
                    (*count, *owners) = if at < 2 { (0, 0) } else { (1, pair[at % 2] as u16) };
                }
            }
            return;
        }
        self.swap_attacked(board, blocked, pair, moves);
    }

    /// # Safety
    /// `line` is one of the [`lines`] of a cell, and the tables are in use.
    #[inline(always)]
    unsafe fn line(&mut self, line: usize) -> (&mut u8, &mut u16) {
        // SAFETY: both tables then have 4N entries.
        unsafe { (self.counts.get_unchecked_mut(line), self.owners.get_unchecked_mut(line)) }
    }

    /// `moves` has the two cells that were left, and then the two that were entered.
    #[inline(never)]
    fn swap_attacked(
        &mut self,
        board: &mut Permutation,
        blocked: Option<&Blocked>,
        pair: [usize; 2],
        moves: [(usize, usize); 4],
    ) {
        // For each of the eight diagonals, how many other queens it has, and their XOR.
        let (mut others, mut met, [(r1, c1), (r2, c2), ..]) = ([(0, 0); 8], 0, moves);
        for (at, (row, column)) in moves.into_iter().enumerate() {
            for (kind, line) in lines(board.n(), row, column).into_iter().enumerate() {
                // SAFETY: as in `swap`, the one caller.
                let (count, owners) = unsafe { self.line(line) };
                let (before, is_entered) = ((*count, *owners), at >= 2);
                *count = count.wrapping_add_signed(if is_entered { 1 } else { -1 });
                *owners ^= pair[at % 2] as u16;
                others[2 * at + kind] = if is_entered { before } else { (*count, *owners) };
                met |= others[2 * at + kind].0;
            }
        }
        if met > 1 || r1.abs_diff(r2) == c1.abs_diff(c2) {
            return self.recount_crowd(board, blocked, others.map(|it| it.0));
        }
        // An empty diagonal names queen 0, and adds nothing to it.
        for (at, (count, queen)) in others.into_iter().enumerate() {
            let attackers = &mut self.attackers[usize::from(queen)];
            *attackers = if at < 4 { *attackers - count } else { *attackers + count };
        }
        self.attackers[pair[0]] = others[4].0 + others[5].0 + penalty(blocked, r1, c2) as u8;
        self.attackers[pair[1]] = others[6].0 + others[7].0 + penalty(blocked, r2, c1) as u8;
    }

    /// After a swap that met two queens on one diagonal, whom an XOR cannot name.
    #[cold]
    #[inline(never)]
    fn recount_crowd(&mut self, board: &mut Permutation, blocked: Option<&Blocked>, met: [u8; 8]) {
        match met.iter().all(|&count| count < MOST_QUEENS) {
            true => self.recount_all(board, blocked),
            false => self.hand_back(board),
        }
    }

    fn recount_all(&mut self, board: &Permutation, blocked: Option<&Blocked>) {
        let cells = board.rows().iter().zip(board.columns());
        for (attackers, (&row, &column)) in self.attackers.iter_mut().zip(cells) {
            let (row, column) = (row as usize, column as usize);
            let [sum, difference] = lines(board.n(), row, column);
            *attackers = self.counts[sum] + self.counts[difference] - 2
                + penalty(blocked, row, column) as u8;
        }
    }
}
