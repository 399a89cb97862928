//! Acceptance rules, and the table that applies one without calling `exp`.
//!
//! Metropolis et al., J. Chem. Phys. 21, 1087 (1953); Barker, Aust. J. Phys. 18, 119 (1965).

use crate::draw::{CERTAIN, threshold};
use crate::named;

named! {
    /// Whether a proposed move is made.
    #[non_exhaustive]
    pub enum Accept: "acceptance rule" {
        /// With probability min(1, e^(−βΔE)).
        Metropolis,
        /// Only if the energy falls.
        Greedy,
        /// Whatever it costs.
        Always,
        /// In proportion to e^(−βE) among the candidates. Unless a problem offers more, those are
        /// the proposal and the present state, which is Barker's rule.
        HeatBath,
    }
}

impl Accept {
    /// Whether the rule depends on β, and so keeps the Boltzmann distribution.
    pub fn is_thermal(self) -> bool {
        matches!(self, Self::Metropolis | Self::HeatBath)
    }

    /// `boltzmann` is e^(−β|ΔE|).
    #[inline(always)]
    fn probability(self, delta: i64, boltzmann: f64) -> f64 {
        match self {
            Self::Metropolis if delta > 0 => boltzmann,
            Self::Greedy if delta >= 0 => 0.0,
            Self::HeatBath if delta > 0 => boltzmann / (1.0 + boltzmann),
            Self::HeatBath => 1.0 / (1.0 + boltzmann),
            Self::Metropolis | Self::Greedy | Self::Always => 1.0,
        }
    }

    /// A move is made if its coin is below this.
    #[cold]
    pub(crate) fn threshold(self, delta: i64, beta: f64) -> u64 {
        threshold(self.probability(delta, (-beta * delta.abs() as f64).exp()))
    }
}

/// The table holds `−REACH < ΔE < REACH`, and one last slot that decides nothing.
const REACH: usize = 24;
const SLOTS: usize = 2 * REACH;
/// The bits of a coin after its *head* of 16.
pub(crate) const COIN_TAIL_BITS: u32 = CERTAIN.ilog2() - u16::BITS;
/// The most values of ΔE, from 0 up, that [`Levels`] tell apart.
const LEVELS: usize = 16;

/// Bounds on the acceptance thresholds while β stays within a range.
///
/// A coin outside the bounds is decided at once. One between them is decided by the exact β of
/// its step, so the range, and with it the place where a block ends, never changes a decision.
#[derive(Clone, Debug)]
pub(crate) struct Thresholds {
    rule: Accept,
    surely_below: [u64; SLOTS],
    possibly_below: [u64; SLOTS],
    levels: Levels,
}

/// For ΔE = 0, 1, …, the last head of a coin that might accept it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Levels([u16; LEVELS]);

impl Levels {
    #[inline]
    pub(crate) fn last_uphill_head(&self) -> u16 {
        self.0[1]
    }

    /// Those that tell ΔE apart, and the one that stands for all after them. One coin in 4,000 may
    /// pass whatever its ΔE, which saves the levels that follow.
    #[inline]
    pub(crate) fn last_heads(&self) -> (&[u16], u16) {
        let last = self.0.iter().position(|&head| head < 16).unwrap_or(LEVELS - 1);
        (&self.0[..last], self.0[last])
    }
}

