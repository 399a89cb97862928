//! Populations on the torus, and where some rows stay empty, which are beams through a packing's tree.

use crate::Puzzle;
use crate::board::Packing;

const MOST_WIDTH: usize = 100_000;
/// With more open rows, a node takes a millisecond.
const MOST_ROWS: usize = 300;

fn tune(name: &str, usual: f64) -> f64 {
    std::env::var(name).ok().and_then(|it| it.parse().ok()).unwrap_or(usual)
}

/// Whether the populations of a puzzle are beams. The guide needs a queen in every row, and on the torus
/// it would be flat.
pub(super) fn suit(puzzle: &Puzzle) -> bool {
    puzzle.variation().wrap || !puzzle.is_permutation()
}

/// The default width. On the torus, the ways to go on are fewest with about N^(1 − 1/(f − 1)) rows left,
/// for f families of lines, and the beam must widen exponentially with that.
pub(super) fn usual_width(puzzle: &Puzzle) -> usize {
    let (n, variation) = (puzzle.n() as f64, puzzle.variation());
    let ln_width = match variation.piece.has_sums() {
        _ if !puzzle.is_permutation() => return 64,
        true => 1.5 * n.powf(2.0 / 3.0) - 8.5,
        false => n.sqrt() - 1.0,
    };
    (tune("WIDE", 1.0) * ln_width.exp()).clamp(256.0, MOST_WIDTH as f64) as usize
}

/// The largest side at which a board with these pins has beams.
pub(super) fn max_n(puzzle: &Puzzle) -> usize {
    let open_rows = puzzle.n().saturating_sub(puzzle.pinned().count());
    if open_rows <= MOST_ROWS { Packing::max_n(puzzle) } else { MOST_ROWS }
}
