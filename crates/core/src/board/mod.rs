//! The kernels for N queens on an N×N board. All but `plain` are written for ordinary queens.

mod auto;
mod backtrack;
mod decide;
mod greedy;
mod min_conflicts;
pub(crate) mod open;
mod plain;
mod start;
mod structure;
mod swap;
mod symmetry;

pub(crate) use auto::BoardAuto;
pub(crate) use backtrack::{Backtrack, ExactSearch};
pub(crate) use decide::{Decision, Outlook};
pub(crate) use min_conflicts::MinConflicts;
pub(crate) use plain::PlainBoard;
pub(crate) use structure::{OpenLines, Way};
pub(crate) use swap::SwapBoard;
pub(crate) use symmetry::Symmetries;
