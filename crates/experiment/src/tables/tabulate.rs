//! What a run folder needs in order to store the chains of any task.

use queens_core::{Queens, Setting, Shape};
use queens_driver::Task;

use super::columns::Columns;

/// The columns that a [`Task`] adds to a run's tables. Its steps, energies, trace and rungs are
/// stored without any help.
///
/// The names and types must be the same for every task of a run, and whatever the rows are: the
/// methods are also called with none, to learn them.
pub trait Tabulate: Task {
    /// Adds what was measured of each chain, to the table `chains`.
    fn chain_columns<'a>(&self, columns: Columns<'a, Self::Kept>) -> Columns<'a, Self::Kept> {
        columns
    }

    /// Adds what is bulky, such as a state, to the tables `boards` and `snapshots`. They are read only
    /// when asked for.
    fn board_columns<'a>(&self, columns: Columns<'a, Self::Kept>) -> Columns<'a, Self::Kept> {
        columns
    }

    /// Roughly the bytes that `kept` holds on the heap, so that rows are written before they fill
    /// the memory.
    fn heap_bytes(_kept: &Self::Kept) -> usize {
        0
    }
}

/// The columns of `boards` that hold coordinates.
pub(super) fn axes(shape: Shape) -> &'static [&'static str] {
    if shape == Shape::Board { &["row", "col"] } else { &["x", "y", "z"] }
}

type Best = (String, Queens);

impl Tabulate for Setting {
    fn chain_columns<'a>(&self, columns: Columns<'a, Best>) -> Columns<'a, Best> {
        columns.text("start", |(start, _)| Some(start))
    }

    fn board_columns<'a>(&self, columns: Columns<'a, Best>) -> Columns<'a, Best> {
        axes(self.shape).iter().enumerate().fold(columns, |columns, (axis, name)| {
            columns.list(name, |(_, queens)| queens.cells().map(move |cell| cell[axis]))
        })
    }

    fn heap_bytes((_, queens): &Best) -> usize {
        queens.cells().len() * if queens.columns().is_some() { 4 } else { 12 }
    }
}
