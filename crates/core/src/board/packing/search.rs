//! The search of a packing for one solution.

use std::ops::ControlFlow;

use queens_mcmc::{Stream, Walked};
use serde::{Deserialize, Serialize};

use super::{Packing, Tree};
use crate::board::start::any_board;
use crate::engine::{Engine, Meter, Reading};
use crate::{Puzzle, Queens, Simd};

/// About so many nanoseconds of work count as one step.
const WORK_PER_STEP: u64 = 4;

/// Restarts with a growing budget cut off unlucky early choices, and the search still ends, because
/// some budget covers the whole tree.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PackingSearch {
    puzzle: Puzzle,
    tree: Tree,
    solution: Option<Queens>,
    meter: Meter,
    restart_at_node: u64,
    stream: Stream,
}

impl PackingSearch {
    /// For a board whose pins do not attack each other.
    pub(crate) fn new(puzzle: &Puzzle, mut stream: Stream) -> Self {
        let mut tree = Tree::new(Packing::of(puzzle, &[]));
        tree.restart(stream.draw().coin());
        let (meter, restart_at_node) = (Meter::default(), 4 * puzzle.free() as u64 + 1000);
        Self { puzzle: puzzle.clone(), tree, solution: None, meter, restart_at_node, stream }
    }

    pub(crate) fn memory(puzzle: &Puzzle) -> u64 {
        let rows = puzzle.n().saturating_sub(puzzle.pinned().count()) as u64;
        let untried =
            rows * rows * puzzle.free().min(puzzle.n().saturating_sub(puzzle.queens()) + 1) as u64;
        16 * (rows * rows + untried / 2) + 200 * puzzle.n() as u64
    }
}

impl Engine for PackingSearch {
    fn advance(&mut self, mut steps: u64) {
        while self.solution.is_none() && !self.tree.is_exhausted() && self.meter.is_due(&mut steps)
        {
            if self.meter.walked.accepted == self.restart_at_node {
                self.restart_at_node *= 2;
                self.tree.restart(self.stream.draw().coin());
            }
            let mut keep = |queens: &mut dyn Iterator<Item = [usize; 2]>| {
                self.solution = Some(any_board(&self.puzzle, queens));
                ControlFlow::Break(())
            };
            let [_, work] = self.tree.step(Simd::default(), Some(&mut keep));
            self.meter.charge(work / WORK_PER_STEP);
        }
    }

    fn walked(&self) -> Walked {
        self.meter.walked
    }

    fn is_solved(&self) -> bool {
        self.solution.is_some()
    }

    fn is_impossible(&self) -> bool {
        self.solution.is_none() && self.tree.is_exhausted()
    }

    fn reading(&self) -> Reading {
        Reading::recounted(self, &self.puzzle)
    }

    fn origin(&self) -> Option<String> {
        Some("empty".to_owned())
    }

    /// The queens placed so far, with the others on any cells.
    fn current(&self) -> Queens {
        self.solution.clone().unwrap_or_else(|| any_board(&self.puzzle, self.tree.placed()))
    }
}
