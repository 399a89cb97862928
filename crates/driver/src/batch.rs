//! Many independent chains for each of some tasks, on all threads.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use queens_core::{Ending, Invalid, Reading, Rung, RungSamples, Snapshot};
use queens_mcmc::Stream;

use crate::control::Workers;
use crate::jobs::{Checkpointed, Timed};
use crate::trace::Traced;
use crate::turns::Turns;
use crate::{
    Control, Error, Halt, Numbering, Progress, Shard, Simulation, Store, Task, TracePoint, Tracing,
};

/// Progress within a job is kept in this many parts.
const PARTS: u64 = 1000;

/// A number of chains for each [`Task`]. They take turns in their order, so put the slowest first.
#[derive(Debug)]
pub struct Batch<'a, T> {
    /// Each task, between its number in the run and its number of chains.
    tasks: Vec<(usize, &'a T, u64)>,
    numbering: Numbering,
    /// The seed of all the chains.
    pub seed: u64,
    /// Which steps to record.
    pub tracing: Tracing,
    /// The share of the jobs to run.
    pub shard: Shard,
}

/// One finished chain of a task.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ChainOutcome<Kept> {
    /// Its number by the [`Numbering`].
    pub job: u64,
    /// The number of its task.
    pub setting: usize,
    /// Its number within the task.
    pub chain: u64,
    /// Why it ended.
    pub ending: Ending,
    /// The steps that it took.
    pub steps: u64,
    /// The steps that made a move.
    pub accepted: u64,
    /// Its last and lowest energies.
    pub reading: Reading,
    /// The recorded steps, after any that [`Store::spill`] took.
    pub trace: Vec<TracePoint>,
    /// For a ladder, the averages at each temperature.
    pub rungs: Vec<Rung>,
    /// If it measures, the histogram behind each of its rungs.
    pub samples: Vec<RungSamples>,
    /// The states that [`Task::snapshots`] asks for, in the order of their steps.
    pub snapshots: Vec<Snapshot<Kept>>,
    /// The time that it took on its thread.
    pub seconds: f64,
    /// What [`Task::keep`] made of it.
    pub kept: Kept,
}

impl<'a, T: Task> Batch<'a, T> {
    /// So many chains of each task, with seed 0 and default traces.
    pub fn new(tasks: &'a [T], chains: u64) -> Self {
        let numbered = tasks.iter().enumerate().map(|(setting, task)| (setting, task, chains));
        Self::grown(Numbering::new(tasks.len()), numbered)
    }

    /// For some of the settings of `numbering`: the number of each, its task and its chains.
    pub fn grown(
        numbering: Numbering,
        tasks: impl IntoIterator<Item = (usize, &'a T, u64)>,
    ) -> Self {
        let tasks = tasks.into_iter().collect();
        Self { tasks, numbering, seed: 0, tracing: Tracing::default(), shard: Shard::WHOLE }
    }

    /// Runs the jobs that `store` lacks. Returns why it stopped early, if it did.
    ///
    /// # Errors
    /// When a task is invalid or the store fails.
    ///
    /// # Panics
    /// When the numbering lacks a task.
    pub fn run<S: Store<ChainOutcome<T::Kept>>>(
        &self,
        control: &Control,
        store: &S,
    ) -> Result<Option<Halt>, Error<S::Error>> {
        let turns = Turns::new(&self.tasks.iter().map(|task| task.2).collect::<Vec<_>>());
        let prepared = self.tasks.iter().map(|_| OnceLock::new()).collect();
        let [cursor, done, parts] = [0; 3].map(AtomicU64::new);
        let run = Run { batch: self, store, turns, prepared, cursor, done, parts };

        // Going through a billion jobs takes seconds, and the clock costs more than a job does.
        let turns = (0..).take_while(|turn| turn & 0xffff != 0xffff || control.halt().is_none());
        let ours = turns.map_while(|turn| run.turns.get(turn)).filter_map(|turn| run.our_job(turn));
        let done_before = ours.filter(|&job| store.is_done(job)).count() as u64;
        let jobs =
            self.tasks.iter().map(|&(setting, _, chains)| self.shard.share(setting, chains)).sum();
        let done = || done_before + run.done.load(Relaxed);
        let progress = || {
            let work = done() as f64 + run.parts.load(Relaxed) as f64 / PARTS as f64;
            Progress { done: done(), jobs, fraction: work / jobs.max(1) as f64, best_energy: None }
        };
        control.on_all_threads(|workers| run.work(workers), progress)?;
        Ok(control.halt().filter(|_| done() < jobs))
    }
}

/// A task's identity and what its chains share, unless the run stopped before that was made.
type Preparation<Shared> = Result<Option<(String, Shared)>, Invalid>;

struct Run<'a, T: Task, S> {
    batch: &'a Batch<'a, T>,
    store: &'a S,
    turns: Turns,
    prepared: Vec<OnceLock<Preparation<T::Shared>>>,
    cursor: AtomicU64,
    done: AtomicU64,
    /// How much of their budgets the running jobs have used.
    parts: AtomicU64,
}

