//! From many independent ladders to means with standard errors, and whether to believe them.

use super::density::DensityOfStates;
use super::doubt::Doubt;
use super::rung::{Checks, PooledRung, Rung, WIDEST_RELATIVE_ERROR};
use super::samples::{PooledSamples, RungSamples, proposal};
use super::sums::Sums;
use crate::diagnostics::{are_too_few, are_too_few_trips, halves_differ, hardly_exchange};

/// A bias of this many standard errors still leaves a 95% interval covering 93%.
const TOLERATED_BIAS: f64 = 0.4;
/// A single chain must be sampled for this many correlation times. Its burn-in, a quarter of that or
/// more, then leaves no trace of the start.
const FEWEST_CHAIN_TIMES: f64 = 50.0;
/// The lowest energy seen is taken for the lowest there is, if this share of the ladders had it
/// in their earlier half.
const AGREEMENT: f64 = 0.8;

/// The rungs of independent ladders of one [`Layout`](crate::Layout), in constant memory. The
/// order in which they are added changes nothing.
#[derive(Clone, Debug)]
pub struct RungPool {
    hidden_share: f64,
    hidden_energy: f64,
    rungs: Vec<RungSums>,
    samples: Vec<PooledSamples>,
    lowest: LowestEnergy,
    has_unchecked: bool,
    has_searches: bool,
}

#[derive(Clone, Debug, Default)]
struct RungSums {
    beta: f64,
    ladders: u64,
    ln_z: Sums,
    mean_energy: Sums,
    heat_capacity: Sums,
    accept_rate: Sums,
    swap_rate: Sums,
    round_trips: Sums,
    traps: bool,
    /// The mean of e^(−t/τ) over the samples: the share of the start's excess energy left in them.
    start_share: Sums,
    energy_split: Sums,
    ln_z_split: Sums,
    ln_z_bias: Sums,
}

/// The lowest energy of all, and how many ladders had it early.
#[derive(Clone, Copy, Debug, Default)]
struct LowestEnergy(Option<(f64, u64)>);

impl LowestEnergy {
    fn energy(self) -> f64 {
        self.0.map_or(0.0, |(lowest, _)| lowest)
    }

    fn add(&mut self, checks: &Checks) {
        let known = self.0.filter(|(lowest, _)| *lowest <= checks.lowest_energy);
        let (lowest, ladders) = known.unwrap_or((checks.lowest_energy, 0));
        self.0 = Some((lowest, ladders + u64::from(checks.early_lowest_energy == lowest)));
    }
}

impl Default for RungPool {
    /// For a problem of which nothing is known: a hidden share of a tenth.
    fn default() -> Self {
        Self::with_hidden_share(0.1)
    }
}

impl RungPool {
    /// For a problem whose ordered phase, which no ladder may have entered, has an entropy of at
    /// most this share of ln Z(0). A rung with a lower ln Z gets [`Doubt::HiddenStates`].
    pub fn with_hidden_share(hidden_share: f64) -> Self {
        let (rungs, samples, lowest) = Default::default();
        Self {
            hidden_share,
            hidden_energy: 0.0,
            rungs,
            samples,
            lowest,
            has_unchecked: false,
            has_searches: false,
        }
    }

    /// For a problem whose ordered phase cannot lie below this energy, or else below the lowest that
    /// was sampled. ln Z is then measured from there, for that test.
    pub fn with_hidden_energy(self, energy: u64) -> Self {
        Self { hidden_energy: energy as f64, ..self }
    }

    /// Adds the rungs of one ladder, hottest first.
    pub fn add(&mut self, ladder: &[Rung]) {
        self.rungs.resize_with(self.rungs.len().max(ladder.len()), RungSums::default);
        self.rungs.iter_mut().zip(ladder).for_each(|(sums, rung)| sums.add(rung));
        self.has_unchecked |= ladder.iter().any(|rung| rung.checks.is_none());
        if let Some(checks) = ladder.first().and_then(|rung| rung.checks) {
            self.lowest.add(&checks);
            self.has_searches |= checks.is_search;
        }
    }

    /// Adds the [samples](crate::Ladder::samples) of a ladder whose rungs were added. Number the
    /// ladders 0, 1, 2, …: the jackknife groups them by that.
    pub fn add_samples(&mut self, number: u64, ladder: &[RungSamples]) {
        if ladder.len() == self.rungs.len() && ladder.iter().all(|it| !it.histogram.is_empty()) {
            self.samples.resize_with(ladder.len(), PooledSamples::default);
            self.samples.iter_mut().zip(ladder).for_each(|(pooled, rung)| pooled.add(number, rung));
        }
    }

    /// How many of the ladders came with their samples.
    pub fn sampled_ladders(&self) -> u64 {
        self.samples.first().map_or(0, |pooled| pooled.ladders)
    }

