//! Puzzles that are known to have no solution before any search.

use queens_mcmc::Walked;
use serde::{Deserialize, Serialize};

use super::setting::Setting;
use crate::board::any_board;
use crate::engine::{Engine, Reading};
use crate::{Queens, Refutation};

/// Ends a search that allows no attack, if its pins attack each other, or if it `heeds_theorems` and
/// one applies.
pub(super) fn engine(setting: &Setting, heeds_theorems: bool) -> Option<Refuted> {
    let puzzle = Some(setting.puzzle()).filter(|_| !setting.allows_attacks())?;
    let pins = puzzle.conflicting_pins().cloned();
    let theorem = puzzle.obstruction().filter(|_| heeds_theorems);
    let why = pins.as_ref().map(|_| Refutation::Pins).or(theorem)?;
    let queens = pins.unwrap_or_else(|| any_board(&puzzle, std::iter::empty()));
    Some(Refuted { energy: Some(setting.objective_of(&queens)), queens, why: Some(why) })
}

/// There is nothing to search. Format 2 saved only the queens, which were pins.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Refuted {
    #[serde(flatten)]
    queens: Queens,
    energy: Option<u64>,
    why: Option<Refutation>,
}

impl Engine for Refuted {
    fn advance(&mut self, _: u64) {}

    fn walked(&self) -> Walked {
        Walked::default()
    }

    fn is_solved(&self) -> bool {
        false
    }

    fn is_impossible(&self) -> bool {
        true
    }

    fn refutation(&self) -> Refutation {
        self.why.unwrap_or(Refutation::Pins)
    }

    fn reading(&self) -> Reading {
        let energy = self.energy.unwrap_or_else(|| self.queens.energy());
        Reading::new(energy, energy, None)
    }

    fn current(&self) -> Queens {
        self.queens.clone()
    }
}
