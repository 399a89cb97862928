//! The count of a tile of swaps, which is as wide as an AVX2 vector on both paths.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::x86::{Avx2, Avx512};
use super::{Tile, Tiling};

#[target_feature(enable = "avx2")]
fn count_swaps(tile: &Tile) -> [u64; 6] {
    // SAFETY: the transmute is between integer arrays of one size.
    let [there, mut back]: [[__m256i; 16]; 2] = unsafe { transmute([tile.there, tile.back]) };
    // SAFETY: as above.
    let theirs: [__m256i; 2] = unsafe { transmute(tile.tags.1) };
    // Four perfect shuffles of the rows transpose each half.
    for _ in 0..4 {
        let rows = back;
        for row in 0..8 {
            back[2 * row] = _mm256_unpacklo_epi8(rows[row], rows[row + 8]);
            back[2 * row + 1] = _mm256_unpackhi_epi8(rows[row], rows[row + 8]);
        }
    }
    let zero = _mm256_setzero_si256();
    let mut counts = [zero; 6];
    for i in 0..16 {
        let shares = |tag: usize| {
            _mm256_cmpeq_epi8(_mm256_set1_epi8(tile.tags.0[tag][i] as i8), theirs[tag])
        };
        let deltas = _mm256_andnot_si256(
            _mm256_or_si256(shares(0), shares(1)),
            _mm256_add_epi8(there[i], back[i]),
        );
        for (count, wanted) in counts.iter_mut().zip(Tile::DELTAS) {
            *count = _mm256_sub_epi8(*count, _mm256_cmpeq_epi8(deltas, _mm256_set1_epi8(wanted)));
        }
    }
    let mut totals = [0; 6];
    for (total, count) in totals.iter_mut().zip(counts) {
        // SAFETY: as above.
        let quarters: [u64; 4] = unsafe { transmute(_mm256_sad_epu8(count, zero)) };
        *total = quarters.iter().sum();
    }
    totals
}

impl Tiling for Avx2 {
    #[inline(always)]
    fn count_swaps(self, tile: &Tile) -> [u64; 6] {
        // SAFETY: `self` proves AVX2.
        unsafe { count_swaps(tile) }
    }
}

impl Tiling for Avx512 {
    #[inline(always)]
    fn count_swaps(self, tile: &Tile) -> [u64; 6] {
        // SAFETY: `self` proves AVX-512, which includes AVX2.
        unsafe { count_swaps(tile) }
    }
}