impl<T: Task, S: Store<ChainOutcome<T::Kept>>> Run<'_, T, S> {
    /// The job of a chain, if it is in our shard.
    fn our_job(&self, (at, chain): (usize, u64)) -> Option<u64> {
        let Batch { tasks, numbering, shard, .. } = self.batch;
        shard.holds(tasks[at].0, chain).then(|| numbering.job(tasks[at].0, chain))
    }

    fn work(&self, workers: &Workers<'_>) -> Result<(), Error<S::Error>> {
        while let Some(turn) = self.turns.get(self.cursor.fetch_add(1, Relaxed)) {
            let Some(job) = self.our_job(turn).filter(|&job| !self.store.is_done(job)) else {
                continue;
            };
            let Some(outcome) = self.run_chain(workers, turn, job)? else { break };
            self.store.record(outcome).map_err(Error::Store)?;
            self.done.fetch_add(1, Relaxed);
        }
        Ok(())
    }

    fn run_chain(
        &self,
        workers: &Workers<'_>,
        (at, chain): (usize, u64),
        job: u64,
    ) -> Result<Option<ChainOutcome<T::Kept>>, Error<S::Error>> {
        let ((setting, task, _), seed) = (self.batch.tasks[at], self.batch.seed);
        let prepared = self.prepared[at].get_or_init(|| {
            let identity = task.identity();
            let stream = Stream::for_job(&identity, seed, u64::MAX);
            Ok(task.prepare(stream, &|| workers.keeps_going())?.map(|shared| (identity, shared)))
        });
        let prepared = prepared.as_ref().map_err(Clone::clone)?.as_ref();
        let Some((identity, shared)) = prepared.filter(|_| workers.keeps_going()) else {
            return Ok(None);
        };

        let (mut parts, max_steps) = (0, task.max_steps());
        let fresh = || task.start(shared, Stream::for_job(identity, seed, chain));
        let start = || Traced::new(fresh(), self.batch.tracing.gaps(task));
        let advance = |traced: &mut Traced<T>, steps| {
            let ending =
                traced.advance(task, steps, fresh, |points| self.store.spill(job, points))?;
            let used = traced.simulation.walked().steps / max_steps.div_ceil(PARTS).max(1);
            let now = if ending.is_some() { 0 } else { used };
            if now != parts {
                self.parts.fetch_add(now.wrapping_sub(std::mem::replace(&mut parts, now)), Relaxed);
            }
            Ok(ending)
        };
        let finished = Checkpointed {
            number: job,
            workers,
            store: self.store,
            first_block: 1024,
            is_needed: &|| true,
        }
        .run(start, advance)?;
        Ok(finished.map(|Timed { state: (traced, ending), seconds }| {
            let Traced { simulation, points: trace, snapshots, .. } = traced;
            ChainOutcome {
                job,
                setting,
                chain,
                ending,
                steps: simulation.walked().steps,
                accepted: simulation.walked().accepted,
                reading: simulation.reading(),
                trace,
                rungs: simulation.rungs(),
                samples: simulation.samples(),
                seconds: (seconds - snapshots.replay_seconds).max(0.0),
                snapshots: snapshots.finish(task, &simulation),
                kept: task.keep(simulation),
            }
        }))
    }
}
