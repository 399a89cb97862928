//! The kernels for AVX2 and AVX-512.
//!
//! A value of [`Avx2`] or [`Avx512`] exists only after the processor was seen to have those
//! instructions.

use std::arch::x86_64::*;
use std::mem::transmute;

use queens_mcmc::Draw;

use super::{Block, Eighths, Lanes, Pillar, Vectorised, WORD_GROUP};
use crate::Shape;

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

#[derive(Clone, Copy)]
pub(super) struct Avx512(Avx2);

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let supported = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        supported.then_some(Self(()))
    }

    pub(super) fn run<W: Vectorised>(self, work: W) -> W::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enabled<W: Vectorised>(lanes: Avx2, work: W) -> W::Output {
            work.run(lanes)
        }
        // SAFETY: `self` proves the features.
        unsafe { enabled(self, work) }
    }

    /// The masked sums of the four eighths in one half of a block.
    #[inline(always)]
    fn half_sums(self, mask: u64, block: &Block, half: usize) -> __m256i {
        let bytes = &block.0[32 * half..][..32];
        // SAFETY: `self` proves AVX2, and `bytes` is as long as the load.
        unsafe {
            const EACH: i64 = 0x0101_0101_0101_0101;
            let own_byte = _mm256_setr_epi64x(0, EACH, 2 * EACH, 3 * EACH);
            let own_bit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
            let bits = _mm256_set1_epi32((mask >> (32 * half)) as i32);
            let bits = _mm256_and_si256(_mm256_shuffle_epi8(bits, own_byte), own_bit);
            let set = _mm256_cmpeq_epi8(bits, own_bit);
            let kept = _mm256_and_si256(set, _mm256_loadu_si256(bytes.as_ptr().cast()));
            _mm256_sad_epu8(kept, _mm256_setzero_si256())
        }
    }

    /// The running sums of 16 weights, on top of `carry`.
    #[inline(always)]
    fn running_weights(self, weights: __m128i, carry: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let mut sums = _mm256_cvtepu8_epi16(weights);
            sums = _mm256_add_epi16(sums, _mm256_slli_si256::<2>(sums));
            sums = _mm256_add_epi16(sums, _mm256_slli_si256::<4>(sums));
            sums = _mm256_add_epi16(sums, _mm256_slli_si256::<8>(sums));
            let lasts = _mm256_shuffle_epi8(sums, _mm256_set1_epi16(0x0f0e));
            let low_total = _mm256_permute2x128_si256::<0x08>(lasts, lasts);
            _mm256_add_epi16(_mm256_add_epi16(sums, carry), low_total)
        }
    }

    /// [`Lanes::pick_height`] for at most `32 * CHUNKS` heights.
    #[inline(always)]
    fn pick_among<const CHUNKS: usize>(
        self,
        pillar: Pillar<'_>,
        weights: &[u8; 16],
        draw: &mut Draw,
    ) -> (usize, u8) {
        let chunks = pillar.n.div_ceil(32).clamp(1, CHUNKS);
        // SAFETY: `self` proves AVX2, `Pillar::new` vouches for the counters, and the
        // transmutes are between integer arrays of one size.
        unsafe {
            let zero = _mm256_setzero_si256();
            let lane: __m256i = transmute(std::array::from_fn::<u8, 32, _>(|lane| lane as u8));
            let (mut costs, mut inside) = ([zero; CHUNKS], [zero; CHUNKS]);
            let mut least = _mm256_set1_epi8(-1);
            for chunk in 0..chunks {
                let mut partial = [zero; 4];
                for (line, &base) in pillar.bases.iter().enumerate() {
                    let counts = pillar.counts.as_ptr().add(base as usize + 32 * chunk);
                    let counts = _mm256_loadu_si256(counts.cast());
                    partial[line % 4] = _mm256_adds_epu8(partial[line % 4], counts);
                }
                let [a, b, c, d] = partial;
                let total = _mm256_adds_epu8(_mm256_adds_epu8(a, b), _mm256_adds_epu8(c, d));
                let heights = _mm256_add_epi8(lane, _mm256_set1_epi8((32 * chunk) as i8));
                let own = _mm256_cmpeq_epi8(heights, _mm256_set1_epi8(pillar.height as i8));
                costs[chunk] = _mm256_subs_epu8(total, _mm256_and_si256(own, _mm256_set1_epi8(12)));
                let left = (pillar.n - 32 * chunk).min(32);
                inside[chunk] = _mm256_cmpgt_epi8(_mm256_set1_epi8(left as i8), lane);
                let outside = _mm256_cmpeq_epi8(inside[chunk], zero);
                least = _mm256_min_epu8(least, _mm256_or_si256(costs[chunk], outside));
            }
            let least =
                _mm_min_epu8(_mm256_castsi256_si128(least), _mm256_extracti128_si256::<1>(least));
            let least = _mm_minpos_epu16(_mm_min_epu8(least, _mm_srli_epi16::<8>(least)));
            let least = _mm256_broadcastb_epi8(least);

            let table = _mm256_broadcastsi128_si256(_mm_loadu_si128(weights.as_ptr().cast()));
            let (mut running, mut carry) = ([[zero; 2]; CHUNKS], zero);
            let mut excess = [[0u8; 32]; CHUNKS];
            for chunk in 0..chunks {
                let over = _mm256_subs_epu8(costs[chunk], least);
                excess[chunk] = transmute::<__m256i, [u8; 32]>(over);
                let capped = _mm256_min_epu8(over, _mm256_set1_epi8(15));
                let weights = _mm256_and_si256(_mm256_shuffle_epi8(table, capped), inside[chunk]);
                let halves =
                    [_mm256_castsi256_si128(weights), _mm256_extracti128_si256::<1>(weights)];
                for (running, half) in running[chunk].iter_mut().zip(halves) {
                    *running = self.running_weights(half, carry);
                    let lasts = _mm256_shuffle_epi8(*running, _mm256_set1_epi16(0x0f0e));
                    carry = _mm256_permute2x128_si256::<0x11>(lasts, lasts);
                }
            }
            let total = _mm256_cvtsi256_si32(carry) as u16;
            let target = _mm256_set1_epi16(draw.below(total.into()) as i16);
            let mut passed_bytes = 0;
            for &sums in running[..chunks].as_flattened() {
                let passed = _mm256_cmpeq_epi16(_mm256_min_epu16(sums, target), sums);
                passed_bytes += _mm256_movemask_epi8(passed).count_ones();
            }
            let height = passed_bytes as usize / 2;
            (height, excess.as_flattened()[height])
        }
    }
}

