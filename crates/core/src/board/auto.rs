//! The default solver: greedy attempts, which find solutions, take turns with an exact search,
//! which proves that there is none.

use queens_mcmc::{Stream, Walked};
use serde::{Deserialize, Serialize};

use super::ExactSearch;
use super::greedy::Greedy;
use crate::engine::{Engine, Reading};
use crate::{Puzzle, Queens};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BoardAuto {
    #[serde(rename = "pins")]
    puzzle: Puzzle,
    /// What the greedy attempts solve, if that has more pins.
    #[serde(default)]
    narrowed: Option<Puzzle>,
    stream: Stream,
    greedy: Greedy,
    /// Built only once a greedy attempt has failed.
    exact: Option<ExactSearch>,
    walked: Walked,
    /// Even turns are greedy and odd turns exact.
    turn: u64,
    turn_end: u64,
}

impl BoardAuto {
    /// Greedy attempts would seldom fill tight lines, so they keep the queens of `way`. One from a
    /// given board may have a way of its own.
    pub(crate) fn new(
        puzzle: Puzzle,
        way: &[[usize; 2]],
        from: Option<&Queens>,
        mut stream: Stream,
    ) -> Self {
        let narrowed = (!way.is_empty()).then(|| puzzle.with_more_pins(way));
        let first = narrowed.as_ref().filter(|_| from.is_none()).unwrap_or(&puzzle);
        let greedy = Greedy::new(first, from, &mut stream);
        let (walked, turn_end) = (Walked::default(), turn_length(puzzle.n(), 0));
        Self { puzzle, narrowed, stream, greedy, exact: None, walked, turn: 0, turn_end }
    }

    /// A column for each row, and a few bits.
    pub(crate) fn memory(puzzle: &Puzzle) -> u64 {
        puzzle.n() as u64 * 11 / 2
    }

    fn next_turn(&mut self) {
        self.turn += 1;
        self.turn_end += turn_length(self.puzzle.n(), self.turn);
        if self.turn.is_multiple_of(2) {
            match &self.narrowed {
                Some(narrowed) => self.greedy = Greedy::new(narrowed, None, &mut self.stream),
                None => self.greedy.restart(&self.puzzle, None, &mut self.stream),
            }
        } else if self.exact.is_none() {
            self.exact = Some(ExactSearch::new(&self.puzzle, self.stream.fork()));
        }
    }

    fn exact_solution(&self) -> Option<&ExactSearch> {
        self.exact.as_ref().filter(|exact| exact.is_solved())
    }
}

/// Long enough that an attempt without pins rarely fails, and slowly growing for the hard cases.
fn turn_length(n: usize, turn: u64) -> u64 {
    (50 * n as u64 + 500) * (1 + turn)
}

impl Engine for BoardAuto {
    fn advance(&mut self, steps: u64) {
        let end = self.walked.steps + steps;
        while self.walked.steps < end && !self.is_solved() && !self.is_impossible() {
            if self.walked.steps == self.turn_end {
                self.next_turn();
            }
            let steps = end.min(self.turn_end) - self.walked.steps;
            self.walked += match &mut self.exact {
                Some(exact) if self.turn % 2 == 1 => exact.spend(steps),
                _ => self.greedy.advance(steps, &mut self.stream),
            };
        }
    }

    fn walked(&self) -> Walked {
        self.walked
    }

    fn is_solved(&self) -> bool {
        self.greedy.is_solved() || self.exact_solution().is_some()
    }

    fn is_impossible(&self) -> bool {
        self.exact.as_ref().is_some_and(ExactSearch::is_impossible)
    }

    fn reading(&self) -> Reading {
        Reading::recounted(self, &self.puzzle)
    }

    fn current(&self) -> Queens {
        match self.exact_solution() {
            Some(exact) => exact.current(),
            None => Queens::of_columns(self.greedy.clone().into_columns()),
        }
    }

    fn into_best(self: Box<Self>) -> Queens {
        match self.exact_solution() {
            Some(exact) => exact.current(),
            None => Queens::of_columns(self.greedy.into_columns()),
        }
    }
}
