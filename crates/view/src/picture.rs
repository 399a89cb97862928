//! Queens as the pages draw them.

use std::collections::HashSet;

use queens_core::{Cell, Puzzle, Queens, Shape};
use queens_experiment::{Shading, rules_of};
use serde::Serialize;

/// At most this many safe queens are drawn, and as many attacked ones.
pub(crate) const MAX_DRAWN: usize = 5000;
/// More blocked cells than this are not drawn, as a sample of them would look like all.
const MAX_BLOCKED: usize = 10_000;
/// Listing more attacks than this would take too much memory.
const MAX_PAIRS: usize = 2_000_000;

#[derive(Debug, Serialize)]
pub(crate) struct Picture {
    problem: Shape,
    n: usize,
    energy: u64,
    /// How many there are, drawn or not.
    queens: usize,
    attacked_queens: usize,
    safe: Vec<Cell>,
    attacked: Vec<Cell>,
    /// False if there were too many attacks to find every attacked queen.
    fully_marked: bool,
    attacking_pairs: u64,
    price: u64,
    #[serde(flatten)]
    backdrop: Backdrop,
}

/// What is drawn of the puzzle, wherever the queens stand.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Backdrop {
    /// In words, or empty if they are the ordinary ones.
    rules: String,
    prices: Option<Shading>,
    pinned: Vec<Cell>,
    blocked: Vec<Vec<u32>>,
    /// How many there are, drawn or not.
    blocked_cells: usize,
}

impl Backdrop {
    pub(crate) fn of(puzzle: &Puzzle) -> Self {
        let pins = puzzle.pins().into_iter().flat_map(|pins| pins.cells());
        let drawn = puzzle.blocked().filter(|blocked| blocked.count() <= MAX_BLOCKED);
        let blocked = drawn.into_iter().flat_map(|blocked| blocked.iter());
        Self {
            rules: rules_of(puzzle),
            prices: puzzle.variation().prices.as_deref().map(Shading::of),
            pinned: thinned(pins.collect(), MAX_DRAWN),
            blocked: blocked.map(|cell| cell[..puzzle.shape().dimensions()].to_vec()).collect(),
            blocked_cells: puzzle.blocked().map_or(0, |blocked| blocked.count()),
        }
    }
}

impl Picture {
    /// Attacks are by the puzzle's rules, and a queen on a blocked cell counts as attacked.
    pub(crate) fn of(queens: &Queens, puzzle: &Puzzle) -> Self {
        Self::on(Backdrop::of(puzzle), queens, puzzle)
    }

    pub(crate) fn on(backdrop: Backdrop, queens: &Queens, puzzle: &Puzzle) -> Self {
        let (score, pairs) = (puzzle.score(queens), puzzle.attacks(queens, MAX_PAIRS));
        let under_attack: HashSet<Cell> =
            pairs.into_iter().flatten().chain(puzzle.trespassers(queens)).collect();
        let (attacked, safe): (Vec<_>, _) =
            queens.cells().partition(|cell| under_attack.contains(cell));
        Self {
            problem: queens.shape(),
            n: queens.n(),
            energy: score.energy,
            queens: queens.cells().len(),
            attacked_queens: attacked.len(),
            safe: thinned(safe, MAX_DRAWN),
            attacked: thinned(attacked, MAX_DRAWN),
            fully_marked: score.attacking_pairs <= MAX_PAIRS as u64,
            attacking_pairs: score.attacking_pairs,
            price: score.price,
            backdrop,
        }
    }
}

/// At most `most` of the items, evenly spread. With room for two, the first and last are kept.
pub(crate) fn thinned<T: Clone>(items: Vec<T>, most: usize) -> Vec<T> {
    if items.len() <= most {
        return items;
    }
    let (last, gaps) = (items.len() as u64 - 1, most.max(2) as u64 - 1);
    (0..most as u64).map(|at| items[(at * last / gaps) as usize].clone()).collect()
}

#[cfg(test)]
mod tests {
    use queens_core::Blocked;

    use super::*;

    #[test]
    fn only_queens_that_share_a_line_are_marked() {
        let cells = vec![[0, 0, 0], [1, 3, 0], [2, 2, 2]];
        let picture =
            Picture::of(&Queens::new(Shape::Cube, 4, cells).unwrap(), &Puzzle::new(Shape::Cube, 4));
        assert_eq!(picture.attacked, [[0, 0, 0], [2, 2, 2]]);
        assert_eq!(picture.safe, [[1, 3, 0]]);
    }

    #[test]
    fn a_queen_on_a_blocked_cell_is_marked_and_costs_energy() {
        let blocked = Blocked::new(4, [[0, 0], [1, 3]]).unwrap();
        let picture = Picture::of(
            &Queens::new(Shape::Board, 4, vec![[0, 1, 0], [1, 3, 0]]).unwrap(),
            &Puzzle::new(Shape::Board, 4).with_blocked(Some(blocked.into())),
        );
        assert_eq!((picture.energy, picture.attacked), (1, vec![[1, 3, 0]]));
        assert_eq!(picture.backdrop.blocked, [[0, 0], [1, 3]]);
    }

    #[test]
    fn thinning_keeps_both_ends() {
        assert_eq!(thinned((0..=100).collect(), 5), [0, 25, 50, 75, 100]);
        assert_eq!(thinned(vec![1, 2], 5), [1, 2]);
    }
}
