//! The ΔE of thousands of swaps at once, for the zero-variance control variate of an empty board.
//!
//! The counters that one column meets in consecutive rows are consecutive too. So all the swaps
//! between two blocks of rows take a few loads of bytes and one transposition.

use queens_mcmc::{Drift, Problem, Stream};

use super::permutation::Permutation;
use crate::puzzle::diagonals;
use crate::simd::{Lanes, Simd, Tile, Vectorised};

/// A tile pairs a block of rows with two others.
const BLOCK: usize = 16;
/// Four counters must fit a signed byte. No board in equilibrium has this many queens on a diagonal.
const MOST_QUEENS: i32 = 30;

/// A board in bytes.
#[derive(Clone, Debug)]
pub(super) struct BulkDeltas {
    /// The counters by [`diagonals_by_row`].
    counts: [Vec<u8>; 2],
    /// For each queen, the others on its diagonals.
    attackers: Vec<u8>,
    /// The low bytes of each queen's two diagonals.
    diagonals: [Vec<u8>; 2],
    simd: Simd,
}

impl BulkDeltas {
    pub(super) const LEAST_N: usize = 2 * BLOCK;

    pub(super) fn new(n: usize, simd: Simd) -> Self {
        let twice = |length| [vec![0; length], vec![0; length]];
        Self { counts: twice(2 * n), attackers: vec![0; n], diagonals: twice(n), simd }
    }

    /// The control variate of the swaps of each block of rows with `partners` tiles, evenly spread. Swaps
    /// that change the energy by more than 3 are left out, both ways. Queen `i` must be in row `i`,
    /// of two blocks or more.
    pub(super) fn control_variate(
        &mut self,
        board: &Permutation,
        beta: f64,
        partners: usize,
        stream: &mut Stream,
    ) -> Drift {
        let partners = partners.clamp(1, board.n() / (2 * BLOCK));
        let phase = stream.below(board.n());
        let moves = self.simd.run(Pass { bulk: self, board, partners, phase });
        let mut variate = Drift::default();
        Tile::DELTAS
            .into_iter()
            .zip(moves)
            .for_each(|(delta, moves)| variate.add(beta, delta.into(), moves));
        variate
    }

    #[inline(always)]
    fn load(&mut self, board: &Permutation) {
        let (n, [sums, differences]) = (board.n(), &mut self.counts);
        let narrow =
            |(byte, &count): (&mut u8, &u32)| *byte = (count as i32).min(MOST_QUEENS) as u8;
        sums.iter_mut().zip(&board.counts()[0]).for_each(narrow);
        differences.iter_mut().zip(board.counts()[1].iter().rev()).for_each(narrow);
        let [rising, falling] = &mut self.diagonals;
        for (row, ((&column, rising), falling)) in
            board.state().iter().zip(rising).zip(falling).enumerate()
        {
            [*rising, *falling] = diagonals_by_row(n, row, column).map(|diagonal| diagonal as u8);
        }
        for (row, (&column, attackers)) in board.state().iter().zip(&mut self.attackers).enumerate()
        {
            let [sum, difference] = diagonals_by_row(n, row, column);
            *attackers = sums[sum] + differences[difference] - 2;
        }
    }

    /// Gives the attackers that the queens from `row` on would gain in any column.
    #[allow(unsafe_code)]
    #[inline(always)]
    fn gains<const ROWS: usize>(&self, row: usize) -> impl Fn(u32) -> [u8; ROWS] {
        let (n, attackers) = (self.attackers.len(), run::<_, ROWS>(&self.attackers, row));
        let [sums, differences] = [0, 1].map(|kind| &self.counts[kind][row..][..n - 1 + ROWS]);
        #[inline(always)]
        move |column| {
            let column = (column as usize).min(n - 1);
            // SAFETY: both runs start below N, in slices of N − 1 + ROWS.
            let [sums, differences]: [[u8; ROWS]; 2] = unsafe {
                [
                    *sums.as_ptr().add(column).cast(),
                    *differences.as_ptr().add(n - 1 - column).cast(),
                ]
            };
            let mut gains = [0; ROWS];
            for at in 0..ROWS {
                gains[at] = sums[at].wrapping_add(differences[at]).wrapping_sub(attackers[at]);
            }
            gains
        }
    }

