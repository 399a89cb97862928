//! Populations on the torus, and where some rows stay empty, which are beams through a packing's tree.

use super::torus::TorusBeam;
use crate::Puzzle;
use crate::board::Packing;

/// The widest beam that is held at once, and the widest that goes in rounds.
pub(super) const MOST_WIDTHS: [usize; 2] = [100_000, 1_000_000_000];
/// With more open rows, a node takes a millisecond.
const MOST_ROWS: usize = 300;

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
        true => 2.0 * n.powf(2.0 / 3.0) - 12.5,
        false => n.sqrt() - 1.0,
    };
    (ln_width.min(puzzle.free() as f64 / 3.0).exp() as usize).clamp(256, most_width(puzzle))
}

pub(super) fn most_width(puzzle: &Puzzle) -> usize {
    MOST_WIDTHS[usize::from(TorusBeam::suits(puzzle))]
}

/// The largest side at which a board with these pins has beams.
pub(super) fn max_n(puzzle: &Puzzle) -> usize {
    let open_rows = puzzle.n().saturating_sub(puzzle.pinned().count());
    if open_rows <= MOST_ROWS { Packing::max_n(puzzle) } else { MOST_ROWS }
}
