//! A run folder that is open for writing, and how one file gets into it.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::Mutex;
use std::time::SystemTime;

use queens_driver::{Control, Shard};

use super::layout::Site;
use super::manifest::{self, Manifest};
use crate::disk::{Cursor, Lock, unless_missing};
use crate::error::{Context, Error, Result};
use crate::tables::Table;

/// How often a write is tried whose files another process clears away.
const ATTEMPTS: usize = 5;

pub(crate) struct Folder {
    pub(crate) site: Site,
    /// The parts that this process has put in place, with their tables.
    pub(super) published: Mutex<BTreeMap<String, Vec<Table>>>,
    _claim: Lock,
}

impl Folder {
    /// Creates the folder if need be, and claims the work. `None` if `control` halts first.
    pub(crate) fn claim(
        site: &Site,
        shard: Option<Shard>,
        control: &Control,
    ) -> Result<Option<Self>> {
        site.disk.ensure_folder(&site.staging()).cannot("create", &site.path)?;
        let claim = site.claim(shard, control)?;
        Ok(claim.map(|_claim| Self { site: site.clone(), published: Mutex::default(), _claim }))
    }

    pub(crate) fn write_manifest(&self, manifest: &Manifest) -> Result<()> {
        self.replace(&self.site.path.join(manifest::FILE), |file| manifest.write(file))
    }

    /// Deletes the drafts that killed processes left. If one is alive after all, it writes again.
    pub(crate) fn clear_staging(&self) -> Result<()> {
        let staging = self.site.staging();
        for name in self.site.names(&staging)? {
            _ = self.site.disk.remove(&staging.join(name));
        }
        Ok(())
    }

    /// Creates or replaces a file in one step.
    pub(super) fn replace(
        &self,
        target: &Path,
        write: impl Fn(Cursor) -> io::Result<()>,
    ) -> Result<()> {
        persist(|| {
            let draft = self.site.staging().join(format!("{:016x}", fresh_id()));
            let placed = self.draft(&draft, &write).and_then(|()| self.put(&draft, target));
            // A failed draft gives back its room.
            placed.inspect_err(|_| _ = self.site.disk.remove(&draft))
        })
    }

    /// Writes a new file out of sight, and syncs it.
    pub(super) fn draft(
        &self,
        draft: &Path,
        write: impl FnOnce(Cursor) -> io::Result<()>,
    ) -> Result<()> {
        let file = self.site.disk.create(draft);
        let written =
            file.and_then(|file| write(Cursor::new(file.clone(), 0)).and_then(|()| file.sync()));
        written.cannot("write in", &self.site.path)
    }

    pub(super) fn put(&self, draft: &Path, target: &Path) -> Result<()> {
        let disk = &self.site.disk;
        disk.rename(draft, target).and_then(|()| disk.sync_parent(target)).cannot("write", target)
    }

    pub(super) fn remove(&self, path: &Path) -> Result<()> {
        unless_missing(self.site.disk.remove(path)).map(drop).cannot("remove", path)
    }

    /// Moves a file to `damaged/`, where no reader trips over it and nothing is lost.
    pub(super) fn set_aside(&self, file: &Path) -> Result<()> {
        let (disk, aside) = (&self.site.disk, self.site.path.join("damaged"));
        disk.ensure_folder(&aside).cannot("create", &aside)?;
        let inner = file.strip_prefix(&self.site.path).unwrap_or(file);
        let mut name = inner.to_string_lossy().replace(['/', '\\'], "-");
        if disk.has_file(&aside.join(&name)).cannot("read", &aside)? {
            name = format!("{:016x}-{name}", fresh_id());
        }
        let target = aside.join(name);
        let moved = disk.rename(file, &target).and_then(|()| disk.sync_parent(&target));
        unless_missing(moved.and_then(|()| disk.sync_parent(file))).map(drop).cannot("move", file)
    }
}

/// A number that no other call gives, in any process on any machine.
pub(super) fn fresh_id() -> u64 {
    RandomState::new().hash_one((std::process::id(), SystemTime::now()))
}

pub(super) fn is_missing(error: &Error) -> bool {
    matches!(error, Error::System { source, .. } if source.kind() == ErrorKind::NotFound)
}

/// Where locks do not hold, a process that starts may take our drafts for a dead one's.
pub(super) fn persist(attempt: impl Fn() -> Result<()>) -> Result<()> {
    let mut results = (1..ATTEMPTS).map(|_| attempt());
    results.find(|result| !result.as_ref().is_err_and(is_missing)).unwrap_or_else(&attempt)
}
