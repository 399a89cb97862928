//! Matching the rows to the columns, as if the queens were rooks.
//!
//! With no perfect matching there is no solution (Hall, J. London Math. Soc. 10, 26, 1935), and a
//! cell that is in none is in no solution (Dulmage and Mendelsohn, Can. J. Math. 10, 517, 1958).

use super::OpenLines;
use crate::bits::{Bits, ones};
use crate::board::backtrack::{Backtrack, Line};
use crate::proof::Proof;
use crate::{Blocked, Puzzle};

/// Cells are pruned up to this many open rows, since each pair of lines is looked at.
const MOST_PRUNED_ROWS: usize = 2000;

impl OpenLines {
    /// A proof, if narrow lines leave some rows with too few columns among them.
    pub(crate) fn hall_violation(&self) -> Option<Proof> {
        let root = self.root.as_ref().filter(|_| !self.narrow.is_empty())?;
        let shared = Matching::perfect(root).err()?;
        let mut proof = Proof::without_costs(root.puzzle());
        shared.into_iter().for_each(|column| proof.columns[column] = 1);
        Some(proof)
    }

    /// The same solutions, with the cells blocked that no matching uses. `None` if there is none.
    pub(crate) fn pruned(&self, puzzle: &Puzzle) -> Option<Puzzle> {
        let is_worthwhile = !self.are_wide() && self.free <= MOST_PRUNED_ROWS;
        let Some(root) = self.root.as_ref().filter(|_| is_worthwhile) else {
            return Some(puzzle.clone());
        };
        let blocks = Matching::perfect(root).ok()?.blocks();
        if blocks.iter().all(|queen| queen.block == 0) {
            return Some(puzzle.clone());
        }
        let across = blocks.iter().flat_map(|ours| {
            let others = blocks.iter().filter(|theirs| theirs.block != ours.block);
            others.map(|theirs| [ours.row as u32, theirs.column as u32])
        });
        let cells = puzzle.blocked().into_iter().flat_map(|blocked| blocked.cells()).chain(across);
        let blocked = Blocked::new(puzzle.n(), cells).expect("the cells are on the board");
        Some(puzzle.clone().with_blocked(Some(blocked.into())))
    }
}

struct Matching<'a> {
    root: &'a Backtrack,
    /// For each axis, the line across that each line is matched with.
    mates: [Vec<Option<u32>>; 2],
}

/// A matched cell. Two are in one block if they lie on an alternating cycle.
struct Rook {
    row: usize,
    column: usize,
    block: usize,
}

impl<'a> Matching<'a> {
    /// Or else the columns that are all that some greater number of rows have.
    fn perfect(root: &'a Backtrack) -> Result<Self, Vec<usize>> {
        let n = root.puzzle().n();
        let (mut matching, mut reached_from) =
            (Self { root, mates: [(); 2].map(|()| vec![None; n]) }, vec![0; n]);
        for row in matching.match_greedily() {
            let mut unseen = root.empty(1).clone();
            let note = |row, column: usize| reached_from[column] = row;
            let mut end = matching.explore(Line { axis: 0, number: row }, &mut unseen, note);
            if end.is_none() {
                return Err(root.empty(1).iter().filter(|&it| !unseen.contains(it)).collect());
            }
            while let Some(column) = end {
                end = matching.pair(reached_from[column], column);
            }
        }
        Ok(matching)
    }

    /// Returns the column that `row` had before.
    fn pair(&mut self, row: usize, column: usize) -> Option<usize> {
        self.mates[1][column] = Some(row as u32);
        self.mates[0][row].replace(column as u32).map(|column| column as usize)
    }

    /// Returns the rows that found no column.
    fn match_greedily(&mut self) -> Vec<usize> {
        let (root, mut unused) = (self.root, self.root.empty(1).clone());
        let mut starts = unused.occupied_windows();
        let mut is_left_over = |&row: &usize| {
            let line = Line { axis: 0, number: row };
            let open = |start| root.free_cells(line, start) & unused.window(start);
            let Some(at) = starts.iter().rposition(|&start| open(start) != 0) else { return true };
            let column = starts[at] + open(starts[at]).trailing_zeros() as usize;
            self.pair(row, column);
            unused.toggle(column);
            if unused.window(starts[at]) == 0 {
                starts.remove(at);
            }
            false
        };
        root.empty(0).iter().filter(&mut is_left_over).collect()
    }

    /// Follows alternating paths from `first`, and takes the lines across that they reach out of
    /// `unseen`. `note` hears where each was reached from. Stops at an unmatched one, and returns it.
    fn explore(
        &self,
        first: Line,
        unseen: &mut Bits,
        mut note: impl FnMut(usize, usize),
    ) -> Option<usize> {
        let (mut starts, mut waiting) = (unseen.occupied_windows(), vec![first.number]);
        while let Some(number) = waiting.pop() {
            for &start in &starts {
                let open = self.root.free_cells(Line { number, ..first }, start);
                for across in ones(open & unseen.window(start)).map(|bit| start + bit) {
                    unseen.toggle(across);
                    note(number, across);
                    match self.mates[1 - first.axis][across] {
                        Some(mate) => waiting.push(mate as usize),
                        None => return Some(across),
                    }
                }
            }
            starts.retain(|&start| unseen.window(start) != 0);
        }
        None
    }

    /// The strongly connected components, each as what one rook both reaches and is reached by.
    fn blocks(&self) -> Vec<Rook> {
        let (mut left, mut rooks) = ([0, 1].map(|axis| self.root.empty(axis).clone()), Vec::new());
        let mate = |row: usize| self.mates[0][row].map_or(0, |column| column as usize);
        for block in 0.. {
            let Some(first) = left[0].iter().next() else { break };
            let ([mut rows, mut columns], known) = (left.clone(), rooks.len());
            self.explore(Line { axis: 0, number: first }, &mut columns, |_, _| ());
            self.explore(Line { axis: 1, number: mate(first) }, &mut rows, |_, row| {
                if !columns.contains(mate(row)) {
                    rooks.push(Rook { row, column: mate(row), block });
                }
            });
            for rook in &rooks[known..] {
                left[0].toggle(rook.row);
                left[1].toggle(rook.column);
            }
        }
        rooks
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{permutations, puzzle};

    proptest! {
        #[test]
        fn just_the_cells_of_some_matching_stay_open(blocked in prop::collection::vec([0..6u32, 0..6u32], 8..40)) {
            let puzzle = puzzle(6, &[], &blocked);
            let cells = |columns: Vec<u32>| columns.into_iter().enumerate().map(|(row, it)| [row as u32, it]).collect::<Vec<_>>();
            let matchings: Vec<_> = permutations(6).into_iter().map(cells).filter(|it| it.iter().all(|cell| !blocked.contains(cell))).collect();
            let lines = OpenLines::of(&puzzle);
            prop_assume!(!lines.are_wide());
            let pruned = lines.pruned(&puzzle);
            prop_assert_eq!(pruned.is_none(), matchings.is_empty());
            for (pruned, at) in pruned.iter().flat_map(|it| (0..36).map(move |at| (it, at))) {
                let is_used = matchings.iter().flatten().any(|cell| *cell == [at as u32 / 6, at as u32 % 6]);
                prop_assert_eq!(!pruned.is_blocked([at as u32 / 6, at as u32 % 6, 0]), is_used);
            }
            let proof = lines.hall_violation();
            prop_assert_eq!(proof.is_some(), matchings.is_empty() && lines.narrowest().is_some());
            prop_assert!(proof.is_none_or(|proof| proof.verify().is_ok()));
        }
    }
}
