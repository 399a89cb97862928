//! The states that chains and ladders walk, as a setting describes them.

use queens_mcmc::{Invalid, Stream, require};

use super::setting::Setting;
use crate::cube::{Cube, Rules, Space, VariedCube, check_pins, first_sites, varied_sites};
use crate::walker::Walker;
use crate::{Puzzle, Quota, Shape, Variation};

/// The largest side, given those on a board and in a cube.
pub(super) fn max_n(puzzle: &Puzzle, [board, cube]: [usize; 2]) -> Result<usize, String> {
    if puzzle.variation().queens == Quota::Most {
        return Err("does not take ‹queens=most›".to_owned());
    }
    Ok(Walker::max_n(puzzle).min(if puzzle.shape() == Shape::Board { board } else { cube }))
}

/// A setting that the cube's own kernel lacks, which has N² queens with nothing but attacks.
fn addition(puzzle: &Puzzle) -> Option<String> {
    let pins = puzzle.pins().map(|_| "‹pins›".to_owned());
    let blocked = puzzle.blocked().map(|_| "‹blocked› cells".to_owned());
    Variation { wrap: false, ..puzzle.variation().clone() }.marks().next().or(pins).or(blocked)
}

pub(super) fn check(setting: &Setting) -> Result<(), Invalid> {
    let (space, shuffle, puzzle) = (setting.space, setting.shuffle, setting.puzzle());
    if setting.shape == Shape::Board {
        return Ok(());
    }
    setting.start.check_for_cube()?;
    require!((0.0..=1.0).contains(&shuffle), "‹shuffle› is a probability, from 0 to 1");
    require!(
        shuffle == 0.0 || space != Space::Free,
        "‹shuffle› permutes heights, so it needs ‹space=heights› or ‹space=columns›"
    );
    require!(
        space == Space::Free || setting.variation.queens == Quota::Usual,
        "‹queens› puts them on any cells, so it cannot go with ‹space={space}›"
    );
    require!(
        !(setting.torus && setting.variation.wrap),
        "‹torus› searches on a torus for an ordinary cube, so it cannot go with ‹wrap›"
    );
    check_pins(&puzzle, space)?;
    match addition(&puzzle) {
        Some(other) if shuffle > 0.0 => {
            Err(Invalid::new(format!("‹shuffle› cannot go with {other}")))
        }
        Some(_) if space == Space::Free => Ok(()),
        _ => setting.given_sites(space).map(drop),
    }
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
    let (wrap, is_varied) = (setting.variation.wrap, addition(&puzzle).is_some());
    let rules = Rules { n, space, torus: torus || wrap, shuffle, follow_ordinary: !wrap, simd };
    move |stream| match shape {
        Shape::Board => Walker::on_board(&puzzle, from.as_deref(), stream),
        Shape::Cube if is_varied => {
            let sites = varied_sites(&puzzle, space, start, from.as_deref(), stream);
            Walker::VariedCube(VariedCube::new(&puzzle, rules, sites).into())
        }
        Shape::Cube => {
            let sites = given.clone().unwrap_or_else(|| first_sites(n, space, start, stream));
            Walker::Cube(Box::new(Cube::new(rules, sites).into()))
        }
    }
}
