//! Queens as the pages draw them.

use std::collections::HashSet;

use queens_core::{Cell, Queens, Setting, Shape};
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
    pinned: Vec<Cell>,
    blocked: Vec<[u32; 2]>,
    /// How many there are, drawn or not.
    blocked_cells: usize,
}

impl Picture {
    pub(crate) fn of(queens: &Queens) -> Self {
        Self::marking(queens, HashSet::new())
    }

    /// With the setting's pins and blocked cells. A queen on one of those counts as attacked.
    pub(crate) fn of_instance(queens: &Queens, setting: &Setting) -> Self {
        let blocked = setting.blocked.as_deref();
        let trespassers = blocked.into_iter().flat_map(|blocked| blocked.trespassers(queens));
        let drawn = blocked.filter(|blocked| blocked.count() <= MAX_BLOCKED);
        Self {
            energy: setting.energy_of(queens),
            pinned: thinned(setting.pins.iter().flat_map(|pins| pins.cells()).collect(), MAX_DRAWN),
            blocked: drawn.into_iter().flat_map(|blocked| blocked.cells()).collect(),
            blocked_cells: blocked.map_or(0, |blocked| blocked.count()),
            ..Self::marking(queens, trespassers.map(|[row, column]| [row, column, 0]).collect())
        }
    }

    fn marking(queens: &Queens, mut under_attack: HashSet<Cell>) -> Self {
        let energy = queens.energy();
        under_attack.extend(queens.attacks(MAX_PAIRS).into_iter().flatten());
        let (attacked, safe): (Vec<_>, _) =
            queens.cells().partition(|cell| under_attack.contains(cell));
        Self {
            problem: queens.shape(),
            n: queens.n(),
            energy,
            queens: queens.cells().len(),
            attacked_queens: attacked.len(),
            safe: thinned(safe, MAX_DRAWN),
            attacked: thinned(attacked, MAX_DRAWN),
            fully_marked: energy <= MAX_PAIRS as u64,
            pinned: Vec::new(),
            blocked: Vec::new(),
            blocked_cells: 0,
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
    use queens_core::{Blocked, Method};

    use super::*;

    #[test]
    fn only_queens_that_share_a_line_are_marked() {
        let cells = vec![[0, 0, 0], [1, 3, 0], [2, 2, 2]];
        let picture = Picture::of(&Queens::new(Shape::Cube, 4, cells).unwrap());
        assert_eq!(picture.attacked, [[0, 0, 0], [2, 2, 2]]);
        assert_eq!(picture.safe, [[1, 3, 0]]);
    }

    #[test]
    fn a_queen_on_a_blocked_cell_is_marked_and_costs_energy() {
        let mut setting = Setting::new(Shape::Board, 4, Method::Metropolis);
        setting.blocked = Some(Blocked::new(4, [[0, 0], [1, 3]]).unwrap().into());
        let picture = Picture::of_instance(
            &Queens::new(Shape::Board, 4, vec![[0, 1, 0], [1, 3, 0]]).unwrap(),
            &setting,
        );
        assert_eq!((picture.energy, picture.attacked), (1, vec![[1, 3, 0]]));
        assert_eq!(picture.blocked, [[0, 0], [1, 3]]);
    }

    #[test]
    fn thinning_keeps_both_ends() {
        assert_eq!(thinned((0..=100).collect(), 5), [0, 25, 50, 75, 100]);
        assert_eq!(thinned(vec![1, 2], 5), [1, 2]);
    }
}
