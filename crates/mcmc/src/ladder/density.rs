//! The density of states g(E) from the histograms of all rungs, and every average from g(E).

use super::doubt::Doubt;
use super::histogram::{Bins, Histogram, MOST_BINS, Rounding, sorted};
use super::rung::{PooledRung, WIDEST_RELATIVE_ERROR};
use super::samples::{PooledSamples, jackknife};
use super::wham::{Counts, Wham};
use crate::betas::SAME_BETA;

/// With fewer independent samples of an energy, the error of its ln g is itself uncertain.
const FEWEST_OF_AN_ENERGY: f64 = 30.0;
/// The same for the samples that carry the weight at a temperature.
const FEWEST_OF_A_TEMPERATURE: f64 = 100.0;
/// The share of an energy's samples that may come from rungs that are not equilibrated.
const DOUBTFUL_SHARE: f64 = 0.1;
/// An energy whose weight is this far below the largest, in its logarithm, is left out.
const NEGLIGIBLE: f64 = 40.0;

/// How many states have each energy, as a [`RungPool`](crate::RungPool) estimates it. Errors are
/// from a jackknife over its ladders.
#[derive(Clone, Debug)]
pub struct DensityOfStates {
    energies: Vec<u64>,
    /// Each energy less the lowest, so that large ones lose no digits.
    excesses: Vec<f64>,
    ln_g: Vec<f64>,
    /// For each group of ladders, g without it over g.
    ratios: Vec<Vec<f64>>,
    /// The independent samples of each energy.
    samples: Vec<f64>,
    /// Whether they are from equilibrated rungs, and were not rounded.
    are_sound: Vec<bool>,
    rungs: Vec<(f64, Option<Doubt>)>,
    /// One chain has no rung at β = 0, so it knows g only up to a factor.
    is_normalised: bool,
}

/// The number of states with one energy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EnergyLevel {
    /// The energy.
    pub energy: u64,
    /// The logarithm of that number.
    pub ln_g: f64,
    /// Its standard error, which takes two ladders.
    pub ln_g_error: Option<f64>,
    /// Whether equilibrated rungs saw this very energy often enough for that error to hold.
    pub is_reliable: bool,
}

/// The averages at any one temperature. Each has a standard error, if there are two ladders.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Averages {
    /// The logarithm of the sum of e^(−βE) over all states. Single chains do not give it.
    pub ln_z: Option<f64>,
    /// Its error.
    pub ln_z_error: Option<f64>,
    /// The mean of E.
    pub mean_energy: f64,
    /// Its error.
    pub mean_energy_error: Option<f64>,
    /// β² times the variance of E.
    pub heat_capacity: f64,
    /// Its error.
    pub heat_capacity_error: Option<f64>,
    /// ln Z + β times the mean energy.
    pub entropy: Option<f64>,
    /// Its error.
    pub entropy_error: Option<f64>,
    /// Why they may be wrong by more than their errors.
    #[serde(skip)]
    pub doubt: Option<Doubt>,
}

/// The histograms of one rung.
struct Source {
    groups: Vec<Bins>,
    all: Histogram,
    is_rounded: bool,
    /// The independent samples that one sample is worth.
    worth: f64,
}

impl Source {
    fn new(pooled: &PooledSamples, rung: &PooledRung) -> Self {
        let union = |groups: &[Bins]| sorted(groups.iter().flatten().copied());
        let mut groups: Vec<Bins> = pooled.groups.iter().map(|it| it.bins.clone()).collect();
        let (mut all, mut shift) = (union(&groups), 0);
        // Short ladders may each have a few energies that no other has.
        let distinct = |shift: u32| all.chunk_by(|a, b| a.0 >> shift == b.0 >> shift).count();
        while distinct(shift) > 2 * MOST_BINS {
            shift += 1;
        }
        if shift > 0 {
            groups = groups.iter().map(|bins| Rounding::new(shift).of_bins(bins)).collect();
            all = union(&groups);
        }
        let all = Histogram::of(all);
        // Where the energy changed and τ is not known, it is a good part of a ladder's length.
        let unknown = if all.variance() > 0.0 { pooled.steps() / 8.0 } else { 0.0 };
        let worth = pooled.stride as f64 / (2.0 * rung.correlation_time.unwrap_or(unknown));
        Self { groups, all, is_rounded: shift > 0 || pooled.grain > 1, worth: worth.min(1.0) }
    }
}

