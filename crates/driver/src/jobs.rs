//! Numbering jobs, sharing them out, and taking one to its end.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::control::{Pacer, Workers};
use crate::stopwatch::Stopwatch;
use crate::{Error, Store};

/// One of several equal shares of a run's jobs. Parsed from `I/K`, with I from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    of: u64,
}

impl Shard {
    /// All the jobs.
    pub const WHOLE: Self = Self { index: 0, of: 1 };

    /// I.
    pub fn index(self) -> u64 {
        self.index
    }

    /// K.
    pub fn of(self) -> u64 {
        self.of
    }

    /// Every setting is dealt round all the shards, so that they get equal work.
    pub(crate) fn holds(self, setting: usize, repeat: u64) -> bool {
        (repeat + setting as u64) % self.of == self.index
    }

    /// How many of the first `repeats` of a setting are in this shard.
    pub(crate) fn share(self, setting: usize, repeats: u64) -> u64 {
        let first = (self.index + self.of - setting as u64 % self.of) % self.of;
        repeats.saturating_sub(first).div_ceil(self.of)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |part: &str| part.trim().parse::<u32>().ok().map(u64::from);
        match text.split_once('/').map(|(index, of)| (number(index), number(of))) {
            Some((Some(index), Some(of))) if index < of => Ok(Self { index, of }),
            _ => Err(format!("`{text}` is not I/K with I from 0 to K − 1, such as 0/4")),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.of)
    }
}

/// The state of a job with the time spent on it. This is what a checkpoint holds.
#[derive(Serialize, Deserialize)]
pub(crate) struct Timed<S> {
    pub(crate) state: S,
    pub(crate) seconds: f64,
}

/// The last state of a job and its result, or `None` if the run stopped first.
pub(crate) type Finished<State, T> = Option<Timed<(State, T)>>;

/// One job, on one thread.
pub(crate) struct Checkpointed<'a, S> {
    pub(crate) number: u64,
    pub(crate) workers: &'a Workers<'a>,
    pub(crate) store: &'a S,
    /// The size of the first block. Later ones adapt.
    pub(crate) first_block: u64,
    /// Whether the job is known to be needed. Until it is, it leaves no checkpoint.
    pub(crate) is_needed: &'a dyn Fn() -> bool,
}

impl<S> Checkpointed<'_, S> {
    /// Restores or starts the job, and advances it until `advance` gives a result. If the run
    /// stops first, the job is saved.
    pub(crate) fn run<Outcome, State, T>(
        self,
        start: impl FnOnce() -> State,
        mut advance: impl FnMut(&mut State, u64) -> Result<Option<T>, S::Error>,
    ) -> Result<Finished<State, T>, Error<S::Error>>
    where
        S: Store<Outcome>,
        State: Serialize + DeserializeOwned,
    {
        let (mut pacer, mut unsaved) = (Pacer::new(self.first_block), Duration::ZERO);
        let mut stopwatch = Stopwatch::start();
        let restored = self.store.restore(self.number).map_err(Error::Store)?;
        let mut job = restored.unwrap_or_else(|| Timed { state: start(), seconds: 0.0 });
        loop {
            let result = advance(&mut job.state, pacer.block).map_err(Error::Store)?;
            let took = pacer.lap();
            if let Some(result) = result {
                let seconds = job.seconds + stopwatch.seconds();
                return Ok(Some(Timed { state: (job.state, result), seconds }));
            }
            unsaved += took;
            let stopping = !self.workers.keeps_going();
            let saves = (stopping || unsaved >= self.workers.control.checkpoint_period)
                && (self.is_needed)();
            if !saves && !stopping && took.as_millis() == 0 {
                continue;
            }
            // The store's work is no part of the job.
            job.seconds += stopwatch.seconds();
            if saves {
                self.store.save(self.number, &job).map_err(Error::Store)?;
                unsaved = Duration::ZERO;
            }
            if stopping {
                return Ok(None);
            }
            self.store.tick().map_err(Error::Store)?;
            pacer.skip_pause();
            stopwatch = Stopwatch::start();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_partition_the_jobs_and_know_their_size() {
        let shards = [0, 1, 2].map(|index| Shard { index, of: 3 });
        for setting in 0..7 {
            for repeat in 0..11 {
                assert_eq!(shards.iter().filter(|shard| shard.holds(setting, repeat)).count(), 1);
                for shard in shards {
                    let held = (0..repeat).filter(|&earlier| shard.holds(setting, earlier)).count();
                    assert_eq!(shard.share(setting, repeat), held as u64);
                }
            }
        }
    }
}
