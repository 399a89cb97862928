//! Many independent searches for each of many settings.

use std::cmp::Reverse;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use queens_core::{Ending, Invalid, Launcher, Queens, Reading, Rung, Setting};

use crate::control::Crew;
use crate::jobs::{Job, Timed};
use crate::trace::Traced;
use crate::turns::Turns;
use crate::{Control, Error, Halt, Numbering, Progress, Shard, Store, TracePoint, Tracing};

/// Progress within a job is kept in this many parts.
const PARTS: u64 = 1000;

/// A number of chains for each setting.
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
        // Largest first, so that small jobs fill the gaps at the end.
        let mut order: Vec<usize> = (0..self.settings.len()).collect();
        order.sort_by_key(|&setting| Reverse(self.settings[setting].n));
        let turns = Turns::new(order, chains);
        let launchers = self.settings.iter().map(|_| OnceLock::new()).collect();
        let [cursor, done, parts] = [0; 3].map(AtomicU64::new);
        let run = Run { sweep: self, store, numbering, turns, launchers, cursor, done, parts };

        // Going through a billion jobs takes seconds, and the clock costs more than a job does.
        let turns = (0..).take_while(|turn| turn & 0xffff != 0xffff || control.halt().is_none());
        let ours = turns.map_while(|turn| run.turns.get(turn)).filter_map(|turn| run.our_job(turn));
        let done_before = ours.filter(|&job| store.is_done(job)).count() as u64;
        let jobs = (0..self.settings.len()).map(|at| self.shard.share(at, chains[at])).sum();
        let done = || done_before + run.done.load(Relaxed);
        control.on_all_threads(
            |crew| run.work(crew),
            || {
                let work = done() as f64 + run.parts.load(Relaxed) as f64 / PARTS as f64;
                Progress {
                    done: done(),
                    jobs,
                    fraction: work / jobs.max(1) as f64,
                    best_energy: None,
                }
            },
        )?;
        Ok(control.halt().filter(|_| done() < jobs))
    }
}

struct Run<'a, S> {
    sweep: &'a Sweep,
    store: &'a S,
    numbering: &'a Numbering,
    turns: Turns,
    launchers: Vec<OnceLock<Result<Option<Launcher>, Invalid>>>,
    cursor: AtomicU64,
    done: AtomicU64,
    /// How much of their budgets the running jobs have used.
    parts: AtomicU64,
}

impl<S: Store<SweepOutcome>> Run<'_, S> {
    /// The job of a chain, if it is in our shard.
    fn our_job(&self, (setting, chain): (usize, u64)) -> Option<u64> {
        self.sweep.shard.holds(setting, chain).then(|| self.numbering.job(setting, chain))
    }

    fn work(&self, crew: &Crew<'_>) -> Result<(), Error<S::Error>> {
        while let Some((setting, chain)) = self.turns.get(self.cursor.fetch_add(1, Relaxed)) {
            let job = self.our_job((setting, chain));
            let Some(job) = job.filter(|&job| !self.store.is_done(job)) else { continue };
            let Some(outcome) = self.run_chain(crew, setting, chain, job)? else { break };
            self.store.record(outcome).map_err(Error::Store)?;
            self.done.fetch_add(1, Relaxed);
        }
        Ok(())
    }

    fn run_chain(
        &self,
        crew: &Crew<'_>,
        index: usize,
        chain: u64,
        job: u64,
    ) -> Result<Option<SweepOutcome>, Error<S::Error>> {
        let (setting, keep_going) = (&self.sweep.settings[index], || crew.keeps_going());
        let prepare = || Launcher::new(setting, self.sweep.seed, &keep_going);
        let launcher = self.launchers[index].get_or_init(prepare).as_ref().map_err(Clone::clone)?;
        let Some(launcher) = launcher.as_ref().filter(|_| keep_going()) else { return Ok(None) };

        let mut parts = 0;
        let finished = Job { number: job, crew, store: self.store, first_block: 1024 }.run(
            || Traced::new(launcher.start(chain), setting, self.sweep.tracing),
            |traced, steps| {
                let ending = traced.advance(steps, |points| self.store.spill(job, points))?;
                let used = traced.search.steps() / setting.max_steps.div_ceil(PARTS).max(1);
                let now = if ending.is_some() { 0 } else { used };
                if now != parts {
                    self.parts
                        .fetch_add(now.wrapping_sub(std::mem::replace(&mut parts, now)), Relaxed);
                }
                Ok(ending)
            },
        )?;
        Ok(finished.map(|Timed { state: (traced, ending), seconds }| {
            let Traced { search, points: trace, .. } = traced;
            SweepOutcome {
                job,
                setting: index,
                chain,
                ending,
                steps: search.steps(),
                accepted: search.accepted(),
                reading: search.reading(),
                start: search.start(),
                rungs: search.rungs(),
                best: search.into_best(),
                trace,
                seconds,
            }
        }))
    }
}
