//! Deciding an instance with pins or blocked cells: a solution, or a proof that there is none.
//! That is NP-complete (Gent, Jefferson and Nightingale, J. Artif. Intell. Res. 59, 2017).
//!
//! Most instances are easy, so a quick method opens. What it leaves is reduced to its open cells,
//! and goes to line costs, an exhaustive search and random dives, side by side.

mod branch;
mod outlook;
mod root;
mod rounds;

use std::sync::OnceLock;

use queens_mcmc::{Stream, Walked};
use serde::{Deserialize, Serialize};

use self::outlook::MODEST_ROWS;
pub(crate) use self::outlook::Outlook;
use self::rounds::Rounds;
use super::open::OpenCells;
use super::start::fill_permutation;
use super::{BoardAuto, ExactSearch, OpenLines};
use crate::engine::{Engine, IN_TURN, ParallelFor, Reading};
use crate::proof::Proof;
use crate::{MAX_STEPS, Puzzle, Queens, Simd};

/// The work of a round is in about nanoseconds, and a step of the other methods takes a few.
const WORK_PER_STEP: u64 = 4;
/// A quick refutation has this many steps of an exact search, and 25 times as many of rounds.
const QUICK_STEPS: u64 = 1_000_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Decision {
    #[serde(rename = "instance")]
    puzzle: Puzzle,
    #[serde(default)]
    outlook: Outlook,
    opening: Opening,
    opening_steps: u64,
    rounds: Option<Rounds>,
    /// Listed once the rounds need them. They can take far longer to save than to list again.
    #[serde(skip)]
    open: OnceLock<OpenCells>,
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
enum Opening {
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
    /// A rough bound on the bytes beyond the opening's: the cells, and a copy for each task.
    pub(crate) fn memory(puzzle: &Puzzle) -> u64 {
        if puzzle.conflicting_pins().is_some() || !Outlook::of(puzzle).is_hard() {
            return 0;
        }
        let (rows, tasks) = (puzzle.free(), Rounds::most_tasks(puzzle.free()));
        (rows * rows * (20 + 12 * tasks.iter().sum::<usize>())) as u64 + (32 << 20)
    }

    /// Opens with a few greedy attempts.
    pub(crate) fn greedy(
        puzzle: &Puzzle,
        outlook: &Outlook,
        from: Option<&Queens>,
        simd: Simd,
        stream: Stream,
    ) -> Self {
        let way = if let Outlook::Opening(way) = outlook { &way[..] } else { &[] };
        let auto = BoardAuto::new(puzzle.clone(), way, from, stream.clone());
        let steps = 1400 * (puzzle.n() + 10);
        Self::new(puzzle, outlook, (Opening::Auto(auto.into()), steps as u64), simd, stream)
    }

    /// Opens with a few descents of an exact search.
    pub(crate) fn exact(puzzle: &Puzzle, outlook: &Outlook, simd: Simd, stream: Stream) -> Self {
        let search = ExactSearch::new(puzzle, stream.clone());
        let steps = 4 * (puzzle.free() + 10).pow(2) * puzzle.n().div_ceil(64);
        Self::new(puzzle, outlook, (Opening::Exact(search.into()), steps as u64), simd, stream)
    }

    /// Whether about a tenth of a second shows that there is no solution.
    pub(crate) fn refutes_quickly(puzzle: &Puzzle, simd: Simd, stream: Stream) -> bool {
        let (mut search, lines) = (ExactSearch::new(puzzle, stream), OpenLines::of(puzzle));
        search.advance(QUICK_STEPS);
        if search.is_solved() || search.is_impossible() {
            return search.is_impossible();
        }
        if lines.hall_violation().is_some() || lines.any_way() == Some(None) {
            return true;
        }
        lines.are_crowded() && puzzle.free() <= MODEST_ROWS && OpenCells::can_hold(puzzle) && {
            let opening = (Opening::Exact(search.into()), QUICK_STEPS);
            let stream = Stream::for_job("refute", 0, 0);
            let mut decision = Self::new(puzzle, &Outlook::Hard, opening, simd, stream);
            decision.advance(25 * QUICK_STEPS);
            decision.is_refuted()
        }
    }

    fn new(
        puzzle: &Puzzle,
        outlook: &Outlook,
        (opening, steps): (Opening, u64),
        simd: Simd,
        mut stream: Stream,
    ) -> Self {
        let opening_steps = match outlook {
            Outlook::Hard => steps,
            Outlook::Opening(_) => MAX_STEPS,
            Outlook::Impossible(_) => 0,
        };
        let (puzzle, outlook, stream) = (puzzle.clone(), outlook.clone(), stream.fork());
        let (rounds, open, steps, owed) = Default::default();
        Self { puzzle, outlook, opening, opening_steps, rounds, open, steps, owed, stream, simd }
    }

    fn open(&self) -> &OpenCells {
        self.open.get_or_init(|| OpenCells::of(&self.puzzle))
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
        match &self.outlook {
            Outlook::Impossible(proof) => proof.as_deref().cloned(),
            _ => self.settled_rounds()?.proof(&self.puzzle, self.open()),
        }
    }

    fn advance_in_parallel(&mut self, steps: u64, parallel_for: ParallelFor<'_>) {
        let end = self.walked().steps + steps;
        self.opening.advance(steps.min(self.opening_steps - self.opening.engine().walked().steps));
        let goes_on = self.outlook.is_hard();
        while goes_on && self.walked().steps < end && !self.is_solved() && !self.is_impossible() {
            if self.owed == 0 {
                let open = self.open.get_or_init(|| OpenCells::of(&self.puzzle));
                let rounds = self.rounds.get_or_insert_with(|| {
                    let is_exhausted = self.opening.engine().is_impossible();
                    Rounds::new(open, is_exhausted, self.simd, self.stream.fork())
                });
                self.owed = rounds.run(open, parallel_for) / WORK_PER_STEP + 1;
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
        match self.outlook {
            Outlook::Hard => self.settled_rounds().is_some_and(Rounds::is_impossible),
            Outlook::Opening(_) => self.opening.engine().is_impossible(),
            Outlook::Impossible(_) => true,
        }
    }

    fn is_refuted(&self) -> bool {
        self.is_impossible()
            || self.opening.engine().is_impossible()
            || self.settled_rounds().is_some_and(|rounds| rounds.is_exhausted)
    }

    fn reading(&self) -> Reading {
        Reading::recounted(self, &self.puzzle)
    }

    fn current(&self) -> Queens {
        match self.settled_rounds().and_then(Rounds::solution) {
            Some(cells) => {
                let cells = cells.iter().map(|&cell| self.open().on_board(cell));
                let cells = self.puzzle.pinned().chain(cells);
                Queens::of_columns(fill_permutation(self.puzzle.n(), cells, |_| ()))
            }
            None => self.opening.engine().current(),
        }
    }
}
