//! Who may write in a run folder. The locks are the operating system's, so they die with their
//! process and never go stale.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use queens_driver::Shard;

use super::file_names;
use crate::error::{Context, Result, usage};

pub(super) struct Locks {
    workspace: PathBuf,
    owner: String,
    /// Held for as long as this process works on its share.
    _claim: File,
}

impl Locks {
    /// Claims a shard, or the whole run. Only other shards of the same K may be at work.
    pub(super) fn claim(folder: &Path, workspace: &Path, shard: Option<Shard>) -> Result<Self> {
        let _turn = take_turn(workspace)?;
        let owner = shard.map_or("whole".to_owned(), |shard| {
            format!("shard-{}-of-{}", shard.index(), shard.of())
        });
        let sibling = shard.map(|shard| format!("-of-{}.claim", shard.of()));
        let overlaps = |name: &String| {
            name.ends_with(".claim") && !sibling.as_ref().is_some_and(|end| name.ends_with(end))
        };
        for name in file_names(workspace)?.iter().filter(|name| overlaps(name)) {
            try_claim(folder, &workspace.join(name))?;
        }
        let claim = try_claim(folder, &workspace.join(format!("{owner}.claim")))?;
        Ok(Self { workspace: workspace.to_owned(), owner, _claim: claim })
    }

    pub(super) fn owner(&self) -> &str {
        &self.owner
    }

    /// Waits until no other thread or process is renaming files, and keeps them out until the
    /// result is dropped. So half a part, seen during a turn, was left by a dead process.
    pub(super) fn take_turn(&self) -> Result<File> {
        take_turn(&self.workspace)
    }
}

fn take_turn(workspace: &Path) -> Result<File> {
    let path = workspace.join("turn");
    let file = open(&path)?;
    file.lock().cannot("lock", &path)?;
    Ok(file)
}

fn try_claim(folder: &Path, path: &Path) -> Result<File> {
    let file = open(path)?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(usage!(
            "another process is already running this work in {}; wait for it, or stop it",
            folder.display()
        )),
        Err(TryLockError::Error(error)) => Err(error).cannot("lock", path),
    }
}

fn open(path: &Path) -> Result<File> {
    File::options().append(true).create(true).open(path).cannot("write", path)
}
