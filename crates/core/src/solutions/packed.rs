//! The solutions of a variation, listed from the tree of its packing.

use std::ops::ControlFlow;

use crate::board::{EMPTY_ROW, Packing, Tree};
use crate::{Puzzle, Simd};

/// The queens that begin the next subtrees: at most `most`, and fewer if they take over a millisecond
/// or so to find.
pub(super) fn subtrees(tree: &mut Tree, most: usize) -> Vec<Vec<[usize; 2]>> {
    let (mut subtrees, mut cells) = (Vec::new(), 0);
    while !tree.is_exhausted() && subtrees.len() < most && cells < 500_000 {
        let open = if tree.needed() == 0 { 0 } else { tree.open() };
        cells += open + 20;
        if tree.packing().is_small(open, tree.needed()) {
            subtrees.extend((open >= tree.needed()).then(|| tree.placed().collect()));
            tree.skip();
        } else {
            tree.descend();
        }
    }
    subtrees
}

/// Gives `visit` the columns of each solution of the subtree that `queens` begin.
pub(super) fn for_each(
    puzzle: &Puzzle,
    queens: &[[usize; 2]],
    simd: Simd,
    mut visit: impl FnMut(&[u32]),
) {
    let mut given = vec![EMPTY_ROW; puzzle.n()];
    puzzle
        .pinned()
        .chain(queens.iter().copied())
        .for_each(|[row, column]| given[row] = column as u32);
    if queens.len() == puzzle.free() {
        return visit(&given);
    }
    let (mut tree, mut columns) = (Tree::new(Packing::of(puzzle, queens)), given.clone());
    let mut complete = |others: &mut dyn Iterator<Item = [usize; 2]>| {
        columns.copy_from_slice(&given);
        others.for_each(|[row, column]| columns[row] = column as u32);
        visit(&columns);
        ControlFlow::Continue(())
    };
    while !tree.is_exhausted() {
        tree.step(simd, Some(&mut complete));
    }
}