impl Lanes for Avx2 {
    #[inline(always)]
    fn intersect(self, words: &[u64], starts: [usize; 2], out: &mut [u64]) {
        for (group, out) in out.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            let first = &words[4 * group..][..4];
            // SAFETY: `self` proves AVX2, and each load is from a slice of its length.
            unsafe {
                let mut mask = _mm256_loadu_si256(first.as_ptr().cast());
                for start in starts {
                    let source = &words[start / 64 + 4 * group..][..5];
                    let shift = (start % 64) as i64;
                    let low = _mm256_loadu_si256(source.as_ptr().cast());
                    let high = _mm256_loadu_si256(source[1..].as_ptr().cast());
                    let low = _mm256_srlv_epi64(low, _mm256_set1_epi64x(shift));
                    let high = _mm256_sllv_epi64(high, _mm256_set1_epi64x(64 - shift));
                    mask = _mm256_and_si256(mask, _mm256_or_si256(low, high));
                }
                *out = transmute::<__m256i, [u64; 4]>(mask);
            }
        }
    }

    #[inline(always)]
    fn masked_sum(self, masks: &[u64], weights: &[Block]) -> u64 {
        // SAFETY: `self` proves AVX2, and the transmute is between integer arrays of one size.
        unsafe {
            let mut sums = _mm256_setzero_si256();
            for (&mask, block) in masks.iter().zip(weights) {
                sums = _mm256_add_epi64(sums, self.half_sums(mask, block, 0));
                sums = _mm256_add_epi64(sums, self.half_sums(mask, block, 1));
            }
            transmute::<__m256i, [u64; 4]>(sums).iter().sum()
        }
    }

    #[inline(always)]
    fn masked_running_sums(self, masks: &[u64], weights: &[Block], out: &mut [Eighths]) {
        // SAFETY: `self` proves AVX2, and the transmute is between integer arrays of one size.
        unsafe {
            let mut sums = [_mm256_setzero_si256(); 2];
            for ((&mask, block), out) in masks.iter().zip(weights).zip(out) {
                sums[0] = _mm256_add_epi64(sums[0], self.half_sums(mask, block, 0));
                sums[1] = _mm256_add_epi64(sums[1], self.half_sums(mask, block, 1));
                *out = transmute::<[__m256i; 2], Eighths>(sums);
            }
        }
    }

    #[inline(always)]
    fn pick_height(self, pillar: Pillar<'_>, weights: &[u8; 16], draw: &mut Draw) -> (usize, u8) {
        if pillar.n <= 32 {
            self.pick_among::<1>(pillar, weights, draw)
        } else {
            self.pick_among::<{ Shape::Cube.max_n().div_ceil(32) }>(pillar, weights, draw)
        }
    }
}

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let supported = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl");
        Avx2::detect().filter(|_| supported).map(Self)
    }

    pub(super) fn run<W: Vectorised>(self, work: W) -> W::Output {
        #[target_feature(enable = "avx512f,avx512bw,avx512vl,bmi1,bmi2,popcnt")]
        fn enabled<W: Vectorised>(lanes: Avx512, work: W) -> W::Output {
            work.run(lanes)
        }
        // SAFETY: `self` proves the features.
        unsafe { enabled(self, work) }
    }

    #[inline(always)]
    fn block_sums(self, mask: u64, block: &Block) -> __m512i {
        // SAFETY: `self` proves AVX-512, and a block is as long as the load.
        unsafe {
            let kept = _mm512_maskz_loadu_epi8(mask, block.0.as_ptr().cast());
            _mm512_sad_epu8(kept, _mm512_setzero_si512())
        }
    }
}

