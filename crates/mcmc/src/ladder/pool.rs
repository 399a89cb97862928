//! From many independent ladders to means with standard errors, and whether to believe them.

use super::doubt::Doubt;
use super::rung::{Checks, Rung};
use super::sums::Sums;

/// With fewer, ±1.96 standard errors would cover the truth less than 92% of the time.
const FEWEST_LADDERS: u64 = 10;
const POOR_SWAP_RATE: f64 = 0.03;
/// A bias of this many standard errors still leaves a 95% interval covering 93%.
const TOLERATED_BIAS: f64 = 0.4;
/// Past this relative error, a variance rests on too few events for its own error to hold.
const WIDEST_RELATIVE_ERROR: f64 = 0.2;
/// An ordered phase that no ladder has entered is taken to have up to this share of ln Z(0). The
/// one that was measured has 0.04 where it takes over.
const HIDDEN_SHARE: f64 = 0.1;
/// The lowest energy seen is taken for the lowest there is, if this share of the ladders had it
/// in their earlier half.
const AGREEMENT: f64 = 0.8;

/// The rungs of independent ladders of one [`Layout`](crate::Layout), in constant memory. The
/// order in which they are added changes nothing.
#[derive(Clone, Debug, Default)]
pub struct RungPool {
    rungs: Vec<RungSums>,
    floor: Floor,
    has_unchecked: bool,
    has_searches: bool,
}

/// The averages at one temperature, over all the ladders.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PooledRung {
    /// The means.
    pub rung: Rung,
    /// How many ladders they come from.
    pub ladders: u64,
    /// The standard error of ln Z. Like the other errors, it is `None` for a single ladder.
    pub ln_z_error: Option<f64>,
    /// The standard error of the mean energy.
    pub mean_energy_error: Option<f64>,
    /// The standard error of the heat capacity.
    pub heat_capacity_error: Option<f64>,
    /// Why the rung cannot be called equilibrated, if it cannot.
    pub doubt: Option<Doubt>,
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
    /// The share of the start's energy that is left, over the samples.
    memory: Sums,
    energy_drift: Sums,
    ln_z_drift: Sums,
    ln_z_bias: Sums,
}

/// The lowest energy of all, and how many ladders had it early.
#[derive(Clone, Copy, Debug, Default)]
struct Floor(Option<(f64, u64)>);

impl Floor {
    fn add(&mut self, checks: &Checks) {
        let known = self.0.filter(|(lowest, _)| *lowest <= checks.lowest_energy);
        let (lowest, ladders) = known.unwrap_or((checks.lowest_energy, 0));
        self.0 = Some((lowest, ladders + u64::from(checks.early_lowest_energy == lowest)));
    }
}

impl RungPool {
    /// Adds the rungs of one ladder, hottest first.
    pub fn add(&mut self, ladder: &[Rung]) {
        self.rungs.resize_with(self.rungs.len().max(ladder.len()), RungSums::default);
        self.rungs.iter_mut().zip(ladder).for_each(|(sums, rung)| sums.add(rung));
        self.has_unchecked |= ladder.iter().any(|rung| rung.checks.is_none());
        if let Some(checks) = ladder.first().and_then(|rung| rung.checks) {
            self.floor.add(&checks);
            self.has_searches |= checks.is_search;
        }
    }

    /// The pooled rungs, hottest first.
    pub fn rungs(&self) -> Vec<PooledRung> {
        let mut pooled: Vec<PooledRung> = self.rungs.iter().map(RungSums::pooled).collect();
        let (mut doubt, hidden_below) = (None, self.hidden_below());
        for at in 0..pooled.len() {
            let is_hidden = pooled[at].rung.ln_z < hidden_below;
            doubt = doubt.or_else(|| self.doubt(&pooled, at));
            doubt = doubt.or(is_hidden.then_some(Doubt::HiddenStates));
            pooled[at].doubt = doubt;
        }
        pooled
    }

    /// The ln Z below which states that were not sampled could matter. A state of energy 0 weighs
    /// 1 at any β, and has its excitations with it. Only ladders that agree on a floor, and pass
    /// states all the way down to it, speak against there being any.
    fn hidden_below(&self) -> f64 {
        let Some(hottest) = self.rungs.first() else { return f64::NEG_INFINITY };
        let agreeing = self.floor.0.map_or(0, |(_, ladders)| ladders);
        let is_known = agreeing as f64 >= AGREEMENT * hottest.ladders as f64
            && !self.rungs.iter().any(RungSums::hardly_exchanges);
        if is_known { f64::NEG_INFINITY } else { HIDDEN_SHARE * hottest.ln_z.mean().unwrap_or(0.0) }
    }

