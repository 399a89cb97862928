//! The default search: the best engine for each puzzle.

use std::time::Duration;

use queens_mcmc::{Invalid, Stream, require};

use super::profile::Profile;
use super::searcher::{Searcher, Starter};
use super::setting::Setting;
use super::varied;
use crate::board::{BoardAuto, Decision, Outlook};
use crate::cube::{CubeAuto, CutSearch, Space};
use crate::walker::Walker;
use crate::{Parameter, Puzzle, Quota, Shape, Start};

pub(super) struct Auto;

/// The puzzle that is searched, and whether the engines of the ordinary board or cube take it.
fn searched(setting: &Setting) -> (Puzzle, bool) {
    let is_cube = setting.shape == Shape::Cube;
    let puzzle = if setting.target == 0 || is_cube {
        setting.puzzle().for_solutions()
    } else {
        setting.puzzle()
    };
    let is_plain =
        puzzle.is_ordinary() && if is_cube { puzzle.is_empty() } else { setting.target == 0 };
    (puzzle, is_plain)
}

/// Whether a search has the best within its usual steps, and needs no clock.
fn is_tiny(puzzle: &Puzzle) -> bool {
    let cells = puzzle.shape().cells(puzzle.n());
    cells <= 64 && (puzzle.variation().queens == Quota::Most || puzzle.ln_states() < 16.0)
}

fn takes_start(setting: &Setting) -> bool {
    setting.shape == Shape::Cube || setting.variation.wrap
}

impl Searcher for Auto {
    fn max_n(&self, puzzle: &Puzzle) -> Result<usize, String> {
        let is_ordinary = puzzle.for_solutions().is_ordinary();
        Ok(if is_ordinary { puzzle.shape().max_n() } else { varied::max_n(puzzle) })
    }

    fn parameters(&self, setting: &Setting) -> &'static [Parameter] {
        if takes_start(setting) { &[Parameter::Start] } else { &[] }
    }

    fn usual_steps(&self, puzzle: &Puzzle) -> [u64; 2] {
        match puzzle.for_solutions() {
            puzzle if puzzle.is_ordinary() && puzzle.shape() == Shape::Board => {
                [100_000_000_000, 1000]
            }
            _ => [10_000_000, 30_000],
        }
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
        }
        let elsewhere = if setting.shape == Shape::Cube {
            "needs ‹method=metropolis›"
        } else {
            "is not for a torus"
        };
        require!(
            !takes_start(setting) || matches!(setting.start, Start::Lattice | Start::Random),
            "the auto method starts from lattice or random; ‹start={}› {elsewhere}",
            setting.start
        );
        match searched(setting) {
            (_, true) => setting.given_sites(Space::Free).map(drop),
            (puzzle, false) => {
                let (n, most) = (
                    puzzle.n(),
                    varied::max_n(&puzzle).min(if puzzle.is_permutation() {
                        usize::MAX
                    } else {
                        Walker::max_n(&puzzle)
                    }),
                );
                require!(
                    n <= most,
                    "with ‹target›, the auto method takes this board up to N = {most}, not {n}"
                );
                Ok(())
            }
        }
    }

    fn seeks_answer(&self) -> bool {
        true
    }

    fn memory(&self, setting: &Setting) -> u64 {
        match &searched(setting) {
            (puzzle, false) => varied::memory(puzzle),
            (cube, _) if setting.shape == Shape::Cube => Walker::memory(cube),
            (board, _) => BoardAuto::memory(board) + Decision::memory(board),
        }
    }

    fn profile(&self, setting: &Setting) -> Profile {
        let time_limit = Some(Duration::from_secs(10));
        let descent = Profile { is_open_ended: true, time_limit, racers: 8, ..Profile::CHAIN };
        match searched(setting) {
            (puzzle, true) if puzzle.is_permutation() && puzzle.is_empty() => {
                Profile { branches: false, time_limit: None, ..Profile::TREE_SEARCH }
            }
            (puzzle, true) if puzzle.is_permutation() => Profile::TREE_SEARCH,
            (_, true) => descent,
            _ if !setting.allows_attacks() && !setting.minimises() => {
                Profile { follows_energy: true, branches: false, ..Profile::TREE_SEARCH }
            }
            (puzzle, _) if is_tiny(&puzzle) => Profile::CHAIN,
            _ => Profile { racers: 2, ..descent },
        }
    }

    fn identity(&self, setting: &Setting) -> [String; 2] {
        let start = takes_start(setting).then(|| setting.start.to_string());
        [String::new(), start.unwrap_or_default()]
    }

    fn prepare(&self, setting: Setting, _: Stream, _: &dyn Fn() -> bool) -> Option<Starter> {
        let (puzzle, is_plain) = searched(&setting);
        if !is_plain {
            return Some(Box::new(move |stream| varied::start(&setting, &puzzle, stream)));
        }
        let given = setting.given_sites(Space::Free).ok()?;
        let Setting { shape, n, from, start, target, simd, .. } = setting;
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
                CutSearch::new(n, target, stream).into()
            }
            Shape::Cube => {
                CubeAuto::new(n, target, uses_lattices, given.clone(), simd, stream).into()
            }
        }))
    }
}
