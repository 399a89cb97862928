//! The lanewise operations for AVX2 and AVX-512.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::x86::{Avx2, Avx512};
use super::{Lanewise, NodeStack, U32x16, Weights};

/// The set bits of each number below 16.
const NIBBLE_ONES: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];

/// For each set of eight lanes, those lanes in order.
static PACKING: [[u32; 8]; 256] = {
    let (mut table, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        let (set, lane) = (at / 8, at % 8);
        if set >> lane & 1 == 1 {
            table[set][(set as u32 & ((1 << lane) - 1)).count_ones() as usize] = lane as u32;
        }
        at += 1;
    }
    table
};

impl Avx2 {
    /// The 32 bits from `shift` on of each pair of lanes. Before Zen 3, a shift with a count for
    /// each lane is half as fast as these.
    #[inline(always)]
    fn window(self, low: __m256i, high: __m256i, shift: u32) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let (down, up) =
                (_mm_cvtsi32_si128(shift as i32), _mm_cvtsi32_si128(32 - shift as i32));
            _mm256_or_si256(_mm256_srl_epi32(low, down), _mm256_sll_epi32(high, up))
        }
    }

    #[inline(always)]
    fn blend(self, [values, limits]: [__m256i; 2], above: __m256i, other: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_blendv_epi8(other, above, _mm256_cmpgt_epi32(values, limits)) }
    }

    /// The lanes of both vectors that the low four bits of `picks` name.
    #[inline(always)]
    fn permute(self, [low, high]: [__m256i; 2], picks: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let is_high = [_mm256_and_si256(picks, _mm256_set1_epi32(8)), _mm256_setzero_si256()];
            self.blend(
                is_high,
                _mm256_permutevar8x32_epi32(high, picks),
                _mm256_permutevar8x32_epi32(low, picks),
            )
        }
    }

    /// A bit for each lane that is not 0.
    #[inline(always)]
    fn nonzero(self, values: __m256i) -> u32 {
        // SAFETY: `self` proves AVX2.
        let zeros = unsafe {
            _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(
                values,
                _mm256_setzero_si256(),
            )))
        };
        zeros as u32 ^ 0xff
    }

    /// The `kept` lanes, moved to the front.
    #[inline(always)]
    fn pack(self, values: __m256i, kept: u32) -> __m256i {
        // SAFETY: `self` proves AVX2, and a row of the table is as long as the load.
        unsafe {
            _mm256_permutevar8x32_epi32(
                values,
                _mm256_loadu_si256(PACKING[kept as usize % 256].as_ptr().cast()),
            )
        }
    }
}

impl Avx512 {
    #[inline(always)]
    fn window(self, low: __m512i, high: __m512i, shift: u32) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            let (down, up) =
                (_mm512_set1_epi32(shift as i32), _mm512_set1_epi32(32 - shift as i32));
            _mm512_or_si512(_mm512_srlv_epi32(low, down), _mm512_sllv_epi32(high, up))
        }
    }

    #[inline(always)]
    fn blend(self, [values, limits]: [__m512i; 2], above: __m512i, other: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_mask_blend_epi32(_mm512_cmpgt_epi32_mask(values, limits), other, above) }
    }

    #[inline(always)]
    fn permute(self, [values]: [__m512i; 1], picks: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_permutexvar_epi32(picks, values) }
    }

    #[inline(always)]
    fn nonzero(self, values: __m512i) -> u32 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_test_epi32_mask(values, values).into() }
    }

    #[inline(always)]
    fn pack(self, values: __m512i, kept: u32) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_mask_compress_epi32(values, kept as u16, values) }
    }
}

/// A method that applies one instruction to each part of two [`U32x16`].
macro_rules! binary {
    ($name:ident, $instruction:ident, $parts:ty) => {
        #[inline(always)]
        fn $name(self, first: U32x16, second: U32x16) -> U32x16 {
            // SAFETY: `self` proves the instruction, and the transmutes are between integer arrays of
            // one size.
            unsafe {
                let [mut first, second]: [$parts; 2] = transmute([first, second]);
                for part in 0..first.len() {
                    first[part] = $instruction(first[part], second[part]);
                }
                transmute(first)
            }
        }
    };
}

