//! The default search: the best engine for each puzzle.

use std::time::Duration;

use queens_mcmc::{Invalid, Stream, require};

use super::profile::Profile;
use super::searcher::{Searcher, Starter};
use super::setting::Setting;
use crate::board::{BoardAuto, Decision, Outlook};
use crate::cube::{CubeAuto, CutSearch, Space};
use crate::walker::Walker;
use crate::{Parameter, Puzzle, Shape, Start};

pub(super) struct Auto;

impl Searcher for Auto {
    fn max_n(&self, puzzle: &Puzzle) -> Result<usize, String> {
        puzzle.require_ordinary().map(|()| puzzle.shape().max_n())
    }

    fn parameters(&self, shape: Shape) -> &'static [Parameter] {
        if shape == Shape::Cube { &[Parameter::Start] } else { &[] }
    }

    fn usual_steps(&self, shape: Shape) -> [u64; 2] {
        if shape == Shape::Cube { [10_000_000, 30_000] } else { [100_000_000_000, 1000] }
    }

    fn usual_start(&self) -> Start {
        Start::Lattice
    }

    fn origin(&self) -> &'static str {
        "greedy"
    }

    fn check(&self, setting: &Setting) -> Result<(), Invalid> {
        if setting.shape == Shape::Cube {
            setting.start.check_for_cube()?;
            require!(
                matches!(setting.start, Start::Lattice | Start::Random),
                "the auto method starts from lattice or random; ‹start={}› needs ‹method=metropolis›",
                setting.start
            );
        }
        setting.given_sites(Space::Free).map(drop)
    }

    fn memory(&self, puzzle: &Puzzle) -> u64 {
        match puzzle.shape() {
            Shape::Board => BoardAuto::memory(puzzle) + Decision::memory(puzzle),
            Shape::Cube => Walker::memory(puzzle),
        }
    }

    fn profile(&self, puzzle: &Puzzle) -> Profile {
        let time_limit = Some(Duration::from_secs(10));
        match puzzle.shape() {
            Shape::Cube => Profile { is_open_ended: true, time_limit, racers: 8, ..Profile::CHAIN },
            Shape::Board if puzzle.is_empty() => {
                Profile { branches: false, time_limit: None, ..Profile::TREE_SEARCH }
            }
            Shape::Board => Profile::TREE_SEARCH,
        }
    }

    fn identity(&self, setting: &Setting) -> [String; 2] {
        let start = (setting.shape == Shape::Cube).then(|| setting.start.to_string());
        [String::new(), start.unwrap_or_default()]
    }

    fn prepare(&self, setting: Setting, _: Stream, _: &dyn Fn() -> bool) -> Option<Starter> {
        let (puzzle, given) = (setting.puzzle(), setting.given_sites(Space::Free).ok()?);
        let Setting { shape, n, from, start, simd, .. } = setting;
        if !puzzle.is_empty() {
            let outlook = Outlook::of(&puzzle);
            return Some(Box::new(move |stream| {
                Decision::greedy(&puzzle, &outlook, from.as_deref(), simd, stream).into()
            }));
        }
        let uses_lattices = start == Start::Lattice;
        Some(Box::new(move |stream| match shape {
            Shape::Board => BoardAuto::new(puzzle.clone(), &[], from.as_deref(), stream).into(),
            Shape::Cube if uses_lattices && given.is_none() && CutSearch::suits(n) => {
                CutSearch::new(n, stream).into()
            }
            Shape::Cube => CubeAuto::new(n, uses_lattices, given.clone(), simd, stream).into(),
        }))
    }
}
