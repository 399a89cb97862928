//! Exact counting, cut into pieces that can run apart.

use serde::{Deserialize, Serialize};

use super::colours::Colours;
use super::leaves::Leaves;
use crate::board::{Backtrack, Packing, Tree};
use crate::{Puzzle, Simd};

/// The nodes at this depth are dealt out to the pieces in turn.
const SPLIT_DEPTH: usize = 3;
const PACKED_SPLIT_DEPTH: usize = 2;
/// A subtree with this many empty rows is counted in vectors, in well under a millisecond.
const LEAF_ROWS: usize = 10;

/// One piece of an exact count.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Enumeration {
    walk: Walk,
    /// A piece of N = 30 has about 2^60.
    solutions: u64,
    #[serde(skip)]
    simd: Simd,
    /// Scratch, which is empty between blocks.
    #[serde(skip)]
    leaves: Option<[Leaves; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Walk {
    /// An empty board, row by row in machine words, using its mirror symmetry.
    Rows(Vec<Node>),
    /// A board with pins or blocked cells, most constrained line first.
    Pinned {
        tree: Box<Backtrack>,
        piece: u64,
        pieces: u64,
        dealt: u64,
    },
    Colours(Colours),
    /// A variation, each of whose solutions here stands for so many `copies`.
    Packed {
        tree: Box<Tree>,
        copies: u64,
        piece: u64,
        pieces: u64,
        dealt: u64,
    },
}

/// The first rows of a board, seen from the next row.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Node {
    free_columns: u32,
    leftward: u32,
    rightward: u32,
    /// 2 if the node also stands for its mirror image.
    copies: u32,
}

impl Node {
    #[inline(always)]
    fn free_cells(self) -> u32 {
        self.free_columns & !(self.leftward | self.rightward)
    }

    #[inline(always)]
    fn child(self, cell: u32) -> Self {
        Self {
            free_columns: self.free_columns ^ cell,
            leftward: (self.leftward | cell) << 1,
            rightward: (self.rightward | cell) >> 1,
            ..self
        }
    }

    fn children(self) -> impl Iterator<Item = Self> {
        crate::bits::ones(self.free_cells().into()).map(move |column| self.child(1 << column))
    }
}

impl Enumeration {
    /// The largest board without pins: a row is one `u32`.
    pub(crate) const MAX_UNPINNED_N: usize = 32;

    pub(super) fn new(
        puzzle: &Puzzle,
        by_colour: bool,
        [piece, pieces]: [u64; 2],
        simd: Simd,
    ) -> Self {
        let walk = if !puzzle.is_ordinary() {
            let (packing, copies) = reduced(puzzle);
            Walk::Packed { tree: Tree::new(packing).into(), copies, piece, pieces, dealt: 0 }
        } else if by_colour {
            Walk::Colours(Colours::new(puzzle, piece, pieces))
        } else if puzzle.is_empty() {
            let nodes =
                top_nodes(puzzle.n()).into_iter().skip(piece as usize).step_by(pieces as usize);
            Walk::Rows(nodes.collect())
        } else {
            Walk::Pinned { tree: Box::new(Backtrack::new(puzzle)), piece, pieces, dealt: 0 }
        };
        Self { walk, solutions: 0, simd, leaves: None }
    }

    /// Does `units` bounded pieces of work. Returns the count once it is complete.
    pub(crate) fn advance(&mut self, units: u64) -> Option<u64> {
        let is_complete = match &mut self.walk {
            Walk::Rows(stack) => {
                let leaves =
                    self.leaves.get_or_insert_with(|| [(); 2].map(|()| Leaves::new(LEAF_ROWS)));
                self.solutions += count_rows(stack, leaves, self.simd, units);
                stack.is_empty()
            }
            Walk::Pinned { tree, piece, pieces, dealt } => {
                for _ in 0..units {
                    if tree.is_exhausted() {
                        break;
                    }
                    let dealing = tree.depth() == SPLIT_DEPTH
                        || (tree.depth() < SPLIT_DEPTH && tree.is_full());
                    let is_ours = !dealing || *dealt % *pieces == *piece;
                    *dealt += u64::from(dealing);
                    self.solutions += u64::from(is_ours && tree.is_full());
                    if is_ours {
                        tree.descend(0);
                    } else {
                        tree.skip();
                    }
                }
                tree.is_exhausted()
            }
            Walk::Packed { tree, copies, piece, pieces, dealt } => {
                let depth = (tree.depth() + tree.needed()).min(PACKED_SPLIT_DEPTH);
                for _ in 0..units {
                    if tree.is_exhausted() {
                        break;
                    }
                    *dealt += u64::from(tree.depth() == depth);
                    if tree.depth() < depth {
                        tree.descend();
                    } else if tree.depth() > depth || *dealt % *pieces == *piece {
                        self.solutions += *copies * tree.step(self.simd, None)[0];
                    } else {
                        tree.skip();
                    }
                }
                tree.is_exhausted()
            }
            Walk::Colours(colours) => {
                self.solutions += colours.advance(self.simd, units);
                colours.is_complete()
            }
        };
        is_complete.then_some(self.solutions)
    }
}

/// What is left to count of a variation, and the solutions that each of those stands for. A shift of the
/// empty torus takes any one column of the first row to any other.
pub(super) fn reduced(puzzle: &Puzzle) -> (Packing, u64) {
    match puzzle.variation().wrap && puzzle.is_permutation() && puzzle.is_empty() {
        true => (Packing::of(puzzle, &[[0, 0]]), puzzle.n() as u64),
        false => (Packing::of(puzzle, &[]), 1),
    }
}

/// Takes `units` nodes off the stack, and returns the solutions below those that are small enough.
/// They wait in `leaves`, by their copies, until there are enough to fill the vectors.
fn count_rows(stack: &mut Vec<Node>, leaves: &mut [Leaves; 2], simd: Simd, units: u64) -> u64 {
    let mut solutions = 0;
    for _ in 0..units {
        let Some(node) = stack.pop() else { break };
        let waiting = &mut leaves[node.copies as usize % 2];
        match node.free_columns.count_ones() as usize {
            0 => solutions += u64::from(node.copies),
            1..=LEAF_ROWS => waiting.push([node.free_columns, node.leftward, node.rightward]),
            _ => stack.extend(node.children()),
        }
        if waiting.is_full() {
            solutions += u64::from(node.copies) * simd.run(waiting);
        }
    }
    let [mirrored, single] = leaves;
    solutions + 2 * simd.run(mirrored) + simd.run(single)
}

/// The nodes at [`SPLIT_DEPTH`] whose first queen is in the left half or the middle.
fn top_nodes(n: usize) -> Vec<Node> {
    let root = Node { free_columns: u32::MAX >> (32 - n), leftward: 0, rightward: 0, copies: 1 };
    let first_row = (0..n.div_ceil(2)).map(|column| Node {
        copies: if 2 * column + 1 == n { 1 } else { 2 },
        ..root.child(1 << column)
    });
    (1..SPLIT_DEPTH.min(n)).fold(first_row.collect(), |nodes: Vec<Node>, _| {
        nodes.into_iter().flat_map(Node::children).collect()
    })
}
