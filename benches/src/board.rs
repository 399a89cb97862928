//! The two baselines for the swap chain.

use multiversion::multiversion;
use queens_core::Queens;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use crate::Baseline;
use crate::baseline::{accepts, below};

/// The largest board. Arrays of a fixed size need no pointer and no bounds check.
const ROOM: usize = 1024;

fn random_columns(n: usize, rng: &mut Pcg64Mcg) -> Vec<u16> {
    let mut columns: Vec<u16> = (0..n as u16).collect();
    columns.shuffle(rng);
    columns
}

#[inline]
fn two_rows(n: usize, rng: &mut Pcg64Mcg) -> [usize; 2] {
    let (first, other) = (below(n, rng), below(n - 1, rng));
    [first, other + usize::from(other >= first)]
}

fn board(columns: &[u16]) -> Queens {
    let columns = columns.iter().map(|&column| column.into()).collect();
    Queens::from_columns(columns).expect("a permutation is a board")
}

/// Diagonal counters that are updated for every proposal, and undone if it is rejected.
pub struct Textbook {
    n: usize,
    columns: [u16; ROOM],
    sums: [u16; 2 * ROOM],
    differences: [u16; 2 * ROOM],
    energy: i64,
}

impl Textbook {
    /// Adds `change` queens to a cell, and returns the queens that were on its diagonals.
    #[inline(always)]
    fn count(&mut self, row: usize, column: usize, change: i16) -> i64 {
        let mut before = 0;
        for count in [&mut self.sums[row + column], &mut self.differences[column + ROOM - row]] {
            before += i64::from(*count);
            *count = count.wrapping_add_signed(change);
        }
        before
    }

    /// Moves two queens' counts from the columns `a` and `b` to `b` and `a`, and returns ΔE.
    #[inline(always)]
    fn exchange(&mut self, [first, second]: [usize; 2], [a, b]: [usize; 2]) -> i64 {
        let lost = self.count(first, a, -1) + self.count(second, b, -1) - 4;
        self.count(first, b, 1) + self.count(second, a, 1) - lost
    }
}

impl Baseline for Textbook {
    fn new(n: usize, rng: &mut Pcg64Mcg) -> Self {
        let (columns, counts) = ([0; ROOM], [0; 2 * ROOM]);
        let mut chain = Self { n, columns, sums: counts, differences: counts, energy: 0 };
        for (row, column) in random_columns(n, rng).into_iter().enumerate() {
            chain.columns[row] = column;
            chain.energy += chain.count(row, column.into(), 1);
        }
        chain
    }

    #[inline(always)]
    fn step(&mut self, beta: f64, rng: &mut Pcg64Mcg) {
        let rows = two_rows(self.n, rng).map(|row| row % ROOM);
        let [a, b] = rows.map(|row| usize::from(self.columns[row]) % ROOM);
        let delta = self.exchange(rows, [a, b]);
        if accepts(delta, beta, rng) {
            self.columns.swap(rows[0], rows[1]);
            self.energy += delta;
        } else {
            self.exchange(rows, [b, a]);
        }
    }

    fn energy(&self) -> i64 {
        self.energy
    }

    fn queens(&self) -> Queens {
        board(&self.columns[..self.n])
    }
}

/// No counters: the threats to both queens are recounted before and after each proposal.
pub struct Rescan {
    columns: Vec<u16>,
    energy: i64,
}

/// The queens on the diagonals of four cells, less for the first two and more for the others.
/// A queen on one of the cells counts once.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn threats_gained(columns: &[u16], cells: [[i16; 2]; 4]) -> i16 {
    let mut gained = 0;
    for (row, &column) in (0i16..i16::MAX).zip(columns) {
        let attacks = |[r, c]: [i16; 2]| i16::from((row - r).abs() == (column as i16 - c).abs());
        gained += attacks(cells[2]) + attacks(cells[3]) - attacks(cells[0]) - attacks(cells[1]);
    }
    gained
}

impl Baseline for Rescan {
    fn new(n: usize, rng: &mut Pcg64Mcg) -> Self {
        let columns = random_columns(n, rng);
        Self { energy: board(&columns).energy() as i64, columns }
    }

    #[inline]
    fn step(&mut self, beta: f64, rng: &mut Pcg64Mcg) {
        let rows = two_rows(self.columns.len(), rng);
        let [[r1, c1], [r2, c2]] = rows.map(|row| [row as i16, self.columns[row] as i16]);
        // The old cells count their own queens, and twice a pair that attacks before and after.
        let own = 2 + 2 * i16::from((r1 - r2).abs() == (c1 - c2).abs());
        let cells = [[r1, c1], [r2, c2], [r1, c2], [r2, c1]];
        let delta = i64::from(threats_gained(&self.columns, cells) + own);
        if accepts(delta, beta, rng) {
            self.columns.swap(rows[0], rows[1]);
            self.energy += delta;
        }
    }

    fn energy(&self) -> i64 {
        self.energy
    }

    fn queens(&self) -> Queens {
        board(&self.columns)
    }
}
