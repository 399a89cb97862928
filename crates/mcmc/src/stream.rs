//! Random numbers: one independent stream for each job.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::block::Block;
use crate::draw::Draw;

/// A PCG generator. Bounded draws and shuffles are defined here, not taken from `rand`, because
/// a stored run must continue identically after `rand` changes its algorithms.
#[derive(Debug, Serialize, Deserialize)]
pub struct Stream {
    #[serde(rename = "state", with = "state")]
    pub(crate) pcg: Pcg64Mcg,
    /// The steps that were drawn in bulk.
    #[serde(default, skip_serializing_if = "is_unused")]
    block: Option<Box<Block>>,
}

fn is_unused(block: &Option<Box<Block>>) -> bool {
    block.as_ref().is_none_or(|block| !block.is_begun())
}

impl Clone for Stream {
    #[inline]
    fn clone(&self) -> Self {
        let block = if is_unused(&self.block) { None } else { self.block.clone() };
        Self { pcg: self.pcg.clone(), block }
    }
}

/// A generator is saved as its one number.
mod state {
    use rand_pcg::Pcg64Mcg;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(super) fn serialize<S: Serializer>(pcg: &Pcg64Mcg, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_u128(pcg.state())
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Pcg64Mcg, D::Error> {
        u128::deserialize(from).map(Pcg64Mcg::new)
    }
}

impl Stream {
    /// The stream of job `index` of the work called `identity`. Hashing,
    /// unlike `seed + index`, keeps neighbouring seeds unrelated.
    pub fn for_job(identity: &str, seed: u64, index: u64) -> Self {
        let key = [identity.as_bytes(), &seed.to_le_bytes(), &index.to_le_bytes()].concat();
        Self { pcg: Pcg64Mcg::from_seed(xxh3_128(&key).to_le_bytes()), block: None }
    }

    /// A new stream that shares nothing with the rest of this one.
    pub fn fork(&mut self) -> Self {
        Self::for_job("", self.bits(), self.bits())
    }

    #[inline(always)]
    pub(crate) fn bits(&mut self) -> u64 {
        self.pcg.next_u64()
    }

    /// Allocates for steps in bulk now, so that no step has to.
    pub(crate) fn reserve_block(&mut self) {
        self.block.get_or_insert_default();
    }

    #[inline]
    pub(crate) fn take_block(&mut self) -> Box<Block> {
        self.block.take().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn put_block(&mut self, block: Box<Block>) {
        self.block = Some(block);
    }

    /// Moves the stream into a local value, whose generator can live in registers.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> Self {
        Self { pcg: self.pcg.clone(), block: self.block.take() }
    }

    /// The randomness for one step.
    #[inline(always)]
    pub fn draw(&mut self) -> Draw {
        Draw(self.bits())
    }

    /// Uniform below `bound`, to within `bound` parts in 2^64.
    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        self.draw().below(bound)
    }

    /// Uniform in `[0, 1)`.
    #[inline(always)]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Puts `items` in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// The numbers below `n`, in a uniformly random order.
    pub fn permutation(&mut self, n: usize) -> Vec<u32> {
        let mut items: Vec<u32> = (0..n as u32).collect();
        self.shuffle(&mut items);
        items
    }
}
