//! How `solve` and `check` speak of puzzles, energies and attacks.

use itertools::Itertools;
use queens_core::{Cell, Piece, Puzzle, Shape};
use queens_experiment::rules_of;

use crate::output::counted;

/// What follows the size: `, superqueens on a torus`, or nothing for the ordinary rules.
pub(super) fn with_rules(puzzle: &Puzzle) -> String {
    let rules = rules_of(puzzle);
    if rules.is_empty() { rules } else { format!(", {rules}") }
}

/// `energy 7`, with its parts if it is no plain number of attacks.
pub(super) fn spell_energy(puzzle: &Puzzle, energy: u64, pairs: u64, price: u64) -> String {
    let (rules, pairs) = (puzzle.variation(), counted(pairs, "attacking pair"));
    match (&rules.prices, rules.attack_cost) {
        (Some(_), _) => format!("energy {energy} ({pairs}, price {price})"),
        (None, 1) => format!("energy {energy}"),
        (None, _) => format!("energy {energy} ({pairs})"),
    }
}

/// `(3,0)`, with coordinates counted from `first`.
pub(super) fn name_cell(shape: Shape, cell: &Cell, first: u32) -> String {
    format!("({})", cell[..shape.dimensions()].iter().map(|at| at + first).join(","))
}

/// `(0,0) and (3,3) share a diagonal`, with coordinates counted from `first`.
pub(super) fn name_attack(puzzle: &Puzzle, [a, b]: &[Cell; 2], first: u32) -> String {
    let (shape, rules) = (puzzle.shape(), puzzle.variation());
    let gaps = [0, 1, 2].map(|axis| i64::from(a[axis]) - i64::from(b[axis]));
    let has_sums = rules.piece != Piece::Semiqueen;
    let is_straight = gaps.iter().filter(|&&gap| gap != 0).map(|gap| gap.abs()).all_equal()
        && (has_sums || gaps[0] * gaps[1] >= 0);
    let wraps = [gaps[0] - gaps[1], gaps[0] + gaps[1]].map(|it| it % puzzle.n() as i64 == 0);
    let is_leap = shape == Shape::Board && !is_straight && !(rules.wrap && wraps.contains(&true));
    let how = match (shape, gaps.map(|gap| gap != 0)) {
        _ if is_leap => "are a knight's move apart",
        (Shape::Board, [false, ..]) => "share a row",
        (Shape::Board, [_, false, _]) => "share a column",
        (Shape::Board, _) => "share a diagonal",
        (Shape::Cube, [true, false, false]) => "share a line along x",
        (Shape::Cube, [false, true, false]) => "share a line along y",
        (Shape::Cube, [false, false, true]) => "share a line along z",
        (Shape::Cube, [true, true, true]) => "share a space diagonal",
        (Shape::Cube, _) => "share a face diagonal",
    };
    let is_direct = is_straight || (gaps[0] * gaps[1]).abs() == 2 && is_leap;
    let [a, b] = [a, b].map(|cell| name_cell(shape, cell, first));
    format!("{a} and {b} {how}{}", if is_direct { "" } else { ", round the edge" })
}
