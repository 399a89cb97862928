//! Every solution, in an order that is the same however the work is shared.

use std::ops::ControlFlow;

use queens_mcmc::{Invalid, Stream};

use super::find::{check, solution};
use super::packed;
use crate::board::open::{OpenCells, Words};
use crate::board::{
    Backtrack, BoardAuto, Decision, EMPTY_ROW, Packing, PackingSearch, Symmetries, Tree,
};
use crate::engine::ParallelFor;
use crate::{Method, Puzzle, Setting, Simd};

/// A subtree has at most this many empty rows, so that it takes a millisecond or less, and has
/// few enough solutions to hold in memory.
const SUBTREE_ROWS: usize = 11;
const MAX_N: usize = 100_000;

/// The top of the search tree, which cuts all the solutions of an instance into [`Subtree`]s.
#[derive(Debug)]
pub struct Listing {
    /// `None` if there is known to be no solution.
    tree: Option<Top>,
    lister: Lister,
}

#[derive(Debug)]
enum Top {
    Ordinary(Box<Backtrack>),
    Varied(Box<Tree>),
}

/// Some queens, with all the solutions that hold them.
#[derive(Clone, Debug)]
pub struct Subtree(Vec<[usize; 2]>);

/// Lists the solutions of subtrees. Each thread needs a clone of its own.
#[derive(Clone, Debug)]
pub struct Lister {
    puzzle: Puzzle,
    /// Only the first solution of each class under these is searched for.
    symmetries: Symmetries,
    /// Whether the rest of its class is then left out.
    distinct: bool,
    simd: Simd,
    words: Words,
}

impl Listing {
    /// The solutions for the size, pins and blocked cells of `setting`. If `distinct`, only one of
    /// each class under the symmetries of the square that keep those cells.
    ///
    /// # Errors
    /// When the setting is not that of a board, or its cells do not fit it.
    pub fn new(setting: &Setting, distinct: bool) -> Result<Self, Invalid> {
        Self::of(setting.puzzle(), distinct, setting.simd)
    }

    /// As [`Listing::new`], for a puzzle and a vector path.
    ///
    /// # Errors
    /// Likewise.
    pub fn of(puzzle: Puzzle, distinct: bool, simd: Simd) -> Result<Self, Invalid> {
        let puzzle = puzzle.for_solutions();
        check(
            &puzzle,
            simd,
            "listed",
            if puzzle.is_ordinary() { MAX_N } else { Packing::max_n(&puzzle) },
        )?;
        let tree = (!puzzle.is_ruled_out()).then(|| match puzzle.is_ordinary() {
            true => Top::Ordinary(Backtrack::new(&puzzle).into()),
            false => Top::Varied(Tree::new(Packing::of(&puzzle, &[])).into()),
        });
        let puzzle = if tree.is_some() { puzzle } else { puzzle.with_pins(None) };
        let by_class = distinct || (puzzle.is_empty() && puzzle.is_ordinary());
        let symmetries = if by_class { Symmetries::of(&puzzle) } else { Symmetries::default() };
        let lister = Lister { puzzle, symmetries, distinct, simd, words: Words::default() };
        Ok(Self { tree, lister })
    }

    /// A rough bound on the bytes that a list holds for each thread, most of which go
    /// to finding a first solution.
    pub fn memory(puzzle: &Puzzle) -> u64 {
        match &puzzle.for_solutions() {
            puzzle if puzzle.is_ordinary() => BoardAuto::memory(puzzle) + Decision::memory(puzzle),
            puzzle if puzzle.n() <= Packing::max_n(puzzle) => PackingSearch::memory(puzzle),
            puzzle => Setting::of(puzzle, Method::Auto).memory(),
        }
    }

    /// Finishes the list at once if the default search finds that there is no solution, which can
    /// take the list's own search far longer. Returns false if `keep_going` said no first.
    pub fn decide(&mut self, parallel_for: ParallelFor<'_>, keep_going: &dyn Fn() -> bool) -> bool {
        // A variation is refuted by the very tree that lists it.
        if self.tree.is_none() || !self.lister.puzzle.is_ordinary() {
            return true;
        }
        let (Lister { puzzle, simd, .. }, mut stream) =
            (&self.lister, Stream::for_job("list", 0, 0));
        let found = solution(puzzle, *simd, &mut stream, parallel_for, keep_going);
        if found == Some(None) {
            self.tree = None;
        }
        found.is_some()
    }

