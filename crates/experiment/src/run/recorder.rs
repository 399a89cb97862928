//! The store behind a run: it gathers finished jobs and writes them as parts.
//!
//! Whichever worker finds a part due encodes it, so writing scales with the threads, and a slow
//! disk holds the workers back instead of filling memory.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use queens_driver::Store;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::JobSet;
use crate::error::{Error, Result};
use crate::folder::{Checkpoints, Folder, PartFiles};

/// A part is due after a tenth of the run's time so far, within these bounds. A kill loses no
/// more than that, and a long run still leaves few files.
const PART_AGE: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(60)];
/// It is also due at a sixteenth of the bytes so far, within these bounds.
const PART_BYTES: [usize; 2] = [8 << 20, 40 << 20];

/// How the outcomes of one kind of run become rows.
pub(super) trait Rows: Sync {
    type Outcome: Send;

    fn job(outcome: &Self::Outcome) -> u64;

    /// Roughly the memory that an outcome holds.
    fn bytes(outcome: &Self::Outcome) -> usize;

    /// The files of a part, in the order of [`Table::GROWING`](crate::tables::Table::GROWING).
    fn files<'a>(&'a self, outcomes: &'a [Self::Outcome]) -> PartFiles<'a>;

    /// Called once the outcomes are on disk.
    fn written(&self, outcomes: &[Self::Outcome], folder: &Folder) -> Result<()>;
}

pub(super) struct Recorder<'a, R: Rows> {
    rows: &'a R,
    folder: &'a Folder,
    done: &'a JobSet,
    checkpoints: Checkpoints<'a>,
    warn: &'a (dyn Fn(&str) + Sync),
    started: Instant,
    pending: Mutex<Pending<R::Outcome>>,
}

struct Pending<Outcome> {
    outcomes: Vec<Outcome>,
    bytes: usize,
    bytes_before: usize,
    due: Instant,
}

impl<'a, R: Rows> Recorder<'a, R> {
    pub(super) fn new(
        rows: &'a R,
        folder: &'a Folder,
        run_key: u64,
        done: &'a JobSet,
        warn: &'a (dyn Fn(&str) + Sync),
    ) -> Result<Self> {
        let checkpoints = Checkpoints::open(folder, run_key, |job| done.contains(job))?;
        let started = Instant::now();
        let pending =
            Pending { outcomes: Vec::new(), bytes: 0, bytes_before: 0, due: started + PART_AGE[0] };
        Ok(Self { rows, folder, done, checkpoints, warn, started, pending: Mutex::new(pending) })
    }

    /// Writes what is left.
    pub(super) fn finish(&self) -> Result<()> {
        self.gather(None, true)
    }

    fn gather(&self, outcome: Option<R::Outcome>, is_last: bool) -> Result<()> {
        let now = Instant::now();
        let mut pending = self.pending.lock().unwrap_or_else(PoisonError::into_inner);
        pending.bytes += outcome.as_ref().map_or(0, R::bytes);
        pending.outcomes.extend(outcome);
        let is_full =
            pending.bytes >= (pending.bytes_before / 16).clamp(PART_BYTES[0], PART_BYTES[1]);
        if pending.outcomes.is_empty() || !(is_last || is_full || now >= pending.due) {
            return Ok(());
        }
        pending.bytes_before += std::mem::take(&mut pending.bytes);
        pending.due = now + ((now - self.started) / 10).clamp(PART_AGE[0], PART_AGE[1]);
        let mut outcomes = std::mem::take(&mut pending.outcomes);
        drop(pending);

        outcomes.sort_by_cached_key(R::job);
        self.folder.write_part(R::job(&outcomes[0]), self.rows.files(&outcomes))?;
        self.checkpoints.remove(outcomes.iter().map(R::job))?;
        self.rows.written(&outcomes, self.folder)
    }
}

impl<R: Rows> Store<R::Outcome> for Recorder<'_, R> {
    type Error = Error;

    fn record(&self, outcome: R::Outcome) -> Result<()> {
        self.gather(Some(outcome), false)
    }

    fn is_done(&self, job: u64) -> bool {
        self.done.contains(job)
    }

    fn save(&self, job: u64, state: &impl Serialize) -> Result<()> {
        self.checkpoints.save(job, state)
    }

    fn restore<T: DeserializeOwned>(&self, job: u64) -> Result<Option<T>> {
        self.checkpoints.restore(job, self.warn)
    }

    fn tick(&self) -> Result<()> {
        self.gather(None, false)
    }
}

/// Cuts rows into batches of bounded size, so that a part is never held twice in memory.
pub(super) fn batches<'a, Row: 'a>(
    mut rows: impl Iterator<Item = Row> + 'a,
    rows_per_batch: usize,
    to_batch: impl Fn(&[Row]) -> arrow_array::RecordBatch + 'a,
) -> Box<dyn Iterator<Item = arrow_array::RecordBatch> + 'a> {
    Box::new(std::iter::from_fn(move || {
        let chunk: Vec<Row> = rows.by_ref().take(rows_per_batch).collect();
        (!chunk.is_empty()).then(|| to_batch(&chunk))
    }))
}
