//! The settings of a puzzle's rules, as tables and manifests have them.

use queens_core::{Puzzle, Quota, Shape};
use serde_json::Value;

use super::Kind;

/// What `queens` is on a board with as many as it has rows, on any cells: the free space.
pub(crate) const AS_MANY_AS_ROWS: &str = "N";

/// The keys that a sweep can repeat, with the values that a manifest leaves out.
pub(crate) const AXES: [(&str, &str); 4] =
    [("piece", "queen"), ("queens", "usual"), ("attack-cost", "1"), ("target", "0")];

/// One column of `summary`.
pub(crate) struct Rule {
    pub(crate) column: &'static str,
    pub(crate) kind: Kind,
    pub(crate) cell: fn(&Puzzle) -> Value,
}

pub(crate) static RULES: [Rule; 5] = [
    Rule { column: "piece", kind: Kind::Text, cell: |it| it.variation().piece.name().into() },
    Rule { column: "wrap", kind: Kind::Flag, cell: |it| it.variation().wrap.into() },
    Rule { column: "queens", kind: Kind::Integer, cell: |it| it.queens().into() },
    Rule { column: "prices", kind: Kind::Flag, cell: |it| it.variation().prices.is_some().into() },
    Rule {
        column: "attack_cost",
        kind: Kind::Integer,
        cell: |it| it.variation().attack_cost.into(),
    },
];

/// Whether this is a board whose queens may share rows and columns.
pub(crate) fn is_free_board(puzzle: &Puzzle) -> bool {
    puzzle.shape() == Shape::Board && puzzle.variation().queens != Quota::Usual
}
