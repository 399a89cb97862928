//! What one rung of a ladder has seen, and the free energy between two rungs.

use serde::{Deserialize, Serialize};

use crate::control_variate::ControlVariate;
use crate::segment::Walked;
use crate::zero_variance::Drift;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Tally {
    /// How often each energy was sampled, by ascending energy.
    histogram: Vec<(u64, u64)>,
    pub(super) walked: Walked,
    #[serde(rename = "luck")]
    pub(super) control: ControlVariate,
    #[serde(default, rename = "drift")]
    pub(super) zero_variance: Drift,
    /// Exchanges offered to the next colder rung, and those accepted.
    pub(super) exchanges: Walked,
    /// The round trips that went just as far as this rung.
    #[serde(default)]
    pub(super) turns: u64,
}

impl Tally {
    pub(super) fn new() -> Self {
        let (walked, control, zero_variance, exchanges, turns) = Default::default();
        Self {
            histogram: Vec::with_capacity(256),
            walked,
            control,
            zero_variance,
            exchanges,
            turns,
        }
    }

    pub(super) fn clear(&mut self) {
        self.histogram.clear();
        (self.walked, self.control, self.zero_variance, self.exchanges, self.turns) =
            Default::default();
    }

    #[inline]
    pub(super) fn add(&mut self, energy: u64, times: u64) {
        match self.histogram.binary_search_by_key(&energy, |bin| bin.0) {
            Ok(at) => self.histogram[at].1 += times,
            Err(at) => self.histogram.insert(at, (energy, times)),
        }
    }

    pub(super) fn merged(&self, other: &Self) -> Self {
        let mut both = self.clone();
        other.histogram.iter().for_each(|&(energy, times)| both.add(energy, times));
        both.walked += other.walked;
        both.control = both.control.plus(other.control);
        both.zero_variance = both.zero_variance.plus(other.zero_variance);
        both.exchanges += other.exchanges;
        both.turns += other.turns;
        both
    }

    pub(super) fn samples(&self) -> f64 {
        self.histogram.iter().map(|bin| bin.1).sum::<u64>() as f64
    }

    fn average(&self, of: impl Fn(f64) -> f64) -> f64 {
        self.bins().map(|(energy, times)| times * of(energy)).sum::<f64>() / self.samples()
    }

    fn bins(&self) -> impl Iterator<Item = (f64, f64)> {
        self.histogram.iter().map(|&(energy, times)| (energy as f64, times as f64))
    }

    pub(super) fn mean(&self) -> f64 {
        self.average(|energy| energy)
    }

    pub(super) fn variance(&self) -> f64 {
        let mean = self.mean();
        self.average(|energy| (energy - mean).powi(2))
    }

    pub(super) fn lowest(&self) -> Option<u64> {
        self.histogram.first().map(|bin| bin.0)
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
            for (energy, times) in self.bins().chain(colder.bins()) {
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
