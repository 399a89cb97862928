//! Exit codes, and the failures that lead to them.

use std::io;

use queens_experiment::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Done,
    /// There is no solution, or a board has attacks.
    No,
    Usage,
    /// The budget ended before the goal.
    Budget,
    System,
    Signal(u8),
    /// The code of another program that we ran.
    Relayed(u8),
}

impl From<Exit> for u8 {
    fn from(exit: Exit) -> Self {
        match exit {
            Exit::Done => 0,
            Exit::No => 1,
            Exit::Usage => 2,
            Exit::Budget => 3,
            Exit::System => 4,
            Exit::Signal(number) => 128 + number,
            Exit::Relayed(code) => code,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Failure {
    Usage(String),
    System(String),
    /// There is nothing to say, or it has been said.
    Silent(Exit),
}

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

impl Failure {
    /// The reader of standard output has gone, as `head` does; 13 is SIGPIPE.
    pub(crate) const CLOSED_PIPE: Self = Self::Silent(Exit::Signal(13));

    /// The exit code, and what to tell the user.
    pub(crate) fn into_parts(self) -> (Exit, Option<String>) {
        match self {
            Self::Usage(message) => (Exit::Usage, Some(message)),
            Self::System(message) => (Exit::System, Some(message)),
            Self::Silent(exit) => (exit, None),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Usage(message) => Self::Usage(message),
            other => Self::System(other.to_string()),
        }
    }
}

/// Every other I/O error is given its path where it happens.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::CLOSED_PIPE,
            _ => Self::System(format!("cannot write to standard output: {error}")),
        }
    }
}
