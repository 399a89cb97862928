//! Min-conflicts.

use queens_mcmc::{Invalid, Stream, require};

use super::searcher::{Searcher, Starter};
use super::setting::Setting;
use crate::{Parameter, Puzzle, Start, board};

pub(super) struct MinConflicts;

fn starts_at_random(setting: &Setting) -> bool {
    setting.uses(Parameter::Start) && setting.start == Start::Random
}

impl Searcher for MinConflicts {
    fn max_n(&self, puzzle: &Puzzle) -> Result<usize, String> {
        puzzle.require_ordinary_board().map(|()| 50_000)
    }

    fn parameters(&self, _: &Setting) -> &'static [Parameter] {
        &[Parameter::Start]
    }

    fn usual_steps(&self, _: &Puzzle) -> [u64; 2] {
        [100_000, 100]
    }

    fn usual_start(&self) -> Start {
        Start::Greedy
    }

    fn check(&self, setting: &Setting) -> Result<(), Invalid> {
        require!(
            !setting.uses(Parameter::Start)
                || matches!(setting.start, Start::Greedy | Start::Random),
            "min-conflicts starts from greedy or random; ‹start={}› is for a cube",
            setting.start
        );
        Ok(())
    }

    fn identity(&self, setting: &Setting) -> [String; 2] {
        ["", if starts_at_random(setting) { "random" } else { "" }].map(String::from)
    }

    fn prepare(&self, setting: Setting, _: Stream, _: &dyn Fn() -> bool) -> Option<Starter> {
        let (puzzle, is_random) = (setting.puzzle(), starts_at_random(&setting));
        Some(Box::new(move |stream| {
            board::MinConflicts::new(&puzzle, setting.from.as_deref(), is_random, stream)
                .with_target(setting.target)
                .into()
        }))
    }
}
