//! Exact search that always branches on the row or column with the fewest free cells.
//! It knows no leap and no torus.

use std::sync::Arc;

use queens_mcmc::{Stream, Walked};
use serde::{Deserialize, Serialize};

use super::start::any_board;
use crate::bits::{Bits, ones};
use crate::engine::{Engine, Reading};
use crate::puzzle::diagonals;
use crate::{Blocked, Puzzle, Queens};

/// A node cannot be stopped, so on a huge board it reads this many words of each axis at most.
const MOST_WORDS: usize = 1 << 22;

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

/// A row or a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Line {
    pub(crate) axis: usize,
    pub(crate) number: usize,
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

    pub(super) fn puzzle(&self) -> &Puzzle {
        &self.puzzle
    }

    pub(super) fn empty(&self, axis: usize) -> &Bits {
        &self.empty[axis]
    }

    /// The rows without a queen, and then the columns.
    pub(crate) fn empty_lines(&self) -> impl Iterator<Item = Line> {
        (0..2).flat_map(|axis| self.empty[axis].iter().map(move |number| Line { axis, number }))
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
    pub(crate) fn descend(&mut self, first: usize) {
        let (n, lines) = (self.puzzle.n(), |axis: usize| self.empty[axis].iter());
        let tightest = match n * n.div_ceil(64) > MOST_WORDS {
            true => self.tightest(|axis| lines(axis).take(MOST_WORDS.div_ceil(n.div_ceil(64)))),
            false => self.tightest(lines),
        };
        self.branch_on(tightest, first);
    }

    /// Likewise, but branches only on `lines`. Returns false, and stays, if they all have a queen.
    pub(super) fn descend_among(&mut self, lines: &[Line]) -> bool {
        let tightest = self.tightest(|axis| {
            let numbers =
                lines.iter().filter(move |line| line.axis == axis).map(|line| line.number);
            let empty = &self.empty[axis];
            numbers.filter(move |&number| empty.contains(number))
        });
        tightest.inspect(|_| self.branch_on(tightest, 0)).is_some()
    }

    #[inline]
    fn branch_on(&mut self, tightest: Option<(usize, Line)>, first: usize) {
        let branch = |line: Line| Branch { axis: line.axis, line: line.number, first, offset: 0 };
        if !tightest.is_some_and(|(width, line)| width > 0 && self.enter(branch(line))) {
            self.skip();
        }
    }

    /// The cells of this node's children. `words` gains those that were read to find them.
    pub(crate) fn choices(&self, words: &mut u64) -> impl Iterator<Item = [usize; 2]> {
        let (n, read) = (self.puzzle.n(), std::cell::Cell::new(0));
        let note = |_: &usize| read.update(|words| words + n.div_ceil(64) as u64);
        let tightest = self.tightest(|axis| self.empty[axis].iter().inspect(note));
        *words += read.get();
        tightest.into_iter().flat_map(move |(_, line)| {
            let open = move |start| ones(self.free_cells(line, start)).map(move |bit| start + bit);
            let cell = move |at| if line.axis == 0 { [line.number, at] } else { [at, line.number] };
            (0..n).step_by(64).flat_map(open).map(cell)
        })
    }

    /// A copy with a queen on one of its [`Self::choices`].
    pub(crate) fn with(&self, [row, column]: [usize; 2]) -> Self {
        let mut child = self.clone();
        child.enter(Branch { axis: 0, line: row, first: column, offset: 0 });
        child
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

    /// Of the `lines` of each axis, the first with at most one free cell, or else that with the
    /// fewest, and how many.
    #[inline(always)]
    fn tightest<I: Iterator<Item = usize>>(
        &self,
        lines: impl Fn(usize) -> I,
    ) -> Option<(usize, Line)> {
        let mut tightest = (usize::MAX, Line { axis: 0, number: 0 });
        for axis in 0..2 {
            for number in lines(axis) {
                let width = self.width(Line { axis, number });
                if width < tightest.0 {
                    tightest = (width, Line { axis, number });
                    if width <= 1 {
                        return Some(tightest);
                    }
                }
            }
        }
        (tightest.0 < usize::MAX).then_some(tightest)
    }

    /// The free cells of a line.
    #[inline(always)]
    pub(crate) fn width(&self, line: Line) -> usize {
        // As a sum over an iterator, this is not inlined into the search.
        let mut width = 0;
        for word in 0..self.puzzle.n().div_ceil(64) {
            width += self.free_cells(line, 64 * word).count_ones() as usize;
        }
        width
    }

    /// Which of the 64 cells of a line from `start` on are open.
    #[inline(always)]
    pub(super) fn free_cells(&self, Line { axis, number: line }: Line, start: usize) -> u64 {
        let blocked = [self.puzzle.blocked(), self.blocked_by_column.as_ref()][axis];
        let [sum, difference] = diagonals(self.puzzle.n(), line, start);
        self.empty[1 - axis].window(start)
            & !blocked.map_or(0, |blocked| blocked.window(line, start))
            & self.free_sums.window(sum)
            & self.free_differences[axis].window(difference)
    }

    /// Puts a queen on the first free cell of `branch` from its offset on, if there is one.
    fn enter(&mut self, mut branch: Branch) -> bool {
        let (n, line) = (self.puzzle.n(), Line { axis: branch.axis, number: branch.line });
        while branch.offset < n {
            let across = self.cell(branch)[1 - branch.axis];
            let gap = self.free_cells(line, across).trailing_zeros() as usize;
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
        if self.puzzle.variation().piece.has_sums() {
            self.free_sums.toggle(seen_from(0)[0]);
        }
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
}

impl Engine for ExactSearch {
    fn advance(&mut self, steps: u64) {
        let end = self.walked.steps + steps;
        while self.walked.steps < end && !self.is_solved() && !self.is_impossible() {
            let payment = (self.tree.node_cost() - self.paid).min(end - self.walked.steps);
            self.walked.steps += payment;
            self.paid += payment;
            if self.paid == self.tree.node_cost() {
                self.paid = 0;
                self.walked.accepted += 1;
                if self.walked.accepted == self.restart_at_node {
                    self.restart_at_node *= 2;
                    self.tree.rewind();
                }
                self.tree.descend(self.stream.below(self.tree.puzzle.n()));
            }
        }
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
        any_board(&self.tree.puzzle, self.tree.placed())
    }
}
