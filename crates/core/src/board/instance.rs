//! What is asked of a board, and the first boards built to fit.

use queens_mcmc::{Invalid, Stream, require};
use serde::{Deserialize, Serialize};

use crate::geometry::bits::Bits;
use crate::{Queens, Shape};

/// A board's size and its pins. It is all that a solver or an estimator knows of the question.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Instance {
    pub(crate) n: usize,
    /// `[row, column]` cells, no two of which attack each other.
    #[serde(rename = "cells")]
    pub(crate) pins: Vec<[usize; 2]>,
}

impl Instance {
    /// Whether a setting's pins belong on its board.
    pub(crate) fn check(n: usize, pins: Option<&Queens>) -> Result<(), Invalid> {
        let fits = pins.is_none_or(|pins| (pins.shape(), pins.n()) == (Shape::Board, n));
        require!(fits, "the pins are not those of a board of N = {n}");
        Ok(())
    }

    /// The board with nothing asked of it.
    pub(crate) fn empty(n: usize) -> Self {
        Self { n, pins: Vec::new() }
    }

    /// Hands the queens back if they attack each other.
    pub(crate) fn new(n: usize, pinned: Option<&Queens>) -> Result<Self, &Queens> {
        match pinned {
            Some(queens) if queens.energy() > 0 => Err(queens),
            _ => Ok(Self { n, pins: pinned.into_iter().flat_map(rows_and_columns).collect() }),
        }
    }

    pub(crate) fn free(&self) -> usize {
        self.n - self.pins.len()
    }

    /// The rows that hold a pin.
    pub(crate) fn rows(&self) -> Bits {
        let mut rows = Bits::new(self.n);
        self.pins.iter().for_each(|&[row, _]| rows.toggle(row));
        rows
    }

    pub(crate) fn free_rows(&self) -> impl Iterator<Item = usize> + use<> {
        let pinned = self.rows();
        (0..self.n).filter(move |&row| !pinned.contains(row))
    }

    /// A permutation that holds the pins and whatever of `from` fits; the rest is uniformly random.
    pub(crate) fn permutation(&self, from: Option<&Queens>, stream: &mut Stream) -> Vec<u32> {
        let kept = self.pins.iter().copied().chain(from.into_iter().flat_map(rows_and_columns));
        fill_permutation(self.n, kept, |spare| stream.shuffle(spare))
    }
}

pub(super) fn rows_and_columns(queens: &Queens) -> impl Iterator<Item = [usize; 2]> {
    queens.cells().map(|[row, column, _]| [row as usize, column as usize])
}

/// Takes each of `cells` whose row and column are still empty, then deals the spare columns to
/// the empty rows in the order that `arrange` gives them.
pub(super) fn fill_permutation(
    n: usize,
    cells: impl Iterator<Item = [usize; 2]>,
    arrange: impl FnOnce(&mut [u32]),
) -> Vec<u32> {
    const EMPTY: u32 = u32::MAX;
    let (mut columns, mut unused) = (vec![EMPTY; n], Bits::full(n));
    for [row, column] in cells {
        if columns[row] == EMPTY && unused.contains(column) {
            columns[row] = column as u32;
            unused.toggle(column);
        }
    }
    let mut spare = Vec::with_capacity(n);
    spare.extend(unused.iter().map(|column| column as u32));
    arrange(&mut spare);
    columns.iter_mut().filter(|slot| **slot == EMPTY).zip(spare).for_each(|(slot, to)| *slot = to);
    columns
}
