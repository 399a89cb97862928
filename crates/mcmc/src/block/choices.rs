//! The pairs of whole numbers that name moves, and how random bits become one.

use serde::{Deserialize, Serialize};

use crate::draw::Draw;

/// The pairs of whole numbers from which a step picks one, uniformly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Choices {
    /// One number below each bound. A bound may be 1.
    Below([usize; 2]),
    /// Two different numbers below this bound.
    Distinct(usize),
}

impl Choices {
    /// One pair, for [`Problem::propose`](crate::Problem::propose).
    #[inline(always)]
    pub fn pick(self, draw: &mut Draw) -> [usize; 2] {
        self.pair(self.bounds().map(|bound| draw.below(bound)))
    }

    #[inline(always)]
    pub(super) fn bounds(self) -> [usize; 2] {
        match self {
            Self::Below(bounds) => bounds,
            Self::Distinct(bound) => [bound, bound.saturating_sub(1)],
        }
    }

    #[inline(always)]
    pub(super) fn are_distinct(self) -> bool {
        matches!(self, Self::Distinct(_))
    }

    /// The pair that a number below each of [`Self::bounds`] stands for.
    #[inline(always)]
    fn pair(self, [first, second]: [usize; 2]) -> [usize; 2] {
        [first, second + usize::from(self.are_distinct() & (second >= first))]
    }

    pub(super) fn contain(self, [first, second]: [usize; 2]) -> bool {
        match self {
            Self::Below(bounds) => first < bounds[0] && second < bounds[1],
            Self::Distinct(bound) => first != second && first.max(second) < bound,
        }
    }

    #[inline]
    pub(crate) fn fit_16_bits(self) -> bool {
        self.bounds().iter().all(|bound| (1..=u16::MAX.into()).contains(bound))
    }

    /// Takes `bits` as a fraction, and multiplies it by each bound in turn. Returns the pair of the
    /// integer parts, and the fraction that is left.
    #[inline(always)]
    pub(super) fn cut(self, mut bits: u32) -> ([u16; 2], u32) {
        let numbers = self.bounds().map(|bound| {
            let product = u64::from(bits) * bound as u64;
            bits = product as u32;
            (product >> 32) as usize
        });
        (self.pair(numbers).map(|number| number as u16), bits)
    }

    /// Refusing the bits that leave a fraction below this makes every pair exactly as likely (Lemire,
    /// ACM Trans. Model. Comput. Simul. 29, 3, 2019). It is 2^32 modulo the number of pairs.
    #[inline]
    pub(super) fn least_fraction(self) -> u32 {
        let count = self.bounds().iter().product::<usize>() as u32;
        count.wrapping_neg() % count
    }
}
