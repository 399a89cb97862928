//! Why a file was not read.

use std::io;

/// Why a board file was not read. The caller adds the name of the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BoardFileError {
    /// The source failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file is damaged, ambiguous or too large. The message gives the line and the mend, and
    /// marks each setting that it names: `‹base›`, or with a value `‹base=1›`.
    #[error("{0}")]
    Invalid(String),
}

/// Why a text cannot be read in the way that was tried.
#[derive(Debug)]
pub(crate) struct Refusal {
    message: String,
    /// No other way may be tried: the text was understood, and is ambiguous or not wanted.
    pub(crate) is_final: bool,
}

pub(crate) type Result<T, E = Refusal> = std::result::Result<T, E>;

impl Refusal {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), is_final: false }
    }

    pub(crate) fn finally(self) -> Self {
        Self { is_final: true, ..self }
    }
}

impl From<queens_core::Invalid> for Refusal {
    fn from(invalid: queens_core::Invalid) -> Self {
        Self::new(invalid.to_string())
    }
}

impl From<queens_core::Invalid> for BoardFileError {
    fn from(invalid: queens_core::Invalid) -> Self {
        Self::Invalid(invalid.to_string())
    }
}

impl From<Refusal> for BoardFileError {
    fn from(refusal: Refusal) -> Self {
        Self::Invalid(refusal.message)
    }
}
