//! An instance reduced to its open cells, and the tools that work on any such set of cells.

mod cells;
mod costs;
mod effort;
mod words;

pub(crate) use cells::{OpenCell, OpenCells};
pub(crate) use costs::{Aim, Scaling};
pub(crate) use effort::Effort;
pub(crate) use words::Words;
