//! The kernels in plain Rust: the reference that the others must equal.

use queens_mcmc::Draw;

use super::{Block, Eighths, Lanes, Lanewise, NodeStack, Pillar, Tile, Tiling, U32x16, Weights};
use crate::Shape;
use crate::bits::window;

#[derive(Clone, Copy)]
pub(super) struct Portable;

/// For each byte, a word whose byte `i` is all ones if bit `i` is set.
const SPREAD: [u64; 256] = {
    let mut table = [0u64; 256];
    let mut byte = 1;
    while byte < 256 {
        table[byte] = table[byte >> 1] << 8 | if byte & 1 == 1 { 0xff } else { 0 };
        byte += 1;
    }
    table
};

/// The masked sum of each eighth of a block, eight bytes at a time in a word.
#[inline(always)]
fn eighths(mask: u64, block: &Block) -> Eighths {
    const EVEN_BYTES: u64 = 0x00ff_00ff_00ff_00ff;
    let (groups, bits) = (block.0.as_chunks().0, mask.to_le_bytes());
    std::array::from_fn(|eighth| {
        let bytes = u64::from_le_bytes(groups[eighth]) & SPREAD[usize::from(bits[eighth])];
        let pairs = (bytes & EVEN_BYTES) + (bytes >> 8 & EVEN_BYTES);
        pairs.wrapping_mul(0x0001_0001_0001_0001) >> 48
    })
}

impl Lanewise for Portable {
    #[inline(always)]
    fn and(self, first: U32x16, second: U32x16) -> U32x16 {
        first.zip(second, |first, second| first & second)
    }

    #[inline(always)]
    fn or(self, first: U32x16, second: U32x16) -> U32x16 {
        first.zip(second, |first, second| first | second)
    }

    #[inline(always)]
    fn xor(self, first: U32x16, second: U32x16) -> U32x16 {
        first.zip(second, |first, second| first ^ second)
    }

    #[inline(always)]
    fn and_window(self, bits: U32x16, [low, high]: [&U32x16; 2], shift: u32) -> U32x16 {
        let window = |at: usize| low.0[at] >> shift | (high.0[at] << 1) << (31 - shift);
        U32x16(std::array::from_fn(|at| bits.0[at] & window(at)))
    }

    #[inline(always)]
    fn add_weighted(self, sums: U32x16, bits: U32x16, weights: Weights) -> U32x16 {
        let [first, second, third, fourth] = weights.map(u32::from);
        sums.zip(bits, |sum, bits| {
            let twos = bits - (bits >> 1 & 0x5555_5555);
            let fours = (twos & 0x3333_3333) + (twos >> 2 & 0x3333_3333);
            let eights = fours + (fours >> 4);
            // The upper half of each product is the sum for two bytes.
            let evens = (eights & 0x000f_000f).wrapping_mul(first << 16 | third);
            let odds = (eights >> 8 & 0x000f_000f).wrapping_mul(second << 16 | fourth);
            sum.wrapping_add(evens.wrapping_add(odds) >> 16)
        })
    }

    #[inline(always)]
    fn if_above(self, [values, limits]: [U32x16; 2], [above, other]: [U32x16; 2]) -> U32x16 {
        let is_above = values
            .zip(limits, |value, limit| u32::from(value as i32 > limit as i32).wrapping_neg());
        self.xor(other, self.and(self.xor(above, other), is_above))
    }

    #[inline(always)]
    fn without_bit(self, words: U32x16, positions: U32x16) -> U32x16 {
        words.zip(positions, |word, position| word & !1_u32.unbounded_shl(position))
    }

    #[inline(always)]
    fn pick_lanes(self, words: U32x16, from: &U32x16, picks: U32x16) -> U32x16 {
        words.zip(picks, |word, pick| {
            std::hint::select_unpredictable(pick < 16, from.0[pick as usize % 16], word)
        })
    }

    /// Each node is written whether or not it is worth keeping, and only the height of the stack is
    /// conditional, so no branch depends on the board.
    #[inline(always)]
    fn expand_nodes(self, taken: &NodeStack, stack: &mut NodeStack) -> u64 {
        let (mut len, mut solutions) = (stack.len, 0);
        for at in 0..taken.len {
            let [columns, leftward, rightward, untried] =
                taken.fields.each_ref().map(|field| field[at]);
            let cell = untried & untried.wrapping_neg();
            let (rest, left, right) =
                (columns ^ cell, (leftward | cell) << 1, (rightward | cell) >> 1);
            for node in [
                [columns, leftward, rightward, untried ^ cell],
                [rest, left, right, rest & !(left | right)],
            ] {
                stack.fields.iter_mut().zip(node).for_each(|(field, value)| field[len] = value);
                len += usize::from(node[3] != 0);
            }
            solutions += u64::from(rest == 0);
        }
        stack.len = len;
        solutions
    }
}

impl Tiling for Portable {
    #[inline(always)]
    fn count_swaps(self, Tile { there, back, tags: (ours, theirs) }: &Tile) -> [u64; 6] {
        let mut counts = [0; 6];
        for i in 0..16 {
            let mut deltas = [0; 32];
            for (j, delta) in deltas.iter_mut().enumerate() {
                let is_kept = (ours[0][i] != theirs[0][j]) & (ours[1][i] != theirs[1][j]);
                *delta = there[i][j].wrapping_add(back[j % 16][j / 16 * 16 + i]) as i8
                    * i8::from(is_kept);
            }
            for (count, wanted) in counts.iter_mut().zip(Tile::DELTAS) {
                *count +=
                    u64::from(deltas.iter().map(|&delta| u8::from(delta == wanted)).sum::<u8>());
            }
        }
        counts
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn intersect(self, words: &[u64], [first, second]: [usize; 2], out: &mut [u64]) {
        for (at, mask) in out.iter_mut().enumerate() {
            *mask = words[at] & window(words, first + 64 * at) & window(words, second + 64 * at);
        }
    }

    #[inline(always)]
    fn masked_sum(self, masks: &[u64], weights: &[Block]) -> u64 {
        masks.iter().zip(weights).flat_map(|(&mask, block)| eighths(mask, block)).sum()
    }

    #[inline(always)]
    fn masked_running_sums(self, masks: &[u64], weights: &[Block], out: &mut [Eighths]) {
        let mut running = [0; 8];
        for ((&mask, block), out) in masks.iter().zip(weights).zip(out) {
            for (sum, part) in running.iter_mut().zip(eighths(mask, block)) {
                *sum += part;
            }
            *out = running;
        }
    }

    #[inline(always)]
    fn pick_height(self, pillar: Pillar<'_>, weights: &[u8; 16], draw: &mut Draw) -> (usize, u8) {
        let mut costs = [0u8; Shape::Cube.max_n()];
        let costs = &mut costs[..pillar.n];
        for &base in pillar.bases {
            for (cost, &count) in costs.iter_mut().zip(&pillar.counts[base as usize..]) {
                *cost = cost.saturating_add(count);
            }
        }
        costs[pillar.height] = costs[pillar.height].saturating_sub(12);
        let least = costs.iter().copied().min().unwrap_or(0);
        let weight = |cost: u8| usize::from(weights[usize::from((cost - least).min(15))]);
        let target = draw.below(costs.iter().map(|&cost| weight(cost)).sum());
        let (mut running, mut height) = (0, 0);
        for &cost in costs.iter() {
            running += weight(cost);
            height += usize::from(running <= target);
        }
        (height, costs[height] - least)
    }
}
