//! The swap chain: a permutation, with a counter for each diagonal.
#![allow(unsafe_code)]

mod focus;
mod luck;

pub(crate) use focus::Focus;
pub(crate) use luck::Luck;
use serde::{Deserialize, Serialize};

use self::focus::Attacked;
use self::luck::Watched;
use super::Pins;
use crate::Queens;
use crate::chain::{Leg, Problem, Walked};
use crate::error::{Invalid, require};
use crate::stream::{Draw, Stream};

/// Queen `i` stands at `rows[i], columns[i]`; the pinned queens come last.
///
/// The step loop indexes without checks. It relies on `movable <= n`, on `n` rows and columns
/// that are all below `n`, and on `2n` counters of each kind; `try_from` establishes all three.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Saved", into = "Saved")]
pub(crate) struct SwapBoard {
    saved: Saved,
    /// Queens on each diagonal `row + column`. Even all N on one cannot wrap a counter.
    sums: Vec<u32>,
    /// Queens on each diagonal `column − row + n`.
    differences: Vec<u32>,
    energy: u64,
    /// Present once the board is ready for focused swaps.
    attacked: Option<Box<Attacked>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Saved {
    rows: Vec<u32>,
    columns: Vec<u32>,
    movable: usize,
    /// Only in a checkpoint: the order of the attacked queens, which decides whom a draw names.
    attacked: Option<Vec<u32>>,
}

impl SwapBoard {
    /// Starts from `from`, repaired to a permutation, or else from a uniformly random one.
    pub(crate) fn new(pins: &Pins, from: Option<&Queens>, stream: &mut Stream) -> Self {
        let by_row = pins.permutation(from, stream);
        let mut rows = Vec::with_capacity(pins.n);
        rows.extend(pins.free_rows().chain(pins.cells.iter().map(|pin| pin[0])).map(|r| r as u32));
        let columns = rows.iter().map(|&row| by_row[row as usize]).collect();
        Self::try_from(Saved { rows, columns, movable: pins.free(), attacked: None })
            .expect("a permutation lies on its board")
    }

    pub(crate) fn movable(&self) -> usize {
        self.saved.movable
    }

    pub(crate) fn energy(&self) -> u64 {
        self.energy
    }

    pub(crate) fn sites(&self) -> &[u32] {
        &self.saved.columns
    }

    pub(crate) fn queens_at(&self, sites: &[u32]) -> Queens {
        let mut columns = vec![0; sites.len()];
        for (&row, &column) in self.saved.rows.iter().zip(sites) {
            columns[row as usize] = column;
        }
        Queens::of_columns(columns)
    }

    /// Makes the room that focused swaps need, so that they do not allocate.
    pub(crate) fn ready_for_focus(self) -> Self {
        Self { attacked: Some(Box::new(Attacked::with_room(self.saved.rows.len()))), ..self }
    }

    fn borrow(&mut self) -> (Swaps<'_>, &mut Option<Box<Attacked>>) {
        let Self {
            saved: Saved { rows, columns, movable, .. },
            sums,
            differences,
            energy,
            attacked,
        } = self;
        (
            Swaps {
                n: rows.len(),
                movable: *movable,
                rows,
                columns,
                sums,
                differences,
                energy: *energy,
            },
            attacked,
        )
    }

    pub(crate) fn walk(&mut self, leg: Leg<'_>, stream: &mut Stream) -> Walked {
        if leg.focus.is_some() {
            return self.walk_watched(leg, stream).0;
        }
        let (mut swaps, attacked) = self.borrow();
        assert!(swaps.movable >= 2, "a swap needs two queens");
        attacked.iter_mut().for_each(|attacked| attacked.is_current = false);
        let walked = leg.walk(&mut swaps, stream);
        self.energy = swaps.energy;
        walked
    }

