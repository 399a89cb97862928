//! The store behind a run: it gathers finished jobs and writes them as parts.
//!
//! Whichever worker finds a part due encodes it, so writing scales with the threads, and a slow
//! disk holds the workers back instead of filling memory.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use queens_driver::{Store, TracePoint};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::rows::{Finished, Rows};
use super::summariser::Summariser;
use crate::error::{Error, Result};
use crate::folder::{Checkpoints, Folder};
use crate::grid::Grid;
use crate::results::Contents;

/// A part is due after a tenth of the run's time so far, within these bounds. A kill loses no
/// more than that, and a long run still leaves few files.
const PART_AGE: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(60)];
/// It is also due at a sixteenth of the bytes so far, within these bounds.
const PART_BYTES: [usize; 2] = [8 << 20, 40 << 20];

/// What a recorder writes to, and what it builds on.
#[derive(Clone, Copy)]
pub(super) struct Destination<'a> {
    pub(super) folder: &'a Folder,
    pub(super) grid: &'a Grid,
    pub(super) key: u64,
    pub(super) contents: &'a Contents,
    /// A shard sees only some of the jobs, so it leaves the summaries to the finishing run.
    pub(super) summariser: Option<&'a Summariser<'a>>,
    pub(super) warn: &'a (dyn Fn(&str) + Sync),
}

pub(super) struct Recorder<'a, R: Rows> {
    rows: &'a R,
    to: Destination<'a>,
    checkpoints: Checkpoints<'a>,
    started: Instant,
    pending: Mutex<Pending<R::Outcome>>,
    written: AtomicU64,
}

struct Pending<Outcome> {
    jobs: Vec<Finished<Outcome>>,
    bytes: usize,
    bytes_before: usize,
    due: Instant,
}

impl<'a, R: Rows> Recorder<'a, R> {
    pub(super) fn new(rows: &'a R, to: Destination<'a>) -> Result<Self> {
        let is_done = |job| to.contents.done.contains(job);
        let checkpoints = Checkpoints::open(to.folder, &to.grid.keys, &to.grid.numbering, is_done)?;
        let started = Instant::now();
        let pending =
            Pending { jobs: Vec::new(), bytes: 0, bytes_before: 0, due: started + PART_AGE[0] };
        Ok(Self {
            rows,
            to,
            checkpoints,
            started,
            pending: Mutex::new(pending),
            written: AtomicU64::new(0),
        })
    }

    /// Writes what is left, and returns how many jobs were written in all.
    pub(super) fn finish(&self) -> Result<u64> {
        self.write(self.gather(None, true))?;
        Ok(self.written.load(Relaxed))
    }

    /// Takes in a job, and returns those of a part if one is due.
    fn gather(
        &self,
        job: Option<Finished<R::Outcome>>,
        is_last: bool,
    ) -> Vec<Finished<R::Outcome>> {
        let now = Instant::now();
        let mut pending = self.pending.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((outcome, spool)) = &job {
            pending.bytes +=
                R::bytes(outcome) + spool.as_ref().map_or(0, |spool| spool.bytes() as usize);
        }
        pending.jobs.extend(job);
        let is_full =
            pending.bytes >= (pending.bytes_before / 16).clamp(PART_BYTES[0], PART_BYTES[1]);
        if pending.jobs.is_empty() || !(is_last || is_full || now >= pending.due) {
            return Vec::new();
        }
        pending.bytes_before += std::mem::take(&mut pending.bytes);
        pending.due = now + ((now - self.started) / 10).clamp(PART_AGE[0], PART_AGE[1]);
        std::mem::take(&mut pending.jobs)
    }

    fn write(&self, mut jobs: Vec<Finished<R::Outcome>>) -> Result<()> {
        jobs.sort_by_cached_key(|job| R::job(&job.0));
        let Some((first, _)) = jobs.first() else { return Ok(()) };
        self.to
            .folder
            .write_part(self.to.key, R::job(first), || self.rows.files(&jobs, self.to.grid))?;
        self.written.fetch_add(jobs.len() as u64, Relaxed);
        R::pool(&jobs, &self.to.contents.results);
        self.checkpoints.remove(jobs.iter().map(|job| R::job(&job.0)))
    }

    fn write_if_due(&self, job: Option<Finished<R::Outcome>>) -> Result<()> {
        let jobs = self.gather(job, false);
        if jobs.is_empty() {
            return Ok(());
        }
        self.write(jobs)?;
        self.to.summariser.map_or(Ok(()), Summariser::update)
    }
}

impl<R: Rows> Store<R::Outcome> for Recorder<'_, R> {
    type Error = Error;

    fn record(&self, outcome: R::Outcome) -> Result<()> {
        let spool = self.checkpoints.take_spool(R::job(&outcome));
        self.write_if_due(Some((outcome, spool)))
    }

    fn is_done(&self, job: u64) -> bool {
        self.to.contents.done.contains(job)
    }

    fn save(&self, job: u64, state: &impl Serialize) -> Result<()> {
        self.checkpoints.save(job, state)
    }

    fn restore<T: DeserializeOwned>(&self, job: u64) -> Result<Option<T>> {
        self.checkpoints.restore(job, self.to.warn)
    }

    fn spill(&self, job: u64, points: &[TracePoint]) -> Result<bool> {
        self.checkpoints.spill(job, points).map(|()| true)
    }

    fn tick(&self) -> Result<()> {
        self.write_if_due(None)
    }
}
