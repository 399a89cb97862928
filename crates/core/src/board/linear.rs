//! The lattices of the torus: the queen of row r stands in column ar + b (mod N).

use queens_mcmc::Stream;

use crate::puzzle::gcd;
use crate::{Puzzle, Queens};

/// So many lattices through the pins are checked for blocked cells and leaps.
const MOST_TRIALS: usize = 64;

/// A lattice that solves a torus with N queens, if one is found.
pub(crate) fn linear_solution(puzzle: &Puzzle, stream: &mut Stream) -> Option<Queens> {
    let (n, has_sums) = (puzzle.n(), puzzle.variation().piece.has_sums());
    let first = stream.below(n);
    let is_slope =
        |&a: &usize| gcd(a, n) * gcd(a + n - 1, n) == 1 && (!has_sums || gcd(a + 1, n) == 1);
    let lattice = |a: usize| {
        let b = match puzzle.pinned().next() {
            Some([row, column]) => (column + n - a * row % n) % n,
            None => stream.below(n),
        };
        puzzle.pinned().all(|[row, column]| (a * row + b) % n == column).then_some([a, b])
    };
    let lattices =
        (first..n).chain(0..first).filter(is_slope).filter_map(lattice).take(MOST_TRIALS);
    let mut boards = lattices
        .map(|[a, b]| Queens::of_columns((0..n).map(|row| ((a * row + b) % n) as u32).collect()));
    boards.find(|queens| puzzle.energy_of(queens) == 0)
}
