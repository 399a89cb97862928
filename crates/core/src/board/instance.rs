//! What is asked of a board, and the first boards built to fit.

use std::sync::Arc;

use queens_mcmc::{Invalid, Stream, require};
use serde::{Deserialize, Serialize};

use crate::geometry::bits::Bits;
use crate::{Blocked, Queens, Shape};

/// A board's size, pins and blocked cells. It is all that a solver or an estimator knows of the
/// question.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Instance {
    pub(crate) n: usize,
    /// `[row, column]` cells, no two of which attack each other.
    #[serde(rename = "cells")]
    pub(crate) pins: Vec<[usize; 2]>,
    /// Never an empty set, so that a solver can choose its loop by this.
    #[serde(default)]
    pub(crate) blocked: Option<Arc<Blocked>>,
}

/// An instance as a setting gives it.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub(crate) n: usize,
    pub(crate) pins: Option<&'a Queens>,
    pub(crate) blocked: Option<&'a Arc<Blocked>>,
}

impl<'a> Given<'a> {
    /// Whether the cells belong on the board, and no pin is on a blocked one.
    pub(crate) fn check(self) -> Result<(), Invalid> {
        let Self { n, pins, blocked } = self;
        let fits = pins.is_none_or(|pins| (pins.shape(), pins.n()) == (Shape::Board, n));
        require!(fits, "the pins are not those of a board of N = {n}");
        let fits = blocked.is_none_or(|blocked| blocked.n() == n);
        require!(fits, "the blocked cells are not those of a board of N = {n}");
        match pins.zip(blocked).and_then(|(pins, blocked)| blocked.trespassers(pins).next()) {
            Some([row, column]) => Err(Invalid::new(format!(
                "the pin {row},{column} (counting from 0) is on a blocked cell"
            ))),
            None => Ok(()),
        }
    }

    /// Hands the pins back if they attack each other.
    pub(crate) fn instance(self) -> Result<Instance, &'a Queens> {
        if let Some(pins) = self.pins.filter(|pins| pins.energy() > 0) {
            return Err(pins);
        }
        let pins = self.pins.into_iter().flat_map(rows_and_columns).collect();
        Ok(Instance { n: self.n, pins, blocked: self.any_blocked().cloned() })
    }

    /// The cells, as part of the key of the random streams.
    pub(crate) fn identity(self) -> String {
        let pins = self.pins.map_or(0, Queens::fingerprint);
        match self.any_blocked() {
            Some(blocked) => format!("{pins} blocked {}", blocked.fingerprint()),
            None => pins.to_string(),
        }
    }

    fn any_blocked(self) -> Option<&'a Arc<Blocked>> {
        self.blocked.filter(|blocked| blocked.count() > 0)
    }
}

impl Instance {
    /// The board with nothing asked of it.
    pub(crate) fn empty(n: usize) -> Self {
        Self { n, pins: Vec::new(), blocked: None }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.pins.is_empty() && self.blocked.is_none()
    }

    /// Whether so much is asked that solutions may be few, and far between.
    pub(crate) fn is_crowded(&self) -> bool {
        let blocked = self.blocked.as_ref().map_or(0, |blocked| blocked.count());
        10 * (self.pins.len() + blocked / self.n) >= self.n
    }

    /// The rows without a pin.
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
