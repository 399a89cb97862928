//! The two baselines for the swap chain.

use queens_core::Queens;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use crate::Baseline;
use crate::baseline::accepts;

fn random_columns(n: usize, rng: &mut Pcg64Mcg) -> Vec<u32> {
    let mut columns: Vec<u32> = (0..n as u32).collect();
    columns.shuffle(rng);
    columns
}

/// Two bounded draws.
#[inline]
fn two_rows(n: usize, rng: &mut Pcg64Mcg) -> [usize; 2] {
    let (first, other) = (rng.random_range(0..n), rng.random_range(0..n - 1));
    [first, other + usize::from(other >= first)]
}

fn board(columns: &[u32]) -> Queens {
    Queens::from_columns(columns.to_vec()).expect("a permutation is a board")
}

/// Diagonal counters that are updated for every proposal, and undone if it is rejected.
pub struct Textbook {
    columns: Vec<u32>,
    sums: Vec<i32>,
    differences: Vec<i32>,
    energy: i64,
}

impl Textbook {
    #[inline]
    fn count(&mut self, row: usize, change: i32) {
        let (column, n) = (self.columns[row] as usize, self.columns.len());
        for count in [&mut self.sums[row + column], &mut self.differences[column + n - row]] {
            self.energy += i64::from(if change > 0 { *count } else { 1 - *count });
            *count += change;
        }
    }

    #[inline]
    fn swap(&mut self, [first, second]: [usize; 2]) {
        self.count(first, -1);
        self.count(second, -1);
        self.columns.swap(first, second);
        self.count(first, 1);
        self.count(second, 1);
    }
}

impl Baseline for Textbook {
    fn new(n: usize, rng: &mut Pcg64Mcg) -> Self {
        let (sums, differences) = (vec![0; 2 * n], vec![0; 2 * n]);
        let mut chain = Self { columns: random_columns(n, rng), sums, differences, energy: 0 };
        (0..n).for_each(|row| chain.count(row, 1));
        chain
    }

    #[inline]
    fn step(&mut self, beta: f64, rng: &mut Pcg64Mcg) {
        let (rows, before) = (two_rows(self.columns.len(), rng), self.energy);
        self.swap(rows);
        if !accepts(self.energy - before, beta, rng) {
            self.swap(rows);
        }
    }

    fn energy(&self) -> i64 {
        self.energy
    }

    fn queens(&self) -> Queens {
        board(&self.columns)
    }
}

/// No counters: the threats to both queens are recounted before and after each proposal.
pub struct Rescan {
    columns: Vec<u32>,
    energy: i64,
}

impl Rescan {
    /// A pair that attacks does so before and after its swap, so counting it twice is harmless.
    #[inline]
    fn threats(&self, rows: [usize; 2]) -> i64 {
        let threats_to = |row: usize| {
            let (row, column) = (row as i32, self.columns[row] as i32);
            let others = (0..).zip(&self.columns);
            others
                .map(|(r, &c): (i32, _)| i32::from((r - row).abs() == (c as i32 - column).abs()))
                .sum::<i32>()
        };
        i64::from(threats_to(rows[0]) + threats_to(rows[1]))
    }
}

impl Baseline for Rescan {
    fn new(n: usize, rng: &mut Pcg64Mcg) -> Self {
        let columns = random_columns(n, rng);
        Self { energy: board(&columns).energy() as i64, columns }
    }

    #[inline]
    fn step(&mut self, beta: f64, rng: &mut Pcg64Mcg) {
        let rows = two_rows(self.columns.len(), rng);
        let before = self.threats(rows);
        self.columns.swap(rows[0], rows[1]);
        let delta = self.threats(rows) - before;
        if accepts(delta, beta, rng) {
            self.energy += delta;
        } else {
            self.columns.swap(rows[0], rows[1]);
        }
    }

    fn energy(&self) -> i64 {
        self.energy
    }

    fn queens(&self) -> Queens {
        board(&self.columns)
    }
}
