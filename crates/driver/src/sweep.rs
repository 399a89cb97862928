//! Many independent searches for each of many settings.

use std::cmp::Reverse;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use queens_core::{Ending, Invalid, Launcher, Queens, Reading, Rung, Setting};

use crate::control::Crew;
use crate::jobs::{Job, Timed};
use crate::trace::Traced;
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
    /// `chain` times the number of settings, plus `setting`.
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
    /// The recorded steps.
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
        self.settings.iter().try_for_each(Setting::check)?;
        let mut order: Vec<usize> = (0..self.settings.len()).collect();
        order.sort_by_key(|&setting| Reverse(self.settings[setting].n));
        let launchers = self.settings.iter().map(|_| OnceLock::new()).collect();
        let [cursor, done, parts] = [0; 3].map(AtomicU64::new);
        let run = Run { sweep: self, store, order, launchers, cursor, done, parts };

        // Going through a billion jobs takes seconds, and the clock costs more than a job does.
        let turns =
            (0..self.jobs()).take_while(|turn| turn & 0xffff != 0xffff || control.halt().is_none());
        let ours = turns.filter_map(|turn| run.job_at(turn));
        let done_before = ours.filter(|&(.., job)| store.is_done(job)).count() as u64;
        let jobs = (0..self.settings.len()).map(|at| self.shard.share(at, self.chains)).sum();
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
    /// The settings, largest first, so that small jobs fill the gaps at the end.
    order: Vec<usize>,
    launchers: Vec<OnceLock<Result<Option<Launcher>, Invalid>>>,
    cursor: AtomicU64,
    done: AtomicU64,
    /// How much of their budgets the running jobs have used.
    parts: AtomicU64,
}

impl<S: Store<SweepOutcome>> Run<'_, S> {
    /// The setting, chain and job of a turn, if it is in our shard. The settings take turns, so a
    /// sweep that is cut short has equally many chains of each.
    fn job_at(&self, turn: u64) -> Option<(usize, u64, u64)> {
        let settings = self.order.len();
        let (setting, chain) = (self.order[turn as usize % settings], turn / settings as u64);
        let job = Numbering::new(settings).job(setting, chain);
        self.sweep.shard.holds(setting, chain).then_some((setting, chain, job))
    }

    fn work(&self, crew: &Crew<'_>) -> Result<(), Error<S::Error>> {
        loop {
            let turn = self.cursor.fetch_add(1, Relaxed);
            if turn >= self.sweep.jobs() {
                return Ok(());
            }
            let Some((setting, chain, job)) = self.job_at(turn) else { continue };
            if self.store.is_done(job) {
                continue;
            }
            let Some(outcome) = self.run_chain(crew, setting, chain, job)? else { return Ok(()) };
            self.store.record(outcome).map_err(Error::Store)?;
            self.done.fetch_add(1, Relaxed);
        }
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
                let ending = traced.advance(steps);
                let used = traced.search.steps() / setting.max_steps.div_ceil(PARTS).max(1);
                let now = if ending.is_some() { 0 } else { used };
                if now != parts {
                    self.parts
                        .fetch_add(now.wrapping_sub(std::mem::replace(&mut parts, now)), Relaxed);
                }
                ending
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
