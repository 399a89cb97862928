//! The search tree of a packing, walked one node at a time.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use super::Packing;
use super::leaves::{Leaf, Leaves, MOST_CELLS, MOST_LOOSE_QUEENS, Visit};
use crate::Simd;
use crate::board::open::OpenCell;

/// Gets the queens of a solution but for the pins, as `[row, column]`.
type VisitQueens<'a> = &'a mut dyn FnMut(&mut dyn Iterator<Item = [usize; 2]>) -> ControlFlow<()>;

/// These names are in checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tree {
    /// Its cells are kept in an order that has those of each node on the path at the front.
    packing: Packing,
    path: Vec<Branch>,
    /// The cells still to try, of one branch after the other.
    untried: Vec<OpenCell>,
    /// How many cells are open at this node, once they have been brought to the front.
    open: Option<usize>,
    exhausted: bool,
    /// It decides the order of a node's children.
    salt: u64,
    #[serde(skip)]
    widths: Vec<u16>,
    #[serde(skip)]
    leaves: Leaves,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Branch {
    cell: OpenCell,
    /// The open cells of the node that it leaves.
    open: usize,
    /// Where its part of `untried` begins.
    first: usize,
}

impl Tree {
    pub(crate) fn new(packing: Packing) -> Self {
        let (path, open) = (Vec::with_capacity(packing.needed), Some(packing.open.cells.len()));
        let (untried, widths, leaves) = Default::default();
        Self { packing, path, untried, open, exhausted: false, salt: 0, widths, leaves }
    }

    pub(crate) fn packing(&self) -> &Packing {
        &self.packing
    }

    /// Goes back to the root, to take the children in another order.
    pub(super) fn restart(&mut self, salt: u64) {
        self.path.clear();
        self.untried.clear();
        (self.open, self.salt) = (Some(self.packing.open.cells.len()), salt);
    }

    pub(crate) fn depth(&self) -> usize {
        self.path.len()
    }

    pub(crate) fn needed(&self) -> usize {
        self.packing.needed - self.depth()
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    /// The queens on the path, as `[row, column]`.
    pub(crate) fn placed(&self) -> impl Iterator<Item = [usize; 2]> {
        self.path.iter().map(|branch| self.packing.on_board(branch.cell))
    }

    /// How many cells are open at this node.
    pub(crate) fn open(&mut self) -> usize {
        let Some(&Branch { cell: chosen, open, .. }) =
            self.path.last().filter(|_| self.open.is_none())
        else {
            return self.open.unwrap_or(0);
        };
        let (mut cells, mut kept) = (std::mem::take(&mut self.packing.open.cells), 0);
        for at in 0..open {
            let is_kept = self.packing.spares(chosen, cells[at]);
            cells.swap(kept, at);
            kept += usize::from(is_kept);
        }
        self.packing.open.cells = cells;
        *self.open.insert(kept)
    }

    /// Moves to the next node: a child if there is one.
    pub(crate) fn descend(&mut self) {
        let (open, first) = (self.open(), self.untried.len());
        let cells = &self.packing.open.cells[..open];
        self.packing.measure(cells, &mut self.widths);
        if let Some(fork) =
            self.packing.fork(&self.widths, self.needed()).filter(|_| self.needed() > 0)
        {
            self.untried.extend(cells.iter().filter(|&&cell| fork.offers(cell)));
            // Top rows go first, since they leave the most room where some rows stay empty.
            let by_row = u16::from(self.packing.has_slack());
            self.untried[first..].sort_unstable_by_key(|&[row, column, ..]| {
                let place = u64::from(row) << 16 | u64::from(column);
                (!row * by_row, (place ^ self.salt).wrapping_mul(self.salt | 1))
            });
            self.path.push(Branch { cell: [0; 4], open, first });
        }
        self.skip();
    }

    /// Moves to the next node that is not below this one.
    pub(crate) fn skip(&mut self) {
        self.open = None;
        while let Some(branch) = self.path.last_mut() {
            if self.untried.len() > branch.first {
                branch.cell = self.untried.pop().unwrap_or_default();
                return;
            }
            self.path.pop();
        }
        self.exhausted = true;
    }

    /// Visits one node, and all below it if those are few. Returns the solutions that it saw, and
    /// its work in about nanoseconds. If `visit` breaks, the tree is of no more use.
    pub(crate) fn step(&mut self, simd: Simd, visit: Option<VisitQueens<'_>>) -> [u64; 2] {
        let before = self.path.last().map_or(0, |branch| branch.open);
        let (needed, is_count) = (self.needed(), visit.is_none());
        let open = if needed == 0 { 0 } else { self.open() };
        let is_leaf =
            open <= MOST_CELLS && (!self.packing.has_slack() || needed <= MOST_LOOSE_QUEENS);
        let is_last = needed == 1 && is_count;
        if !(is_leaf || is_last || open < needed) {
            self.descend();
            return [0, (before + 3 * open + 50) as u64];
        }
        let Self { packing, path, leaves, .. } = self;
        let mut on_board = visit.map(|visit| {
            |last: &[OpenCell]| {
                let cells = path.iter().map(|branch| branch.cell).chain(last.iter().copied());
                visit(&mut cells.map(|cell| packing.on_board(cell)))
            }
        });
        let [solutions, nodes] = if needed == 0 {
            on_board.iter_mut().for_each(|visit| _ = visit(&[]));
            [1, 0]
        } else if is_last || open < needed {
            [if is_last { open as u64 } else { 0 }, 0]
        } else {
            let (cells, visit) =
                (&packing.open.cells[..open], on_board.as_mut().map(|it| it as Visit<'_>));
            simd.run(Leaf { scratch: leaves, packing, cells, needed, visit })
        };
        self.skip();
        [solutions, (before + 6 * open + 20) as u64 + 20 * nodes]
    }
}
