//! Runs the jobs of `queens-core` on all cores.
//!
//! - A [`Batch`] runs many independent chains of any [`Task`], and reports each one.
//! - A [`Sweep`] does that for searches for queens.
//! - A [`Count`] runs replicas until every estimate has the standard error asked for.
//! - A [`Race`] runs a few searches side by side and returns one board.
//! - [`Boards`] streams every solution, or uniform samples.
//!
//! A job depends on its setting, the seed and its number alone, so the number of threads,
//! sharding and resuming never change a result. A [`Control`] sets the threads and stops the
//! work; a [`Store`] receives the results and keeps the checkpoints.

mod batch;
mod boards;
mod control;
mod count;
mod error;
mod goal;
mod jobs;
mod lazy_pool;
mod ledger;
mod numbering;
mod race;
mod series;
mod set_up;
mod snapshots;
mod stopwatch;
mod store;
mod sweep;
mod task;
mod trace;
mod turns;

pub use batch::{Batch, ChainOutcome};
pub use boards::{Boards, Listed};
pub use control::{Control, Halt, Progress};
pub use count::{Count, CountOutcome};
pub use error::Error;
pub use goal::Goal;
pub use jobs::Shard;
pub use ledger::Ledger;
pub use numbering::Numbering;
pub use queens_core::{Estimate, Snapshot};
pub use race::{Finish, Race};
pub use store::Store;
pub use sweep::{Sweep, SweepOutcome};
pub use task::{Simulation, Task};
pub use trace::{TracePoint, Tracing};
