//! Where things are in a run folder, and what they are called.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::disk::Disk;
use crate::error::{Context, Result};
use crate::tables::{Table, TableFile};

/// The layout of the folder, its tables and its checkpoints. Raise it with any change to those,
/// and keep the older versions readable.
pub(super) const FORMAT: u64 = 3;

/// Locks and files being written.
pub(super) const WORKSPACE: &str = ".queens";
/// What file managers, notebooks, git and file systems leave in a folder that nobody has used.
const LITTER: [&str; 8] = [
    ".DS_Store",
    "Thumbs.db",
    "desktop.ini",
    "lost+found",
    ".gitkeep",
    ".keep",
    ".gitignore",
    ".ipynb_checkpoints",
];

/// A run folder, which need not exist yet.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub(crate) disk: Arc<dyn Disk>,
    pub(crate) path: PathBuf,
}

impl Site {
    pub(crate) fn new(disk: impl Disk + 'static, path: &Path) -> Self {
        Self { disk: Arc::new(disk), path: path.to_owned() }
    }

    pub(crate) fn file(&self, table: Table, name: &str) -> PathBuf {
        self.path.join(table.name()).join(name)
    }

    pub(crate) fn open(&self, table: Table, name: &str, verify: bool) -> io::Result<TableFile> {
        TableFile::open(self.disk.open(&self.file(table, name))?, verify)
    }

    pub(super) fn names(&self, folder: &Path) -> Result<Vec<OsString>> {
        self.disk.names(folder).cannot("open", folder)
    }

    pub(super) fn staging(&self) -> PathBuf {
        self.path.join(WORKSPACE).join("staging")
    }

    /// Where a part's file waits until it is renamed into its table.
    pub(super) fn staged_file(&self, table: Table, name: &str, id: u64) -> PathBuf {
        self.staging().join(name).join(format!("{id:016x}-{}", table.name()))
    }
}

/// The file that every table has: a summary's only one, or one without rows that keeps a growing
/// table readable while it has no parts.
pub(super) fn first_file(table: Table) -> &'static str {
    if Table::SUMMARIES.contains(&table) { "summary.parquet" } else { "empty.parquet" }
}

/// A part is named after its first job, and after its `id` too if that name is taken.
pub(super) fn part_name(first_job: u64, id: Option<u64>) -> String {
    let suffix = id.map(|id| format!("-{id:016x}")).unwrap_or_default();
    format!("part-{first_job:010}{suffix}.parquet")
}

/// The first job in a name, if [`part_name`] could have made it.
pub(super) fn first_job_of(name: &str) -> Option<u64> {
    let mut numbers = name.strip_prefix("part-")?.strip_suffix(".parquet")?.split('-');
    let first_job = numbers.next()?.parse().ok()?;
    let id = numbers.next().and_then(|id| u64::from_str_radix(id, 16).ok());
    (part_name(first_job, id) == name).then_some(first_job)
}

/// macOS keeps a file's attributes in `._NAME` wherever the file system cannot.
pub(super) fn is_litter(name: &str) -> bool {
    LITTER.contains(&name) || name.starts_with("._")
}
