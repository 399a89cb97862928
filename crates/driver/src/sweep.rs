//! Many independent searches for each of many settings.

use std::cmp::Reverse;

use queens_core::{Ending, Queens, Reading, Rung, RungSamples, Setting, Snapshot};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{
    Batch, ChainOutcome, Control, Error, Halt, Numbering, Shard, Store, TracePoint, Tracing,
};

/// A number of chains for each setting: a [`Batch`] whose tasks are searches for queens.
///
/// ```
/// use std::sync::Mutex;
///
/// use queens_core::{Ending, Method, Setting, Shape};
/// use queens_driver::{Control, Sweep};
///
/// let sweep = Sweep::new(vec![Setting::new(Shape::Board, 50, Method::Metropolis)], 8);
/// let outcomes = Mutex::new(Vec::new());
/// sweep.run(&Control::default(), &outcomes)?;
/// let outcomes = outcomes.into_inner()?;
/// assert_eq!(outcomes.iter().filter(|chain| chain.ending == Ending::Solved).count(), 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// What to search.
    pub settings: Vec<Setting>,
    /// The chains for each setting.
    pub chains: u64,
    /// The seed of the whole sweep.
    pub seed: u64,
    /// Which steps to record.
    pub tracing: Tracing,
    /// The share of the jobs to run.
    pub shard: Shard,
}

/// One finished chain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepOutcome {
    /// Its number by the [`Numbering`]: in one group, `chain` times the settings, plus `setting`.
    pub job: u64,
    /// The position of its setting in [`Sweep::settings`].
    pub setting: usize,
    /// Its number within the setting.
    pub chain: u64,
    /// Why it ended.
    pub ending: Ending,
    /// The steps that it took.
    pub steps: u64,
    /// The steps that moved a queen.
    pub accepted: u64,
    /// Its last and lowest energies.
    pub reading: Reading,
    /// The queens that had the lowest energy.
    pub best: Queens,
    /// What those queens descend from.
    pub start: String,
    /// The recorded steps, after any that [`Store::spill`] took.
    pub trace: Vec<TracePoint>,
    /// For tempering, the averages at each temperature.
    pub rungs: Vec<Rung>,
    /// If it measures, the histogram behind each of its rungs.
    pub samples: Vec<RungSamples>,
    /// The states that [`Setting::snapshots`] asks for, in the order of their steps.
    pub snapshots: Vec<Snapshot<Queens>>,
    /// The time that it took on its thread.
    pub seconds: f64,
}

impl Sweep {
    /// A whole sweep with seed 0 and default traces.
    pub fn new(settings: Vec<Setting>, chains: u64) -> Self {
        Self { settings, chains, seed: 0, tracing: Tracing::default(), shard: Shard::WHOLE }
    }

    /// The number of jobs in all shards together.
    pub fn jobs(&self) -> u64 {
        self.chains.saturating_mul(self.settings.len() as u64)
    }

    /// Runs the jobs that `store` lacks. Returns why it stopped early, if it did.
    ///
    /// # Errors
    /// When a setting is invalid or the store fails.
    pub fn run<S: Store<SweepOutcome>>(
        &self,
        control: &Control,
        store: &S,
    ) -> Result<Option<Halt>, Error<S::Error>> {
        let settings = self.settings.len();
        self.run_grown(control, store, &Numbering::new(settings), &vec![self.chains; settings])
    }

    /// As [`Sweep::run`], for settings that came in several groups. Each gets as many chains as
    /// `chains` says at its position, which may be none.
    ///
    /// # Errors
    /// When a setting is invalid or the store fails.
    ///
    /// # Panics
    /// When `numbering` or `chains` lacks a setting.
    pub fn run_grown<S: Store<SweepOutcome>>(
        &self,
        control: &Control,
        store: &S,
        numbering: &Numbering,
        chains: &[u64],
    ) -> Result<Option<Halt>, Error<S::Error>> {
        self.settings.iter().try_for_each(Setting::check)?;
        let mut tasks: Vec<_> = self
            .settings
            .iter()
            .enumerate()
            .map(|(at, setting)| (at, setting, chains[at]))
            .collect();
        // Largest first, so that small jobs fill the gaps at the end.
        tasks.sort_by_key(|task| Reverse(task.1.n));
        let mut batch = Batch::grown(numbering.clone(), tasks);
        (batch.seed, batch.tracing, batch.shard) = (self.seed, self.tracing, self.shard);
        batch.run(control, &Flattening(store))
    }
}

/// Hands a batch's outcomes on as those of a sweep.
struct Flattening<'a, S>(&'a S);

impl<S: Store<SweepOutcome>> Store<ChainOutcome<(String, Queens)>> for Flattening<'_, S> {
    type Error = S::Error;

    fn record(&self, outcome: ChainOutcome<(String, Queens)>) -> Result<(), S::Error> {
        let ChainOutcome { job, setting, chain, ending, steps, accepted, reading, seconds, .. } =
            outcome;
        let ChainOutcome { trace, rungs, samples, snapshots, kept: (start, best), .. } = outcome;
        self.0.record(SweepOutcome {
            job,
            setting,
            chain,
            ending,
            steps,
            accepted,
            reading,
            best,
            start,
            trace,
            rungs,
            samples,
            snapshots: snapshots.into_iter().map(|it| it.map(|(_, queens)| queens)).collect(),
            seconds,
        })
    }

    fn is_done(&self, job: u64) -> bool {
        self.0.is_done(job)
    }

    fn save(&self, job: u64, state: &impl Serialize) -> Result<(), S::Error> {
        self.0.save(job, state)
    }

    fn restore<T: DeserializeOwned>(&self, job: u64) -> Result<Option<T>, S::Error> {
        self.0.restore(job)
    }

    fn spill(&self, job: u64, points: &[TracePoint]) -> Result<bool, S::Error> {
        self.0.spill(job, points)
    }

    fn tick(&self) -> Result<(), S::Error> {
        self.0.tick()
    }
}
