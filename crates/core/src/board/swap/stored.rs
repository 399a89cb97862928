//! The form in which a board is saved. Saved chains must go on, so these names never change.

use std::sync::Arc;

use queens_mcmc::Problem;
use serde::{Deserialize, Serialize};

use super::SwapBoard;
use super::cold::ColdTables;
use super::focus::Attacked;
use super::permutation::Permutation;
use crate::Blocked;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredBoard {
    rows: Vec<u32>,
    columns: Vec<u32>,
    movable: usize,
    /// The order of the attacked queens, which decides whom a draw names.
    attacked: Option<Vec<u32>>,
    #[serde(default)]
    blocked: Option<Arc<Blocked>>,
}

impl TryFrom<StoredBoard> for SwapBoard {
    type Error = &'static str;

    fn try_from(stored: StoredBoard) -> Result<Self, Self::Error> {
        let StoredBoard { rows, columns, movable, attacked, blocked } = stored;
        let queens =
            Permutation::new(rows, columns, movable, blocked.as_deref()).ok_or("not a board")?;
        let attacked = attacked.map(|order| {
            let mut attacked = Box::new(Attacked::new(queens.n()));
            attacked.rebuild(&queens, blocked.as_deref(), &order);
            attacked
        });
        let cold = ColdTables::new(queens.n());
        Ok(Self { queens, blocked, cold, attacked, bulk: None })
    }
}

impl From<SwapBoard> for StoredBoard {
    fn from(SwapBoard { queens, blocked, attacked, .. }: SwapBoard) -> Self {
        let (rows, columns, movable) =
            (queens.rows().to_vec(), queens.state().clone(), queens.movable());
        let attacked = attacked.filter(|attacked| attacked.is_current);
        Self { rows, columns, movable, attacked: attacked.map(|attacked| attacked.queens), blocked }
    }
}