    /// Something to list the subtrees with.
    pub fn lister(&self) -> Lister {
        self.lister.clone()
    }

    /// Whether every subtree has been given out.
    pub fn is_finished(&self) -> bool {
        self.tree.as_ref().is_none_or(|top| match top {
            Top::Ordinary(tree) => tree.is_exhausted(),
            Top::Varied(tree) => tree.is_exhausted(),
        })
    }

    /// The next subtrees: at most `most`, and fewer if they take over a millisecond or so to find.
    pub fn subtrees(&mut self, most: usize) -> Vec<Subtree> {
        let (mut subtrees, mut words) = (Vec::new(), 0);
        let tree = match &mut self.tree {
            Some(Top::Ordinary(tree)) => tree,
            Some(Top::Varied(tree)) => {
                return packed::subtrees(tree, most).into_iter().map(Subtree).collect();
            }
            None => return subtrees,
        };
        let depth = self.lister.puzzle.free().saturating_sub(SUBTREE_ROWS);
        while !tree.is_exhausted() && subtrees.len() < most && words < 1_000_000 {
            words += tree.node_cost();
            let margin = self.lister.margin(tree.placed());
            if !tree.placed().all(|cell| margin.allows(cell)) {
                tree.skip();
            } else if tree.depth() == depth {
                subtrees.push(Subtree(tree.placed().collect()));
                tree.skip();
            } else {
                tree.descend(0);
            }
        }
        subtrees
    }
}

/// On an empty board, the first solution of a class has no queen on the border that is nearer to a
/// corner than its queen in row 0 is to column 0. That cuts the search to about a quarter.
#[derive(Clone, Copy)]
struct Margin {
    last: usize,
    width: usize,
}

impl Margin {
    fn allows(self, [row, column]: [usize; 2]) -> bool {
        let [a, b] = [row, column].map(|at| at.min(self.last - at));
        a.min(b) > 0 || a.max(b) >= self.width
    }
}

impl Lister {
    /// Where there are fewer queens than rows, the column of a row that has none.
    pub const EMPTY_ROW: u32 = EMPTY_ROW;

    fn margin(&self, mut queens: impl Iterator<Item = [usize; 2]>) -> Margin {
        let top = queens.find(|queen| queen[0] == 0).filter(|_| self.puzzle.is_empty());
        Margin { last: self.puzzle.n() - 1, width: top.map_or(0, |queen| queen[1]) }
    }

    /// Gives `visit` the columns of each solution of `subtree`.
    pub fn for_each(&mut self, subtree: &Subtree, mut visit: impl FnMut(&[u32])) {
        if !self.puzzle.is_ordinary() {
            let mut rows = vec![0; self.puzzle.n()];
            return packed::for_each(&self.puzzle, &subtree.0, self.simd, |columns| {
                if self.symmetries.is_first(columns, &mut rows) {
                    visit(columns);
                }
            });
        }
        let margin = self.margin(subtree.0.iter().copied());
        let open = OpenCells::with_queens(&self.puzzle, &subtree.0);
        let mut cells = open.cells.clone();
        cells.retain(|&cell| margin.allows(open.on_board(cell)));
        let [mut columns, mut rows, mut class] = [(); 3].map(|()| vec![0; self.puzzle.n()]);
        let queens = self.puzzle.pinned().chain(subtree.0.iter().copied());
        queens.for_each(|[row, column]| columns[row] = column as u32);

        self.words.search(
            self.simd,
            (&cells, open.size, open.lines.len()),
            u64::MAX,
            &mut |queens| {
                for [row, column] in queens.iter().map(|&cell| open.on_board(cell)) {
                    columns[row] = column as u32;
                }
                match self.symmetries.is_first(&columns, &mut rows) {
                    true if self.distinct => visit(&columns),
                    true => {
                        self.symmetries.class_of(&columns, &rows, &mut class);
                        class.chunks(columns.len()).for_each(&mut visit);
                    }
                    false => {}
                }
                ControlFlow::Continue(())
            },
        );
    }
}
