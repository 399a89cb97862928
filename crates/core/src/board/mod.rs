//! N queens on an N×N board.

mod auto;
mod backtrack;
mod enumerate;
mod greedy;
mod min_conflicts;
mod pins;
mod swap;

pub(crate) use auto::BoardAuto;
pub(crate) use backtrack::{Backtrack, ExactSearch};
pub(crate) use enumerate::Enumeration;
pub(crate) use min_conflicts::MinConflicts;
pub(crate) use pins::Pins;
pub(crate) use swap::{Focus, Luck, SwapBoard};
