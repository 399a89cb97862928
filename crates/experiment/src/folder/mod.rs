//! The run folder on disk. Whatever a reader can see is complete: every file is written under
//! `.queens/staging`, synced, and then renamed into place.

mod checkpoints;
mod locks;
mod manifest;
mod parts;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use arrow_array::RecordBatch;
pub(crate) use checkpoints::Checkpoints;
pub(crate) use manifest::{Manifest, Settings};
pub(crate) use parts::{Damage, PartFiles, survey};
use queens_core::Shape;
use queens_driver::Shard;

use self::locks::Locks;
use crate::error::{Context, Result, usage};
use crate::tables::{Table, note_of, write_file};

/// The layout of the folder, its tables and its checkpoints. Raise it with any change to those,
/// or to what a job computes, and keep the older versions readable.
pub(crate) const FORMAT: u64 = 1;

/// Locks and files being written.
const WORKSPACE: &str = ".queens";
/// Keeps a growing table readable while it has no parts.
const EMPTY_FILE: &str = "empty.parquet";
/// The only file of a summary table.
const SUMMARY_FILE: &str = "summary.parquet";
/// What file managers and file systems leave in a folder that nobody has used.
const LITTER: [&str; 4] = [".DS_Store", "Thumbs.db", "desktop.ini", "lost+found"];

/// A run folder, open for writing.
pub(crate) struct Folder {
    path: PathBuf,
    staging: PathBuf,
    staged: AtomicU64,
    locks: Locks,
}

impl Folder {
    /// Creates the folder, or checks that it holds the run of `manifest`, and claims the work.
    pub(crate) fn open(
        path: &Path,
        manifest: &Manifest,
        shape: Shape,
        shard: Option<Shard>,
    ) -> Result<Self> {
        // Checked once before anything is touched, and again under the lock.
        Self::check_contents(path, manifest)?;
        let workspace = path.join(WORKSPACE);
        fs::create_dir_all(&workspace).cannot("create", path)?;
        let locks = Locks::claim(path, &workspace, shard)?;
        let staging = workspace.join("staging").join(locks.owner());
        // Without shards there is no other writer, so all leftovers are dead ones.
        let leftovers = if shard.is_some() { &staging } else { &workspace.join("staging") };
        ignore_missing(fs::remove_dir_all(leftovers)).cannot("clear", leftovers)?;
        fs::create_dir_all(&staging).cannot("create", &staging)?;

        let folder = Self { path: path.to_owned(), staging, staged: AtomicU64::new(0), locks };
        let turn = folder.locks.take_turn()?;
        let stored = Self::check_contents(path, manifest)?;
        // Tables without a manifest are blank ones from a killed start, perhaps of another shape.
        let is_kept = |table| stored.is_some() && note_of(&first_path(path, table)).is_ok();
        let mut lacking = Table::all().filter(|&table| !is_kept(table));
        lacking.try_for_each(|table| folder.write_blank_table(table, shape))?;
        if stored.is_none_or(|stored| manifest.supersedes(&stored)) {
            let staged = folder.stage(|file| manifest.write(file))?;
            publish(&staged, &path.join(manifest::FILE))?;
        }
        drop(turn);
        Ok(folder)
    }

    /// Refuses a folder that holds anything but this run. Returns the manifest, if there is one.
    fn check_contents(path: &Path, wanted: &Manifest) -> Result<Option<Manifest>> {
        if path.exists() && !path.is_dir() {
            return Err(usage!("{} is a file; choose a folder with ‹out›", path.display()));
        }
        // Listed before the manifest is looked for, because another shard may be creating both.
        let stranger = first_stranger(path)?;
        if path.join(manifest::FILE).exists() {
            let stored = Manifest::read(path)?;
            return wanted.check_continues(&stored, path).map(|()| Some(stored));
        }
        match stranger {
            None => Ok(None),
            Some(name) => Err(usage!(
                "{} already holds `{name}` and is not a run folder; choose an empty or new one with ‹out›",
                path.display()
            )),
        }
    }

