//! Backtracking.

use queens_mcmc::{Invalid, Stream, require};

use super::profile::Profile;
use super::searcher::{Searcher, Starter};
use super::setting::Setting;
use crate::board::{Decision, ExactSearch, Outlook};
use crate::walker::Walker;
use crate::{Puzzle, Shape};

pub(super) struct Exact;

impl Searcher for Exact {
    fn max_n(&self, puzzle: &Puzzle) -> Result<usize, String> {
        puzzle.require_ordinary_board().map(|()| 10_000)
    }

    fn usual_steps(&self, _: Shape) -> [u64; 2] {
        [100_000_000_000, 1000]
    }

    fn origin(&self) -> &'static str {
        "empty"
    }

    fn check(&self, setting: &Setting) -> Result<(), Invalid> {
        require!(setting.from.is_none(), "the exact method cannot start ‹from› a board");
        Ok(())
    }

    fn memory(&self, puzzle: &Puzzle) -> u64 {
        Walker::memory(puzzle) + Decision::memory(puzzle)
    }

    fn profile(&self, _: &Puzzle) -> Profile {
        Profile::TREE_SEARCH
    }

    fn prepare(&self, setting: Setting, _: Stream, _: &dyn Fn() -> bool) -> Option<Starter> {
        let (puzzle, simd) = (setting.puzzle(), setting.simd);
        let outlook = Outlook::of(&puzzle);
        Some(Box::new(move |stream| match puzzle.is_empty() {
            true => ExactSearch::new(&puzzle, stream).into(),
            false => Decision::exact(&puzzle, &outlook, simd, stream).into(),
        }))
    }
}
