//! What can go wrong, sorted by whose problem it is.

use std::io;
use std::path::{Path, PathBuf};

/// A failure, with a message that names the cause. [`respell`](crate::respell) rewrites the
/// settings in it as flags, keywords or the fields of a form.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The settings, a file or the choice of folder must be changed.
    #[error("{0}")]
    Usage(String),
    /// The system refused: a full disk, say, or no permission.
    #[error("cannot {action} {}: {source}", path.display())]
    System {
        /// What was tried, as a verb.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The system's answer.
        source: io::Error,
    },
    /// The work would not fit in memory, and was not started.
    #[error("{0}")]
    Memory(String),
    /// The engine could not run.
    #[error("{0}")]
    Engine(String),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// An [`Error::Usage`] with a formatted message.
macro_rules! usage {
    ($($message:tt)+) => { $crate::Error::Usage(format!($($message)+)) };
}
pub(crate) use usage;

impl From<queens_core::Invalid> for Error {
    fn from(invalid: queens_core::Invalid) -> Self {
        Self::Usage(invalid.to_string())
    }
}

impl<E: Into<Self> + std::error::Error> From<queens_driver::Error<E>> for Error {
    fn from(error: queens_driver::Error<E>) -> Self {
        match error {
            queens_driver::Error::Invalid(invalid) => invalid.into(),
            queens_driver::Error::Store(error) => error.into(),
            other => Self::Engine(other.to_string()),
        }
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

impl Error {
    /// For a file that the user named: a wrong name is their mistake, the rest is the system's.
    pub(crate) fn reading_input(path: &Path, source: io::Error) -> Self {
        use io::ErrorKind::{IsADirectory, NotADirectory, NotFound};
        match source.kind() {
            NotFound | IsADirectory | NotADirectory => {
                usage!("cannot read {}: {source}", path.display())
            }
            _ => Self::System { action: "read", path: path.to_owned(), source },
        }
    }
}

/// Adds the action and the path to an I/O error.
pub(crate) trait Context<T> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn cannot(self, action: &'static str, path: &Path) -> Result<T> {
        self.map_err(|source| Error::System { action, path: path.to_owned(), source })
    }
}
