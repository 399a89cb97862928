//! The Parquet tables of a run folder. Each table's columns are defined in one place: the
//! function that turns rows into a batch. Its schema is that of an empty batch.

mod board_arrays;
mod board_table;
mod cells;
mod columns;
pub(crate) mod count;
mod read;
pub(crate) mod rungs;
pub(crate) mod samples;
mod schemas;
mod seal;
pub(crate) mod summary;
pub(crate) mod sweep;
mod table;
mod tabulate;
mod write;

pub use board_arrays::board_arrays;
pub(crate) use board_arrays::parquet_arrays;
pub use board_table::BoardTable;
pub(crate) use cells::{Cells, wrong};
pub use columns::Columns;
pub(crate) use columns::Declared;
pub(crate) use read::{JobFilter, Selection, TableFile};
pub(crate) use schemas::Schemas;
pub(crate) use seal::Seal;
pub use table::Table;
pub use tabulate::Tabulate;
pub(crate) use write::{Footer, MAGIC, write_file};

/// The rows of a batch, unless they are large.
pub(crate) const BATCH_ROWS: usize = 8192;
