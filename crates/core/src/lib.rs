//! Markov chains, estimators and solvers for N queens on a board and N² queens in a cube.
//!
//! Everything here is one job on one thread, with no file, clock or printing. A job is a value
//! that advances by blocks of work and can be serialised in between:
//!
//! - a [`Search`] looks for a solution or a low energy, as its [`Setting`] says;
//! - a [`Counting`] makes one independent estimate of the number of solutions.
//!
//! Both answer a [`Puzzle`]. [`solve_with_queen`] is the classic exercise in one call, and [`Queens`] judges any board.
//! The chains and ladders are those of `queens-mcmc`, and `queens-driver` runs many jobs at once.

mod account;
mod anneal;
mod bits;
mod board;
mod classic;
mod count;
mod cube;
mod engine;
mod most;
mod parameter;
mod proof;
mod puzzle;
mod search;
mod simd;
mod snapshot;
mod solutions;
#[cfg(test)]
mod testing;
mod walker;

pub use classic::solve_with_queen;
pub use count::{
    CountMethod, CountSetting, Counter, Counting, Estimate, Flaw, Pool, Replica, Stepping,
};
pub use cube::{Space, Start};
pub use engine::{ParallelFor, Reading};
pub use parameter::Parameter;
pub use proof::Proof;
pub use puzzle::{
    Blocked, Cell, Piece, Prices, Puzzle, Queens, Quota, Refutation, Score, Shape, Variation,
};
pub use queens_mcmc::{
    Accept, Betas, Diagnostic, Doubt, Invalid, PooledRung, Rung, RungPool, RungSamples, Schedule,
    TableLease,
};
pub use search::{Ending, Launcher, Method, Search, Setting};
#[doc(hidden)]
pub use search::{Prepared, Profile};
pub use simd::Simd;
pub use snapshot::Snapshot;
pub use solutions::{Lister, Listing, SampleMethod, Sampler, Subtree};

/// The largest budget of steps, which no machine will use up.
pub const MAX_STEPS: u64 = 1_000_000_000_000_000_000;