    /// The table's folder appears with its file already in it.
    fn write_blank_table(&self, table: Table, shape: Shape) -> Result<()> {
        let (folder, name) = (self.path.join(table.name()), first_file(table));
        let file = self.stage_table([table.empty(shape)].into_iter(), String::new())?;
        if folder.is_dir() {
            return publish(&file, &folder.join(name));
        }
        let staged = self.staging.join(table.name());
        fs::create_dir(&staged).cannot("create", &staged)?;
        publish(&file, &staged.join(name))?;
        publish(&staged, &folder)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Writes a file out of sight and syncs it. A failed one is removed, to give back its room.
    fn stage(&self, write: impl FnOnce(&File) -> io::Result<()>) -> Result<PathBuf> {
        let staged = self.staging.join(self.staged.fetch_add(1, Relaxed).to_string());
        let written =
            File::create(&staged).and_then(|file| write(&file).and_then(|()| file.sync_data()));
        if written.is_err() {
            _ = fs::remove_file(&staged);
        }
        written.map(|()| staged).cannot("write in", &self.path)
    }

    fn stage_table(
        &self,
        batches: impl Iterator<Item = RecordBatch>,
        note: String,
    ) -> Result<PathBuf> {
        self.stage(|file| write_file(file, batches, note))
    }

    /// Replaces a summary table, noting how many jobs it was derived from.
    pub(crate) fn write_summary(&self, table: Table, batch: RecordBatch, jobs: u64) -> Result<()> {
        let staged = self.stage_table([batch].into_iter(), jobs.to_string())?;
        publish(&staged, &self.path.join(table.name()).join(SUMMARY_FILE))
    }

    /// Moves a damaged file to `damaged/`, where no reader trips over it and nothing is lost.
    fn set_aside(&self, file: &Path) -> Result<()> {
        let aside = self.path.join("damaged");
        fs::create_dir_all(&aside).cannot("create", &aside)?;
        let name = file
            .strip_prefix(&self.path)
            .unwrap_or(file)
            .to_string_lossy()
            .replace(['/', '\\'], "-");
        ignore_missing(fs::rename(file, aside.join(name))).cannot("move", file)
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.staging);
    }
}

/// How many jobs a summary table was derived from, if it has been written.
pub(crate) fn summarised_jobs(folder: &Path, table: Table) -> Option<u64> {
    note_of(&folder.join(table.name()).join(SUMMARY_FILE)).ok()?.parse().ok()
}

fn first_file(table: Table) -> &'static str {
    if Table::SUMMARIES.contains(&table) { SUMMARY_FILE } else { EMPTY_FILE }
}

fn first_path(folder: &Path, table: Table) -> PathBuf {
    folder.join(table.name()).join(first_file(table))
}

/// Something in a folder without a manifest that a killed first start could not have left.
fn first_stranger(path: &Path) -> Result<Option<String>> {
    let names = file_names(path)?;
    let has_workspace = names.iter().any(|name| name == WORKSPACE);
    let is_blank_table = |name: &str| {
        Table::all().find(|table| table.name() == name).is_some_and(|table| {
            let files = file_names(&path.join(name)).unwrap_or_default();
            has_workspace && files == [first_file(table)] && summarised_jobs(path, table).is_none()
        })
    };
    let is_ours = |name: &str| name == WORKSPACE || LITTER.contains(&name) || is_blank_table(name);
    Ok(names.iter().find(|name| !is_ours(name)).cloned())
}

/// The names in a folder, sorted. A folder that does not exist has none.
pub(crate) fn file_names(folder: &Path) -> Result<Vec<String>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.cannot("open", folder)?,
    };
    let names = entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names: Vec<String> = names.collect::<io::Result<_>>().cannot("open", folder)?;
    names.sort();
    Ok(names)
}

fn publish(staged: &Path, target: &Path) -> Result<()> {
    fs::rename(staged, target).cannot("write", target)?;
    // Not every system can sync a folder; there, the order of renames is left to chance.
    _ = File::open(target.parent().unwrap_or(target)).and_then(|folder| folder.sync_all());
    Ok(())
}

fn ignore_missing(result: io::Result<()>) -> io::Result<()> {
    result
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}
