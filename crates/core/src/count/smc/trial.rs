//! Trial populations, which size the real ones and tell `auto` what an estimate would cost.
//!
//! They have streams of their own, and their seconds are reckoned from their work. So nothing here
//! depends on the seed or the clock.

use queens_mcmc::Stream;

use super::{MeanOfCounts, Smc};
use crate::count::estimator::Pooling;
use crate::count::replica::Replica;

/// The work of all the trials of one count, in seconds.
const BUDGET: f64 = 0.25;
/// With a larger variance over the squared mean, ten populations may all miss the heavy ones.
const WIDEST_SPREAD: f64 = 0.4;
const MOST_PARTICLES: usize = 32_768;
/// Only a population that is quick is grown, so it stays within this.
pub(super) const MOST_BYTES: u64 = 24 << 20;

/// What some populations showed.
pub(super) struct Trial {
    /// Their variance over their squared mean. `None` if all died, or too few ended.
    spread: Option<f64>,
    seconds_each: f64,
}

impl Trial {
    /// The seconds of an estimate to ±5%.
    pub(super) fn seconds_to_estimate(&self) -> f64 {
        self.spread.map_or(f64::INFINITY, |it| (it / 0.05f64.powi(2)).max(32.0) * self.seconds_each)
    }
}

impl Smc {
    /// Runs trials for up to `seconds`. If `may_grow`, the particles are quadrupled after each one
    /// whose estimates are uneven, and the last trial may be of the size before.
    pub(super) fn try_out(&mut self, seconds: f64, may_grow: bool) -> Trial {
        let mut left = seconds.min(BUDGET);
        loop {
            let trial = self.trial(&mut left);
            let is_uneven = trial.spread.is_none_or(|spread| spread > WIDEST_SPREAD);
            let is_cheap = trial.seconds_each < BUDGET / 8.0 && self.particles < MOST_PARTICLES;
            if !(may_grow && is_uneven && is_cheap) {
                return trial;
            }
            self.particles *= 4;
            if left < 8.0 * 4.0 * trial.seconds_each {
                return trial;
            }
        }
    }

    fn trial(&self, seconds_left: &mut f64) -> Trial {
        let (mut pool, mut spent) = (MeanOfCounts::default(), 0.0);
        for number in 1..=24 {
            let (mut population, _) = self.population(Stream::for_job("trial", 0, number));
            let (Some(ln_count), work) = population.work_for(*seconds_left - spent) else { break };
            pool.add(&Replica::estimate(ln_count));
            spent += work;
            if number >= 6 && pool.spread().is_some_and(|spread| spread < WIDEST_SPREAD / 3.0) {
                break;
            }
        }
        *seconds_left -= spent;
        Trial { spread: pool.spread(), seconds_each: spent / pool.counts.count }
    }
}