/// The independent samples in all groups but the one that is `left_out`.
fn counts(sources: &[Source], energies: &[u64], left_out: Option<usize>) -> Counts {
    let (mut of_energies, mut of_rungs) = (vec![0.0; energies.len()], Vec::new());
    for source in sources {
        let absent = left_out.and_then(|group| source.groups.get(group));
        let (mut absent, mut at, mut total) = (absent.into_iter().flatten().peekable(), 0, 0);
        for (energy, samples) in source.all.counts() {
            let samples = samples - absent.next_if(|bin| bin.0 == energy).map_or(0, |bin| bin.1);
            if energies[at] != energy {
                at += energies[at..].partition_point(|&lower| lower < energy);
            }
            of_energies[at] += source.worth * samples as f64;
            (at, total) = (at + 1, total + samples);
        }
        of_rungs.push(source.worth * total as f64);
    }
    Counts { of_energies, of_rungs }
}

impl DensityOfStates {
    /// There is at least one rung, and each has samples. Those of the first `sound` can be believed.
    pub(super) fn new(pooled: &[PooledSamples], rungs: &[PooledRung], sound: usize) -> Self {
        let sources: Vec<_> = pooled.iter().zip(rungs).map(|(a, b)| Source::new(a, b)).collect();
        let all = sorted(sources.iter().flat_map(|source| source.all.counts()));
        let energies: Vec<u64> = all.iter().map(|bin| bin.0).collect();
        let excesses: Vec<f64> = energies.iter().map(|it| (it - energies[0]) as f64).collect();
        let betas: Vec<f64> = rungs.iter().map(|pooled| pooled.rung.beta).collect();

        let is_normalised = rungs[0].rung.ln_z.is_finite();
        let mut guess = vec![if is_normalised { rungs[0].rung.ln_z } else { 0.0 }];
        for hot in 0..sources.len() - 1 {
            let gap = betas[hot + 1] - betas[hot];
            let ln_ratio = sources[hot].all.ln_ratio(&sources[hot + 1].all, gap);
            guess.push(guess[hot] + ln_ratio + gap * energies[0] as f64);
        }
        let whole = counts(&sources, &energies, None);
        let wham = Wham::new(&excesses, &betas, guess, &whole);
        let ln_g = wham.ln_g(&whole);

        let mut groups: Vec<usize> = (0..sources[0].groups.len()).collect();
        groups.retain(|&group| !sources[0].groups[group].is_empty());
        let ratios = groups.iter().filter(|_| groups.len() > 1).map(|&group| {
            let without = wham.ln_g(&counts(&sources, &energies, Some(group)));
            without.iter().zip(&ln_g).map(|(without, with)| (without - with).exp()).collect()
        });

        let rounded = sources.iter().filter(|it| it.is_rounded).filter_map(|it| it.all.lowest());
        let exact_below = rounded.min().unwrap_or(u64::MAX);
        let are_sound = (0..energies.len()).map(|at| {
            energies[at] < exact_below
                && wham.share_before(sound, at, &whole) >= 1.0 - DOUBTFUL_SHARE
        });
        Self {
            ratios: ratios.collect(),
            are_sound: are_sound.collect(),
            rungs: rungs.iter().map(|pooled| (pooled.rung.beta, pooled.doubt)).collect(),
            samples: whole.of_energies,
            energies,
            excesses,
            ln_g,
            is_normalised,
        }
    }

    /// Each energy that was sampled, lowest first. Single chains give none.
    pub fn levels(&self) -> impl Iterator<Item = EnergyLevel> {
        (0..self.energies.len()).filter(|_| self.is_normalised).map(|at| {
            let ln_g_error = jackknife(self.ratios.iter().map(|ratios| ratios[at]));
            let is_reliable = self.are_sound[at]
                && self.samples[at] >= FEWEST_OF_AN_ENERGY
                && ln_g_error.is_some();
            EnergyLevel { energy: self.energies[at], ln_g: self.ln_g[at], ln_g_error, is_reliable }
        })
    }

