//! The kernels for N queens on an N×N board. `free`, `packing` and the varied swap chain
//! serve the variations, and the others are written for ordinary queens.

mod auto;
mod backtrack;
mod decide;
mod free;
mod greedy;
mod linear;
mod min_conflicts;
pub(crate) mod open;
mod packing;
mod start;
mod structure;
mod swap;
mod symmetry;

pub(crate) use auto::BoardAuto;
pub(crate) use backtrack::{Backtrack, ExactSearch};
pub(crate) use decide::{Decision, Outlook};
pub(crate) use free::FreeBoard;
pub(crate) use greedy::greedy_board;
pub(crate) use linear::linear_solution;
pub(crate) use min_conflicts::MinConflicts;
pub(crate) use packing::{Beam, Packing, PackingSearch, Tree};
pub(crate) use start::any_board;
pub(crate) use structure::{OpenLines, Way};
pub(crate) use swap::{SwapBoard, VariedBoard};
pub(crate) use symmetry::{EMPTY_ROW, Symmetries};
