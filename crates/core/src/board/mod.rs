//! N queens on an N×N board.

mod auto;
mod backtrack;
mod decide;
mod greedy;
mod instance;
mod min_conflicts;
pub(crate) mod open;
mod swap;
mod symmetry;

pub(crate) use auto::BoardAuto;
pub(crate) use backtrack::{Backtrack, ExactSearch};
pub(crate) use decide::{Decision, Opening};
pub(crate) use instance::{Given, Instance};
pub(crate) use min_conflicts::MinConflicts;
pub(crate) use swap::{StoredBoard, SwapBoard};
pub(crate) use symmetry::Symmetries;