    /// What all the histograms say together, if there are any.
    pub fn density_of_states(&self) -> Option<DensityOfStates> {
        self.samples.first()?;
        let mut rungs = self.rungs();
        // A rung that is too cold to know its own spread still has a sound histogram.
        let judged = self.judged(Some(Doubt::FewSamples));
        let mut sound = judged.iter().take_while(|rung| rung.doubt.is_none()).count();
        if self.sampled_ladders() < rungs[0].ladders {
            rungs.iter_mut().for_each(|rung| rung.doubt = Some(Doubt::MissingHistograms));
            sound = 0;
        }
        Some(DensityOfStates::new(&self.samples, &rungs, sound))
    }

    /// The pooled rungs, hottest first.
    pub fn rungs(&self) -> Vec<PooledRung> {
        self.judged(None)
    }

    /// The rungs of a ladder are spared the test that is `waived`.
    fn judged(&self, waived: Option<Doubt>) -> Vec<PooledRung> {
        let rungs = self.rungs.iter().enumerate();
        let mut pooled: Vec<_> =
            rungs.map(|(at, sums)| sums.pooled(self.samples.get(at))).collect();
        if let [chain] = &mut pooled[..]
            && chain.rung.ln_z.is_nan()
        {
            chain.doubt = self.doubt_of_chains(chain);
            return pooled;
        }
        let (mut doubt, hidden_below) = (None, self.hidden_below());
        for at in 0..pooled.len() {
            let Rung { ln_z, beta, .. } = pooled[at].rung;
            let is_hidden =
                ln_z + beta * self.hidden_energy.min(self.lowest.energy()) < hidden_below;
            doubt = doubt.or_else(|| self.doubts(&pooled, at).find(|&it| Some(it) != waived));
            doubt = doubt.or(is_hidden.then_some(Doubt::HiddenStates));
            pooled[at].doubt = doubt;
        }
        pooled
    }

    /// The ln Z below which states that were not sampled could matter. A state of energy 0 weighs
    /// 1 at any β, and its excitations add to that. They are ruled out only if the ladders agree on
    /// the lowest energy, and exchange states all the way down to it.
    fn hidden_below(&self) -> f64 {
        let Some(hottest) = self.rungs.first() else { return f64::NEG_INFINITY };
        let agreeing = self.lowest.0.map_or(0, |(_, ladders)| ladders);
        let is_known = agreeing as f64 >= AGREEMENT * hottest.ladders as f64
            && !self.rungs.iter().any(RungSums::hardly_exchanges);
        if is_known {
            f64::NEG_INFINITY
        } else {
            self.hidden_share * hottest.ln_z.mean().unwrap_or(0.0)
        }
    }

    fn lacks_round_trips(&self) -> bool {
        let (free, traps) = self.rungs.split_at(self.rungs.partition_point(|rung| !rung.traps));
        let trips = free.last().and_then(|rung| rung.round_trips.mean());
        are_too_few_trips(trips.unwrap_or(0.0), traps.len())
    }

    /// No pilot has timed single chains, so their own correlation time judges their burn-in.
    fn doubt_of_chains(&self, chains: &PooledRung) -> Option<Doubt> {
        let times = chains.correlation_time.map(|time| self.samples[0].steps() / time);
        failed([
            (self.has_unchecked || self.samples.is_empty(), Doubt::Unchecked),
            (are_too_few(chains.ladders), Doubt::FewChains),
            (times.is_some_and(|times| times < FEWEST_CHAIN_TIMES), Doubt::ShortChains),
            (is_frozen(chains), Doubt::FewSamples),
            (times.is_none(), Doubt::ShortChains),
            (is_significant(self.rungs[0].energy_split), Doubt::DriftingChains),
        ])
        .next()
    }