impl Lanes for Avx512 {
    #[inline(always)]
    fn intersect(self, words: &[u64], starts: [usize; 2], out: &mut [u64]) {
        for (group, out) in out.as_chunks_mut::<WORD_GROUP>().0.iter_mut().enumerate() {
            let first = &words[8 * group..][..8];
            // SAFETY: `self` proves AVX-512, and each load is from a slice of its length.
            unsafe {
                let mut mask = _mm512_loadu_si512(first.as_ptr().cast());
                for start in starts {
                    let source = &words[start / 64 + 8 * group..][..9];
                    let shift = (start % 64) as i64;
                    let low = _mm512_loadu_si512(source.as_ptr().cast());
                    let high = _mm512_loadu_si512(source[1..].as_ptr().cast());
                    let low = _mm512_srlv_epi64(low, _mm512_set1_epi64(shift));
                    let high = _mm512_sllv_epi64(high, _mm512_set1_epi64(64 - shift));
                    mask = _mm512_and_si512(mask, _mm512_or_si512(low, high));
                }
                *out = transmute::<__m512i, [u64; 8]>(mask);
            }
        }
    }

    #[inline(always)]
    fn masked_sum(self, masks: &[u64], weights: &[Block]) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            let mut sums = _mm512_setzero_si512();
            for (&mask, block) in masks.iter().zip(weights) {
                sums = _mm512_add_epi64(sums, self.block_sums(mask, block));
            }
            _mm512_reduce_add_epi64(sums) as u64
        }
    }

    #[inline(always)]
    fn masked_running_sums(self, masks: &[u64], weights: &[Block], out: &mut [Eighths]) {
        // SAFETY: `self` proves AVX-512, and the transmute is between integer arrays of one size.
        unsafe {
            let mut sums = _mm512_setzero_si512();
            for ((&mask, block), out) in masks.iter().zip(weights).zip(out) {
                sums = _mm512_add_epi64(sums, self.block_sums(mask, block));
                *out = transmute::<__m512i, Eighths>(sums);
            }
        }
    }

    /// The pillars that are searched in practice fit one AVX2 register.
    #[inline(always)]
    fn pick_height(self, pillar: Pillar<'_>, weights: &[u8; 16], draw: &mut Draw) -> (usize, u8) {
        self.0.pick_height(pillar, weights, draw)
    }
}
