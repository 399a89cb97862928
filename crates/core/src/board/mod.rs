//! N queens on an N×N board.

mod auto;
mod backtrack;
mod greedy;
mod instance;
mod min_conflicts;
mod swap;

pub(crate) use auto::BoardAuto;
pub(crate) use backtrack::{Backtrack, ExactSearch};
pub(crate) use instance::Instance;
pub(crate) use min_conflicts::MinConflicts;
pub(crate) use swap::{StoredBoard, SwapBoard};
