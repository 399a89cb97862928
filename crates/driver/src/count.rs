//! Counts of several boards at once, sharing the threads.

use std::cell::Cell;
use std::cmp::Reverse;
use std::sync::{Condvar, PoisonError};
use std::time::Duration;

use queens_core::{CountSetting, Counter, Counting, Estimate, Invalid, Replica};

use crate::control::Workers;
use crate::jobs::{Checkpointed, Finished, Timed};
use crate::ledger::{Ledger, LedgerState};
use crate::series::Series;
use crate::set_up::SetUp;
use crate::{Control, Error, Goal, Halt, Numbering, Shard, Store};

/// Counts to make.
///
/// ```
/// use queens_core::{CountMethod, CountSetting};
/// use queens_driver::{Control, Count, Goal};
///
/// let count = Count::new(vec![CountSetting::new(8, CountMethod::Auto)], Goal::Error(0.05))?;
/// assert_eq!(count.estimate(&Control::default())?[0].as_ref().unwrap().exact, Some(92));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Count {
    settings: Vec<CountSetting>,
    /// When to stop.
    pub goal: Goal,
    /// The seed of all the counts.
    pub seed: u64,
    /// The share of the jobs to run. Only [`Goal::Replicas`] knows all its jobs in advance.
    pub shard: Shard,
}

/// One finished replica.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CountOutcome {
    /// Its number by the [`Numbering`]: in one group, `number` times the settings, plus `setting`.
    pub job: u64,
    /// The position of its setting in [`Count::settings`].
    pub setting: usize,
    /// Its number within the setting.
    pub number: u64,
    /// What it found.
    pub replica: Replica,
    /// The time that it took on its thread.
    pub seconds: f64,
}

impl Ledger {
    /// An empty ledger for `count`.
    pub fn new(count: &Count) -> Self {
        let settings = count.settings.len();
        Self::grown(count, Numbering::new(settings), &vec![count.goal; settings])
    }

    /// An empty ledger for settings that came in several groups, each with a goal of its own.
    pub fn grown(count: &Count, numbering: Numbering, goals: &[Goal]) -> Self {
        let settings = count.settings.iter().zip(goals);
        Self::of(
            settings.map(|(setting, &goal)| Series::new(setting.method, goal)).collect(),
            numbering,
        )
    }
}

impl Count {
    /// Whole counts with seed 0. Each `auto` is replaced by the method that it stands for, and
    /// repeats that this creates are dropped.
    ///
    /// # Errors
    /// As [`CountSetting::resolve`].
    pub fn new(settings: Vec<CountSetting>, goal: Goal) -> Result<Self, Invalid> {
        let mut distinct: Vec<CountSetting> = Vec::new();
        for setting in settings {
            let setting = setting.resolve()?;
            if !distinct
                .iter()
                .rev()
                .take_while(|seen| seen.n == setting.n)
                .any(|seen| *seen == setting)
            {
                distinct.push(setting);
            }
        }
        Ok(Self { settings: distinct, goal, seed: 0, shard: Shard::WHOLE })
    }

    /// What is counted.
    pub fn settings(&self) -> &[CountSetting] {
        &self.settings
    }

    /// The jobs of one of its settings, over all shards. `None` if the error decides.
    pub fn jobs(&self, setting: &CountSetting) -> Option<u64> {
        self.goal.jobs(setting.method)
    }

    /// Runs the counts in memory. A setting that was halted before it had a result gives `None`.
    ///
    /// # Errors
    /// When the threads cannot start.
    pub fn estimate(&self, control: &Control) -> Result<Vec<Option<Estimate>>, Error> {
        let ledger = Ledger::new(self);
        self.run(control, &ledger, &Discard)?;
        Ok(ledger.estimates().into_iter().map(|entry| Some(entry?.0)).collect())
    }

    /// Runs the jobs that `ledger` lacks, and adds each to it and to `store`. Returns why it
    /// stopped early, if it did.
    ///
    /// # Errors
    /// When the store fails.
    pub fn run<S: Store<CountOutcome>>(
        &self,
        control: &Control,
        ledger: &Ledger,
        store: &S,
    ) -> Result<Option<Halt>, Error<S::Error>> {
        let counters = self.settings.iter().map(|_| SetUp::new()).collect();
        let run = Run { count: self, ledger, store, counters, finished: Condvar::new() };
        control.on_all_threads(|workers| run.work(workers), || ledger.progress())?;
        // Jobs that were cut short go back in the queue.
        let mut state = ledger.state();
        state.running = 0;
        for series in &mut state.series {
            series.next = 0;
            series.early.clear();
        }
        Ok(control.halt().filter(|_| run.upcoming(&mut state).is_some()))
    }
}

