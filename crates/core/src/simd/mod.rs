//! The vector kernels, and the choice between their versions at run time.
//!
//! Each kernel works in integers, so all versions agree bit for bit. They rest on byte shuffles,
//! bit-masked loads and sums of absolute differences, which the portable SIMD crates do not
//! offer; hence `std::arch`.

mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86_lanewise;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86_tile;

use std::sync::LazyLock;

use queens_mcmc::{Draw, Invalid, named, require};

named! {
    /// A version of the vector kernels. All give the same results, at different speeds.
    #[non_exhaustive]
    pub enum Simd: "vector path" {
        /// Plain Rust, for any machine.
        Portable,
        /// x86-64 with AVX2 and BMI2.
        Avx2,
        /// x86-64 with AVX-512 F, BW and VL.
        Avx512,
    }
}

impl Simd {
    /// The versions that this machine can run, slowest first.
    pub fn available() -> &'static [Self] {
        static AVAILABLE: LazyLock<Vec<Simd>> = LazyLock::new(|| {
            let faster = [Simd::Avx2, Simd::Avx512].into_iter().filter(|simd| simd.is_supported());
            [Simd::Portable].into_iter().chain(faster).collect()
        });
        &AVAILABLE
    }

    pub(crate) fn check(self) -> Result<(), Invalid> {
        require!(self.is_supported(), "this processor cannot run the {self} vector path");
        Ok(())
    }

    fn is_supported(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => x86::Avx2::detect().is_some(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => x86::Avx512::detect().is_some(),
            #[cfg(not(target_arch = "x86_64"))]
            _ => false,
        }
    }

    /// Runs `work` compiled for this version, so that its plain loops are vectorised too.
    pub(crate) fn run<W: Vectorised>(self, work: W) -> W::Output {
        #[cfg(target_arch = "x86_64")]
        match (self, x86::Avx2::detect(), x86::Avx512::detect()) {
            (Self::Avx2, Some(lanes), _) => return lanes.run(work),
            (Self::Avx512, _, Some(lanes)) => return lanes.run(work),
            _ => {}
        }
        work.run(portable::Portable)
    }
}

impl Default for Simd {
    /// The fastest that this machine can run.
    fn default() -> Self {
        Self::available().last().copied().unwrap_or(Self::Portable)
    }
}

/// Work that is compiled once for each [`Simd`]. Mark `run`, and what it calls, `inline(always)`.
pub(crate) trait Vectorised {
    type Output;
    fn run(self, lanes: impl Lanes) -> Self::Output;
}

/// The weights of 64 cells, which go with one word of a bitset.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Block(pub(crate) [u8; 64]);

/// Eight sums, each over one eighth of every [`Block`] so far.
pub(crate) type Eighths = [u64; 8];

/// [`Lanes::intersect`] may read this many words past its windows, and writes whole groups of it.
pub(crate) const WORD_GROUP: usize = 8;

/// [`Lanes::pick_height`] may read this many counters past a pillar.
pub(crate) const COUNTER_PADDING: usize = 32;

/// The counters around one vertical pillar of a cube, whose queen is to be moved.
#[derive(Clone, Copy)]
pub(crate) struct Pillar<'a> {
    counts: &'a [u8],
    /// The counter of each line through height 0. Those for greater heights follow it.
    bases: &'a [u32; 12],
    n: usize,
    /// The height of the queen, which the counters include.
    height: usize,
}

impl<'a> Pillar<'a> {
    /// # Safety
    /// `n` is at least 1, and every base has `n + COUNTER_PADDING` counters from it on.
    #[allow(unsafe_code)]
    #[inline(always)]
    pub(crate) unsafe fn new(
        counts: &'a [u8],
        bases: &'a [u32; 12],
        n: usize,
        height: usize,
    ) -> Self {
        debug_assert!(
            bases.iter().all(|&base| base as usize + n + COUNTER_PADDING <= counts.len())
        );
        Self { counts, bases, n, height }
    }
}

/// Sixteen words of 32 bits, each in a lane of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[repr(align(64))]
pub(crate) struct U32x16(pub(crate) [u32; 16]);

impl U32x16 {
    #[inline(always)]
    pub(crate) fn splat(word: u32) -> Self {
        Self([word; 16])
    }

    #[inline(always)]
    pub(crate) fn of_weights(weights: Weights) -> Self {
        Self::splat(u32::from_le_bytes(weights))
    }