    /// The first test that one rung fails by itself.
    fn doubt(&self, pooled: &[PooledRung], at: usize) -> Option<Doubt> {
        let (sums, PooledRung { rung, ladders, .. }) = (&self.rungs[at], pooled[at]);
        let errors =
            [pooled[at].ln_z_error, pooled[at].mean_energy_error, pooled[at].heat_capacity_error];
        let [ln_z_error, energy_error, heat_error] = errors.map(Option::unwrap_or_default);
        let ln_z_bias = sums.ln_z_bias.mean().unwrap_or(0.0).abs()
            - 2.0 * sums.ln_z_bias.std_error().unwrap_or(0.0);
        let start_bias = pooled[0].rung.mean_energy * sums.memory.mean().unwrap_or(1.0);
        let stop_bias =
            if self.has_searches { rung.mean_energy * share_at_zero(pooled, at) } else { 0.0 };
        let is_frozen = rung.beta > 0.0 && heat_error >= WIDEST_RELATIVE_ERROR * rung.heat_capacity;
        [
            (self.has_unchecked || sums.ln_z.count < ladders, Doubt::Unchecked),
            (ladders < FEWEST_LADDERS, Doubt::FewLadders),
            (
                self.rungs[at.saturating_sub(1)..=at].iter().any(RungSums::hardly_exchanges),
                Doubt::PoorOverlap,
            ),
            (stop_bias > TOLERATED_BIAS * energy_error, Doubt::StopsAtZero),
            (is_frozen, Doubt::FewSamples),
            (at > 0 && start_bias > TOLERATED_BIAS * energy_error, Doubt::ShortBurnIn),
            (is_real(sums.energy_drift) || is_real(sums.ln_z_drift), Doubt::Drifting),
            (at > 0 && ln_z_bias > TOLERATED_BIAS * ln_z_error, Doubt::ShortLadders),
        ]
        .into_iter()
        .find_map(|(fails, doubt)| fails.then_some(doubt))
    }
}

/// The share of a rung's time that it would spend at energy 0, were its excitations Poisson's.
fn share_at_zero(pooled: &[PooledRung], at: usize) -> f64 {
    let Rung { beta, mean_energy, heat_capacity, .. } = pooled[at].rung;
    // At β = 0 the heat capacity says nothing of the variance.
    let variance = if beta > 0.0 { heat_capacity / (beta * beta) } else { mean_energy };
    (-mean_energy * mean_energy / variance).exp()
}

/// Whether a mean is further from 0 than chance takes one in several thousand.
fn is_real(drift: Sums) -> bool {
    let limit = 3.6 + 24.0 / drift.count as f64;
    drift
        .mean()
        .zip(drift.std_error())
        .is_some_and(|(mean, error)| mean.abs() > limit * error + 1e-9)
}

impl RungSums {
    fn add(&mut self, rung: &Rung) {
        (self.beta, self.ladders) = (rung.beta, self.ladders + 1);
        self.ln_z.add(rung.ln_z);
        self.mean_energy.add(rung.mean_energy);
        self.heat_capacity.add(rung.heat_capacity);
        self.accept_rate.add(rung.accept_rate);
        self.swap_rate.add(rung.swap_rate);
        let Some(checks) = rung.checks else { return };
        // The samples last at least as long as the burn-in.
        self.memory.add((-checks.burn_in).exp() / checks.burn_in.max(1.0));
        self.energy_drift.add(checks.energy_drift);
        self.ln_z_drift.add(checks.ln_z_drift);
        self.ln_z_bias.add(checks.ln_z_bias);
    }

    fn hardly_exchanges(&self) -> bool {
        self.swap_rate.mean().is_some_and(|rate| rate < POOR_SWAP_RATE)
    }

    fn pooled(&self) -> PooledRung {
        let mean = |sums: Sums| sums.mean().unwrap_or(f64::NAN);
        // A ladder sees the variance about its own mean, which leaves out that of the means.
        let between = self.beta.powi(2) * self.mean_energy.variance().unwrap_or(0.0);
        let between_error = between * (2.0 / (self.ladders as f64 - 1.0)).sqrt();
        PooledRung {
            rung: Rung {
                beta: self.beta,
                ln_z: mean(self.ln_z),
                mean_energy: mean(self.mean_energy),
                heat_capacity: mean(self.heat_capacity) + between,
                accept_rate: mean(self.accept_rate),
                swap_rate: self.swap_rate.mean(),
                checks: None,
            },
            ladders: self.ladders,
            ln_z_error: self.ln_z.std_error(),
            mean_energy_error: self.mean_energy.std_error(),
            heat_capacity_error: self
                .heat_capacity
                .std_error()
                .map(|error| error.hypot(between_error)),
            doubt: None,
        }
    }
}