    /// The same course as [`Self::walk`] at a constant β, with the luck of its coins.
    pub(crate) fn walk_watched(&mut self, leg: Leg<'_>, stream: &mut Stream) -> (Walked, Luck) {
        let (mut swaps, attacked) = self.borrow();
        assert!(swaps.movable >= 2, "a swap needs two queens");
        let (walked, luck);
        if let Some(focus) = leg.focus {
            let attacked = attacked.get_or_insert_with(|| Box::new(Attacked::with_room(swaps.n)));
            if !attacked.is_current {
                attacked.rebuild(&swaps, &[]);
            }
            (walked, luck) = attacked.walk(&mut swaps, focus, leg, stream);
        } else {
            attacked.iter_mut().for_each(|attacked| attacked.is_current = false);
            let mut watched = Watched { problem: swaps, gate: leg.gate, luck: Default::default() };
            walked = leg.walk(&mut watched, stream);
            (swaps, luck) = (watched.problem, watched.luck.get());
        }
        self.energy = swaps.energy;
        (walked, luck)
    }
}

impl TryFrom<Saved> for SwapBoard {
    type Error = Invalid;

    fn try_from(mut saved: Saved) -> Result<Self, Invalid> {
        let n = saved.rows.len();
        let inside = saved.rows.iter().chain(&saved.columns).all(|&at| (at as usize) < n);
        require!(inside && saved.columns.len() == n && saved.movable <= n, "not a board");
        let (mut sums, mut differences, mut energy) = (vec![0; 2 * n], vec![0; 2 * n], 0);
        for (&row, &column) in saved.rows.iter().zip(&saved.columns) {
            let (row, column) = (row as usize, column as usize);
            for count in [&mut sums[row + column], &mut differences[column + n - row]] {
                energy += u64::from(*count);
                *count += 1;
            }
        }
        let order = saved.attacked.take();
        let mut board = Self { saved, sums, differences, energy, attacked: None };
        if let Some(order) = order {
            let mut attacked = Attacked::with_room(n);
            attacked.rebuild(&board.borrow().0, &order);
            board.attacked = Some(Box::new(attacked));
        }
        Ok(board)
    }
}

impl From<SwapBoard> for Saved {
    fn from(board: SwapBoard) -> Self {
        let attacked = board.attacked.filter(|attacked| attacked.is_current);
        Self { attacked: attacked.map(|attacked| attacked.queens), ..board.saved }
    }
}

/// A [`SwapBoard`] borrowed for the step loop.
struct Swaps<'a> {
    n: usize,
    movable: usize,
    rows: &'a [u32],
    columns: &'a mut [u32],
    sums: &'a mut [u32],
    differences: &'a mut [u32],
    energy: u64,
}

impl Swaps<'_> {
    #[inline(always)]
    fn cell(&self, queen: usize) -> (usize, usize) {
        // SAFETY: every queen is drawn below `movable`, counted below `n`, or checked by `refresh`.
        unsafe {
            (*self.rows.get_unchecked(queen) as usize, *self.columns.get_unchecked(queen) as usize)
        }
    }

    #[inline(always)]
    fn diagonals(&self, queen: usize) -> [usize; 2] {
        let (row, column) = self.cell(queen);
        [row + column, column + self.n - row]
    }

    /// The queens on the two diagonals through a cell. One standing on it counts twice.
    #[inline(always)]
    fn load(&self, row: usize, column: usize) -> u32 {
        // SAFETY: rows and columns are below n, so every offset is below 2n.
        unsafe {
            *self.sums.as_ptr().add(row).add(column)
                + *self.differences.as_ptr().add(self.n).sub(row).add(column)
        }
    }

    #[inline(always)]
    fn count(&mut self, row: usize, column: usize, change: i32) {
        // SAFETY: as in `load`.
        let counts = unsafe {
            [
                self.sums.get_unchecked_mut(row + column),
                self.differences.get_unchecked_mut(column + self.n - row),
            ]
        };
        for count in counts {
            *count = count.wrapping_add_signed(change);
        }
    }
}

impl Problem for Swaps<'_> {
    type Move = [usize; 2];

    #[inline(always)]
    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        let first = draw.below(self.movable);
        [first, draw.below_except(self.movable, first)]
    }

    #[inline(always)]
    fn cost(&self, [first, second]: [usize; 2]) -> i64 {
        let ((r1, c1), (r2, c2)) = (self.cell(first), self.cell(second));
        // The four old diagonals count the two queens themselves.
        let (new, old) =
            (self.load(r1, c2) + self.load(r2, c1), self.load(r1, c1) + self.load(r2, c2));
        i64::from(new + 4) - i64::from(old)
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

    #[inline(always)]
    fn energy(&self) -> u64 {
        self.energy
    }
}
