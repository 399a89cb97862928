//! The lanes in AVX2, which a processor with AVX-512 has too.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::choices::Choices;
use super::lanes::{self, Lanes, PADDED, STEPS, Steps, UNLIMITED, WIDTH};

/// As [`lanes::fill`].
#[inline]
pub(super) fn fill(lanes: &mut Lanes, choices: Choices, steps: &mut Steps) -> [u16; STEPS / WIDTH] {
    match is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the instructions.
        true => unsafe { fill_avx2(lanes, choices, steps) },
        false => lanes::fill(lanes, choices, steps),
    }
}

/// As [`lanes::allow`].
#[inline]
pub(super) fn allow(heads: &[u16; STEPS], levels: &[u16], beyond: u16, to: &mut [i32; PADDED]) {
    match is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the instructions.
        true => unsafe { allow_avx2(heads, levels, beyond, to) },
        false => lanes::allow(heads, levels, beyond, to),
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn generate(lanes: &mut Lanes, mut to: [&mut [[u16; WIDTH]]; 3]) {
    let mut words: [[__m256i; 3]; 3] = cast(lanes.words);
    let mut counter = _mm256_set1_epi64x(lanes.counter as i64);
    // Each generator waits for its last result, so they take turns.
    for group in 0..STEPS / WIDTH {
        counter = _mm256_add_epi64(counter, _mm256_set1_epi64x(1));
        for ([a, b, c], to) in words.iter_mut().zip(&mut to) {
            let bits = _mm256_add_epi64(_mm256_add_epi64(*a, counter), *b);
            *a = _mm256_xor_si256(*b, _mm256_srli_epi64::<11>(*b));
            *b = _mm256_add_epi64(*c, _mm256_slli_epi64::<3>(*c));
            let rotated = _mm256_or_si256(_mm256_slli_epi64::<24>(*c), _mm256_srli_epi64::<40>(*c));
            *c = _mm256_add_epi64(rotated, bits);
            to[group] = cast(bits);
        }
    }
    *lanes =
        Lanes { words: cast(words), counter: lanes.counter.wrapping_add((STEPS / WIDTH) as u64) };
}

/// All ones in each 16-bit lane where `low` is at most `high`.
#[target_feature(enable = "avx2")]
fn at_most(low: __m256i, high: __m256i) -> __m256i {
    _mm256_cmpeq_epi16(_mm256_min_epu16(low, high), low)
}

/// Multiplies fractions of two 16-bit halves by `bound`, and returns the integer parts.
#[target_feature(enable = "avx2")]
fn cut([high, low]: &mut [__m256i; 2], bound: __m256i) -> __m256i {
    let (whole, upper) = (_mm256_mulhi_epu16(*high, bound), _mm256_mullo_epi16(*high, bound));
    *high = _mm256_add_epi16(upper, _mm256_mulhi_epu16(*low, bound));
    *low = _mm256_mullo_epi16(*low, bound);
    // The carry is 1 unless the sum is at least its part.
    _mm256_add_epi16(_mm256_add_epi16(whole, _mm256_set1_epi16(1)), at_most(upper, *high))
}

#[target_feature(enable = "avx2")]
fn fill_avx2(lanes: &mut Lanes, choices: Choices, steps: &mut Steps) -> [u16; STEPS / WIDTH] {
    let Steps { numbers: [firsts, seconds], heads, least_head } = steps;
    generate(lanes, [firsts.as_chunks_mut().0, seconds.as_chunks_mut().0, heads.as_chunks_mut().0]);
    *least_head = heads.iter().fold(u16::MAX, |least, &head| least.min(head));

    let splat = |number: u16| _mm256_set1_epi16(number as i16);
    let (bounds, least) = (choices.bounds(), choices.least_fraction());
    let bounds = [splat(bounds[0] as u16), splat(bounds[1] as u16)];
    let least = [splat((least >> 16) as u16), splat(least as u16)];
    let (skipped, mut refused) = (splat(choices.are_distinct().into()), [0; STEPS / WIDTH]);
    let groups =
        firsts.as_chunks_mut::<WIDTH>().0.iter_mut().zip(seconds.as_chunks_mut::<WIDTH>().0);
    for (refused, (firsts, seconds)) in refused.iter_mut().zip(groups) {
        let mut fractions = cast([*firsts, *seconds]);
        let (first, second) = (cut(&mut fractions, bounds[0]), cut(&mut fractions, bounds[1]));
        *firsts = cast(first);
        *seconds =
            cast(_mm256_add_epi16(second, _mm256_and_si256(at_most(first, second), skipped)));
        let may_be_refused = at_most(fractions[0], least[0]);
        if _mm256_movemask_epi8(may_be_refused) != 0 {
            let ties = _mm256_cmpeq_epi16(fractions[0], least[0]);
            let passes = _mm256_and_si256(ties, at_most(least[1], fractions[1]));
            let fails = _mm256_andnot_si256(passes, may_be_refused);
            let bytes = _mm_packs_epi16(
                _mm256_castsi256_si128(fails),
                _mm256_extracti128_si256::<1>(fails),
            );
            *refused = _mm_movemask_epi8(bytes) as u16;
        }
    }
    refused
}

#[target_feature(enable = "avx2")]
fn allow_avx2(heads: &[u16; STEPS], levels: &[u16], beyond: u16, to: &mut [i32; PADDED]) {
    const GROUPS: usize = 4;
    let splat = |number: u16| _mm256_set1_epi16(number as i16);
    let runs = heads.as_chunks::<{ GROUPS * WIDTH }>().0;
    for (&heads, to) in runs.iter().zip(to.as_chunks_mut::<{ GROUPS * WIDTH }>().0) {
        let heads: [__m256i; GROUPS] = cast(heads);
        let mut allowances = [splat(u16::MAX); GROUPS];
        for (allowances, heads) in allowances.iter_mut().zip(heads) {
            let more = _mm256_and_si256(at_most(heads, splat(beyond)), splat(UNLIMITED as u16 + 1));
            *allowances = _mm256_add_epi16(*allowances, more);
        }
        for &level in levels {
            for (allowances, heads) in allowances.iter_mut().zip(heads) {
                *allowances = _mm256_sub_epi16(*allowances, at_most(heads, splat(level)));
            }
        }
        let halves: [__m128i; 2 * GROUPS] = cast(allowances);
        for (to, half) in to.as_chunks_mut::<8>().0.iter_mut().zip(halves) {
            *to = cast(_mm256_cvtepi16_epi32(half));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_vectors_draw_and_allow_what_the_portable_code_does(
            bounds in [2..=65_535usize, 1..=65_535usize],
            are_distinct: bool,
            levels in prop::collection::vec(any::<u16>(), 0..12),
            beyond: u16,
            seed: u64,
        ) {
            let choices = if are_distinct { Choices::Distinct(bounds[0]) } else { Choices::Below(bounds) };
            let draw = |fill: fn(&mut Lanes, _, &mut Steps) -> _, allow: fn(&_, &[u16], _, &mut _)| {
                let mut lanes = Lanes::seeded(&mut rand_pcg::Pcg64Mcg::new(seed.into()));
                let (mut steps, mut allowances) = (Steps::NONE, [0; PADDED]);
                let refused = [(); 2].map(|()| fill(&mut lanes, choices, &mut steps));
                allow(&steps.heads, &levels, beyond, &mut allowances);
                (steps, refused, allowances)
            };
            prop_assert_eq!(draw(fill, allow), draw(lanes::fill, lanes::allow));
        }
    }
}
