//! The random bits of one step, and the coin that they end in.

/// 64 random bits, spent in parts: a whole step needs only one call of the generator.
///
/// Each choice takes the integer part of a product and leaves the fraction. After choices with
/// `k` outcomes in all, the fraction still resolves probabilities to `k / 2^64`, so keep `k`
/// below about 2^40.
#[derive(Clone, Copy, Debug)]
pub struct Draw(pub(crate) u64);

impl Draw {
    /// Uniform below `bound`.
    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        let product = u128::from(self.0) * bound as u128;
        self.0 = product as u64;
        (product >> 64) as usize
    }

    /// Uniform below `bound`, but never `taken`.
    #[inline(always)]
    pub fn below_except(&mut self, bound: usize, taken: usize) -> usize {
        let choice = self.below(bound - 1);
        choice + usize::from(choice >= taken)
    }

    /// What is left, as a coin to compare with [`threshold`].
    #[inline(always)]
    pub fn coin(self) -> u64 {
        self.0 >> 1
    }

    /// The least draw with this coin. Comparing draws saves a shift in each step.
    pub(crate) fn with_coin(coin: u64) -> Self {
        Self(coin << 1)
    }

    #[inline(always)]
    pub(crate) fn is_below(self, other: Self) -> bool {
        self.0 < other.0
    }
}

/// The threshold that every coin is below.
pub(crate) const CERTAIN: u64 = 1 << 63;

/// A coin is below the result with the given probability.
#[inline(always)]
pub fn threshold(probability: f64) -> u64 {
    (probability * CERTAIN as f64) as u64
}
