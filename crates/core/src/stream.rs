//! Random numbers: one independent stream for each job.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

/// A PCG generator. Bounded draws and shuffles are defined here, not taken from `rand`, because
/// a stored run must continue identically after `rand` changes its algorithms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stream(Pcg64Mcg);

impl Stream {
    /// The stream of one job. Hashing, unlike `seed + index`, keeps neighbouring seeds unrelated.
    pub(crate) fn for_job(identity: &str, seed: u64, index: u64) -> Self {
        let key = [identity.as_bytes(), &seed.to_le_bytes(), &index.to_le_bytes()].concat();
        Self(Pcg64Mcg::from_seed(xxh3_128(&key).to_le_bytes()))
    }

    /// A new stream that shares nothing with the rest of this one.
    pub(crate) fn fork(&mut self) -> Self {
        Self::for_job("", self.bits(), self.bits())
    }

    #[inline(always)]
    pub(crate) fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    #[inline(always)]
    pub(crate) fn draw(&mut self) -> Draw {
        Draw(self.bits())
    }

    /// Uniform below `bound`, to within `bound` parts in 2^64.
    #[inline(always)]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.draw().below(bound)
    }

    /// Uniform in `[0, 1)`.
    #[inline(always)]
    pub(crate) fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    pub(crate) fn permutation(&mut self, n: usize) -> Vec<u32> {
        let mut items: Vec<u32> = (0..n as u32).collect();
        self.shuffle(&mut items);
        items
    }
}

/// 64 random bits, spent in parts: a whole step needs only one call of the generator.
///
/// Each choice takes the integer part of a product and leaves the fraction. After choices with
/// `k` outcomes in all, the fraction still resolves probabilities to `k / 2^64`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Draw(u64);

impl Draw {
    #[inline(always)]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        let product = u128::from(self.0) * bound as u128;
        self.0 = product as u64;
        (product >> 64) as usize
    }

    /// Uniform below `bound`, but never `taken`.
    #[inline(always)]
    pub(crate) fn below_except(&mut self, bound: usize, taken: usize) -> usize {
        let choice = self.below(bound - 1);
        choice + usize::from(choice >= taken)
    }

    /// What is left, as a coin to compare with [`threshold`].
    #[inline(always)]
    pub(crate) fn coin(self) -> u64 {
        self.0 >> 1
    }
}

/// The threshold that every coin is below.
pub(crate) const CERTAIN: u64 = 1 << 63;

/// A coin is below the result with the given probability.
#[inline(always)]
pub(crate) fn threshold(probability: f64) -> u64 {
    (probability * CERTAIN as f64) as u64
}
