//! Sixteen particles side by side, one in each lane of a vector.
//!
//! A word holds 32 lines of one particle. The cells of a word of columns share a weight, so a row's
//! sum is a count of bits for each, and nothing ever has to be added across the lanes.

use queens_mcmc::Stream;

use crate::geometry::simd::{Lanewise, Sixteen};

/// The lines in a word, which is also a bin of columns.
pub(super) const BIN: usize = 32;
pub(super) const LANES: usize = 16;

/// A row of the board: its two first diagonals, and the weight of the cells in each bin.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) diagonals: [usize; 2],
    pub(super) weights: &'a [u32],
}

impl Row<'_> {
    /// The weight of each particle's open cells. `visit` gets each bin, with its open cells and the
    /// weight of those before it.
    #[inline(always)]
    pub(super) fn sums(
        self,
        lanes: impl Lanewise,
        group: &[Sixteen],
        mut visit: impl FnMut(usize, Sixteen, Sixteen),
    ) -> Sixteen {
        let (bins, [first, second]) = (self.weights.len(), self.diagonals);
        let (columns, rising, falling) =
            (&group[..bins], &group[first / BIN..][..=bins], &group[second / BIN..][..=bins]);
        let mut sums = Sixteen::default();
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
    /// `odds` by one over the probability of the choice, or by 0 if there was none. `room` has an
    /// entry for each bin.
    #[inline(always)]
    pub(super) fn place(
        self,
        lanes: impl Lanewise,
        group: &mut [Sixteen],
        room: &mut [[Sixteen; 2]],
        odds: &mut [f64; LANES],
        stream: &mut Stream,
    ) {
        let room = &mut room[..self.weights.len()];
        let totals = self.sums(
            lanes,
            group,
            #[inline(always)]
            |bin, open, before| room[bin] = [open, before],
        );
        let (mut targets, mut later_bins) = (Sixteen::default(), Sixteen::default());
        for (target, total) in targets.0.iter_mut().zip(totals.0) {
            *target = stream.below(total as usize) as u32;
        }
        for [_, before] in &*room {
            later_bins = lanes.count_above(later_bins, before, &targets);
        }
        for (lane, odds) in odds.iter_mut().enumerate() {
            let bin = room.len() - 1 - later_bins.0[lane] as usize;
            let ([open, before], weight) = (&room[bin], self.weights[bin]);
            let bit = lanes.select(open.0[lane], (targets.0[lane] - before.0[lane]) / weight);
            *odds *= f64::from(totals.0[lane]) / f64::from(weight);
            // A particle without an open cell has no weight left, so it does not matter what it loses.
            let column = BIN * bin + bit as usize % BIN;
            for line in [column, self.diagonals[0] + column, self.diagonals[1] + column] {
                group[line / BIN].0[lane] &= !(1 << (line % BIN));
            }
        }
    }
}

/// The sum of `terms`, one for each word, over each particle's free lines.
#[inline(always)]
pub(super) fn line_sums(lanes: impl Lanewise, group: &[Sixteen], terms: &[f32]) -> [f64; LANES] {
    let mut sums = [0.0; LANES];
    for (&word, &term) in group.iter().zip(terms) {
        let counts = lanes.add_weighted(Sixteen::default(), word, 1);
        for (sum, count) in sums.iter_mut().zip(counts.0) {
            *sum += f64::from(count as i32) * f64::from(term);
        }
    }
    sums
}
