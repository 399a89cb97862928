//! The replicas of one count, and the rule for when there are enough.
//!
//! Replicas come in waves. Each wave's size is a function of the waves before it, and replicas
//! are pooled in the order of their numbers, so timing has no say in the result. Idle threads may start
//! replicas of the next wave early; those count only if that wave turns out to have them.

use std::collections::BTreeMap;

use queens_core::{CountMethod, Estimate, Pool, Replica};

use crate::{Goal, Shard};

/// Large enough that the spread is well measured before anything stops on it.
const FIRST_WAVE: u64 = 32;
/// A wave ends at no more than this many times the replicas before it.
const MOST_GROWTH: u64 = 4;

#[derive(Debug)]
pub(crate) struct Series {
    goal: Goal,
    pool: Pool,
    /// Replicas that finished before an earlier one did, with their seconds.
    waiting: BTreeMap<u64, (Replica, f64)>,
    /// Replicas that finished before any wave asked for them.
    pub(crate) early: BTreeMap<u64, (Replica, f64)>,
    /// Where the present wave ends.
    wave_end: u64,
    has_waves: bool,
    /// Replicas below this have been handed out.
    pub(crate) next: u64,
}

impl Series {
    pub(crate) fn new(method: CountMethod, goal: Goal) -> Self {
        let (pool, wave_end) = (Pool::new(method), goal.jobs(method).unwrap_or(FIRST_WAVE));
        let (waiting, early) = Default::default();
        Self {
            goal,
            pool,
            waiting,
            early,
            wave_end,
            has_waves: goal.jobs(method).is_none(),
            next: 0,
        }
    }

    pub(crate) fn add(&mut self, number: u64, replica: &Replica, seconds: f64) {
        if number >= self.pool.replicas() {
            let mut replica = replica.clone();
            replica.rungs = Vec::new();
            self.waiting.insert(number, (replica, seconds));
        }
        while let Some((replica, seconds)) = self.waiting.remove(&self.pool.replicas()) {
            self.pool.add(&replica, seconds);
            if self.pool.replicas() >= self.wave_end {
                self.wave_end = self.wanted().min(MOST_GROWTH * self.pool.replicas());
            }
        }
    }

    /// How many replicas the goal seems to need, judging by those pooled.
    fn wanted(&self) -> u64 {
        match self.goal {
            Goal::Error(goal) => self.pool.replicas_for(goal),
            Goal::Replicas(_) => self.pool.replicas(),
        }
    }

    /// The next replica that nobody has, of this wave or perhaps of the next. It skips those of other
    /// shards.
    pub(crate) fn upcoming(&mut self, index: usize, shard: Shard) -> Option<u64> {
        let may_go_on = self.has_waves && !self.is_complete();
        let end = self.wave_end.saturating_mul(if may_go_on { MOST_GROWTH } else { 1 });
        let is_ours =
            |number: &u64| shard.holds(index, *number) && !self.waiting.contains_key(number);
        let upcoming = (self.next.max(self.pool.replicas())..end).find(is_ours);
        self.next = upcoming.unwrap_or(end.max(self.next));
        upcoming
    }

    pub(crate) fn needs(&self, number: u64) -> bool {
        number < self.wave_end
    }

    /// Adds the first of the early replicas, and returns it, if it is needed by now.
    pub(crate) fn admit_early(&mut self) -> Option<(u64, (Replica, f64))> {
        let first = self.early.first_entry().filter(|first| *first.key() < self.wave_end)?;
        let (number, (replica, seconds)) = first.remove_entry();
        self.add(number, &replica, seconds);
        Some((number, (replica, seconds)))
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.pool.replicas() >= self.wave_end
    }

    pub(crate) fn done(&self) -> u64 {
        self.pool.replicas() + self.waiting.len() as u64
    }

    pub(crate) fn expected(&self) -> u64 {
        let projected = if self.pool.replicas() >= FIRST_WAVE / 4 { self.wanted() } else { 0 };
        let total = if self.is_complete() { 0 } else { projected.max(self.wave_end) };
        total.max(self.done())
    }

    pub(crate) fn seconds_each(&self) -> Option<f64> {
        self.pool.seconds_each()
    }

    pub(crate) fn estimate(&self) -> Option<Estimate> {
        self.pool.estimate()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_early_replica_counts_only_if_its_wave_comes() {
        for (goal, admitted) in [(0.1, 32), (0.001, 33)] {
            let mut series = Series::new(CountMethod::Smc, Goal::Error(goal));
            series.next = FIRST_WAVE;
            assert_eq!((series.upcoming(0, Shard::WHOLE), series.needs(32)), (Some(32), false));
            for number in (0..=FIRST_WAVE).rev() {
                let mut replica = Replica::default();
                replica.ln_count = Some(10.0 + (number % 2) as f64 / 10.0);
                series.early.insert(number, (replica, 0.0));
                while series.admit_early().is_some() {}
            }
            assert_eq!((series.done(), series.is_complete()), (admitted, admitted == 32));
        }
    }
}