    /// The averages at `beta`, which need not be a rung.
    pub fn at(&self, beta: f64) -> Averages {
        let ln_weight = |at: usize| self.ln_g[at] - beta * self.excesses[at];
        let all = 0..self.energies.len();
        let peak = all.clone().max_by(|&a, &b| ln_weight(a).total_cmp(&ln_weight(b))).unwrap_or(0);
        let mut matter = all.filter(|&at| ln_weight(at) >= ln_weight(peak) - NEGLIGIBLE);
        let first = matter.next().unwrap_or(peak);
        let range = first..matter.next_back().unwrap_or(first) + 1;
        let weights: Vec<f64> =
            range.clone().map(|at| (ln_weight(at) - ln_weight(peak)).exp()).collect();

        // Each is taken relative to its value if the peak's energy were the only one.
        let relative = |weights: &mut dyn Iterator<Item = f64>| {
            let mut sums = [0.0; 3];
            for (weight, excess) in weights.zip(&self.excesses[range.clone()]) {
                let above = excess - self.excesses[peak];
                sums =
                    [sums[0] + weight, sums[1] + weight * above, sums[2] + weight * above * above];
            }
            let (ln_z, mean) = (sums[0].ln(), sums[1] / sums[0]);
            [ln_z, mean, beta * beta * (sums[2] / sums[0] - mean * mean), ln_z + beta * mean]
        };
        let [ln_z, mean_energy, heat_capacity, entropy] = relative(&mut weights.iter().copied());
        let without = |ratios: &Vec<f64>| {
            relative(
                &mut weights.iter().zip(&ratios[first..]).map(|(weight, ratio)| weight * ratio),
            )
        };
        let parts: Vec<[f64; 4]> = self.ratios.iter().map(without).collect();
        let errors = [0, 1, 2, 3].map(|at| jackknife(parts.iter().map(|part| part[at])));

        // Kish's effective number of samples.
        let squares =
            weights.iter().zip(&self.samples[first..]).map(|(w, samples)| w * w / samples);
        let carrying = weights.iter().sum::<f64>().powi(2) / squares.sum::<f64>();
        let is_frozen = errors[2].is_none_or(|it| it >= WIDEST_RELATIVE_ERROR * heat_capacity);
        let doubt = (self.doubt_of_rungs(beta))
            .or((carrying < FEWEST_OF_A_TEMPERATURE).then_some(Doubt::SeldomSeen))
            .or((beta > 0.0 && is_frozen).then_some(Doubt::FewSamples));

        let (ln_g, energy) = (self.ln_g[peak], self.energies[peak] as f64);
        let if_normalised = |value: Option<f64>| value.filter(|_| self.is_normalised);
        // At β = 0 both are the number of states, and only rounding tells the parts apart.
        let of_ln_z =
            |error: Option<f64>| if_normalised(error.map(|it| it * f64::from(beta > 0.0)));
        Averages {
            ln_z: if_normalised(Some(ln_z + ln_g - beta * energy)),
            ln_z_error: of_ln_z(errors[0]),
            mean_energy: mean_energy + energy,
            mean_energy_error: errors[1],
            heat_capacity,
            heat_capacity_error: errors[2],
            entropy: if_normalised(Some(entropy + ln_g)),
            entropy_error: of_ln_z(errors[3]),
            doubt,
        }
    }

    /// That of the warmest rung that is at least as cold as `beta`, which has those of all warmer ones.
    fn doubt_of_rungs(&self, beta: f64) -> Option<Doubt> {
        let colder = self.rungs.iter().find(|rung| rung.0 >= beta * (1.0 - SAME_BETA));
        let is_inside = self.rungs[0].0 <= beta * (1.0 + SAME_BETA);
        colder.filter(|_| is_inside).map_or(Some(Doubt::OutsideRungs), |rung| rung.1)
    }
}