    /// The tests that one rung fails by itself.
    fn doubts(&self, pooled: &[PooledRung], at: usize) -> impl Iterator<Item = Doubt> {
        let (sums, PooledRung { rung, ladders, .. }) = (&self.rungs[at], pooled[at]);
        let errors = [pooled[at].ln_z_error, pooled[at].mean_energy_error];
        let [ln_z_error, energy_error] = errors.map(Option::unwrap_or_default);
        let ln_z_bias = sums.ln_z_bias.mean().unwrap_or(0.0).abs()
            - 2.0 * sums.ln_z_bias.std_error().unwrap_or(0.0);
        // The start can only have raised the energy, and by no more than it lies above the lowest.
        let [hottest, own] = [pooled[0].rung, rung].map(|it| it.mean_energy - self.lowest.energy());
        let start_bias = own.min(hottest * sums.start_share.mean().unwrap_or(1.0));
        let stop_bias =
            if self.has_searches { rung.mean_energy * share_at_zero(pooled, at) } else { 0.0 };
        failed([
            (self.has_unchecked || sums.ln_z.count < ladders, Doubt::Unchecked),
            (are_too_few(ladders), Doubt::FewLadders),
            (
                self.rungs[at.saturating_sub(1)..=at].iter().any(RungSums::hardly_exchanges),
                Doubt::PoorOverlap,
            ),
            (sums.traps && self.lacks_round_trips(), Doubt::FewRoundTrips),
            (stop_bias > TOLERATED_BIAS * energy_error, Doubt::StopsAtZero),
            (is_frozen(&pooled[at]), Doubt::FewSamples),
            (at > 0 && start_bias > TOLERATED_BIAS * energy_error, Doubt::ShortBurnIn),
            ([sums.energy_split, sums.ln_z_split].into_iter().any(is_significant), Doubt::Drifting),
            (at > 0 && ln_z_bias > TOLERATED_BIAS * ln_z_error, Doubt::ShortLadders),
        ])
    }
}

fn failed<const TESTS: usize>(tests: [(bool, Doubt); TESTS]) -> impl Iterator<Item = Doubt> {
    tests.into_iter().filter_map(|(fails, doubt)| fails.then_some(doubt))
}

fn is_frozen(pooled: &PooledRung) -> bool {
    let error = pooled.heat_capacity_error.unwrap_or_default();
    pooled.rung.beta > 0.0 && error >= WIDEST_RELATIVE_ERROR * pooled.rung.heat_capacity
}

/// P(E = 0) ≈ exp(−⟨E⟩²/var E), which is exact for a Poisson number of equal excitations.
fn share_at_zero(pooled: &[PooledRung], at: usize) -> f64 {
    let Rung { beta, mean_energy, heat_capacity, .. } = pooled[at].rung;
    // At β = 0 the heat capacity says nothing of the variance.
    let variance = if beta > 0.0 { heat_capacity / (beta * beta) } else { mean_energy };
    (-mean_energy * mean_energy / variance).exp()
}

/// The limit is about Student's t for a chance of one in several thousand.
fn is_significant(split: Sums) -> bool {
    halves_differ(split.mean(), split.std_error(), 3.6 + 24.0 / split.count as f64)
}

impl RungSums {
    fn add(&mut self, rung: &Rung) {
        (self.beta, self.ladders) = (rung.beta, self.ladders + 1);
        self.ln_z.add(rung.ln_z);
        self.mean_energy.add(rung.mean_energy);
        self.heat_capacity.add(rung.heat_capacity);
        self.accept_rate.add(rung.accept_rate);
        self.swap_rate.add(rung.swap_rate);
        self.round_trips.add(rung.trips.map(|trips| trips.count as f64));
        self.traps |= rung.trips.is_some_and(|trips| trips.traps);
        let Some(checks) = rung.checks else { return };
        // The samples last at least as long as the burn-in.
        self.start_share.add((-checks.burn_in).exp() / checks.burn_in.max(1.0));
        self.energy_split.add(checks.energy_split);
        self.ln_z_split.add(checks.ln_z_split);
        self.ln_z_bias.add(checks.ln_z_bias);
    }

    fn hardly_exchanges(&self) -> bool {
        hardly_exchange(self.swap_rate.mean())
    }

    fn pooled(&self, samples: Option<&PooledSamples>) -> PooledRung {
        let mean = |sums: Sums| sums.mean().unwrap_or(f64::NAN);
        // A ladder sees the variance about its own mean, which leaves out that of the means.
        let of_means = self.mean_energy.variance().unwrap_or(0.0);
        let time = samples.and_then(|samples| samples.correlation_time(of_means));
        let between = self.beta.powi(2) * of_means;
        let between_error = between * (2.0 / (self.ladders as f64 - 1.0)).sqrt();
        PooledRung {
            rung: Rung {
                beta: self.beta,
                ln_z: mean(self.ln_z),
                mean_energy: mean(self.mean_energy),
                heat_capacity: mean(self.heat_capacity) + between,
                accept_rate: mean(self.accept_rate),
                swap_rate: self.swap_rate.mean(),
                trips: None,
                checks: None,
            },
            ladders: self.ladders,
            ln_z_error: self.ln_z.std_error(),
            mean_energy_error: self.mean_energy.std_error(),
            heat_capacity_error: self
                .heat_capacity
                .std_error()
                .map(|error| error.hypot(between_error)),
            round_trips: self.round_trips.mean(),
            correlation_time: time.map(|time| time.steps),
            correlation_time_error: time.and_then(|time| time.error),
            proposal: samples.map(|samples| proposal(samples.is_informed)),
            doubt: None,
        }
    }
}
