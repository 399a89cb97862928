//! The replicas of one count, and the rule for when there are enough.
//!
//! Replicas come in waves. Each wave's size is a function of the waves before it, and replicas
//! are pooled in the order of their numbers, so timing has no say in the result.

use std::collections::BTreeMap;

use queens_core::{CountMethod, Counter, Replica};

use crate::estimate::Pool;
use crate::{Estimate, Goal, Shard};

/// Large enough that the spread is well measured before anything stops on it.
const FIRST_WAVE: u64 = 32;
/// `smc` gives up after this many populations if all have died.
const MOST_DEAD: u64 = 256;

#[derive(Debug)]
pub(crate) struct Series {
    method: CountMethod,
    goal: Goal,
    pool: Pool,
    /// Replicas that finished before an earlier one did, with their seconds.
    waiting: BTreeMap<u64, (Replica, f64)>,
    /// Where the present wave ends.
    wave_end: u64,
    /// Replicas below this have been handed out.
    pub(crate) next: u64,
}

impl Series {
    pub(crate) fn new(method: CountMethod, goal: Goal) -> Self {
        let wave_end = match goal {
            _ if method == CountMethod::Exact => Counter::PIECES,
            Goal::Replicas(replicas) => replicas,
            Goal::Error(_) => FIRST_WAVE,
        };
        Self { method, goal, pool: Pool::default(), waiting: BTreeMap::new(), wave_end, next: 0 }
    }

    pub(crate) fn add(&mut self, number: u64, replica: &Replica, seconds: f64) {
        if number >= self.pool.replicas {
            let mut replica = replica.clone();
            replica.rungs = Vec::new();
            self.waiting.insert(number, (replica, seconds));
        }
        while let Some((replica, seconds)) = self.waiting.remove(&self.pool.replicas) {
            self.pool.add(&replica, seconds);
            if self.pool.replicas >= self.wave_end {
                self.wave_end = self.wanted().min(4 * self.pool.replicas);
            }
        }
    }

    /// How many replicas the goal seems to need, judging by those pooled.
    fn wanted(&self) -> u64 {
        let pooled = self.pool.replicas;
        let (Goal::Error(goal), false) = (self.goal, self.pool.is_exact()) else { return pooled };
        match self.pool.estimate(self.method).std_error {
            Some(error) if error <= goal => pooled,
            // A little more than seems needed, so that the next wave is usually the last.
            Some(error) => ((pooled as f64 * (error / goal).powi(2) * 1.05) as u64).max(pooled + 8),
            None if self.method == CountMethod::Smc => pooled.max(MOST_DEAD),
            None => pooled,
        }
    }

    /// The next replica of this wave that nobody has, skipping those of other shards.
    pub(crate) fn upcoming(&mut self, index: usize, shard: Shard) -> Option<u64> {
        let is_ours =
            |number: &u64| shard.holds(index, *number) && !self.waiting.contains_key(number);
        let upcoming = (self.next.max(self.pool.replicas)..self.wave_end).find(is_ours);
        self.next = upcoming.unwrap_or(self.wave_end);
        upcoming
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.pool.replicas >= self.wave_end
    }

    pub(crate) fn done(&self) -> u64 {
        self.pool.replicas + self.waiting.len() as u64
    }

    pub(crate) fn expected(&self) -> u64 {
        let projected = if self.pool.replicas >= FIRST_WAVE / 4 { self.wanted() } else { 0 };
        let total = if self.is_complete() { 0 } else { projected.max(self.wave_end) };
        total.max(self.done())
    }

    pub(crate) fn seconds_each(&self) -> Option<f64> {
        (self.pool.replicas > 0).then(|| self.pool.seconds / self.pool.replicas as f64)
    }

    /// `None` until there is something to say. Part of an enumeration estimates nothing.
    pub(crate) fn estimate(&self) -> Option<Estimate> {
        let is_partial = self.method == CountMethod::Exact && !self.is_complete();
        (self.pool.replicas > 0 && !is_partial).then(|| self.pool.estimate(self.method))
    }

    pub(crate) fn meets_goal(&self) -> bool {
        let error = self.estimate().and_then(|estimate| estimate.std_error);
        self.is_complete()
            && match self.goal {
                Goal::Error(goal) => error.is_some_and(|error| error <= goal),
                Goal::Replicas(_) => true,
            }
    }
}
