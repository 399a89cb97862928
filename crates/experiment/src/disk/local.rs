//! The operating system's own files.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Disk, DiskFile, Handle, Lock};

#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalDisk {
    /// A folder that is about to be deleted need not outlive a crash.
    syncs: bool,
}

impl LocalDisk {
    pub(crate) const DURABLE: Self = Self { syncs: true };
    pub(crate) const SCRATCH: Self = Self { syncs: false };

    fn handle(self, file: File) -> Handle {
        Arc::new(LocalFile { file: Mutex::new(file), syncs: self.syncs })
    }
}

fn open_or_create(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

impl Disk for LocalDisk {
    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
    }

    fn open(&self, path: &Path) -> io::Result<Handle> {
        Ok(self.handle(File::open(path)?))
    }

    fn create(&self, path: &Path) -> io::Result<Handle> {
        Ok(self.handle(open_or_create(path)?))
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        fs::create_dir(path)
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        match fs::symlink_metadata(path)?.is_dir() {
            true => fs::remove_dir_all(path),
            false => fs::remove_file(path),
        }
    }

    fn sync_folder(&self, path: &Path) -> io::Result<()> {
        use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
        if !self.syncs {
            return Ok(());
        }
        match File::open(path).and_then(|folder| folder.sync_all()) {
            // Not every system can sync a folder; there, the order of renames is left to chance.
            Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
                Ok(())
            }
            synced => synced,
        }
    }

    fn try_lock(&self, path: &Path) -> io::Result<Option<Lock>> {
        let file = open_or_create(path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) if !has_no_locks(&error) => Err(error),
            _ => Ok(Some(Box::new(LockedFile(file)))),
        }
    }
}

/// Lustre without `flock` has none, nor has NFS without its lock daemon. Locks only save work.
fn has_no_locks(error: &io::Error) -> bool {
    #[cfg(unix)]
    if error.raw_os_error() == Some(libc::ENOLCK) {
        return true;
    }
    error.kind() == ErrorKind::Unsupported
}

struct LockedFile(File);

/// Closing is not enough: a forked child holds a copy of the descriptor, and with it the lock.
impl Drop for LockedFile {
    fn drop(&mut self) {
        _ = self.0.unlock();
    }
}

struct LocalFile {
    file: Mutex<File>,
    syncs: bool,
}

impl LocalFile {
    fn file(&self) -> MutexGuard<'_, File> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl DiskFile for LocalFile {
    fn size(&self) -> io::Result<u64> {
        Ok(self.file().metadata()?.len())
    }

    fn read_at(&self, at: u64, bytes: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file();
        file.seek(SeekFrom::Start(at))?;
        loop {
            match file.read(bytes) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => return read,
            }
        }
    }

    fn write_at(&self, at: u64, bytes: &[u8]) -> io::Result<()> {
        let mut file = self.file();
        file.seek(SeekFrom::Start(at))?;
        file.write_all(bytes)
    }

    fn sync(&self) -> io::Result<()> {
        if self.syncs { self.file().sync_data() } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_of_the_descriptor_does_not_keep_the_lock() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock");
        let file = open_or_create(&path).unwrap();
        file.lock().unwrap();
        let (_as_a_child_has_it, lock) = (file.try_clone().unwrap(), LockedFile(file));
        assert!(LocalDisk::SCRATCH.try_lock(&path).unwrap().is_none());
        drop(lock);
        assert!(LocalDisk::SCRATCH.try_lock(&path).unwrap().is_some());
    }
}
