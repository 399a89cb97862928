//! The form in which a board is saved. Saved chains must go on, so these names never change.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::SwapBoard;
use super::focus::Attacked;
use super::permutation::Permutation;
use crate::Blocked;

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredBoard {
    rows: Vec<u32>,
    columns: Vec<u32>,
    movable: usize,
    /// The order of the attacked queens, which decides whom a draw names.
    attacked: Option<Vec<u32>>,
    #[serde(default)]
    blocked: Option<Arc<Blocked>>,
}

/// Every saved state says whether it is a board or a cube.
#[derive(Serialize, Deserialize)]
pub(super) enum Tagged {
    Board(StoredBoard),
}

impl TryFrom<StoredBoard> for SwapBoard {
    type Error = &'static str;

    fn try_from(stored: StoredBoard) -> Result<Self, Self::Error> {
        let StoredBoard { rows, columns, movable, attacked, blocked } = stored;
        let queens =
            Permutation::new(rows, columns, movable, blocked.as_deref()).ok_or("not a board")?;
        let attacked = attacked.map(|order| {
            let mut attacked = Box::new(Attacked::with_room(queens.n()));
            attacked.rebuild(&queens, blocked.as_deref(), &order);
            attacked
        });
        Ok(Self { queens, blocked, attacked, survey: None })
    }
}

impl From<SwapBoard> for StoredBoard {
    fn from(SwapBoard { queens, blocked, attacked, .. }: SwapBoard) -> Self {
        let Permutation { rows, columns, movable, .. } = queens;
        let attacked = attacked.filter(|attacked| attacked.is_current);
        Self { rows, columns, movable, attacked: attacked.map(|attacked| attacked.queens), blocked }
    }
}

impl TryFrom<Tagged> for SwapBoard {
    type Error = &'static str;

    fn try_from(Tagged::Board(stored): Tagged) -> Result<Self, Self::Error> {
        stored.try_into()
    }
}

impl From<SwapBoard> for Tagged {
    fn from(board: SwapBoard) -> Self {
        Self::Board(board.into())
    }
}
