//! The states that chains and ladders walk, as a setting describes them.

use queens_mcmc::{Invalid, Stream, require};

use super::setting::Setting;
use crate::cube::{Cube, Rules, Space, first_sites};
use crate::walker::Walker;
use crate::{Puzzle, Shape};

/// The largest side on a board and in a cube. Only a board has a kernel for any lines.
pub(super) fn max_n(puzzle: &Puzzle, [board, cube]: [usize; 2]) -> Result<usize, String> {
    if puzzle.shape() == Shape::Board {
        Ok(board)
    } else {
        puzzle.require_ordinary().map(|()| cube)
    }
}

pub(super) fn check(setting: &Setting) -> Result<(), Invalid> {
    if setting.shape == Shape::Cube {
        setting.start.check_for_cube()?;
        require!((0.0..=1.0).contains(&setting.shuffle), "‹shuffle› is a probability, from 0 to 1");
        require!(
            setting.shuffle == 0.0 || setting.space != Space::Free,
            "‹shuffle› permutes heights, so it needs ‹space=heights› or ‹space=columns›"
        );
    }
    setting.given_sites(setting.space).map(drop)
}

pub(super) fn identity(setting: &Setting) -> String {
    let Setting { shape, space, start, shuffle, torus, .. } = setting;
    if *shape == Shape::Cube { format!("{space} {start} {shuffle} {torus}") } else { String::new() }
}

/// Gives the first state of each chain or rung of a setting that has passed its checks.
pub(super) fn walkers(setting: &Setting) -> impl Fn(&mut Stream) -> Walker + use<> {
    let (puzzle, from) = (setting.puzzle(), setting.from.clone());
    let given = setting.given_sites(setting.space).unwrap_or_default();
    let Setting { shape, n, space, start, shuffle, torus, simd, .. } = *setting;
    move |stream| match shape {
        Shape::Board => Walker::on_board(&puzzle, from.as_deref(), stream),
        Shape::Cube => {
            let sites = given.clone().unwrap_or_else(|| first_sites(n, space, start, stream));
            let rules = Rules { n, space, torus, shuffle, follow_ordinary: true, simd };
            Walker::Cube(Box::new(Cube::new(rules, sites).into()))
        }
    }
}