/// Writes the operations once, for a [`U32x16`] that is `$parts` vectors of type `$vector`.
macro_rules! lanewise {
    (
        $path:ty, $vector:ty, $parts:literal,
        splat: $splat:ident, and_not: $and_not:ident, and: $and:ident, or: $or:ident, xor: $xor:ident,
        right: $right:ident, left: $left:ident,
        add_bytes: $add_bytes:ident, add: $add:ident, subtract: $subtract:ident, look_up: $look_up:ident,
        sum_bytes: $sum_bytes:ident, sum_pairs: $sum_pairs:ident
    ) => {
        impl Lanewise for $path {
            binary!(and, $and, [$vector; $parts]);
            binary!(or, $or, [$vector; $parts]);
            binary!(xor, $xor, [$vector; $parts]);

            #[inline(always)]
            fn and_window(self, bits: U32x16, [low, high]: [&U32x16; 2], shift: u32) -> U32x16 {
                // SAFETY: `self` proves the instructions, and the transmutes are between integer
                // arrays of one size.
                unsafe {
                    let [mut bits, low, high]: [[$vector; $parts]; 3] =
                        transmute([bits, *low, *high]);
                    for part in 0..$parts {
                        bits[part] = $and(bits[part], self.window(low[part], high[part], shift));
                    }
                    transmute(bits)
                }
            }

            #[inline(always)]
            fn add_weighted(self, sums: U32x16, bits: U32x16, weights: Weights) -> U32x16 {
                // SAFETY: as above.
                unsafe {
                    let [mut sums, bits]: [[$vector; $parts]; 2] = transmute([sums, bits]);
                    let table: $vector = transmute([NIBBLE_ONES; 4 / $parts]);
                    let (nibbles, weights) =
                        ($splat(0x0f0f_0f0f), $splat(i32::from_le_bytes(weights)));
                    for part in 0..$parts {
                        let low = $look_up(table, $and(bits[part], nibbles));
                        let high = $look_up(table, $and($right(bits[part], $splat(4)), nibbles));
                        let halves = $sum_bytes(weights, $add_bytes(low, high));
                        sums[part] = $add(sums[part], $sum_pairs(halves, $splat(0x0001_0001)));
                    }
                    transmute(sums)
                }
            }

            #[inline(always)]
            fn if_above(self, compared: [U32x16; 2], choices: [U32x16; 2]) -> U32x16 {
                // SAFETY: as above.
                unsafe {
                    let [[values, limits], [above, mut other]]: [[[$vector; $parts]; 2]; 2] =
                        transmute([compared, choices]);
                    for part in 0..$parts {
                        other[part] =
                            self.blend([values[part], limits[part]], above[part], other[part]);
                    }
                    transmute(other)
                }
            }

            #[inline(always)]
            fn without_bit(self, words: U32x16, positions: U32x16) -> U32x16 {
                // SAFETY: as above.
                unsafe {
                    let [mut words, positions]: [[$vector; $parts]; 2] =
                        transmute([words, positions]);
                    for part in 0..$parts {
                        words[part] = $and_not($left($splat(1), positions[part]), words[part]);
                    }
                    transmute(words)
                }
            }

            #[inline(always)]
            fn pick_lanes(self, words: U32x16, from: &U32x16, picks: U32x16) -> U32x16 {
                // SAFETY: as above.
                unsafe {
                    let [mut words, from, picks]: [[$vector; $parts]; 3] =
                        transmute([words, *from, picks]);
                    for part in 0..$parts {
                        let outside = [$right(picks[part], $splat(4)), $splat(0)];
                        words[part] =
                            self.blend(outside, words[part], self.permute(from, picks[part]));
                    }
                    transmute(words)
                }
            }

            #[inline(always)]
            fn expand_nodes(self, taken: &NodeStack, stack: &mut NodeStack) -> u64 {
                const LANES: usize = 16 / $parts;
                assert!(taken.fields.iter().all(|field| field.len() >= taken.len + LANES));
                assert!(
                    stack
                        .fields
                        .iter()
                        .all(|field| field.len() >= stack.len + 2 * taken.len + LANES)
                );
                let (from, to) = (
                    taken.fields.each_ref().map(Vec::as_ptr),
                    stack.fields.each_mut().map(Vec::as_mut_ptr),
                );
                let (mut len, mut solutions) = (stack.len, 0);
                for at in (0..taken.len).step_by(LANES) {
                    let is_node = u32::MAX >> (32 - LANES.min(taken.len - at));
                    // SAFETY: `self` proves the instructions. By the assertions, each field has a
                    // whole vector from `at` on, and from `len` on, which grows by 2 for a node.
                    unsafe {
                        let [columns, leftward, rightward, untried] =
                            from.map(|field| field.add(at).cast::<$vector>().read_unaligned());
                        let (cell, one) = ($and(untried, $subtract($splat(0), untried)), $splat(1));
                        let rest = $and_not(cell, columns);
                        let (left, right) =
                            ($left($or(leftward, cell), one), $right($or(rightward, cell), one));
                        let parent = [columns, leftward, rightward, $and_not(cell, untried)];
                        for node in [parent, [rest, left, right, $and_not($or(left, right), rest)]]
                        {
                            let kept = self.nonzero(node[3]) & is_node;
                            for field in 0..4 {
                                to[field]
                                    .add(len)
                                    .cast::<$vector>()
                                    .write_unaligned(self.pack(node[field], kept));
                            }
                            len += kept.count_ones() as usize;
                        }
                        solutions += u64::from((!self.nonzero(rest) & is_node).count_ones());
                    }
                }
                stack.len = len;
                solutions
            }
        }
    };
}

lanewise!(
    Avx2, __m256i, 2,
    splat: _mm256_set1_epi32, and_not: _mm256_andnot_si256, and: _mm256_and_si256, or: _mm256_or_si256,
    xor: _mm256_xor_si256, right: _mm256_srlv_epi32, left: _mm256_sllv_epi32,
    add_bytes: _mm256_add_epi8, add: _mm256_add_epi32, subtract: _mm256_sub_epi32,
    look_up: _mm256_shuffle_epi8, sum_bytes: _mm256_maddubs_epi16, sum_pairs: _mm256_madd_epi16
);
lanewise!(
    Avx512, __m512i, 1,
    splat: _mm512_set1_epi32, and_not: _mm512_andnot_si512, and: _mm512_and_si512, or: _mm512_or_si512,
    xor: _mm512_xor_si512, right: _mm512_srlv_epi32, left: _mm512_sllv_epi32,
    add_bytes: _mm512_add_epi8, add: _mm512_add_epi32, subtract: _mm512_sub_epi32,
    look_up: _mm512_shuffle_epi8, sum_bytes: _mm512_maddubs_epi16, sum_pairs: _mm512_madd_epi16
);
