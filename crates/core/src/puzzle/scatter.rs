//! First states of a `free` space.

use queens_mcmc::Stream;

use super::{Cell, Puzzle};
use crate::bits::Bits;

impl Puzzle {
    /// Distinct cells for all the queens, with the pins last. They are the first of `given` that are
    /// neither blocked nor taken, and then uniformly random ones.
    pub(crate) fn scatter(
        &self,
        given: impl Iterator<Item = Cell>,
        stream: &mut Stream,
    ) -> Vec<Cell> {
        let (shape, n) = (self.shape, self.n);
        let mut taken = Bits::new(shape.cells(n));
        self.pinned_cells().for_each(|pin| taken.toggle(shape.index(n, pin)));
        let random = std::iter::repeat_with(|| shape.cell(n, stream.below(shape.cells(n))));
        let is_new = |&cell: &Cell| !self.is_blocked(cell) && taken.insert(shape.index(n, cell));
        given.chain(random).filter(is_new).take(self.free()).chain(self.pinned_cells()).collect()
    }
}
