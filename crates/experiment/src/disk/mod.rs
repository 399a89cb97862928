//! Every file operation on a run folder, behind one interface, so that tests can fail each in turn.

mod local;
mod space;
#[cfg(test)]
pub(crate) mod testing;

use std::ffi::OsString;
use std::fmt::Debug;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::Arc;

pub(crate) use local::LocalDisk;
pub(crate) use space::room_for;

/// A file system. Nothing is sure to outlive a crash until it is synced: a file's bytes by
/// [`DiskFile::sync`], and its name by [`Disk::sync_folder`].
pub(crate) trait Disk: Debug + Send + Sync {
    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>>;
    /// For reading.
    fn open(&self, path: &Path) -> io::Result<Handle>;
    /// For reading and writing. A file that exists keeps its bytes.
    fn create(&self, path: &Path) -> io::Result<Handle>;
    /// Fails if it exists, so that only one of several callers succeeds.
    fn create_folder(&self, path: &Path) -> io::Result<()>;
    /// Replaces a file at `to` in one step.
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()>;
    /// A file, or a folder with all that it holds.
    fn remove(&self, path: &Path) -> io::Result<()>;
    fn sync_folder(&self, path: &Path) -> io::Result<()>;
    /// `None` if someone else has the lock. Some file systems give it to everyone.
    fn try_lock(&self, path: &Path) -> io::Result<Option<Lock>>;
}

/// An open file.
pub(crate) trait DiskFile: Send + Sync {
    fn size(&self) -> io::Result<u64>;
    fn read_at(&self, at: u64, bytes: &mut [u8]) -> io::Result<usize>;
    fn write_at(&self, at: u64, bytes: &[u8]) -> io::Result<()>;
    fn sync(&self) -> io::Result<()>;
}

pub(crate) type Handle = Arc<dyn DiskFile>;

/// Held until it is dropped.
pub(crate) type Lock = Box<dyn Send + Sync>;

impl dyn Disk {
    /// Sorted. A folder that does not exist has none.
    pub(crate) fn names(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let mut names = unless_missing(self.list(folder))?.unwrap_or_default();
        names.sort();
        Ok(names)
    }

    pub(crate) fn has_file(&self, path: &Path) -> io::Result<bool> {
        Ok(unless_missing(self.open(path))?.is_some())
    }

    pub(crate) fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        Cursor::new(self.open(path)?, 0).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Creates a folder and those above it, if need be, so that they outlive a crash.
    pub(crate) fn ensure_folder(&self, path: &Path) -> io::Result<()> {
        let mut created = self.create_folder(path);
        if let Some(parent) = path.parent()
            && created.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotFound)
        {
            self.ensure_folder(parent)?;
            created = self.create_folder(path);
        }
        match created {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
            created => created.and_then(|()| self.sync_parent(path)),
        }
    }

    /// Makes the presence or absence of `path` outlive a crash.
    pub(crate) fn sync_parent(&self, path: &Path) -> io::Result<()> {
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        self.sync_folder(parent.unwrap_or(Path::new(".")))
    }
}

/// `None` if the file is not there. Any other error says nothing about that, and is passed on.
pub(crate) fn unless_missing<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

/// Reads or writes a file in order.
pub(crate) struct Cursor {
    file: Handle,
    at: u64,
}

impl Cursor {
    pub(crate) fn new(file: Handle, at: u64) -> Self {
        Self { file, at }
    }
}

impl Read for Cursor {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.file.read_at(self.at, bytes).inspect(|&read| self.at += read as u64)
    }
}

impl Write for Cursor {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write_at(self.at, bytes)?;
        self.at += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
