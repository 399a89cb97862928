//! Deciding an instance with pins or blocked cells: a solution, or a proof that there is none.
//! That is NP-complete (Gent, Jefferson and Nightingale, J. Artif. Intell. Res. 59, 2017).
//!
//! Most instances are easy, so a quick method opens. What it leaves is reduced to its open cells,
//! and goes to line costs, an exhaustive search and random dives, side by side.

mod branch;
mod root;
mod rounds;

use queens_mcmc::{Stream, Walked};
use serde::{Deserialize, Serialize};

use self::rounds::Rounds;
use super::open::OpenCells;
use super::start::fill_permutation;
use super::{BoardAuto, ExactSearch};
use crate::engine::{Engine, IN_TURN, ParallelFor, Reading};
use crate::proof::Proof;
use crate::{MAX_STEPS, Puzzle, Queens, Simd};

/// The work of a round is in about nanoseconds, and a step of the other methods takes a few.
const WORK_PER_STEP: u64 = 4;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Decision {
    #[serde(rename = "instance")]
    puzzle: Puzzle,
    opening: Opening,
    opening_steps: u64,
    rounds: Option<Rounds>,
    /// The steps since the opening.
    steps: u64,
    /// The steps that the latest round has yet to be charged. Its result waits until then, so
    /// where a block or a budget ends changes nothing.
    owed: u64,
    stream: Stream,
    #[serde(skip)]
    simd: Simd,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Opening {
    Auto(Box<BoardAuto>),
    Exact(Box<ExactSearch>),
}

impl Opening {
    fn engine(&self) -> &dyn Engine {
        match self {
            Self::Auto(auto) => &**auto,
            Self::Exact(exact) => &**exact,
        }
    }

    fn advance(&mut self, steps: u64) {
        match self {
            Self::Auto(auto) => auto.advance(steps),
            Self::Exact(exact) => exact.advance(steps),
        }
    }
}

impl Decision {
    /// Whether there is more to do for an instance than its opening.
    pub(crate) fn takes(puzzle: &Puzzle) -> bool {
        !puzzle.is_empty() && OpenCells::can_hold(puzzle)
    }

    /// A rough bound on the bytes beyond the opening's: the cells, and a copy for each task. The
    /// opening settles an instance that is not crowded.
    pub(crate) fn memory(puzzle: &Puzzle) -> u64 {
        if !(puzzle.is_crowded() && Self::takes(puzzle)) || puzzle.conflicting_pins().is_some() {
            return 0;
        }
        let (rows, tasks) = (puzzle.free(), Rounds::most_tasks(puzzle.free()));
        (rows * rows * (20 + 12 * tasks.iter().sum::<usize>())) as u64 + (32 << 20)
    }

    pub(crate) fn new(puzzle: Puzzle, opening: Opening, simd: Simd, stream: Stream) -> Self {
        // A few greedy attempts, or a few descents.
        let opening_steps = match opening {
            Opening::Auto(_) => 1400 * (puzzle.n() + 10),
            Opening::Exact(_) => 4 * (puzzle.free() + 10).pow(2) * puzzle.n().div_ceil(64),
        } as u64;
        let opening_steps = if OpenCells::can_hold(&puzzle) { opening_steps } else { MAX_STEPS };
        Self { puzzle, opening, opening_steps, rounds: None, steps: 0, owed: 0, stream, simd }
    }

    /// Goes on from an opening that has had its turn.
    pub(crate) fn after(puzzle: Puzzle, opening: Opening, simd: Simd, stream: Stream) -> Self {
        Self {
            opening_steps: opening.engine().walked().steps,
            ..Self::new(puzzle, opening, simd, stream)
        }
    }

    fn settled_rounds(&self) -> Option<&Rounds> {
        self.rounds.as_ref().filter(|_| self.owed == 0)
    }
}

impl Engine for Decision {
    fn advance(&mut self, steps: u64) {
        self.advance_in_parallel(steps, IN_TURN);
    }

    fn proof(&self) -> Option<Proof> {
        self.settled_rounds()?.proof(&self.puzzle)
    }

    fn advance_in_parallel(&mut self, steps: u64, parallel_for: ParallelFor<'_>) {
        let end = self.walked().steps + steps;
        self.opening.advance(steps.min(self.opening_steps - self.opening.engine().walked().steps));
        let goes_on = OpenCells::can_hold(&self.puzzle);
        while goes_on && self.walked().steps < end && !self.is_solved() && !self.is_impossible() {
            if self.owed == 0 {
                let rounds = self.rounds.get_or_insert_with(|| {
                    let is_exhausted = self.opening.engine().is_impossible();
                    Rounds::new(&self.puzzle, is_exhausted, self.simd, self.stream.fork())
                });
                self.owed = rounds.run(parallel_for) / WORK_PER_STEP + 1;
            }
            let paid = self.owed.min(end - self.walked().steps);
            (self.steps, self.owed) = (self.steps + paid, self.owed - paid);
        }
    }

    fn walked(&self) -> Walked {
        let opening = self.opening.engine().walked();
        Walked { steps: opening.steps + self.steps, ..opening }
    }

    fn is_solved(&self) -> bool {
        self.opening.engine().is_solved()
            || self.settled_rounds().and_then(Rounds::solution).is_some()
    }

    fn is_impossible(&self) -> bool {
        self.settled_rounds().is_some_and(Rounds::is_impossible)
    }

    fn is_refuted(&self) -> bool {
        let is_refuted = |rounds: &Rounds| rounds.is_exhausted || rounds.is_impossible();
        self.opening.engine().is_impossible() || self.settled_rounds().is_some_and(is_refuted)
    }

    fn reading(&self) -> Reading {
        Reading::recounted(self, &self.puzzle)
    }

    fn current(&self) -> Queens {
        match self.settled_rounds().and_then(Rounds::solution) {
            Some(cells) => {
                let cells = self.puzzle.pinned().chain(cells);
                Queens::of_columns(fill_permutation(self.puzzle.n(), cells, |_| ()))
            }
            None => self.opening.engine().current(),
        }
    }
}
