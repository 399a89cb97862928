//! Why a run could not go on.

use std::convert::Infallible;

/// A failure of the driver, or of the [`Store`](crate::Store) whose error is `E`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error<E = Infallible> {
    /// A setting makes no sense.
    #[error(transparent)]
    Invalid(#[from] queens_core::Invalid),
    /// The store failed.
    #[error(transparent)]
    Store(E),
    /// The system would not start the threads.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// A recount of a board contradicts its search. This is a bug.
    #[error(
        "a search claimed energy {claimed} for a board of energy {recounted}; please report this"
    )]
    Unverified {
        /// The energy that the search had followed.
        claimed: u64,
        /// The energy of the board.
        recounted: u64,
    },
}
