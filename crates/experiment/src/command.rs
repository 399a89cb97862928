//! The kinds of work that settings can describe.

use std::fmt;

/// A command that takes settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Command {
    /// Estimate the number of solutions.
    Count,
    /// Run and record many chains.
    Sweep,
    /// Give one board.
    Solve,
    /// Draw solutions uniformly.
    Sample,
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Count => "count",
            Self::Sweep => "sweep",
            Self::Solve => "solve",
            Self::Sample => "sample",
        })
    }
}