    #[inline(always)]
    pub(crate) fn map(self, of: impl Fn(u32) -> u32) -> Self {
        self.zip(self, |word, _| of(word))
    }

    #[inline(always)]
    pub(crate) fn zip(mut self, other: Self, of: impl Fn(u32, u32) -> u32) -> Self {
        for lane in 0..16 {
            self.0[lane] = of(self.0[lane], other.0[lane]);
        }
        self
    }
}

/// A weight for each byte of a word, from the lowest.
pub(crate) type Weights = [u8; 4];

/// Nodes of an exact count, with each field in an array of its own: the free columns, the two kinds
/// of taken diagonals, and the cells of the next row that are still to try.
#[derive(Clone, Debug)]
pub(crate) struct NodeStack {
    pub(crate) fields: [Vec<u32>; 4],
    pub(crate) len: usize,
}

/// Operations that treat each lane of a [`U32x16`] by itself. Compilers vectorise the plain loops
/// for these badly.
pub(crate) trait Lanewise: Copy {
    fn and(self, first: U32x16, second: U32x16) -> U32x16;

    fn or(self, first: U32x16, second: U32x16) -> U32x16;

    fn xor(self, first: U32x16, second: U32x16) -> U32x16;

    /// `bits` AND the 32 bits from `shift` on of each pair of a low and a high word.
    fn and_window(self, bits: U32x16, pair: [&U32x16; 2], shift: u32) -> U32x16;

    /// `sums` plus, for each set bit, the weight of its byte.
    fn add_weighted(self, sums: U32x16, bits: U32x16, weights: Weights) -> U32x16;

    /// `sums` plus the set bits.
    #[inline(always)]
    fn add_ones(self, sums: U32x16, bits: U32x16) -> U32x16 {
        self.add_weighted(sums, bits, [1; 4])
    }

    /// The first of the `choices` where a value is above its limit, and else the second. Those are below 2^31.
    fn if_above(self, value_and_limit: [U32x16; 2], choices: [U32x16; 2]) -> U32x16;

    /// Clears one bit in each word, or none if its position is past the end.
    fn without_bit(self, words: U32x16, positions: U32x16) -> U32x16;

    /// Replaces each of `words` by the lane of `from` that its pick names, if that is below 16.
    fn pick_lanes(self, words: U32x16, from: &U32x16, picks: U32x16) -> U32x16;

    /// Takes one step from each of the `taken` nodes, and pushes what is left to search. Returns
    /// how many of them completed a board. `stack` has room for twice as many, and 16 more.
    fn expand_nodes(self, taken: &NodeStack, stack: &mut NodeStack) -> u64;
}

/// The swaps between 16 queens and 32 others. ΔE is the sum of two parts, each a signed byte.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tile {
    /// The part of swap (i, j) is at `[i][j]`.
    pub(crate) there: [[u8; 32]; 16],
    /// The other part is at `[j % 16][j / 16 * 16 + i]`.
    pub(crate) back: [[u8; 32]; 16],
    /// Two tags for each of the 16, and of the 32. A pair that shares either is left out.
    pub(crate) tags: ([[u8; 16]; 2], [[u8; 32]; 2]),
}

impl Tile {
    pub(crate) const DELTAS: [i8; 6] = [-3, -2, -1, 1, 2, 3];
}

pub(crate) trait Tiling: Copy {
    /// How many swaps have each of [`Tile::DELTAS`].
    fn count_swaps(self, tile: &Tile) -> [u64; 6];
}

pub(crate) trait Lanes: Lanewise + Tiling {
    /// Sets `out` to the AND of three bit windows of `words`: one from bit 0, two from `starts`.
    /// The length of `out` is a multiple of [`WORD_GROUP`].
    fn intersect(self, words: &[u64], starts: [usize; 2], out: &mut [u64]);

    /// The sum of the weights whose bits are set.
    fn masked_sum(self, masks: &[u64], weights: &[Block]) -> u64;

    /// The same sum, split in eighths and recorded after each block.
    fn masked_running_sums(self, masks: &[u64], weights: &[Block], out: &mut [Eighths]);

    /// Picks a height with weight `weights[min(excess, 15)]`, where `excess` is its attackers
    /// less those of the best height. Returns the height and its excess.
    fn pick_height(self, pillar: Pillar<'_>, weights: &[u8; 16], draw: &mut Draw) -> (usize, u8);
}
