//! Which of a particle's free columns have fewer open cells than usual.
//!
//! A column with c open cells is best taken with odds of 1/c. Ignoring that is nearly all the variance
//! of the late rows, and favouring just the *scarce* half of the columns removes over half of it.

use serde::{Deserialize, Serialize};

use super::group::WORD;
use crate::count::smc::proposal::Proposal;
use crate::simd::{Lanewise, U32x16};

/// Open cells are added to the counters this many rows at a time.
pub(super) const ROWS_PER_SUM: usize = 8;
/// The usual number of open cells is taken from about this many rows.
const SAMPLED_ROWS: usize = 256;

/// The halves of a normal distribution lie 1.6 standard deviations apart. A little more guards against
/// the long tail of 1/c.
const SPREADS: f64 = 2.0;

/// What the mean field expects of the rows left after a stage.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Scarcity {
    /// For each word of columns, `digits` words that are the binary digits of a counter for each column.
    /// It starts where the usual number of open cells makes it overflow.
    starts: Vec<u32>,
    digits: usize,
    /// The logarithm of the odds by which a scarce column is favoured.
    pub(super) ln_odds: f32,
}

impl Scarcity {
    pub(super) fn of(proposal: &Proposal) -> Self {
        let (rows, layout) = (proposal.rows_left(), proposal.guide.layout);
        let mut free: Vec<f64> =
            Proposal::chances_of_being_free(&proposal.guide, &proposal.masses).collect();
        free[..layout.n].fill(1.0);
        // Rows alternate between the two edges, so the step is odd.
        let step = (rows.len() / SAMPLED_ROWS) | 1;
        let sample = rows.iter().skip(step / 2).step_by(step);
        let (each, mut usual, mut open) =
            (rows.len() as f64 / sample.len() as f64, vec![0.0; layout.n], vec![0.0; layout.n]);
        for &row in sample {
            layout.products(&free, row, &mut open);
            usual.iter_mut().zip(&open).for_each(|(usual, open)| *usual += each * open);
        }
        let limits: Vec<u32> = usual.iter().map(|&usual| usual as u32 + 1).collect();
        // c is binomial, so this is the spread of ln c.
        let mean = usual.iter().sum::<f64>() / layout.n as f64;
        let spread = ((1.0 - mean / rows.len() as f64).max(0.0) / mean).sqrt();
        Self::below(&limits, (SPREADS * spread) as f32)
    }

    /// A column is scarce with fewer open cells than its limit, which is at least 1.
    fn below(limits: &[u32], ln_odds: f32) -> Self {
        let digits = limits
            .iter()
            .fold(ROWS_PER_SUM as u32, |most, &limit| most.max(limit))
            .next_power_of_two()
            .ilog2();
        let digit = |limits: &[u32], at: u32| {
            limits.iter().rev().fold(0, |word, limit| word << 1 | limit.wrapping_neg() >> at & 1)
        };
        let starts = limits
            .chunks(WORD)
            .flat_map(|limits| (0..digits).map(move |at| digit(limits, at)))
            .collect();
        Self { starts, digits: digits as usize, ln_odds }
    }

    /// Appends the counters of one group of particles.
    pub(super) fn start(&self, counters: &mut Vec<U32x16>) {
        counters.extend(self.starts.iter().map(|&word| U32x16::splat(word)));
    }

    /// Adds the open cells of some rows, word by word, to a group's counters. A column whose counter
    /// overflows is no longer `scarce`.
    #[inline(always)]
    pub(super) fn count(
        &self,
        lanes: impl Lanewise,
        open: &[[U32x16; ROWS_PER_SUM]],
        counters: &mut [U32x16],
        scarce: &mut [U32x16],
    ) {
        for ((rows, digits), scarce) in
            open.iter().zip(counters.chunks_exact_mut(self.digits.max(3))).zip(scarce)
        {
            let Some(([ones, twos, fours], higher)) = digits.split_first_chunk_mut() else {
                return;
            };
            let pairs = [
                add(lanes, ones, rows[0], rows[1]),
                add(lanes, ones, rows[2], rows[3]),
                add(lanes, ones, rows[4], rows[5]),
                add(lanes, ones, rows[6], rows[7]),
            ];
            let mut carry = add(
                lanes,
                fours,
                add(lanes, twos, pairs[0], pairs[1]),
                add(lanes, twos, pairs[2], pairs[3]),
            );
            for digit in higher {
                (*digit, carry) = (lanes.xor(*digit, carry), lanes.and(*digit, carry));
            }
            *scarce = lanes.xor(*scarce, lanes.and(*scarce, carry));
        }
    }
}

/// A full adder for each bit. Returns the carries.
#[inline(always)]
fn add(lanes: impl Lanewise, digit: &mut U32x16, first: U32x16, second: U32x16) -> U32x16 {
    let (before, either) = (*digit, lanes.xor(first, second));
    *digit = lanes.xor(before, either);
    lanes.or(lanes.and(first, second), lanes.and(before, either))
}

#[cfg(test)]
mod tests {
    use queens_mcmc::Stream;

    use super::*;
    use crate::simd::{Lanes, Vectorised};

    struct Counted<'a>(&'a Scarcity, &'a [[U32x16; ROWS_PER_SUM]]);

    impl Vectorised for Counted<'_> {
        type Output = U32x16;

        fn run(self, lanes: impl Lanes) -> U32x16 {
            let (mut counters, mut scarce) = (Vec::new(), [U32x16::splat(u32::MAX)]);
            self.0.start(&mut counters);
            self.1
                .iter()
                .for_each(|&rows| self.0.count(lanes, &[rows], &mut counters, &mut scarce));
            scarce[0]
        }
    }

    #[test]
    fn a_column_is_scarce_just_while_it_has_fewer_open_cells_than_its_limit() {
        let mut stream = Stream::for_job("", 0, 0);
        let limits: Vec<u32> = (1..=32).collect();
        let open = [(); 4].map(|()| {
            [(); ROWS_PER_SUM].map(|()| U32x16([(); 16].map(|()| stream.below(1 << 32) as u32)))
        });
        let cells = |lane: usize, column: u32| {
            open.as_flattened().iter().map(|row| row.0[lane] >> column & 1).sum::<u32>()
        };
        let expected = |lane| {
            (0..32)
                .fold(0, |word, column| word | u32::from(cells(lane, column) <= column) << column)
        };
        for simd in crate::testing::vector_paths() {
            assert_eq!(
                simd.run(Counted(&Scarcity::below(&limits, 0.0), &open)).0,
                std::array::from_fn(expected)
            );
        }
    }
}
