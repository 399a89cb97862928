//! The file of `-o`.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use queens_experiment::expand_home;
use tempfile::NamedTempFile;

use super::descriptors;
use crate::exit::{Failure, Result};
use crate::signals::Signals;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;
const WRITE_BACK_BYTES: usize = 16 << 20;

/// A file to write once the work is done. An existing one is replaced only by a whole new one.
pub(crate) struct OutputFile {
    /// As the user wrote it.
    name: PathBuf,
    target: Target,
}

enum Target {
    /// Such as standard output. Whoever opened it chose its place and whether it appends.
    Open(File),
    /// A device or a named pipe, where opening may wait for a reader.
    Device(PathBuf),
    /// Where the links end. There may be no file yet.
    Regular(PathBuf),
}

impl OutputFile {
    /// Fails now, before any work, if the file could not be written later.
    pub(crate) fn new(path: &Path) -> Result<Self> {
        let name = expand_home(path);
        if name.is_dir() || name.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(Failure::Usage(format!("-o: {} is a folder; name a file", name.display())));
        }
        let target = Target::of(&name).map_err(|error| failure(&name, &error))?;
        let file = Self { name, target };
        if let Target::Regular(path) = &file.target {
            file.with_signals_caught(|_| draft(path).map(drop))?;
        }
        Ok(file)
    }

    /// Whether the file was open already, so that anything else we print might end up in it.
    pub(crate) fn is_stream(&self) -> bool {
        matches!(self.target, Target::Open(_))
    }

    pub(crate) fn write(&self, write: impl FnOnce(Sink<'_>) -> io::Result<()>) -> Result<()> {
        let written = match &self.target {
            Target::Open(file) => write(Sink { file, signals: None, unannounced: None }),
            Target::Device(path) => (File::options().append(true).open(path))
                .and_then(|file| write(Sink { file: &file, signals: None, unannounced: None })),
            Target::Regular(path) => {
                return self.with_signals_caught(|signals| replace(path, signals, write));
            }
        };
        written.map_err(|error| failure(&self.name, &error))
    }

    /// A signal then ends the program only after `work` has removed its draft.
    fn with_signals_caught(&self, work: impl FnOnce(&Signals) -> io::Result<()>) -> Result<()> {
        let signals = Signals::catch()?;
        let result = work(&signals);
        match signals.release() {
            Some(exit) => Err(Failure::Silent(exit)),
            None => result.map_err(|error| failure(&self.name, &error)),
        }
    }
}

impl Target {
    /// Follows links one at a time, since the last may dangle, and any may name an open file.
    fn of(name: &Path) -> io::Result<Self> {
        let mut path = name.to_owned();
        for _ in 0..MAX_LINKS {
            if let Some(file) = descriptors::named_by(folder_of(&path), &path)? {
                return Ok(Self::Open(file));
            }
            let metadata = match fs::symlink_metadata(&path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    return Ok(Self::Regular(path));
                }
                metadata => metadata?,
            };
            if metadata.is_symlink() {
                path = folder_of(&path).join(fs::read_link(&path)?);
                continue;
            }
            return Ok(match descriptors::standard_stream_to(&metadata) {
                Some(stream) => Self::Open(stream),
                None if metadata.is_file() => Self::Regular(path),
                None => Self::Device(path),
            });
        }
        Err(io::Error::other("its links run in a circle"))
    }
}

/// Writes to a file, and fails once a signal has come.
pub(crate) struct Sink<'a> {
    file: &'a File,
    signals: Option<&'a Signals>,
    /// For a file that will be synced, the bytes that the disk has not been told of.
    unannounced: Option<usize>,
}

impl Sink<'_> {
    fn go_on(&self) -> io::Result<()> {
        match self.signals.is_some_and(Signals::has_come) {
            true => Err(io::Error::other("interrupted")),
            false => Ok(()),
        }
    }
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.go_on().and_then(|()| self.file.write(bytes))?;
        if let Some(unannounced) = &mut self.unannounced {
            *unannounced += written;
            if *unannounced >= WRITE_BACK_BYTES {
                *unannounced = 0;
                start_write_back(self.file);
            }
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn replace(
    path: &Path,
    signals: &Signals,
    write: impl FnOnce(Sink<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let draft = draft(path)?;
    let sink = || Sink { file: draft.as_file(), signals: Some(signals), unannounced: Some(0) };
    write(sink())?;
    // A network file system may report a full disk only when asked to sync, or not even then.
    draft.as_file().sync_all()?;
    let (written, kept) = (draft.as_file().stream_position()?, fs::metadata(&draft)?.len());
    if kept != written {
        return Err(io::Error::other(format!("only {kept} of {written} bytes were kept")));
    }
    sink().go_on()?;
    draft.persist(path)?;
    // Not every system can sync a folder.
    _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Lets the disk work while the rest is spelled, so that the final sync has little to wait for.
/// That sync reports any failure.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn start_write_back(file: &File) {
    use std::os::fd::AsRawFd;
    // SAFETY: the descriptor is open, and the call touches no memory.
    unsafe { libc::sync_file_range(file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
fn start_write_back(_: &File) {}

/// A new file beside `path`, which the same people may read. It is removed when dropped.
fn draft(path: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::create_new(path);
    let draft = tempfile::Builder::new().prefix(".queens-").make_in(folder_of(path), create)?;
    if let Ok(old) = fs::metadata(path) {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Anyone may keep a group that they are in, but only root may keep another owner.
            _ = fchown(draft.as_file(), None, Some(old.gid()));
            _ = fchown(draft.as_file(), Some(old.uid()), None);
        }
        if draft.as_file().metadata()?.permissions() != old.permissions() {
            draft.as_file().set_permissions(old.permissions())?;
        }
    }
    Ok(draft)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| folder != &Path::new("")).unwrap_or(Path::new("."))
}

fn failure(name: &Path, error: &io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::CLOSED_PIPE,
        _ => Failure::System(format!("cannot write {}: {error}", name.display())),
    }
}