struct Discard;

impl Store<CountOutcome> for Discard {
    type Error = std::convert::Infallible;

    fn record(&self, _: CountOutcome) -> Result<(), Self::Error> {
        Ok(())
    }
}

struct Run<'a, S> {
    count: &'a Count,
    ledger: &'a Ledger,
    store: &'a S,
    counters: Vec<SetUp<Result<Option<Counter>, Invalid>>>,
    /// Signals a finished job, which may have opened a new wave.
    finished: Condvar,
}

impl<S: Store<CountOutcome>> Run<'_, S> {
    /// The settings take turns, largest first, so that a count cut short has something for every
    /// size, and small jobs fill the gaps at the end. A job that may not be needed comes last.
    fn upcoming(&self, state: &mut LedgerState) -> Option<(usize, u64)> {
        let candidates = state.chosen.iter().filter_map(|&index| {
            let series = &mut state.series[index];
            let number = series.upcoming(index, self.count.shard)?;
            Some((!series.needs(number), number, Reverse(self.count.settings[index].n), index))
        });
        candidates.min().map(|(_, number, _, index)| (index, number))
    }

    fn claim(&self, workers: &Workers<'_>) -> Option<(usize, u64)> {
        let mut state = self.ledger.state();
        while workers.keeps_going() {
            if let Some((index, number)) = self.upcoming(&mut state) {
                state.series[index].next = number + 1;
                state.running += 1;
                return Some((index, number));
            }
            if state.running == 0 {
                break;
            }
            let woken = self.finished.wait_timeout(state, Duration::from_millis(50));
            state = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
        None
    }

    fn work(&self, workers: &Workers<'_>) -> Result<(), Error<S::Error>> {
        while let Some((index, number)) = self.claim(workers) {
            let setting = &self.count.settings[index];
            let counter = self.counters[index].get(workers, |parallel_for| {
                Counter::new_in_parallel(setting, self.count.seed, parallel_for, &|| {
                    workers.keeps_going()
                })
            });
            let counter = counter.map(Result::as_ref).transpose().map_err(Clone::clone)?;
            let Some(Some(counter)) = counter else { break };
            let Some(Timed { state: (_, replica), seconds }) =
                self.run_replica(workers, counter, index, number)?
            else {
                break;
            };

            let mut state = self.ledger.state();
            state.running -= 1;
            let series = &mut state.series[index];
            series.early.extend(replica.map(|replica| (number, (replica, seconds))));
            let admitted: Vec<_> = std::iter::from_fn(|| series.admit_early()).collect();
            drop(state);
            self.finished.notify_all();
            for (number, (replica, seconds)) in admitted {
                let job = self.ledger.numbering.job(index, number);
                let outcome = CountOutcome { job, setting: index, number, replica, seconds };
                self.store.record(outcome).map_err(Error::Store)?;
            }
        }
        Ok(())
    }

    /// It ends without a replica if the count is complete without it.
    fn run_replica(
        &self,
        workers: &Workers<'_>,
        counter: &Counter,
        index: usize,
        number: u64,
    ) -> Result<Finished<Counting, Option<Replica>>, Error<S::Error>> {
        let is_needed = Cell::new(false);
        let advance = |counting: &mut Counting, units| {
            let replica = counting.advance(units);
            if replica.is_none() && !is_needed.get() {
                let series = &self.ledger.state().series[index];
                is_needed.set(series.needs(number));
                return Ok((series.is_complete() && !is_needed.get()).then_some(None));
            }
            Ok(replica.map(Some))
        };
        let (number_in_run, store) = (self.ledger.numbering.job(index, number), self.store);
        Checkpointed {
            number: number_in_run,
            workers,
            store,
            first_block: 16,
            is_needed: &|| is_needed.get(),
        }
        .run(|| counter.start(number), advance)
    }
}
