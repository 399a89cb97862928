//! Backtracking.

use queens_mcmc::{Invalid, Stream, require};

use super::profile::Profile;
use super::searcher::{Searcher, Starter};
use super::setting::Setting;
use crate::Puzzle;
use crate::board::{Decision, ExactSearch, Outlook, Packing, PackingSearch};
use crate::walker::Walker;

pub(super) struct Exact;

impl Searcher for Exact {
    fn max_n(&self, puzzle: &Puzzle) -> Result<usize, String> {
        puzzle.require_countable()?;
        Ok(if puzzle.for_solutions().is_ordinary() { 10_000 } else { Packing::max_n(puzzle) })
    }

    fn usual_steps(&self, _: &Puzzle) -> [u64; 2] {
        [100_000_000_000, 1000]
    }

    fn origin(&self) -> &'static str {
        "empty"
    }

    fn check(&self, setting: &Setting) -> Result<(), Invalid> {
        require!(setting.from.is_none(), "the exact method cannot start ‹from› a board");
        require!(setting.target == 0, "the exact method seeks a solution, and takes no ‹target›");
        Ok(())
    }

    fn seeks_answer(&self) -> bool {
        true
    }

    fn memory(&self, setting: &Setting) -> u64 {
        match &setting.puzzle().for_solutions() {
            puzzle if puzzle.is_ordinary() => Walker::memory(puzzle) + Decision::memory(puzzle),
            puzzle => PackingSearch::memory(puzzle),
        }
    }

    fn profile(&self, setting: &Setting) -> Profile {
        Profile { branches: setting.puzzle().for_solutions().is_ordinary(), ..Profile::TREE_SEARCH }
    }

    fn prepare(&self, setting: Setting, _: Stream, _: &dyn Fn() -> bool) -> Option<Starter> {
        let (puzzle, simd) = (setting.puzzle().for_solutions(), setting.simd);
        if !puzzle.is_ordinary() {
            return Some(Box::new(move |stream| PackingSearch::new(&puzzle, stream).into()));
        }
        let outlook = Outlook::of(&puzzle);
        Some(Box::new(move |stream| match puzzle.is_empty() {
            true => ExactSearch::new(&puzzle, stream).into(),
            false => Decision::exact(&puzzle, &outlook, simd, stream).into(),
        }))
    }
}
