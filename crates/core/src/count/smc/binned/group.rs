//! Sixteen particles side by side, one in each lane of a vector.
//!
//! A word holds 32 lines of one particle. The cells of a byte of columns, a *bin*, share a weight, so a
//! row's sum is a count of bits for each, and nothing ever has to be added across the lanes.

use std::array::from_fn;

use crate::simd::{Lanewise, U32x16, Weights};

/// The lines in a word.
pub(super) const WORD: usize = 32;
pub(super) const LANES: usize = 16;
/// In rows of up to so many words, a queen's lines are taken by a pass over all the words.
const SHORT_ROW: usize = 10;

/// A row of the board.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    /// Those through its first cell.
    pub(super) diagonals: [usize; 2],
    /// For each word, the weights of its bins: in scarce columns, and in the others.
    pub(super) weights: &'a [[Weights; 2]],
}

/// The open cells of a word in scarce columns, or in the others, and the weight of those before them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Part {
    open: U32x16,
    before: U32x16,
}

impl Row<'_> {
    /// Calls `visit` with the number of each word, and its open cells.
    #[inline(always)]
    fn for_each_word(
        self,
        lanes: impl Lanewise,
        group: &[U32x16],
        mut visit: impl FnMut(usize, U32x16),
    ) {
        let (words, [first, second]) = (self.weights.len(), self.diagonals);
        let (columns, rising, falling) =
            (&group[..words], &group[first / WORD..][..=words], &group[second / WORD..][..=words]);
        for word in 0..words {
            let open = lanes.and_window(
                columns[word],
                [&rising[word], &rising[word + 1]],
                (first % WORD) as u32,
            );
            visit(
                word,
                lanes.and_window(
                    open,
                    [&falling[word], &falling[word + 1]],
                    (second % WORD) as u32,
                ),
            );
        }
    }

    /// The weight of each particle's open cells, as if all were scarce. They go to row `at` of `open`.
    #[inline(always)]
    pub(super) fn sums<const ROWS: usize>(
        self,
        lanes: impl Lanewise,
        group: &[U32x16],
        open: &mut [[U32x16; ROWS]],
        at: usize,
    ) -> U32x16 {
        let (mut sums, open) = (U32x16::default(), &mut open[..self.weights.len()]);
        self.for_each_word(
            lanes,
            group,
            #[inline(always)]
            |word, cells| {
                open[word][at % ROWS] = cells;
                sums = lanes.add_weighted(sums, cells, self.weights[word][0]);
            },
        );
        sums
    }

    /// Gives each particle a queen in this row, on an open cell chosen by weight. Returns the weight of
    /// its open cells, that of the chosen one, and its column.
    /// `fractions` are uniform, and `parts` is scratch.
    #[inline(always)]
    pub(super) fn place(
        self,
        lanes: impl Lanewise,
        (group, scarce): (&mut [U32x16], &[U32x16]),
        parts: &mut [[Part; 2]],
        fractions: U32x16,
        has_sums: bool,
    ) -> [U32x16; 3] {
        let words = self.weights.len();
        let (parts, scarce, mut totals) =
            (&mut parts[..words], &scarce[..words], U32x16::default());
        self.for_each_word(
            lanes,
            group,
            #[inline(always)]
            |word, open| {
                let scarce = lanes.and(open, scarce[word]);
                let others = lanes.xor(open, scarce);
                let middle = lanes.add_weighted(totals, scarce, self.weights[word][0]);
                parts[word] =
                    [Part { open: scarce, before: totals }, Part { open: others, before: middle }];
                totals = lanes.add_weighted(middle, others, self.weights[word][1]);
            },
        );
        let targets = fractions
            .zip(totals, |fraction, total| ((u64::from(fraction) * u64::from(total)) >> 32) as u32);
        // The open cells of the target's part, the weight before it, its bins' weights and its first column.
        let mut found = [U32x16::default(); 4];
        for (word, (parts, weights)) in parts.iter().zip(self.weights).enumerate() {
            for (&Part { open, before }, &weights) in parts.iter().zip(weights) {
                let here = [
                    open,
                    before,
                    U32x16::of_weights(weights),
                    U32x16::splat((WORD * word) as u32),
                ];
                for (found, here) in found.iter_mut().zip(here) {
                    *found = lanes.if_above([before, targets], [*found, here]);
                }
            }
        }
        let [mut columns, mut weights] = [U32x16::default(); 2];
        for lane in 0..LANES {
            let [open, before, bins, first] =
                [found[0].0[lane], found[1].0[lane], found[2].0[lane], found[3].0[lane]];
            let (position, weight) = select(open, bins, targets.0[lane].wrapping_sub(before));
            (columns.0[lane], weights.0[lane]) = (first.wrapping_add(position), weight);
        }
        // A particle without an open cell has no weight left, so it does not matter what it loses.
        for first in [0, self.diagonals[usize::from(!has_sums)], self.diagonals[1]] {
            let family = &mut group[first / WORD..][..=words];
            let lines = columns.map(|column| column.wrapping_add((first % WORD) as u32));
            if words <= SHORT_ROW {
                for (number, word) in family.iter_mut().enumerate() {
                    *word = lanes.without_bit(
                        *word,
                        lines.map(|line| line.wrapping_sub((WORD * number) as u32)),
                    );
                }
            } else {
                for (lane, line) in lines.0.into_iter().enumerate() {
                    family[line as usize / WORD].0[lane] &= !(1 << (line as usize % WORD));
                }
            }
        }
        [totals, weights, columns]
    }
}

