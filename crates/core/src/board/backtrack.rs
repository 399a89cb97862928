//! Exact search that always branches on the row or column with the fewest free cells.

use std::sync::Arc;

use queens_mcmc::{Stream, Walked};
use serde::{Deserialize, Serialize};

use super::start::fill_permutation;
use crate::bits::Bits;
use crate::engine::{Engine, Reading};
use crate::puzzle::diagonals;
use crate::{Blocked, Puzzle, Queens};

/// The search tree, walked one node at a time. Axis 0 is the rows and axis 1 the columns.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Backtrack {
    #[serde(rename = "pins")]
    puzzle: Puzzle,
    /// The empty lines of each axis.
    empty: [Bits; 2],
    free_sums: Bits,
    /// For each axis, the free differences, numbered as if its lines were the rows.
    free_differences: [Bits; 2],
    /// The blocked cells as a column sees them.
    #[serde(default)]
    blocked_by_column: Option<Arc<Blocked>>,
    path: Vec<Branch>,
    exhausted: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Branch {
    axis: usize,
    line: usize,
    /// Where the cyclic scan of the line begins, and how far along it the queen stands.
    first: usize,
    offset: usize,
}

impl Backtrack {
    pub(crate) fn new(puzzle: &Puzzle) -> Self {
        let (lines, diagonals) = (Bits::full(puzzle.n()), Bits::full(2 * puzzle.n()));
        let mut tree = Self {
            puzzle: puzzle.clone(),
            empty: [lines.clone(), lines],
            free_sums: diagonals.clone(),
            free_differences: [diagonals.clone(), diagonals],
            blocked_by_column: puzzle.blocked().map(|blocked| blocked.transposed().into()),
            path: Vec::with_capacity(puzzle.free()),
            exhausted: false,
        };
        puzzle.pinned().for_each(|cell| tree.toggle(cell));
        tree
    }

    pub(crate) fn depth(&self) -> usize {
        self.path.len()
    }

    /// The queens on the path, as `[row, column]`.
    pub(crate) fn placed(&self) -> impl Iterator<Item = [usize; 2]> {
        self.path.iter().map(|&branch| self.cell(branch))
    }

