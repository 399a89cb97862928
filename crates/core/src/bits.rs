//! A fixed-size set of small integers that can be read 64 members at a time, from any offset.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    /// An empty set for members below `len`.
    pub(crate) fn new(len: usize) -> Self {
        // The spare words let `window` start at any member.
        Self(vec![0; len / 64 + 2])
    }

    /// The set of everything below `len`.
    pub(crate) fn full(len: usize) -> Self {
        let mut bits = Self::new(len);
        bits.0[..len / 64].fill(u64::MAX);
        bits.0[len / 64] = (1 << (len % 64)) - 1;
        bits
    }

    #[inline(always)]
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// Adds `index` and says whether it was new.
    #[inline(always)]
    pub(crate) fn insert(&mut self, index: usize) -> bool {
        let new = !self.contains(index);
        self.insert_if(index, true);
        new
    }

    /// Adds `index` when `condition` holds, without a branch.
    #[inline(always)]
    pub(crate) fn insert_if(&mut self, index: usize, condition: bool) {
        self.0[index / 64] |= u64::from(condition) << (index % 64);
    }

    #[inline(always)]
    pub(crate) fn toggle(&mut self, index: usize) {
        self.0[index / 64] ^= 1 << (index % 64);
    }

    pub(crate) fn clear(&mut self) {
        self.0.fill(0);
    }

    /// Members `start..start + 64`, with `start` in the lowest bit.
    #[inline(always)]
    pub(crate) fn window(&self, start: usize) -> u64 {
        window(&self.0, start)
    }

    /// Asks for the memory that holds `index`, ahead of its use.
    #[inline(always)]
    pub(crate) fn prefetch(&self, index: usize) {
        crate::simd::prefetch(&self.0, index / 64);
    }

    /// The members, ascending.
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| at * 64 + bit))
    }
}

/// Bits `start..start + 64` of `words`.
#[inline(always)]
pub(crate) fn window(words: &[u64], start: usize) -> u64 {
    let pair = u128::from(words[start / 64 + 1]) << 64 | u128::from(words[start / 64]);
    (pair >> (start % 64)) as u64
}

/// The positions of the set bits, ascending.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}
