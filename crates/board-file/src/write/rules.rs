//! A puzzle's rules in words.

use itertools::Itertools;
use queens_core::{Piece, Puzzle, Quota};

use crate::document::counted;

/// How the rules differ from the ordinary ones, as in `5 superqueens on a torus, with prices`. It is
/// empty if they do not.
#[doc(hidden)]
pub fn rules_of(puzzle: &Puzzle) -> String {
    let variation = puzzle.variation();
    let (piece, wrap) = (variation.piece, variation.wrap);
    let pieces = match variation.queens {
        Quota::Most => Some(format!("the most {piece}s")),
        // That is only another space of states, whatever the size.
        Quota::Exactly(count) if count != puzzle.shape().queens(puzzle.n()) => {
            Some(counted(count, piece.name()))
        }
        _ => (piece != Piece::Queen || wrap).then(|| format!("{piece}s")),
    };
    let parts = [
        pieces.map(|pieces| if wrap { pieces + " on a torus" } else { pieces }),
        variation.prices.as_ref().map(|_| "with prices".to_owned()),
        (variation.attack_cost != 1).then(|| format!("attack cost {}", variation.attack_cost)),
    ];
    parts.into_iter().flatten().join(", ")
}
