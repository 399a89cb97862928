//! The integrated autocorrelation time of a rung's energy, τ = ½ + Σ ρ(t) over lags t ≥ 1, from the
//! binning analyses of its ladders.
//!
//! With S(b) = b · var(mean of a block of b steps), S(b) = 2τ · var E − const / b for long blocks. So
//! 2·S(2b) − S(b) has only a bias that falls exponentially (Wallerberger, arXiv 1810.05079).

use super::samples::{Group, Mean, PooledSamples, jackknife};

/// With blocks of this many τ, one exponential mode leaves a bias under 2%.
const SHORTEST_BLOCK: f64 = 3.0;
/// Longer blocks have found a slower mode if their τ is higher by so many of its errors.
const SIGNIFICANT: f64 = 3.5;
/// The squared relative error of τ is at least this, over the number of the shorter blocks.
const VARIANCE_PER_BLOCK: f64 = 6.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct CorrelationTime {
    pub(super) steps: f64,
    pub(super) error: Option<f64>,
}

impl PooledSamples {
    /// `between` is the variance of the ladders' mean energies. `None` if the energy never changed,
    /// or no blocks were long enough.
    pub(super) fn correlation_time(&self, between: f64) -> Option<CorrelationTime> {
        let times: Vec<_> = (1..self.blocks.len()).map(|at| self.of_blocks(at, between)).collect();
        let is_plateau = |&at: &usize| {
            let time = times[at].steps;
            let agrees = |(later, blocks): (&CorrelationTime, &(u64, u64))| {
                let least = time * (VARIANCE_PER_BLOCK / blocks.1 as f64).sqrt();
                later.steps <= time + SIGNIFICANT * later.error.unwrap_or(0.0).max(least)
            };
            self.blocks[at].0 as f64 >= SHORTEST_BLOCK * time
                && times.iter().zip(&self.blocks).skip(at).all(agrees)
        };
        let first = (0..times.len()).find(is_plateau)?;
        // With blocks twice as long as they must be, what is left of the bias is within the error.
        let is_ample = self.blocks[first].0 as f64 >= 2.0 * SHORTEST_BLOCK * times[first].steps;
        let time = *times.get(first + usize::from(!is_ample)).unwrap_or(&times[first]);
        let time = CorrelationTime { steps: time.steps.max(0.5), ..time };

        // Ladders that are stuck apart look calm within. Only their means show it.
        let whole =
            self.steps() * between / (2.0 * (self.total(|it| it.variance).value() + between));
        let spread = (2.0 / (self.ladders as f64 - 1.0)).sqrt();
        let expected = time.steps + time.error.unwrap_or(0.0) + self.stride as f64 / 2.0;
        Some(match whole > expected * (1.0 + 2.0 * SIGNIFICANT * spread) {
            true => CorrelationTime { steps: whole, error: Some(whole * spread) },
            false => time,
        })
    }

    fn total(&self, of: impl Fn(&Group) -> Mean) -> Mean {
        self.groups.iter().map(of).fold(Mean::default(), Mean::plus)
    }

    /// From the blocks at `longer`, and those half as long. It is NaN if the energy never changed.
    fn of_blocks(&self, longer: usize, between: f64) -> CorrelationTime {
        let means = |group: &Group| {
            let level = |at: usize| group.block_variances.get(at).copied().unwrap_or_default();
            [level(longer - 1), level(longer), group.variance]
        };
        let time = |means: [Mean; 3]| {
            let [short, long, within] = means.map(Mean::value);
            self.stride as f64 * (2.0 * long - short) / (2.0 * (within + between))
        };
        let totals = [0, 1, 2].map(|at| self.total(|group| means(group)[at]));
        let parts = self.groups.iter().map(means).filter(|part| part[1].ladders > 0);
        let without = |part: [Mean; 3]| time([0, 1, 2].map(|at| totals[at].without(part[at])));
        CorrelationTime { steps: time(totals), error: jackknife(parts.map(without)) }
    }
}
