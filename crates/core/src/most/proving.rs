//! The search for the most queens, with a proof where a board allows one.

use queens_mcmc::{Stream, Walked};
use serde::{Deserialize, Serialize};

use super::{Entrant, Tournament};
use crate::board::{Packing, PackingSearch};
use crate::engine::{Engine, Reading};
use crate::{Puzzle, Queens, Quota, Start, Variation};

const STEPS_PER_TURN: u64 = 1 << 16;

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MostSearch {
    tournament: Tournament,
    /// The search for one queen more than the best, and that number.
    proof: Option<(PackingSearch, usize)>,
    walked: Walked,
}

impl MostSearch {
    pub(crate) fn new(
        puzzle: &Puzzle,
        uses_lattices: bool,
        from: Option<&Queens>,
        stream: Stream,
    ) -> Self {
        let tournament = Tournament::new(puzzle, uses_lattices, from, stream);
        Self { tournament, proof: None, walked: Walked::default() }
    }

    fn try_one_more(&mut self, steps: u64) -> Walked {
        let Tournament { puzzle, best, stream, .. } = &mut self.tournament;
        let queens = puzzle.pinned().count() + best.cells.len() + 1;
        self.proof.take_if(|proof| proof.1 != queens);
        let (search, _) = self.proof.get_or_insert_with(|| {
            let variation =
                Variation { queens: Quota::Exactly(queens), ..puzzle.variation().clone() };
            (PackingSearch::new(&puzzle.clone().with_variation(variation), stream.fork()), queens)
        });
        let walked = search.spend(steps);
        if search.is_solved() {
            let is_free = |&cell: &_| puzzle.pins().is_none_or(|pins| !pins.contains(cell));
            let cells = search.current().cells().filter(is_free).collect();
            *best = Entrant { cells, origin: Some(Start::Random) };
        }
        walked
    }
}

impl Engine for MostSearch {
    fn advance(&mut self, steps: u64) {
        let (end, can_prove) = (self.walked.steps + steps, Packing::suits(&self.tournament.puzzle));
        while self.walked.steps < end && !self.is_solved() {
            let turn = self.walked.steps / STEPS_PER_TURN;
            let steps = end.min((turn + 1) * STEPS_PER_TURN) - self.walked.steps;
            let walked = match turn % 2 {
                1 if can_prove => self.try_one_more(steps),
                _ => self.tournament.spend(steps),
            };
            self.walked += walked;
        }
    }

    fn walked(&self) -> Walked {
        self.walked
    }

    fn is_solved(&self) -> bool {
        self.tournament.is_solved()
            || self.proof.as_ref().is_some_and(|proof| proof.0.is_impossible())
    }

    fn reading(&self) -> Reading {
        self.tournament.reading()
    }

    fn current(&self) -> Queens {
        self.tournament.current()
    }

    fn origin(&self) -> Option<String> {
        self.tournament.origin()
    }
}
