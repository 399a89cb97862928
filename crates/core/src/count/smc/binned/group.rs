//! Sixteen particles side by side, one in each lane of a vector.
//!
//! A word holds 32 lines of one particle. The cells of a word of columns share a weight, so a row's
//! sum is a count of bits for each, and nothing ever has to be added across the lanes.

use queens_mcmc::Stream;

use crate::simd::{Lanewise, U32x16, Weight};

/// The lines in a word, which is also a bin of columns.
pub(super) const BIN: usize = 32;
pub(super) const LANES: usize = 16;

/// A row of the board: its two first diagonals, and the weight of the cells in each bin.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) diagonals: [usize; 2],
    pub(super) weights: &'a [Weight],
}

impl Row<'_> {
    /// The weight of each particle's open cells. `visit` gets each bin, with its open cells and the
    /// weight of those before it.
    #[inline(always)]
    pub(super) fn sums(
        self,
        lanes: impl Lanewise,
        group: &[U32x16],
        mut visit: impl FnMut(usize, U32x16, U32x16),
    ) -> U32x16 {
        let (bins, [first, second]) = (self.weights.len(), self.diagonals);
        let (columns, rising, falling) =
            (&group[..bins], &group[first / BIN..][..=bins], &group[second / BIN..][..=bins]);
        let mut sums = U32x16::default();
        for bin in 0..bins {
            let open = lanes.and_window(
                columns[bin],
                [&rising[bin], &rising[bin + 1]],
                (first % BIN) as u32,
            );
            let open =
                lanes.and_window(open, [&falling[bin], &falling[bin + 1]], (second % BIN) as u32);
            visit(bin, open, sums);
            sums = lanes.add_weighted(sums, open, self.weights[bin]);
        }
        sums
    }

    /// Gives each particle a queen in this row, on an open cell chosen by weight. Multiplies each of
    /// `odds` by one over the probability of the choice, or by 0 if there was none. `scratch` has an
    /// entry for each bin.
    #[inline(always)]
    pub(super) fn place(
        self,
        lanes: impl Lanewise,
        group: &mut [U32x16],
        scratch: &mut [[U32x16; 2]],
        odds: &mut [f64; LANES],
        stream: &mut Stream,
    ) {
        let scratch = &mut scratch[..self.weights.len()];
        let totals = self.sums(
            lanes,
            group,
            #[inline(always)]
            |bin, open, before| scratch[bin] = [open, before],
        );
        let (mut targets, mut later_bins) = (U32x16::default(), U32x16::default());
        for (target, total) in targets.0.iter_mut().zip(totals.0) {
            *target = stream.below(total as usize) as u32;
        }
        for [_, before] in &*scratch {
            later_bins = lanes.count_above(later_bins, before, &targets);
        }
        let [mut bins, mut cells, mut weights] = [[0; LANES]; 3];
        for lane in 0..LANES {
            let bin = scratch.len() - 1 - later_bins.0[lane] as usize;
            let [open, before] = &scratch[bin];
            (bins[lane], cells[lane], weights[lane]) =
                (bin as u32, open.0[lane], self.weights[bin].get());
            targets.0[lane] -= before.0[lane];
        }
        let mut columns = [0; LANES];
        for lane in 0..LANES {
            columns[lane] =
                BIN as u32 * bins[lane] + select(cells[lane], weights[lane], targets.0[lane]);
            odds[lane] *= f64::from(totals.0[lane] as i32) / f64::from(weights[lane] as i32);
        }
        // A particle without an open cell has no weight left, so it does not matter what it loses.
        for (lane, column) in columns.into_iter().enumerate() {
            for first in [0, self.diagonals[0], self.diagonals[1]] {
                let line = first + column as usize;
                group[line / BIN].0[lane] &= !(1 << (line % BIN));
            }
        }
    }
}

/// The position of the set bit in which `target` falls, if each is `weight` long. Unlike `pdep`,
/// this search through the counts of halves is fast on every processor, and vectorises.
#[inline(always)]
fn select(bits: u32, weight: u32, mut target: u32) -> u32 {
    let twos = bits - (bits >> 1 & 0x5555_5555);
    let fours = (twos & 0x3333_3333) + (twos >> 2 & 0x3333_3333);
    let eights = (fours + (fours >> 4)) & 0x0f0f_0f0f;
    let sixteens = (eights + (eights >> 8)) & 0x00ff_00ff;
    let mut position = 0;
    for (counts, width) in [(sixteens, 16), (eights, 8), (fours, 4), (twos, 2), (bits, 1)] {
        let lower = (counts >> position & ((1 << width) - 1)) * weight;
        let is_upper = u32::from(lower as i32 <= target as i32).wrapping_neg();
        (target, position) = (target - (lower & is_upper), position + (width & is_upper));
    }
    position
}

/// The sum of `terms`, one for each word, over each particle's free lines.
#[inline(always)]
pub(super) fn line_sums(lanes: impl Lanewise, group: &[U32x16], terms: &[f32]) -> [f64; LANES] {
    let mut sums = [0.0; LANES];
    for (&word, &term) in group.iter().zip(terms) {
        let counts = lanes.add_weighted(U32x16::default(), word, Weight::new(1));
        for (sum, count) in sums.iter_mut().zip(counts.0) {
            *sum += f64::from(count as i32) * f64::from(term);
        }
    }
    sums
}
