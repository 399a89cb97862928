//! How many queens attack each cell, where none attacks another.

use queens_mcmc::Stream;

use crate::{Cell, Puzzle};

/// Marks a cell that is blocked, holds a queen, or is attacked by a pin. Attackers stay below it.
const CLOSED: u8 = 128;

pub(super) struct Cover<'a> {
    puzzle: &'a Puzzle,
    /// By [`Shape::index`](crate::Shape::index).
    attackers: Vec<u8>,
}

impl<'a> Cover<'a> {
    /// With only the pins.
    pub(super) fn of(puzzle: &'a Puzzle) -> Self {
        let (shape, n) = (puzzle.shape(), puzzle.n());
        let mut cover = Self { puzzle, attackers: vec![0; shape.cells(n)] };
        puzzle.pinned_cells().for_each(|pin| cover.add(pin));
        cover.attackers.iter_mut().for_each(|it| *it = if *it > 0 { CLOSED } else { 0 });
        let blocked = puzzle.blocked().into_iter().flat_map(|blocked| blocked.iter());
        blocked.for_each(|cell| cover.attackers[shape.index(n, cell)] = CLOSED);
        cover
    }

    fn add(&mut self, cell: Cell) {
        let attackers = &mut self.attackers;
        self.puzzle.for_each_attacked(cell, |index| attackers[index] += 1);
        attackers[self.puzzle.shape().index(self.puzzle.n(), cell)] = CLOSED;
    }

    /// Puts a queen on each of `cells` that is not attacked, and then on random ones until no cell is
    /// left. Returns them all.
    pub(super) fn fill(&mut self, cells: &[Cell], stream: &mut Stream) -> Vec<Cell> {
        let (shape, n, mut placed) = (self.puzzle.shape(), self.puzzle.n(), Vec::new());
        let mut place = |cover: &mut Self, cell| {
            if cover.attackers[shape.index(n, cell)] == 0 {
                cover.add(cell);
                placed.push(cell);
            }
        };
        cells.iter().for_each(|&cell| place(self, cell));
        let mut left: Vec<u32> =
            (0..).zip(&self.attackers).filter(|it| *it.1 == 0).map(|it| it.0).collect();
        stream.shuffle(&mut left);
        left.into_iter().for_each(|index| place(self, shape.cell(n, index as usize)));
        placed
    }

    /// About `count` of the empty cells that have the fewest attackers.
    pub(super) fn least_attacked(&self, count: usize, stream: &mut Stream) -> Vec<Cell> {
        let mut tally = [0; 256];
        self.attackers.iter().for_each(|&attackers| tally[usize::from(attackers)] += 1);
        let (mut most, mut left) = (0, count);
        while most < CLOSED - 1 && tally[usize::from(most)] < left {
            (most, left) = (most + 1, left - tally[usize::from(most)]);
        }
        let is_taken = |&(_, &attackers): &(usize, &u8)| {
            attackers < most || (attackers == most && stream.below(tally[usize::from(most)]) < left)
        };
        let taken = self.attackers.iter().enumerate().filter(is_taken);
        taken.map(|(index, _)| self.puzzle.shape().cell(self.puzzle.n(), index)).collect()
    }
}
