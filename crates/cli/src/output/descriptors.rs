//! Recognising a path as a file that is open already. Only Unix has such paths.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// The open file that `path`, in `folder`, names by its number, as `/dev/fd/3` does.
#[cfg(unix)]
pub(super) fn named_by(folder: &Path, path: &Path) -> io::Result<Option<File>> {
    use std::io::Write;

    let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
    let (Some(number), Ok(folder)) = (number, folder.canonicalize()) else { return Ok(None) };
    let is_folder = |name: &str| Path::new(name).canonicalize().is_ok_and(|path| path == folder);
    if ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].into_iter().any(is_folder) {
        let mut file = duplicate(number)?;
        // Even an empty write fails if the file is open only for reading.
        return file.write(&[]).map(|_| Some(file));
    }
    let is_of_another_process = folder.starts_with("/proc") && folder.ends_with("fd");
    is_of_another_process.then(|| File::options().append(true).open(path)).transpose()
}

/// Standard output or error, if it goes to the file that has this metadata.
#[cfg(unix)]
pub(super) fn standard_stream_to(file: &Metadata) -> Option<File> {
    use std::os::unix::fs::MetadataExt;

    let is_same = |other: Metadata| (other.dev(), other.ino()) == (file.dev(), file.ino());
    let mut streams = [libc::STDOUT_FILENO, libc::STDERR_FILENO].into_iter().flat_map(duplicate);
    streams.find(|stream| stream.metadata().is_ok_and(is_same))
}

/// The copy shares its position with the original, which a file opened afresh would not.
#[cfg(unix)]
#[allow(unsafe_code)]
fn duplicate(descriptor: libc::c_int) -> io::Result<File> {
    use std::os::fd::FromRawFd;

    // SAFETY: `fcntl` takes any number, and what it returns is -1 or a descriptor of our own.
    unsafe {
        match libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0) {
            -1 => Err(io::Error::last_os_error()),
            copy => Ok(File::from_raw_fd(copy)),
        }
    }
}

#[cfg(not(unix))]
pub(super) fn named_by(_: &Path, _: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

#[cfg(not(unix))]
pub(super) fn standard_stream_to(_: &Metadata) -> Option<File> {
    None
}