/// Moves the free `columns` that are a leap from the queens in some slots to `leapt`.
#[inline(always)]
pub(super) fn close_leaps(
    lanes: impl Lanewise,
    columns: &mut [U32x16],
    slots: &[U32x16],
    reaching: impl Iterator<Item = (usize, usize)>,
    leapt: &mut [U32x16],
) {
    leapt.copy_from_slice(columns);
    for (slot, gap) in reaching {
        for (lane, column) in slots[slot].0.into_iter().enumerate() {
            for column in [(column as usize).wrapping_sub(gap), column as usize + gap] {
                if let Some(word) = columns.get_mut(column / WORD) {
                    word.0[lane] &= !(1 << (column % WORD));
                }
            }
        }
    }
    for (leapt, &open) in leapt.iter_mut().zip(&*columns) {
        *leapt = lanes.xor(*leapt, open);
    }
}

/// The position of the set bit in which `target` falls, if each is as long as its byte of `weights`,
/// and that weight. Unlike `pdep`, this search through the counts of halves is fast on every processor,
/// and vectorises.
#[inline(always)]
fn select(bits: u32, weights: u32, mut target: u32) -> (u32, u32) {
    let twos = bits.wrapping_sub(bits >> 1 & 0x5555_5555);
    let fours = (twos & 0x3333_3333).wrapping_add(twos >> 2 & 0x3333_3333);
    let eights = fours.wrapping_add(fours >> 4) & 0x0f0f_0f0f;
    let mut position = 0_u32;
    let mut pass = |position: u32, width: u32, lower: u32| {
        let is_upper = u32::from(lower as i32 <= target as i32).wrapping_neg();
        target = target.wrapping_sub(lower & is_upper);
        position | width & is_upper
    };
    let bin = |first: u32| (eights >> first & 0xf).wrapping_mul(weights >> first & 0xff);
    position = pass(position, 16, bin(0).wrapping_add(bin(8)));
    position = pass(position, 8, bin(position));
    let weight = weights >> position & 0xff;
    position = pass(position, 4, (fours >> position & 0xf).wrapping_mul(weight));
    position = pass(position, 2, (twos >> position & 0x3).wrapping_mul(weight));
    (pass(position, 1, (bits >> position & 1).wrapping_neg() & weight), weight)
}

/// Replaces the groups in `words` by copies of the `parents`, which are in order. A group is `stride`
/// words long, and only the `used` ones are copied.
#[inline(always)]
pub(super) fn inherit(
    lanes: impl Lanewise,
    parents: &[usize],
    (stride, used): (usize, &[usize]),
    words: &mut Vec<U32x16>,
    spare: &mut Vec<U32x16>,
) {
    spare.resize(parents.len() / LANES * stride, U32x16::default());
    for (group, parents) in spare.chunks_exact_mut(stride).zip(parents.as_chunks::<LANES>().0) {
        for source in parents[0] / LANES..=parents[LANES - 1] / LANES {
            let from = &words[source * stride..][..stride];
            let picks = U32x16(parents.map(|parent| parent.wrapping_sub(source * LANES) as u32));
            for &word in used {
                group[word] = lanes.pick_lanes(group[word], &from[word], picks);
            }
        }
    }
    std::mem::swap(words, spare);
}

/// Sixteen uniform fractions of 2^32 from one draw: a + b·lane. Any two are independent, and the
/// estimate needs no more than that each is uniform.
#[inline(always)]
pub(super) fn fractions(first: u32, stride: u32) -> U32x16 {
    U32x16(from_fn(|lane| first.wrapping_add(stride.wrapping_mul(lane as u32))))
}

/// Multiplies each of `products` by its lane, which is below 2^31.
#[inline(always)]
pub(super) fn multiply(products: &mut [f64; LANES], factors: U32x16) {
    for (product, factor) in products.iter_mut().zip(factors.0) {
        *product *= f64::from(factor as i32);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn each_open_cell_is_selected_by_as_many_targets_as_it_weighs(bits: u32, weights in [1..=255u8, 1..=255, 1..=255, 1..=255]) {
            let cells = crate::bits::ones(bits.into()).map(|at| (at as u32, u32::from(weights[at / 8])));
            for (target, cell) in cells.flat_map(|cell| std::iter::repeat_n(cell, cell.1 as usize)).enumerate() {
                prop_assert_eq!(select(bits, u32::from_le_bytes(weights), target as u32), cell);
            }
        }
    }
}