    /// Loads the swaps between the block from row `first` and the two from row `second`. Queens
    /// that may share a diagonal have a surcharge. A swap keeps that test, so leaving them out
    /// keeps the balance.
    #[inline(always)]
    fn load_tile(&self, columns: &[u32], [first, second]: [usize; 2], tile: &mut Tile) {
        let (ours, theirs): ([u32; BLOCK], [u32; 2 * BLOCK]) =
            (run(columns, first), run(columns, second));
        let (of_theirs, of_ours) = (self.gains(second), self.gains::<BLOCK>(first));
        for at in 0..BLOCK {
            tile.there[at] = of_theirs(ours[at]);
            for (half, gains) in tile.back[at].as_chunks_mut().0.iter_mut().enumerate() {
                *gains = of_ours(theirs[half * BLOCK + at]);
            }
        }
        let [rising, falling] = &self.diagonals;
        tile.tags = (
            [run(rising, first), run(falling, first)],
            [run(rising, second), run(falling, second)],
        );
    }
}

/// The diagonals of a cell with the differences reversed, so that both rise with the row.
#[inline(always)]
fn diagonals_by_row(n: usize, row: usize, column: u32) -> [usize; 2] {
    let [sum, difference] = diagonals(n, row, column as usize);
    [sum, 2 * n - 1 - difference]
}

#[inline(always)]
fn run<T: Copy, const LENGTH: usize>(items: &[T], first: usize) -> [T; LENGTH] {
    *items[first..].first_chunk().expect("a block lies on its board")
}

struct Pass<'a> {
    bulk: &'a mut BulkDeltas,
    board: &'a Permutation,
    partners: usize,
    phase: usize,
}

impl Vectorised for Pass<'_> {
    type Output = [u64; Tile::DELTAS.len()];

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Self::Output {
        let Self { bulk, board, partners, phase } = self;
        let (n, mut tile, mut moves) = (board.n(), Tile::default(), Self::Output::default());
        bulk.load(board);
        for gap in (0..partners).map(|partner| (phase + partner * n / partners) % n) {
            for first in (0..n).step_by(BLOCK) {
                let second = if first + gap < n { first + gap } else { first + gap - n };
                bulk.load_tile(
                    board.state(),
                    [first.min(n - BLOCK), second.min(n - 2 * BLOCK)],
                    &mut tile,
                );
                moves.iter_mut().zip(lanes.count_swaps(&tile)).for_each(|(sum, more)| *sum += more);
            }
        }
        moves
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn every_path_counts_the_changes_of_the_swaps_in_a_tile(n in 32..600usize, seed: u64) {
            let mut stream = Stream::for_job("", seed, 0);
            let board = Permutation::new((0..n as u32).collect(), stream.permutation(n), n, None).unwrap();
            let rows = [BLOCK, 2 * BLOCK].map(|length| stream.below(n - length + 1));
            let mut expected = [0; Tile::DELTAS.len()];
            for pair in (0..2 * BLOCK * BLOCK).map(|at| [rows[0] + at % BLOCK, rows[1] + at / BLOCK]) {
                let [a, b] = pair.map(|queen| board.diagonals(queen).map(|line| line % 256));
                let delta = board.delta(pair) + board.surcharge(pair);
                for (count, wanted) in expected.iter_mut().zip(Tile::DELTAS) {
                    *count += u64::from(a[0] != b[0] && a[1] != b[1] && delta == wanted.into());
                }
            }
            let (mut bulk, mut tile) = (BulkDeltas::new(n, Simd::Portable), Tile::default());
            bulk.load(&board);
            bulk.load_tile(board.state(), rows, &mut tile);
            for simd in crate::testing::vector_paths() {
                prop_assert_eq!(simd.run(&tile), expected);
            }
        }
    }

    impl Vectorised for &Tile {
        type Output = [u64; Tile::DELTAS.len()];

        fn run(self, lanes: impl Lanes) -> Self::Output {
            lanes.count_swaps(self)
        }
    }
}
