//! Runs the jobs of `queens-core` on all cores.
//!
//! - A [`Sweep`] runs many independent searches and reports each one.
//! - A [`Count`] runs replicas until every estimate has the standard error asked for.
//! - A [`Race`] runs a few searches side by side and returns one board.
//! - [`Boards`] streams every solution, or uniform samples.
//!
//! A job depends on its setting, the seed and its number alone, so the number of threads,
//! sharding and resuming never change a result. A [`Control`] sets the threads and stops the
//! work; a [`Store`] receives the results and keeps the checkpoints.

mod boards;
mod control;
mod count;
mod error;
mod goal;
mod jobs;
mod ledger;
mod numbering;
mod race;
mod series;
mod stopwatch;
mod store;
mod sweep;
mod trace;
mod turns;
mod workers;

pub use boards::{Boards, Listed};
pub use control::{Control, Halt, Progress};
pub use count::{Count, CountOutcome};
pub use error::Error;
pub use goal::Goal;
pub use jobs::Shard;
pub use ledger::Ledger;
pub use numbering::Numbering;
pub use queens_core::Estimate;
pub use race::{Finish, Race};
pub use store::Store;
pub use sweep::{Sweep, SweepOutcome};
pub use trace::{TracePoint, Tracing};
