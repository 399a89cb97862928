//! What the lines of an instance say of it before any search.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Puzzle;
use crate::board::open::{OpenCells, Words};
use crate::board::structure::{OpenLines, Way};
use crate::proof::Proof;

/// Up to this many open rows, rounds cost little, and may give a proof where tight lines give none.
pub(super) const MODEST_ROWS: usize = 1000;

/// Which code an instance needs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) enum Outlook {
    /// What the opening leaves goes to the rounds.
    #[default]
    Hard,
    /// The opening has it alone. A greedy one fills the tight lines in this way.
    Opening(Way),
    /// The narrow lines cannot all be filled.
    Impossible(Option<Arc<Proof>>),
}

impl Outlook {
    /// For a board whose pins do not attack each other.
    pub(crate) fn of(puzzle: &Puzzle) -> Self {
        let can_be_hard = !puzzle.is_empty() && OpenCells::can_hold(puzzle);
        if can_be_hard && puzzle.free() <= Words::MOST_ROWS {
            return Self::Hard;
        }
        let lines = OpenLines::of(puzzle);
        if let Some(proof) = lines.hall_violation() {
            return Self::Impossible(Some(proof.into()));
        }
        if can_be_hard && !lines.are_wide() && puzzle.free() <= MODEST_ROWS {
            return Self::Hard;
        }
        match lines.any_way() {
            Some(None) => Self::Impossible(None),
            Some(Some(way)) if !(can_be_hard && lines.are_crowded()) => Self::Opening(way),
            _ if can_be_hard => Self::Hard,
            _ => Self::Opening(Way::new()),
        }
    }

    pub(super) fn is_hard(&self) -> bool {
        matches!(self, Self::Hard)
    }
}
