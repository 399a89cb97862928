//! What lists and samples ask of the default search first.

use queens_mcmc::{Invalid, Stream, require};

use crate::board::{Decision, Outlook};
use crate::engine::Engine;
use crate::engine::ParallelFor;
use crate::{Ending, MAX_STEPS, Method, Prepared, Puzzle, Queens, Setting, Shape, Simd, Start};

/// Whether the solutions of a puzzle can be listed or sampled, as `verb` says.
pub(super) fn check(puzzle: &Puzzle, simd: Simd, verb: &str, most: usize) -> Result<(), Invalid> {
    require!(
        puzzle.shape() == Shape::Board,
        "only a board's solutions can be {verb}, not a cube's"
    );
    let refusal = |why| Invalid::new(format!("where solutions are {verb}, the method {why}"));
    puzzle.require_countable().map_err(refusal)?;
    puzzle.check()?;
    require!(puzzle.n() <= most, "solutions can be {verb} up to N = {most}, not {}", puzzle.n());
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
    if !puzzle.is_ordinary() {
        // Lattices are no fair specimens of the solutions.
        let (start, max_steps) = (Start::Random, MAX_STEPS);
        let setting = Setting { start, max_steps, simd, ..Setting::of(puzzle, Method::Auto) };
        let mut search =
            Prepared::new(&setting, stream.fork(), keep_going).ok()??.start(stream.fork());
        while search.advance(1 << 20).is_none() {
            keep_going().then_some(())?;
        }
        return Some((search.ending() == Some(Ending::Solved)).then(|| search.into_best()));
    }
    let mut search = Decision::greedy(puzzle, &Outlook::of(puzzle), None, simd, stream.fork());
    while !search.is_solved() && !search.is_refuted() {
        keep_going().then_some(())?;
        search.advance_in_parallel(1 << 22, parallel_for);
    }
    Some(search.is_solved().then(|| search.current()))
}
