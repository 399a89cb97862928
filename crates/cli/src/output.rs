//! Writing to the terminal and to files, without ever panicking on a closed pipe.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use queens_experiment::respell;
use tempfile::NamedTempFile;

use crate::exit::{Failure, Result};

/// A line for the user, on standard error. If that is closed, nobody is there to tell.
pub(crate) fn tell(message: impl Display) {
    _ = writeln!(io::stderr(), "{message}");
}

pub(crate) fn warn(message: impl Display) {
    tell(format_args!("warning: {}", with_flags(&message.to_string())));
}

/// A message of the libraries, with the settings that it names written as flags.
pub(crate) fn with_flags(message: &str) -> String {
    respell(message, |name, value| match value {
        None => format!("--{name}"),
        Some(value) => format!("--{name} {value}"),
    })
}

pub(crate) fn print_lines(lines: impl IntoIterator<Item: Display>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    lines.into_iter().try_for_each(|line| writeln!(out, "{line}"))?;
    out.flush()
}

pub(crate) fn print_json(objects: impl IntoIterator<Item: serde::Serialize>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    for object in objects {
        serde_json::to_writer(&mut out, &object)?;
        writeln!(out)?;
    }
    out.flush()
}

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// `1 chain`, `2 chains`.
pub(crate) fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// The file of `-o`. An existing one is replaced only once the new one is whole.
pub(crate) struct OutputFile(PathBuf);

impl OutputFile {
    /// Fails now, before any work, if the file could not be written later.
    pub(crate) fn new(path: &Path) -> Result<Self> {
        if path.is_dir() {
            return Err(Failure::Usage(format!("-o: {} is a folder; name a file", path.display())));
        }
        let target = Self(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()));
        target.draft().map_err(|error| target.failure(&error))?;
        Ok(target)
    }

    /// A new file beside the target. Devices and pipes get none, and are written directly.
    fn draft(&self) -> io::Result<Option<NamedTempFile>> {
        if self.0.exists() && !self.0.is_file() {
            return Ok(None);
        }
        let folder =
            self.0.parent().filter(|folder| folder != &Path::new("")).unwrap_or(Path::new("."));
        let create = |path: &Path| File::create_new(path);
        tempfile::Builder::new().prefix(".queens-").make_in(folder, create).map(Some)
    }

    pub(crate) fn write(&self, write: impl FnOnce(&File) -> io::Result<()>) -> Result<()> {
        let written = self.draft().and_then(|draft| match draft {
            Some(draft) => {
                write(draft.as_file()).and_then(|()| Ok(draft.persist(&self.0).map(drop)?))
            }
            None => write(&File::create(&self.0)?),
        });
        written.map_err(|error| self.failure(&error))
    }

    fn failure(&self, error: &io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::System(format!("cannot write {}: {error}", self.0.display())),
        }
    }
}
