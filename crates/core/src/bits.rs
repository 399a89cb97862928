//! A fixed-size set of small integers that can be read 64 members at a time, from any offset.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
        bits.fill(len);
        bits
    }

    /// Adds everything below `len`.
    pub(crate) fn fill(&mut self, len: usize) {
        self.0[..len / 64].fill(u64::MAX);
        self.0[len / 64] |= (1 << (len % 64)) - 1;
    }

    #[inline(always)]
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// Adds `index` and says whether it was new.
    #[inline(always)]
    pub(crate) fn insert(&mut self, index: usize) -> bool {
        let new = !self.contains(index);
        self.0[index / 64] |= 1 << (index % 64);
        new
    }

    #[inline(always)]
    pub(crate) fn toggle(&mut self, index: usize) {
        self.0[index / 64] ^= 1 << (index % 64);
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn clear(&mut self) {
        self.0.fill(0);
    }

    /// Members `start..start + 64`, with `start` in the lowest bit.
    #[inline(always)]
    pub(crate) fn window(&self, start: usize) -> u64 {
        window(&self.0, start)
    }

    /// Members `64 * index..64 * index + 64`.
    #[inline(always)]
    pub(crate) fn word(&self, index: usize) -> u64 {
        self.0[index]
    }

    /// How many of `range` are members before the first that is not.
    #[inline(always)]
    pub(crate) fn run(&self, range: std::ops::Range<usize>) -> usize {
        let mut end = range.start;
        loop {
            let members = self.window(end).trailing_ones() as usize;
            end += members;
            if members < 64 || end >= range.end {
                return end.min(range.end) - range.start;
            }
        }
    }

    /// The multiples of 64 at which [`Self::window`] has a member.
    pub(crate) fn occupied_windows(&self) -> Vec<usize> {
        (0..self.0.len()).filter(|&at| self.0[at] != 0).map(|at| 64 * at).collect()
    }

    /// The members, ascending.
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| at * 64 + bit))
    }
}

/// Bits `start..start + 64` of `words`.
#[inline(always)]
pub(crate) fn window(words: &[u64], start: usize) -> u64 {
    // A shift of 128 bits compiles to `shrd`, which is slow on AMD.
    (words[start / 64 + 1] << 1) << (!start % 64) | words[start / 64] >> (start % 64)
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