impl Thresholds {
    pub(crate) fn new(rule: Accept, betas: [f64; 2]) -> Self {
        /// Far more than the rounding error of the repeated products below.
        const MARGIN: u64 = CERTAIN >> 36;
        let bounds = |delta: i64, powers: [f64; 2]| {
            // A signed conversion is one instruction.
            let half =
                |power| (rule.probability(delta, power) * (CERTAIN / 2) as f64) as i64 as u64;
            let [a, b] = powers.map(half);
            ((2 * a.min(b)).saturating_sub(MARGIN), 2 * a.max(b) + MARGIN)
        };
        let (mut surely_below, mut possibly_below) = ([0; SLOTS], [CERTAIN; SLOTS]);
        for (slots, delta) in [(0..REACH, -1), (REACH..SLOTS - 1, 1)] {
            let (surely, possibly) = bounds(delta, [0.0; 2]);
            surely_below[slots.clone()].fill(surely);
            possibly_below[slots].fill(possibly);
        }
        // Those are the limits as β·ΔE grows, and the margin covers any power below 10⁻¹².
        let (factors, mut powers) = (betas.map(|beta| (-beta).exp()), [1.0_f64; 2]);
        for size in 0..REACH as i64 {
            if powers[0].max(powers[1]) < 1e-12 {
                break;
            }
            for delta in [-size, size] {
                (surely_below[Self::slot(delta)], possibly_below[Self::slot(delta)]) =
                    bounds(delta, powers);
            }
            // Flushing keeps the products out of the slow subnormal range.
            powers = [0, 1]
                .map(|end| if powers[end] > 1e-30 { powers[end] * factors[end] } else { 0.0 });
        }
        let levels = Levels(std::array::from_fn(|delta| {
            (possibly_below[Self::slot(delta as i64)].min(CERTAIN - 1) >> COIN_TAIL_BITS) as u16
        }));
        Self { rule, surely_below, possibly_below, levels }
    }

    #[inline(always)]
    fn slot(delta: i64) -> usize {
        ((delta + REACH as i64 - 1) as usize).min(SLOTS - 1)
    }

    pub(crate) fn rule(&self) -> Accept {
        self.rule
    }

    /// The threshold of a table for one β, to one part in 2^36.
    #[inline(always)]
    pub(crate) fn threshold(&self, delta: i64, beta: impl FnOnce() -> f64) -> u64 {
        match self.surely_below[..SLOTS - 1].get((delta + REACH as i64 - 1) as usize) {
            Some(&threshold) => threshold,
            None => self.rule.threshold(delta, beta()),
        }
    }

    /// No coin from this on takes a move uphill.
    #[inline(always)]
    pub(crate) fn uphill_below(&self) -> u64 {
        self.possibly_below[Self::slot(1)]
    }

    #[inline(always)]
    pub(crate) fn levels(&self) -> &Levels {
        &self.levels
    }

    /// Whether all the coins with this head accept the ΔE, and whether the table cannot tell.
    #[inline(always)]
    pub(crate) fn judge(&self, delta: i64, head: u16) -> (bool, bool) {
        let (slot, head) = (Self::slot(delta), u64::from(head));
        let [sure, possible] =
            [self.surely_below[slot], self.possibly_below[slot]].map(|it| it >> COIN_TAIL_BITS);
        (head < sure, head.wrapping_sub(sure) <= possible - sure)
    }

    /// Whether `coin` rejects this ΔE, and so any larger one too.
    #[inline(always)]
    pub(crate) fn surely_rejects(&self, delta: i64, coin: u64) -> bool {
        self.possibly_below[..SLOTS - 1]
            .get((delta + REACH as i64 - 1) as usize)
            .is_some_and(|&bound| coin >= bound)
    }

    #[inline(always)]
    pub(crate) fn accepts(&self, delta: i64, coin: u64, beta: impl FnOnce() -> f64) -> bool {
        coin < self.surely_below[Self::slot(delta)]
            || (!self.surely_rejects(delta, coin) && coin < self.rule.threshold(delta, beta()))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_table_decides_as_the_formula_does(
            rule in prop::sample::select(&[Accept::Metropolis, Accept::Greedy, Accept::Always, Accept::HeatBath]),
            ends in [0.0..8.0f64, 0.0..8.0f64],
            share in 0.0..=1.0f64,
            delta in -40i64..40,
            coins in prop::collection::vec((0..CERTAIN, 0..40u32), 50),
        ) {
            let beta = ends[0] + share * (ends[1] - ends[0]);
            let table = Thresholds::new(rule, ends);
            for (coin, shift) in coins {
                let coin = coin >> shift;
                prop_assert_eq!(table.accepts(delta, coin, || beta), coin < rule.threshold(delta, beta));
            }
        }
    }
}
