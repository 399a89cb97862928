//! The saved states of unfinished jobs.
//!
//! `job-J.ckpt` is a line `queens checkpoint FORMAT CHECKSUM`, and then CBOR: in format 1 the state,
//! and in format 2 a pair of the [`Extent`] of `job-J.trace` and the state. The checksum is keyed by
//! the run's settings and the job, so a file from elsewhere is refused like a damaged one.

use std::collections::{HashMap, HashSet};
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

use queens_driver::{Numbering, TracePoint};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::layout::FORMAT;
use super::spool::{Extent, Spool};
use super::writer::Folder;
use crate::disk::unless_missing;
use crate::error::{Context, Result};
use crate::tables::sweep::TraceRow;

const STATE: &str = "ckpt";
const TRACE: &str = "trace";

pub(crate) struct Checkpoints<'a> {
    folder: &'a Folder,
    path: PathBuf,
    /// The run's key for each group of `numbering`.
    keys: &'a [u64],
    numbering: &'a Numbering,
    /// The jobs that have a file, so that the others cost no look at the disk.
    saved: RwLock<HashSet<u64>>,
    /// Those of the running jobs. Only its own thread asks for one.
    spools: Mutex<HashMap<u64, Spool>>,
}

impl<'a> Checkpoints<'a> {
    /// Finds the checkpoints, and removes those of jobs that are done.
    pub(crate) fn open(
        folder: &'a Folder,
        keys: &'a [u64],
        numbering: &'a Numbering,
        is_done: impl Fn(u64) -> bool,
    ) -> Result<Self> {
        let path = folder.site.path.join("checkpoints");
        let job_of = |name: &str| name.strip_prefix("job-")?.split_once('.')?.0.parse().ok();
        let names = folder.site.names(&path)?;
        let jobs: HashSet<u64> = names.iter().filter_map(|name| job_of(name.to_str()?)).collect();
        let (saved, spools) = (RwLock::new(jobs.clone()), Mutex::default());
        let checkpoints = Self { folder, path, keys, numbering, saved, spools };
        checkpoints.remove(jobs.into_iter().filter(|&job| is_done(job)))?;
        Ok(checkpoints)
    }

    fn file(&self, job: u64, kind: &str) -> PathBuf {
        self.path.join(format!("job-{job}.{kind}"))
    }

    fn header(&self, job: u64, format: u64, body: &[u8]) -> String {
        let key = self.keys[self.numbering.group_of(job)];
        let checksum = xxhash_rust::xxh3::xxh3_64_with_seed(body, key ^ job);
        format!("queens checkpoint {format} {checksum:016x}\n")
    }

    fn has(&self, job: u64) -> bool {
        self.saved.read().unwrap_or_else(PoisonError::into_inner).contains(&job)
    }

    /// Call before a job's file is written.
    fn prepare(&self, job: u64) -> Result<()> {
        self.saved.write().unwrap_or_else(PoisonError::into_inner).insert(job);
        self.folder.site.disk.ensure_folder(&self.path).cannot("create", &self.path)
    }

    fn spools(&self) -> MutexGuard<'_, HashMap<u64, Spool>> {
        self.spools.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds to the trace that a job has on disk.
    pub(crate) fn spill(&self, job: u64, points: &[TracePoint]) -> Result<()> {
        let file = self.file(job, TRACE);
        let mut spool = match self.take_spool(job) {
            Some(spool) => spool,
            None => {
                self.prepare(job)?;
                Spool::new(self.folder.site.disk.create(&file).cannot("write", &file)?)
            }
        };
        spool.append(points.iter().map(TraceRow::of)).cannot("write in", &self.folder.site.path)?;
        self.spools().insert(job, spool);
        Ok(())
    }

    /// The beginning of a job's trace, if that was spilled.
    pub(crate) fn take_spool(&self, job: u64) -> Option<Spool> {
        self.has(job).then(|| self.spools().remove(&job))?
    }

    pub(crate) fn save(&self, job: u64, state: &impl Serialize) -> Result<()> {
        let (file, spool) = (self.file(job, STATE), self.spools().get(&job).cloned());
        let extent = spool.map_or(Ok(Extent::default()), |spool| spool.sync());
        let (extent, mut body) = (extent.cannot("write", &self.file(job, TRACE))?, Vec::new());
        ciborium::into_writer(&(extent, state), &mut body)
            .map_err(io::Error::other)
            .cannot("write", &file)?;
        self.prepare(job)?;
        let header = self.header(job, FORMAT, &body);
        self.folder.replace(&file, |mut file| {
            file.write_all(header.as_bytes())?;
            file.write_all(&body)
        })
    }

    /// The job's state, unless it has none or that is damaged.
    pub(crate) fn restore<T: DeserializeOwned>(
        &self,
        job: u64,
        warn: &dyn Fn(&str),
    ) -> Result<Option<T>> {
        if !self.has(job) {
            return Ok(None);
        }
        let (disk, file, trace) =
            (&self.folder.site.disk, self.file(job, STATE), self.file(job, TRACE));
        let Some(bytes) = unless_missing(disk.read(&file)).cannot("read", &file)? else {
            return Ok(None);
        };
        let culprit = match self.decode(job, &bytes) {
            None => &file,
            Some((Extent { points: 0, .. }, state)) => return Ok(Some(state)),
            Some((extent, state)) => {
                match disk.create(&trace).and_then(|it| Spool::resume(it, extent)) {
                    Err(error) if error.kind() == ErrorKind::InvalidData => &trace,
                    spool => {
                        self.spools().insert(job, spool.cannot("read", &trace)?);
                        return Ok(Some(state));
                    }
                }
            }
        };
        [&file, &trace].into_iter().try_for_each(|file| self.folder.set_aside(file))?;
        warn(&format!(
            "{} is truncated or damaged; it is moved to damaged/ and its job starts again",
            culprit.display()
        ));
        Ok(None)
    }

    fn decode<T: DeserializeOwned>(&self, job: u64, bytes: &[u8]) -> Option<(Extent, T)> {
        let (header, body) = bytes.split_at_checked(self.header(job, FORMAT, &[]).len())?;
        match (1..=FORMAT).rfind(|&format| header == self.header(job, format, body).as_bytes())? {
            1 => ciborium::from_reader(body).ok().map(|state| (Extent::default(), state)),
            _ => ciborium::from_reader(body).ok(),
        }
    }

    /// Call only once the jobs' rows are on disk.
    pub(crate) fn remove(&self, jobs: impl Iterator<Item = u64>) -> Result<()> {
        for job in jobs.filter(|&job| self.has(job)) {
            [STATE, TRACE]
                .into_iter()
                .try_for_each(|kind| self.folder.remove(&self.file(job, kind)))?;
            self.saved.write().unwrap_or_else(PoisonError::into_inner).remove(&job);
        }
        Ok(())
    }
}
