//! The Parquet tables of a run folder. Each table's columns are defined in one place: the
//! function that turns rows into a batch. Its schema is that of an empty batch.

mod columns;
pub(crate) mod count;
mod file;
pub(crate) mod rungs;
pub(crate) mod sweep;

use arrow_array::RecordBatch;
pub(crate) use columns::Cells;
pub(crate) use file::{note_of, read_file, write_file};

/// A table, which is a folder of Parquet files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Table {
    Traces,
    Boards,
    Ladders,
    Pieces,
    Replicas,
    Chains,
    Counts,
    Rungs,
}

impl Table {
    /// The tables that grow by parts, in the order in which one part's files are put in place.
    pub(crate) const GROWING: [Self; 6] =
        [Self::Traces, Self::Boards, Self::Ladders, Self::Pieces, Self::Replicas, Self::Chains];
    /// The tables that are one file, derived from the others.
    pub(crate) const SUMMARIES: [Self; 2] = [Self::Counts, Self::Rungs];

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Self::GROWING.into_iter().chain(Self::SUMMARIES)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Traces => "traces",
            Self::Boards => "boards",
            Self::Ladders => "ladders",
            Self::Pieces => "pieces",
            Self::Replicas => "replicas",
            Self::Chains => "chains",
            Self::Counts => "counts",
            Self::Rungs => "rungs",
        }
    }

    /// No rows. Boards and cubes have different coordinates.
    pub(crate) fn empty(self, shape: queens_core::Shape) -> RecordBatch {
        match self {
            Self::Traces => sweep::traces(&[]),
            Self::Boards => sweep::boards(shape, &[]),
            Self::Ladders => rungs::ladders(&[]),
            Self::Pieces => count::pieces(&[]),
            Self::Replicas => count::replicas(&[]),
            Self::Chains => sweep::chains(&[]),
            Self::Counts => count::counts(&[]),
            Self::Rungs => rungs::rungs(&[]),
        }
    }
}
