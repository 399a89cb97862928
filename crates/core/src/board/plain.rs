//! The swap chain on any board, by plain loops over its lines. It serves the puzzles that have no
//! fast kernel, and is the oracle in the tests of those that have.

use std::convert::identity;

use queens_mcmc::{Choices, Draw, Problem, Segment, Stream, Walked};
use serde::{Deserialize, Serialize};

use super::start::{first_queens, queens_at};
use crate::engine::Arrangement;
use crate::puzzle::ln_factorial;
use crate::{Puzzle, Queens};

/// Queen `i` stands at `rows[i], columns[i]`; the pinned queens come last.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PlainBoard {
    puzzle: Puzzle,
    rows: Vec<u32>,
    columns: Vec<u32>,
    /// The queens on each line.
    counts: Vec<i32>,
    energy: u64,
}

impl PlainBoard {
    pub(crate) fn new(puzzle: &Puzzle, from: Option<&Queens>, stream: &mut Stream) -> Self {
        let [rows, columns] = first_queens(puzzle, from, stream);
        let energy = puzzle.energy_of(&queens_at(&rows, &columns));
        let counts = vec![0; puzzle.lines()];
        let mut board = Self { puzzle: puzzle.clone(), rows, columns, counts, energy };
        (0..puzzle.n()).for_each(|queen| board.count(queen, 1));
        board
    }

    /// The cell in the row of one queen and the column of another.
    fn cell(&self, [row_of, column_of]: [usize; 2]) -> [usize; 3] {
        [self.rows[row_of] as usize, self.columns[column_of] as usize, 0]
    }

    fn count(&mut self, queen: usize, change: i32) {
        let lines = self.puzzle.lines_through(self.cell([queen; 2]));
        lines.for_each(|line| self.counts[line] += change);
    }
}

impl Problem for PlainBoard {
    type State = Vec<u32>;
    type Move = [usize; 2];

    fn state(&self) -> &Vec<u32> {
        &self.columns
    }

    fn energy(&self) -> u64 {
        self.energy
    }

    fn ln_states(&self) -> f64 {
        ln_factorial(self.puzzle.free())
    }

    fn propose(&self, draw: &mut Draw) -> [usize; 2] {
        Choices::Distinct(self.puzzle.free()).pick(draw)
    }

    fn delta(&self, [a, b]: [usize; 2]) -> i64 {
        let [old, new] = [[[a, a], [b, b]], [[a, b], [b, a]]].map(|it| it.map(|at| self.cell(at)));
        let lines = |[first, second]: [[usize; 3]; 2]| {
            self.puzzle.lines_through(first).zip(self.puzzle.lines_through(second))
        };
        // What the two queens add to the energy of the others, on these cells.
        let energy_on = |cells: [[usize; 3]; 2]| {
            let attacks = lines(cells).zip(lines(old)).map(|((first, second), own)| {
                let others =
                    |line| self.counts[line] - i32::from(line == own.0) - i32::from(line == own.1);
                i64::from(others(first) + others(second) + i32::from(first == second))
            });
            let costs = cells.map(|[row, column, _]| {
                i64::from(self.puzzle.is_blocked([row as u32, column as u32, 0]))
            });
            attacks.chain(costs).sum::<i64>()
        };
        energy_on(new) - energy_on(old)
    }

    fn make(&mut self, pair: [usize; 2], delta: i64) {
        pair.into_iter().for_each(|queen| self.count(queen, -1));
        self.columns.swap(pair[0], pair[1]);
        pair.into_iter().for_each(|queen| self.count(queen, 1));
        self.energy = self.energy.wrapping_add_signed(delta);
    }

    fn walk(&mut self, segment: Segment<'_>, stream: &mut Stream) -> Walked {
        match self.puzzle.free() {
            ..2 => segment.idle(),
            free => segment.run_in_bulk(self, stream, Choices::Distinct(free), identity),
        }
    }
}

impl Arrangement for PlainBoard {
    fn queens_at(&self, state: &[u32]) -> Queens {
        queens_at(&self.rows, state)
    }
}
