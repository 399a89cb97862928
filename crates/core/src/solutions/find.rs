//! What lists and samples ask of the default search first.

use queens_mcmc::{Invalid, Stream, require};

use crate::board::{Decision, Outlook};
use crate::engine::{Engine, ParallelFor};
use crate::{Puzzle, Queens, Simd};

const MAX_N: usize = 100_000;

/// Whether the solutions of a puzzle can be listed or sampled, as `verb` says.
pub(super) fn check(puzzle: &Puzzle, simd: Simd, verb: &str) -> Result<(), Invalid> {
    let is_board = puzzle.require_ordinary_board().is_ok();
    require!(is_board, "only a board's solutions can be {verb}, not a cube's");
    puzzle.check()?;
    require!(puzzle.n() <= MAX_N, "solutions can be {verb} up to N = {MAX_N}, not {}", puzzle.n());
    simd.check()
}

/// A solution, or `Some(None)` if there is none. Returns `None` as soon as `keep_going` says no.
pub(super) fn solution(
    puzzle: &Puzzle,
    simd: Simd,
    stream: &mut Stream,
    parallel_for: ParallelFor<'_>,
    keep_going: &dyn Fn() -> bool,
) -> Option<Option<Queens>> {
    let mut search = Decision::greedy(puzzle, &Outlook::of(puzzle), None, simd, stream.fork());
    while !search.is_solved() && !search.is_refuted() {
        keep_going().then_some(())?;
        search.advance_in_parallel(1 << 22, parallel_for);
    }
    Some(search.is_solved().then(|| search.current()))
}
