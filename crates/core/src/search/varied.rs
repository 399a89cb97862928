//! The default search of a variation.
//!
//! | The puzzle | Its engines |
//! |---|---|
//! | the most queens | a tournament, and on a board a proof |
//! | a torus that a lattice solves | that lattice |
//! | another large board without prices | annealing, from a greedy board of ordinary queens |
//! | any other | annealing |
//! | … where no attack is allowed, in a `free` space | and a tournament |
//! | … where no attack is allowed, on a board | and an exhaustive search |

use queens_mcmc::Stream;

use super::AnyEngine;
use super::setting::Setting;
use super::turns::Turns;
use crate::anneal::Annealer;
use crate::board::{Packing, PackingSearch, greedy_board, linear_solution};
use crate::most::{MostSearch, Tournament};
use crate::walker::Walker;
use crate::{Puzzle, Quota, Shape, Start};

pub(super) fn max_n(puzzle: &Puzzle) -> usize {
    match puzzle.variation().queens {
        Quota::Most => Tournament::max_n(puzzle.shape()),
        _ if puzzle.for_solutions().is_permutation() => 10_000_000,
        _ => Walker::max_n(puzzle),
    }
}

pub(super) fn memory(puzzle: &Puzzle) -> u64 {
    let puzzle = &puzzle.for_solutions();
    let has_tournament =
        !puzzle.is_permutation() && puzzle.n() <= Tournament::max_n(puzzle.shape());
    // A stage's state is copied for the next.
    2 * Walker::memory(puzzle)
        + if Packing::suits(puzzle) { PackingSearch::memory(puzzle) } else { 0 }
        + if has_tournament { Tournament::memory(puzzle) } else { 0 }
}

pub(super) fn start(setting: &Setting, puzzle: &Puzzle, mut stream: Stream) -> AnyEngine {
    let Setting { target, simd, .. } = *setting;
    let (from, uses_lattices) = (setting.from.as_deref(), setting.start == Start::Lattice);
    let is_torus = puzzle.shape() == Shape::Board && puzzle.variation().wrap;
    let seeks_lattice =
        is_torus && uses_lattices && from.is_none() && puzzle.queens() == puzzle.n();
    let lattice = seeks_lattice.then(|| linear_solution(puzzle, &mut stream)).flatten();
    if let Some(lattice) = &lattice {
        return Annealer::new(puzzle, target, (Some(Start::Lattice), Some(lattice)), simd, stream)
            .into();
    }
    if puzzle.variation().queens == Quota::Most {
        return MostSearch::new(puzzle, uses_lattices, from, stream).into();
    }
    let is_large = puzzle.is_permutation() && !is_torus && !Packing::suits(puzzle);
    let greedy = (is_large && from.is_none() && puzzle.variation().prices.is_none())
        .then(|| greedy_board(puzzle, &mut stream));
    let start = if greedy.is_some() {
        Some(Start::Greedy)
    } else {
        from.is_none().then_some(setting.start)
    };
    let from = from.or(greedy.as_ref());
    let mut engines =
        vec![Annealer::new(puzzle, target, (start, from), simd, stream.fork()).into()];
    let allows_no_attack = target < puzzle.variation().attack_cost.into()
        && puzzle.variation().prices.is_none()
        && puzzle.conflicting_pins().is_none()
        && puzzle.obstruction().is_none();
    let is_loose = puzzle.queens() < puzzle.shape().queens(puzzle.n());
    if allows_no_attack && is_loose && puzzle.n() <= Tournament::max_n(puzzle.shape()) {
        engines.push(Tournament::new(puzzle, uses_lattices, from, stream.fork()).into());
    }
    if allows_no_attack && target == 0 && Packing::suits(puzzle) {
        engines.push(PackingSearch::new(puzzle, stream).into());
    }
    if engines.len() == 1 { engines.remove(0) } else { Turns(engines).into() }
}
