//! Markov chains, estimators and solvers for N queens on a board and N² queens in a cube.
//!
//! Everything here is one job on one thread, with no file, clock or printing. A job is a value
//! that advances by blocks of work and can be serialised in between:
//!
//! - a [`Search`] looks for a solution or a low energy, as its [`Setting`] says;
//! - a [`Counting`] makes one independent estimate of the number of solutions.
//!
//! [`solve_with_queen`] is the classic exercise in one call, and [`Queens`] judges any board.
//! The `queens-driver` crate runs many jobs at once.

mod bits;
mod board;
mod chain;
mod classic;
mod count;
mod cube;
mod error;
mod ladder;
mod names;
mod queens;
mod search;
mod simd;
mod smc;
mod stream;
#[cfg(test)]
mod testing;

pub use chain::{Accept, Schedule};
pub use classic::solve_with_queen;
pub use count::{CountMethod, CountSetting, Counter, Counting, Flaw, Replica, Rung, Stepping};
pub use cube::{Space, Start};
pub use error::Invalid;
pub use queens::{Cell, Queens, Shape};
pub use search::{Ending, Launcher, Method, Reading, Search, Setting};
pub use simd::Simd;

/// The largest budget of steps, which no machine will use up.
pub const MAX_STEPS: u64 = 1_000_000_000_000_000_000;
