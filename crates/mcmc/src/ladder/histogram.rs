//! How often each energy was sampled, in bounded memory.

use serde::{Deserialize, Serialize};

/// Each energy and its samples, by ascending energy.
pub(super) type Bins = Vec<(u64, u64)>;

/// Past this many energies, they are rounded to multiples of a power of two. That is then about a
/// thousandth of their range.
pub(super) const MOST_BINS: usize = 4096;
/// Past this many, an insertion moves too much, and new energies wait to be sorted in together.
const MOST_INSERTED: usize = 512;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Histogram {
    #[serde(rename = "histogram")]
    bins: Bins,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    waiting: Vec<u64>,
    #[serde(default)]
    rounding: Rounding,
}

/// Rounds energies to multiples of 2^`shift`. Each passes its error on to the next, so their mean
/// is kept.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Rounding {
    shift: u32,
    carry: u64,
}

impl Rounding {
    pub(super) fn new(shift: u32) -> Self {
        Self { shift, carry: (1 << shift) / 2 }
    }

    #[inline]
    fn of_energy(&mut self, energy: u64) -> u64 {
        let owed = energy + self.carry;
        self.carry = owed & ((1 << self.shift) - 1);
        owed - self.carry
    }

    pub(super) fn of_bins(self, bins: &[(u64, u64)]) -> Bins {
        let (grain, mut carry) = (1 << self.shift, u128::from(self.carry));
        sorted(bins.iter().flat_map(|&(energy, samples)| {
            let below = energy - energy % grain;
            carry += u128::from(energy - below) * u128::from(samples);
            let raised = (carry >> self.shift) as u64;
            carry %= u128::from(grain);
            [(below, samples - raised), (below + grain, raised)]
        }))
    }
}

/// Adds up bins that come in any order. Sorted stretches are merged in linear time.
pub(super) fn sorted(bins: impl Iterator<Item = (u64, u64)>) -> Bins {
    let mut bins: Bins = bins.filter(|bin| bin.1 > 0).collect();
    bins.sort_by_key(|bin| bin.0);
    bins.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
        next.0 == kept.0
    });
    bins.shrink_to_fit();
    bins
}

impl Histogram {
    /// With room for the energies of most rungs, so that no step allocates.
    pub(super) fn new() -> Self {
        Self { bins: Vec::with_capacity(256), ..Self::default() }
    }

    pub(super) fn of(bins: Bins) -> Self {
        Self { bins, ..Self::default() }
    }

    pub(super) fn clear(&mut self) {
        self.bins.clear();
        self.waiting.clear();
        self.rounding = Rounding::default();
    }

    #[inline]
    pub(super) fn add(&mut self, energy: u64) {
        let energy = self.rounding.of_energy(energy);
        // Near their middle the energies mostly have no gaps, so their place can be guessed.
        let middle = self.bins.len() / 2;
        let offset = self.bins.get(middle).map_or(0, |bin| energy.wrapping_sub(bin.0) as usize);
        if let Some(bin) =
            self.bins.get_mut(middle.wrapping_add(offset)).filter(|bin| bin.0 == energy)
        {
            bin.1 += 1;
            return;
        }
        match self.bins.binary_search_by_key(&energy, |bin| bin.0) {
            Ok(at) => self.bins[at].1 += 1,
            Err(at) if self.bins.len() < MOST_INSERTED => self.bins.insert(at, (energy, 1)),
            Err(_) => self.add_later(energy),
        }
    }

    #[cold]
    fn add_later(&mut self, energy: u64) {
        self.waiting.push(energy);
        if self.waiting.len() < self.bins.len() / 4 {
            return;
        }
        self.bins = sorted(self.counts());
        self.waiting.clear();
        while self.bins.len() > MOST_BINS {
            self.rounding = Rounding::new(self.rounding.shift + 1);
            self.bins = self.rounding.of_bins(&self.bins);
        }
    }

    pub(super) fn merged(&self, other: &Self) -> Self {
        let rounding = Rounding::new(self.rounding.shift.max(other.rounding.shift));
        let both = sorted(self.counts().chain(other.counts()));
        let bins = if rounding.shift > 0 { rounding.of_bins(&both) } else { both };
        Self { bins, waiting: Vec::new(), rounding }
    }

    /// In no order, and an energy may come twice.
    pub(super) fn counts(&self) -> impl Iterator<Item = (u64, u64)> {
        self.bins.iter().copied().chain(self.waiting.iter().map(|&energy| (energy, 1)))
    }

    /// What the energies are rounded to multiples of.
    pub(super) fn grain(&self) -> u64 {
        1 << self.rounding.shift
    }

    pub(super) fn samples(&self) -> f64 {
        self.counts().map(|bin| bin.1).sum::<u64>() as f64
    }

    fn average(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.reals().map(|(energy, times)| times * of(energy)).sum::<f64>() / self.samples()
    }

    fn reals(&self) -> impl Iterator<Item = (f64, f64)> {
        self.counts().map(|(energy, times)| (energy as f64, times as f64))
    }

    pub(super) fn mean(&self) -> f64 {
        self.average(|energy| energy)
    }

    pub(super) fn variance(&self) -> f64 {
        let mean = self.mean();
        self.average(|energy| (energy - mean).powi(2))
    }

    pub(super) fn lowest(&self) -> Option<u64> {
        self.counts().map(|bin| bin.0).min()
    }

    pub(super) fn share_at_zero(&self) -> f64 {
        self.average(|energy| f64::from(energy == 0.0))
    }

    /// ln Z(β + gap) − ln Z(β) where `self` was sampled at β, by Bennett's acceptance ratio
    /// (J. Comput. Phys. 22, 245, 1976).
    ///
    /// At the right value, the pooled samples' probabilities of having come from the colder rung
    /// add up to that rung's number of samples. That sum is monotone, so Newton's method finds it.
    pub(super) fn ln_ratio(&self, colder: &Self, gap: f64) -> f64 {
        let ln_odds = (colder.samples() / self.samples()).ln();
        let mut ln_ratio = -gap * (self.mean() + colder.mean()) / 2.0;
        for _ in 0..100 {
            let (mut surplus, mut slope) = (-colder.samples(), 0.0);
            for (energy, times) in self.reals().chain(colder.reals()) {
                let share = 1.0 / (1.0 + (gap * energy + ln_ratio - ln_odds).exp());
                surplus += times * share;
                slope += times * share * (1.0 - share);
            }
            let correction = (surplus / slope.max(f64::MIN_POSITIVE)).clamp(-1.0, 1.0);
            ln_ratio += correction;
            if correction.abs() < 1e-9 {
                break;
            }
        }
        ln_ratio
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stream::Stream;

    #[test]
    fn a_million_different_energies_keep_their_moments_in_a_few_thousand_bins() {
        let (mut histogram, mut stream) = (Histogram::new(), Stream::for_job("", 0, 0));
        let energies: Vec<u64> =
            (0..100_000).map(|_| 5_000_000_000 + 24 * stream.below(1_000_000) as u64).collect();
        energies.iter().for_each(|&energy| histogram.add(energy));
        let exact = Histogram::of(sorted(energies.iter().map(|&energy| (energy, 1))));
        assert!(histogram.counts().count() < 2 * MOST_BINS && histogram.grain() > 1);
        assert_eq!(histogram.samples(), 100_000.0);
        assert!((histogram.mean() - exact.mean()).abs() < 1.0);
        assert!((histogram.variance() / exact.variance() - 1.0).abs() < 1e-4);
    }
}
