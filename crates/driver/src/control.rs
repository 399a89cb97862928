//! Threads, stopping and progress.

use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Barrier, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Error;

const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

/// Why work was stopped from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// The time limit passed.
    TimeLimit,
    /// The interrupt flag was raised.
    Interrupted,
}

/// How far a run is.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The jobs that are finished.
    pub done: u64,
    /// The jobs expected in all. For a count this changes as the spread becomes known, and
    /// a race has none.
    pub jobs: u64,
    /// The share of the work that is done, from 0 to 1.
    pub fraction: f64,
    /// In a race, the lowest energy so far.
    pub best_energy: Option<u64>,
}

/// How work is run. Nothing here changes the result of a job.
#[derive(Clone)]
pub struct Control {
    threads: NonZeroUsize,
    deadline: Option<Instant>,
    interrupt: Arc<AtomicBool>,
    pub(crate) checkpoint_period: Duration,
    on_progress: Arc<dyn Fn(Progress) + Send + Sync>,
}

impl Default for Control {
    /// All the cores that this process may use, no limit, and a checkpoint every 30 seconds.
    fn default() -> Self {
        Self {
            threads: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            deadline: None,
            interrupt: Arc::default(),
            checkpoint_period: Duration::from_secs(30),
            on_progress: Arc::new(|_| ()),
        }
    }
}

impl Control {
    /// Uses this many threads.
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// Stops this long from now.
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(limit), ..self }
    }

    /// Stops soon after `interrupt` becomes true.
    pub fn with_interrupt(self, interrupt: Arc<AtomicBool>) -> Self {
        Self { interrupt, ..self }
    }

    /// Saves each running job this often.
    pub fn with_checkpoint_period(self, checkpoint_period: Duration) -> Self {
        Self { checkpoint_period, ..self }
    }

    /// Calls `on_progress` about ten times a second.
    pub fn with_progress(self, on_progress: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: Arc::new(on_progress), ..self }
    }

    /// The number of threads.
    pub fn threads(&self) -> usize {
        self.threads.get()
    }

    /// Whether work should stop now, and why.
    pub fn halt(&self) -> Option<Halt> {
        if self.interrupt.load(Relaxed) {
            return Some(Halt::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Halt::TimeLimit)
    }

    pub(crate) fn report(&self, progress: Progress) {
        (self.on_progress)(progress);
    }

    pub(crate) fn pool<E>(&self, most_threads: u64) -> Result<ThreadPool, Error<E>> {
        let threads = (self.threads() as u64).min(most_threads).max(1) as usize;
        let pool = ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|error| Error::Threads(error.to_string()))
    }

    /// Runs `work` once on every thread, and reports `progress` from this one meanwhile.
    /// The first error or panic stops the others.
    pub(crate) fn on_all_threads<E: Send>(
        &self,
        work: impl Fn(&Workers<'_>) -> Result<(), Error<E>> + Sync,
        progress: impl Fn() -> Progress,
    ) -> Result<(), Error<E>> {
        let (workers, failure) =
            (Workers { control: self, failed: AtomicBool::new(false) }, Mutex::new(None));
        // A thread that helped with a set-up before its own work began might begin that from within.
        let pool = self.pool(u64::MAX)?;
        let start = &Barrier::new(pool.current_num_threads());
        pool.in_place_scope(|scope| {
            // The channel closes when the last thread is done with the closure that owns it.
            let (alive, all_done) = mpsc::channel::<()>();
            let (workers, work, failure) = (&workers, &work, &failure);
            scope.spawn_broadcast(move |_, _| {
                let _alive = &alive;
                start.wait();
                let result = panic::catch_unwind(AssertUnwindSafe(|| work(workers)));
                if !matches!(result, Ok(Ok(()))) {
                    workers.failed.store(true, Relaxed);
                }
                if let Err(error) = result.unwrap_or_else(|panic| panic::resume_unwind(panic)) {
                    failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
                }
            });
            self.report(progress());
            while all_done.recv_timeout(PROGRESS_PERIOD) == Err(mpsc::RecvTimeoutError::Timeout) {
                self.report(progress());
            }
            self.report(progress());
        });
        failure.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(()), Err)
    }
}

/// The threads of one run.
pub(crate) struct Workers<'a> {
    pub(crate) control: &'a Control,
    failed: AtomicBool,
}

impl Workers<'_> {
    pub(crate) fn keeps_going(&self) -> bool {
        !self.failed.load(Relaxed) && self.control.halt().is_none()
    }
}

/// Sizes blocks of work so that each takes a few milliseconds, whatever a step costs.
pub(crate) struct Pacer {
    pub(crate) block: u64,
    started: Instant,
}

impl Pacer {
    pub(crate) fn new(first_block: u64) -> Self {
        Self { block: first_block, started: Instant::now() }
    }

    /// Ends one block and begins the next. Returns how long the block took.
    pub(crate) fn lap(&mut self) -> Duration {
        let now = Instant::now();
        let took = now - std::mem::replace(&mut self.started, now);
        self.block = match took.as_millis() {
            0..4 => self.block.saturating_mul(2),
            4..20 => self.block,
            _ => self.block.div_ceil(2),
        };
        took
    }

    /// Leaves the time since the last lap out of the next block.
    pub(crate) fn skip_pause(&mut self) {
        self.started = Instant::now();
    }
}
