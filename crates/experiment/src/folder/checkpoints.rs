//! The saved states of unfinished jobs, one file each.
//!
//! A file is a line `queens checkpoint FORMAT CHECKSUM`, then the state in CBOR. The checksum is
//! keyed by the run's settings and the job, so a file from elsewhere is refused like a damaged one.

use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{PoisonError, RwLock};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{FORMAT, Folder, file_names, ignore_missing, publish};
use crate::error::{Context, Result};

const FOLDER: &str = "checkpoints";

pub(crate) struct Checkpoints<'a> {
    folder: &'a Folder,
    run_key: u64,
    /// The jobs that have a file, so that the others cost no look at the disk.
    saved: RwLock<HashSet<u64>>,
}

impl<'a> Checkpoints<'a> {
    /// Finds the checkpoints, and removes those of jobs that are done.
    pub(crate) fn open(
        folder: &'a Folder,
        run_key: u64,
        is_done: impl Fn(u64) -> bool,
    ) -> Result<Self> {
        let names = file_names(&folder.path.join(FOLDER))?;
        let jobs: HashSet<u64> = names
            .iter()
            .filter_map(|name| name.strip_prefix("job-")?.strip_suffix(".ckpt")?.parse().ok())
            .collect();
        let checkpoints = Self { folder, run_key, saved: RwLock::new(jobs.clone()) };
        checkpoints.remove(jobs.into_iter().filter(|&job| is_done(job)))?;
        Ok(checkpoints)
    }

    fn file(&self, job: u64) -> PathBuf {
        self.folder.path.join(FOLDER).join(format!("job-{job}.ckpt"))
    }

    fn header(&self, job: u64, state: &[u8]) -> String {
        let checksum = xxhash_rust::xxh3::xxh3_64_with_seed(state, self.run_key ^ job);
        format!("queens checkpoint {FORMAT} {checksum:016x}\n")
    }

    fn has(&self, job: u64) -> bool {
        self.saved.read().unwrap_or_else(PoisonError::into_inner).contains(&job)
    }

    pub(crate) fn save(&self, job: u64, state: &impl Serialize) -> Result<()> {
        let staged = self.folder.stage(|mut file| {
            let mut bytes = Vec::new();
            ciborium::into_writer(state, &mut bytes).map_err(io::Error::other)?;
            file.write_all(self.header(job, &bytes).as_bytes())?;
            file.write_all(&bytes)
        })?;
        let folder = self.folder.path.join(FOLDER);
        fs::create_dir_all(&folder).cannot("create", &folder)?;
        publish(&staged, &self.file(job))?;
        self.saved.write().unwrap_or_else(PoisonError::into_inner).insert(job);
        Ok(())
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
        let file = self.file(job);
        let bytes = fs::read(&file).cannot("read", &file)?;
        let (header, state) = bytes.split_at(self.header(job, &[]).len().min(bytes.len()));
        let is_intact = header == self.header(job, state).as_bytes();
        let restored = is_intact.then(|| ciborium::from_reader(state).ok()).flatten();
        if restored.is_none() {
            self.folder.set_aside(&file)?;
            warn(&format!(
                "{} is truncated or damaged; it is moved to damaged/ and its job starts again",
                file.display()
            ));
        }
        Ok(restored)
    }

    /// Call only once the jobs' rows are on disk.
    pub(crate) fn remove(&self, jobs: impl Iterator<Item = u64>) -> Result<()> {
        for job in jobs.filter(|&job| self.has(job)) {
            ignore_missing(fs::remove_file(self.file(job))).cannot("remove", &self.file(job))?;
            self.saved.write().unwrap_or_else(PoisonError::into_inner).remove(&job);
        }
        Ok(())
    }
}