    pub(crate) fn is_full(&self) -> bool {
        !self.exhausted && self.depth() == self.puzzle.free()
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    /// The words that [`Self::descend`] reads at this depth, which is its cost.
    pub(crate) fn node_cost(&self) -> u64 {
        (2 * (self.puzzle.free() - self.depth()) * self.puzzle.n().div_ceil(64)).max(1) as u64
    }

    /// Moves to the next node: a child if there is one. `first` is where the child's scan begins.
    /// Returns the number of children.
    pub(crate) fn descend(&mut self, first: usize) -> u32 {
        let (children, axis, line) = self.tightest_line();
        if children == 0 || !self.enter(Branch { axis, line, first, offset: 0 }) {
            self.skip();
        }
        children
    }

    /// Moves to the next node that is not below this one.
    pub(crate) fn skip(&mut self) {
        while let Some(branch) = self.leave() {
            if self.enter(Branch { offset: branch.offset + 1, ..branch }) {
                return;
            }
        }
        self.exhausted = true;
    }

    fn rewind(&mut self) {
        while self.leave().is_some() {}
        self.exhausted = false;
    }

    /// Knuth's estimate of the cost of the whole tree, from random descents (Math. Comp. 29, 121,
    /// 1975). It gives up early, with something above `enough`, on a tree that is plainly larger.
    pub(crate) fn estimate_cost(mut self, enough: f64, stream: &mut Stream) -> f64 {
        const PROBES: u32 = 64;
        let mut mean = 0.0;
        for _ in 0..PROBES {
            let mut nodes = 1.0;
            while nodes > 0.0 && !self.is_full() {
                mean += nodes * self.node_cost() as f64 / f64::from(PROBES);
                if mean > enough {
                    return mean;
                }
                nodes *= f64::from(self.descend(stream.below(self.puzzle.n())));
            }
            self.rewind();
        }
        mean
    }

    /// The fewest free cells of any empty line, with its axis and number.
    fn tightest_line(&self) -> (u32, usize, usize) {
        let mut tightest = (u32::MAX, 0, 0);
        for axis in 0..2 {
            for line in self.empty[axis].iter() {
                let starts = (0..self.puzzle.n()).step_by(64);
                let free = starts.map(|at| self.free_cells(axis, line, at).count_ones()).sum();
                if free <= 1 {
                    return (free, axis, line);
                }
                tightest = tightest.min((free, axis, line));
            }
        }
        if self.is_full() { (0, 0, 0) } else { tightest }
    }

    /// Which of the 64 cells of a line from `start` on are open.
    #[inline(always)]
    fn free_cells(&self, axis: usize, line: usize, start: usize) -> u64 {
        let blocked = [self.puzzle.blocked(), self.blocked_by_column.as_ref()][axis];
        let [sum, difference] = diagonals(self.puzzle.n(), line, start);
        self.empty[1 - axis].window(start)
            & !blocked.map_or(0, |blocked| blocked.window(line, start))
            & self.free_sums.window(sum)
            & self.free_differences[axis].window(difference)
    }

    /// Puts a queen on the first free cell of `branch` from its offset on, if there is one.
    fn enter(&mut self, mut branch: Branch) -> bool {
        let n = self.puzzle.n();
        while branch.offset < n {
            let across = self.cell(branch)[1 - branch.axis];
            let gap = self.free_cells(branch.axis, branch.line, across).trailing_zeros() as usize;
            if gap == 0 {
                self.toggle(self.cell(branch));
                self.path.push(branch);
                return true;
            }
            branch.offset += gap.min(n - across);
        }
        false
    }

    fn leave(&mut self) -> Option<Branch> {
        let branch = self.path.pop()?;
        self.toggle(self.cell(branch));
        Some(branch)
    }

    fn cell(&self, branch: Branch) -> [usize; 2] {
        let mut cell = [(branch.first + branch.offset) % self.puzzle.n(); 2];
        cell[branch.axis] = branch.line;
        cell
    }

    fn toggle(&mut self, cell: [usize; 2]) {
        let seen_from = |axis: usize| diagonals(self.puzzle.n(), cell[axis], cell[1 - axis]);
        self.free_sums.toggle(seen_from(0)[0]);
        for (axis, line) in cell.into_iter().enumerate() {
            self.empty[axis].toggle(line);
            self.free_differences[axis].toggle(seen_from(axis)[1]);
        }
    }
}

/// Looks for one solution. Restarts with a doubling budget cut off unlucky early choices, and
/// the search still ends, because some budget covers the whole tree.
///
/// A step is one word read, so that steps cost about the same here as in the other methods.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ExactSearch {
    tree: Backtrack,
    stream: Stream,
    walked: Walked,
    /// Steps already taken towards the next node.
    paid: u64,
    restart_at_node: u64,
}

impl ExactSearch {
    pub(crate) fn new(puzzle: &Puzzle, stream: Stream) -> Self {
        let restart_at_node = 4 * puzzle.free() as u64 + 64;
        let tree = Backtrack::new(puzzle);
        Self { tree, stream, walked: Walked::default(), paid: 0, restart_at_node }
    }

    pub(super) fn spend(&mut self, steps: u64) -> Walked {
        let mut spent = Walked::default();
        while spent.steps < steps && !self.is_solved() && !self.is_impossible() {
            let payment = (self.tree.node_cost() - self.paid).min(steps - spent.steps);
            spent.steps += payment;
            self.paid += payment;
            if self.paid == self.tree.node_cost() {
                self.paid = 0;
                spent.accepted += 1;
                if self.walked.accepted + spent.accepted == self.restart_at_node {
                    self.restart_at_node *= 2;
                    self.tree.rewind();
                }
                self.tree.descend(self.stream.below(self.tree.puzzle.n()));
            }
        }
        self.walked += spent;
        spent
    }
}

impl Engine for ExactSearch {
    fn advance(&mut self, steps: u64) {
        self.spend(steps);
    }

    fn walked(&self) -> Walked {
        self.walked
    }

    fn is_solved(&self) -> bool {
        self.tree.is_full()
    }

    fn is_impossible(&self) -> bool {
        self.tree.is_exhausted()
    }

    fn reading(&self) -> Reading {
        Reading::recounted(self, &self.tree.puzzle)
    }

    /// The queens placed so far, with the spare columns in the empty rows.
    fn current(&self) -> Queens {
        let (puzzle, placed) = (&self.tree.puzzle, self.tree.placed());
        Queens::of_columns(fill_permutation(puzzle.n(), puzzle.pinned().chain(placed), |_| ()))
    }
}
